"""Assemblies as they come: gaps and overlaps that are tied, deep overlaps that are cut, and loose pieces."""

import cadquery as cq
import numpy as np
import pytest
from assemblies import STEEL, box, on, ring, shape_of
from pytest import approx

import fem
import studies
from fem import Fixed, Force
from fem.linalg.restraint import rigid_modes
from geom import Assembly, Part, mesh_part
from geom.units import mm
from studies.part.joints.connections import join

E = STEEL.youngs_modulus
WAVE_SPEED = np.sqrt(E / STEEL.density)
ENDS = {"root": "<X", "tip": ">X"}
BEND = [Force("tip", (0, 0, -20))]


def assembly(faces=None, **bodies):
    return Assembly.from_shape(shape_of(**bodies), STEEL, faces)


def joined(gap=None, connections=None, **bodies):
    return join(assembly(**bodies), connections or {}, gap, ())


def free_free(length, depth):
    """A slender bar's first frequency (Blevins, Formulas for Natural Frequency and Mode Shape, table 8-1)."""
    return 4.7300**2 / (2 * np.pi * length**2) * WAVE_SPEED * depth / np.sqrt(12)


@pytest.fixture(scope="module")
def whole_bar():
    return studies.analyse(Part.from_shape(box(120, 10, 6), STEEL, ENDS), [Fixed("root")], BEND, size=6 * mm, modes=3)


@pytest.mark.parametrize("gap", [0.1, pytest.param(-0.1, marks=pytest.mark.slow), -15])
def test_a_bar_in_two_is_the_whole_bar(whole_bar, gap):
    halves = assembly(ENDS, a=box(50, 10, 6), b=box(70 - gap, 10, 6, (50 + gap, 0, 0)))
    result = studies.analyse(halves, [Fixed("root")], BEND, size=6 * mm, modes=3)
    assert result["static.max_displacement"] == approx(whole_bar["static.max_displacement"], rel=0.005)
    assert result["modal.frequencies"] == approx(whole_bar["modal.frequencies"], rel=0.005)
    assert result["ties.a on b.area"] == approx(60 * mm**2)
    assert len(result.warnings) == len(whole_bar.warnings) + 1
    if gap == -15:
        assert result["cuts.b by a.volume"] == approx(900 * mm**3)
        assert result["mass"] == approx(whole_bar["mass"])
    else:
        assert result["ties.a on b.gap"] - result["ties.a on b.depth"] == approx(gap * mm)
        assert result["ties.a on b.overlap"] == approx(max(-gap, 0) * 60 * mm**3)


@pytest.mark.slow
@pytest.mark.parametrize("diameter", [9.9, 10.1])
def test_a_pin_in_a_hub_vibrates_as_one_piece(diameter):
    pin = ring(0, diameter, 80)
    one_piece = Part.from_shape(pin.fuse(ring(0, 24, 20)).clean(), STEEL)
    result = studies.analyse(assembly(pin=pin, hub=ring(10, 24, 20)), size=5 * mm, modes=3)
    assert result["modal.frequencies"] == approx(
        studies.analyse(one_piece, size=5 * mm, modes=3)["modal.frequencies"], rel=0.02
    )
    assert result["modal.rigid_modes"] == 6
    assert result["ties.pin on hub.area"] == approx(np.pi * 200 * mm**2, rel=0.02)
    assert result["ties.pin on hub.overlap"] == approx(np.pi * 5 * max(diameter**2 - 100, 0) * mm**3, rel=0.02)


@pytest.mark.parametrize(
    "bodies",
    [
        {"pin": ring(0, 9.6, 20).translate((0.05, 0, 5)), "hub": ring(10, 24, 12)},
        {"a": box(30, 30, 4), "b": box(30, 30, 4, (29, 29, 4.1))},
    ],
    ids=["eccentric pin", "corner of a plate"],
)
def test_a_tie_stops_every_motion_of_one_body_and_none_of_both(bodies):
    found = joined(**bodies)
    mesh = mesh_part(found.part, 12 * mm)
    (tie,) = found.implied.values()
    turns = rigid_modes(mesh.points, np.zeros(3)).reshape(-1, 6)
    assert np.abs(tie.springs(mesh).rows @ turns).max() < 1e-12
    assert len(fem.Structure(mesh, connections=[tie]).free_motions.names) == 6


