"""Designs that a plain linear analysis passes and that fail, or may, in reality."""

import cadquery as cq
import numpy as np
import pytest
from scipy.optimize import brentq

import fem
import studies
from fem import BearingLoad, Fixed, Force, Hold, Pinned, Sliding, Symmetry
from geom import Assembly, Part
from geom.units import kN, mm

E = 210e9


def check(result, key):
    (found,) = (check for check in result.checks if check.key == key)
    return found


def warning(result, words):
    (found,) = (warning for warning in result.warnings if words in warning)
    return found


def post(depth, width, length, material):
    return Part.from_shape(cq.Workplane().rect(depth, width).extrude(length), material, {"foot": "<Z", "top": ">Z"})


def beam_column_stress(depth, width, length, axial, lateral, height=0.0):
    """M = H sin k(L − z) / k cos kL (Timoshenko and Gere, 1961), at that height above the foot."""
    k = np.sqrt(axial / (E * width * depth**3 / 12))
    moment = lateral * np.sin(k * (length - height)) / (k * np.cos(k * length))
    return axial / (depth * width) + moment / (width * depth**2 / 6)


@pytest.mark.parametrize(
    ("depth", "width", "length", "axial", "lateral", "strength", "exit_code"),
    [(20, 20, 500, 24e3, 200, 225e6, 1), (12, 30, 400, 4e3, 60, 235e6, 0)],
)
def test_a_beam_column_has_its_second_order_stress(depth, width, length, axial, lateral, strength, exit_code):
    result = studies.analyse(
        post(depth, width, length, "S235"),
        [Fixed("foot")],
        [Force("top", (lateral, 0, -axial))],
        size=7 * mm,
        probes={"gauge": (depth * mm / 2, 0, 40 * mm)},
        required_safety_factor=1.25,
    )
    size = (depth * mm, width * mm, length * mm)
    assert result.exit_code == exit_code
    gauge = beam_column_stress(*size, axial, lateral, 40 * mm)
    assert result["probes.gauge.von_mises"] == pytest.approx(gauge, rel=0.03)
    assert result["static.max_von_mises"] == pytest.approx(beam_column_stress(*size, axial, lateral), rel=0.1)
    euler = np.pi**2 * E * size[1] * size[0] ** 3 / 12 / (2 * size[2]) ** 2 / axial
    yields = brentq(lambda m: beam_column_stress(*size, m * axial, m * lateral) - strength, 0.01, 0.99 * euler)
    assert result["static.safety_factor"] == pytest.approx(yields, rel=0.05)
    kl = np.pi / 2 / np.sqrt(euler)
    sway = lateral * size[2] / axial * (np.tan(kl) / kl - 1)
    assert result["static.second_order.max_displacement"] == pytest.approx(sway, rel=0.04)
    assert warning(result, "bends the part further") and f"with {len(result.warnings)} warnings" in result.verdict


def test_a_factor_on_stress_is_no_factor_on_load():
    """Yield is 2.3 times its stress, and it yields at 1.4 times its load."""
    load = [Force("top", (60, 0, -16 * kN))]
    result = studies.analyse(post(20, 20, 500, "S235"), [Fixed("foot")], load, size=10 * mm, required_safety_factor=1.5)
    assert result["static.yield_strength"] / result["static.max_von_mises"] > 2
    assert not check(result, "static.safety_factor").passed and check(result, "buckling.factor").passed


def test_a_slowly_loaded_transient_has_second_order_stress_too():
    ramp = {"duration": 2.0, "history": [(0, 0), (2, 1)], "damping": 0.1, "vectors": 8}
    load = [Force("top", (200, 0, -24 * kN))]
    result = studies.analyse(post(20, 20, 500, "S235"), [Fixed("foot")], load, size=10 * mm, **ramp)
    assert result["transient.max_von_mises"] == pytest.approx(537e6, rel=0.1) and result.exit_code == 1


