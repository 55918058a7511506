"""3D pictures of the spring."""

from dataclasses import replace
from functools import cache

import numpy as np

from studies.display import show
from studies.machines.air_spring.cad import Solids
from studies.machines.air_spring.fe.bellows import Equilibrium
from studies.machines.air_spring.fe.sheet import MembraneResults
from studies.report.actors import ALUMINIUM, STEEL, part_actor, revolved
from studies.report.page import Actor, Scene
from studies.report.views import Step, View

_MOST_FRAMES = 12
_COLOURS = {"piston": ALUMINIUM, "bump stop": "#33363a"}
_CORD_FORCE = ("Cord force", "N")
_FROM_THE_FRONT = ((0.55, -1.6, 0.45),)


def stroke_view(fe: MembraneResults, convolutions: int) -> View:
    """The wall over its stroke, as displacements from the operating point."""

    def build() -> tuple[tuple[np.ndarray, np.ndarray], list[Step]]:
        at_rest = _wall(fe.point, convolutions)
        steps = []
        for number, equilibrium in enumerate(_frames(fe)):
            wall = _wall(equilibrium, convolutions)
            step = Step(
                label=f"At {show(equilibrium.state.height, 'mm')}",
                suffix=f"step {number}",
                displacement=wall.points - at_rest.points,
                fields={("cord force", "N"): np.asarray(wall.scalars)},
                scale=1,
            )
            steps.append(step)
        return (at_rest.points, at_rest.triangles), steps

    return View("bellows.vtu", build)


def scenes(fe: MembraneResults, solids: Solids, convolutions: int) -> list[Scene]:
    @cache
    def metal() -> dict[str, Actor]:
        return {name: part_actor(part, _COLOURS.get(name, STEEL), cut=True) for name, part in solids.metal.items()}

    def frame(equilibrium: Equilibrium) -> list[Actor]:
        lift = np.array([0, 0, equilibrium.state.height - fe.point.state.height])
        actors = [_wall(equilibrium, convolutions)]
        for name, actor in metal().items():
            actors.append(replace(actor, points=actor.points + solids.rises.get(name, 0) * lift))
        return actors

    def up_and_down() -> list[list[Actor]]:
        up = _frames(fe)
        down = up[-2:0:-1]
        return [frame(equilibrium) for equilibrium in up + down]

    return [
        Scene("Cut-away. At the operating point", lambda: [frame(fe.point)], _CORD_FORCE, _FROM_THE_FRONT),
        Scene("Stroke. At constant pressure", up_and_down, _CORD_FORCE, _FROM_THE_FRONT),
    ]


def _frames(fe: MembraneResults) -> list[Equilibrium]:
    stride = 1 + len(fe.stroke) // _MOST_FRAMES
    return fe.stroke[::stride]


def _wall(equilibrium: Equilibrium, convolutions: int) -> Actor:
    nodes = np.arange(len(equilibrium.shape.points))
    element_middles = nodes[:-1] + 0.5
    nodal_cord_force = np.interp(nodes, element_middles, equilibrium.shape.cord_force)
    return revolved(equilibrium.meridian(convolutions), np.tile(nodal_cord_force, convolutions))
