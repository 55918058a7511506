"""Meshes one shape, and makes the mesh finer just where it is faulty, until it passes the gates.

It reads ``job.json``, ``sizes.npy`` and ``part.brep`` or ``facets.npz``, and writes ``mesh.npz`` or ``fault.json``.
What it prints tells the program that waits for it which stage it is in.
"""

import json
import signal
import sys
from pathlib import Path
from typing import Any

import gmsh
import numpy as np

from geom.mesher.worker import strips
from geom.mesher.worker.caps import split_caps
from geom.mesher.worker.cells import Cells, surface_triangles
from geom.mesher.worker.model import Model, load_brep
from geom.mesher.worker.sizes import Sizes, Spots
from geom.mesher.worker.skin import Skin

ROUNDS = 7
CLOSENESSES = (1, 3, 9)  # of a skin to a tessellation, in each round
MOST_GROWTH = 12  # in the skin's triangles, over the rounds: past this, finer cells are no cure
SMALL_SKIN = 1500  # triangles: a smaller one may grow as much as one of this size

# The gates.
LEAST_QUALITY = 1e-6  # below this a cell is nearly flat. On a feather edge some always are
LEAST_THICKNESS = 1e-8  # of its length: below this a cell is flat, and rounding would spoil its stiffness
MAX_STRAIGHTENED = 0.03  # the share of cells past which another round is worth its time


class Fault(Exception):
    """What is wrong with a mesh, in words, and the ``spots`` where finer cells may mend it."""

    def __init__(self, words: str, spots: Spots | None = None, face: int = 0) -> None:
        super().__init__(words)
        self.spots = spots or Spots.none()
        self.face = face


def announce(stage: str) -> None:
    print(f"Stage: {stage}", flush=True)


def cover(tightly_curved: set[int]) -> None:
    announce("Meshing the edges")
    gmsh.model.mesh.clear()
    gmsh.model.mesh.removeConstraints()
    gmsh.model.mesh.generate(1)
    if strips.align(tightly_curved):
        gmsh.model.mesh.clear()
    gmsh.model.mesh.generate(2)


def mesh_skin(model: Model, sizes: Sizes, tightly_curved: set[int]) -> Skin:
    cover(tightly_curved)
    if planes := [surface for surface in model.bare_surfaces() if gmsh.model.getType(2, surface) == "Plane"]:
        sizes.add(Spots.over(planes))  # between a line and a shallow arc, one cell on each leaves no area
        cover(tightly_curved)
    if bare := model.bare_surfaces():
        raise Fault("no triangles could be laid", face=bare[0])
    announce("Checking the surface")
    return Skin(model)


def fill(model: Model, skin: Skin) -> tuple[Cells, list[int]]:
    """The cells, and the surfaces that lie on each other."""
    announce("Filling the volume")
    gmsh.model.mesh.generate(3)
    slits = np.empty(0, int) if model.is_filled() else skin.slits()
    if len(slits):
        with Skin(model).drawn_in(slits):  # a new one, as gmsh has renumbered its nodes
            gmsh.model.mesh.generate(3)
    if not model.is_filled():
        crossings = skin.crossings()
        raise Fault("its surface crossed itself" if crossings else "its surface could not be filled", crossings)
    if not gmsh.option.getNumber("Mesh.Optimize"):
        gmsh.model.mesh.optimize("", force=True)
    announce("Curving the elements")
    split_caps(model)
    gmsh.model.mesh.setOrder(2)
    announce("Checking the elements")
    return Cells(model), slits.tolist()


def require_sound(cells: Cells, skin: Skin, job: dict[str, Any], is_lenient: bool) -> None:
    volume_error = cells.volume / job["volume"] - 1
    if not (cells.jacobians > 0).all():
        raise Fault("it had inverted elements", skin.near(cells.curved_edges(~(cells.jacobians > 0))))
    is_flat = ~(cells.thicknesses > LEAST_THICKNESS) if is_lenient else ~(cells.qualities > LEAST_QUALITY)
    if is_flat.any():
        raise Fault("it had flat elements", skin.near(cells.longest_edges(is_flat)))
    if not abs(volume_error) < job["volume_tolerance"]:
        allowed = job["volume_tolerance"] * job["volume"] / 2
        spots = skin.poor_fits(allowed) + skin.near(cells.most_straightened(allowed))
        raise Fault(f"its volume was {volume_error:+.2%} off the CAD's", spots)
    if cells.is_straightened.mean() > MAX_STRAIGHTENED and not is_lenient:
        raise Fault("curved elements were nearly inverted", skin.near(cells.curved_edges(cells.is_straightened)))


