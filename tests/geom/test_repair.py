"""Faulty solids and loose faces are repaired to their closed-form volumes, or refused with their place."""

import json
import math
from pathlib import Path

import cadquery as cq
import numpy as np
import pytest
from OCP.BRep import BRep_Builder
from OCP.ShapeFix import ShapeFix_ShapeTolerance
from pytest import approx

import studies
from geom import Assembly, GeometryError, Part, mesh_part
from geom.facets import facets_of
from geom.formats.step_text import parse_step
from geom.repair.sewing import shell_of, solid_of
from geom.repair.solid_repairs import Step, _harmless, _held
from geom.solids import unplaced
from geom.units import mm

BAR = 40 * 20 * 10
CAVITY = 30 * 10 * 4
TUBE = math.pi * (10**2 - 6**2) * 30


def bar():
    return cq.Solid.makeBox(40, 20, 10)


def cavity():
    return cq.Solid.makeBox(30, 10, 4, (5, 5, 3))


def tube():
    return cq.Workplane().circle(10).circle(6).extrude(30).val()


def together(*shapes):
    return cq.Compound.makeCompound(shapes)


def flipped(shape):
    return cq.Shape.cast(shape.wrapped.Reversed())


def apart(*solids):
    """Faces that share no edge, every third of them looking the wrong way."""
    faces = [face.copy() for solid in solids for face in solid.Faces()]
    return [flipped(face) if index % 3 == 0 else face for index, face in enumerate(faces)]


def as_solid(faces):
    return solid_of([shell_of(faces)])


def volumes(part):
    return [own.volume / mm**3 for own in part.mass_properties_by_solid]


def one_face_flipped():
    first, *others = tube().Faces()
    return as_solid([flipped(first), *others])


def with_flap():
    flap = cq.Face.makeFromWires(cq.Wire.makePolygon([(0, 0, 10), (40, 0, 10), (40, 0, 25), (0, 0, 25)], close=True))
    return as_solid([*bar().Faces(), flap, flipped(flap.copy())])


def with_sliver():
    """It hangs from an edge, and is 0.02 µm wide."""
    corners = [(0, 0, 10), (40, 0, 10), (20, -2e-5, 10)]
    return as_solid([*bar().Faces(), cq.Face.makeFromWires(cq.Wire.makePolygon(corners, close=True))])


def with_hole_the_wrong_way_round():
    faces = tube().Faces()
    end = next(face for face in faces if face.innerWires())
    wrong = cq.Face(end.wrapped.EmptyCopied())
    for wire in (end.outerWire(), flipped(end.innerWires()[0])):
        BRep_Builder().Add(wrong.wrapped, wire.wrapped)
    return as_solid([wrong if face is end else face for face in faces])


def with_gap(gap):
    *others, top = apart(bar())
    return together(*others, top.translate((0, 0, gap)))


def with_tight_tolerances():
    solid = Part.from_shape(with_gap(5e-4), "S235").solids[0].copy()
    ShapeFix_ShapeTolerance().SetTolerance(solid.wrapped, 1e-7)
    return solid


@pytest.mark.parametrize(
    ("shape", "expected", "words"),
    [
        (lambda: tube().Shells()[0], [TUBE], "closed surface taken as a solid"),
        (lambda: flipped(tube().Shells()[0]), [TUBE], "closed surface taken as a solid"),
        (lambda: together(*apart(tube())), [TUBE], "4 faces sewn"),
        (lambda: cq.Solid.makeSphere(5, angleDegrees1=-90).Faces()[0], [4 / 3 * math.pi * 125], "as a solid"),
        (lambda: together(*apart(cavity(), bar())), [BAR - CAVITY], "cavity of 1200 mm³"),
        (lambda: together(bar(), cavity().Shells()[0]), [BAR - CAVITY], "gave 8000 mm³"),
        (lambda: together(bar(), bar().Shells()[0]), [BAR], "repeats its skin"),
        (lambda: together(bar().cut(cavity()), *apart(bar(), cavity())), [BAR - CAVITY], "repeats its skin"),
        (lambda: together(*apart(bar(), bar().translate((0, 0, 10)))), [BAR, BAR], "6 faces sewn"),
        (lambda: together(*apart(bar(), cq.Solid.makeBox(10, 10, 30, (0, 0, 10)))), [BAR, 3000], "6 faces sewn"),
        (lambda: together(*apart(bar())[:2], *apart(bar())[1:]), [BAR], "1 repeated face removed"),
        (lambda: with_gap(0.004), [BAR], "at most 0.01 mm"),
        (lambda: flipped(tube()), [TUBE], "inside out"),
        (lambda: solid_of([*bar().Shells(), *cavity().Shells()]), [BAR - CAVITY], "cavities"),
        (lambda: as_solid(apart(tube())), [TUBE], "4 faces sewn"),
        (one_face_flipped, [TUBE], "4 faces sewn"),
        (with_flap, [BAR], "1 wall of no thickness removed"),
        (with_sliver, [BAR], "1 sliver face"),
        (with_hole_the_wrong_way_round, [TUBE], "1 faulty face trimmed afresh"),
        (with_tight_tolerances, [BAR], "Repaired body 1"),
    ],
)
def test_repairs_keep_the_volume_and_are_said(shape, expected, words):
    part = Part.from_shape(shape(), "S235")
    assert volumes(part) == approx(expected, rel=2e-4)
    assert all(solid.isValid() for solid in part.solids)
    assert words in " ".join(part.repairs)


