"""Formula against finite elements, on like quantities, and whether each contact model is sound."""

from dataclasses import dataclass

from studies.checks.findings import Findings
from studies.checks.solution import BALANCE_TOLERANCE
from studies.machines.compressor.crank_train.compute import TrainStrength


@dataclass(frozen=True)
class Comparison:
    """A formula that ``is_bound`` is on the safe side by design, and finite elements may only not pass it."""

    title: str
    shown: str
    tolerance: float
    reason: str
    is_bound: bool = False


_LOAD = "The contact force against rigid-body mechanics, within twice the tolerance on thrust."
_NOMINAL = "The straight line through the stress there, against beam theory; cells end raggedly on that length."
COMPARISONS = {
    "pin.load": Comparison("force on the pin", "N", 0.02, _LOAD),
    "pin.bending_stress": Comparison(
        "bending stress in the pin",
        "MPa",
        0.05,
        "The formula spreads the load evenly. A pin that bends bears harder at the edges, which shortens the lever.",
        is_bound=True,
    ),
    "pin.ovalisation": Comparison(
        "ovalisation of the pin",
        "µm",
        0.15,
        "The formula's ring is free, and its bores hold the real one rounder. A thick curved beam is good to 15 %.",
        is_bound=True,
    ),
    "piston_rod.bending_stress": Comparison("bending stress above the fork", "MPa", 0.1, _NOMINAL),
    "rod.shank_stress": Comparison("mean stress in the shank", "MPa", 0.1, _NOMINAL),
    "crank.load": Comparison("force on the crank pin", "N", 0.02, _LOAD),
    "crank.bending_stress": Comparison(
        "bending stress in the crank pin",
        "MPa",
        0.15,
        "The formula spreads the big end's load evenly. At its edges alone, a usual moment is an eighth less.",
    ),
    "crank.fillet_stress": Comparison(
        "stress in the crank pin's fillet",
        "MPa",
        0.25,
        "Against the notch factor of IACS UR M53, a fit to tests that finite elements meet to about a quarter.",
    ),
}


def compare(found: Findings, name: str, train: TrainStrength) -> None:
    from studies.part.joints.contact_checks import PENETRATION_LIMIT

    for part, joint in train.joints.items():
        note = "The worst body: its loads and its contacts, in force and in moment."
        found.small(
            f"{name}.{part}.fe.balance", f"{name}: {part} joint in balance", joint.imbalance, BALANCE_TOLERANCE, note
        )
        note = "The overlap of the triangles that touch, over the elastic displacement. If it fails, lower mesh.size."
        title = f"{name}: {part} joint, penetration"
        found.small(f"{name}.{part}.fe.penetration", title, joint.penetration, PENETRATION_LIMIT, note)

    by_fe = {key: value for joint in train.joints.values() for key, value in joint.figures.items()}
    for key, comparison in COMPARISONS.items():
        part, _, figure = key.partition(".")
        if part not in train.parts or figure not in (formulas := train.parts[part].formulas).figures:
            continue
        by_formula = formulas.figures[figure]
        found.add(f"{name}.{part}.formula.{figure}", by_formula, comparison.shown)
        if not train.joints:
            continue
        check = f"{name}.{part}.fe.{figure}"
        title = f"{name}: {comparison.title}"
        if key not in by_fe:
            found.remarks.append(f"{title} is not compared with its formula, as the mesh is too coarse there.")
            continue
        found.add(check, by_fe[key], comparison.shown)
        if figure in formulas.out_of_range:
            found.remarks.append(f"{title} is not compared with its formula, as {formulas.out_of_range[figure]}.")
        elif comparison.is_bound:
            limit = (1 + comparison.tolerance) * by_formula
            found.at_most(check, title, by_fe[key], limit, comparison.shown, comparison.reason, "verification")
        else:
            found.agree(check, title, by_fe[key], by_formula, comparison.shown, comparison.tolerance, comparison.reason)
