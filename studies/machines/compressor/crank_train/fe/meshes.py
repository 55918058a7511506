"""The bodies' meshes: coarse at first, in step with the piston's, and then finer where a margin is in doubt."""

import math
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from fem.post.curvature import notch_radii
from fem.post.errors import local_sizes
from fem.post.notches import notch_factors
from geom import Mesh
from geom.mesher.meshing import Request
from geom.mesher.size_field import SizeField
from studies.job import Job
from studies.machines.body_mesh import body_mesh
from studies.machines.compressor.crank_train.fe.judging import Finding
from studies.machines.compressor.crank_train.members import Member
from studies.refinement.sizing import next_field

if TYPE_CHECKING:
    from geom.parts.compressor import Compressor

USUAL_SIZE = 0.05  # of the bore: the piston's default
COARSENESS = (0.5, 3.0)  # the least and the most of the piston's size over that one, that the other bodies follow
MOST_PISTON_DOFS = 60_000  # a finer piston is meshed anew
COARSE_PISTON = 0.1  # of the bore: its size then
# At the usual size, as shares of the piston pin's diameter, the crank pin's, and the fillet's radius.
PIN_SIZE = 0.25
ROD_SIZE = 0.36
CRANK_SIZE = 0.5
FILLET_SIZES = (np.radians([15, 60, 120]), (0.5, 1.2, 3.0))  # at those angles from the peak
TIGHTEST_FILLET = 0.05  # of the crank pin's diameter: a tighter one is resolved only if its margin needs it
STEP = 0.65  # times its size, where a mesh is refined
AT_RISK = 0.95  # of what is allowed: a node whose stress may be higher gets smaller cells
MOST_OVERSTATED = 0.25  # a coarse mesh may miss a peak by any amount, but overstates none by more


class Meshes:
    """``current`` has each body's, by its name among the machine's parts."""

    def __init__(
        self, machine: "Compressor", members: Mapping[str, Member], piston: Mesh, time_limit: float | None, job: Job
    ) -> None:
        self._machine = machine
        self._job = job
        self._request = Request(time_limit=time_limit, progress=job.progress)
        self._fields: dict[str, SizeField] = {}
        of_bodies = {"pin": "pin", "connecting rod": "rod", "crank": "crank"}
        self._materials = {"piston": piston.materials}
        self._materials |= {body: (members[key].strength.material,) for body, key in of_bodies.items()}

        coarseness = float(np.clip(piston.size / (USUAL_SIZE * machine.size.bore), *COARSENESS))
        with job.stage("mesh", "Meshing the crank train"), ThreadPoolExecutor(1) as beside:
            crank = beside.submit(self._crank, coarseness)  # each thread only waits for a gmsh process
            try:
                self.current = self._small_end(piston, coarseness) | {"crank": crank.result()}
            except BaseException:
                self._request.abandoned.set()
                raise

    def _small_end(self, piston: Mesh, coarseness: float) -> dict[str, Mesh]:
        bore = self._machine.size.bore
        pin = math.sqrt(coarseness) * self._machine.pin.diameter
        if piston.dofs > MOST_PISTON_DOFS and piston.size < COARSE_PISTON * bore:
            piston = self._mesh("piston", COARSE_PISTON * bore, {"pin_bore": PIN_SIZE * pin})
        return {
            "piston": piston,
            "pin": self._mesh("pin", PIN_SIZE * pin),
            "connecting rod": self._mesh("connecting rod", ROD_SIZE * pin),
        }

    def _crank(self, coarseness: float) -> Mesh:
        """Its fillets are finest where crank pin and journal face each other, as bending has its peak there."""
        crank = self._machine.train.crank
        size = CRANK_SIZE * crank.pin_diameter
        radius = max(crank.fillet_radius, TIGHTEST_FILLET * crank.pin_diameter)
        plain = self._mesh("crank", size)
        wanted = np.full(len(plain.points), np.inf)
        for face, axis_height, sense in (("pin_fillets", crank.throw, -1), ("journal_fillets", 0, 1)):
            x, _, z = plain.points[plain.nodes(face)].T
            from_peak = np.abs(np.arctan2(x, sense * (z - axis_height)))
            wanted[plain.nodes(face)] = coarseness * radius * np.interp(from_peak, *FILLET_SIZES)
        self._fields["crank"] = next_field(plain, wanted, None)
        return self._mesh("crank", size)

    def refine(self, body: str, findings: Sequence[Finding], required: float) -> None:
        """Wherever the stress, at the top of its uncertainty, comes near what is allowed."""
        mesh = self.current[body]
        radii = np.full(len(mesh.points), np.inf)
        np.minimum.at(radii, mesh.surface, notch_radii(mesh)[:, None])
        finer = np.clip(radii / 2, STEP**2 * local_sizes(mesh), STEP * local_sizes(mesh))
        is_at_risk = np.zeros(len(mesh.points), bool)
        for finding in findings:
            bound = finding.utilisation * notch_factors(mesh)
            is_at_risk |= bound / bound.max() > AT_RISK * finding.factor.least / required
        self._fields[body] = next_field(mesh, np.where(is_at_risk, finer, np.inf), self._fields.get(body))
        with self._job.stage("mesh", f"Refining the mesh of the {body}"):
            self.current[body] = self._mesh(body, mesh.size)

    def _mesh(self, body: str, size: float, refine: Mapping[str, float] | None = None) -> Mesh:
        request = replace(self._request, local_sizes=self._fields.get(body))
        return body_mesh(self._machine.parts[body], self._materials[body], size, refine or {}, request)


def is_in_doubt(finding: Finding, required: float) -> bool:
    """Whether a finer mesh could change the verdict."""
    factor = finding.factor
    assert factor.uncertainty
    return factor.least < required <= factor.value * (1 + min(factor.uncertainty.share, MOST_OVERSTATED))
