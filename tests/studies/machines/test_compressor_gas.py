import numpy as np
import pytest

import studies
from mechanisms.gas_records import StageRecord
from studies.inputs.case_file import examples, read_toml
from studies.machines.compressor.assess import assess

SWEPT = np.pi * 0.03**2 * 0.03
TURNS = 1000 / 60
REAL = {"cylinder.clearance_volume": "5 %", "gas.polytropic_index": 1.3}


def run(settings):
    case = read_toml(examples()["compressor"])
    del case["designs"]["guided"]
    return studies.run(case, settings, fe=False)


def failed(checks):
    return {
        check.key.removeprefix("conventional.") for check in checks if not check.passed and check.kind != "published"
    }


@pytest.fixture(scope="module")
def two_stages():
    return run(REAL | {"valves": {"max_impact_speed": "2 m/s"}, "gas.interstage_volume": "300 cm^3"})


def test_the_polytropic_cycle_with_clearance():
    temperatures = {"gas.intake_temperature": "300 K", "gas.intercooler_temperature": "330 K"}
    limits = {"gas.required_delivery": "300 l/min", "gas.max_discharge_temperature": "170 °C"}
    result = run(REAL | temperatures | limits | {"gas.delivery_pressure": "16 bar"})
    efficiency = 1 - 0.05 * (4 ** (1 / 1.3) - 1)
    drawn = efficiency * SWEPT * TURNS
    assert result["conventional.volumetric_efficiency"] == pytest.approx(efficiency)
    assert result["conventional.free_air_delivery"] == pytest.approx(drawn * 4 * 300 / 330)
    assert result["conventional.indicated_power"] == pytest.approx(4e5 * drawn * 1.3 / 0.3 * (4 ** (0.3 / 1.3) - 1))
    assert result["conventional.discharge_temperature"] == pytest.approx(330 * 4 ** (0.3 / 1.3))
    assert failed(result.checks) == {"free_air_delivery", "discharge_temperature"}  # 279 l/min, at 181 °C


def test_an_isothermal_cycle_does_not_pass_a_temperature_limit_unremarked():
    result = run({"gas.max_discharge_temperature": "100 °C"})
    assert result["conventional.indicated_power"] == pytest.approx(15**0.5 * 1e5 * SWEPT * TURNS * np.log(15**0.5))
    assert any("passes only because" in warning for warning in result.warnings)


@pytest.mark.slow
def test_a_hot_discharge_is_warned_of():
    assert any("may coke" in warning for warning in run(REAL | {"gas.stages": 1}).warnings)


def test_a_trace_gives_its_power_alone(tmp_path):
    """With p = 6 − 2 sin θ bar, the loop is an ellipse; the rod's share of the travel encloses nothing."""
    rows = "".join(f"{angle},{6 - 2 * np.sin(np.radians(angle))}\n" for angle in range(360))
    (tmp_path / "trace.csv").write_text(f"angle [deg],pressure [bar]\n{rows}")
    trace = {"gas.trace": str(tmp_path / "trace.csv")}
    result = run(trace)
    assert result["conventional.indicated_power"] == pytest.approx(np.pi * 2e5 * SWEPT / 2 * TURNS, rel=1e-4)
    assert "conventional.free_air_delivery" not in result.values
    assert not failed(result.checks)
    for extra in ({"valves": {}}, {"gas.required_delivery": "1 l/min"}):
        with pytest.raises(studies.InputError, match="trace"):
            run(trace | extra)


def test_both_stages_with_reeds_balance_and_cost_power(two_stages):
    ideal = run(REAL)
    assert failed(two_stages.checks) == {"valves.impact_speed"}
    assert two_stages["interstage_pressure"] == ideal["interstage_pressure"]
    assert two_stages["conventional.free_air_delivery"] < ideal["conventional.free_air_delivery"]
    assert two_stages["conventional.indicated_power"] > ideal["conventional.indicated_power"]
    assert two_stages["conventional.peak_thrust"] > ideal["conventional.peak_thrust"]
    assert two_stages["first_stage.bore"] == pytest.approx(0.06 * 15**0.25)


def test_the_energy_balance_catches_a_wrong_model(two_stages, monkeypatch):
    heat_lost = StageRecord.heat_lost.fget
    monkeypatch.setattr(StageRecord, "heat_lost", property(lambda stage: 1.05 * heat_lost(stage)))
    assert {"gas.energy_balance", "first_stage.energy_balance"} <= failed(assess(two_stages.solution).checks)


@pytest.mark.slow
def test_the_papers_machine_with_valves_is_not_compared_on_thrust():
    result = run({"valves": {}})
    assert result.exit_code == 0
    assert not [check for check in result.checks if check.kind == "published"]


@pytest.mark.slow
def test_the_papers_intake_pressure_rises_until_bottom_dead_centre():
    """The second stage then holds all that the first drew, at √15 bar."""
    result = run({"gas.interstage_volume": "20 cm^3"})
    (rise,) = (check for check in result.checks if check.key == "published.conventional.intake_rise_angle")
    assert np.degrees(rise.value) == pytest.approx(180, abs=0.5)
    assert result["conventional.interstage.max_pressure"] == pytest.approx(15**0.5 * 1e5, rel=1e-3)
    assert result.exit_code == 0


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"gas.interstage_volume": "1 l", "gas.stages": 3}, "between two stages"),
        ({"gas.interstage_volume": "1 cm^3"}, "gas.interstage_volume: at least"),
        ({"gas.first_stage.bore": "100 mm"}, "only with an interstage_volume"),
        ({"gas.interstage_volume": "1 l", "gas.first_stage.rod_length": "10 mm"}, "gas.first_stage.rod_length"),
        ({"gas.intercooler_temperature": "40 °C", "gas.stages": 1}, "two stages or more"),
        ({"gas.intake_temperature": "20 K"}, "gas.intake_temperature"),
        ({"valves.suction.flow_area": "20 cm^2"}, "valves.suction.flow_area"),
        pytest.param({"valves.suction.preload": "1 kN"}, "valves: next to nothing", marks=pytest.mark.slow),
    ],
)
def test_bad_input_names_the_key(settings, words):
    with pytest.raises(studies.InputError, match=words):
        run(settings)
