import numpy as np
import pytest
from scipy.integrate import solve_ivp

from mechanisms import GasCycle, MechanismError, SliderCrank
from mechanisms.fin import fin_temperatures
from mechanisms.gas_simulation import GasPath, Stage, simulate_gas
from mechanisms.reed_valve import ReedValve, nozzle_flux

R = 287.05
AREA = np.pi * 0.03**2
SWEPT = AREA * 0.03
LINKAGE = SliderCrank(0.015, 0.06)
SPEED = 150.0
REED = ReedValve(port_area=2.8e-4, flow_area=1e-4, lift=1.5e-3, mass=1e-3, stiffness=5000, preload=0.5, damping=0.2)
LIGHT_AND_WIDE = ReedValve(port_area=AREA, flow_area=AREA, lift=1e-3, mass=1e-8, stiffness=100, damping=1)


def stage(pressure, valve, clearance=0.05, size=1.0, phase=0.0):
    def displaced(angles):
        return size * AREA * LINKAGE.motion(angles - phase, 1).travel

    return Stage(displaced, clearance, pressure, 293.15, valve and (valve.times(size), valve.times(size)))


def test_a_nozzle_follows_bernoulli_and_then_chokes():
    density = 1e5 / (R * 300)
    assert nozzle_flux(1e5, 1e5 - 50, 300) == pytest.approx(np.sqrt(2 * density * 50), rel=1e-3)
    fliegner = 0.04042 * 1e5 / np.sqrt(300)
    assert [nozzle_flux(1e5, low, 300) for low in (0.5e5, 0)] == pytest.approx([fliegner] * 2, rel=1e-3)


@pytest.mark.parametrize(("index", "clearance"), [(1.3, 0.05), pytest.param(1.0, 0.0, marks=pytest.mark.slow)])
def test_light_wide_valves_and_a_large_volume_give_the_ideal_cycle(index, clearance):
    ideal = GasCycle(1e5, 16e5, 2, index, clearance)
    first = stage(1e5, LIGHT_AND_WIDE, clearance, size=4, phase=np.pi)
    second = stage(3e5, LIGHT_AND_WIDE, clearance)  # it must find the 4 bar itself
    cycle, _ = simulate_gas(GasPath((first, second), 16e5, index, SPEED, interstage_volume=1e4 * SWEPT))
    last = cycle.stages[-1]
    assert last.inlet_pressure == pytest.approx(4e5, rel=2e-3)
    assert last.work == pytest.approx(ideal.work(SWEPT), rel=2e-3)
    assert last.discharge.net_mass == pytest.approx(4e5 * SWEPT * ideal.volumetric_efficiency / (R * 293.15), rel=2e-3)
    assert last.discharge.temperature_downstream == pytest.approx(293.15 * 4 ** (1 - 1 / index), rel=2e-3)


def test_a_small_interstage_volume_follows_boyles_law():
    """While both its valves are open, the two cylinders and the volume hold one body of air."""
    stages = (stage(1e5, None, 0, size=4, phase=np.pi), stage(4e5, None, 0))
    cycle, _ = simulate_gas(GasPath(stages, 16e5, 1, SPEED, interstage_volume=SWEPT / 2))
    first, second = cycle.stages
    joined = (second.angles > np.radians(130)) & (second.angles < np.pi)
    all_the_air = 4e5 * 1.5 * SWEPT
    expected = all_the_air / (first.volume + SWEPT / 2 + second.volume)
    assert second.pressure[joined] == pytest.approx(expected[joined], rel=1e-3)


