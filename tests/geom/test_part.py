import cadquery as cq
import numpy as np
import pytest

from fem.physics.inertia import mesh_mass_properties
from geom import GeometryError, Material, Part, mesh_part
from geom.units import mm


def box(x=0, size=10):
    return cq.Solid.makeBox(size, size, size, (x, 0, 0))


def test_tube_mass_properties_match_the_formulas(steel):
    tube = cq.Workplane(origin=(100, 0, 0)).circle(20).circle(10).extrude(30)
    found = Part.from_shape(tube, steel).mass_properties
    mass, squares = 7850 * np.pi * 3e-4 * 0.03, 5e-4
    across = mass * (3 * squares + 0.03**2) / 12
    assert found.mass == pytest.approx(mass)
    assert found.centroid == pytest.approx([0.1, 0, 0.015])
    assert found.inertia == pytest.approx(np.diag([across, across, mass * squares / 2]), rel=1e-6, abs=1e-12)


def test_products_of_inertia_are_negative_integrals(steel):
    bar = cq.Workplane().box(100, 1, 1).rotate((0, 0, 0), (0, 0, 1), 45)
    found = Part.from_shape(bar, steel).mass_properties
    assert found.inertia[0, 1] == pytest.approx(-found.mass * (0.1**2 - 0.001**2) / 24)


def test_spline_extrusion_has_its_true_volume(steel):
    angles = np.linspace(0, 2 * np.pi, 240, endpoint=False)
    outline = [((30 + 3 * np.cos(20 * a)) * np.cos(a), (30 + 3 * np.cos(20 * a)) * np.sin(a)) for a in angles]
    gear = cq.Workplane().spline(outline, periodic=True, makeWire=True).extrude(10)
    expected = np.pi * (30**2 + 3**2 / 2) * 10 * mm**3
    assert Part.from_shape(gear, steel).mass_properties.volume == pytest.approx(expected, rel=1e-3)


def test_touching_solids_are_bonded_and_keep_their_materials():
    part = Part.from_shape(cq.Compound.makeCompound([box(), box(10, 6)]), ["S235", "AlSi12"])
    mesh = mesh_part(part, 4 * mm)
    assert len(np.unique(mesh.points.round(9), axis=0)) == len(mesh.points)
    assert mesh_mass_properties(mesh).mass == pytest.approx(7850e-6 + 2660 * 216e-9)


@pytest.mark.parametrize(
    ("shape", "words"),
    [
        (cq.Compound.makeCompound([box(), box(11)]), "loose"),
        (cq.Compound.makeCompound([box(), box(8)]), "overlap by 200"),
        (cq.Shell.makeShell(box().Faces()[:5]), "is no solid: it is open along 4 edges"),
        (cq.Solid.makeSolid(cq.Shell.makeShell(box().Faces()[:5])), "body 1, faces .* it is open along 4 edges"),
    ],
)
def test_unsound_shapes_are_refused(shape, words):
    with pytest.raises(GeometryError, match=words):
        Part.from_shape(shape, "S235")


@pytest.mark.parametrize(
    ("selector", "words"),
    [
        ("%CYLINDER", "matches no face"),
        ("root", "not a CadQuery selector"),
        ("><", "not a CadQuery selector"),
        (7, "from 1 to 6"),
        ({"near": (0, 0, 0.005)}, "equally near"),
        ({"near": (5, 5, 10)}, "no face is near"),
    ],
)
def test_empty_or_ambiguous_faces_are_refused(selector, words):
    with pytest.raises(GeometryError, match=words):
        Part.from_shape(box(), "S235", {"face": selector})


def test_exports_are_in_millimetres(tmp_path):
    part = Part.from_shape(box(), "S235")
    part.export(tmp_path / "a.step")
    part.export(tmp_path / "a.stl")
    assert cq.importers.importStep(str(tmp_path / "a.step")).val().Volume() == pytest.approx(1000)
    assert (tmp_path / "a.stl").stat().st_size == 84 + 50 * 12


def test_impossible_material_is_refused():
    with pytest.raises(GeometryError, match="poisson"):
        Material(1e9, 0.5, 1000, 1e6)
