"""A part's materials, supports, connections, bolts, masses and loads, as the report states them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

import fem
from fem.elements.faces import surface
from fem.physics.connections import Connection
from geom.grades import Strength
from geom.mesh import Mesh
from studies.display import show, show_place
from studies.part.compute import Solution
from studies.part.joints.bolts import FittedBolt
from studies.part.term_words import described, kind_of
from studies.report.input_tables import materials_table
from studies.report.page import Table

LEAST_OVERLAP = 1e-7  # m


def input_tables(solution: Solution) -> list[Table]:
    problem = solution.problem
    mesh = solution.shared.mesh if solution.shared else None
    supports = [(support.label, support) for support in problem.supports]
    masses = [(str(number), mass) for number, mass in enumerate(problem.masses, 1)]
    loads = [("Every case" if problem.cases else "The only case", load) for load in problem.loads]
    loads += [(case, load) for case, own in problem.cases.items() for load in own]
    dimensions = [[name, str(value)] for name, value in problem.parameters.items()]
    return [
        _materials(solution),
        Table("Dimensions that the case sets", ["Parameter", "Value"], dimensions),
        _terms("Loads, with vectors as (x, y, z)", "Load case", loads, mesh),
        _terms("Supports", "Name", supports, mesh),
        _terms("Masses that the part carries", "Number", masses, mesh),
        _connections(solution),
        _bolts(solution),
    ]


def _materials(solution: Solution) -> Table:
    problem = solution.problem
    if solution.shared:
        strengths = list(solution.shared.strengths)
    else:
        strengths = [Strength(material, "nominal, and not used in this run") for material in problem.part.materials]
    names = ["The part"] if problem.part.names == ("1",) else problem.part.names
    is_heated = bool(problem.heat) or any(isinstance(load, fem.Temperature) for load in problem.all_loads)
    return materials_table(dict(zip(names, strengths, strict=True)), is_heated)


def _terms(title: str, first_column: str, terms: list[tuple[str, Any]], mesh: Mesh | None) -> Table:
    faces = {getattr(term, "face", None) for _, term in terms}
    places = {face: _place(face, mesh) for face in faces}
    rows = [[label, kind_of(term), places[getattr(term, "face", None)], described(term)] for label, term in terms]
    return Table(title, [first_column, "Kind", "Where", "Values"], rows)


def _place(face: str | tuple[str, str] | None, mesh: Mesh | None) -> str:
    """A face that a selector picked has no telling name, so its area and centroid go with it."""
    if face is None:
        return "the whole part"
    if not isinstance(face, str):
        return f"the edge of {' and '.join(face)}"
    if mesh is None:
        return face
    skin = surface(mesh, face)
    return f"{face}: {show(skin.area, 'mm²', 3)} about ({show_place(skin.centroid)})"


def _connections(solution: Solution) -> Table:
    rows = []
    notes = []
    for name, connection in solution.problem.joined.given.items():
        sides = [
            side if isinstance(side, str) else ", ".join(side) for side in connection.bodies or connection.faces or ()
        ]
        rows.append([name, kind_of(connection), " with ".join(sides), described(connection)])
        notes.append(_interference(connection, solution.shared.mesh) if solution.shared else "")
    title = "Connections. Other bodies that touch are bonded"
    return Table(title, ["Name", "Kind", "Between", "Values"], rows, notes=notes)


def _interference(connection: Connection, mesh: Mesh) -> str:
    if not isinstance(connection, fem.Contact):
        return ""
    mortar = connection.mortar(mesh)
    overlap = -float(np.median(mortar.gaps + connection.clearance(mortar)))
    if overlap < LEAST_OVERLAP:
        return ""
    return f"The faces overlap by {show(overlap, 'µm', 3)}. In a round fit, the diameters differ by twice that."


def _bolts(solution: Solution) -> Table:
    fitted = solution.shared.answer.bolts if solution.shared else {}
    rows = []
    notes = []
    for name, bolts in solution.problem.bolts.items():
        rows.append([name, f"{bolts.size}, grade {bolts.grade}", bolts.holes, described(bolts)])
        notes.append(_as_fitted(fitted[name]) if name in fitted else "")
    return Table("Bolts", ["Group", "Bolt", "Holes", "Values"], rows, notes=notes)


def _as_fitted(bolts: Sequence[FittedBolt]) -> str:
    thread = bolts[0].joint.bolt
    least = min(bolt.shank.preload for bolt in bolts)
    most = max(bolt.most_preload for bolt in bolts)
    preload = " to ".join(dict.fromkeys([show(least, "kN"), show(most, "kN")]))
    return (
        f"{len(bolts)} in the model, with {preload} of preload. Yield strength "
        f"{show(thread.yield_strength, 'MPa')}, tensile strength {show(thread.tensile_strength, 'MPa')}."
    )
