"""Bars whose stress is uniform, so that the flow curve itself is the answer."""

from dataclasses import replace

import cadquery as cq
import numpy as np
import pytest

import fem
from geom import Material, Part, mesh_part
from geom.units import GPa, MPa, mm

E = 200 * GPa
YIELD = 300 * MPa
CURVE = ((0, YIELD), (0.02, 400 * MPa), (0.1, 480 * MPa))
STEEL = Material(E, 0.3, 7850, YIELD, 12e-6, hardening=CURVE)
LENGTH = 30 * mm
AREA = 80 * mm**2
PLANES = [fem.Symmetry(face) for face in ("x0", "y0", "z0")]


@pytest.fixture(scope="module")
def bar():
    faces = {"x0": "<X", "y0": "<Y", "z0": "<Z", "end": ">X"}
    return mesh_part(Part.from_shape(cq.Solid.makeBox(30, 10, 8), STEEL, faces), 12 * mm)


def made_of(mesh, **changes):
    return replace(mesh, materials=(replace(STEEL, **changes),))


def pull(stress):
    return [fem.Force("end", (stress * AREA, 0, 0))]


def strain(result):
    return result.displacement[:, 0][result.mesh.nodes("end")].mean() / LENGTH


def test_loading_unloading_and_reversing(bar):
    pulled = fem.solve_nonlinear(fem.Structure(bar, PLANES), pull(420 * MPa), large_displacement=False)
    assert pulled.max_plastic_strain == pytest.approx(0.04, rel=1e-4)
    assert strain(pulled) == pytest.approx(0.04 + 420 * MPa / E, rel=1e-4)
    assert pulled.reaction[0] == pytest.approx(-420 * MPa * AREA, rel=1e-5)
    released = pulled.unloaded()
    assert strain(released) == pytest.approx(0.04, rel=1e-4)
    assert released.von_mises.max() < 1e-4 * YIELD
    pushed = released.unloaded(to=-430 / 420)  # the hardening is isotropic
    assert pushed.max_plastic_strain == pytest.approx(0.05, rel=1e-4)
    assert strain(pushed) == pytest.approx(0.03 - 430 * MPa / E, rel=1e-4)


@pytest.mark.parametrize("stretch", [0.7, 1.08])
def test_a_large_strain_is_logarithmic_and_its_stress_true(bar, stretch):
    supports = [*PLANES, fem.Hold("end", "x", move=((stretch - 1) * LENGTH, 0, 0))]
    result = fem.solve_nonlinear(fem.Structure(made_of(bar, hardening=((0, YIELD), (1, 2300 * MPa))), supports), [])
    kirchhoff = (YIELD + 2000 * MPa * abs(np.log(stretch))) / (1 + 2000 * MPa / E) * np.sign(stretch - 1)
    assert result.reactions["end"].force[0] == pytest.approx(kirchhoff * AREA / stretch, rel=1e-4)
    assert result.stress[:, 0] == pytest.approx(kirchhoff, rel=0.003)  # but for the elastic change of volume


def test_a_bar_necks_where_its_hardening_falls_to_its_stress(bar):
    """Considère's condition. The slope drops from 5000 to 200 MPa at a strain of 2 %."""
    structure = fem.Structure(made_of(bar, hardening=(*CURVE[:2], (0.12, 420 * MPa))), PLANES)
    collapse = fem.solve_collapse(structure, pull(1 * MPa))
    assert collapse.ending == "peak"
    assert collapse.factor == pytest.approx(400 / np.exp(0.022), rel=0.003)


def test_a_curve_that_goes_on_rising_ends_at_the_limit_on_strain(bar):
    collapse = fem.solve_collapse(fem.Structure(bar, PLANES), pull(1 * MPa), plastic_strain_limit=0.03)
    assert collapse.ending == "strain"
    assert collapse.factor == pytest.approx(410 / np.exp(0.03 + 410 * MPa / E), rel=0.003)


def test_the_plain_limit_load_has_no_hardening(bar):
    collapse = fem.solve_collapse(fem.Structure(bar, PLANES), pull(-1e4 * MPa), large_displacement=False)
    assert (collapse.ending, collapse.factor) == ("plateau", pytest.approx(0.03, rel=0.002))


def test_a_held_bar_that_is_heated_is_left_in_tension(bar):
    structure = fem.Structure(made_of(bar, hardening=()), [*PLANES, fem.Hold("end", "x")])
    hot = fem.solve_nonlinear(structure, [fem.Temperature(200)], large_displacement=False)
    assert hot.stress[:, 0] == pytest.approx(-YIELD, rel=1e-4)
    assert hot.unloaded().stress[:, 0] == pytest.approx(E * 12e-6 * 200 - YIELD, rel=1e-4)


def test_a_bent_beam_springs_back_and_no_stress_passes_yield():
    """Under a moment M, the curvature is that of first yield over √(3 − 2 M/M_y)."""
    blank = (
        cq.Workplane("YZ").rect(2, 10).extrude(24).union(cq.Workplane("YZ", origin=(24, 0, 0)).rect(4, 10).extrude(4))
    )
    faces = {"root": "<X", "tip": ">X", "under": "<Z", "side": {"near": (10 * mm, -1 * mm, 0)}}
    mesh = mesh_part(Part.from_shape(blank, replace(STEEL, hardening=()), faces), 2.2 * mm)
    supports = [fem.Sliding("root"), fem.Hold(("root", "under"), "z"), fem.Hold(("root", "side"), "y")]
    moment = 1.3 * YIELD * 2 * mm * (10 * mm) ** 2 / 6
    bent = fem.solve_nonlinear(
        fem.Structure(mesh, supports), [fem.Moment("tip", (0, moment, 0))], large_displacement=False
    )
    x, _, z = mesh.points.T
    inner = x < 12 * mm

    def curvature(result):
        terms = np.column_stack([x * z, x, z, np.ones_like(x)])[inner]
        return np.linalg.lstsq(terms, result.displacement[inner, 0])[0][0] / (YIELD / E / (5 * mm))

    assert curvature(bent) == pytest.approx(0.4**-0.5, rel=0.01)
    assert curvature(bent) - curvature(bent.unloaded()) == pytest.approx(1.3, rel=0.002)
    assert 0.99 * YIELD < bent.von_mises.max() <= YIELD * (1 + 1e-9)


def test_what_has_no_answer_is_refused(bar):
    structure = fem.Structure(made_of(bar, hardening=()), PLANES)
    with pytest.raises(fem.ModelError, match=r"cannot carry the load: at 0\.(75|749)"):
        fem.solve_nonlinear(structure, pull(400 * MPa), large_displacement=False)
    with pytest.raises(fem.ModelError, match="needs a force"):
        fem.solve_collapse(structure, [fem.Temperature(100)])
    with pytest.raises(fem.ModelError, match="each node"):
        fem.solve_collapse(structure, pull(1), imperfection=np.zeros(3))
    with pytest.raises(fem.ModelError, match="linear preload"):
        fem.solve_buckling(fem.solve_nonlinear(structure, pull(-1 * MPa)))
