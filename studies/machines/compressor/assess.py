"""A compressor solution's values and checks."""

from typing import TYPE_CHECKING

import numpy as np

from studies.checks.findings import Findings
from studies.checks.solution import check_mass
from studies.display import show
from studies.machines.compressor.bearing import assess_bearing
from studies.machines.compressor.case import CompressorCase
from studies.machines.compressor.closed_form import ANGLES
from studies.machines.compressor.compute import Solution, Variant
from studies.machines.compressor.crank_train.assess import assess_crank_train
from studies.machines.compressor.gas.assess import assess_gas
from studies.machines.compressor.heat.assess import assess_heat
from studies.machines.compressor.heat.strength import assess_hot_strength
from studies.machines.compressor.oil.assess import assess_oil
from studies.machines.compressor.piston.assess import assess_piston
from studies.machines.compressor.published import compare_with_paper
from studies.refinement.convergence import assess_series

if TYPE_CHECKING:
    from studies.machines.compressor.fe.dynamic import DynamicResponse
    from studies.machines.compressor.fe.transient import Transient

THRUST_TOLERANCE = 0.01
TIME_TOLERANCE = 0.002  # a fifth of the thrust's, for the time step and for start-up
REDUCTION_TOLERANCE = 0.02

# Past these, the report warns.
RATTLE_SCATTER = 0.1
DYNAMIC_OVERSHOOT = 1.1  # the dynamic cycle's peak thrust, over the closed form's

_RIGID = (
    "The flexible piston's contact force against rigid-body mechanics, at zero clearance. They part by over "
    "1 % when the piston or its rod bends enough to matter, or when there are too few time steps."
)


def assess(solution: Solution) -> Findings:
    case = solution.case
    found = Findings()
    assess_gas(found, solution)
    for variant in solution.variants:
        _closed_form_values(found, variant)
        if variant.cycle.bearing:
            assess_bearing(found, variant, variant.cycle.bearing, case.speed)
        if variant.fe:
            _thrust_both_ways(found, variant, variant.fe)
            _discretisation(found, variant, variant.fe)
            _dynamic_values(found, variant.name, variant.fe.dynamic)
            _slap(found, case, variant, variant.fe.dynamic)
    assess_oil(found, solution)
    assess_piston(found, solution)
    assess_crank_train(found, solution)
    assess_heat(found, solution)
    for variant in solution.variants:
        if variant.heat:
            assess_hot_strength(found, case, variant, variant.heat)
    compare_with_paper(found, solution)
    return found


def _closed_form_values(found: Findings, variant: Variant) -> None:
    name = variant.name
    cycle = variant.cycle
    forces = cycle.forces
    piston_speed = np.abs(cycle.motion.velocity)
    found.add(f"{name}.reciprocating_mass", cycle.reciprocating_mass, "kg")
    found.add(f"{name}.peak_thrust", cycle.peak_thrust, "N")
    found.add(f"{name}.peak_thrust_angle", cycle.peak_angle, "°")
    found.add(f"{name}.two_mass_peak_thrust", np.abs(cycle.two_mass_thrust).max(), "N")
    found.add(f"{name}.mean_friction", cycle.friction.mean(), "N")
    found.add(f"{name}.friction_power", (cycle.friction * piston_speed).mean(), "W")
    found.add(f"{name}.mean_torque", forces.torque.mean(), "N·m")
    found.add(f"{name}.peak_torque", np.abs(forces.torque).max(), "N·m")
    found.add(f"{name}.peak_pin_load", forces.pin_load.max(), "N")
    found.add(f"{name}.peak_crank_pin_load", forces.crank_pin_load.max(), "N")
    for part_name, part in variant.machine.parts.items():
        found.add(f"{name}.mass.{part_name.replace(' ', '_')}", part.mass_properties.mass, "kg")


