"""Nothing in a CAD file is dropped or rescaled unsaid. Each file is written by CadQuery and then edited as text."""

import json
import math
import re
from pathlib import Path

import cadquery as cq
import numpy as np
import pytest
from vtkmodules.vtkIOXdmf2 import vtkXdmfReader

import studies
from geom import GeometryError, Part
from geom.cad_files import read_bodies
from geom.units import mm

BAR = 40 * 20 * 10
WEIGHT = 10 * 10 * 30
MILLIMETRE = "( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) )"
RADIAN = "( NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.) )"
DEFINITIONS = f"""
#9000 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);
#9001 = {MILLIMETRE};
#9002 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9001);
#9003 = ( CONVERSION_BASED_UNIT('INCH',#9002) LENGTH_UNIT() NAMED_UNIT(#9000) );
#9004 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(12.),#9003);
#9005 = ( LENGTH_MEASURE_WITH_UNIT() MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9001) );
#9006 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(2.),#9007);
#9007 = ( CONVERSION_BASED_UNIT('LOOP',#9006) LENGTH_UNIT() NAMED_UNIT(#9000) );
#9010 = {RADIAN};
#9011 = ( MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE({math.radians(1)}),#9010) PLANE_ANGLE_MEASURE_WITH_UNIT() );
#9012 = ( CONVERSION_BASED_UNIT('DEGREE',#9011) NAMED_UNIT(*) PLANE_ANGLE_UNIT() );
#9013 = PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.9),#9012);
"""


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def bar():
    return cq.Solid.makeBox(40, 20, 10)


def weight():
    return cq.Solid.makeBox(10, 10, 30, (0, 0, 10))


def hollow_bar():
    return bar().cut(cq.Solid.makeBox(30, 10, 4, (5, 5, 3)))


def together(*shapes):
    return cq.Compound.makeCompound(shapes)


def step_text(shape):
    """With one entity to a line."""
    if isinstance(shape, cq.Assembly):
        shape.export("written.step")
    else:
        shape.exportStep("written.step", write_pcurves=False)
    return re.sub(r"(?<!;)\n *", "", Path("written.step").read_text())


def edit(text, pattern, replacement):
    """Replaces the last match."""
    *_, last = re.finditer(pattern, text)
    return text[: last.start()] + last.expand(replacement) + text[last.end() :]


def adding(text, entities):
    return edit(text, "ENDSEC;", f"{entities}\nENDSEC;")


def saved(text):
    Path("part.step").write_text(text, encoding="utf-8")
    return Path("part.step")


def volume(part):
    return part.mass_properties.volume / mm**3


def run_case(**geometry):
    case = {"study": "part", "analyses": ["modal"], "geometry": {"material": "S235", **geometry}}
    return studies.run(case, fe=False)


def length_unit(name, factor):
    return f"( CONVERSION_BASED_UNIT('{name}',#{factor}) LENGTH_UNIT() NAMED_UNIT(#9000) )"


def with_unit(shape, old, new):
    return adding(edit(step_text(shape), re.escape(old), new), DEFINITIONS)


def stacked_bars():
    return cq.Assembly().add(one := bar(), name="lower").add(one, name="upper", loc=cq.Location(0, 0, 10))


@pytest.mark.parametrize("suffix", ["step", "brep"])
def test_an_open_surface_is_never_left_out_unsaid(crosshead, suffix):
    name = f"part.{suffix}"
    cq.exporters.export(together(bar(), cq.Shell.makeShell(weight().Faces()[1:])), name)
    place = "5 faces between (0, 0, 10) and (10, 10, 40) mm"
    with pytest.raises(GeometryError, match=re.escape(place)):
        Part.from_file(name, "S235")
    with pytest.raises(studies.InputError, match=re.escape(place)):
        run_case(file=name)
    code, printed = crosshead("mesh", name, "--size", "10 mm", "--out", "part.vtu")
    assert code == 2 and place in printed
    assert place in json.JSONDecoder().raw_decode(crosshead("inspect", name, "--json")[1])[0]["warnings"][0]
    assert run_case(file=name, solid=1)["volume"] == pytest.approx(BAR * mm**3)


@pytest.mark.parametrize(
    "holder",
    [
        lambda face: together(bar(), face),
        lambda face: cq.Workplane(obj=bar()).add(face),
        lambda face: cq.Workplane(obj=bar()).newObject([face]),
        lambda face: cq.Workplane(obj=together(bar(), face)).faces("<Z"),
        lambda face: cq.Assembly(bar()).add(face),
    ],
)
def test_a_loose_face_in_a_cadquery_object_is_refused(holder):
    with pytest.raises(GeometryError, match=r"1 face between \(0, 0, 40\) and \(10, 10, 40\)"):
        Part.from_shape(holder(weight().faces(">Z")), "S235")


