"""Steady heat conduction. With a static analysis, its temperature field loads the part."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any, ClassVar

import numpy as np

import fem
from fem.analyses.thermal import LEAST_DIFFERENCE
from fem.model.terms import Load
from fem.physics.heat import HeatCondition
from studies.checks.findings import Findings
from studies.checks.solution import check_estimate
from studies.display import show
from studies.errors import InputError, blame
from studies.inputs.quantities import Temperature
from studies.part.analyses.base import Analysis, Outcome, Run
from studies.part.analyses.loading import ROOM
from studies.part.term_words import described
from studies.refinement.series import Sample, Series
from studies.report.actors import mesh_actor, painted
from studies.report.page import Scene, Section, Table
from studies.report.scenes import BOTH_SIDES, HELD, LOADED
from studies.report.views import Step


class Thermal(Analysis):
    """Steady conduction under the conditions in ``[[heat]]``."""

    reference: Temperature = ROOM
    """The temperature at which the part is free of stress."""

    many_solves: ClassVar[bool] = False
    takes_contact: ClassVar[bool] = True

    def solve(self, run: Run) -> "ThermalOutcome":
        heat = run.problem.heat
        if any(material.conductivity is None for material in run.mesh.materials):
            raise InputError("geometry.material.conductivity: a thermal analysis needs this key; add it")
        connections = run.problem.joined.connections.values()
        if any(isinstance(term, fem.Contact) for term in connections):
            raise InputError(
                "analyses: heat does not pass through a contact, as its resistance is not known. Give the temperature "
                "as a load, or bond the bodies"
            )
        ties = [term for term in connections if isinstance(term, fem.Bonded)]
        with run.job.stage("solve", "Conducting heat"), blame("heat"):
            return ThermalOutcome(self, heat, fem.solve_thermal(run.mesh, heat, ties))


@dataclass(frozen=True, eq=False)
class ThermalOutcome(Outcome):
    keys: Thermal
    heat: Sequence[HeatCondition]
    result: fem.ThermalResult

    headline = {"thermal.max_temperature": "Highest temperature", "thermal.heat_flow": "Heat through the part"}

    def steady_loads(self) -> list[Load]:
        if any(material.thermal_expansion is None for material in self.result.mesh.materials):
            raise InputError("geometry.material.thermal_expansion: thermal stress needs this key; add it")
        rise = self.result.temperature - self.keys.reference
        return [fem.Temperature(rise)] if np.abs(rise).max() > LEAST_DIFFERENCE else []

    def samples(self) -> dict[str, Sample]:
        difference = float(np.ptp(self.result.temperature))
        if difference < LEAST_DIFFERENCE:
            return {}
        return {
            "thermal.temperature_difference": Sample(difference, "K", "temperature difference"),
            "thermal.heat_flow": Sample(self._heat_in, "W", "heat flow"),
        }

    @property
    def _heat_in(self) -> float:
        return float(np.maximum(self.result.heat_flows, 0).sum())

    def assess(self, found: Findings, series: Series[Run]) -> None:
        temperature = self.result.temperature
        found.add("thermal.max_temperature", temperature.max(), "°C")
        found.add("thermal.min_temperature", temperature.min(), "°C")
        found.add("thermal.heat_flow", self._heat_in, "W")
        for name, probe in series.answer.probes.items():
            found.add(f"probes.{name}.temperature", probe.read(temperature), "°C")
        why = "Summed over the faces; rounding leaves less."
        found.small("thermal.balance", "Heat in against heat out", self.result.imbalance, 1e-4, why)
        check_estimate(found, "thermal", "Thermal", series.mesh, self.result.error_estimate)
        self._warn_of_steps(found)

    def _warn_of_steps(self, found: Findings) -> None:
        mesh = self.result.mesh
        held = [condition for condition in self.heat if condition.held_temperature() is not None]
        for one, other in combinations(held, 2):
            touch = np.isin(mesh.nodes(one.face), mesh.nodes(other.face)).any()
            if touch and one.held_temperature() != other.held_temperature():
                found.warnings.append(
                    f"Faces {one.face!r} and {other.face!r} touch, and are held at different temperatures. The heat "
                    "that flows between them grows without limit as the mesh is refined: give one of them a film."
                )

    def section(self, found: Findings, run: Run) -> Section:
        flows = list(zip(self.heat, self.result.heat_flows, strict=True))
        rows = [[condition.face, described(condition), show(flow, "W")] for condition, flow in flows]
        items: list[Table | Scene] = [Table("", ["Face", "Condition", "Heat into the part"], rows)]
        if run.probes:
            rows = [[name, found.text(f"probes.{name}.temperature")] for name in run.probes]
            items.append(Table("", ["Probe", "Temperature"], rows))
        colours = {condition.face: LOADED if flow > 0 else HELD for condition, flow in flows}
        title = "Heat. Red: it flows in. Blue: it flows out. Grey: insulated"
        items.append(Scene(title, lambda: [painted(run.mesh, colours)], views=BOTH_SIDES))
        field = self.result.temperature
        items.append(Scene("Temperature", lambda: [[mesh_actor(run.mesh, field)]], ("Temperature", "°C"), BOTH_SIDES))
        return Section("Thermal", items)

    def steps(self) -> list[Step]:
        still = np.zeros_like(self.result.mesh.points)
        return [Step("Thermal", "thermal", still, {("temperature", "°C"): self.result.temperature})]

    def deck(self) -> dict[str, Any]:
        return {"heat": self.heat}