def by_runge_kutta(reed, inlet, outlet, hot):
    """The same adiabatic cylinder, in mass and internal energy, with each impact found as an event."""
    cv = R / 0.4

    def flow(lift, upstream, downstream):
        forward = nozzle_flux(upstream[0], downstream[0], upstream[1])
        backward = nozzle_flux(downstream[0], upstream[0], downstream[1])
        opening = reed.flow_area * max(lift, 0) / reed.lift
        return opening * (forward - backward), opening * 1.4 * cv * (forward * upstream[1] - backward * downstream[1])

    def acceleration(lift, speed, drop):
        force = reed.port_area * drop - reed.preload - reed.stiffness * lift
        is_held = speed == 0 and ((lift <= 0 and force < 0) or (lift >= reed.lift and force > 0))
        return 0 if is_held else force / reed.mass - 2 * reed.damping * reed.frequency * speed

    def rates(time, state):
        mass, energy, lift_in, speed_in, lift_out, speed_out, _, _ = state
        motion = LINKAGE.motion(SPEED * time, SPEED)
        air = (0.4 * energy / (0.05 * SWEPT + AREA * motion.travel), energy / (mass * cv))
        mass_in, enthalpy_in = flow(lift_in, (inlet, 293.15), air)
        mass_out, enthalpy_out = flow(lift_out, air, (outlet, hot))
        power = -air[0] * AREA * motion.velocity
        suction = speed_in, acceleration(lift_in, speed_in, inlet - air[0])
        discharge = speed_out, acceleration(lift_out, speed_out, air[0] - outlet)
        return mass_in - mass_out, power + enthalpy_in - enthalpy_out, *suction, *discharge, mass_out, power

    def impact(place, level, direction):
        def event(time, state):
            return state[place] - level - direction * 1e-10

        event.terminal = True
        event.direction = direction
        return event

    ends = [(place, *end) for place in (2, 4) for end in ((0, -1), (reed.lift, 1))]
    events = [impact(*end) for end in ends]
    state = np.array([outlet / (R * hot), outlet / 0.4, 0, 0, 0, 0, 0, 0]) * 0.05 * SWEPT
    tolerances = 1e-6 * np.array([1e-5, 1, 1e-3, 1, 1e-3, 1, 1e-5, 1])
    for _ in range(3):
        time = 0
        state[6:] = 0
        speeds = np.zeros(4)
        while time < 2 * np.pi / SPEED:
            run = solve_ivp(
                rates, (time, 2 * np.pi / SPEED), state, events=events, rtol=1e-6, atol=tolerances, max_step=1e-4
            )
            time = run.t[-1]
            state = run.y[:, -1]
            for number, (place, level, _) in enumerate(ends):
                if run.t_events[number].size:
                    speeds[number] = max(speeds[number], abs(state[place + 1]))
                    state[place : place + 2] = level, 0
    return state[6], state[7], speeds


def test_reeds_against_another_integrator():
    """Mass and work within the 0.5 % of the balances; impact speeds within a tenth of the hardest."""
    cycle, _ = simulate_gas(GasPath((stage(2e5, REED),), 8e5, 1.4, SPEED))
    (ours,) = cycle.stages
    mass, work, speeds = by_runge_kutta(REED, 2e5, 8e5, ours.discharge.temperature_downstream)
    impacts = [
        each.max() for valve in (ours.suction, ours.discharge) for each in (valve.seat_impact, valve.stop_impact)
    ]
    assert ours.discharge.net_mass == pytest.approx(mass, rel=0.005)
    assert ours.work == pytest.approx(work, rel=0.005)
    assert impacts == pytest.approx(speeds, abs=0.1 * speeds.max())
    assert ours.discharge.backflow > 0


def test_a_valve_that_never_opens_is_refused():
    stuck = ReedValve(port_area=1e-4, flow_area=1e-4, lift=1e-3, mass=1e-3, stiffness=100, preload=1000)
    with pytest.raises(MechanismError, match="nothing is delivered"):
        simulate_gas(GasPath((stage(1e5, stuck),), 4e5, 1.3, SPEED))


def test_a_fin_with_an_insulated_tip():
    """Its excess temperature goes as cosh m(L − z), with m² = hP / kA = 4 here."""
    heights, step = np.linspace(0, 1, 101, retstep=True)
    films = np.zeros((2, 101))
    films[0, 0] = 1e12
    films[1] = 4 * step * np.r_[0.5, np.ones(99), 0.5]
    temperatures = fin_temperatures(np.full(100, 1 / step), films, np.array([400.0, 300.0]))
    assert temperatures - 300 == pytest.approx(100 * np.cosh(2 * (1 - heights)) / np.cosh(2), rel=1e-3)
