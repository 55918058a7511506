"""This topic's share of the report."""

import numpy as np

from studies.checks.findings import Findings
from studies.display import show
from studies.machines.compressor.compute import Solution, Variant
from studies.machines.compressor.crank_train.comparisons import COMPARISONS
from studies.machines.compressor.crank_train.members import WORDS
from studies.machines.compressor.crank_train.verdict import Sides, in_fatigue, on_yield
from studies.report.actors import mesh_actor
from studies.report.page import Actor, Scene, Section, Table

HEADLINE = {
    "piston.contact.safety_factor": "Piston on its bending pin, safety factor",
    "piston.fatigue_factor": "Piston, fatigue factor",
} | {
    f"{key}.{kind}_factor": f"{WORDS[key].capitalize()}, {kind} factor"
    for key in ("piston_rod", "pin", "rod", "crank")
    for kind in ("safety", "fatigue")
}
_FROM_BOTH_SIDES = ((1.6, -0.9, 0.5), (-1.5, 0.7, -0.9))
_FROM_BELOW = ((1.3, -1.0, 0.6), (-0.35, -0.5, -1.6))
_APART = 0.15  # of the bore, between the parts in a picture


def sections(solution: Solution, found: Findings) -> list[Section]:
    return [_section(variant, found) for variant in solution.variants]


def assumptions(solution: Solution) -> list[str]:
    return [
        "The crank is one throw on two journals. Each carries half of the load at its middle and takes no moment, "
        "and all of the torque enters through the end of one.",
        "Pin and big end have no clearance, bush or friction. The pin may turn, so its stress is fully reversed.",
        "The contact models take the extremes of both cycles, with ringing and slap. The formulas take neither.",
        "A sharp inside corner counts as a fillet of 1 mm, or of a tenth of the wall, on yield and in fatigue. "
        "The edge of a contact counts by its structural stress.",
        "Unless the case gives them, the sizes of pin, rod and crank are in proportion to the bore, and no maker's.",
    ]


def _section(variant: Variant, found: Findings) -> Section:
    rows = []
    for key, part in variant.train.parts.items():
        for kind, sides in (("Yield", on_yield(part)), ("Fatigue", in_fatigue(part))):
            if sides:
                rows.append([WORDS[key].capitalize(), kind, *_cells(sides)])
    header = ["Part", "Against", "Formula", "Finite elements", "Gap", "Uncertainty", "Governing place", "Crank angle"]
    items: list[str | Table | Scene] = [
        "The lower factor counts, but a formula in brackets is only a guide. The two need not agree: a formula knows "
        "no corner or edge, and finite elements no clearance. Places are in each part's own frame.",
        Table("Safety factors", header, rows),
    ]
    if variant.train.joints:
        items += [_like_quantities(variant.name, found), *_scenes(variant)]
    return Section(f"The crank train, {variant.name}", items)


def _cells(sides: Sides) -> list[str]:
    formula = show(sides.formula.value, digits=3)
    if sides.formula is not sides.in_range:
        formula = f"({formula})"
    by_fe = ["–"] * 3
    if (fe := sides.by_fe) and fe.uncertainty:
        gap = fe.value / sides.formula.value - 1
        by_fe = [show(fe.value, digits=3), show(gap, "%", 2), show(fe.uncertainty.share, "%", 2)]
    return [formula, *by_fe, sides.governing.place, show(sides.governing.angle, "°", 3)]


def _like_quantities(name: str, found: Findings) -> Table:
    rows = []
    for key, comparison in COMPARISONS.items():
        part, _, figure = key.partition(".")
        by_formula = found.values.get(f"{name}.{part}.formula.{figure}")
        by_fe = found.values.get(f"{name}.{part}.fe.{figure}")
        if by_formula and by_fe:
            gap = show(round(by_fe.value / by_formula.value - 1, 4), "%", 2)
            rows.append([comparison.title.capitalize(), str(by_formula), str(by_fe), gap])
    return Table("Like quantities", ["", "Formula", "Finite elements", "Gap"], rows)


def _scenes(variant: Variant) -> list[Scene]:
    def stacked(*keys: str) -> list[list[Actor]]:
        """One above the other."""
        from fem.post.stress import recover

        actors = []
        level = 0.0
        for key in keys:
            part = variant.train.parts[key].with_contact
            assert part
            mesh = part.on_yield.mesh
            highest = np.max([recover(mesh, displacement).von_mises for displacement in part.displacements], axis=0)
            heights = mesh.points[:, 2]
            actors.append(mesh_actor(mesh, highest, np.array([0, 0, level - heights.min()])))
            level += np.ptp(heights) + _APART * variant.machine.size.bore
        return [actors]

    scale = ("von Mises stress", "MPa")
    at_worst = "Each point at its highest in the turn"
    return [
        Scene(
            f"Crank, rod and pin, {variant.name}. {at_worst}",
            lambda: stacked("crank", "rod", "pin"),
            scale,
            _FROM_BOTH_SIDES,
            checks=[f"{variant.name}.{key}." for key in ("crank", "rod", "pin")],
        ),
        Scene(
            f"Piston on its bending pin, {variant.name}. {at_worst}",
            lambda: stacked("piston"),
            scale,
            _FROM_BELOW,
            checks=[f"{variant.name}.piston.", f"{variant.name}.piston_rod."],
        ),
    ]
