"""The pictures that any solid model gets: its mesh with supports and loads, its stress, its shapes."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from geom.mesh import Mesh
from studies.display import show
from studies.report.actors import mesh_actor, painted
from studies.report.page import Actor, Scene
from studies.report.views import magnification

if TYPE_CHECKING:
    from fem.model.system import System
    from fem.model.terms import Load

LOADED = "#e8998d"
HELD = "#6fa8dc"
BOTH_SIDES = ((1.0, -1.6, 0.8), (-1.0, 1.6, -0.6))


def model_scene(title: str, system: "System", loads: "Sequence[Load]") -> Scene:
    from studies.report.marks import marks

    mesh = system.mesh
    shown = [marks(term, system) for term in (*system.model.all_terms, *loads)]

    def build() -> list[list[Actor]]:
        colours = {term.face: LOADED for term in (*system.model.terms, *loads) if hasattr(term, "face")}
        colours |= {support.face: HELD for support in system.supports if isinstance(support.face, str)}
        actors = painted(mesh, colours)
        for each in shown:
            actors += each.actors
        return [actors]

    legends = dict.fromkeys(each.legend for each in shown if each.legend)
    sentences = [title, f"{len(mesh.cells):,} quadratic tetrahedra", "Blue: supports", "Red: loads", *legends]
    return Scene(". ".join(sentences), build, views=BOTH_SIDES)


def stress_scene(title: str, mesh: Mesh, von_mises: np.ndarray, checks: Sequence[str] = ()) -> Scene:
    scale = ("von Mises stress", "MPa")
    return Scene(title, lambda: [[mesh_actor(mesh, von_mises)]], scale, BOTH_SIDES, checks=checks)


def shape_scene(title: str, mesh: Mesh, displacement: np.ndarray, shown: str = "", checks: Sequence[str] = ()) -> Scene:
    """The displaced shape over a ghost of the original. Without a unit, it is a mode of no set size."""
    factor = magnification(mesh.points, displacement)

    def build() -> list[list[Actor]]:
        ghost = mesh_actor(mesh)
        moved = mesh_actor(mesh, scalars=np.linalg.norm(displacement, axis=1), shift=factor * displacement)
        return [[moved, Actor(ghost.points, ghost.triangles, opacity=0.15)]]

    if not shown:
        return Scene(title, build, scale=("Relative motion", ""), checks=checks)
    return Scene(f"{title}. Drawn {show(factor)} times as large", build, scale=("Displacement", shown), checks=checks)
