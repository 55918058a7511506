"""IGES files, written by OpenCASCADE and then edited as text."""

import math
import re

import cadquery as cq
import pytest
from OCP.IGESControl import IGESControl_Writer
from pytest import approx

from geom import Assembly, GeometryError, Part
from geom.cad_files import quiet_kernel, read_bodies
from geom.units import mm

TUBE = math.pi * (10**2 - 6**2) * 30
SURFACES, SOLIDS = 0, 1


def tube():
    return cq.Workplane().circle(10).circle(6).extrude(30).val()


@pytest.fixture
def iges(tmp_path):
    def write(*shapes, unit="MM", mode=SURFACES, edit=lambda text: text):
        path = tmp_path / "model.dat"  # it is known by its content
        with quiet_kernel():
            writer = IGESControl_Writer(unit, mode)
            for shape in shapes:
                writer.AddShape(shape.wrapped)
            writer.Write(str(path))
        path.write_bytes(edit(path.read_text()).encode())
        return path

    return write


def volumes(part):
    return [own.volume / mm**3 for own in part.mass_properties_by_solid]


def in_header(old, new):
    def edit(text):
        lines = text.splitlines(keepends=True)
        rows = [index for index, line in enumerate(lines) if line[72] == "G"]
        header = "".join(lines[row][:72].rstrip() for row in rows)
        assert old in header
        header = header.replace(old, new).ljust(72 * len(rows))
        for place, row in enumerate(rows):
            lines[row] = header[72 * place :][:72] + lines[row][72:]
        return "".join(lines)

    return edit


@pytest.mark.parametrize("mode", [SURFACES, SOLIDS])
@pytest.mark.parametrize(("unit", "name"), [("MM", "millimetre"), ("IN", "inch"), ("M", "metre")])
def test_units(iges, unit, name, mode):
    path = iges(tube(), unit=unit, mode=mode)
    assert read_bodies(path).metadata["unit"] == name
    assert volumes(Part.from_file(path, "S235")) == approx([TUBE], rel=1e-4)


@pytest.mark.parametrize(("stated", "length"), [(",1.,3,2HCM,", 10), (",1.,4,2HFT,", 304.8)])
def test_other_units(iges, stated, length):
    path = iges(cq.Solid.makeBox(1, 2, 3), edit=in_header(",1.,2,2HMM,", stated))
    assert volumes(Part.from_file(path, "S235")) == approx([6 * length**3])


@pytest.mark.parametrize("mode", [SURFACES, SOLIDS])
def test_bodies_that_touch_and_a_cavity(iges, mode):
    hollow = cq.Solid.makeBox(40, 20, 10).cut(cq.Solid.makeBox(30, 10, 4, (5, 5, 3)))
    path = iges(hollow, cq.Solid.makeBox(40, 20, 5, (0, 0, 10)), tube().translate((20, 10, 15)), mode=mode)
    assert volumes(Assembly.from_file(path, "S235")) == approx([6800, 4000, TUBE], rel=1e-4)


@pytest.mark.parametrize(
    "edit",
    [
        lambda text: "\ufeff" + text.replace("\n", "  \r\n") + "\r\n\x1a",
        lambda text: text.replace("\n", ""),
        lambda text: "Größe " + text,
    ],
)
def test_spelling_that_does_not_bear_on_the_shape(iges, edit):
    assert volumes(Part.from_file(iges(cq.Solid.makeBox(1, 2, 3), edit=edit), "S235")) == approx([6])


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda text: text[: len(text) // 2], "truncated"),
        (lambda text: re.sub(r".*P0000009\n", "", text), "a record is missing"),
        (lambda text: text + text, "missing or repeated"),
        (lambda text: re.sub(r"(?m)^(110,).", r"\1x", text, count=1), r"\(type 110\) cannot be read"),
        (lambda text: re.sub(r"(?m)^(     )?144\b", r"\g<1>158", text), "would be left out"),
        (in_header(",2,2HMM,", ",1,2HMM,"), "both as inch and as millimetre"),
        (in_header(",1.,2,2HMM,", ",.5,2,2HMM,"), "scale of 0.5"),
        (in_header(",2,2HMM,", ",3,2HXX,"), "no unit of length"),
    ],
)
def test_a_damaged_file_is_refused(iges, edit, words):
    with pytest.raises(GeometryError, match=words):
        Part.from_file(iges(tube(), edit=edit), "S235")


def test_curves_alone_and_a_missing_face_are_refused(iges):
    with pytest.raises(GeometryError, match="only curves"):
        Part.from_file(iges(*tube().Edges()), "S235")
    with pytest.raises(GeometryError, match="is open along"):
        Part.from_file(iges(*tube().Faces()[1:]), "S235")
