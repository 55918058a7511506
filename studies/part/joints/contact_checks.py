"""The values of bodies and connections, and whether the contact in a state can be trusted."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

import fem
from fem.model.state import State
from fem.physics.contact import Touching
from fem.physics.ties import Tie
from fem.post.interfaces import (
    elastic_displacement,
    interface_result,
    overrun,
    penetration,
    resolved_share,
    worst_imbalance,
)
from fem.post.stress import Recovery
from studies.checks.findings import Findings
from studies.checks.solution import BALANCE_TOLERANCE
from studies.display import show
from studies.part.joints.pieces import gaps_within

if TYPE_CHECKING:
    from studies.part.problem import Problem

PENETRATION_LIMIT = 0.05  # of the elastic displacement; the same as the limit on the mesh's error in stiffness
RESOLVED = 0.3  # of the force between unlike curves; a Hertz contact two elements in radius has more on inner points
FEW_POINTS = 1.5  # times the root of all of a contact's points, which is about one row of them
MOST_FORCE = 0.95
SPIKE = 2  # times the pressure that carries that share of the force
LARGE_SLIP = 0.5  # elements
WIDE_TIE = 0.5e-3  # m


def interfaces(problem: "Problem") -> dict[str, Touching | fem.Bonded]:
    """By the start of their result keys."""
    named: dict[str, object] = {f"connections.{name}": term for name, term in problem.joined.connections.items()}
    named |= {f"supports.{support.label}": support for support in problem.supports if support.is_one_sided}
    return {key: term for key, term in named.items() if isinstance(term, Touching | fem.Bonded)}


def add_bodies(found: Findings, state: State, stress: Recovery) -> None:
    mesh = state.mesh
    for solid, name in enumerate(mesh.names):
        nodes = mesh.cells[mesh.solid == solid]
        found.add(f"bodies.{name}.max_von_mises", stress.von_mises[nodes].max(), "MPa")
        found.add(f"bodies.{name}.safety_factor", 1 / max(stress.utilisation[nodes].max(), 1e-9))


def check_interfaces(found: Findings, problem: "Problem", state: State, tolerance: float = BALANCE_TOLERANCE) -> None:
    terms = interfaces(problem)
    results = {key: interface_result(term, state) for key, term in terms.items()}
    for key, result in results.items():
        if key.startswith("connections."):
            found.add(f"{key}.force", result.force, "N")
        found.add(f"{key}.area", result.area, "mm²")
        found.add(f"{key}.mean_pressure", result.mean_pressure, "MPa")
        found.add(f"{key}.max_pressure", result.pressure.max(), "MPa")
        found.add(f"{key}.max_slip", result.slip.max(), "µm")
    _warn_of_near_bodies(found, problem, state)
    if not terms:
        return
    note = "The worst body: its loads, supports, contacts and bolts, in force and in moment."
    found.small("contact.balance", "Each body in balance", worst_imbalance(state), tolerance, note)
    _warn_of_ties(found, terms, state)
    contacts = {key: term for key, term in terms.items() if isinstance(term, Touching)}
    if contacts:
        note = (
            "The overlap of the triangles that touch, over the elastic displacement. If it fails, refine the contact."
        )
        ratio = penetration(state) / max(elastic_displacement(state), 1e-15)
        found.small("contact.penetration", "Contact: penetration", ratio, PENETRATION_LIMIT, note)
    for key, term in contacts.items():
        _check_resolution(found, key, term, state)
        _check_overrun(found, key, term, state)
        _warn_of_sliding(found, key, results[key])


def _name(key: str) -> str:
    return key.partition(".")[2]


def _check_resolution(found: Findings, key: str, term: Touching, state: State) -> None:
    resolved = resolved_share(term, state)
    if resolved is None:
        return
    share, place, edge = resolved
    note = "The share of its force that is not at its rim. Unlike curves touch over a narrow patch."
    if share < RESOLVED:
        note += (
            f" At ({show(place, 'mm', 3)}) that is too narrow for elements of {show(edge, 'mm', 2)}, so pressure and "
            "stress there may be several times those shown. Lower mesh.refine on both faces."
        )
    found.at_least(f"{key}.resolved", f"Contact {_name(key)}: resolved", share, RESOLVED, "%", note, "verification")


def _check_overrun(found: Findings, key: str, term: Touching, state: State) -> None:
    if isinstance(term, fem.Contact) and (through := overrun(term, state)):
        place, gap = through
        note = (
            f"At ({show(place, 'mm', 3)}) the two pass through each other, as they are drawn too far apart there to be "
            f"paired. Set {key}.reach to {show(1.2 * gap, 'mm', 2)} or more."
        )
        found.refuse(f"{key}.reach", f"Contact {_name(key)}: faces that were not paired", 1, note)


def _warn_of_sliding(found: Findings, key: str, result: fem.InterfaceResult) -> None:
    if not result.area:
        found.remarks.append(f"The contact {_name(key)!r} is open everywhere.")
    elif result.is_closed.sum() < FEW_POINTS * np.sqrt(len(result.areas)):
        found.remarks.append(
            f"The contact {_name(key)!r} touches along an edge or at a spot. Its force holds, but its area and "
            "pressure are those of the elements there."
        )
    elif (usual := _pressure_of_most(result)) < result.pressure.max() / SPIKE:
        found.remarks.append(
            f"The highest pressure of the contact {_name(key)!r}, {show(result.pressure.max(), 'MPa', 3)}, is a spike "
            f"that depends on the mesh: {show(MOST_FORCE, '%')} of its force is carried at "
            f"{show(usual, 'MPa', 3)} or less."
        )
    if result.slip.max() > LARGE_SLIP * np.sqrt(np.median(result.areas)):
        found.warnings.append(
            f"The contact {_name(key)!r} slides by {show(result.slip.max(), 'mm', 2)}, over half an element. Each "
            "point keeps the partner that it is drawn with: check that the faces still cover each other."
        )


def _pressure_of_most(result: fem.InterfaceResult) -> float:
    forces = result.areas * np.maximum(result.pressure, 0)
    if not forces.any():
        return 0.0
    return float(np.quantile(result.pressure, MOST_FORCE, weights=forces, method="inverted_cdf"))


def _warn_of_ties(found: Findings, terms: Mapping[str, Touching | fem.Bonded], state: State) -> None:
    for key, term in terms.items():
        if not isinstance(term, fem.Bonded) or isinstance(term, Tie):
            continue
        gaps = term.mortar(state.mesh).gaps
        widest = gaps[np.abs(gaps).argmax()]
        if widest:
            kind = "a gap" if widest > 0 else "an overlap"
            note = f"The bond {_name(key)!r} bridges {kind} of up to {show(abs(widest), 'mm', 2)}, as if it were rigid."
            (found.warnings if abs(widest) > WIDE_TIE else found.remarks).append(note)


def _warn_of_near_bodies(found: Findings, problem: "Problem", state: State) -> None:
    mesh = state.mesh
    distances = np.linalg.norm(state.displacement, axis=1)
    moved = np.array([distances[mesh.cells[mesh.solid == solid]].max() for solid in range(len(mesh.names))])
    for first, second, gap in gaps_within(problem.joined, moved):
        found.warnings.append(
            f"{mesh.names[first]!r} and {mesh.names[second]!r} are {show(gap, 'mm', 2)} apart, and may meet under "
            "the load, but have no connection: each would pass through the other. "
            'Give them one, of type = "contact" or "free".'
        )
