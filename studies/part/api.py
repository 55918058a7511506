"""The part study from Python, on a ``geom.Part`` with ``fem``'s supports and loads."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from fem import Contact, PointMass
from fem.model.terms import Load, Support
from fem.physics.connections import Connection
from fem.physics.heat import HeatCondition
from geom import Part
from studies.checks.stability import Required
from studies.errors import InputError
from studies.inputs.schema import AdaptiveMeshSettings, Case, check_name, validate
from studies.job import Job
from studies.part.analyses import ANALYSES
from studies.part.analyses.base import Analysis
from studies.part.analyses.fatigue import FatigueAnalysis
from studies.part.analyses.loading import ROOM
from studies.part.compute import solve
from studies.part.fatigue.settings import Fatigue
from studies.part.joints.bolts import Bolts
from studies.part.joints.connections import join
from studies.part.joints.pieces import held_faces
from studies.part.nonlinear.keys import nonlinear_tables
from studies.part.problem import Problem, imposes_motion
from studies.result import Result
from studies.runner import conclude


def analyse(
    part: Part,
    supports: Sequence[Support] = (),
    loads: Sequence[Load] = (),
    *,
    size: float | Sequence[float] | None = None,
    refine: Mapping[str, float] | None = None,
    probes: Mapping[str, Sequence[float]] | None = None,
    modes: int = 0,
    preload: bool = False,
    buckling_modes: int = 0,
    duration: float | None = None,
    history: Sequence[tuple[float, float]] = ((0.0, 1.0),),
    damping: float = 0.0,
    vectors: int = 48,
    required_safety_factor: float = 1.0,
    required_buckling_factor: float = 1.0,
    title: str = "Part",
    cases: Mapping[str, Sequence[Load]] | None = None,
    masses: Sequence[PointMass] = (),
    heat: Sequence[HeatCondition] = (),
    reference_temperature: float = ROOM,
    frequency_range: tuple[float, float] | None = None,
    connections: Mapping[str, Connection] | None = None,
    bolts: Mapping[str, Bolts] | None = None,
    accuracy: float | None = None,
    sharp_corners: str = "notch",
    fatigue: Fatigue | None = None,
    plasticity: bool = False,
    large_displacement: bool | None = None,
    collapse: bool = False,
    imperfection: float | None = None,
    buckling_curve: str = "c",
    plastic_strain_limit: float | None = None,
    tie_gap: float | None = None,
    report: Mapping[str, Any] | None = None,
) -> Result:
    """Mesh, solve and check a part, with the keys and checks of a ``part`` case.

    Loads give a static analysis, unless a ``duration`` or a ``frequency_range`` makes them dynamic. An imposed
    motion always gives one, and so do contact, bolts, and heat on a part that has supports.

    Args:
        part: A ``Part`` or an ``Assembly``, with its faces named.
        supports: Such as ``fem.Fixed``.
        loads: Such as ``fem.Force``. They act in every load case.
        size: The element size in m. Several make a convergence study; by default the mesh refines itself.
        refine: A smaller size in m, by face or by body.
        probes: Points in m, by name, at which to read the fields.
        modes: How many natural frequencies to find.
        preload: Whether those are under the static load.
        buckling_modes: How many buckling modes to find. Buckling is checked in any case.
        duration: In s, for a transient.
        history: Its (time, factor) points.
        damping: Each mode's share of critical damping, in a transient or a harmonic analysis.
        vectors: The size of a transient's reduced basis.
        required_safety_factor: On the load, against yield and buckling alike.
        required_buckling_factor: On the elastic buckling load, if that needs more.
        title: The report's.
        cases: Each load case's own loads, by its name.
        masses: Rigid bodies that its faces carry.
        heat: Such as ``fem.Convection``, for steady conduction.
        reference_temperature: In K, at which the heated part is free of stress.
        frequency_range: The lowest and highest frequency in Hz, for a harmonic analysis with the loads as amplitudes.
        connections: Such as ``fem.Contact``, by name, for an ``Assembly``. Other bodies that touch are bonded.
        bolts: Each group, by name. They are tightened before any load.
        accuracy: Refine the mesh until the results hold to this share, such as 0.02, starting from any ``size``.
        sharp_corners: Whether a sharp inside corner counts as a tight "notch", or by its "section" alone.
        fatigue: A fatigue analysis, between two of the ``cases`` or along a history of them.
        plasticity: Whether the static analysis lets the material yield.
        large_displacement: Whether equilibrium is on the displaced shape; by default only for a collapse.
        collapse: Whether to find the collapse load. That replaces the static analysis, unless it has ``plasticity``.
        imperfection: The amplitude of the first buckling mode in m, for the collapse; by default EN 1993-1-1's.
        buckling_curve: That standard's "a0", "a", "b", "c" or "d", for the default imperfection.
        plastic_strain_limit: The plastic strain at which the part has failed; by default 0.05.
        tie_gap: The widest gap in m to tie between bodies that have no connection; 0 for none. By default it is a
            tenth of the thinner one's wall, and at most 0.3 mm.
        report: The report's title block, by the keys "project", "author", "revision", "date" and "checked_by".

    Raises:
        InputError: An argument is unusable, or the part floats. The message names the argument.
        geom.MeshError: No sound mesh came out.
        fem.SolveError: The equations could not be solved.
    """
    if not isinstance(part, Part):
        raise InputError(f"part: expected a Part, as from Part.from_shape, not {type(part).__name__}")
    cases = _named("cases", cases, object, "lists of loads")
    connections = _named("connections", connections, Connection, "fem.Contact, fem.Bonded or fem.Free")
    bolts = _named("bolts", bolts, Bolts, "studies.Bolts")
    if not all(isinstance(given, Sequence) for given in (supports, loads, masses, heat, *cases.values())):
        raise InputError("supports and loads are lists, even of one; so are masses, heat and each case's loads")
    if tie_gap is not None and _numbers("tie_gap", tie_gap, (), "a length in metres") < 0:
        raise InputError("tie_gap: must not be negative")
    if preload and not modes:
        raise InputError("preload: this belongs to modes; ask for some")

    heading = validate(Case, {"study": "part", "report": report}, Path())

    tables = _dynamic_tables(duration, history, damping, vectors, frequency_range)
    is_tightened = bolts or any(isinstance(term, Contact) for term in connections.values())
    is_prestressed = imposes_motion(supports) or (heat and supports) or is_tightened
    if is_prestressed or ((loads or cases) and not tables):
        tables["static"] = {"sharp_corners": sharp_corners}
    nonlinear = nonlinear_tables(
        tables, plasticity, large_displacement, collapse, imperfection, buckling_curve, plastic_strain_limit
    )
    if modes:
        tables["modal"] = {"modes": _plain(modes), "preload": preload}
    if buckling_modes:
        tables["buckling"] = {"modes": _plain(buckling_modes)}
    if heat:
        tables["thermal"] = {"reference": f"{_numbers('reference_temperature', reference_temperature, (), 'kelvin')} K"}
    if not tables:
        raise InputError("there is nothing to solve: give loads or heat, or ask for modes")
    wanted: dict[str, Analysis] = {name: validate(ANALYSES[name], keys, Path()) for name, keys in tables.items()}
    if fatigue is not None:
        if not isinstance(fatigue, Fatigue):
            raise InputError(f"fatigue: expected a studies.Fatigue, not {fatigue!r:.80}")
        wanted["fatigue"] = FatigueAnalysis(fatigue=fatigue)

    problem = Problem(
        joined=join(part, connections, tie_gap, held_faces(supports)),
        bolts=bolts,
        wanted=wanted,
        supports=tuple(supports),
        loads=tuple(loads),
        cases=cases,
        masses=tuple(masses),
        heat=tuple(heat),
        probes={name: _numbers(f"probes.{name}", at, (3,), "three coordinates") for name, at in (probes or {}).items()},
        nonlinear=nonlinear,
        mesh=_mesh_settings(size, refine, accuracy),
        required=Required(
            safety=_factor("required_safety_factor", required_safety_factor),
            buckling=_factor("required_buckling_factor", required_buckling_factor),
        ),
    )
    job = Job()
    return conclude("part", title, heading.report, solve(problem, job), job, {})


def _dynamic_tables(
    duration: float | None, history: Any, damping: float, vectors: int, frequency_range: Any
) -> dict[str, dict[str, Any]]:
    """The keys that a case file would have for a transient and a harmonic analysis."""
    points = _numbers("history", history, (-1, 2), "(time, factor) points")
    tables: dict[str, dict[str, Any]] = {}
    if duration is not None:
        tables["transient"] = {
            "duration": f"{duration} s",
            "history": [(f"{time} s", factor) for time, factor in points],
            "damping": _plain(damping),
            "vectors": _plain(vectors),
        }
    elif points != [[0, 1]] or (damping and frequency_range is None):
        raise InputError("duration: a history or damping belongs to a transient, which needs a duration")
    if frequency_range is not None:
        ends = _numbers("frequency_range", frequency_range, (2,), "two frequencies in Hz")
        tables["harmonic"] = {"range": [f"{end} Hz" for end in ends], "damping": _plain(damping)}
    return tables


def _named(key: str, given: Any, kind: type, words: str) -> dict[str, Any]:
    given = {} if given is None else given
    if not (isinstance(given, Mapping) and all(isinstance(item, kind) for item in given.values())):
        raise InputError(f"{key}: expected a dictionary of {words}, not {given!r:.80}")
    try:
        return {check_name(str(name)): item for name, item in given.items()}
    except ValueError as error:
        raise InputError(f"{key}: {error}") from None


def _mesh_settings(
    size: float | Sequence[float] | None, refine: Mapping[str, float] | None, accuracy: float | None
) -> AdaptiveMeshSettings:
    sizes = _sizes(size)
    if accuracy is not None and not 0 < _numbers("accuracy", accuracy, (), "a share, such as 0.02") <= 0.5:
        raise InputError("accuracy: must be a share above 0 and at most 0.5, such as 0.02")
    if accuracy and sizes and len(sizes) > 1:
        raise InputError("accuracy: give this or several sizes, not both")
    return AdaptiveMeshSettings.model_construct(sizes=sizes, refine=dict(refine or {}), accuracy=accuracy)


def _sizes(size: float | Sequence[float] | None) -> list[float] | None:
    if size is None:
        return None
    sizes = sorted(set(_numbers("size", size if np.iterable(size) else [size], (-1,), "sizes in metres")))
    if sizes[0] <= 0:
        raise InputError("size: a mesh size must be positive")
    return sizes


def _factor(name: str, given: float) -> float:
    factor = float(_numbers(name, given, (), "a number"))
    if not factor > 0:
        raise InputError(f"{name}: must be above 0")
    return factor


def _plain(number: Any) -> Any:
    return number.item() if isinstance(number, np.generic) else number


def _numbers(name: str, given: Any, shape: tuple[int, ...], expected: str) -> Any:
    """Finite floats in nested lists of that shape, where −1 is any length but 0."""
    with suppress(TypeError, ValueError):
        array = np.array(given, float)
        if array.size and array.reshape(shape).shape == array.shape and np.isfinite(array).all():
            return array.tolist()
    raise InputError(f"{name}: expected {expected}, not {given!r:.80}")