def test_selections_and_construction_geometry_are_no_material():
    circle = cq.Wire.makeCircle(5, (0, 0, 50), (0, 0, 1))
    drawn = together(bar(), circle, cq.Vertex.makeVertex(0, 0, 60))
    block = cq.Workplane(obj=bar())
    sources = [drawn, together(bar(), cq.Face.makePlane()), block.faces(">Z"), block.faces(">Z").workplane().circle(2)]
    assert [volume(Part.from_shape(source, "S235")) for source in sources] == pytest.approx([BAR] * 4)
    assert volume(Part.from_file(saved(step_text(drawn)), "S235")) == pytest.approx(BAR)


def test_an_assembly_keeps_a_member_whose_chain_ends_on_a_workplane():
    member = cq.Workplane(obj=weight()).faces(">Z").workplane()
    assembly = cq.Assembly(bar(), loc=cq.Location(100, 0, 0)).add(member, loc=cq.Location(30, 0, 0))
    part = Part.from_shape(assembly, "S235")
    assert volume(part) == pytest.approx(BAR + WEIGHT)
    assert part.mass_properties.centroid[0] / mm == pytest.approx((BAR * 120 + WEIGHT * 135) / (BAR + WEIGHT))


def test_sound_cavities_and_assemblies_are_read():
    assert volume(Part.from_file(saved(step_text(hollow_bar())), "S235")) == pytest.approx(BAR - 30 * 10 * 4)
    assert volume(Part.from_file(saved(step_text(stacked_bars())), "S235")) == pytest.approx(2 * BAR)


def two_solids():
    return together(bar(), weight())


@pytest.mark.parametrize(
    ("shape", "pattern", "replacement", "words"),
    [
        (two_solids, r"(= CLOSED_SHELL\('',\()#\d+,", r"\1", r"body 2, faces .* is not closed: it is open along 4"),
        (hollow_bar, r"(= CLOSED_SHELL\('',\()#\d+,", r"\1", r"\(5, 5, 3\) and \(35, 15, 7\).*as a cavity's"),
        (hollow_bar, r"BREP_WITH_VOIDS\(('',#\d+).*", r"MANIFOLD_SOLID_BREP(\1);", r"belongs to no body \(6 "),
        (two_solids, r"= PLANE\(", "= ODD_SURFACE(", r"#\d+ \(ADVANCED_FACE\) cannot be read"),
        (two_solids, r"= MANIFOLD_SOLID_BREP", "= ODD_SOLID", "cannot be read|belongs to no body"),
        (two_solids, r"#\d+ = SHAPE_DEFINITION_REPRESENTATION.*", "", "given no shape"),
        (bar, r"(SHAPE_DEFINITION_REPRESENTATION\()#\d+", r"\1$", "cannot be read"),
        (bar, r"#\d+ = MANIFOLD_SOLID_BREP(.*)", r"\g<0>#9001 = MANIFOLD_SOLID_BREP\1", "would be left out"),
        (bar, r"(CARTESIAN_POINT\('',\()40\.", r"\g<1>4O.", r"#\d+ \(CARTESIAN_POINT\) cannot be read"),
        (bar, r"(#\d+) = CARTESIAN_POINT.*", r"\g<0>\1 = CARTESIAN_POINT('',(7.,7.,7.));", "twice"),
        (bar, r"(?s).+", r"\g<0>\g<0>", "after STEP's closing line"),
        (stacked_bars, r"#\d+ = CONTEXT_DEPENDENT_SHAPE_REPRESENTATION.*", "", "given no position"),
        (stacked_bars, r"= ITEM_DEFINED_TRANSFORMATION", "= ODD_TRANSFORMATION", "cannot be read"),
        (stacked_bars, "ENDSEC;", "#9001=DOCUMENT_TYPE('');#9002=DOCUMENT('arm.stp','',$,#9001);ENDSEC;", "arm.stp"),
    ],
)
def test_a_damaged_step_file_is_refused_even_for_one_chosen_solid(shape, pattern, replacement, words):
    path = saved(edit(step_text(shape()), pattern, replacement))
    with pytest.raises(GeometryError, match=words):
        Part.from_file(path, "S235")
    with pytest.raises(studies.InputError, match=words):
        run_case(file=path.name, solid=1)


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda text: re.sub("(.{17})", "\\1\r\n", text),
        lambda text: text.replace("BREP('',", "BREP('Bob''s #99999; /* 5=ø',"),
        lambda text: text.replace("BREP('',", "BREP('Bob's',"),
        lambda text: text.replace("BREP('',", "BREP(/* Bob's #99999; */ $,"),
        lambda text: edit(text, r"= (MANIFOLD_SOLID_BREP.*)\n(#\d+)(.*)", r"= &SCOPE \2\3 ENDSCOPE /\2/ \1"),
        lambda text: text.replace("CARTESIAN_POINT", "cartesian_point"),
        lambda text: adding(text, "#9001 = COLOUR_RGB('',1.,'red');#9002 = HOUSE_STYLE(1);"),
    ],
)
def test_spelling_that_does_not_bear_on_the_shape(rewrite):
    assert volume(Part.from_file(saved(rewrite(step_text(bar()))), "S235")) == pytest.approx(BAR)


