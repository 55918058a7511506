import cadquery as cq
import numpy as np
import pytest

import fem
from fem.elements.faces import surface
from fem.elements.probe import locate
from fem.model.rigid import resultant
from fem.post.notches import singular_nodes
from geom import Part, mesh_part
from geom.selection import on_cylinder
from geom.units import MPa, mm
from studies.verification.ccx import read_dat, run_ccx

E, L, AREA, WEAK = 210e9, 0.4, 240e-6, 20 * 12**3 / 12 * 1e-12
EULER = np.pi**2 * E * WEAK / (4 * L**2)
ENDS = {"root": "<X", "tip": ">X"}


def beam_shape():
    return cq.Workplane("YZ").rect(20, 12).extrude(400)


@pytest.fixture(scope="module")
def beam(steel):
    return mesh_part(Part.from_shape(beam_shape(), steel, ENDS | {"side": "<Y", "under": "<Z"}), 9 * mm)


@pytest.fixture(scope="module")
def cantilever(beam):
    return fem.Structure(beam, [fem.Fixed("root")], many_solves=True)


@pytest.mark.parametrize(
    ("load", "drop"),
    [
        (fem.Force("tip", (0, 0, -100)), 100 * L**3 / (3 * E * WEAK)),
        (fem.Moment("tip", (0, 10, 0)), 10 * L**2 / (2 * E * WEAK)),
        (fem.Gravity((0, 0, -9.81)), 7850 * 9.81 * AREA * L**4 / (8 * E * WEAK)),
        (fem.Pressure("under", lambda points: -1e4 * points[:, 0] / L), 11 * 1e4 * 0.02 * L**4 / (120 * E * WEAK)),
    ],
)
def test_cantilever_deflection(beam, cantilever, load, drop):
    static = fem.solve_static(cantilever, [load])
    # The clamp stops the root from contracting sideways, which stiffens the beam by under 1 %.
    assert -locate(beam, (L, 0, 0)).read(static.displacement)[2] == pytest.approx(drop, rel=0.01)
    assert static.imbalance < 1e-8 and static.residual < 1e-6


def test_a_turned_part_far_from_the_origin(steel):
    far = beam_shape().rotate((0, 0, 0), (0, 0, 1), 30).translate((50_000, -80_000, 20_000))
    start, along = np.array([50, -80, 20]), np.array([np.sqrt(3) / 2, 0.5, 0])
    part = Part.from_shape(far, steel, {"root": {"near": start}, "tip": {"near": start + L * along}})
    mesh = mesh_part(part, 9 * mm)
    static = fem.solve_static(fem.Structure(mesh, [fem.Fixed("root")]), [fem.Force("tip", (0, 0, 100))])
    assert locate(mesh, start + L * along).read(static.displacement)[2] == pytest.approx(
        100 * L**3 / (3 * E * WEAK), rel=0.01
    )


@pytest.mark.slow
def test_thin_tube_on_a_coarse_mesh(steel):
    mesh = mesh_part(Part.from_shape(cq.Workplane("YZ").circle(20).circle(19).extrude(600), steel, ENDS), 25 * mm)
    static = fem.solve_static(fem.Structure(mesh, [fem.Fixed("root")]), [fem.Force("tip", (0, 0, 100))])
    second, area = np.pi * (20**4 - 19**4) / 4e12, np.pi * 39e-6
    expected = 100 * 0.6**3 / (3 * E * second) + 100 * 0.6 / (0.53 * E / 2.6 * area)
    assert surface(mesh, "tip").mean(static.displacement)[2] == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("scale", [1e-3, 1, 1e3])
def test_first_buckling_mode_at_any_load(cantilever, scale):
    static = fem.solve_static(cantilever, [fem.Force("tip", (-scale * EULER, 0, 0))])
    assert scale * fem.solve_buckling(static, 3).factors == pytest.approx([1, (20 / 12) ** 2, 9], rel=0.01)


def test_tension_does_not_buckle(cantilever):
    assert not len(fem.solve_buckling(fem.solve_static(cantilever, [fem.Force("tip", (1000, 0, 0))])).factors)


