"""From the solved load cases to what varies in time: some fields, and a history of the factors on them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

import fem
from fem.analyses.second_order import LoadPath
from fem.analyses.stability import StabilitySearch
from fem.analyses.static import following_supports
from fem.model.state import State, nodal_forces
from fem.model.terms import Load, Rise
from studies.errors import InputError
from studies.part.analyses.base import Run
from studies.part.analyses.contact import ContactOutcome
from studies.part.analyses.static_outcome import StaticOutcome
from studies.part.fatigue.settings import UNLOADED

_REST = ""  # the state under the shared loads alone, by a name that no case can have
UNCHANGED = 1e-9  # of the displacement: a change below this is rounding


@dataclass(frozen=True, eq=False)
class Field:
    """A displacement and a temperature rise, which together give a stress."""

    displacement: np.ndarray
    rise: Rise = 0.0

    def plus(self, other: "Field", factor: float = 1.0) -> "Field":
        return Field(self.displacement + factor * other.displacement, self.rise + factor * other.rise)


@dataclass(frozen=True, eq=False)
class Cycling:
    """In each row of ``factors``, the state is a ``steady`` field plus those multiples of the ``columns``.

    There is a steady field for the least preload of any bolts, and one for the most. ``buckling_factor`` is a lower
    bound for every row of a history.
    """

    steady: Sequence[Field]
    columns: Sequence[Field]
    factors: np.ndarray
    passes_rest: bool = False
    buckling_factor: float = np.inf

    def combined(self, factors: np.ndarray, start: Field | None = None) -> Field:
        field = start or Field(np.zeros_like(self.columns[0].displacement))
        for column, factor in zip(self.columns, factors, strict=True):
            field = field.plus(column, float(factor))
        return field

    @property
    def highest_rise(self) -> float:
        swings = (np.outer([f.min(), f.max()], c.rise).max() for c, f in zip(self.columns, self.factors.T, strict=True))
        return float(np.max(self.steady[0].rise) + sum(swings))


def between_cases(names: Sequence[str], shared: Run, runs: Mapping[str, Run]) -> Cycling:
    """A load that changes sides in a bore or a contact passes through zero, where the stress may be at an extreme."""
    states: dict[str, State] = {name: _loaded(name, runs[name]) for name in names if name in runs}
    passes_rest = _changes_sides(names, shared)
    ends_at_rest = any(name not in runs for name in names)
    at_rest = _at_rest(shared, runs) if passes_rest or ends_at_rest else None
    if at_rest:
        states[_REST] = at_rest
    elif ends_at_rest:
        raise InputError(f'fatigue.between: the shared loads do not hold alone, so there is no "{UNLOADED}" state')

    # A range between states of different orders would hold the whole of their bending, and not its change.
    is_any_bent = any(_is_bent(runs[name]) for name in names if name in runs)
    is_rest_loaded = _REST in states and bool(_shared_loads(shared) or shared.problem.is_moved)
    is_second_order = (is_any_bent or is_rest_loaded) and not shared.is_rough
    fields = {name: _field(state, name, shared, is_second_order) for name, state in states.items()}
    one, other = (fields[name if name in runs else _REST] for name in names)
    change = other.plus(one, -1)
    is_moved = np.abs(change.displacement).max() > UNCHANGED * np.abs(one.displacement).max()
    if not (is_moved or np.any(change.rise)):
        raise InputError(f"fatigue.between: {names[0]!r} and {names[1]!r} give the same stress, so there is no cycle")
    rest = fields.get(_REST) if passes_rest else None
    if rest is None:
        return Cycling(_with_most_preload(one, shared), [change], np.array([[0.0], [1.0]]))
    factors = np.array([[1.0, 0], [0, 0], [0, 1], [0, 0]])
    return Cycling(_with_most_preload(rest, shared), [one.plus(rest, -1), other.plus(rest, -1)], factors, True)


def _loaded(name: str, run: Run) -> fem.StaticResult:
    outcome = run.outcomes["static"].as_linear
    if type(outcome) not in (StaticOutcome, ContactOutcome):
        raise InputError(f"fatigue: FKM's method takes elastic stress, which the static analysis of {name!r} lacks")
    assert isinstance(outcome, StaticOutcome)
    return outcome.result


def _is_bent(run: Run) -> bool:
    outcome = run.outcomes["static"].as_linear
    return isinstance(outcome, StaticOutcome) and outcome.loading.response.is_second_order


def _field(state: State, name: str, shared: Run, is_second_order: bool) -> Field:
    """A load case that buckles is left of first order, as its static analysis fails it."""
    first_order = Field(state.displacement, state.temperature_rise)
    if not (is_second_order and isinstance(state, fem.StaticResult) and (state.loads or state.is_moved)):
        return first_order
    load = state.buckling_load
    search = StabilitySearch(load, required=shared.problem.required.elastic)
    path = LoadPath(load.displacement, load.recovery, load.temperature_rise, search, search.as_supported())
    bent = path.at_full_load()
    if state is not load:
        load.system.forget_solver()  # with contact, each state has its own
    if bent is not None:
        return first_order.plus(Field(bent - load.displacement))
    if name == _REST:
        raise InputError("fatigue.between: the cycle reaches the shared loads alone, and those buckle the part")
    return first_order


def _shared_loads(shared: Run) -> list[Load]:
    return [*shared.problem.loads, *shared.steady_loads()]


def _at_rest(shared: Run, runs: Mapping[str, Run]) -> State | None:
    """Under the loads that all cases share; None if contacts do not hold under those alone."""
    structure = shared.structure
    loads = tuple(_shared_loads(shared))
    if history := next(iter(runs.values())).history:
        if history.earlier:
            return history.earlier.result
        return None if loads or shared.problem.is_moved else history.tightening.state
    forces = nodal_forces(structure, loads)
    displacement = structure.solve(forces) if forces.any() else forces
    if structure.imposed_motion.any():
        displacement = displacement + following_supports(structure, must_strain=False)
    return fem.StaticResult(displacement, structure, loads, forces, shared.problem.is_moved)


def _changes_sides(names: Sequence[str], shared: Run) -> bool:
    problem = shared.problem
    first, second = (problem.cases.get(name, ()) for name in names)
    kinds = (fem.BearingLoad, fem.Force) if problem.has_contact else (fem.BearingLoad,)
    for one in first:
        for other in second:
            if isinstance(one, kinds) and isinstance(other, kinds) and np.dot(one.force, other.force) < 0:
                return True
    return problem.has_contact and bool(np.vdot(*(nodal_forces(shared.structure, own) for own in (first, second))) < 0)


def _with_most_preload(field: Field, shared: Run) -> list[Field]:
    scatter = shared.preload_scatter
    if scatter <= 1:
        return [field]
    by_bolts = Field(shared.structure.tightening.by_bolts)
    return [field, field.plus(by_bolts, scatter - 1)]


def along_history(history: Mapping[str, np.ndarray], shared: Run, runs: Mapping[str, Run]) -> Cycling:
    """Of first order. By Dunkerley's rule, the inverse buckling factors of loads that act together at most add up."""
    at_rest = _at_rest(shared, runs)
    assert at_rest
    rest = Field(at_rest.displacement, at_rest.temperature_rise)
    structure = shared.structure
    columns = []
    inverse_factor = 0.0
    for name, factors in history.items():
        static = runs[name].static
        assert static
        columns.append(Field(static.displacement, static.temperature_rise).plus(rest, -1))
        if loads := tuple(shared.problem.cases[name]):
            own = fem.StaticResult(columns[-1].displacement, structure, loads, nodal_forces(structure, loads))
            inverse_factor += 1 / _buckling_factor(shared, own, (factors.min(), factors.max()))
    if rest.displacement.any():
        inverse_factor += 1 / _buckling_factor(shared, at_rest, (1.0,))
    buckling_factor = 1 / inverse_factor if inverse_factor else np.inf
    return Cycling([rest], columns, np.column_stack(list(history.values())), buckling_factor=buckling_factor)


def _buckling_factor(shared: Run, state: State, levels: Sequence[float]) -> float:
    if shared.is_rough or not np.any(levels):
        return np.inf
    search = StabilitySearch(state, levels, shared.problem.required.elastic)
    return min(each.factor for each in (search.as_supported(), *search.across_mirrors(shared.antisymmetric)))
