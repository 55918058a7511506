"""The pictures of an assembly: its bodies drawn apart, with the pressure and the state of their contacts."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import cycle

import numpy as np

import fem
from fem.elements.faces import solid_of_nodes
from fem.elements.mortar import Mortar
from fem.model.state import State
from fem.model.system import System
from fem.physics.bolts import Shank
from fem.physics.contact import Touching
from fem.post.interfaces import interface_result
from geom import Mesh
from studies.report.actors import GHOST, IRON, mesh_actor, rod
from studies.report.page import Actor, Scene
from studies.report.scenes import BOTH_SIDES

Interface = Touching | fem.Bonded
TINTS = ("#a6cee3", "#fdbf6f", "#b2df8a", "#cab2d6", "#fb9a99", "#ffe98a")
OPEN = "#c9ced4"
STUCK = "#2f7fc1"
SLIDING = "#e8772e"
_HOLDING = ("static.holding_factor", "static.slip_factor", "static.tipping_factor", "static.toppling")
SPACING = 0.35  # of the assembly's diagonal, between bodies that are drawn apart


def exploded_scene(system: System, terms: Sequence[Interface]) -> Scene:
    mesh = system.mesh
    shifts = _shifts(mesh, terms)
    shanks = [term for term in system.model.terms if isinstance(term, Shank)]

    def build() -> list[list[Actor]]:
        tints = zip(range(len(shifts)), cycle(TINTS))
        bodies = [replace(_body(mesh, solid, shifts), colour=tint) for solid, tint in tints]
        return [bodies + [actor for shank in shanks for actor in _bolt(shank, shifts)]]

    tops = [mesh.points[mesh.cells[mesh.solid == solid].ravel()] + shift for solid, shift in enumerate(shifts)]
    labels = [(name, points[points[:, 2].argmax()]) for name, points in zip(mesh.names, tops, strict=True)]
    return Scene("Exploded view", build, labels=[labels] if len(labels) > 1 else ())


def contact_scenes(state: State, terms: Sequence[Interface], caption: str = "") -> list[Scene]:
    """The faces in contact, seen through their bodies."""
    mesh = state.mesh
    contacts = [(term, mortar) for term in terms if isinstance(term, Touching) and (mortar := term.mortar(mesh))]

    def with_bodies(draw: Callable[[Mortar, fem.InterfaceResult], list[Actor]]) -> list[list[Actor]]:
        faces = [actor for term, mortar in contacts for actor in draw(mortar, interface_result(term, state))]
        return [[*faces, replace(mesh_actor(mesh), opacity=GHOST)]]

    def pressure(mortar: Mortar, result: fem.InterfaceResult) -> list[Actor]:
        nodal = _at_nodes(result.pressure[mortar.hats])
        return [_patches(mesh, mortar.triangles, _QUARTERS, nodal)] if len(nodal) else []

    def status(mortar: Mortar, result: fem.InterfaceResult) -> list[Actor]:
        kinds = {OPEN: ~result.is_closed, STUCK: result.is_closed & ~result.is_sliding, SLIDING: result.is_sliding}
        actors = []
        for colour, is_own in kinds.items():
            for corner, sixths in enumerate(_SIXTHS):
                if len(triangles := mortar.triangles[is_own[mortar.hats[:, corner]]]):
                    actors.append(replace(_patches(mesh, triangles, sixths), colour=colour))
        return actors

    legend = "Blue is stuck, orange slides, and grey is open"
    return [
        Scene(
            f"Contact pressure{caption}",
            lambda: with_bodies(pressure),
            ("Contact pressure", "MPa"),
            BOTH_SIDES,
            checks=_HOLDING,
        ),
        Scene(f"State of the contacts{caption}. {legend}", lambda: with_bodies(status), views=BOTH_SIDES),
    ]


# A six-node triangle, with its centre as a seventh point: in four, and the two sixths round each corner.
_QUARTERS = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]
_SIXTHS = [[[0, 3, 6], [0, 6, 5]], [[1, 4, 6], [1, 6, 3]], [[2, 5, 6], [2, 6, 4]]]


def _at_nodes(at_corners: np.ndarray) -> np.ndarray:
    at_mid_sides = (at_corners + np.roll(at_corners, -1, axis=1)) / 2
    return np.column_stack([at_corners, at_mid_sides, at_corners.mean(axis=1)])


def _patches(mesh: Mesh, triangles: np.ndarray, parts: list[list[int]], values: np.ndarray | None = None) -> Actor:
    nodes = mesh.points[mesh.surface[triangles]]
    centres = (4 * nodes[:, 3:].sum(axis=1) - nodes[:, :3].sum(axis=1)) / 9
    points = np.concatenate([nodes, centres[:, None]], axis=1).reshape(-1, 3)
    numbers = 7 * np.arange(len(triangles))[:, None, None] + np.array(parts)
    return Actor(points, numbers.reshape(-1, 3), scalars=None if values is None else values.ravel())


def _body(mesh: Mesh, solid: int, shifts: np.ndarray) -> Actor:
    own = solid_of_nodes(mesh)[mesh.surface[:, 3:]].min(axis=1) == solid
    return mesh_actor(replace(mesh, surface=mesh.surface[own]), shift=shifts[solid])


def _bolt(shank: Shank, shifts: np.ndarray) -> list[Actor]:
    """Drawn out of its hole."""
    passage = shank.passage
    length = passage.length + passage.hole
    tip = passage.point(passage.head.station + passage.hole) + shifts[passage.head.solid]
    under_head = tip + length * passage.axis.direction
    top = under_head + 0.85 * passage.hole * passage.axis.direction
    return rod(tip, under_head, 0.45 * passage.hole, IRON) + rod(under_head, top, 0.8 * passage.hole, IRON)


def _shifts(mesh: Mesh, terms: Sequence[Interface]) -> np.ndarray:
    """The largest body stays. Each other is drawn off one that it meets, until it is clear of all before it."""
    points = [mesh.points[np.unique(mesh.cells[mesh.solid == solid])] for solid in range(len(mesh.names))]
    spacing = SPACING * np.linalg.norm(np.ptp(mesh.points, axis=0))
    ways = _ways_apart(mesh, terms)
    shifts = np.zeros((len(points), 3))
    waiting = sorted(range(len(points)), key=lambda solid: -np.prod(np.ptp(points[solid], axis=0)))
    placed = [waiting.pop(0)]
    while waiting:
        pairs = [(old, new) for new in waiting for old in placed]
        old, new = next((pair for pair in pairs if pair in ways), pairs[0])
        shifts[new] = shifts[old]
        if (old, new) in ways:
            way = ways[old, new]
            reached = max(((points[solid] + shifts[solid]) @ way).max() for solid in placed)
            lead = reached - ((points[new] + shifts[new]) @ way).min()
            is_round = abs(way @ (points[new].mean(axis=0) - points[old].mean(axis=0))) < spacing / 10
            shifts[new] += way * (lead + spacing / 2 if is_round else spacing)
        waiting.remove(new)
        placed.append(new)
    return shifts


def _ways_apart(mesh: Mesh, terms: Sequence[Interface]) -> dict[tuple[int, int], np.ndarray]:
    """For two bodies that meet, the way in which the second comes off: along their normal, or out of a bore."""
    solid_of_face = dict(zip(mesh.surface_face, solid_of_nodes(mesh)[mesh.surface[:, 0]].tolist(), strict=True))
    ways = {}
    for term in terms:
        mortar = term.mortar(mesh)
        if mortar is None or not mortar.sides[0, 1]:
            continue
        normals = mortar.frames[:, 0]
        way = mortar.areas @ normals / mortar.areas.sum()
        if np.linalg.norm(way) < 0.5:  # the faces surround it
            way = np.linalg.eigh((normals.T * mortar.areas) @ normals)[1][:, 0]
        way = way / np.linalg.norm(way)
        near, far = (solid_of_face[face] for face in mortar.sides[0])
        ways[near, far] = way
        ways[far, near] = -way
    return ways