def sound_mesh(model: Model, sizes: Sizes, job: dict[str, Any]) -> tuple[Cells, list[int], str]:
    """What ``fill`` gives, and why the first mesh was not kept, if it was not."""
    redone_because = ""
    most_triangles = 0
    tightly_curved: set[int] = set()
    for number in range(1, ROUNDS + 1):
        skin = mesh_skin(model, sizes, tightly_curved)
        if number == 1 and (tightly_curved := set(skin.shortcuts().surfaces.tolist())):
            skin = mesh_skin(model, sizes, tightly_curved)
        most_triangles = most_triangles or MOST_GROWTH * max(len(skin.triangles), SMALL_SKIN)
        is_last = number == ROUNDS or len(skin.triangles) > most_triangles
        if number <= 2 and (shortcuts := skin.shortcuts()):
            sizes.add(shortcuts)
            continue
        try:
            cells, slits = fill(model, skin)
            require_sound(cells, skin, job, is_lenient=job["is_lean"] or is_last or number > ROUNDS / 2)
            return cells, slits, redone_because
        except Fault as fault:
            if is_last or not fault.spots:
                raise
            redone_because = redone_because or str(fault)
            sizes.add(fault.spots + skin.shortcuts())
    raise AssertionError("the last round returns or raises")


def faceted_mesh(path: Path, job: dict[str, Any], background: np.ndarray) -> tuple[Model, Cells]:
    """Each round's skin follows the facets more closely."""
    from geom.mesher.worker.faceted import Facets

    facets = Facets(path, job, background)
    for closeness in CLOSENESSES:
        announce("Laying a surface over the facets")
        model = facets.lay_skin(closeness)
        announce("Filling the volume")
        if model.bare_surfaces():
            continue
        gmsh.model.mesh.generate(3)
        if not model.is_filled():
            continue
        announce("Curving the elements")
        split_caps(model)
        gmsh.model.mesh.setOrder(2)
        facets.curve_skin(model)
        cells = Cells(model)
        is_valid = (cells.jacobians > 0).all() and (cells.thicknesses > LEAST_THICKNESS).all()
        if is_valid and abs(cells.volume / job["volume"] - 1) < job["volume_tolerance"]:
            return model, cells
    raise Fault("its tessellation gave no sound mesh")


def main(folder: Path) -> None:
    job: dict[str, Any] = json.loads((folder / "job.json").read_text())
    if hasattr(signal, "alarm"):
        signal.alarm(int(job["time_limit"]) + 5)  # ends this process even if its parent was killed
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 1)
    gmsh.option.setNumber("General.NumThreads", 1)  # more give a different mesh each run

    gmsh.option.setNumber("General.AbortOnError", 0)  # once it has raised an error, it meshes nothing more

    announce("Loading the shape")
    face_numbers = dict(enumerate(job["faces"], 1))
    background = np.load(folder / "sizes.npy")
    slits: list[int] = []
    redone_because = ""
    try:
        if job["is_faceted"]:
            model, cells = faceted_mesh(folder / "facets.npz", job, background)
        else:
            model = load_brep(folder / "part.brep", job)
            cells, slits, redone_because = sound_mesh(model, Sizes(model, job, background), job)
    except Fault as fault:
        surface, point = fault.spots.finest() if fault.spots else (fault.face, None)
        described = {"words": str(fault), "face": face_numbers.get(surface, 0), "point": point}
        (folder / "fault.json").write_text(json.dumps(described))
        return
    surface_nodes, surface_face = surface_triangles(model)
    np.savez(
        folder / "mesh.npz",
        points=cells.points,
        cells=cells.nodes,
        solid=cells.solid,
        surface=surface_nodes,
        surface_face=surface_face,
        volume=cells.volume,
        straightened=cells.is_straightened.sum(),
        quality=cells.qualities.min(),
        nearly_flat=cells.points[cells.nodes[cells.qualities <= LEAST_QUALITY, :4]].mean(axis=1),
        redone_because=redone_because,
        slit_faces=sorted({model.face_numbers[surface] for surface in slits}),
    )


if __name__ == "__main__":
    try:
        main(Path(sys.argv[1]))
    except Exception as error:  # gmsh raises the bare class
        sys.exit(str(error))
