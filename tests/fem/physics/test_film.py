import numpy as np
import pytest
from skfem import Basis, BilinearForm, ElementTriP0, ElementTriP1, LinearForm, MeshTri, condense, solve
from skfem.helpers import dot, grad

from fem.laws.oil import RoughOil, overlap_moment
from fem.physics.film import Film, Squeeze
from studies.checks.findings import Findings
from studies.verification import bearings

SMOOTH_OIL = RoughOil(viscosity=0.05, roughness=1e-12, contact_modulus=0)
ROUGH_OIL = RoughOil(viscosity=0.01, roughness=1e-6, contact_modulus=5e10)


def pad(oil, cells=12, side=0.02):
    mesh = MeshTri.init_tensor(*[np.linspace(0, side, cells + 1)] * 2)
    return Film(mesh, mesh.boundary_nodes(), oil), mesh.p / side


def test_raimondi_and_boyd_and_the_plane_slider():
    found = Findings()
    bearings.journal_bearing(found)
    bearings.plane_slider(found)
    assert [check.value for check in found.checks] == pytest.approx([check.reference for check in found.checks], 0.01)
    assert found.checks[-1].reference == pytest.approx(0.16024, rel=1e-4)


def test_a_bearing_of_another_size_has_the_same_numbers():
    ours = bearings.solve_journal_bearing(0.8, radius=0.2, clearance=3e-4, viscosity=0.3, speed=0.5)
    assert (ours.sommerfeld, np.degrees(ours.attitude)) == pytest.approx((0.0446, 36.24), rel=0.01)


def test_a_squeezed_square_converges_in_second_order():
    """Its load is 12 μ v a⁴/h³ times 0.035144, a quarter of a square bar's torsion constant."""
    errors = []
    for cells in (16, 32):
        film, _ = pad(SMOOTH_OIL, cells)
        pressure = film.pressure(np.full(len(film.areas), 2e-5), 0, Squeeze(past=-1e-3))
        errors.append(1 - film.areas @ pressure / (0.035144 * 12 * 0.05 * 1e-3 * 0.02**4 / 2e-5**3))
    assert 0 < errors[1] < 0.004
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.05)


def test_a_film_that_is_pulled_open_has_no_pressure():
    film, _ = pad(SMOOTH_OIL)
    assert not film.pressure(np.full(len(film.areas), 2e-5), 0, Squeeze(past=1e-3)).any()


def test_the_banded_solver_equals_the_weak_form():
    film, (x, y) = pad(ROUGH_OIL)
    gap = 1e-6 * (4 - 2 * y + x**2)
    basis = Basis(film.mesh, ElementTriP1())
    conductance = basis.with_element(ElementTriP0()).interpolate(ROUGH_OIL.conductance(gap[film.mesh.t].mean(0))[0])
    flow = BilinearForm(lambda p, v, w: w.k * dot(grad(p), grad(v))).assemble(basis, k=conductance)
    wedge = LinearForm(lambda v, w: -3 / 2 * grad(w.d)[1] * v).assemble(basis, d=ROUGH_OIL.depth(gap)[0])
    plain = solve(*condense(flow, wedge, D=film.mesh.boundary_nodes()))
    assert film.pressure(gap, 3, Squeeze()) == pytest.approx(plain, rel=1e-9)


def test_pressure_changes_match_differences():
    film, (x, y) = pad(ROUGH_OIL)
    gap = 1e-6 * (1.5 + 12 * (y - 0.5) ** 2)  # it ruptures past the middle
    squeeze = Squeeze(gain=50, past=-50 * ROUGH_OIL.depth(gap)[0])
    change = 1e-13 * (1 + x * y)
    moved = film.pressure(gap + change, 2, squeeze)
    pressure = film.pressure(gap, 2, squeeze)
    ours = film.pressure_changes(gap, 2, squeeze, pressure, change[:, None])[:, 0]
    assert 0.3 < (pressure == 0).mean() < 0.7
    assert ours == pytest.approx(moved - pressure, abs=1e-4 * np.abs(ours).max())


def test_the_heat_of_a_sliding_pad_is_the_work_of_its_drag():
    film, (_, y) = pad(SMOOTH_OIL, 32)
    gap = 1e-5 * (3 - 2 * y)
    pressure = film.pressure(gap, 2, Squeeze())
    assert film.heat(gap, 2, pressure) == pytest.approx(2 * film.drag(gap, 2, pressure).sum(), rel=1e-3)


def test_greenwood_and_tripp_and_patir_and_cheng():
    assert overlap_moment(2.5, np.arange(4.0)) == pytest.approx([0.6166, 0.08056, 0.005424, 0.0001709], rel=1e-3)
    conductance, _ = ROUGH_OIL.conductance(np.array(2e-6))
    assert conductance * 12 * 0.01 / 2e-6**3 == pytest.approx(0.7063, rel=1e-3)
