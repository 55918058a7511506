"""Shapes that gmsh cannot mesh as they are drawn, or only with very many cells."""

import math
import time
from itertools import islice

import cadquery as cq
import numpy as np
import pytest
from pytest import approx

import fem
import studies
from fem.elements.faces import surface
from geom import Assembly, MeshError, Part, mesh_part
from geom.mesher import forms, meshing, watch
from geom.mesher.meshing import Request, mesh_to_sizes
from geom.units import mm


@pytest.fixture(autouse=True)
def no_cache(monkeypatch):
    monkeypatch.setenv("CROSSHEAD_CACHE_MB", "0")


@pytest.fixture
def only_facets(monkeypatch):
    monkeypatch.setattr(meshing, "forms_of", lambda *arguments: list(forms.forms_of(*arguments))[-1:])


def lean(part, size, refine=None):
    return mesh_to_sizes(part, size, refine or {}, Request(is_lean=True))


def revolved_spline():
    turns = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    outline = [(62 + 20 * math.cos(t + 0.55 * math.sin(t)), 37 * math.sin(t)) for t in turns]
    ring = cq.Workplane("XZ").spline(outline, periodic=True, makeWire=True).revolve(360, (0, 0, 0), (0, 1, 0))
    return Part.from_shape(ring, "S235", {"all": 1})


def pappus_volume():
    t = np.linspace(0, 2 * np.pi, 2000, endpoint=False)
    radius = 62 + 20 * np.cos(t + 0.55 * np.sin(t))
    return np.mean(np.pi * radius**2 * 37 * np.cos(t)) * 2 * np.pi * mm**3


def test_a_closed_face_is_split_and_keeps_its_name(monkeypatch):
    monkeypatch.setattr(meshing, "forms_of", lambda *arguments: islice(forms.forms_of(*arguments), 1, 2))
    mesh = mesh_part(revolved_spline(), 14 * mm)
    assert mesh.volume == approx(pappus_volume(), rel=1e-3)
    assert len(mesh.triangles("all")) == len(mesh.surface)


@pytest.mark.slow
def test_a_face_that_stalls_is_noticed_and_meshed_another_way():
    stages = []
    mesh = mesh_to_sizes(revolved_spline(), 14 * mm, {}, Request(progress=stages.append))
    assert mesh.volume == approx(pappus_volume(), rel=1e-3)
    assert "closed faces split" in mesh.notes[0] and "face 1" in mesh.notes[0]
    assert "Meshing face 1" in stages


def test_a_mesher_that_is_always_stuck_names_the_face_and_its_place(tmp_path, monkeypatch):
    worker = tmp_path / "worker.py"
    worker.write_text("print('Info    : [ 50%] Meshing surface 6 (Plane)', flush=True)\nwhile True: pass\n")
    monkeypatch.setattr(watch, "WORKER", [worker])
    monkeypatch.setattr(watch, "FACE_SECONDS", 0.05)
    start = time.monotonic()
    with pytest.raises(MeshError, match=r"stuck at face 6, near \(100, 0, 5\) mm"):
        mesh_part(Part.from_shape(cq.Workplane().box(10, 10, 10).translate((100, 0, 0)), "S235"), 9 * mm)
    assert time.monotonic() - start < 60


def test_a_mesh_from_facets_keeps_the_faces_and_gives_lames_swelling(only_facets):
    tube = cq.Workplane().circle(20).circle(10).extrude(10)
    part = Part.from_shape(tube, "S235", {"bore": {"near": (0, 0, 0.005)}, "top": ">Z"})
    mesh = mesh_part(part, 5 * mm, refine={"bore": 3 * mm})
    assert mesh.is_faceted
    assert surface(mesh, "bore").area == approx(2 * np.pi * 10 * 10 * mm**2, rel=2e-3)
    assert surface(mesh, "top").area == approx(np.pi * 300 * mm**2, rel=2e-3)
    static = fem.solve_static(fem.Structure(mesh, [fem.Elastic("top", 1e4)]), [fem.Pressure("bore", 30e6)])
    bore = mesh.nodes("bore")
    swelling = (static.displacement[bore, :2] * mesh.points[bore, :2]).sum(axis=1) / (10 * mm)
    steel = part.materials[0]
    expected = 30e6 * 10 * mm / steel.youngs_modulus * ((20**2 + 10**2) / (20**2 - 10**2) + steel.poisson_ratio)
    assert swelling.mean() == approx(expected, rel=0.01)