@pytest.mark.parametrize(
    ("unit", "name", "millimetres"),
    [
        (length_unit("FOOT", 9004), "foot", 304.8),
        (length_unit("INCH", 9005), "inch", 25.4),
        (length_unit("Zoll", 9002), "zoll of 25.4 millimetre", 25.4),
        ("( SI_UNIT(.CENTI.,.METRE.) NAMED_UNIT(*) LENGTH_UNIT() )", "centimetre", 10),
        ("SI_UNIT(*,$,.METRE.)", "metre", 1000),
    ],
)
def test_units_of_length(crosshead, unit, name, millimetres):
    document = json.loads(crosshead("inspect", saved(with_unit(bar(), MILLIMETRE, unit)), "--json")[1])
    assert document["file_unit"] == name
    assert document["values"]["size"]["value"] == pytest.approx(np.array([40, 20, 10]) * millimetres * mm)


def test_each_component_has_its_own_unit():
    assembly = cq.Assembly().add(bar()).add(weight(), loc=cq.Location(100, 0, 0))
    bodies = read_bodies(saved(with_unit(assembly, MILLIMETRE, length_unit("FOOT", 9004))))
    shape = bodies.toCompound()
    assert bodies.metadata["unit"] == "foot and millimetre"
    assert [solid.Volume() for solid in shape.Solids()] == pytest.approx([BAR, WEIGHT * 304.8**3])
    assert shape.Solids()[1].Center().toTuple() == pytest.approx((100 + 5 * 304.8, 5 * 304.8, 25 * 304.8))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (MILLIMETRE, length_unit("INCH", 9004), "named 'inch' but defined as 12 inch"),
        (MILLIMETRE, length_unit("LOOP", 9006), "cannot be worked out"),
        (MILLIMETRE, length_unit("SPAN", 9011), "not defined as a unit of length"),
        (MILLIMETRE, "( CONTEXT_DEPENDENT_UNIT('BRICK') LENGTH_UNIT() NAMED_UNIT(*) )", "cannot be worked out"),
        (MILLIMETRE, RADIAN, "no unit of length"),
        (RADIAN, length_unit("INCH", 9002), "two units of length"),
        (RADIAN, MILLIMETRE, "no unit of angle"),
    ],
)
def test_doubtful_units_are_refused(old, new, words):
    with pytest.raises(GeometryError, match=words):
        Part.from_file(saved(with_unit(cq.Solid.makeCone(10, 20, 10), old, new)), "S235")


@pytest.mark.parametrize(("name", "factor", "half_angle"), [("DEGREE", 9011, 45.0), ("GON", 9013, 50.0)])
def test_units_of_angle(name, factor, half_angle):
    unit = f"( CONVERSION_BASED_UNIT('{name}',#{factor}) NAMED_UNIT(*) PLANE_ANGLE_UNIT() )"
    text = with_unit(cq.Solid.makeCone(10, 20, 10), RADIAN, unit)
    text = edit(text, r"(CONICAL_SURFACE.*,)[\d.]+\)", rf"\g<1>{half_angle})")
    assert volume(Part.from_file(saved(text), "S235")) == pytest.approx(math.pi * 10 / 3 * (10**2 + 10 * 20 + 20**2))


def test_a_part_of_planes_needs_no_unit_of_angle():
    assert volume(Part.from_file(saved(with_unit(bar(), RADIAN, MILLIMETRE)), "S235")) == pytest.approx(BAR)


def test_two_brep_files_joined_are_refused():
    bar().exportBrep("part.brep")
    Path("part.brep").write_text(Path("part.brep").read_text() * 2)
    with pytest.raises(GeometryError, match="several BREP files"):
        read_bodies("part.brep")


def test_vtk_reads_each_stress_in_its_place_from_xdmf(tube):
    stress = np.tile([11.0, 22, 33, 12, 23, 13], (len(tube.points), 1))
    tube.write("tube.xdmf", {"stress": stress})
    reader = vtkXdmfReader()
    reader.SetFileName("tube.xdmf")
    reader.Update()
    read = reader.GetOutputDataObject(0).GetPointData().GetArray("stress")
    assert read.GetTuple(0) == (11, 12, 13, 12, 22, 23, 13, 23, 33)
    assert stress[0].tolist() == [11, 22, 33, 12, 23, 13]
