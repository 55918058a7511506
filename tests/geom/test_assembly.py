"""Named bodies: their names, materials, faces, bonding and meshes. Shapes are in mm."""

import pickle
import time
from math import pi

import cadquery as cq
import numpy as np
import pytest
from pytest import approx

from geom import MATERIALS, Assembly, GeometryError, MeshError, Part, mesh_part
from geom.mesher import meshing, watch
from geom.part import outer_faces
from geom.ruling_section import strengths_of
from geom.units import MPa, mm
from studies.inputs.schema import check_name


def cube(side=10):
    return cq.Workplane().box(side, side, side, centered=False)


def at(x=0, y=0, z=0):
    return cq.Location((x, y, z))


def stack():
    """A cube of 10 stands in the middle of a cube of 20."""
    return cq.Assembly().add(cube(20), name="base").add(cube(), name="top", loc=at(5, 5, 20))


def nested():
    pair = cq.Assembly().add(cube(), name="bolt").add(cube(), name="nut M8.8", loc=at(10))
    whole = cq.Assembly(name="whole").add(pair, name="left")
    whole.add(pair, name="right", loc=cq.Location((0, 50, 0), (0, 0, 1), 90))
    return whole.add(cube(), loc=at(z=-30))


def areas(part, name):
    faces = outer_faces(part.solids)
    return [faces[number - 1].Area() for number in part.faces[name]]


def test_names_and_places_of_nested_bodies():
    assembly = Assembly.from_shape(nested(), "S235")
    assert assembly.names == ("bolt_1", "nut M8_8_1", "bolt_2", "nut M8_8_2", "5")
    assert assembly.solids[3].Center().toTuple() == approx((-5, 65, 5))
    assert assembly.bodies("right") == (2, 3)
    assert assembly.bodies("nut M8.8") == (1, 3)
    assert assembly.body(3) == assembly.body("3") == assembly.body("bolt_2") == 2
    with pytest.raises(GeometryError, match="name one of bolt_1, bolt_2"):
        assembly.body("bolt")


def test_awkward_names_become_unique_keys():
    given = ["a.b", "a_b", "a_b_1", "tab\there", "x" * 70, "x" * 71]
    shape = cq.Assembly()
    for name in given:
        shape.add(cube(), name=name)
    assembly = Assembly.from_shape(shape, "S235")
    assert len(set(map(check_name, assembly.names))) == len(given)
    assert [assembly.body(given[index]) for index in (0, 2, 3, 4, 5)] == [0, 2, 3, 4, 5]


def test_materials_and_omission_count_the_solids_as_given():
    own = {"nut M8_8_2": "6061-T6", "right": "S355", 5: MATERIALS["C45"]}
    assembly = Assembly.from_shape(nested(), None, materials=own, omit=["left"])
    assert [material.name for material in assembly.materials] == ["S355", "6061-T6", "C45"]
    assert assembly.mass_properties.mass == approx((7850 + 2700 + 7850) * 1e-6)
    assert assembly.body(5) == assembly.body("5") == 2
    with pytest.raises(GeometryError, match="'bolt_1' is omitted"):
        assembly.body("bolt_1")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"omit": ["lid"]}, "no body 'lid'; the bodies are base, top"),
        ({"materials": {3: "S355"}}, "no body 3"),
        ({"materials": {"top": "cheese"}}, "body 'top': unknown material"),
        ({"omit": [1, "top"]}, "every body is omitted"),
        ({"material": None, "materials": {1: "S355"}}, "no material is given for top"),
        ({"faces": {"f": [">Z", 3]}}, "--body NAME"),
        ({"faces": {"f": {"near": (10 * mm, 10 * mm, 20 * mm)}}}, "6 of base and 5 of top; add `body`"),
        ({"faces": {"f": {"body": "top", "select": 7}}}, "from 1 to 6"),
        ({"faces": {"f": {"body": "top", "select": "%CONE"}}}, "no outer face of the body 'top'"),
        ({"faces": {"f": {"select": ">Z"}}}, "give `body`"),
    ],
)
def test_refusals(arguments, words):
    with pytest.raises(GeometryError, match=words):
        Assembly.from_shape(stack(), **{"material": "S235"} | arguments)


def test_faces_of_a_body():
    faces = {
        "side": {"body": "top", "select": "<X"},
        "third": {"body": 2, "select": 3},
        "seat": {"body": "base", "near": (10 * mm, 10 * mm, 20 * mm)},
    }
    assembly = Assembly.from_shape(stack(), "S235", faces).with_faces({"all": {"body": "top"}})
    assert isinstance(assembly, Assembly)
    assert dict(assembly.faces) == {"side": (7,), "third": (9,), "seat": (6,), "all": (7, 8, 9, 10, 11, 12)}
    assert Assembly.from_shape(nested(), "S235", {"f": {"body": "bolt", "select": ">Z"}}).faces["f"] == (6, 18)