def test_the_required_factor_holds_for_buckling():
    load = [Force("top", (0, 0, -39 * kN))]
    result = studies.analyse(post(20, 20, 410, "S355"), [Fixed("foot")], load, size=10 * mm, required_safety_factor=1.5)
    buckling = check(result, "buckling.factor")
    assert result.exit_code == 1 and not buckling.passed
    assert buckling.value == pytest.approx(np.pi**2 * E * 0.02**4 / 12 / 0.82**2 / 39e3, rel=0.01)
    assert str(buckling).startswith("Buckling factor: 1.05") and str(buckling).endswith("required 1.5")


def test_a_column_where_buckling_meets_yield_carries_less_than_either():
    """At a relative slenderness of 1, EN 1993-1-1 leaves 0.725 of the squash load on curve a0, and 0.54 on curve c."""
    length = np.pi / 2 * np.sqrt(E * 0.01**2 / 12 / 355e6) / mm
    part = post(10, 14, length, "S355")
    held = [Fixed("foot")]
    squash = 355e6 * 140e-6
    result = studies.analyse(part, held, [Force("top", (0, 0, -squash / 1.3))], size=5 * mm)
    assert check(result, "buckling.factor").passed and result.exit_code != 0
    assert check(result, "buckling.imperfect_factor").value == pytest.approx(0.725 * 1.3, rel=0.02)
    assert warning(studies.analyse(part, held, [Force("top", (0, 0, -squash / 1.7))], size=5 * mm), "about 0.9")


def test_half_a_column_buckles_across_its_plane_of_symmetry():
    half = post(4, 24, 300, "S355").with_faces({"cut": "<X"})
    euler = np.pi**2 * E * 0.024 * 0.008**3 / 12 / 0.6**2
    load = [Force("top", (0, 0, -0.6 * euler))]
    result = studies.analyse(half, [Fixed("foot"), Symmetry("cut")], load, size=8 * mm, buckling_modes=1)
    assert check(result, "buckling.factor").value == pytest.approx(1 / 1.2, rel=0.02) and result.exit_code == 1
    assert result["buckling.factors"][0] > 5 and warning(result, "across a plane of symmetry")


@pytest.fixture(scope="module")
def angle():
    outline = [(0, 0), (100, 0), (100, 6), (6, 6), (6, 80), (0, 80)]
    solid = cq.Workplane("XZ").polyline(outline).close().extrude(20, both=True)
    return Part.from_shape(solid, "S235", {"foot": "<Z", "top": ">Z", "toe": ">X"})


@pytest.mark.parametrize("foot", [Sliding("foot"), Hold("foot", "z")])
def test_a_frame_that_pulls_is_named_with_its_pull(angle, foot):
    result = studies.analyse(angle, [Fixed("toe"), foot], [Force("top", (0, 0, 3.5 * kN))], size=8 * mm)
    pull = float(warning(result, "'foot' pulls").split("with ")[1].split(" N")[0])
    assert pull == pytest.approx(3500, rel=0.05) and "PASS, with" in result.verdict


def test_a_frame_that_is_pressed_and_a_plane_of_symmetry_are_not_warned_of(angle):
    pressed = studies.analyse(angle, [Fixed("toe"), Sliding("foot")], [fem.Gravity((0, 0, -9.81))], size=8 * mm)
    pull = [Force("top", (0, 0, 3.5 * kN))]
    mirrored, sliding = (
        studies.analyse(angle, [Fixed("toe"), s("foot")], pull, size=8 * mm) for s in (Symmetry, Sliding)
    )
    assert not any("pulls" in warning for warning in (*pressed.warnings, *mirrored.warnings))
    assert mirrored["static.max_von_mises"] == pytest.approx(sliding["static.max_von_mises"])


def test_a_load_that_reverses_lifts_the_part_too(angle):
    swing = {"duration": 0.2, "history": [(0, 0), (0.1, 1), (0.2, -1)], "vectors": 8, "damping": 0.1}
    load = [Force("top", (0, 0, -1 * kN))]
    assert warning(studies.analyse(angle, [Fixed("toe"), Sliding("foot")], load, size=10 * mm, **swing), "'foot' pulls")