def test_tube_under_outside_pressure_buckles_at_three_d_over_r_cubed(steel):
    ring = cq.Workplane("XZ").moveTo(50, 2).rect(1, 4).revolve(90, (0, 0), (0, 1))
    faces = {"x": "<X", "y": "<Y", "low": "<Z", "high": ">Z"}
    mesh = mesh_part(Part.from_shape(ring, steel, faces | {"outside": on_cylinder(2, 50.5)}), 1.5 * mm)
    structure = fem.Structure(mesh, [fem.Sliding(face) for face in faces], many_solves=True)
    factor = fem.solve_buckling(fem.solve_static(structure, [fem.Pressure("outside", 1)]), 1).factors[0]
    assert factor == pytest.approx(3 * E / (12 * 0.91) / 50**3, rel=0.02)  # thin theory errs by about t/R


def test_modes_clamped_and_free(beam, cantilever):
    unit = np.sqrt(E * WEAK / (7850 * AREA)) / (2 * np.pi * L**2)
    assert fem.solve_modes(cantilever, 2).frequencies == pytest.approx(3.516 * unit * np.array([1, 20 / 12]), rel=0.01)
    free = fem.solve_modes(fem.Structure(beam), 2)
    assert free.rigid_modes == 6
    assert free.frequencies[0] == pytest.approx(22.373 * unit, rel=0.01)


def test_preload_lowers_the_frequency_to_nothing_at_buckling(beam):
    supports = [fem.Hold("root", "yz"), fem.Hold("tip", "yz"), fem.Elastic("root", 1e4)]
    pinned = fem.Structure(beam, supports, many_solves=True)

    def squeezed(share):
        force = share * 4 * EULER
        return fem.solve_static(pinned, [fem.Force("root", (force, 0, 0)), fem.Force("tip", (-force, 0, 0))])

    ratio = fem.solve_modes(pinned, 2, squeezed(0.5)).frequencies[1] / fem.solve_modes(pinned, 2).frequencies[1]
    assert ratio == pytest.approx(np.sqrt(0.5), rel=0.01)
    with pytest.raises(fem.ModelError, match="preload buckles"):
        fem.solve_modes(pinned, 2, squeezed(1.1))


def test_heat_stresses_a_held_bar_and_not_a_free_one(beam):
    walls = [fem.Sliding(face) for face in ("root", "side", "under")]
    free = fem.solve_static(fem.Structure(beam, walls), [fem.Temperature(50)])
    assert free.displacement[:, 0].max() == pytest.approx(12e-6 * 50 * L)
    assert free.von_mises.max() < 1e3 and free.error_estimate < 0.01
    held = fem.solve_static(fem.Structure(beam, [*walls, fem.Sliding("tip")]), [fem.Temperature(50)])
    assert np.allclose(held.stress[:, 0], -E * 12e-6 * 50)
    assert held.strain_energy == pytest.approx(E * (12e-6 * 50) ** 2 * AREA * L / 2)


def test_elastic_support(beam):
    static = fem.solve_static(fem.Structure(beam, [fem.Elastic("root", 1e8)]), [fem.Force("tip", (1000, 0, 0))])
    assert surface(beam, "tip").mean(static.displacement)[0] == pytest.approx(
        1000 / 1e8 + 1000 * L / (E * AREA), rel=1e-3
    )
    assert static.reaction == pytest.approx([-1000, 0, 0], abs=1e-3)


def test_bearing_load_presses_on_one_half(tube):
    forces = fem.BearingLoad("bore", (1000, 0, 0)).nodal_forces(fem.Structure(tube))
    assert resultant(tube.points, forces, np.array([0, 0, 0.015])) == pytest.approx([1000, 0, 0, 0, 0, 0], abs=0.01)
    assert np.abs(forces[tube.points[:, 0] < -0.006]).max() < 0.5
    with pytest.raises(fem.ModelError, match="cylindrical"):
        fem.BearingLoad("top", (1000, 0, 0)).nodal_forces(fem.Structure(tube))


