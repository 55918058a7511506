"""Clamps and sharp corners: a stress that does not depend on the mesh, against beam theory."""

from dataclasses import replace

import cadquery as cq
import numpy as np
import pytest
from assemblies import STEEL, box, on, ring, shape_of

import studies
from fem import Bonded, Fixed, Force, Moment, Sliding
from geom import Assembly, Part
from geom.units import MPa, kN, mm

ENDS = {"root": "<X", "tip": ">X"}
TWIST_AND_BEND = [Moment("tip", (300, 200, 0))]
NOMINAL = np.hypot(200, 0.75**0.5 * 300) / (np.pi * 0.03**3 / 32)


def check(result, key):
    (found,) = (check for check in result.checks if check.key == key)
    return found


def shaft(radius=0, material=STEEL):
    solid = cq.Workplane("YZ").circle(22.5).extrude(30).faces(">X").workplane().circle(15).extrude(50)
    corner = cq.selectors.BoxSelector((29, -16, -16), (31, 16, 16), boundingbox=True)
    return Part.from_shape(solid.edges(corner).fillet(radius) if radius else solid, material, ENDS)


@pytest.mark.parametrize("size", [None, 16 * mm, 10 * mm])
def test_a_clamped_beam_has_its_bending_stress_on_any_mesh(size):
    beam = Part.from_shape(cq.Workplane("YZ").rect(40, 20).extrude(300), STEEL, ENDS)
    result = studies.analyse(beam, [Fixed("root")], [Force("tip", (0, 0, -kN))], size=size, required_safety_factor=2.7)
    assert result["static.structural_stress"] == pytest.approx(112.5 * MPa, rel=0.03)
    assert result["static.safety_factor"] == pytest.approx(355 / 112.5, rel=0.03)
    assert result.exit_code == 0


@pytest.mark.slow
def test_a_sharp_shoulder_scores_alike_on_any_mesh_and_below_a_filleted_one():
    coarse, fine = (studies.analyse(shaft(), [Fixed("root")], TWIST_AND_BEND, size=h * mm) for h in (12, 5))
    filleted = studies.analyse(shaft(2), [Fixed("root")], TWIST_AND_BEND, accuracy=0.1)
    assert coarse["static.structural_stress"] == pytest.approx(NOMINAL, rel=0.03)
    assert fine["static.structural_stress"] == pytest.approx(NOMINAL, rel=0.03)
    assert fine["static.safety_factor"] == pytest.approx(coarse["static.safety_factor"], rel=0.03)
    assert fine["static.safety_factor"] < filleted["static.safety_factor"]


def test_a_corner_may_count_by_its_section_but_not_in_grey_iron():
    def run(material):
        part = shaft(material=material)
        return studies.analyse(part, [Fixed("root")], TWIST_AND_BEND, size=8 * mm, sharp_corners="section")

    ductile = run(STEEL)
    assert ductile["static.safety_factor"] == pytest.approx(355 * MPa / NOMINAL, rel=0.05)
    assert any("section alone" in warning for warning in ductile.warnings)
    assert not check(run(replace(STEEL, group="GJL")), "static.brittle_corner").passed


def test_a_corner_that_runs_along_the_stress_is_no_notch():
    angle = box(200, 30, 6).fuse(box(200, 6, 30)).clean()
    part = Part.from_shape(angle, replace(STEEL, poisson_ratio=0), ENDS)
    result = studies.analyse(part, [Fixed("root")], [Force("tip", (32.4 * kN, 0, 0))], size=10 * mm)
    assert result["static.safety_factor"] == pytest.approx(3.55, rel=1e-3)


def test_a_hole_beside_a_clamp_still_counts():
    plate = box(80, 40, 10, (0, -20, 0)).cut(ring(0, 4, 10).translate((3, 0, 0)))
    part = Part.from_shape(plate, replace(STEEL, poisson_ratio=0), ENDS)
    result = studies.analyse(part, [Fixed("root")], [Force("tip", (20 * kN, 0, 0))], size=5 * mm)
    assert result["static.safety_factor"] == pytest.approx(355 * MPa / result["static.max_von_mises"], rel=0.05)
    assert result["static.max_von_mises"] > 2 * 50 * MPa


def test_a_post_that_is_tied_to_a_base_has_its_bending_stress():
    bodies = shape_of(base=box(50, 50, 25, (-25, -25, -25)), post=box(12, 20, 80, (-6, -10, 0)))
    part = Assembly.from_shape(bodies, STEEL, {"foot": on("base", "<Z"), "top": on("post", ">Z")})
    weld = {"weld": Bonded(("base", "post"))}
    result = studies.analyse(part, [Fixed("foot")], [Force("top", (600, 0, 0))], connections=weld, size=7 * mm)
    assert result["static.structural_stress"] == pytest.approx(100 * MPa, rel=0.05)