def strut(length):
    """A 12 × 24 bar between pins of 6 mm radius, as stiff at its eyes as between them."""
    bar = cq.Workplane().center(length / 2, 0).slot2D(length + 24, 24).extrude(12)
    shank = cq.Workplane().center(length / 2, 0).rect(length - 24, 24).extrude(12)
    waist = cq.Workplane().center(length / 2, 0).rect(length - 24, 6).extrude(12)
    solid = bar.cut(shank).union(waist).cut(cq.Workplane().pushPoints([(0, 0), (length, 0)]).circle(8).extrude(12))
    return Part.from_shape(
        solid, "42CrMo4", {"big": {"near": (0, 0, 0.006)}, "small": {"near": (length * mm, 0, 0.006)}}
    )


def test_a_pin_that_pulls_is_warned_of():
    lug = strut(100).with_faces({"side": ">Z"})
    result = studies.analyse(
        lug, [Pinned("big"), Hold("small", "y")], [BearingLoad("small", (5 * kN, 0, 0))], size=6 * mm
    )
    assert "(-5000, 0, 0 N)" in warning(result, "'big' pulls") and "only pushes" in warning(result, "'big' pulls")
    assert not result.solution.problem.part.warnings  # its points are on the bores' axes


@pytest.mark.parametrize("length", [150, 300])
def test_a_held_bore_is_warned_of_with_the_pin_ended_buckling_factor(length):
    euler = np.pi**2 * E * 0.012 * 0.006**3 / 12 / (length * mm) ** 2
    load = [BearingLoad("small", (-euler / 4, 0, 0))]
    result = studies.analyse(strut(length), [Pinned("big"), Hold("small", "yz")], load, size=5 * mm)
    assert result["buckling.unclamped_factor"] == pytest.approx(4, rel=0.03)
    assert check(result, "buckling.factor").value > 7 and "moment of" in warning(result, "'small' clamps its bore")


def test_a_clamped_bore_reports_the_moment_that_it_carries():
    lever = studies.analyse(strut(100), [Fixed("big")], [BearingLoad("small", (0, 50, 0))], size=6 * mm)
    assert "a moment of (0, 0, -5 N·m)" in warning(lever, "'big' clamps")
    assert warning(studies.analyse(strut(100), [Fixed("big")], modes=1, size=8 * mm), "'big' clamps")


def test_a_plane_of_symmetry_is_flat():
    with pytest.raises(studies.InputError, match="needs a flat face"):
        studies.analyse(strut(100), [Symmetry("big")], modes=1, size=8 * mm)


@pytest.mark.parametrize(
    ("shape", "point", "words"),
    [
        (cq.Workplane().box(120, 30, 10), (45, 0, 1), "4 mm away"),
        (cq.Workplane("YZ").circle(10).extrude(100), (50, 0, 0), "a cylinder"),
        (cq.Workplane().box(120, 30, 10).faces(">Z").hole(10), (2, 0, 0), "3 mm away"),
    ],
)
def test_a_point_that_is_on_no_face_is_warned_of(shape, point, words):
    part = Part.from_shape(shape, "S355", {"root": "<X", "load": [{"near": np.array(point) * mm}]})
    result = studies.analyse(part, [Fixed("root")], [Force("load", (0, 0, -100))], size=12 * mm)
    assert words in warning(result, "'load' lies on no face")


@pytest.mark.parametrize(("material", "side", "strength"), [("S355", 12, 355), ("S355", 70, 325), ("C45", 30, 305)])
def test_a_thick_part_has_its_own_strength(material, side, strength):
    block = post(side, side, 2 * side, material).with_faces({"x": "<X", "y": "<Y"})
    pressed = [fem.Pressure("top", 330e6)]
    result = studies.analyse(block, [Sliding(face) for face in ("foot", "x", "y")], pressed, size=side * mm / 3)
    assert result["static.safety_factor"] == pytest.approx(strength / 330)
    assert result.exit_code == (strength < 330) and f"{strength} MPa ({material}" in repr(result.checks)


