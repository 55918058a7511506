"""Yılmaz (2019): its figures recomputed from its raw data, and its errors, when the case is its own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mechanisms import SliderCrank, driveline
from mechanisms.crank_train import CrankTrain
from studies.checks.findings import Findings
from studies.machines.flywheel.case import variant_name
from studies.machines.flywheel.closed_form import Driveline, GearRun, in_gear

if TYPE_CHECKING:
    from studies.machines.flywheel.compute import Solution


@dataclass(frozen=True)
class _Gear:
    """The thesis's raw data for one gear. The inertias are on the gearbox's input and output shafts."""

    ratio: float
    input_inertia: float
    output_inertia: float
    road_speed: float


class _Delay(NamedTuple):
    """How much later the clutch is said to lock in a ``gear`` that takes the next gear's load ``inertia`` or torque."""

    gear: str
    next_gear: str
    of_inertia: bool
    printed: float
    rounding: float


# The raw data.
_SHEAR_MODULUS = 79.5e9
_VAN = driveline.Vehicle(
    mass=2000,
    wheel_radius=0.341,
    final_drive=4.933,
    axle_inertia=0.207 + 0.035 + 1.586,
    drag_coefficient=0.5,
    frontal_area=4.141,
    air_density=1.227,
    rolling_resistance=0.0055,
    rolling_gradient=8e-6,
)
_CRANK_TRAIN = CrankTrain(
    crankshaft=0.029,
    cylinders=4,
    linkage=SliderCrank(0.0515, 0.145),
    rod_mass=0.786,
    rod_centroid=0.045,
    piston_mass=0.836,
)
_FIRING_ORDER = 2
_GEARS = {
    "1": _Gear(ratio=3.727, input_inertia=0.005, output_inertia=0.020, road_speed=0.0),
    "2": _Gear(ratio=1.952, input_inertia=0.005, output_inertia=0.013, road_speed=2.77),
    "3": _Gear(ratio=1.290, input_inertia=0.005, output_inertia=0.008, road_speed=8.33),
    "4": _Gear(ratio=0.875, input_inertia=0.005, output_inertia=0.006, road_speed=11.0),
    "5": _Gear(ratio=0.647, input_inertia=0.009, output_inertia=0.004, road_speed=16.7),
}
# Pairs of springs: the wire's and the coil's diameter in mm, and the number of coils.
_DAMPER_SPRINGS = ((4, 25, 8), (2, 16, 11), (4, 25, 7), (2, 16, 10))
_ARC_SPRINGS = ((3.5, 25, 44), (2, 17, 60))
_ENGINE_TORQUE = [(0, 50), (0.57, 100)]  # time, value
_CLAMP_FORCE = [(0, 1250), (0.54, 4500)]
_SHAFT_STEPS = ((0.024, 0.112), (0.031, 0.043))  # diameter, length

# The printed results.
_NUMBERS = {
    "engine.inertia": 0.04,
    "single_mass.inertia": 0.135,
    "single_mass.damper_stiffness": 367,
    "dual_mass.primary_inertia": 0.09,
    "dual_mass.secondary_inertia": 0.045,
    "dual_mass.spring_stiffness": 68,
    "clutch.lining_inertia": 0.004,
    "clutch.hub_inertia": 0.0024,
    "gearbox.shaft_stiffness": 20_305,
}
_FRICTION_RADIUS = 0.1022
_LOAD_INERTIAS = {"1": 0.0118, "2": 0.0281, "3": 0.0549, "4": 0.111, "5": 0.198}
_LOAD_TORQUES = {"1": 2.0, "2": 4.18, "3": 10.55, "4": 24.25, "5": 65.0}
_CYCLES_PER_MINUTE = {"single_mass": (1585, 1125, 871, 688, 590), "dual_mass": (382, 354, 325, 293, 269)}
_DELAYS = {
    "inertia_delay": _Delay("4", "5", of_inertia=True, printed=0.1, rounding=0.05),
    "light_torque_delay": _Delay("3", "4", of_inertia=False, printed=0.05, rounding=0.005),
    "heavy_torque_delay": _Delay("4", "5", of_inertia=False, printed=0.3, rounding=0.05),
}
_SAME_LOCK_TIME = 0.1  # what "about the same" is taken to mean