def test_a_body_within_a_cavity_is_a_body():
    core = cq.Solid.makeBox(2, 2, 2, (10, 8, 4))
    assert volumes(Assembly.from_shape(together(*apart(core, cavity(), bar())), "S235")) == approx([8, BAR - CAVITY])


def test_a_surface_within_another_component_is_no_cavity():
    parts = cq.Assembly().add(bar(), name="casting").add(cavity().Shells()[0], name="insert")
    assert volumes(Assembly.from_shape(parts, "S235")) == approx([BAR, CAVITY])


def test_arcs_that_go_the_long_way_round(tmp_path):
    """As FreeCAD has written them: the circle's axis is turned over, and the arc's ends are not swapped."""
    corners = [(10 * math.cos(angle), 10 * math.sin(angle)) for angle in np.arange(4) * math.pi / 2]
    square = cq.Workplane(origin=(0, 0, 5)).polyline(corners).close().extrude(4)
    shape = cq.Workplane().circle(10).extrude(5).union(square).val()
    shape.exportStep(str(path := tmp_path / "boss.step"), write_pcurves=False)
    step = parse_step(path.read_bytes(), path.name)
    for circle in step.of_type("CIRCLE"):
        centre, axis, _ = step.references(step.references(circle)[0])
        if step.entities[centre].endswith("5.))"):
            step.entities[axis] = f"DIRECTION('',(0.,0.,{'' if '-1.' in step.entities[axis] else '-'}1.))"
    path.write_bytes(step.encode())
    part = Part.from_file(path, "S235")
    assert volumes(part) == approx([math.pi * 100 * 5 + 200 * 4])
    assert "4 arcs turned" in part.repairs[0]


def test_a_sound_solid_is_left_as_it_is_with_its_slivers():
    outline = [(0, 0), (40, 0), (40, 10), (20, 10), (20, 10.0001), (0, 10.0001)]
    solid = cq.Workplane().polyline(outline).close().extrude(20).val()
    part = Part.from_shape(solid, "S235")
    assert part.repairs == () and part.solids[0].Faces() == solid.Faces()


def test_a_valid_result_that_has_lost_material_is_no_repair():
    assert _held([bar()], apart(bar()), [Step("")], gap=1e-4)
    assert not _held([bar()], apart(bar(), cavity()), [Step("")], gap=1e-4)
    assert not _held([cq.Solid.makeBox(40, 20, 9.97)], apart(bar()), [Step("")], gap=1e-4)


def test_instances_are_repaired_once_and_share_their_geometry():
    faulty = one_face_flipped()
    parts = cq.Assembly().add(faulty, name="lower").add(faulty, name="upper", loc=cq.Location(0, 0, 30))
    assembly = Assembly.from_shape(parts, "S235")
    assert len({unplaced(solid) for solid in assembly.solids}) == 1
    assert assembly.mass_properties.centroid[2] == approx(30 * mm)
    (sentence,) = assembly.repairs
    assert sentence.startswith("Repaired body lower (and likewise upper)")
    assert assembly.bonded().repairs == assembly.body_alone(1).repairs == assembly.repairs


def test_a_run_and_a_mesh_say_what_was_repaired(crosshead):
    together(bar(), cq.Solid.makeBox(10, 10, 30, (0, 0, 10)).Shells()[0]).exportStep("part.step")
    Path("case.toml").write_text(
        'study = "part"\nanalyses = ["modal"]\n[geometry]\nfile = "part.step"\nmaterial = "S235"'
    )
    printed = crosshead("run", "case.toml", "--no-fe", "--no-pictures", "--out", "run")[1]
    results = Path("run/results.json").read_text()
    assert json.loads(results)["values"]["volume"]["value"] == approx((BAR + 3000) * mm**3)
    meshed = crosshead("mesh", "part.step", "--size", "20 mm", "--out", "part.vtu")[1]
    inspected = crosshead("inspect", "part.step", "--json")[1]
    for text in (printed, results, Path("run/report.html").read_text(), meshed, inspected):
        assert "Repaired body 2: a closed surface taken as a solid" in text


def faults_of(shape):
    with pytest.raises(GeometryError) as refusal:
        Assembly.from_shape(shape, "S235")
    return refusal.value.faults


