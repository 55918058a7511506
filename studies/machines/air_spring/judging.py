"""Rules that the operating point, the least pressure and the vehicle's loads all use."""

from collections.abc import Mapping, Sequence

from mechanisms.air_spring import State, natural_frequency, restoring_stiffness
from mechanisms.air_spring_ride import Ride
from mechanisms.rolling_lobe import RollingLobe
from studies.checks.findings import Findings
from studies.display import show
from studies.machines.air_spring.compute import Solution
from studies.machines.air_spring.shared import DataSheet, Spring

USUAL_FOLD = 0.035  # m: a shop rule, for fatigue life
SHAPED_PISTON = "On a shaped piston, p dA/ds turns on just where the lobe leaves it, which the rubber moves."
ROLL_TOLERANCE = 0.1  # of the piston's height: the membrane leaves it at a node, and a slope moves that place
LONG_WALL = "Both models have the rubber. The closed form takes a lobe's outer wall as long, and the piston as upright."
# Key: its name, and the tolerance between the membrane and the closed form with its rubber.
RIDE_TOLERANCES = {
    "force": ("force", 0.03),
    "pressure": ("pressure", 0.03),
    "lift_pressure": ("pressure to lift it", 0.03),
    "peak_pressure": ("peak pressure", 0.05),  # the pressure's share, and as much again for the volume
    "peak_diameter": ("peak diameter", 0.02),
    "natural_frequency": ("ride frequency", 0.05),  # half of the trellis's for the stiffness
    "fold_width": ("fold width", 0.1),  # a small difference of two diameters
}
SHAPED_PISTON_TOLERANCE = 0.1  # for the frequency


def by_each_model(found: Findings, solution: Solution, key: str, load: str = "") -> list[float]:
    """The closed form's value, and then the membrane's if there is one; under the named ``load``, if any."""
    owner = f"{load}." if load else ""
    return [found.values[owner + prefix + key].value for prefix in solution.sheets]


def stroke_values(
    found: Findings, prefix: str, spring: Spring, run: DataSheet | Ride, unsealed: Sequence[State] = ()
) -> None:
    """What every model gives for a spring sealed at ride height. The fold is also the least of those ``unsealed``."""
    found.add(f"{prefix}stiffness", run.stiffness, "N/mm")
    found.add(f"{prefix}restoring_stiffness", restoring_stiffness(run.point, run.static_stiffness, run.sealed), "N/mm")
    found.add(f"{prefix}natural_frequency", natural_frequency(run.stiffness, run.point.force), "Hz")
    found.add(f"{prefix}peak_pressure", max(state.pressure for state in run.sealed), "bar")
    found.add(f"{prefix}peak_diameter", spring.bellows.peak_diameter(run.sealed) + spring.wall.thickness, "mm")
    if isinstance(spring.bellows, RollingLobe):
        found.add(f"{prefix}fold_width", spring.bellows.fold_width([*run.sealed, *unsealed]), "mm")


def check_return(found: Findings, key: str, title: str, stiffnesses: Sequence[float]) -> None:
    """The load must come back to ride height, by each model's restoring stiffness."""
    note = (
        "The least of the slow (isothermal) stiffness at ride height, and of the sealed secant from there to each "
        "height. If it fails, the load sinks or rises to a stop: narrow the piston less, or cut operation.extra_volume."
    )
    found.at_least(key, title, min(stiffnesses), 0, "N/mm", note)


def compare_rides(found: Findings, spring: Spring, label: str, key: str, closed_form: str, membrane: str) -> None:
    """Verify the closed form with its rubber against the membrane, for each result that both prefixes have."""
    for result, (title, tolerance) in RIDE_TOLERANCES.items():
        if closed_form + result not in found.values:
            continue
        note = LONG_WALL
        if result == "natural_frequency" and has_shaped_piston(spring):
            tolerance = SHAPED_PISTON_TOLERANCE
            note = SHAPED_PISTON
        reference = found.values[closed_form + result]
        value = found.values[membrane + result].value
        found.agree(key + result, f"{label}: {title}", value, reference.value, reference.shown, tolerance, note)


def which_model(solution: Solution) -> str:
    return "The worse of the two models." if solution.fe else ""


def has_shaped_piston(spring: Spring) -> bool:
    piston = spring.case.piston
    return piston is not None and piston.profile != "cylindrical"


def check_fold(found: Findings, key: str, title: str, fold: float, required: float | None, note: str) -> None:
    """A design check if a width is ``required``, and else a warning against the shop rule."""
    if required:
        found.at_least(key, title, fold, required, "mm", note)
    elif fold < USUAL_FOLD:
        found.warnings.append(
            f"{title} is {show(fold, 'mm', 3)}. A shop rule asks for {show(USUAL_FOLD, 'mm')}, for fatigue life."
        )


def check_roll(
    found: Findings, owner: str, label: str, bellows: RollingLobe, strokes: Mapping[str, Sequence[State]]
) -> None:
    """The lobe must stay on the piston. ``strokes`` has each model's states, under the prefix of its keys."""
    margins = {prefix: bellows.roll_margin(states) for prefix, states in strokes.items()}
    for prefix, margin in margins.items():
        found.add(f"{owner}{prefix}roll_margin", margin, "mm")
    note = (
        "From where the lobe leaves the piston to its top or its foot, at the worst height. If it fails, make the "
        "piston taller, or change bellows.length or bellows.mould_angle."
    )
    found.at_least(f"{owner}roll_margin", f"{label}: piston to spare", min(margins.values()), 0, "mm", note)

    if "fe." in strokes:
        # The membrane cannot climb past the piston's top: it lifts off there.
        pairs = zip(strokes[""], strokes["fe."], strict=True)
        gap = max(abs(max(closed_form.roll, 0) - membrane.roll) for closed_form, membrane in pairs)
        title = f"{label}: where the lobe leaves the piston, both ways"
        note = "The widest gap between the two models over the stroke, against a tenth of the piston's height."
        limit = ROLL_TOLERANCE * bellows.piston.height
        found.at_most(f"{owner}fe.roll", title, gap, limit, "mm", note, "verification")