_TOLERANCE = 0.01  # for the rounding of its printed figures
_RECOMPUTED = "Recomputed from the thesis's raw data."
_ROAD_LOAD_ERROR = "Gears 4 and 5 mishandle the drag term, and fifth uses fourth's ratio."
ERRORS = (
    ("Road load", _ROAD_LOAD_ERROR),
    ("Load inertia", "It leaves out the vehicle's mass, 233 kg·m² at the wheels."),
    ("Load speed", "Its starting speeds are wheel speeds, not referred through the gears."),
    ("Clutch", "It counts one friction face of two."),
    ("Engine order", "It reads frequency as engine speed. A four-cylinder four-stroke fires at order 2."),
    (
        "Resonance plots",
        "Its speed ratios peak at the frequencies with the engine held (1526 and 313 a minute in first gear), not "
        "at the free ones. The single mass resonates between 900 and 4000 rpm only in gears 1 and 2.",
    ),
    (
        "Inertias",
        "Its text gives the single flywheel 0.135 kg·m² where its programs use 0.175, which includes the crank train. "
        "One program has 0.135 for 0.13, and two have 0.0157 for the load.",
    ),
)


def is_thesis(line: Driveline) -> bool:
    """Whether the case has the thesis's gears, inertias and stiffnesses."""
    if list(line.loads) != list(_GEARS):
        return False
    numbers = [line.numbers.get(key, 0) for key in _NUMBERS]
    load_inertias = [load.inertia for load in line.loads.values()]
    return np.allclose(numbers + load_inertias, [*_NUMBERS.values(), *_LOAD_INERTIAS.values()])


def printed_delays(line: Driveline, runs: Mapping[tuple[str, str], GearRun]) -> dict[tuple[str, str], float]:
    """Each delay that the thesis prints, by variant and name, if the case has its engagement too."""
    case = line.case
    has_its_ramps = case.engagement.engine_torque == _ENGINE_TORQUE and case.engagement.clamp_force == _CLAMP_FORCE
    has_its_loads = {gear: load.torque for gear, load in line.loads.items()} == _LOAD_TORQUES
    has_its_clutch = (case.clutch.friction_faces, case.clutch.friction) == (1, 0.25)
    if not (is_thesis(line) and has_its_ramps and has_its_loads and has_its_clutch):
        return {}
    delays = {}
    for name, delay in _DELAYS.items():
        load = line.loads[delay.gear]
        heavier = line.loads[delay.next_gear]
        changed = replace(load, discs=heavier.discs) if delay.of_inertia else replace(load, torque=heavier.torque)
        for variant in line.variants:
            before = runs[variant, delay.gear].lock_time
            after = in_gear(replace(line, loads={delay.gear: changed}), variant, delay.gear).lock_time
            if before is not None and after is not None:
                delays[variant, name] = after - before
    return delays


def compare_with_thesis(found: Findings, solution: "Solution") -> None:
    """Add a check for each printed figure, if the case is the thesis's."""
    if is_thesis(solution.line):
        _compare_frequencies(found, solution)
        _compare_parts(found)
        _compare_loads(found)
    if solution.delays:
        _compare_engagements(found, solution)


