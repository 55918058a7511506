"""The flange as a 3D assembly: bolted to a rigid base, with contact and friction.

A preloaded bolt feels little of its working load, and its shank next to none of the shear. So what the formula calls a
bolt's force is read as what the bolt gains, plus the pressure that the face loses and the friction that it carries.
"""

from dataclasses import dataclass

import numpy as np

import fem
from fem.analyses.contact.history import History
from fem.elements.faces import surface
from fem.elements.holes import passages
from fem.model.system import System
from fem.model.terms import Load
from fem.physics.bolts import Shank
from fem.physics.contact import MOST_FRICTION
from fem.post.interfaces import mortar_forces
from geom import Mesh, mesh_part
from geom.parts.bolt import flange_plate
from mechanisms.bolted_joint import WASHER_SPREAD, Joint
from mechanisms.bolted_joint.flange import Flange
from studies.display import show
from studies.errors import InputError
from studies.machines.bolted_joint.group.layout import FlangeLayout
from studies.machines.bolted_joint.shared import BOLT_STEEL

CELLS_ON_FACE = 120  # squares of the element size, on the flange's face: the contact's cost grows as their cube
MOST_CELLS_ON_FACE = 1000
MOST_BOLTS = 36
HOLE_SIZE = 0.5  # of its diameter: the element size at a hole
LEAST_LOADED_POINTS = 12  # quadrature points, under a member that is smaller than an element


@dataclass(frozen=True, eq=False)
class Response:
    """What a load changes, with an entry for each bolt.

    Attributes:
        forces: (bolt, 3): its force, with the face's lumped at the bolts by the lever rule.
        local_axial: Its gain, plus the clamp load lost within its cone or on the face nearest to it, whichever is more.
        tension: What the bolt itself gains.
        moments: (bolt, end, 2): what bends it, at its head and its foot.
    """

    forces: np.ndarray
    local_axial: np.ndarray
    tension: np.ndarray
    moments: np.ndarray


@dataclass(frozen=True, eq=False)
class _MemberLoad(Load):
    """A ``wrench`` about the origin, as a linear traction where the member stands. The member stiffens nothing."""

    flange: Flange
    wrench: np.ndarray

    def nodal_forces(self, system: System) -> np.ndarray:
        top = surface(system.mesh, "top")
        member = self.flange.member
        reach = np.abs((top.points[:, :2] - member.centre) / (member.size / 2)).max(axis=1)
        footprint = top.where(reach <= max(1, np.sort(reach)[LEAST_LOADED_POINTS]))
        force = self.wrench[:3]
        return footprint.spread(force, self.wrench[3:] - np.cross(footprint.centroid, force))


def mesh_flange(layout: FlangeLayout, hole: float, size: float | None) -> Mesh:
    flange = layout.flange
    outline = flange.outline
    positions = flange.pattern.positions
    if len(positions) > MOST_BOLTS:
        raise InputError(f"group.flange: the 3D model takes up to {MOST_BOLTS} bolts; use --no-fe, or the part study")
    area = outline.size.prod()
    size = size or float(np.sqrt(area / CELLS_ON_FACE))
    finest = np.sqrt(area / MOST_CELLS_ON_FACE)
    if size < finest:
        raise InputError(f"group.flange.mesh_size: too fine; the limit is {show(finest, 'mm', 2)}")
    part = flange_plate(outline.centre, outline.size, flange.thickness, positions, hole, layout.material)
    return mesh_part(part, size, refine={"holes": min(HOLE_SIZE * hole, size)})


class BoltedFlange:
    """A flange whose bolts are tightened. Its face's ``friction`` stands for that of all the interfaces."""

    def __init__(self, mesh: Mesh, layout: FlangeLayout, joint: Joint, preload: float) -> None:
        self._flange = layout.flange
        self.friction = min(joint.interfaces * joint.interface_friction, MOST_FRICTION)
        bolt = joint.bolt
        washer_diameter, washer_thickness = bolt.washer
        seat = bolt.head_size()[0]
        if joint.washers:
            seat = min(seat + WASHER_SPREAD * washer_thickness, washer_diameter)
        holes = passages(mesh, "holes", bolt.diameter, (seat, seat), frame=mesh.faces["underside"])
        shanks = [
            Shank(
                passage=min(holes, key=lambda hole: float(np.linalg.norm(hole.axis.point[:2] - position))),
                preload=preload,
                resilience=layout.bolt_resilience,
                diameter=bolt.minor_diameter,
                bending_length=layout.bolt_share * joint.bending_length,
                material=BOLT_STEEL,
            )
            for position in layout.flange.pattern.positions
        ]
        self._base = fem.Resting("underside", self.friction)
        self._tightening = fem.Structure(mesh, [self._base], connections=shanks).tightening

    def under(self, wrench: np.ndarray) -> Response:
        """A ``wrench`` about the origin grows from nothing."""
        history = History(self._tightening, [_MemberLoad(self._flange, wrench)])
        if history.path.at(1).has_run_away:
            raise fem.SolveError("the flange's 3D model found no equilibrium under its load")
        tight = self._tightening.state
        loaded = history.state(1)
        clamps = self._tightening.clamps
        bolts = list(zip(clamps.forces(tight), clamps.forces(loaded), strict=True))
        by_shanks = np.array([before.force - after.force for before, after in bolts])
        tension = by_shanks[:, 2]

        face = self._base.mortar(loaded.mesh)
        upwards = face.frames * np.sign(face.frames[:, :1, 2:])
        when_tight, now = (
            np.einsum("pk,pki->pi", mortar_forces(self._base, state), upwards) for state in (tight, loaded)
        )
        # The friction that tightening leaves is in balance, and a sliding face forgets it.
        on_base = when_tight * [0, 0, 1] - now
        by_face = self._flange.pattern.lumped(face.points[:, :2], on_base)

        partings = [(before.partings[0], after.partings[0]) for before, after in bolts]
        reliefs = [max(before.clamp - after.clamp, before.pressing - after.pressing) for before, after in partings]
        return Response(
            forces=by_shanks + by_face,
            local_axial=tension + reliefs,
            tension=tension,
            moments=np.array([after.end_moments - before.end_moments for before, after in bolts]),
        )
