"""Checks on a hoist's cylinders, and on the power that its pump needs."""

import numpy as np

from mechanisms.hydraulics import STEEL_YIELD, with_stage_ends
from studies.checks.findings import Findings
from studies.display import show
from studies.machines.tipper.case import Hydraulics
from studies.machines.tipper.closed_form import Lift
from studies.machines.tipper.compute import Solution

WORK_TOLERANCE = 0.005  # the pressure is taken as straight over each quarter of a degree


def assess_hydraulics(found: Findings, lift: Lift, solution: Solution) -> None:
    hydraulics = solution.case.hydraulics
    _check_cylinder(found, lift, hydraulics)
    _check_pull(found, lift, hydraulics)
    _check_pump(found, lift, hydraulics)
    _compare_work(found, lift, solution)


def _check_cylinder(found: Findings, lift: Lift, hydraulics: Hydraulics) -> None:
    name = lift.name
    cylinder = lift.cylinder
    title = f"{name}: oil pressure"
    note = "Seal friction and line losses come on top."
    found.at_most(f"{name}.peak_pressure", title, lift.peak_pressure, hydraulics.pressure, "bar", note)

    title = f"{name}: a stage's stroke fits the closed length"
    note = "Less one bore, which stays inside to guide it. Else add a stage. The eyes need some room too."
    found.at_most(f"{name}.stage_stroke", title, cylinder.stage_stroke, cylinder.longest_stage_stroke, "mm", note)

    if lift.hoist.stages > 1:
        title = f"{name}: pressure that yields a stage's wall"
        note = (
            f"If it fills the room between two bores, and has {show(STEEL_YIELD, 'MPa')}. Else set them further apart."
        )
        found.at_least(f"{name}.cylinder.walls", title, cylinder.stage_yield_pressure, hydraulics.pressure, "bar", note)

    factor = cylinder.buckling_factor(lift.stroke.length, lift.force_per_cylinder)
    title = f"{name}: cylinder buckling"
    note = f"A stepped column with typical walls, of a steel that has {show(STEEL_YIELD, 'MPa')} at that size."
    found.at_least(f"{name}.cylinder.buckling_factor", title, factor, hydraulics.required_buckling_factor, "", note)


def _check_pull(found: Findings, lift: Lift, hydraulics: Hydraulics) -> None:
    """Once the load has passed over the hinge, the cylinder must hold the body back."""
    name = lift.name
    pulling = lift.stroke.force < 0
    if not pulling.any():
        return
    first_angle = show(lift.stroke.angles[pulling][0], "°", 3)
    cause = f"Hoist {name} must pull from {first_angle}, where the load passes over the hinge."
    pull = -lift.force_per_cylinder.min()
    if lift.hoist.stages > 1:
        title = f"{name}: pull on a telescopic cylinder"
        found.at_most(f"{name}.cylinder.pull", title, pull, 0, "kN", f"{cause} It can only push.")
    else:
        title = f"{name}: oil pressure when pulling"
        pressure = lift.cylinder.pulling_pressure(pull)
        found.at_most(f"{name}.pulling_pressure", title, pressure, hydraulics.pressure, "bar", "")
        found.warnings.append(f"{cause} It needs a double-acting cylinder with a counterbalance valve.")


def _check_pump(found: Findings, lift: Lift, hydraulics: Hydraulics) -> None:
    flow_at_shaft = hydraulics.pump_flow / hydraulics.pump_efficiency
    power = lift.peak_pressure * flow_at_shaft
    at_relief = hydraulics.pressure * flow_at_shaft
    key = f"{lift.name}.pump_power"
    found.add(key, power, "kW")
    found.add("hydraulics.relief_power", at_relief, "kW")
    if not hydraulics.available_power:
        found.not_checked.append("Whether the engine can drive the pump: give hydraulics.available_power.")
        return
    note = f"At its shaft, at the peak pressure. Against the relief valve it takes {show(at_relief, 'kW', 3)}."
    found.at_most(key, f"{lift.name}: pump power", power, hydraulics.available_power, "kW", note)


def _compare_work(found: Findings, lift: Lift, solution: Solution) -> None:
    """The oil's ∫ p dV, stage by stage, against the rise of the load. Where the hoist pulls, the oil does none."""
    cylinder = lift.cylinder
    lengths, forces = with_stage_ends(lift.stroke.length, lift.force_per_cylinder, lift.hoist.stages)
    pressures = cylinder.pressure((lengths[1:] + lengths[:-1]) / 2, (forces[1:] + forces[:-1]) / 2)
    areas = np.pi / 4 * np.square(cylinder.bores)
    volumes = [areas @ cylinder.extensions(length) for length in lengths]
    by_oil = lift.hoist.cylinders * np.maximum(pressures, 0) @ np.diff(volumes)

    heights = solution.tipping.load_path.imag
    by_rise = solution.layout.tipped_weight * (heights.max() - heights[0])
    key = f"{lift.name}.lift_work"
    found.add(key, by_oil, "J")
    note = "Pressure times swept volume, against the weight times its rise."
    found.agree(key, f"{lift.name}: work of the oil", by_oil, by_rise, "J", WORK_TOLERANCE, note)