def test_a_strong_stud_is_judged_by_the_weak_block_that_it_is_bonded_to():
    solids = cq.Compound.makeCompound([box(40, 40, 20, (-20, -20, -20)), ring(0, 10, 10)])
    part = Part.from_shape(solids, [replace(STEEL, yield_strength=200 * MPa), STEEL], {"foot": "<Z", "top": ">Z"})
    twist = Moment("top", (0, 0, 100 * MPa * np.pi * 0.01**3 / 16))
    result = studies.analyse(part, [Fixed("foot")], [twist], size=7 * mm, sharp_corners="section")
    assert result["static.safety_factor"] == pytest.approx(200 / (3**0.5 * 100), rel=0.06)


@pytest.mark.parametrize("size", [12 * mm, 6 * mm])
def test_a_small_clamped_patch_on_a_large_block_has_the_stress_of_its_own_area(size):
    block = box(40, 40, 30, (-20, -20, 0)).split(cq.Face.makeFromWires(cq.Wire.makeCircle(5, (0, 0, 0), (0, 0, 1))))
    part = Part.from_shape(block.Solids()[0], STEEL, {"patch": lambda face: face.Area() < 100, "top": ">Z"})
    twist = Moment("top", (0, 0, 250 * MPa * np.pi * 0.01**3 / 16))
    result = studies.analyse(part, [Fixed("patch")], [twist], size=size)
    assert result["static.structural_stress"] == pytest.approx(3**0.5 * 250 * MPa, rel=0.02)
    assert result["static.safety_factor"] < 1


def test_a_sharp_groove_scores_below_a_deep_notch_with_the_reference_radius():
    """Neuber's deep notch has a factor of 4.08 where the half width is ten radii."""
    bar = box(60, 40, 4, (-30, -20, 0)).cut(box(2.2, 10, 4, (-1.1, 10, 0)), box(2.2, 10, 4, (-1.1, -20, 0)))
    part = Part.from_shape(bar, replace(STEEL, poisson_ratio=0), ENDS)
    result = studies.analyse(part, [Fixed("root")], [Force("tip", (4 * kN, 0, 0))], size=4 * mm)
    assert result["static.safety_factor"] == pytest.approx(355 / (4.08 * 50), rel=0.08)


@pytest.mark.parametrize("form", ["tied", "bonded", "one piece"])
@pytest.mark.parametrize(("width", "depth"), [(10, 0.5), (2, 2)])
def test_a_narrow_neck_bears_the_load_on_its_own_section(form, width, depth):
    gap = 0.1 * (form == "tied")
    beam, block = box(30, 10, 10), box(10, 10, 10, (30 + gap, 10 - width, 10 - depth))
    if form == "one piece":
        part = Part.from_shape(beam.fuse(block).clean(), STEEL, ENDS)
    else:
        part = Assembly.from_shape(shape_of(a=beam, b=block), STEEL, ENDS)
    result = studies.analyse(part, [Fixed("root")], [Moment("tip", (0, 1, 0))], size=5 * mm)
    assert result["static.structural_stress"] == pytest.approx(6 / (width * depth**2 * mm**3), rel=0.03)
    assert result["static.safety_factor"] < 0.5


def test_a_disc_that_hangs_by_a_thin_ring_does_not_pass():
    plate = cq.Workplane().circle(25).circle(10).extrude(10)
    part = Part.from_shape(plate.union(cq.Workplane(origin=(0, 0, 9.8)).circle(10).extrude(10)), STEEL)
    part = part.with_faces({"root": "<Z", "tip": ">Z"})
    result = studies.analyse(part, [Fixed("root")], [Force("tip", (0, 0, 4 * kN))], size=8 * mm)
    assert result.exit_code == 3  # 318 MPa of shear
    assert "narrow neck" in check(result, "static.narrow_neck").note


def test_a_curved_neck_that_a_coarse_mesh_reads_low_does_not_pass():
    """Two sharp grooves on an arc leave 20 by 3 mm, which bears 277 MPa before any notch."""
    upper = [(35, 5), (59.7, 5), (60, 1.5), (60.3, 5), (480, 5)]
    section = cq.Workplane("XZ").polyline(upper + [(x, -z) for x, z in reversed(upper)]).close()
    bar = section.revolve(360, (0, 0, 0), (0, 1, 0)).val().intersect(box(420, 20, 20, (40, -10, -10)))
    result = studies.analyse(
        Part.from_shape(bar, STEEL, ENDS), [Fixed("root")], [Moment("tip", (0, 8.3, 0))], size=4 * mm
    )
    assert result.exit_code != 0


def test_a_tied_neck_counts_in_a_part_with_no_singular_edge():
    faces = {"x": "<X", "y": "<Y", "z": "<Z", "tip": ">X"}
    bodies = Assembly.from_shape(shape_of(a=box(30, 10, 10), b=box(10, 10, 10, (30.1, 9, 9))), STEEL, faces)
    supports = [Sliding(face) for face in "xyz"]
    result = studies.analyse(bodies, supports, [Moment("tip", (0, 0.1, 0))], size=10 * mm)
    assert result["bodies.a.safety_factor"] == pytest.approx(355 / 600, rel=0.03)