def test_bonded_solids_of_one_steel_have_no_false_seam():
    thick, thin = cq.Solid.makeBox(50, 50, 50), cq.Solid.makeBox(50, 50, 10, (0, 0, 50))
    faces = {"foot": "<Z", "top": ">Z", "x": "<X", "y": "<Y"}
    part = Part.from_shape(cq.Compound.makeCompound([thick, thin]), "S355", faces)
    held = [Sliding(face) for face in ("foot", "x", "y")]
    result = studies.analyse(part, held, [fem.Pressure("top", 100e6)], size=15 * mm)
    assert result["static.safety_factor"] == pytest.approx(3.35) and not result.warnings


def test_a_hot_or_very_thick_library_material_is_warned_of():
    block = post(60, 60, 60, "AlSi12").with_faces({"x": "<X", "y": "<Y"})
    loads = [fem.Pressure("top", 10e6), fem.Temperature(200)]
    result = studies.analyse(block, [Sliding(face) for face in ("foot", "x", "y")], loads, size=20 * mm)
    assert warning(result, "room temperature") and warning(result, "so thick a section")


def test_a_coarse_fillet_counts_though_the_peak_lies_on_a_smooth_face():
    """The arm tapers, so that this mesh has its peak half way along. A fine one has 254 MPa, in the fillet."""
    outline = [(-8, 25), (0, 25), (0, 5.85), (80, 1.565)]
    side = cq.Workplane("XZ").polyline(outline + [(x, -z) for x, z in reversed(outline)]).close()
    corners = cq.selectors.BoxSelector((-1, -20, -12), (1, 20, 12))
    shape = side.extrude(10, both=True).edges("|Y").edges(corners).fillet(2.89)
    part = Part.from_shape(shape, "S355", {"wall": "<X", "tip": ">X"})
    loads = [Force("tip", (0, 0, -kN))]
    result = studies.analyse(part, [Fixed("wall")], loads, size=7 * mm, required_safety_factor=1.5)
    assert result["static.max_von_mises"] < 230e6
    assert result["static.max_von_mises"] * (1 + result["static.uncertainty"]) > 254e6
    assert result.exit_code == 3


def test_a_pin_with_no_connection_is_said_to_be_welded_in():
    lug = cq.Workplane().box(40, 30, 8).faces(">Z").hole(12)
    bodies = cq.Assembly().add(lug, name="lug").add(cq.Workplane().circle(6).extrude(8, both=True), name="pin")
    assembly = Assembly.from_shape(bodies, "S355", {"end": ">Z", "shank": ">X"})
    result = studies.analyse(assembly, [Fixed("end")], [Force("shank", (kN, 0, 0))], size=8 * mm)
    assert "lug on pin" in warning(result, "as if welded")


def test_a_mass_without_gravity_is_said_to_weigh_nothing():
    def warnings(*more):
        loads = [Force("top", (100, 0, 0)), *more]
        masses = [fem.PointMass("top", 2000)]
        return studies.analyse(post(40, 40, 60, "S355"), [Fixed("foot")], loads, masses=masses, size=15 * mm).warnings

    assert any("weigh nothing" in each for each in warnings())
    assert not any("weigh nothing" in each for each in warnings(fem.Gravity((0, 0, -9.81))))


def test_a_case_that_fails_outright_is_not_hidden_by_one_that_the_mesh_cannot_tell():
    def bent(**forces):
        cases = {name: [Force("top", (force, 0, 0))] for name, force in forces.items()}
        return studies.analyse(post(20, 20, 100, "S355"), [Fixed("foot")], cases=cases, size=15 * mm)

    first_yield = kN * bent(trial=kN)["static.safety_factor"]
    assert bent(close=0.999 * first_yield).exit_code == 3
    assert bent(close=0.999 * first_yield, heavy=2 * first_yield).exit_code == 1
