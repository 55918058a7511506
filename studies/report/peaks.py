"""Marks the place in a scene that decides the design."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from studies.checks.findings import Check
from studies.display import show_rounded
from studies.report.actors import GHOST
from studies.report.page import Actor, Scene

MOST_PEAKS = 3  # in a picture of several parts
SAME_PLACE = 0.01  # of the model's diagonal
Mark = tuple[str, np.ndarray]
Direction = tuple[float, float, float]
# From each corner, and then ever closer to each axis.
_OBLIQUE = ((1, 1, 1), (1, 1, 3), (1, 3, 1), (3, 1, 1), (1, 1, 9), (1, 9, 1), (9, 1, 1))
_OTHER_VIEWS = [view for x, y, z in _OBLIQUE for view in product((x, -x), (-y, y), (z, -z))]


def with_peak_marked(scene: Scene, governing: Check | None) -> Scene:
    """A scene that shows the ``governing`` check is marked at that check's place; any other at its field's peak."""
    if not scene.scale[0]:
        return scene
    frames = scene.build()
    actors = frames[0]
    marks = _peaks(actors, scene.scale[1]) if len(frames) == 1 else []
    reach = SAME_PLACE * np.linalg.norm(np.ptp(np.vstack([actor.points for actor in actors]), axis=0))
    if governing and governing.place and scene.match(governing):
        place = np.array(governing.place)
        marks = [mark for mark in marks if np.linalg.norm(mark[1] - place) < reach] or [("Governing place", place)]
        if len(actors) == 1 and all(_is_hidden(place, view, actors, reach) for view in scene.views):
            actors = _laid_bare(actors[0], place)
            frames = [actors]
    views = _views_of(marks[0][1], scene.views, actors, reach) if marks else scene.views
    return replace(scene, build=lambda: frames, views=views, labels=(), peaks=_by_view(marks, views, actors, reach))


def _views_of(place: np.ndarray, usual: Sequence[Direction], actors: Sequence[Actor], reach: float) -> list[Direction]:
    """If none of the usual views shows the place, as in a bore, one that does takes over from the last."""
    views = list(usual)
    if all(_is_hidden(place, view, actors, reach) for view in usual):
        showing = (view for view in _OTHER_VIEWS if not _is_hidden(place, view, actors, reach))
        views[-1] = next(showing, views[-1])
    return views


def _peaks(actors: Sequence[Actor], shown: str) -> list[Mark]:
    """A field without a unit is a mode, which has no size."""
    peaks = [(each.scalars.max(), each.points[each.scalars.argmax()]) for each in actors if each.scalars is not None]
    peaks.sort(key=lambda peak: -peak[0])
    if not shown:
        return [("Moves most", place) for _, place in peaks[:1]]
    return [(f"Peak {show_rounded(value, shown, 3)}", place) for value, place in peaks[:MOST_PEAKS]]


def _laid_bare(actor: Actor, place: np.ndarray) -> list[Actor]:
    """The body that has the place, seen through any others."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    edges = (actor.triangles.ravel(), np.roll(actor.triangles, 1, axis=1).ravel())
    _, bodies = connected_components(coo_array((np.ones(actor.triangles.size), edges)), directed=False)
    nearest = np.linalg.norm(actor.points - place, axis=1).argmin()
    is_own = bodies[actor.triangles[:, 0]] == bodies[nearest]
    others = Actor(actor.points, actor.triangles[~is_own], opacity=GHOST)
    return [replace(actor, triangles=actor.triangles[is_own]), others]


def _by_view(
    marks: Sequence[Mark], views: Sequence[Direction], actors: Sequence[Actor], reach: float
) -> list[list[Mark]]:
    """Each mark goes in the views that show its place. If none does, it is drawn through the model, and says so."""
    by_view: list[list[Mark]] = [[] for _ in views]
    for text, place in marks:
        showing = [number for number, view in enumerate(views) if not _is_hidden(place, view, actors, reach)]
        for number in showing:
            by_view[number].append((text, place))
        if not showing:
            by_view[0].append((f"{text} (hidden)", place))
    return by_view


def _is_hidden(place: np.ndarray, view: Sequence[float], actors: Sequence[Actor], reach: float) -> bool:
    to_eye = np.array(view) / np.linalg.norm(view)
    return any(_is_hit(actor, place + reach * to_eye, to_eye) for actor in actors if actor.opacity == 1)


def _is_hit(actor: Actor, start: np.ndarray, direction: np.ndarray) -> bool:
    """Whether a ray meets any of its triangles."""
    from_start = actor.points - start
    depth = from_start @ direction
    _, _, axes = np.linalg.svd([direction])
    x, y = axes[1:] @ from_start.T  # across the ray
    corner = actor.triangles
    following = np.roll(corner, 1, axis=1)
    turns = x[corner] * y[following] - y[corner] * x[following]
    surrounds_ray = (turns > 0).all(axis=1) | (turns < 0).all(axis=1)
    return bool((depth[corner[surrounds_ray]].mean(axis=1) > 0).any())
