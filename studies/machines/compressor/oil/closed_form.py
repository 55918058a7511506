"""The rigid piston on its film, under the closed form's thrust."""

from typing import TYPE_CHECKING

import numpy as np

from fem.errors import SolveError
from mechanisms.rigid_piston import FilmError, PistonDuty, RigidPiston
from mechanisms.skirt_film import Lubricant, SkirtGrid
from studies.machines.compressor.case import CompressorCase
from studies.machines.compressor.closed_form import ANGLES, Cycle
from studies.machines.compressor.oil.inputs import OiledSkirt
from studies.machines.compressor.oil.ride import Ride

if TYPE_CHECKING:
    from geom.parts.compressor import Compressor


def rigid_ride(case: CompressorCase, machine: "Compressor", cycle: Cycle, skirt: OiledSkirt) -> Ride:
    steps = 2 * (skirt.oil.steps // 2)
    angles = np.arange(steps) * 2 * np.pi / steps
    duty = _duty(case, machine, cycle, angles)
    try:
        ride = _piston(case, machine, skirt).ride(duty)
    except FilmError as error:
        raise SolveError(f"{error}. Raise oil.steps, or check the oil and the clearance") from None
    against_motion = np.sign(duty.liner_speed)
    return Ride(
        period=2 * np.pi / case.speed,
        angles=angles,
        least_film=ride.least_film,
        pressure=ride.peak_pressure,
        side_force=ride.side_force,
        pin_travel=ride.shift,
        friction=against_motion * ride.friction,
        rubbing=against_motion * ride.rubbing,
        piston_speed=np.abs(duty.liner_speed),
    )


def _piston(case: CompressorCase, machine: "Compressor", skirt: OiledSkirt) -> RigidPiston:
    angles, heights = skirt.grid_lines(skirt.oil.cells)
    centres = np.meshgrid((angles[1:] + angles[:-1]) / 2, (heights[1:] + heights[:-1]) / 2, indexing="ij")
    grid = SkirtGrid(case.cylinder.bore / 2, angles, heights, skirt.outline.covers(*centres))
    return RigidPiston(
        masses=_masses(machine),
        pin_offset=machine.pin_offset,
        skirt=grid,
        clearance=skirt.gap.at(heights),
        lubricant=Lubricant(skirt.oil.viscosity, skirt.oil.roughness, skirt.contact_modulus, skirt.boundary_friction),
    )


def _masses(machine: "Compressor") -> np.ndarray:
    """For shift and tilt. A shift also carries the pin, and swings the rod about its big end."""
    piston = machine.parts["piston"].mass_properties
    pin = machine.parts["pin"].mass_properties
    rod = machine.parts["connecting rod"].mass_properties
    swinging_rod = rod.inertia_about(np.zeros(3))[1, 1] / machine.rod_length**2
    first_moment = piston.mass * piston.centroid[2]
    about_pin = piston.inertia_about(np.array([machine.pin_offset, 0, 0]))[1, 1]
    return np.array([[piston.mass + pin.mass + swinging_rod, first_moment], [first_moment, about_pin]])


def _duty(case: CompressorCase, machine: "Compressor", cycle: Cycle, angles: np.ndarray) -> PistonDuty:
    def sampled(curve: np.ndarray) -> np.ndarray:
        return np.interp(angles, ANGLES, curve)

    piston = machine.parts["piston"].mass_properties
    motion = cycle.linkage.motion(angles, case.speed)
    gas_force = (sampled(cycle.pressure) - case.gas.crankcase_pressure) * np.pi * case.cylinder.bore**2 / 4
    gas_moment = -gas_force * machine.pin_offset
    inertia_moment = -piston.mass * motion.acceleration * (piston.centroid[0] - machine.pin_offset)
    return PistonDuty(
        time_step=(angles[1] - angles[0]) / case.speed,
        liner_speed=motion.velocity,
        thrust=sampled(cycle.forces.thrust),
        moment=gas_moment + inertia_moment,
        rod_slope=np.tan(cycle.linkage.rod_angle(angles)),
    )
