"""A page on which the model turns, and a click on a face says how to pick it. It needs no network."""

from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment
from plotly.offline import get_plotlyjs

from geom.errors import Fault
from geom.units import mm
from studies.cli.shown_faces import ShownFace
from studies.display import show

DIGITS = 4  # of mm, for drawing only


def write_face_page(
    path: Path, title: str, faces: Sequence[ShownFace], faults: Sequence[Fault], notes: Sequence[str]
) -> None:
    """Users' text reaches the page only as escaped text or JSON, and never through Plotly, which reads markup."""
    by_body: dict[str, list[ShownFace]] = {}
    for face in faces:
        by_body.setdefault(face.body, []).append(face)
    model = {
        "bodies": [_body(name, own, faults) for name, own in by_body.items()],
        "badEdges": [np.round(line, DIGITS).tolist() for fault in faults for line in fault.lines],
        "badPoints": [fault.point for fault in faults if fault.point],
    }
    source = files("studies.cli").joinpath("face_page.html.j2").read_text(encoding="utf-8")
    template = Environment(autoescape=True).from_string(source)
    page = template.render(title=title, model=model, faults=faults, notes=notes, plotly=get_plotlyjs())
    path.write_text(page, encoding="utf-8", errors="replace")


def _body(name: str, faces: Sequence[ShownFace], faults: Sequence[Fault]) -> dict[str, Any]:
    """Its faces share no points, so a point tells its face."""
    counts = [len(face.triangles[0]) for face in faces]
    starts = np.cumsum(counts) - counts
    points = np.concatenate([face.triangles[0] for face in faces]) / mm
    triangles = np.concatenate([face.triangles[1] + start for face, start in zip(faces, starts, strict=True)])
    sides = np.sort(triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2), axis=1)
    sides, uses = np.unique(sides, axis=0, return_counts=True)
    return {
        "name": name,
        "points": np.round(points, DIGITS).T.tolist(),
        "triangles": triangles.T.tolist(),
        "outline": sides[uses == 1].tolist(),
        "faceOfPoint": np.repeat(np.arange(len(faces)), counts).tolist(),
        "faces": [_face(face, faults) for face in faces],
    }


def _face(face: ShownFace, faults: Sequence[Fault]) -> dict[str, Any]:
    return {
        "number": face.number,
        "kind": f"{face.shape.geomType().lower()}, {show(face.shape.Area() * mm**2, 'mm²')}",
        "near": face.near,
        "faults": [fault.words for fault in faults if face.number in fault.faces],
    }
