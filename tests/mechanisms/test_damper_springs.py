"""Springs with stages, arc springs in their guides, and an engine that passes through resonance."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from mechanisms import Chain, Friction, MechanismError, Shaft, simulate
from mechanisms.arc_friction import GuidedSpring
from mechanisms.damper_spring import DamperSpring
from mechanisms.engine_start import Engine, TwoMasses
from mechanisms.holzer import holzer_twists

THESIS_SPRING = DamperSpring(2, 0.0035, 0.025, 44, 79.5e9, radius=0.1125, arc=np.pi, is_bent=True)
STUBBY_SPRING = DamperSpring(4, 0.008, 0.03, 9, 79.5e9, radius=0.16, arc=0.9, is_bent=True)


@pytest.mark.parametrize("speed", [8, -8])
def test_a_disc_crosses_backlash_and_climbs_two_stages(speed):
    shaft = Shaft("disc", "ground", 0, stages=[(0.1, 100), (0.3, 900)])
    response = simulate(Chain({"disc": 1, "ground": 1e9}, [shaft]), 2, {"disc": speed}, {})
    # 32 J go in. The first stage takes 2 J to reach 20 N·m, and the second the rest: (T² − 20²)/(2 × 900).
    peak = np.sqrt(20**2 + 2 * 900 * 30)
    assert (response.shaft_torques.min(), response.shaft_torques.max()) == pytest.approx((-peak, peak), rel=1e-3)
    assert response.times[np.argmax(np.abs(response.shaft_torques[:, 0]) > 0)] == pytest.approx(0.1 / 8, rel=1e-3)
    damped = Chain({"disc": 1, "ground": 1e9}, [replace(shaft, damping=0.5)])
    assert simulate(damped, 2, {"disc": speed}, {}).energy_error < 1e-4


def test_stages_must_rise():
    with pytest.raises(MechanismError, match="greater twist"):
        Chain({"a": 1, "b": 1}, [Shaft("a", "b", 1, stages=[(0.2, 2), (0.1, 3)])])


def test_friction_that_grows_with_speed_brakes_as_its_equation_says():
    chain = Chain({"disc": 2, "ground": 1e9}, frictions=[Friction("disc", "ground", 10, centrifugal=0.004)])
    response = simulate(chain, 15, {"disc": 200}, {})
    assert response.lock_time(0) == pytest.approx(2 / np.sqrt(10 * 0.004) * np.arctan(200 / 50), rel=0.02)


def test_holzers_forced_twist_of_two_discs():
    twist = holzer_twists([2, 1], [100], [3], np.array([20.0]))
    assert twist[0, 0] == pytest.approx(abs(1 / 3 / (100 + 60j - 2 / 3 * 400)))


@pytest.mark.parametrize("spring", [THESIS_SPRING, STUBBY_SPRING, replace(STUBBY_SPRING, is_bent=False)])
def test_coils_touch_where_the_formula_says(spring):
    assert spring.closed_arc_by_search() == pytest.approx(spring.closed_arc, rel=0.006)


@pytest.mark.parametrize("spring", [THESIS_SPRING, STUBBY_SPRING])
@pytest.mark.parametrize(("friction", "speed"), [(0.05, 50), (0.15, 150), (0.3, 600)])
def test_an_arc_spring_against_its_differential_equation_and_against_beads(spring, friction, speed):
    guided = GuidedSpring(spring, friction, speed)
    q = spring.mass * spring.radius * speed**2 / spring.arc

    def slope(_, y):
        return [-friction * (y[0] + q), max(y[0], 0) / spring.arc]

    mean = solve_ivp(slope, (0, spring.arc), [400, 0], rtol=1e-8, atol=1e-8).y[1, -1]
    assert guided.mean_force(np.array(400.0), np.array(400.0)) == pytest.approx(mean, rel=1e-4)
    twists = np.linspace(0, 0.4, 50)
    for by_formula, by_beads in zip(guided.loop(twists), guided.loop(twists, by_beads=True), strict=True):
        assert by_formula == pytest.approx(by_beads, abs=0.005 * by_formula.max())
    closing, _ = guided.loop(twists)
    end_force = closing[-1] / spring.count / spring.radius
    assert guided.mean_force(end_force, end_force) == pytest.approx(spring.rate * spring.travel(0.4), rel=1e-3)


def test_the_loop_of_a_spring_that_slides_throughout_is_twice_its_sliding_torque_wide():
    guided = GuidedSpring(THESIS_SPRING, 0.02, 200)
    twists = np.linspace(0, 1.5, 31)
    closing, opening = guided.loop(twists)
    from_own_force = 0.02 * np.pi / 2 * THESIS_SPRING.stiffness * twists[15]
    assert (closing - opening)[15] / 2 == pytest.approx(guided.sliding_torque + from_own_force, rel=1e-3)


def coasting(ripple, drag):
    return Engine(2, 150, drag, ripple, 0, 0, starter_torque=0, cranking_speed=1, cranking_turns=1)


@pytest.mark.parametrize(("primary", "secondary", "stiffness", "drag"), [(0.13, 0.045, 400, 8), (2, 1.5, 9000, 100)])
def test_an_undamped_sweep_leaves_the_twist_of_fresnels_integral(primary, secondary, stiffness, drag):
    flywheel = TwoMasses(primary, secondary, Shaft("a", "b", stiffness))
    ripple = drag / 10
    passage = flywheel.stop(coasting(ripple, drag), phase=0)
    omega = np.sqrt(stiffness / flywheel.reduced_inertia)
    sweep_rate = 2 * drag / (primary + secondary)
    left = ripple * secondary / (primary + secondary) / stiffness * omega * np.sqrt(np.pi / (2 * sweep_rate))
    # The drag's sudden onset rings too, as much as a slow passage leaves. Two runs differ by the ripple's part alone.
    without_ripple = flywheel.stop(coasting(0, drag), phase=0)
    well_past = (passage.engine_speeds < omega / 4) & (passage.engine_speeds > omega / 10)
    swing = (passage.twists - without_ripple.twists)[well_past]
    assert np.sqrt(2) * swing.std() == pytest.approx(left, rel=0.03)


@pytest.mark.parametrize(("share", "is_bounded"), [(0.8, False), (1.1, True)])
def test_dry_friction_bounds_a_resonance_only_above_a_quarter_of_pi(share, is_bounded):
    bare = TwoMasses(1000, 1, Shaft("a", "b", 10_000))
    assert bare.bounding_friction(1001) == pytest.approx(np.pi / 4)
    flywheel = replace(bare, friction=share * bare.bounding_friction(1e5))
    # An unbounded resonance grows as the sweep slows.
    quick, slow = (flywheel.stop(replace(coasting(1e5, drag), idle_speed=65), 0).peak_twist for drag in (8000, 2000))
    assert (slow < 1.15 * quick) == is_bounded


def test_the_resonance_holds_an_engine_that_would_start_without_it():
    engine = Engine(2, 94, 30, 70, 25, 200, starter_torque=220, cranking_speed=20, cranking_turns=2)
    held = TwoMasses(0.13, 0.045, Shaft("a", "b", 300, damping=0.5), friction=3).start(engine, 0, 3)
    assert held.time_to_idle is None
    assert held.engine_speeds[held.times > 2].mean() == pytest.approx(np.sqrt(300 / 0.0334) / 2, rel=0.2)
    assert TwoMasses(0.13, 0.045, Shaft("a", "b", 300), friction=500).start(engine, 0, 3).time_to_idle < 2
