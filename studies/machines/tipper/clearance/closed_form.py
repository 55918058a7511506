"""The least gap between each two parts over the stroke, in side view."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from mechanisms.outlines import Outline, gaps
from mechanisms.truck import BodyLayout
from studies.errors import InputError, suggest
from studies.machines.tipper.case import Clearance, TipperCase
from studies.machines.tipper.clearance.shapes import Bar, Block, hoist_parts, truck_blocks
from studies.machines.tipper.closed_form import Lift

# Two parts on one pin meet in a fork, which is this many times their half depths together. Two bars then clear each
# other while they stand over 30° apart.
FORK_LENGTH = 2
FRACTIONS = 64  # of a step: a corner 6 m from the hinge moves 0.4 mm in one
RESERVED_NAMES = ("body", "ground", "cylinder")

Pair = tuple[str, str]


@dataclass(frozen=True, eq=False)
class Approach:
    """The ``pair`` of parts comes nearest at that ``step``, which need not be whole. An overlap is a negative gap.

    ``outlines`` are theirs at that moment alone.
    """

    pair: Pair
    gap: float
    step: float
    outlines: tuple[Outline, Outline]


@dataclass(frozen=True, eq=False)
class Clearances:
    """The approaches ``of_body`` to what stands still, and those ``of_hoists``. The pairs ``left_out`` have none."""

    of_body: Sequence[Approach]
    of_hoists: Mapping[str, Sequence[Approach]]
    left_out: Mapping[str, Sequence[Pair]]


def solve_clearances(case: TipperCase, layout: BodyLayout, lifts: Sequence[Lift]) -> Clearances | None:
    """None without the table ``clearance``."""
    if not case.clearance:
        for lift in lifts:
            if lift.hoist.side_by_side:
                raise InputError(f"hoists.{lift.name}.side_by_side: it means nothing without the table clearance")
        return None
    if case.clearance.floor_height > case.body.load_height:
        raise InputError("clearance.floor_height: the floor cannot lie above the load's centre, at body.load_height")
    _require_distinct_names(case.clearance, lifts)
    blocks = truck_blocks(case, case.clearance, layout, lifts[0].stroke.angles)
    moving_past = [pair for pair in combinations(blocks, 2) if blocks[pair[0]].on != blocks[pair[1]].on]

    of_hoists = {}
    left_out = {}
    for lift in lifts:
        own = hoist_parts(lift)
        parts = {**own, **blocks}
        pairs = [*combinations(own, 2), *product(own, blocks)]
        beside = _side_by_side(lift, list(parts), pairs)
        of_hoists[lift.name] = _approaches(parts, [pair for pair in pairs if set(pair) not in beside])
        measured = {approach.pair for approach in of_hoists[lift.name]}
        left_out[lift.name] = [pair for pair in pairs if pair not in measured]
    return Clearances(_approaches(blocks, moving_past), of_hoists, left_out)


def _require_distinct_names(clearance: Clearance, lifts: Sequence[Lift]) -> None:
    taken = set(RESERVED_NAMES)
    for lift in lifts:
        for name in set(lift.hoist_links) & set(RESERVED_NAMES):
            raise InputError(f"hoists.{lift.name}.links: {name!r} is the name of another part; choose a new one")
        taken.update(lift.hoist_links)
    for name in taken & set(clearance.obstacles):
        raise InputError(f"clearance.obstacles.{name}: that is the name of another part; choose a new one")


def _side_by_side(lift: Lift, names: Sequence[str], pairs: Sequence[Pair]) -> list[set[str]]:
    key = f"hoists.{lift.name}.side_by_side"
    given = lift.hoist.side_by_side or []
    for pair in given:
        for name in set(pair) - set(names):
            raise InputError(f"{key}: no part is named {name!r}; {suggest(name, names)}")
        if "ground" in pair:
            raise InputError(f"{key}: nothing can pass beside the ground")
        if set(pair) not in map(set, pairs):
            raise InputError(f"{key}: {' and '.join(pair)} are not a part of this hoist and another part")
    return [set(pair) for pair in given]


def _approaches(parts: Mapping[str, Bar | Block], pairs: Iterable[Pair]) -> list[Approach]:
    nearest = [_nearest(pair, parts[pair[0]], parts[pair[1]]) for pair in pairs]
    return sorted(filter(None, nearest), key=lambda approach: approach.gap)


def _nearest(pair: Pair, one: Bar | Block, other: Bar | Block) -> Approach | None:
    """None for two plates on one pin, or a bar that lies wholly in its fork."""
    forks = dict.fromkeys(set(one.pins) & set(other.pins), FORK_LENGTH * (one.radius + other.radius))
    if isinstance(one, Block):
        one, other = other, one  # the fork is on a bar
    if forks and isinstance(one, Block):
        return None
    approaches = []
    for (first, is_left), (second, _) in product(_outlines(one, forks), _outlines(other, {})):
        if is_left.any():
            steps = _steps_near_a_least_gap(gaps(first, second), is_left)
            close_up = gaps(first.at(steps), second.at(steps))
            step = steps[close_up.argmin()]
            approaches.append(Approach(pair, float(close_up.min()), step, (first.at([step]), second.at([step]))))
    return min(approaches, key=lambda approach: approach.gap, default=None)


def _steps_near_a_least_gap(over_the_stroke: np.ndarray, is_left: np.ndarray) -> np.ndarray:
    """Fractions of a step round each dip, since a body's corner moves by some 25 mm in a whole one."""
    padded = np.pad(np.where(is_left, over_the_stroke.round(9), np.inf), 1, constant_values=np.inf)
    dips = np.flatnonzero((padded[1:-1] < padded[:-2]) & (padded[1:-1] <= padded[2:]))
    steps = np.add.outer(dips, np.linspace(-1, 1, 2 * FRACTIONS + 1)).ravel()
    return steps[np.interp(steps, np.arange(len(is_left)), is_left, left=0, right=0) == 1]


def _outlines(part: Bar | Block, forks: Mapping[str, float]) -> list[tuple[Outline, np.ndarray]]:
    if isinstance(part, Bar):
        return part.outlines(forks)
    return [(part.outline, np.ones(len(part.outline.corners), bool))]