def test_solids_that_share_faces_keep_their_own_and_bond_as_a_part_does():
    conformal = Part.from_shape(stack(), "S235").shape
    assembly = Assembly.from_shape(conformal, "S235", {"top": {"body": 2}})
    assert len(outer_faces(assembly.solids)) == 7 + 6
    assert areas(assembly.bonded(), "top") == approx([100] * 5)
    direct = Part.from_shape(conformal, "S235")
    for ours, released in zip(outer_faces(assembly.bonded().solids), outer_faces(direct.solids), strict=True):
        assert ours.Center().toTuple() == approx(released.Center().toTuple())

    twice = cq.Assembly().add(cube().val(), name="a").add(cube().val(), name="b")
    twice.children[1].obj = twice.children[0].obj
    twice.children[1].loc = twice.children[0].loc
    assert len(outer_faces(Assembly.from_shape(twice, "S235").solids)) == 12


def test_bonding_carries_the_named_faces():
    faces = {"seat": {"body": "base", "select": ">Z"}, "top": {"body": "top"}}
    part = Assembly.from_shape(stack(), "S235", faces, materials={"top": "C45"}).bonded()
    assert type(part) is Part
    assert part.names == ("base", "top")
    assert part.materials[part.body("top")].name == "C45"
    assert areas(part, "seat") == approx([20**2 - 10**2])
    assert part.faces == Part.from_shape(stack(), "S235", faces).faces
    with pytest.raises(GeometryError, match="'foot' is wholly hidden"):
        Assembly.from_shape(stack(), "S235", {"foot": {"body": "top", "select": "<Z"}}).bonded()
    with pytest.raises(GeometryError, match="renumbered"):
        part.with_faces({"f": {"body": "top", "select": 1}})


@pytest.mark.parametrize(("x", "words"), [(8, "solids a and b overlap by 200 mm³"), (10.25, "b stands 0.25 mm from a")])
def test_bonding_refuses_by_name(x, words):
    shape = cq.Assembly().add(cube(), name="a").add(cube(), name="b", loc=at(x))
    with pytest.raises(GeometryError, match=rf"{words}.*\[connections\]"):
        Assembly.from_shape(shape, "S235").bonded()


def test_bodies_are_meshed_apart(tmp_path):
    pin = cq.Workplane().circle(1).extrude(2)
    shape = stack().add(pin, name="pin", loc=at(10, 10, 30))
    assembly = Assembly.from_shape(shape, "S355", {"foot": {"body": "top", "select": "<Z"}})
    mesh = mesh_part(assembly, 12 * mm, refine={"top": 4 * mm})

    nodes = [np.unique(mesh.cells[mesh.solid == index]) for index in range(3)]
    assert np.array_equal(np.concatenate(nodes), np.arange(len(mesh.points)))
    assert len(nodes[1]) > len(nodes[0])
    assert mesh.names == ("base", "top", "pin")
    assert mesh.volume == approx((20**3 + 10**3 + 2 * pi) * mm**3)
    assert np.isin(mesh.nodes("foot"), nodes[1]).all()
    assert mesh.points[mesh.nodes("foot"), 2] == approx(20 * mm)
    assert any("pin is small" in note for note in mesh.notes)
    assert sorted(mesh.exact) == list(range(1, 16))
    for number, face in pickle.loads(pickle.dumps(mesh.exact)).items():
        corners = mesh.points[mesh.surface[mesh.surface_face == number, 0]]
        assert face.nearest(corners)[0] == approx(corners, abs=1e-12)
    mesh.write(tmp_path / "all.inp")
    assert set(mesh.to_pyvista()["solid"]) == {1, 2, 3}


def test_each_body_has_the_strength_of_its_own_thickness():
    """EN 10025-2: S355 yields at 355 MPa up to 16 mm, and at 345 MPa up to 40 mm."""
    assert [each.value / MPa for each in strengths_of(Assembly.from_shape(stack(), "S355"))] == approx([345, 355])


def test_the_estimate_knows_the_sizes_of_bodies():
    assembly = Assembly.from_shape(stack(), "S235")
    base, top = (assembly.body_alone(index) for index in (0, 1))
    apart = meshing.estimate_dofs(base, 5 * mm) + meshing.estimate_dofs(top, 1 * mm)
    assert meshing.estimate_dofs(assembly, 5 * mm, {"top": 1 * mm}) == approx(apart)
    face_wins = assembly.with_faces({"top": ">Z"})
    assert meshing.estimate_dofs(face_wins, 5 * mm, {"top": 1 * mm}) < apart / 2
    with pytest.raises(GeometryError, match=r"body top: a mesh size of 0\.01 mm"):
        meshing.estimate_dofs(assembly, 5 * mm, {"top": 0.01 * mm})
    with pytest.raises(GeometryError, match="no face or body is named 'lid': base, top"):
        meshing.estimate_dofs(assembly, 5 * mm, {"lid": 1 * mm})


def test_a_body_that_fails_is_named_and_stops_the_others(tmp_path, monkeypatch):
    worker = tmp_path / "worker.py"
    worker.write_text(
        "import json, sys, time\n"
        "if json.load(open(sys.argv[1] + '/job.json'))['extent'] > 20: time.sleep(60)\n"
        "sys.exit('no luck')\n"
    )
    monkeypatch.setattr(watch, "WORKER", [worker])
    start = time.monotonic()
    with pytest.raises(MeshError, match=r"body top: .*no luck"):
        mesh_part(Assembly.from_shape(stack(), "S235"), 7.7 * mm)
    assert time.monotonic() - start < 30