@pytest.mark.parametrize(
    "shape",
    [
        lambda: with_gap(0.2),
        lambda: as_solid(tube().Faces()[1:]),
        lambda: together(*apart(bar(), cavity())[:-1]),
        lambda: solid_of([bar().Shells()[0], flipped(shell_of(cavity().Faces()[1:]))]),
        lambda: together(*apart(cq.Solid.makeBox(100, 100, 0.02))[1:]),  # a shim's edge is no gap to sew
    ],
)
def test_a_missing_face_is_never_made_up(shape):
    assert "is open along" in faults_of(shape())[0].words


def test_all_faults_come_at_once_with_body_faces_and_place():
    bow_tie = cq.Workplane().polyline([(0, 0), (30, 20), (30, 0), (0, 10)]).close().extrude(5, clean=False)
    parts = cq.Assembly().add(bar(), name="sound")
    parts.add(as_solid(bar().Faces()[:-1]), name="tray", loc=cq.Location(0, 0, 100))
    parts.add(bow_tie, name="tie", loc=cq.Location(200, 0, 0))
    parts.add(bar().Faces()[0], name="datum", loc=cq.Location(-50, 0, 0))
    tray, tie, datum = faults_of(parts)
    assert (tray.body, tray.faces, tray.point[2]) == ("tray", (7, 8, 9, 10), approx(110))
    assert (tie.body, tie.faces, tie.point[:2]) == ("tie", (16, 17), approx((210, 20 / 3)))
    assert "crosses itself" in tie.words
    assert (datum.body, datum.faces) == ("datum", (18,))
    assert Assembly.from_shape(parts, "S235", omit=["tray", "tie", "datum"]).names == ("sound",)


def test_the_open_skin_of_a_cavity_cannot_be_omitted(tmp_path):
    bar().cut(cavity()).exportStep(str(path := tmp_path / "hollow.step"))
    step = parse_step(path.read_bytes(), path.name)
    shell = max(step.of_type("CLOSED_SHELL"))
    lost, *kept = step.references(shell)
    step.entities[shell] = f"CLOSED_SHELL('',({','.join(f'#{face}' for face in kept)}))"
    del step.entities[lost]
    path.write_bytes(step.encode())
    with pytest.raises(GeometryError, match="cavity"):
        Assembly.from_file(path, "S235", omit=[2])
    geometry = {"file": str(path), "material": "S235", "solid": 1}
    with pytest.raises(studies.InputError, match="cavity"):
        studies.run({"study": "part", "analyses": ["modal"], "geometry": geometry}, fe=False)


def coil(pitch):
    path = cq.Workplane(obj=cq.Wire.makeHelix(pitch, 1.5 * pitch, 10))
    return cq.Workplane("XZ").center(10, 0).circle(2).sweep(path, isFrenet=True).val()


def test_a_valid_solid_that_cuts_itself_is_refused():
    """A spring of 4 mm wire passes through itself if its pitch is less."""
    assert coil(3).isValid()
    (fault,) = faults_of(coil(3))
    assert "cuts itself" in fault.words
    assert coil(3).Faces()[fault.faces[0] - 1].geomType() == "BSPLINE"
    assert math.hypot(*fault.point[:2]) == approx(10, abs=math.sqrt(2**2 - 1.5**2))
    assert Part.from_shape(coil(4.01), "S235").repairs == ()


def test_facets_give_the_volume():
    facets = facets_of(bar().cut(cavity()).Faces(), 0.1, 0.5)
    assert (facets.volume, facets.leak) == approx((BAR - CAVITY, 0))


def test_a_tiny_loop_in_a_boundary_is_no_reason_to_refuse():
    outline = [(0, 0), (40.003, 0), (40, -0.003), (40, 20), (0, 20)]
    solid = cq.Workplane().polyline(outline).close().extrude(10, clean=False).val()
    assert not solid.isValid()
    part = Part.from_shape(solid, "S235")
    assert volumes(part) == approx([BAR], rel=2e-4) and "closed up" in part.repairs[0]
    assert mesh_part(part, 15 * mm).volume == approx(BAR * mm**3, rel=2e-4)


def test_a_flaw_that_cannot_bear_on_the_volume_is_accepted():
    solid = with_tight_tolerances()
    assert not solid.isValid()
    repair = _harmless(solid)
    assert repair.solids == [solid] and repair.volume == approx(BAR, rel=1e-4)
    assert not _harmless(with_hole_the_wrong_way_round())


def test_a_cone_with_one_loop_is_trimmed_to_its_tip():
    from geom.repair.face_repairs import _cone_tip

    side = cq.Solid.makeCone(6, 0, 8).Faces()[0]
    loop = cq.Wire.makeCircle(3, (0, 0, 4), (0, 0, 1))
    (tip,) = _cone_tip(cq.Face.makeFromWires(loop).project(side, (0, 0, 1)), 1e-4)
    assert tip.Area() == pytest.approx(np.pi * 3 * 5)
