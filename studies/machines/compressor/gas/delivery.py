"""What the stage studied delivers: from the polytropic cycle's formulas, and from a simulated turn."""

from dataclasses import dataclass

from mechanisms import SliderCrank
from mechanisms.gas_cycle import GAS_CONSTANT
from mechanisms.gas_records import StageRecord
from mechanisms.gas_simulation import TURN
from studies.machines.compressor.gas.pressure import CylinderPressure


@dataclass(frozen=True)
class Delivery:
    """``free_air_delivery`` is at the compressor's intake; ``volumetric_efficiency`` is at the stage's own inlet."""

    mass_flow: float
    free_air_delivery: float
    volumetric_efficiency: float
    indicated_power: float
    discharge_temperature: float


def ideal_delivery(gas: CylinderPressure, linkage: SliderCrank) -> Delivery:
    cycle = gas.cycle
    keys = gas.case.gas
    swept_volume = gas.swept_volume(linkage)
    drawn_volume = cycle.volumetric_efficiency * swept_volume
    mass_flow = drawn_volume * _density(cycle.inlet_pressure, keys.inlet_temperature) * gas.case.speed / TURN
    return Delivery(
        mass_flow=mass_flow,
        free_air_delivery=mass_flow / _density(keys.intake_pressure, keys.intake_temperature),
        volumetric_efficiency=cycle.volumetric_efficiency,
        indicated_power=cycle.work(swept_volume) * gas.case.speed / TURN,
        discharge_temperature=keys.inlet_temperature * cycle.temperature_ratio,
    )


def simulated_delivery(gas: CylinderPressure, linkage: SliderCrank) -> Delivery:
    keys = gas.case.gas
    stage = gas.stage(linkage)
    mass = stage.discharge.net_mass
    mass_flow = mass * gas.case.speed / TURN
    inlet_density = _density(mean_inlet_pressure(stage), keys.inlet_temperature)
    return Delivery(
        mass_flow=mass_flow,
        free_air_delivery=mass_flow / _density(keys.intake_pressure, keys.intake_temperature),
        volumetric_efficiency=mass / (inlet_density * gas.swept_volume(linkage)),
        indicated_power=stage.work * gas.case.speed / TURN,
        discharge_temperature=stage.discharge.temperature_downstream,
    )


def mean_inlet_pressure(stage: StageRecord) -> float:
    return float(stage.inlet_pressure[1:].mean())


def _density(pressure: float, temperature: float) -> float:
    return pressure / (GAS_CONSTANT * temperature)