def test_what_counts_as_small():
    plate = box(30, 30, 8, (-15, -15, 0))
    screw = ring(0, 4, 8).fuse(ring(0, 7, 4, 8)).clean()
    spacer = box(10, 10, 5, (14.9, 0, 0))  # so that no case bonds exactly

    def seam(hole, **keys):
        return joined(plate=plate.cut(ring(0, hole, 8)), screw=screw, spacer=spacer, **keys).seams["plate on screw"]

    def under_head(hole):
        return np.pi / 4 * (7**2 - hole**2) * mm**2

    assert (seam(4.3).gap, seam(4.3).area) == (0, approx(under_head(4.3), rel=0.02))
    assert seam(4.02).gap == approx(0.01 * mm, rel=0.01)
    assert seam(4.3, gap=0.2 * mm).gap == approx(0.15 * mm, rel=0.01)
    assert seam(3.3).depth == approx(0.35 * mm, rel=0.01)
    assert seam(3.3).volume == approx(np.pi / 4 * (4**2 - 3.3**2) * 8 * mm**3, rel=0.1)

    def pieces(wall, apart, **keys):
        return len(joined(a=box(99, 99, wall), b=box(99, 99, wall, (0, 0, wall + apart)), **keys).pieces)

    assert [pieces(20, 0.25), pieces(20, 0.35), pieces(1, 0.05), pieces(1, 0.25)] == [1, 2, 1, 2]
    assert [pieces(20, 0.01, gap=0), pieces(20, 1, gap=1.5 * mm)] == [2, 1]


@pytest.mark.parametrize(
    "body",
    [
        cq.Solid.makeSphere(5, (0, 0, 5), angleDegrees1=-90),
        cq.Solid.makeCylinder(5, 10, (0, -5, 5), (0, 1, 0)),
        box(5, 5, 5).rotate((0, 0, 0), (0, 1, 0), -45),
        box(5, 5, 5, (10, 0, 0)),
    ],
    ids=["ball", "roller", "edge on face", "edge on edge"],
)
def test_a_line_or_a_point_is_not_tied(body):
    assert len(joined(base=box(20, 20, 5, (-10, -10, -5)), body=body).pieces) == 2


def test_a_gap_that_holds_a_shim_is_not_tied():
    found = joined(1 * mm, a=box(20, 20, 9), shim=box(20, 20, 0.2, (0, 0, 9)), b=box(20, 20, 9, (0, 0, 9.201)))
    assert list(found.implied) == ["a on shim", "shim on b"]


def test_a_connection_wins_and_a_clearance_beside_it_stays_open():
    bodies = {"a": box(9, 9, 9), "b": box(9, 9, 9, (9.1, 0, 0)), "c": box(18.1, 9, 9, (0, 0, 9))}
    assert not joined(connections={"slide": fem.Contact(("a", "c"))}, **bodies).seams.keys() - {"b on c"}
    parted = {"one": fem.Free(("a", "b")), "other": fem.Free(("b", "c"))}
    assert joined(connections=parted, **bodies).pieces == ((0, 2), (1,))
    assert joined(**bodies).part.is_bonded


@pytest.mark.parametrize(
    ("other", "volume", "names"),
    [
        (box(60, 10, 10), 6000, ("a",)),
        (box(4, 4, 4, (3, 3, 3)), 6000, ("a", "b")),
        (box(10, 70, 10, (25, -30, 0)), 12000, ("a", "b (1)", "b (2)")),
    ],
    ids=["copy", "buried", "crossing"],
)
def test_a_deep_overlap_counts_once(other, volume, names):
    found = join(assembly({"top": on("b", ">Z")}, a=box(60, 10, 10), b=other), {}, None, ())
    assert found.part.mass_properties.volume == approx(volume * mm**3)
    assert (found.part.names, len(found.pieces)) == (names, 1)
    faces = [face for solid in found.part.solids for face in solid.Faces()]
    assert {round(faces[number - 1].Center().z) for number in found.part.faces["top"]} == {other.BoundingBox().zmax}


@pytest.mark.slow
def test_bars_that_cross_vibrate_as_one_cross():
    bars = {"a": box(100, 8, 6, (-40, -4, 0)), "b": box(8, 80, 6, (-4, -30, 0))}
    cross = Part.from_shape(bars["a"].fuse(bars["b"]).clean(), STEEL)
    tied, whole = (studies.analyse(part, modes=4, size=2.5 * mm) for part in (assembly(**bars), cross))
    assert tied["modal.frequencies"] == approx(whole["modal.frequencies"], rel=0.01)


def test_each_loose_bar_has_its_own_frequencies():
    bars = assembly(long=box(200, 8, 4), twin=box(200, 8, 4, (0, 20, 0)), short=box(50, 3, 1.5, (0, -8, 0)))
    result = studies.analyse(bars, modes=2)
    for name, length, depth, gap in (("long", 200, 4, 5), ("twin", 200, 4, 12), ("short", 50, 1.5, 5)):
        assert result[f"pieces.{name}.frequencies"][0] == approx(free_free(length * mm, depth * mm), rel=0.01)
        assert result[f"pieces.{name}.gap"] == approx(gap * mm)
    assert result["modal.frequencies"] == approx([free_free(200 * mm, 4 * mm)] * 2, rel=0.01)
    assert result["modal.rigid_modes"] == 18
    (warning,) = result.warnings
    assert "'short' is 5 mm from 'long'" in warning


