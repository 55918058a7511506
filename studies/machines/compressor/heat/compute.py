"""One design at its working temperatures."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from studies.errors import InputError, blame
from studies.inputs.schema import MeshSettings
from studies.job import Job
from studies.machines.compressor.case import CompressorCase
from studies.machines.compressor.heat.clearance import Clearances, clearances
from studies.machines.compressor.heat.growth import Growth
from studies.machines.compressor.heat.keys import Temperatures
from studies.refinement.series import MeshPlan

if TYPE_CHECKING:
    from geom.parts.compressor import Compressor
    from studies.machines.compressor.heat.fe import HotPiston

ELEMENTS_ACROSS_BORE = 8  # growth is an integral of the temperature, so a coarse mesh finds it


@dataclass(frozen=True, eq=False)
class Heat:
    """The ``fin`` model's growth and the finite elements', unless they were skipped, with the gaps that each leaves."""

    keys: Temperatures
    fin: Growth
    fin_gaps: Clearances
    fe: "HotPiston | None" = None
    fe_gaps: Clearances | None = None

    @property
    def growth(self) -> Growth:
        return self.fe.growth if self.fe else self.fin

    @property
    def gaps(self) -> Clearances:
        return self.fe_gaps or self.fin_gaps

    def closure(self, heights: np.ndarray) -> np.ndarray:
        """How much of the skirt's cold radial clearance is taken up on its thrust sides, at heights above the pin.

        For a guided piston it is that of the bearing. Past the ends of either, it keeps their value.
        """
        profile = self.gaps.closure
        return profile(np.clip(heights, *profile.domain))


def piston_heat(case: CompressorCase, name: str, machine: "Compressor", job: Job) -> Heat | None:
    keys = case.temperatures
    if not keys:
        return None
    from studies.machines.compressor.heat.closed_form import fin_growth

    design = case.designs[name]
    piston = machine.parts["piston"]
    _require_properties(keys, machine)
    guide = "rod" if machine.bearing else "skirt"
    with job.stage("closed_form", f"Warming the {name} piston"):
        fin = fin_growth(piston, guide, keys)
        fin_gaps = clearances(case, design, keys, machine, fin)
    if not job.fe:
        return Heat(keys, fin, fin_gaps)
    from studies.machines.compressor.heat.fe import hot_piston

    size = case.cylinder.bore / ELEMENTS_ACROSS_BORE
    settings = MeshSettings().model_copy(update={"time_limit": case.mesh.time_limit})
    mesh = MeshPlan(f"the {name} piston for heat", piston, settings, size, is_stressed=False).mesh(size, job, True)
    with job.stage("solve", f"Conducting heat through the {name} piston"), blame("temperatures"):
        fe = hot_piston(mesh, guide, keys)
        return Heat(keys, fin, fin_gaps, fe, clearances(case, design, keys, machine, fe.growth))


def _require_properties(keys: Temperatures, machine: "Compressor") -> None:
    for material in machine.parts["piston"].materials:
        for key in ("conductivity", "thermal_expansion"):
            if getattr(material, key) is None:
                raise InputError(f"piston.material.{key}: [temperatures] needs this key; add it")
    if keys.liner_material.thermal_expansion is None:
        raise InputError("temperatures.liner_material.thermal_expansion: the liner's growth needs this key; add it")
