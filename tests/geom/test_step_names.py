"""Names of bodies in STEP files."""

import cadquery as cq
import pytest
from pytest import approx

from geom import Assembly, Part
from geom.cad_files import read_bodies


def centres(solids):
    return [x for solid in solids for x in solid.Center().toTuple()]


def cube():
    return cq.Workplane().box(10, 10, 10)


def test_an_assembly_saved_by_cadquery_and_exported_again(tmp_path):
    bolt = cube()
    pair = cq.Assembly().add(bolt, name="bolt").add(cube(), name="Mütter 轴's", loc=cq.Location((10, 0, 0)))
    whole = cq.Assembly(cube(), name="frame").add(pair, name="left", loc=cq.Location((0, 20, 0)))
    whole.add(pair, name="right", loc=cq.Location((0, 50, 0), (0, 0, 1), 90))
    whole.add(bolt, name="spare", loc=cq.Location((0, 0, 30))).add(cube(), loc=cq.Location((0, 0, 60)))
    whole.export(str(tmp_path / "saved.step"))

    read = Assembly.from_file(tmp_path / "saved.step", "S235")
    assert read.names == ("frame", "bolt_1", "Mütter 轴's_1", "bolt_2", "Mütter 轴's_2", "spare", "7")
    assert read.names == Assembly.from_shape(whole, "S235").names
    assert read.bodies("right") == (3, 4)
    assert centres(read.solids) == approx(centres(whole.toCompound().Solids()))

    read.export(tmp_path / "again.step")
    again = Assembly.from_shape(read_bodies(tmp_path / "again.step"), "S235")
    assert again.names == read.names
    assert centres(again.solids) == approx(centres(read.solids))


@pytest.mark.parametrize(
    ("written", "name"),
    [
        (rb"K\X\F6rper (1)", "Körper (1)"),
        (rb"\X2\8F74\X0\ 1;#2", "轴 1;#2"),
        (rb"K\S\vrper", "Körper"),
        ("Körper".encode("latin-1"), "Körper"),
        (b"", "1"),
    ],
)
def test_solids_of_one_product_go_by_their_own_names(tmp_path, written, name):
    path = tmp_path / "two.step"
    cq.Compound.makeCompound([cube().val(), cube().translate((10, 0, 0)).val()]).exportStep(str(path))
    before, between, after = path.read_bytes().split(b"MANIFOLD_SOLID_BREP(''")
    path.write_bytes(b"%bMANIFOLD_SOLID_BREP('%b'%bMANIFOLD_SOLID_BREP('lid'%b" % (before, written, between, after))
    assert Part.from_file(path, "S235").names == (name, "lid")


@pytest.mark.parametrize(
    ("file", "groups"),
    [
        ("assembly_as1_occ.step", {"nut": 8, "bolt": 6, "plate": 1, "l-bracket-assembly_1": 7}),
        ("slider-crank-asm.step", {"Crank": 2, "Link": 1, "Link:1": 1}),
    ],
)
def test_other_writers(shared, file, groups):
    path = shared / "data/step" / file
    assembly = Assembly.from_file(path, "S235")
    assert {name: len(assembly.bodies(name)) for name in groups} == groups
    assert centres(assembly.solids) == centres(cq.importers.importStep(str(path)).solids().vals())