@pytest.mark.slow
def test_a_run_on_facets_says_so_and_gives_beam_theory(only_facets):
    rod = Part.from_shape(cq.Workplane().circle(5).extrude(300), "S235")
    steel = rod.materials[0]
    result = studies.analyse(rod, modes=1, size=8 * mm)
    expected = 4.730**2 / (2 * np.pi * 0.3**2) * 2.5 * mm * math.sqrt(steel.youngs_modulus / steel.density)
    assert result["modal.frequencies"][0] == approx(expected, rel=0.01)
    assert any("tessellation" in warning for warning in result.warnings)


def test_a_thin_curved_wall_is_made_finer_until_its_sides_no_longer_cross():
    outside = cq.Workplane().circle(20).extrude(30)
    tube = outside.cut(cq.Workplane().circle(19.6).extrude(30).rotate((0, 0, 0), (0, 0, 1), 13))
    mesh = lean(Part.from_shape(tube, "S235"), 25 * mm)
    assert mesh.volume == approx(np.pi * (20**2 - 19.6**2) * 30 * mm**3, rel=1e-3)
    assert "crossed itself" in mesh.notes[0]


def test_a_rod_that_is_thinner_than_the_cells_keeps_its_volume_and_needs_no_straightening():
    mesh = lean(Part.from_shape(cq.Workplane().circle(1.5).extrude(60), "S235"), 12 * mm)
    assert mesh.volume == approx(np.pi * 1.5**2 * 60 * mm**3, rel=1e-3)
    assert not any("straight" in note for note in mesh.notes)


def drilled_disc(rings, holes):
    angles = [(r, 2 * math.pi * (i + r / 30) / holes) for r in rings for i in range(holes)]
    disc = cq.Workplane().circle(100).circle(30).extrude(4).faces(">Z").workplane()
    disc = disc.pushPoints([(r * math.cos(a), r * math.sin(a)) for r, a in angles]).hole(4)
    return Part.from_shape(disc.edges("%CIRCLE").chamfer(0.3), "S355")


def test_small_holes_leave_the_cells_between_them_large():
    mesh = lean(drilled_disc([80], 6), 12 * mm)
    corners = mesh.points[mesh.surface[:, :3]]
    radii = np.linalg.norm(corners.mean(axis=1)[:, :2], axis=1)
    between = corners[(radii > 45 * mm) & (radii < 65 * mm)]
    assert np.linalg.norm(between[:, 0] - between[:, 1], axis=1).mean() == approx(12 * mm, rel=0.2)


@pytest.mark.slow
def test_a_disc_with_120_chamfered_holes_needs_few_unknowns():
    result = studies.analyse(drilled_disc([70, 80, 90], 40), modes=6)
    assert result["mesh.dofs"] < 270_000
    assert result["mesh.accuracy"] < 0.02


def test_instances_of_one_shape_are_meshed_once_and_lie_in_their_places(monkeypatch):
    calls, worker = [], meshing.run_worker
    monkeypatch.setattr(meshing, "run_worker", lambda *arguments: calls.append(1) or worker(*arguments))
    pin = cq.Workplane().circle(4).extrude(20).val()
    pins = cq.Assembly()
    pins.add(pin, name="first", loc=cq.Location((5, 0, 0), (1, 0, 0), 20))
    pins.add(pin, name="second", loc=cq.Location((50, 10, 0), (0, 1, 0), 90))
    mesh = mesh_part(Assembly.from_shape(pins, "S235", {"end": {"body": "second", "select": ">X"}}), 5 * mm)
    assert len(calls) == 1
    assert mesh.points[mesh.nodes("end"), 0] == approx(70 * mm)
    for number, face in mesh.exact.items():
        points = mesh.points[mesh.surface[mesh.surface_face == number, :3].ravel()]
        assert face.nearest(points)[0] == approx(points, abs=1e-9)


def test_the_pole_of_a_sphere_gets_no_small_cells():
    octant = cq.Workplane().box(40, 40, 40, centered=False).intersect(cq.Workplane().sphere(40))
    mesh = lean(Part.from_shape(octant, "S235"), 10 * mm)
    corners = mesh.points[mesh.surface[:, :3]]
    assert np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).min() > 2 * mm


def test_a_flat_between_a_line_and_a_shallow_arc_is_covered():
    shaft = cq.Workplane().circle(10).extrude(20)
    shaft = shaft.cut(cq.Workplane().box(5, 20, 10, centered=(False, True, False)).translate((9.8, 0, 10)))
    mesh = lean(Part.from_shape(shaft, "S235"), 10 * mm)
    assert mesh.forms_tried == 1
    assert mesh.volume == approx(np.pi * 10**2 * 20 * mm**3, rel=2e-3)
