"""A link's eye, and a rocker or an arm, each on its pins: the worst stress, and figures to compare with formulas."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fem.model.state import State
from fem.post.interfaces import elastic_displacement, interface_result, penetration, worst_imbalance
from geom import Part
from geom.grades import Strength
from geom.parts import hoist as shapes
from geom.parts.hoist_joints import half_of
from mechanisms import Tube
from mechanisms.lever import Lever
from mechanisms.pin_joint import PinJoint
from studies.machines.readings import beam_stress
from studies.machines.tipper.strength.fe.meshes import Mesher
from studies.machines.tipper.strength.fe.pinned import PART, Peak, Pin, PinnedPart, X, Z

EYE_SIZE = 0.15  # of its outer diameter
PLATE_SIZE = 0.45  # of the radius of its ends
CROWN = np.radians(20)  # either side of the force, where the pressure in a bore is read


@dataclass(frozen=True)
class Reading:
    """A figure of the solid at one tip ``angle``."""

    value: float
    angle: float


@dataclass(frozen=True, eq=False)
class JointStress:
    """The peaks of the ``part`` and of its ``pins``, and each pin's greatest bending moment.

    ``imbalance`` is the worst of any body, over the forces at work. ``penetration`` is over the elastic displacement.
    ``nominal`` is the pressure in an eye's bore, or the beam stress at a plate's gauge if there is room for one.
    """

    part: Peak
    pins: Peak
    pin_moments: Mapping[str, Reading]
    nominal: Reading | None
    imbalance: float
    penetration: float

    def is_in_doubt(self, required: float) -> bool:
        return self.part.is_in_doubt(required) or self.pins.is_in_doubt(required)


def eye_contact(
    mesher: Mesher,
    link: Part,
    *,
    tube: Tube,
    length: float,
    joint: PinJoint,
    strengths: tuple[Strength, Strength],
    forces: Mapping[float, float],
) -> JointStress:
    """One end of a link, whose other end is the same. The weld is left to the model of the whole link.

    Args:
        mesher: Names the model, and times its stages.
        link: The whole link, along z from the pin of its foot.
        tube: Its section.
        length: From pin to pin.
        joint: The sizes of pin and eye.
        strengths: The eye's and the pin's.
        forces: The pin's force by tip angle, positive in compression.
    """
    eye_radius = joint.outer_diameter / 2
    stub_end = min(length / 2, eye_radius + max(tube.width, tube.height))  # by then the tube's stress is even
    with mesher.job.stage("cad", f"Building {mesher.name}"):
        part = half_of(link, {"foot": (0, 0, joint.diameter)}, cut_at=stub_end)
    pins = {"foot": Pin(0j, joint.diameter, strengths[1])}
    size = EYE_SIZE * joint.outer_diameter
    model = PinnedPart(mesher, part, strengths[0], pins, width=joint.width, size=size, held=["end"])

    with mesher.job.stage("solve", f"Pressing the pin into {mesher.name}"):
        states = {angle: model.under({"foot": 1j * force}) for angle, force in forces.items()}
        x, _, z = model.joined.mesh.points.T
        weld_level = np.sqrt(eye_radius**2 - (tube.height / 2) ** 2)
        round_the_bore = np.hypot(x, z) < (joint.diameter / 2 + eye_radius) / 2
        eye = model.nodes_of(PART) & (round_the_bore | (z < weld_level / 2))
        angle = max(forces, key=lambda angle: abs(forces[angle]))
        pressure = Reading(_crown_pressure(model, states[angle], forces[angle]), angle)
        return _joint_stress(model, states, eye, pressure)


def _crown_pressure(model: PinnedPart, state: State, force: float) -> float:
    """In line with the force, as a mean along the bore."""
    contact = interface_result(model.contacts["foot"], state)
    from_force = np.arctan2(np.abs(contact.points[:, X]), np.sign(force) * contact.points[:, Z])
    in_crown = from_force < CROWN
    return float(np.average(contact.pressure[in_crown], weights=contact.areas[in_crown]))


def plate_contact(
    mesher: Mesher,
    lever: Lever,
    *,
    strength: Strength,
    pin_strengths: Mapping[str, Strength],
    forces: Mapping[float, Mapping[str, complex]],
) -> JointStress:
    """A rocker or an arm on its three pins. Nothing else holds it, so it runs away if their forces do not balance.

    Args:
        mesher: Names the model, and times its stages.
        lever: Its sizes.
        strength: The plate's.
        pin_strengths: By pin.
        forces: By tip angle, each pin's force in the lever's own axes.
    """
    holes = {name: (centre.real, centre.imag, lever.diameters[name]) for name, centre in lever.pins.items()}
    with mesher.job.stage("cad", f"Building {mesher.name}"):
        part = half_of(shapes.plate(holes, lever.edge_radius, lever.thickness, strength.material), holes)
    pins = {name: Pin(centre, lever.diameters[name], pin_strengths[name]) for name, centre in lever.pins.items()}
    model = PinnedPart(mesher, part, strength, pins, width=lever.thickness, size=PLATE_SIZE * lever.edge_radius)

    with mesher.job.stage("solve", f"Pressing the pins into {mesher.name}, over the stroke"):
        states = {angle: model.under(on_pins) for angle, on_pins in forces.items()}
        bending = None
        if span := lever.gauge:
            bending = _greatest([Reading(_gauge_stress(model, lever, span, s), angle) for angle, s in states.items()])
        return _joint_stress(model, states, model.nodes_of(PART), bending)


def _gauge_stress(model: PinnedPart, lever: Lever, span: tuple[float, float], state: State) -> float:
    """At the plate's edge, on the straight line that best fits the stress across it."""
    joined = model.joined
    mean, slope = beam_stress(joined.bodies[PART], state.displacement[joined.nodes[PART]], X, span)
    bottom, top = lever.edges(sum(span) / 2)
    return float(abs(mean) + abs(slope[Z]) * (top - bottom) / 2)


def _greatest(readings: Sequence[Reading]) -> Reading:
    return max(readings, key=lambda reading: reading.value)


def _joint_stress(
    model: PinnedPart, states: Mapping[float, State], judged: np.ndarray, nominal: Reading | None
) -> JointStress:
    model.joined.structure.forget_solver()
    part, pins = model.peaks(states, [judged, model.nodes_of(*model.pins)])
    moments = {}
    for pin in model.pins:
        moments[pin] = _greatest([Reading(model.pin_moment(pin, state), angle) for angle, state in states.items()])
    worst = states[part.angle]
    return JointStress(
        part=part,
        pins=pins,
        pin_moments=moments,
        nominal=nominal,
        imbalance=worst_imbalance(worst),
        penetration=penetration(worst) / elastic_displacement(worst),
    )
