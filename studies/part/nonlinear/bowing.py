"""A real part is bowed. Its buckling modes give the shape, and it is followed with that either way."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

import fem
from fem.analyses.follower import LoadStiffness
from fem.analyses.nonlinear.imperfection import PLATEAU, standard_bow, unit_mode
from fem.analyses.nonlinear.path import RESOLUTION
from fem.analyses.nonlinear.solve import Theory
from fem.analyses.stability import Instability, StabilitySearch, antisymmetric, squash_factor
from mechanisms.column import IMPERFECTIONS, imperfect_load
from studies.checks.findings import Findings
from studies.checks.stability import FAR, Required
from studies.display import show
from studies.part.analyses.base import Run
from studies.part.analyses.loading import NOTICEABLE
from studies.part.nonlinear.capacity import Capacity, check_capacity, load_path, needed_factor

RIVAL = 0.02  # the standard's formula and a load path differ by about this in the same mode
RESERVE = 3  # times the load at first yield: about the most that a part carries, for how far to seek its buckling


@dataclass(frozen=True, eq=False)
class Modes:
    """The elastic buckling of the perfect part under the ``linear`` static load.

    ``hidden`` has the modes that no load path of this model can show, each with the reason.
    """

    linear: fem.StaticResult
    first: Instability
    hidden: Sequence[tuple[Instability, str]]

    def bow(self, curve: str, mode: Instability | None = None) -> float:
        """The standard's amplitude, by default for the first mode."""
        mode = mode or self.first
        if not np.isfinite(mode.factor) or self.linear.recovery.unstressed:
            return 0.0
        return standard_bow(self.linear.mesh, mode, squash_factor(self.linear, mode), IMPERFECTIONS[curve])

    def rivals(self, carried: float, curve: str) -> list[Instability]:
        """The higher modes in which the standard grants less than is ``carried``, the weakest first."""
        near = [mode for mode in self.first.higher if mode.factor < FAR * carried]
        granted = {mode: self.by_formula(mode, carried, curve) for mode in near}
        return sorted((mode for mode in near if (1 + RIVAL) * granted[mode] < carried), key=granted.__getitem__)

    def unfollowed(self, carried: float, curve: str) -> tuple[float, str]:
        """The least that the standard grants in a hidden mode, and why that one is hidden."""
        return min(((self.by_formula(mode, carried, curve), why) for mode, why in self.hidden), default=(np.inf, ""))

    def by_formula(self, mode: Instability, carried: float, curve: str) -> float:
        """What EN 1993-1-1 grants in that mode. Its sections are known to bear the multiple that is ``carried``."""
        squash = max(squash_factor(self.linear, mode), carried)
        return imperfect_load(squash, mode.factor, curve) if squash > PLATEAU**2 * mode.factor else np.inf


def find_modes(run: Run, static: fem.StaticResult, is_exact: bool = False) -> Modes:
    """Where buckling is remote its shape is only rough, unless it ``is_exact``."""
    linear = static.buckling_load
    with run.job.stage("stability", "Finding its first buckling mode"):
        of_interest = run.problem.required.elastic
        if not linear.recovery.unstressed:
            of_interest = max(of_interest, RESERVE * linear.recovery.safety_factor)
        search = StabilitySearch(linear, required=of_interest)
        first = search.as_supported()
        if is_exact and first.factor > FAR * of_interest:
            exact = fem.solve_buckling(static, 1)
            if len(exact.factors):
                first = replace(first, factor=exact.factors[0], shape=exact.shapes[0])
            else:
                first = replace(first, factor=np.inf)
        mirrored = run.antisymmetric or list(antisymmetric(linear.system))
        across = "It buckles across a plane of symmetry, which this model cannot follow. Model the whole part."
        hidden = [(mode, across) for mode in search.across_mirrors(mirrored)]
        has_pressure = linear.follower_stiffness() is not None
        if (
            has_pressure
            and np.isfinite(first.factor)
            and not LoadStiffness(linear).has_potential(linear.system, first.shape)
        ):
            why = (
                "Here the pressure keeps its direction; one that turns with a free end steadies it. Give it as a force."
            )
            hidden.append((first, why))
        for system in mirrored:
            system.forget_solver()
    return Modes(linear, first, [(mode, why) for mode, why in hidden if np.isfinite(mode.factor)])


def follow_bowed(
    run: Run,
    theory: Theory,
    modes: Modes,
    curve: str,
    given: float | None = None,
    ceiling: float = np.inf,
    past_peak: bool = False,
) -> list[Capacity]:
    """With a ``given`` bow or the ``curve``'s, either way; the weaker comes first.

    The first mode may be that of a member which hardly matters. So the weakest of its rivals is then bowed too.
    """
    straight = np.zeros_like(run.mesh.points)
    bow = modes.bow(curve) if given is None else given
    ways = _both_ways(run, theory, modes, straight, modes.first, bow, ceiling, past_peak)
    weaker = ways[0]
    if given == 0 or not (theory.large_displacement and (rivals := modes.rivals(weaker.factor, curve))):
        return ways
    bowed = weaker.bow * unit_mode(modes.first) if bow else straight
    bow = given or modes.bow(curve, rivals[0])
    others = _both_ways(run, theory, modes, bowed, rivals[0], bow, weaker.factor, past_peak)
    return others if others[0].factor < weaker.factor else ways