@pytest.mark.slow
def test_loose_pieces_with_their_own_supports_carry_their_own_loads(whole_bar):
    bars = assembly({"root": "<X", "tip": on("a", ">X")}, a=box(120, 10, 6), b=box(60, 10, 6, (0, 20, 0)))
    result = studies.analyse(bars, [Fixed("root")], BEND, size=6 * mm, modes=3, preload=True)
    assert result["static.max_displacement"] == approx(whole_bar["static.max_displacement"], rel=1e-4)
    assert result["pieces.a.frequencies"] == approx(whole_bar["modal.frequencies"], rel=1e-3)
    assert result["pieces.b.frequencies"][0] == approx(4 * result["pieces.a.frequencies"][0], rel=0.02)


def test_all_faults_come_in_one_message_before_any_mesh(monkeypatch):
    monkeypatch.setattr("studies.refinement.series.MeshPlan.mesh", None)
    bodies = shape_of(
        bar=box(60, 9, 9), copy=box(60, 9, 9), nut=box(5, 5, 5, (9, 11, 0)), tag=box(5, 5, 5, (30, 0, 16))
    )
    part = Assembly.from_shape(bodies, STEEL, ENDS, materials={"copy": "S235"})
    with pytest.raises(studies.InputError) as refusal:
        studies.analyse(part, [Fixed("root")], BEND)
    assert "'bar' and 'copy' overlap by about 4" in str(refusal.value)
    assert "nothing holds 'nut', which is 2 mm from 'bar'" in str(refusal.value)
    assert "nothing holds 'tag', which is 7 mm from 'bar'" in str(refusal.value)


CASE = """
study = "part"
geometry = { file = "bar.step", material = "S355" }
faces = { root = 1, tip = 8, side = { near = ["90 mm", "5 mm", "6 mm"] } }
supports = [{ face = "root", type = "fixed" }]
loads = [{ face = "tip", force = ["0 N", "0 N", "-20 N"] }]
mesh = { size = "6 mm" }
"""


def test_a_case_with_only_a_file_takes_the_face_numbers_of_inspect(crosshead, values_in, whole_bar, tmp_path):
    shape_of(a=box(50, 10, 6), b=box(69.95, 10, 6, (50.05, 0, 0))).export(str(tmp_path / "bar.step"))
    (tmp_path / "bar.toml").write_text(CASE)
    code, printed = crosshead("run", "bar.toml", "--out", "out", "--no-pictures")
    assert code == 0
    assert "a on b (gap 0.05 mm)" in printed
    assert values_in("out")["static.max_displacement"] == approx(whole_bar["static.max_displacement"], rel=0.005)
    assert "Area tied" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
    code, printed = crosshead("run", "bar.toml", "--set", "geometry.tie_gap=0")
    assert code == 2
    assert "nothing holds 'b', which is 0.05 mm from 'a'" in " ".join(printed.split())


@pytest.mark.parametrize("other", [box(20, 20, 17, (40, 40, 38)), box(100, 100, 40)], ids=["collar", "near copy"])
def test_a_cut_keeps_a_small_pin_that_stands_out_of_the_overlap(other):
    block = box(100, 100, 40).fuse(box(3, 3, 40, (48, 48, 40))).clean()
    found = joined(a=block, b=other)
    assert found.part.mass_properties.volume == approx(block.fuse(other).Volume() * mm**3)
    assert len(found.pieces) == 1


def test_a_copy_that_is_out_by_rounding_leaves_no_film():
    assert joined(a=box(60, 10, 10), b=box(60, 10, 10, (0.02, 0, 0))).part.names == ("a",)


def test_a_cut_does_not_move_a_load_unsaid():
    faces = {"root": on("a", "<X"), "top": on("a", ">Z")}
    bodies = assembly(faces, a=box(100, 10, 10), b=box(49, 12, 4, (50, -1, 8)))
    with pytest.raises(studies.InputError, match=r"49 % of 'top' \(by 'b'\)"):
        studies.analyse(bodies, [Fixed("root")], [Force("top", (0, 0, -1500))])
    result = studies.analyse(bodies, [Fixed("top")], modes=1, size=12 * mm)
    assert any("49 % of 'top'" in warning for warning in result.warnings)


def test_a_face_that_both_bodies_share_loses_nothing_by_a_cut():
    bodies = assembly({"top": ">Z"}, a=box(60, 10, 10), b=box(50, 10, 10, (30, 0, 0)))
    (trim,) = join(bodies, {}, None, ()).trims
    assert trim.faces == approx({"top": 0}, abs=1e-9)
