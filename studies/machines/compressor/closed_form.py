"""One design's cycle from rigid-body mechanics, with masses from its CAD."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from mechanisms import ConnectingRod, SliderCrank, linear_bearing
from mechanisms.slider_crank import SliderForces, SliderMotion
from studies.machines.compressor.case import CompressorCase, Design
from studies.machines.compressor.gas.pressure import TURN, CylinderPressure

if TYPE_CHECKING:
    from geom.parts.compressor import Compressor

SAMPLES = 14_400  # forty to a degree
ANGLES = np.arange(SAMPLES) * TURN / SAMPLES


@dataclass(frozen=True, eq=False)
class BearingDuty:
    """The loads on the ``near`` and the ``far`` ball row over ``ANGLES``, and the ``friction`` of both."""

    near: np.ndarray
    far: np.ndarray
    friction: np.ndarray
    friction_power: float
    rating: float
    life: float


@dataclass(frozen=True, eq=False)
class Cycle:
    """Curves over ``ANGLES``.

    ``motion`` is exact, and ``series`` is its series approximation. ``two_mass_thrust`` leaves out the connecting
    rod's inertia couple.
    """

    linkage: SliderCrank
    reciprocating_mass: float
    pressure: np.ndarray
    motion: SliderMotion
    series: SliderMotion
    forces: SliderForces
    two_mass_thrust: np.ndarray
    friction: np.ndarray
    bearing: BearingDuty | None

    @property
    def peak_thrust(self) -> float:
        return float(np.abs(self.forces.thrust).max())

    @property
    def peak_angle(self) -> float:
        return float(ANGLES[np.abs(self.forces.thrust).argmax()])


def closed_form(case: CompressorCase, design: Design, machine: "Compressor", gas: CylinderPressure) -> Cycle:
    """Work out one of the case's designs.

    Args:
        case: The compressor.
        design: The design.
        machine: Its CAD, for the masses.
        gas: The pressure in the cylinder.
    """
    linkage = SliderCrank(machine.throw, design.rod_length, machine.pin_offset)
    rod_cad = machine.parts["connecting rod"].mass_properties
    rod = ConnectingRod(rod_cad.mass, rod_cad.centroid[2], rod_cad.inertia[1, 1])
    two_mass_rod = replace(rod, inertia=rod.mass * rod.centroid * (design.rod_length - rod.centroid))
    slider_mass = sum(machine.parts[name].mass_properties.mass for name in ("piston", "pin"))

    pressure = gas.at(ANGLES, linkage)
    gas_force = (pressure - case.gas.crankcase_pressure) * np.pi * case.cylinder.bore**2 / 4
    motion = linkage.motion(ANGLES, case.speed)
    forces = linkage.forces(ANGLES, case.speed, gas_force, slider_mass, rod)
    two_mass_forces = linkage.forces(ANGLES, case.speed, gas_force, slider_mass, two_mass_rod)
    return Cycle(
        linkage=linkage,
        reciprocating_mass=linkage.reciprocating_mass(slider_mass, rod),
        pressure=pressure,
        motion=motion,
        series=linkage.series_motion(ANGLES, case.speed),
        forces=forces,
        two_mass_thrust=two_mass_forces.thrust,
        friction=design.friction * np.abs(forces.thrust),
        bearing=_bearing_duty(design, machine, motion, forces.thrust),
    )


def _bearing_duty(
    design: Design, machine: "Compressor", motion: SliderMotion, thrust: np.ndarray
) -> BearingDuty | None:
    if not machine.bearing:
        return None
    near_row, far_row = machine.bearing.rows
    pin_height = design.rod_length + machine.throw - motion.travel
    overhang = near_row - pin_height
    near, far = linear_bearing.row_loads(thrust, overhang, far_row - near_row)
    rating = design.load_rating or linear_bearing.catalogue_rating(machine.bearing.diameter)
    friction = design.friction * (near + far)
    return BearingDuty(
        near=near,
        far=far,
        friction=friction,
        friction_power=float((friction * np.abs(motion.velocity)).mean()),
        rating=rating,
        life=linear_bearing.rating_life(rating, near, motion.velocity),
    )
