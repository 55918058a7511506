import cadquery as cq
import meshio
import numpy as np
import pytest

from fem.elements.faces import surface
from geom import GeometryError, MeshError, Part, mesh_part
from geom.mesh import EDGES
from geom.mesher import watch
from geom.units import mm


@pytest.fixture(scope="module")
def cube():
    return Part.from_shape(cq.Workplane().box(10, 10, 10), "S235", {"top": ">Z"})


def test_mid_side_nodes_are_in_vtk_order(cube):
    mesh = mesh_part(cube, 5 * mm)
    assert mesh.points[mesh.cells[:, 4:]] == pytest.approx(mesh.points[mesh.cells[:, EDGES]].mean(axis=2))


def test_named_faces_have_their_area_and_face_outwards(tube):
    bore, top = surface(tube, "bore"), surface(tube, "top")
    assert bore.area == pytest.approx(2 * np.pi * 0.01 * 0.03, rel=1e-3)
    assert (np.einsum("ij,ij->i", bore.normals, bore.points * [1, 1, 0]) < 0).all()
    assert top.normals[:, 2] == pytest.approx(1)


def test_refinement_is_local(cube):
    mesh = mesh_part(cube, 5 * mm, refine={"top": 1 * mm})
    bottom = np.isclose(mesh.points[mesh.surface][..., 2], -5 * mm).all(axis=1).sum()
    assert len(mesh.triangles("top")) == pytest.approx(100 / (np.sqrt(3) / 4), rel=0.2)
    assert bottom < len(mesh.triangles("top")) / 4


@pytest.mark.parametrize(("suffix", "kind"), [("msh", "gmsh"), ("vtu", "vtu"), ("xdmf", "xdmf")])
def test_files_read_back_in_millimetres(tube, tmp_path, suffix, kind):
    path = tmp_path / f"tube.{suffix}"
    tube.write(path, {'a<b "c"': tube.points[:, 0]})
    back = meshio.read(path, kind)
    assert back.points == pytest.approx(tube.points / mm)
    assert np.array_equal(back.cells_dict["tetra10"], tube.cells)
    assert back.point_data["a_b_c"] == pytest.approx(tube.points[:, 0])
    assert "bore" in back.field_data or back.point_data["face_bore"].sum() == len(tube.nodes("bore"))


def test_a_size_that_would_exhaust_memory_is_refused(cube):
    with pytest.raises(GeometryError, match="GB of memory"):
        mesh_part(cube, 0.01 * mm)


@pytest.mark.parametrize(
    ("program", "words"),
    [
        ("import os; os.abort()", "crashed"),
        ("import time; time.sleep(60)", "did not finish"),
        (r"import os; os.write(2, b'caf\xe9'); os._exit(1)", "stopped .caf"),
    ],
)
def test_a_crash_or_a_hang_is_a_mesh_error(cube, tmp_path, monkeypatch, program, words):
    (tmp_path / "worker.py").write_text(program)
    monkeypatch.setattr(watch, "WORKER", [tmp_path / "worker.py"])
    with pytest.raises(MeshError, match=words):
        mesh_part(cube, 4.9 * mm, time_limit=1)
