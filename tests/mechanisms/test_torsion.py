import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from mechanisms import Chain, Friction, Gear, MechanismError, Shaft, SliderCrank, simulate
from mechanisms.crank_train import CYCLE, CrankTrain, flywheel_for, speed_fluctuation
from mechanisms.disc import SteppedDisc
from mechanisms.holzer import holzer_frequencies


def test_opentorsion_reference():
    inertias, springs = [0.0035, 0.0035, 0.0035, 0.15, 0.05], [12_000, 12_000, 14_000, 10_000]
    chain = Chain(
        dict(zip("abcde", inertias, strict=True)), [Shaft(*ends) for ends in zip("abcd", "bcde", springs, strict=True)]
    )
    for found in (chain.modes()[0], holzer_frequencies(inertias, springs)):
        assert found == pytest.approx([81.21, 141.21, 378.95, 536.36], abs=0.005)


def test_modelica_coupled_clutches():
    clutches = [
        Friction("a", "b", lambda t: 10 * np.cos(0.4 * np.pi * t), breakaway=1.1),
        Friction("b", "c", lambda t: 10.0 * (t >= 0.4), breakaway=1.1),
        Friction("c", "d", lambda t: 10.0 * (t >= 0.9), breakaway=1.1),
    ]
    chain = Chain(dict.fromkeys("abcd", 1.0), frictions=clutches)
    response = simulate(chain, 1.5, {"a": 10}, {"a": lambda t: 10 * np.sin(10 * np.pi * t)}, [0.4, 0.9, 1.25])
    assert response.speeds[-1, 0] == pytest.approx(3.247035, abs=5e-5)


def test_a_gear_refers_inertia_by_its_square():
    chain = Chain({"a": 2, "b": 1, "c": 18}, [Shaft("a", "b", 600)], gears=[Gear("b", "c", 3)])
    assert chain.modes()[0] == pytest.approx([np.sqrt(600 * (1 / 2 + 1 / 3)) / (2 * np.pi)])
    speeds = simulate(chain, 1, {}, {"a": 5}).speeds[-1]
    assert (speeds @ [2, 3, 0], speeds[1]) == pytest.approx((5, 3 * speeds[2]))


def test_speed_ratio_is_the_transmissibility():
    response = Chain({"a": 2, "b": 1}, [Shaft("a", "b", 100, 3)]).response(20 / (2 * np.pi), "a")[0]
    assert response[1] / response[0] == pytest.approx((100 + 60j) / (100 - 400 + 60j))


@pytest.mark.parametrize("gradient", [0, 0.01, -0.004])
def test_two_discs_lock_when_the_formula_says(gradient):
    response = simulate(Chain({"a": 2, "b": 3}, frictions=[Friction("a", "b", 60, gradient)]), 4, {"a": 100}, {})
    assert response.lock_time(0) == pytest.approx(np.log1p(100 * gradient) / (50 * gradient) if gradient else 2)
    assert response.heat[0] == pytest.approx(1.2 * 100**2 / 2, rel=1e-5)
    assert response.speeds[-1] == pytest.approx([40, 40])


def test_a_coulomb_oscillator_loses_two_t_over_k_each_half_swing_and_sticks():
    chain = Chain({"ground": 1e9, "disc": 1}, [Shaft("disc", "ground", 100)], [Friction("disc", "ground", 10)])
    response = simulate(chain, 3, {"disc": np.sqrt(100 * 0.75**2 + 20 * 0.75)}, {})
    assert response.shaft_torques[-1, 0] == pytest.approx(-5, abs=1e-4)  # 75, −55, 35, −15, then −5 N·m


@settings(max_examples=20)
@given(st.lists(st.floats(0.3, 3), min_size=9, max_size=9), st.floats(-0.002, 0.005), st.floats(1, 1.3))
def test_random_engagements_keep_energy_and_momentum(x, gradient, breakaway):
    inertias = dict(zip("abcd", np.multiply(x[:4], [0.13, 0.045, 0.006, 0.1]), strict=True))
    frictions = [
        Friction("b", "c", lambda t: x[4] * (30 + 200 * t), gradient, breakaway),
        Friction("a", "b", 25 * x[5]),
    ]
    chain = Chain(inertias, [Shaft("a", "b", 68 * x[6]), Shaft("c", "d", 5000 * x[7], 0.05)], frictions)
    response = simulate(chain, 0.4, {"a": 105, "b": 105, "d": 20 * x[8]}, {"a": 60, "d": -10})
    assert response.energy_error < 1e-3
    assert (response.speeds[-1] - response.speeds[0]) @ list(inertias.values()) == pytest.approx(50 * 0.4)
    assert (response.heat > -1e-6).all()


def test_a_quick_signal_is_not_aliased():
    speeds = simulate(Chain({"a": 0.5}), 5, {"a": 100}, {"a": lambda t: 50 * np.cos(800 * np.pi * t)}).speeds
    assert (speeds[-1, 0], np.ptp(speeds)) == pytest.approx((100, 2 * 50 / 0.5 / (800 * np.pi)), rel=0.01)


def test_bad_chains_are_refused():
    with pytest.raises(MechanismError, match="duration"):
        simulate(Chain({"a": 1}), 0, {}, {})
    with pytest.raises(MechanismError, match="above 0"):
        Chain({"a": 1}).response([0, 1], "a")
    with pytest.raises(MechanismError, match="positive"):
        Chain({"a": -1})
    with pytest.raises(MechanismError, match="too stiff"):
        simulate(Chain({"a": 1e-9, "b": 1}, [Shaft("a", "b", 1e6)]), 1, {}, {})


def test_crank_train_inertia_against_the_series():
    small_end, ratio = 0.786 * 45 / 145, 51.5 / 145
    series = 0.029 + 4 * (0.786 - small_end + (small_end + 0.836) * (1 + ratio**2 / 4) / 2) * 0.0515**2
    train = CrankTrain(0.029, 4, SliderCrank(0.0515, 0.145), 0.786, 0.045, 0.836)
    assert train.inertia(2).mean() == pytest.approx(series, rel=1e-3)


def test_fluctuation_against_the_integrated_equation_of_motion():
    def slope(angle, speed):  # J ω ω′ + ½ J′ ω² = T
        return (80 * np.sin(2 * angle) - 0.006 * np.sin(2 * angle) * speed**2) / (
            (0.1 - 0.006 * np.cos(2 * angle)) * speed
        )

    speeds = solve_ivp(slope, (0, np.pi), [90], t_eval=np.linspace(0, np.pi, 721), rtol=1e-9).y[0]
    mean = (speeds.max() + speeds.min()) / 2
    found = speed_fluctuation(0.1 - 0.006 * np.cos(2 * CYCLE), -40 * np.cos(2 * CYCLE), mean)
    assert found == pytest.approx(np.ptp(speeds) / mean, rel=1e-4)
    assert flywheel_for(0.04, -40 * np.cos(2 * CYCLE), 100, 0.02) == pytest.approx(80 / (0.02 * 100**2) - 0.04)


def test_equal_rings_are_the_uniform_disc():
    disc = SteppedDisc([(0.02, 0.05, 0.01), (0.05, 0.15, 0.01)], 7850, 0.3)
    assert disc.bore_stress(400) == pytest.approx(7850 * 400**2 * (3.3 * 0.15**2 + 0.7 * 0.02**2) / 4)