def _compare_engagements(found: Findings, solution: "Solution") -> None:
    for (variant, name), ours in solution.delays.items():
        delay = _DELAYS[name]
        changed = "load inertia" if delay.of_inertia else "load torque"
        title = f"{variant_name(variant)}: later lock in gear {delay.gear} with the {changed} of gear {delay.next_gear}"
        note = f"Printed as about {delay.printed} s, and read off plots. Which load it changed to is inferred."
        found.published(f"{variant}.{name}", title, ours, delay.printed, "s", delay.rounding / delay.printed, note)
    for gear in _GEARS:
        single = solution.runs["single_mass", gear].lock_time
        dual = solution.runs["dual_mass", gear].lock_time
        if single and dual:
            title = f"Gear {gear}: lock time of the dual mass over the single's"
            note = "The thesis finds them about the same."
            found.published(f"gears.{gear}.lock_time_ratio", title, dual / single, 1, "", _SAME_LOCK_TIME, note)


def _compare_frequencies(found: Findings, solution: "Solution") -> None:
    for variant, printed in _CYCLES_PER_MINUTE.items():
        for gear, cycles in zip(_GEARS, printed, strict=True):
            title = f"{variant_name(variant)}, gear {gear}: first frequency"
            ours = solution.runs[variant, gear].frequencies[0]
            note = f"Printed as {cycles} a minute, so ± 0.5."
            found.published(f"{variant}.{gear}.first_frequency", title, ours, cycles / 60, "Hz", 0.5 / cycles, note)


def _compare_parts(found: Findings) -> None:
    inertia = _CRANK_TRAIN.inertia(_FIRING_ORDER).mean()
    printed = _NUMBERS["engine.inertia"]
    note = f"{_RECOMPUTED} It prints one digit."
    found.published("crank_train_inertia", "Crank train inertia", inertia, printed, "kg·m²", 2 * _TOLERANCE, note)

    def compare(key: str, title: str, ours: float, printed: float, shown: str) -> None:
        found.published(key, title, ours, printed, shown, _TOLERANCE, _RECOMPUTED)

    damper = _torsional_stiffness(_DAMPER_SPRINGS, circle=0.12)
    compare("damper_stiffness", "Clutch damper", damper, _NUMBERS["single_mass.damper_stiffness"], "N·m/rad")
    arc_springs = _torsional_stiffness(_ARC_SPRINGS, circle=0.225)
    compare("spring_stiffness", "Arc springs", arc_springs, _NUMBERS["dual_mass.spring_stiffness"], "N·m/rad")
    shaft = driveline.shaft_stiffness(_SHEAR_MODULUS, _SHAFT_STEPS)
    compare("shaft_stiffness", "Input shaft", shaft, _NUMBERS["gearbox.shaft_stiffness"], "N·m/rad")
    radius = driveline.friction_radius(0.12, 0.082)
    compare("friction_radius", "Friction radius", radius, _FRICTION_RADIUS, "mm")


def _torsional_stiffness(pairs: Sequence[tuple[float, float, float]], circle: float) -> float:
    total_rate = 0.0
    for wire, diameter, coils in pairs:
        total_rate += 2 * driveline.coil_spring_rate(_SHEAR_MODULUS, wire / 1e3, diameter / 1e3, coils)
    return total_rate * (circle / 2) ** 2


def _compare_loads(found: Findings) -> None:
    for name, gear in _GEARS.items():
        with_mass = _VAN.load_inertia(gear.ratio, gear.input_inertia, gear.output_inertia)
        without_mass = _VAN.load_inertia(gear.ratio, gear.input_inertia, gear.output_inertia, with_mass=False)
        title = f"Gear {name}: load inertia"
        note = f"Without the vehicle's mass, as there. With it: {with_mass:.3g} kg·m²."
        printed = _LOAD_INERTIAS[name]
        found.published(f"gears.{name}.load_inertia", title, without_mass, printed, "kg·m²", _TOLERANCE, note)

        torque = _VAN.road_load(gear.road_speed, gear.ratio)
        title = f"Gear {name}: road load"
        note = f"The thesis is wrong here. {_ROAD_LOAD_ERROR}" if name in ("4", "5") else _RECOMPUTED
        found.published(f"gears.{name}.load_torque", title, torque, _LOAD_TORQUES[name], "N·m", _TOLERANCE, note)
