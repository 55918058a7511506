"""A scene as a 3D view that turns in the browser. Plotly's script is embedded, so it needs no network."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from studies.display import labelled, scaled
from studies.report.page import Actor, Scene
from studies.report.render import scalar_range

MAX_TRIANGLES = 120_000  # more are thinned out, to keep the report small and the view quick
_LIGHTING = {"ambient": 0.6, "diffuse": 0.55, "specular": 0.1, "facenormalsepsilon": 0, "vertexnormalsepsilon": 0}


def interactive(scene: Scene) -> str:
    """An HTML fragment. Only our own labels go into it, never a user's text."""
    import plotly.graph_objects as go

    first_frame = scene.build()[0]
    actors = [actor for actor in first_frame if len(actor.triangles) and actor.opacity == 1]
    limits = scalar_range(scene, [actors])
    share = MAX_TRIANGLES / sum(len(actor.triangles) for actor in actors)
    traces = [_trace(_thinned(actor, share), scene.scale, limits) for actor in actors]
    layout = {
        "scene": _axes_and_camera(actors, scene.views[0]),
        "template": "none",
        "height": 560,
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
    }
    config = {"displayModeBar": False, "scrollZoom": True}
    figure = go.Figure(traces, layout)
    return str(figure.to_html(full_html=False, include_plotlyjs=True, config=config, div_id="view-3d"))


def _trace(actor: Actor, scale: tuple[str, str], limits: tuple[float, float]) -> Any:
    import plotly.graph_objects as go

    name, unit = scale
    look: dict[str, Any]
    if actor.scalars is None:
        look = {"color": actor.colour, "hoverinfo": "skip"}
    else:
        look = {
            "intensity": scaled(actor.scalars, unit).astype(np.float32),
            "cmin": limits[0],
            "cmax": limits[1],
            "colorscale": "Turbo",
            "colorbar": {"title": {"text": labelled(name, unit)}},
            "hovertemplate": f"%{{intensity:.4g}} {unit}<extra></extra>",
        }
    x, y, z = scaled(actor.points, "mm").astype(np.float32).T
    i, j, k = actor.triangles.astype(np.int32).T
    return go.Mesh3d(x=x, y=y, z=z, i=i, j=j, k=k, flatshading=True, lighting=_LIGHTING, **look)


def _axes_and_camera(actors: Sequence[Actor], view: Sequence[float]) -> dict[str, Any]:
    points = np.vstack([actor.points for actor in actors])
    size = np.ptp(points, axis=0)
    proportions = np.maximum(size / size.max(), 1e-3)  # a flat model still needs some depth
    eye = 1.9 * np.array(view) / np.linalg.norm(view)
    axes = {f"{axis}axis": {"title": {"text": f"{axis} [mm]"}, "showspikes": False} for axis in "xyz"}
    return {
        **axes,
        "aspectratio": dict(zip("xyz", proportions, strict=True)),
        "camera": {"eye": dict(zip("xyz", eye, strict=True))},
    }


def _thinned(actor: Actor, share: float) -> Actor:
    if share >= 1:
        return actor
    import pyvista as pv

    skin = pv.PolyData.from_regular_faces(actor.points, actor.triangles)
    if actor.scalars is not None:
        skin["value"] = actor.scalars
    with pv.vtk_verbosity("error"):  # it warns of every flat patch
        skin = skin.decimate(1 - share, scalars=actor.scalars is not None, volume_preservation=True)
    return Actor(skin.points, skin.regular_faces, actor.colour, scalars=skin.point_data.get("value"))
