"""Pistons drawn here, by other rules than the built-in one's. The expected measures are those they were drawn to."""

from pathlib import Path

import cadquery as cq
import numpy as np
import pytest

from geom import MATERIALS, GeometryError
from geom.part import outer_faces
from geom.parts.compressor import compressor
from geom.parts.piston_file import read_piston
from geom.parts.primitives import box, cylinder_y, cylinder_z, tube_z, turned
from geom.units import mm

ALLOY = MATERIALS["AlSi12"]
BORE = 80 * mm


def round_piston(offset=0.0, skirt=39.97, lands=39.7, pin=11.0):
    """A full skirt, a chamfered crown 40 mm above the pin, two rings, and circlip grooves 33 mm from the middle."""
    outside = [(0, 40), (lands - 1.5, 40), (lands, 38.5), (lands, 23), (skirt, 22.5), (skirt, -35), (0, -35)]
    grooves = [tube_z(36, 41, z, z + 2.5) for z in (30, 22)]
    bosses = [cylinder_y(16, side * 13, side * 45, x=offset) for side in (1, -1)]
    cavity = turned([(0, 30), (31, 30), (31, 19), (36, 10), (36, -36), (0, -36)]).cut(*bosses)
    solid = turned(outside).cut(cavity, *grooves)
    if not pin:
        return solid.clean()
    circlips = [cylinder_y(pin + 0.8, side * 33, side * 34.5, x=offset) for side in (1, -1)]
    return solid.cut(cylinder_y(pin, -45, 45, x=offset), *circlips).clean()


def read(shape, name="piston.step", pin_offset=0.0, is_moved=True, **selectors):
    if is_moved:
        shape = shape.rotate((0, 0, 0), (3, -1, 2), 131).translate((210, -75, 40))
    cq.exporters.export(cq.Workplane(obj=shape), name)
    return read_piston(Path(name), BORE, ALLOY, selectors, pin_offset)


def area(piston, name):
    faces = outer_faces(piston.part.solids)
    return sum(faces[number - 1].Area() for number in piston.part.faces[name])


def test_a_round_piston_is_measured_in_any_position():
    drawn = round_piston()
    piston = read(drawn)
    size = piston.size
    assert (size.pin_diameter, size.compression_height, size.skirt_length) == pytest.approx((0.022, 0.04, 0.035))
    assert (size.crown_thickness, size.pin_offset, size.rings) == pytest.approx((0.01, 0, 2))
    assert size.skirt_thickness == pytest.approx(3.97 * mm, rel=0.03)  # between facets
    assert (piston.skirt_diameter, piston.land_gap) == pytest.approx((79.94 * mm, 0.27 * mm))
    assert (piston.pin_length, piston.boss_gap, piston.small_end_gap) == pytest.approx((0.066, 0.026, 0.026))
    assert area(piston, "pin_bore") == pytest.approx(2 * np.pi * 22 * 20)
    assert area(piston, "crown") == pytest.approx(np.pi * 38.2**2 + np.pi * (38.2 + 39.7) * 1.5 * 2**0.5)
    assert area(piston, "lands") == pytest.approx(2 * np.pi * 39.7 * (6 + 5.5))
    assert piston.part.mass_properties.centroid / mm == pytest.approx(drawn.Center().toTuple(), abs=0.01)
    compressor(BORE, 0.06, 0.13, ALLOY, False, {}, piston).require_clear()


def test_a_bowl_belongs_to_the_crown_and_thins_it():
    bowl = cq.Solid.makeSphere(52, (0, 0, 88), angleDegrees1=-90)  # 4 mm deep and 40 mm wide
    piston = read(round_piston().cut(bowl), "piston.brep")
    assert area(piston, "crown") == pytest.approx(np.pi * (38.2**2 - 20**2 + 2 * 52 * 4 + 77.9 * 1.5 * 2**0.5))
    assert piston.size.crown_thickness == pytest.approx(6 * mm, rel=0.03)


def test_a_dome_and_an_oil_ring_below_the_pin():
    dome = cq.Solid.makeSphere(52, (0, 0, -8), angleDegrees1=-90).intersect(cylinder_z(30, 39, 50))
    piston = read(round_piston().fuse(dome).cut(tube_z(38, 41, -28, -24)).clean())
    assert len(piston.part.faces["crown"]) == 3
    assert (piston.size.compression_height, piston.size.skirt_length) == pytest.approx((0.04, 0.035))
    assert (piston.size.rings, len(piston.part.faces["skirt"])) == (3, 2)


def test_lands_as_wide_as_the_skirt_are_still_lands():
    piston = read(round_piston(skirt=40, lands=40))
    assert piston.land_gap == 0
    assert area(piston, "lands") == pytest.approx(2 * np.pi * 40 * (6 + 5.5))


@pytest.mark.parametrize(("drawn", "asked", "placed"), [(-1.2, 0, 1.2), (1.2, -1.2, -1.2)])
def test_an_offset_pin_goes_to_the_major_thrust_side_unless_turned(drawn, asked, placed):
    piston = read(round_piston(drawn), pin_offset=asked * mm)
    bore = outer_faces(piston.part.solids)[piston.part.faces["pin_bore"][0] - 1]
    assert piston.size.pin_offset == pytest.approx(placed * mm)
    assert (bore.Center().x, bore.Center().z) == pytest.approx((placed, 0), abs=1e-4)


def test_a_crown_with_a_port_is_named_in_the_files_own_frame():
    ported = round_piston().cut(cylinder_z(3, 0, 50)).rotate((0, 0, 0), (0, 1, 0), 90)
    with pytest.raises(GeometryError, match="hole or a slot"):
        read(ported, is_moved=False)
    assert area(read(ported, is_moved=False, crown=">X"), "crown") == pytest.approx(np.pi * (38.2**2 - 3**2))


@pytest.mark.parametrize(
    ("draw", "options", "parameter", "words"),
    [
        (lambda: round_piston(pin=0), {}, "file", "no pin bore was found. The piston is 79.94 mm across"),
        (lambda: round_piston(skirt=39.5, lands=39.2), {}, "file", "79 mm across. A bore of 80 mm takes one of 79.36"),
        (lambda: round_piston(skirt=40.05), {}, "file", "80.1 mm across"),
        (lambda: cq.Compound.makeCompound([round_piston(), cylinder_y(11, -30, 30)]), {}, "file", "2 bodies"),
        (lambda: box((0, 80), (0, 80), (0, 80)), {}, "file", "no round outside"),
        (lambda: round_piston(1.2), {"pin_offset": 2 * mm}, "pin_offset", "1.2 mm off the axis"),
        (round_piston, {"is_moved": False, "skirt": ">Z"}, "skirt", "do not run along the liner"),
        (round_piston, {"is_moved": False, "pin_bore": ">Z"}, "pin_bore", "no pin bore"),
        (round_piston, {"is_moved": False, "crown": {"near": (0.039, 0, 0.0392)}}, "crown", "cover 7% of the bore"),
    ],
)
def test_refusals_say_what_was_found(draw, options, parameter, words):
    with pytest.raises(GeometryError, match=words) as refusal:
        read(draw(), **options)
    assert refusal.value.parameter == parameter