@pytest.mark.parametrize(
    ("supports", "words"),
    [
        ([], "slide along x"),
        ([fem.Sliding("bottom")], "slide along x, slide along y, turn about z"),
        ([fem.Pinned("bore")], r"free to turn about z\."),
        ([fem.Sliding("bore"), fem.Sliding("top")], r"free to turn about z\."),
    ],
)
def test_a_floating_part_is_refused(tube, supports, words):
    with pytest.raises(fem.ModelError, match=words):
        fem.solve_static(fem.Structure(tube, supports), [fem.Pressure("top", 1 * MPa)])


def test_probes_read_curved_cells_and_refuse_the_outside(tube):
    for point in ([0.02 * np.cos(0.4), 0.02 * np.sin(0.4), 0.011], [0, 0.0101, 0], [0.013, -0.004, 0.02]):
        assert locate(tube, point).read(tube.points) == pytest.approx(point, abs=1e-9)
    with pytest.raises(fem.ModelError, match="outside"):
        locate(tube, (0.009, 0, 0.01))


def test_damped_step_overshoots_as_one_oscillator(beam, cantilever):
    loads, period = [fem.Gravity((0, 0, -9.81))], 1 / fem.solve_modes(cantilever, 1).frequencies[0]
    response = fem.solve_transient(cantilever, loads, 12 * period, damping=0.2, vectors=12)
    static = fem.solve_static(cantilever, loads).displacement[:, 2].min()
    first_peak = response.displacement(np.searchsorted(response.times, period / 2 / np.sqrt(0.96)))[:, 2].min()
    assert first_peak / static == pytest.approx(1 + np.exp(-0.2 * np.pi / np.sqrt(0.96)), rel=0.01)
    assert response.displacement(-1)[:, 2].min() == pytest.approx(static, rel=1e-4)


def test_singular_places(steel):
    step = cq.Workplane("XZ").polyline([(0, 0), (20, 0), (20, 10), (10, 10), (10, 20), (0, 20)]).close().extrude(10)
    mesh = mesh_part(Part.from_shape(step, steel, {"root": "<X"}), 5 * mm)
    found = singular_nodes(mesh, [fem.Fixed("root")])
    assert np.allclose(mesh.points[found["a sharp inside corner"]][:, [0, 2]], 0.01)
    assert np.allclose(mesh.points[found["the edge of a support"]][:, 0], 0)
    assert len(found["a sharp inside corner"]) and len(found["the edge of a support"])


def test_calculix_runs_a_deck_with_every_support_and_load(tube, tmp_path):
    structure = fem.Structure(tube, [fem.Sliding("bore"), fem.Hold("top", "z"), fem.Elastic("bottom", 1e9)])
    loads = [fem.Moment("top", (0, 0, 50)), fem.Spin(3000), fem.Temperature(10), fem.Gravity((1e4, 0, 0))]
    fem.write_calculix(tmp_path / "job.inp", structure, loads, modes=2, preload=True)
    run_ccx(tmp_path / "job.inp")
    static, theirs = fem.solve_static(structure, loads), read_dat(tmp_path / "job.inp")
    assert np.abs(theirs["displacement"] - static.displacement).max() < 1e-4 * np.abs(static.displacement).max()
    assert fem.solve_modes(structure, 2, static).frequencies == pytest.approx(theirs["frequencies"], rel=0.005)


def test_pressure_on_a_free_end_acts_as_a_force(cantilever):
    by_pressure = fem.solve_static(cantilever, [fem.Pressure("tip", -70 * MPa)])
    by_force = fem.solve_static(cantilever, [fem.Force("tip", (70 * MPa * AREA, 0, 0))])
    assert not len(fem.solve_buckling(by_pressure).factors)
    assert fem.solve_modes(cantilever, 1, by_pressure).frequencies == pytest.approx(
        fem.solve_modes(cantilever, 1, by_force).frequencies
    )
    pushed = fem.solve_static(cantilever, [fem.Pressure("tip", EULER / AREA)])
    assert fem.solve_buckling(pushed, 1).factors == pytest.approx([1], rel=0.01)


def test_a_shaft_buckles_at_its_critical_speed(cantilever):
    critical = 2 * np.pi * fem.solve_modes(cantilever, 1).frequencies[0]
    spun = fem.solve_static(cantilever, [fem.Spin(critical / 2, (1, 0, 0), (0, 0, 1e-4))])
    assert fem.solve_buckling(spun, 1).factors == pytest.approx([4], rel=0.01)
