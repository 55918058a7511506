"""The joint as an axisymmetric model with contact: preloaded, and then pulled until it opens.

Its contact pairs run from the head's bearing face down to that of the nut or the tapped part.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fem.special.axisymmetric import Block, ContactPair, Section, Stack, StackState
from fem.special.axisymmetric.tilt import Tilt, tilt
from geom import Material
from mechanisms.bolted_joint import Joint
from studies.machines.bolted_joint.case import BoltedJointCase
from studies.machines.bolted_joint.shared import (
    BOLT_STEEL,
    TAPPED_DEPTH,
    LoadPlane,
    Ring,
    clamped_rings,
    outer_plates,
    tapped_material,
)

ENGAGED_LENGTH = 0.9  # bolt diameters, in the nut or the tapped part
PROBE_INTERFERENCE = 1e-5  # m; any would do, as the forces are in proportion to it
REFINEMENT = 1.5  # the finer mesh's elements are smaller by this factor
LOAD_STEPS = 25
SECTION_STRIDE = 4  # fields are kept at every so many load steps
OPEN_BELOW = 1e-4  # of the preload: an interface that carries less has parted
BISECTIONS = 14
_HEAD = 0  # the contact pair under the head


@dataclass(frozen=True)
class Resilience:
    """Deflection over load, of the ``clamp``ed parts and of the whole ``joint``."""

    clamp: float
    joint: float

    @property
    def bolt(self) -> float:
        return self.joint - self.clamp


@dataclass(frozen=True, eq=False)
class ContactPressure:
    radii: np.ndarray
    pressures: np.ndarray


@dataclass(frozen=True, eq=False)
class JointResponse:
    """The model's results.

    Attributes:
        preload: The bolt's load before any working load.
        dofs: The number of unknowns.
        resilience: On the case's mesh.
        refined_resilience: On a finer one.
        bearing_pressure: Under the head, at the preload.
        interface_pressure: Below the first plate, at the preload.
        sections: Each body's fields, for some of the working loads.
        working_loads: From zero to past opening.
        bolt_loads: At each of those.
        interface_loads: At each of those.
        opening_load: The working load at which the interface parts.
        load_introduction: VDI's n, as the model has it.
        tilt: Its resilience in bending, if that was asked for.
    """

    preload: float
    dofs: int
    resilience: Resilience
    refined_resilience: Resilience
    bearing_pressure: ContactPressure
    interface_pressure: ContactPressure
    sections: dict[float, list[Section]]
    working_loads: np.ndarray
    bolt_loads: np.ndarray
    interface_loads: np.ndarray
    opening_load: float
    load_introduction: float
    tilt: Tilt | None


def solve_joint(
    case: BoltedJointCase,
    joint: Joint,
    preload: float,
    planes: tuple[LoadPlane, LoadPlane],
    size: float,
    bent: bool = False,
) -> JointResponse:
    """Preload the joint by an interference under the head, and pull it open.

    Args:
        case: For the materials.
        joint: For the dimensions.
        preload: The bolt's load before any working load.
        planes: The upper and the lower plane on which the working load enters.
        size: The element size at edges and corners.
        bent: Whether to bend it too.
    """
    stack = _stack(case, joint, size)
    resilience = resiliences(stack)
    interferences = _under_the_head(stack, preload * resilience.joint)
    unit_load = _unit_working_load(stack, case, joint, planes, size)
    interface = 2 if joint.washers else 1  # the contact pair below the first plate

    def pulled(working_load: float) -> StackState:
        return stack.solve(interferences, working_load * unit_load)

    def interface_load(working_load: float) -> float:
        return pulled(working_load).contact_forces[interface].sum()

    # A joint that is loaded under its head opens at preload × (1 + clamp/bolt). Go well past that.
    past_opening = 1 + max(0.5, 1.5 * resilience.clamp / resilience.bolt)
    working_loads = preload * np.linspace(0, past_opening, LOAD_STEPS)
    states = [pulled(load) for load in working_loads]
    shown = zip(working_loads[::SECTION_STRIDE], states[::SECTION_STRIDE], strict=True)
    preloaded = states[0]
    upper, lower = planes
    return JointResponse(
        preload=preload,
        dofs=stack.dofs,
        resilience=resilience,
        refined_resilience=resiliences(_stack(case, joint, size / REFINEMENT)),
        bearing_pressure=_contact_pressure(stack, preloaded, _HEAD),
        interface_pressure=_contact_pressure(stack, preloaded, interface),
        sections={load: stack.sections(state) for load, state in shown},
        working_loads=working_loads,
        bolt_loads=np.array([state.contact_forces[_HEAD].sum() for state in states]),
        interface_loads=np.array([state.contact_forces[interface].sum() for state in states]),
        opening_load=opening_load(interface_load, preload, working_loads[-1]),
        load_introduction=(lower.depth - upper.depth) / joint.clamp_length,
        tilt=tilt(stack, preloaded) if bent else None,
    )


def resiliences(stack: Stack) -> Resilience:
    """Tighten a stack at its first contact pair. The clamped parts' resilience is from their bearing faces' work."""
    state = stack.solve(_under_the_head(stack, PROBE_INTERFERENCE))
    head_forces = state.contact_forces[_HEAD]
    nut_forces = state.contact_forces[-1]
    top_face = stack.axial_displacement(state, upper=False)[_HEAD]
    bottom_face = stack.axial_displacement(state, upper=True)[-1]
    load = head_forces.sum()
    work = nut_forces @ bottom_face - head_forces @ top_face
    return Resilience(clamp=float(work / load**2), joint=float(PROBE_INTERFERENCE / load))


def opening_load(interface_load: Callable[[float], float], preload: float, upper: float) -> float:
    """The working load at which the plates part, by bisection.

    Args:
        interface_load: What the interface carries under a working load.
        preload: What it carries under none.
        upper: A working load at which it is open.
    """
    closed_at = 0.0
    open_at = upper
    for _ in range(BISECTIONS):
        middle = (closed_at + open_at) / 2
        if interface_load(middle) > OPEN_BELOW * preload:
            closed_at = middle
        else:
            open_at = middle
    return open_at


def _under_the_head(stack: Stack, interference: float) -> list[float]:
    interferences = [0.0 for _ in stack.radii]
    interferences[_HEAD] = interference
    return interferences


def _contact_pressure(stack: Stack, state: StackState, pair: int) -> ContactPressure:
    return ContactPressure(stack.radii[pair], state.contact_forces[pair] / stack.areas[pair])


def _unit_working_load(
    stack: Stack, case: BoltedJointCase, joint: Joint, planes: tuple[LoadPlane, LoadPlane], size: float
) -> np.ndarray:
    """One newton up on the first plate, and one down on the last plate or under the tapped part."""
    hole_radius = joint.hole / 2

    def ring_load(plate: Ring, plane: LoadPlane) -> np.ndarray:
        outer_radius = max(plane.diameter / 2, hole_radius + size)  # at least one element wide
        return stack.ring_load(plate.name, -plane.depth, (hole_radius, outer_radius))

    first, last = outer_plates(case, joint)
    upper, lower = planes
    if joint.tapped:
        underside = -joint.clamp_length - TAPPED_DEPTH * joint.bolt.diameter
        return ring_load(first, upper) - stack.ring_load("bolt", underside, (0, joint.outer_diameter))
    return ring_load(first, upper) - ring_load(last, lower)


def _stack(case: BoltedJointCase, joint: Joint, size: float) -> Stack:
    rings = clamped_rings(case, joint)
    bodies = {"bolt": _fastener(case, joint)}
    for ring in rings:
        radii = (joint.hole / 2, ring.outer_diameter / 2)
        bodies[ring.name] = [_block(radii, (ring.bottom, ring.top), ring.material)]
    return Stack(bodies, _contact_pairs(joint, rings), size)


def _fastener(case: BoltedJointCase, joint: Joint) -> list[Block]:
    """The bolt with its nut or tapped part. The thread is a plain rod of the minor diameter, bonded to them."""
    bolt = joint.bolt
    _, head_width, head_height = bolt.head_size()
    core_radius = bolt.minor_diameter / 2
    foot = -joint.clamp_length
    tip = foot - ENGAGED_LENGTH * bolt.diameter

    head = _block((0, head_width / 2), (0, head_height))
    core = _block((0, core_radius), (tip, 0))
    blocks = [head, core]
    if joint.shank_length:
        blocks.append(_block((0, bolt.diameter / 2), (-joint.shank_length, 0)))
    if joint.tapped:
        material = tapped_material(case)
        outer_radius = joint.outer_diameter / 2
        underside = foot - TAPPED_DEPTH * bolt.diameter
        blocks.append(_block((core_radius, outer_radius), (tip, foot), material))
        blocks.append(_block((bolt.diameter / 2, outer_radius), (underside, foot), material))
    else:
        _, nut_width, _ = bolt.head_size("hex")
        blocks.append(_block((core_radius, nut_width / 2), (tip, foot)))
    return blocks


def _contact_pairs(joint: Joint, rings: list[Ring]) -> list[ContactPair]:
    """Two neighbours touch from the hole out to the narrower of their faces."""
    head_diameter, _, _ = joint.bolt.head_size()
    nut_diameter, _, _ = joint.bolt.head_size("hex")
    seat_diameter = joint.outer_diameter if joint.tapped else nut_diameter

    names = ["bolt", *(ring.name for ring in rings), "bolt"]
    diameters = [head_diameter, *(ring.outer_diameter for ring in rings), seat_diameter]
    levels = [*(ring.top for ring in rings), -joint.clamp_length]
    pairs = []
    for index, level in enumerate(levels):
        radii = (joint.hole / 2, min(diameters[index], diameters[index + 1]) / 2)
        pairs.append(ContactPair(upper=names[index], lower=names[index + 1], level=level, r=radii))
    return pairs


def _block(r: tuple[float, float], z: tuple[float, float], material: Material = BOLT_STEEL) -> Block:
    return Block(r, z, material.youngs_modulus, material.poisson_ratio)