def _both_ways(
    run: Run,
    theory: Theory,
    modes: Modes,
    bowed: np.ndarray,
    mode: Instability,
    bow: float,
    ceiling: float,
    past_peak: bool,
) -> list[Capacity]:
    """On top of how it is ``bowed`` already. The second way is followed only until it is known to be no weaker."""
    found: list[Capacity] = []
    reach = np.inf
    for signed in (bow, -bow) if bow else (0.0,):
        doing = f"Following the load with a bow of {show(signed, 'mm', 3)}" if bow else "Following the load"
        shape = bowed + signed * unit_mode(mode) if bow else bowed
        with run.job.stage("solve", doing):
            path = load_path(run, theory, modes.first.factor, shape if shape.any() else None, reach)
            end = path.follow(ceiling=ceiling)
            is_weaker = not found or end.factor < ceiling
            if past_peak and is_weaker:
                path.pass_the_peak()
            found.insert(0 if is_weaker else 1, Capacity.of(path, signed))
            reach = path.length_to(end.step.end)
            del path  # and its factors
            ceiling = min(ceiling, (1 - RESOLUTION) * end.factor)
        if not ceiling:
            break
    return found


def least_bowed(run: Run, theory: Theory, modes: Modes) -> Capacity | None:
    """With large displacement and the least bow of any real member, as far as is required. None if that is moot."""
    needed = needed_factor(run)
    if modes.first.factor > FAR * run.problem.required.elastic or not (modes.bow("a0") or modes.rivals(needed, "a0")):
        return None
    return follow_bowed(run, replace(theory, large_displacement=True), modes, "a0", ceiling=needed)[0]


def check_bowed(found: Findings, prefix: str, bowed: Capacity | None, required: Required) -> None:
    if bowed:
        note = (
            f"With large displacement, and a bow of {show(abs(bowed.bow), 'mm', 3)}: EN 1993-1-1's least, of curve a0."
        )
        key = f"{prefix}buckling.imperfect_factor"
        check_capacity(
            found, key, "Load factor of a real, bowed part", bowed, required.safety, bowed.uncertainty(None), note
        )


def check_modes(
    found: Findings, prefix: str, modes: Modes, carried: float, is_large: bool, required: Required, curve: str = "a0"
) -> None:
    """The elastic buckling factor, and the modes that the path has not tried. ``carried`` is that path's factor."""
    key = f"{prefix}buckling"
    lowest = min([modes.first.factor, *(mode.factor for mode, _ in modes.hidden)])
    if not is_large or required.buckling > 1:
        remote = FAR * required.elastic
        name = "Buckling factor, at least" if lowest > remote else "Buckling factor"
        note = "The multiple of the load that buckles the perfect, elastic shape."
        found.at_least(f"{key}.factor", name, min(lowest, remote), required.elastic, "", note)
    elif modes.first.factor < min(required.elastic, carried):
        found.warnings.append(
            f"The part buckles elastically at {show(modes.first.factor, digits=3)} times its load. It carries more "
            "only in its buckled shape: check that this is acceptable."
        )
    granted, why = modes.unfollowed(carried, curve)
    if granted < FAR * required.elastic:
        name = "Buckling factor of a real part, in a mode that was not followed"
        note = f"By EN 1993-1-1, curve {curve}. {why}"
        found.at_least(f"{key}.unfollowed_factor", name, granted, required.safety, "", note)
    usual, why = modes.unfollowed(carried, "c")
    if usual < min(carried, granted) / (1 + NOTICEABLE):
        found.warnings.append(f"It may carry only {show(usual, digits=3)} times its load (EN 1993-1-1, curve c). {why}")
    linkage = modes.linear.system.model.linkage
    if linkage and linkage.is_pin.any() and modes.first.factor < FAR * carried:
        found.warnings.append(
            "Friction holds its pins against turning here, which can raise a buckling load. Vibration frees a real "
            "pin: try it without friction too."
        )
    higher = [mode for mode in modes.rivals(carried, "c") if mode not in modes.rivals(carried, curve)[:1]]
    weakest = min((modes.by_formula(mode, carried, "c") for mode in higher), default=np.inf)
    if weakest < required.safety <= carried:
        found.warnings.append(
            f"Not every buckling mode was given a bow. In another, EN 1993-1-1's curve c grants "
            f"{show(weakest, digits=3)} times the load, and {show(required.safety)} is required."
        )
