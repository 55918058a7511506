"""Rules that the operating point, the least pressure and the vehicle's loads all use."""

from collections.abc import Mapping, Sequence

from mechanisms.air_spring import State
from mechanisms.rolling_lobe import RollingLobe
from studies.checks.findings import Findings
from studies.display import show
from studies.machines.air_spring.compute import Solution
from studies.machines.air_spring.shared import Spring

USUAL_FOLD = 0.035  # m: a shop rule, for fatigue life
SHAPED_PISTON = "On a shaped piston, p dA/ds turns on just where the lobe leaves it, which the rubber moves."
ROLL_TOLERANCE = 0.1  # of the piston's height: the membrane leaves it at a node, and a slope moves that place


def by_each_model(found: Findings, solution: Solution, key: str, load: str = "") -> list[float]:
    """The closed form's value, and then the membrane's if there is one; under the named ``load``, if any."""
    owner = f"{load}." if load else ""
    return [found.values[owner + prefix + key].value for prefix in solution.sheets]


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
