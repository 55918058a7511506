import numpy as np
import pytest
from assemblies import STEEL, box, on, ring, shape_of

import fem
from fem.analyses.contact import newton
from geom import Assembly, Material, Part, mesh_part
from geom.units import mm, um

E = STEEL.youngs_modulus


def halves(gap, material=STEEL):
    """A bar of 10 × 8 × 120 mm, cut across its middle."""
    bodies = shape_of(a=box(60, 10, 8), b=box(60 - gap, 10, 8, (60 + gap, 0, 0)))
    return mesh_part(Assembly.from_shape(bodies, material, {"root": "<X", "tip": ">X"}), 6 * mm, refine={"b": 4.5 * mm})


@pytest.mark.parametrize("gap", [0.3, -0.3])
def test_a_tie_across_a_gap_or_an_overlap_bends_and_turns_like_one_bar(gap):
    mesh = halves(gap)
    tie = [fem.Bonded(("b", "a"))]
    static = fem.solve_static(fem.Structure(mesh, [fem.Fixed("root")], connections=tie), [fem.Force("tip", (0, 0, 50))])
    sag = 50 * 0.12**3 / (3 * E * 0.01 * 0.008**3 / 12)
    assert static.displacement[mesh.nodes("tip"), 2].mean() == pytest.approx(sag, rel=0.02)
    assert static.reactions["root"].moment[1] == pytest.approx(50 * 0.12, rel=1e-6)

    free = fem.solve_modes(fem.Structure(mesh, connections=tie), 1)
    assert free.rigid_modes == 6
    assert free.frequencies[0] == pytest.approx(
        22.373 / (2 * np.pi * 0.12**2) * 0.008 * (E / 7850 / 12) ** 0.5, rel=0.025
    )


def test_heat_passes_a_tie_and_a_body_without_one_is_named():
    mesh = halves(0, Material(E, 0.3, 7850, 355e6, conductivity=50))
    heat = [fem.HeldTemperature("root", 300), fem.HeatPower("tip", 2)]
    hottest = fem.solve_thermal(mesh, heat, [fem.Bonded(("a", "b"))]).temperature.max()
    assert hottest - 300 == pytest.approx(2 * 0.12 / (50 * 80e-6), rel=1e-3)
    with pytest.raises(fem.ModelError, match="no way out of 'b'"):
        fem.solve_thermal(mesh, heat)


@pytest.mark.parametrize(("overlap", "squeeze"), [(None, 20), (-10 * um, 60), (-90 * um, 0)])
def test_a_gap_closes_before_the_bar_is_squeezed(overlap, squeeze):
    mesh = halves(0.05, Material(E, 0, 7850, 355e6))
    contact = fem.Contact(("a", "b"), overlap=overlap)
    supports = [fem.Fixed("root"), fem.Fixed("tip", move=(-70 * um, 0, 0))]
    result = fem.solve_contact(fem.Structure(mesh, supports, connections=[contact]))
    assert result.at(contact).force == pytest.approx([E * 80e-6 * squeeze * um / 0.11995, 0, 0], rel=1e-3, abs=1e-3)


def test_a_fit_on_a_coarse_mesh_has_lames_pressure_and_does_not_resist_turning():
    """The mesh misses this bore by about as much as the interference."""
    bodies = shape_of(shaft=ring(0, 60.004, 12), hub=ring(60, 100, 12))
    mesh = mesh_part(Assembly.from_shape(bodies, STEEL, {"end": on("shaft", "<Z")}), 14 * mm)
    contact = fem.Contact(("hub", "shaft"))
    result = fem.solve_contact(fem.Structure(mesh, connections=[contact]))
    assert result.at(contact).mean_pressure == pytest.approx(E * 0.004 / 60 * (1 - 0.6**2) / 2, rel=0.01)
    assert len(result.system.free_motions.names) == 8


@pytest.fixture(scope="module")
def block():
    return mesh_part(Part.from_shape(box(40, 20, 30), STEEL, {"foot": "<Z", "top": ">Z"}), 9 * mm)


def pressed(block, friction):
    return fem.solve_contact(fem.Structure(block, [fem.Resting("foot", friction)]), [fem.Force("top", (0, 0, -1000))])


def test_a_solve_that_does_not_converge_says_where(block, monkeypatch):
    monkeypatch.setattr(newton, "MOST_ITERATIONS", 1)
    with pytest.raises(fem.SolveError, match=r"did not converge under the load, at 0 % .* near \(.*, 0\) mm"):
        pressed(block, 0.05)


def test_linear_solvers_refuse_contact(block):
    structure = fem.Structure(block, [fem.Resting("foot")])
    with pytest.raises(fem.ModelError, match="use solve_contact"):
        fem.solve_static(structure, [fem.Force("top", (0, 0, -1))])
    with pytest.raises(fem.ModelError, match="use solve_contact"):
        fem.solve_modes(structure)