def _thrust_both_ways(found: Findings, variant: Variant, fe: "Transient") -> None:
    name = variant.name
    rigid = variant.cycle
    flexible = fe.series.answer.cycle
    rigid_thrust = np.interp(flexible.angles, ANGLES, rigid.forces.thrust, period=2 * np.pi)
    mean_error = np.abs(flexible.thrust - rigid_thrust).mean() / np.abs(rigid_thrust).mean()
    assess_series(found, fe.series, f"{name}.fe.", f"{name}: ")
    found.add(f"{name}.fe.mean_error", mean_error, "%")
    found.add(f"{name}.fe.peak_error", abs(flexible.peak_thrust / rigid.peak_thrust - 1), "%")
    found.add(f"{name}.fe.dofs", fe.series.mesh.dofs)

    title = f"{name}: peak thrust"
    found.agree(f"{name}.fe.peak_thrust", title, flexible.peak_thrust, rigid.peak_thrust, "N", THRUST_TOLERANCE, _RIGID)

    note = "Mean gap over mean thrust, for the same reason."
    found.small(f"{name}.fe.mean_error", f"{name}: thrust over the cycle", mean_error, THRUST_TOLERANCE, note)


def _discretisation(found: Findings, variant: Variant, fe: "Transient") -> None:
    """The time step, the start-up, the reduced basis and the mesh are each fine enough."""
    name = variant.name
    cycle = fe.series.answer.cycle
    mesh = fe.series.mesh
    reduction = fe.reduction

    title = f"{name}: peak thrust at half the time step"
    note = "A fifth of the thrust's tolerance. If it fails, raise transient.steps."
    found.agree(f"{name}.fe.time_step", title, fe.half_step_peak_thrust, cycle.peak_thrust, "N", TIME_TOLERANCE, note)

    note = "Thrust against that of one cycle before."
    found.small(f"{name}.fe.start_up", f"{name}: start-up has died away", cycle.drift, TIME_TOLERANCE, note)

    title = f"{name}: deflection, reduced model"
    note = f"{reduction.modes} modes against {mesh.dofs:,} unknowns, under the loads at peak thrust."
    reduced = reduction.reduced_deflection
    full = reduction.full_deflection
    found.agree(f"{name}.fe.reduced_deflection", title, reduced, full, "µm", REDUCTION_TOLERANCE, note)

    title = f"{name}: deflected shape, reduced model"
    note = "The worst node, over the largest."
    found.small(f"{name}.fe.reduced_shape", title, reduction.shape_error, REDUCTION_TOLERANCE, note)

    piston = variant.machine.parts["piston"]
    check_mass(found, f"{name}.piston.fe", f"{name} piston", mesh, piston.mass_properties)


def _dynamic_values(found: Findings, name: str, dynamic: "DynamicResponse") -> None:
    found.add(f"{name}.fe.lateral_travel", dynamic.pin_travel_range, "µm")
    found.add(f"{name}.fe.tilt", dynamic.peak_tilt, "°")
    found.add(f"{name}.fe.dynamic_peak_thrust", dynamic.cycle.peak_thrust, "N")
    found.add(f"{name}.fe.dynamic_von_mises", dynamic.worst.stress.von_mises.max(), "MPa")


def _slap(found: Findings, case: CompressorCase, variant: Variant, dynamic: "DynamicResponse") -> None:
    name = variant.name
    if variant.gap.least and not variant.ride:
        found.add(f"{name}.fe.scatter", dynamic.scatter, "%")
    if dynamic.scatter > RATTLE_SCATTER:
        found.warnings.append(
            f"The {name} piston rattles irregularly: two time steps differ by {show(dynamic.scatter, '%', 2)}, and the "
            "worse of each figure is given. Take its slap, travel and tilt as rough, since no two cycles are alike."
        )

    if dynamic.slaps:
        hardest = dynamic.slaps[0]
        found.add(f"{name}.slap.count", len(dynamic.slaps))
        found.add(f"{name}.slap.angle", hardest.angle, "°")
        found.add(f"{name}.slap.time", hardest.angle / case.speed, "ms")
        found.add(f"{name}.slap.speed", hardest.speed, "mm/s")
        found.add(f"{name}.slap.force", hardest.force, "N")
    elif variant.gap.least:
        found.remarks.append(f"The {name} piston's pin does not cross its clearance, so no slap is reported.")

    dynamic_peak = dynamic.cycle.peak_thrust
    rigid_peak = variant.cycle.peak_thrust
    if dynamic_peak > DYNAMIC_OVERSHOOT * rigid_peak:
        found.warnings.append(
            f"With its own clearance and damping, the {name} piston's side force reaches "
            f"{show(dynamic_peak, 'N')}, above the {show(rigid_peak, 'N')} of rigid mechanics."
        )
