"""The stages and valves of a case, with a default for each size that it leaves out."""

from functools import lru_cache

import numpy as np

from mechanisms import GasCycle, SliderCrank
from mechanisms.gas_simulation import TURN, GasPath, Stage
from mechanisms.reed_valve import ReedValve
from studies.display import show
from studies.errors import InputError, blame
from studies.machines.compressor.case import CompressorCase
from studies.machines.compressor.gas.keys import FirstStage, Valve

FINE_ANGLES = np.linspace(0, TURN, 14_401)  # forty to a degree
FIRST_ROD = 2  # strokes: the usual λ of a quarter
LEAST_INTERSTAGE_VOLUME = 0.1  # of the swept volume; in less, the two valves on it are solved too slowly

# A plausible reed, and no catalogue's. Lift and thickness go as the root of the bore, as a large valve has more reeds.
PORT_SHARE = 0.1  # of the piston's area
FLOW_SHARE = 0.7  # of the port's area, open at full lift
USUAL_BORE = 0.06
USUAL_LIFT = 1.5e-3
USUAL_THICKNESS = 0.3e-3
REED_OVERLAP = 1.5  # the steel that moves, over the port's area
STEEL_DENSITY = 7850
# The pressure drop that holds it against its stop. Denser air needs a stiffer spring, for it to shut in time.
FULL_LIFT_DROP = 0.05  # of the pressure in its pipe
LEAST_FULL_LIFT_DROP = 0.2e5  # Pa


def piston_area(bore: float) -> float:
    return np.pi * bore**2 / 4


@lru_cache
def top_and_stroke(linkage: SliderCrank) -> tuple[float, float]:
    """The crank angle of top dead centre, and the stroke. An offset pin moves both a little."""
    travel = linkage.motion(FINE_ANGLES[:-1], 1.0).travel
    return float(FINE_ANGLES[travel.argmin()]), float(travel.max())


def reed_valves(case: CompressorCase, cycle: GasCycle) -> tuple[ReedValve, ReedValve] | None:
    """The suction and the discharge valve of the stage studied."""
    if not case.valves:
        return None
    bore = case.cylinder.bore
    suction = _reed("suction", case.valves.suction, bore, cycle.inlet_pressure)
    discharge = _reed("discharge", case.valves.discharge, bore, cycle.delivery_pressure)
    return suction, discharge


def _reed(name: str, keys: Valve, bore: float, pipe_pressure: float) -> ReedValve:
    size = (bore / USUAL_BORE) ** 0.5
    port_area = keys.port_area or PORT_SHARE * piston_area(bore)
    flow_area = keys.flow_area or FLOW_SHARE * port_area
    if flow_area > port_area:
        raise InputError(
            f"valves.{name}.flow_area: the air also passes the port, of {show(port_area, 'mm²')}; "
            "lessen it, or raise port_area"
        )
    lift = keys.lift or USUAL_LIFT * size
    full_lift_drop = max(FULL_LIFT_DROP * pipe_pressure, LEAST_FULL_LIFT_DROP)
    return ReedValve(
        port_area=port_area,
        flow_area=keys.flow_coefficient * flow_area,
        lift=lift,
        mass=keys.mass or REED_OVERLAP * port_area * USUAL_THICKNESS * size * STEEL_DENSITY,
        stiffness=keys.stiffness or full_lift_drop * port_area / lift,
        preload=keys.preload,
        damping=keys.damping,
    )


def first_stage_size(case: CompressorCase, cycle: GasCycle) -> tuple[float, float]:
    """Its bore and stroke. The default bore gives equal pressure ratios in the ideal cycle."""
    keys = case.gas.first_stage or FirstStage()
    stroke = keys.stroke or case.cylinder.stroke
    volume_ratio = cycle.stage_ratio * case.gas.intake_temperature / case.gas.inlet_temperature
    return keys.bore or case.cylinder.bore * (volume_ratio * case.cylinder.stroke / stroke) ** 0.5, stroke


def first_stage(case: CompressorCase, cycle: GasCycle) -> Stage | None:
    """The same for every design. It has the same reeds as the second, in number as its piston's area."""
    gas = case.gas
    if not gas.interstage_volume:
        return None
    least = LEAST_INTERSTAGE_VOLUME * piston_area(case.cylinder.bore) * case.cylinder.stroke
    if gas.interstage_volume < least:
        raise InputError(f"gas.interstage_volume: at least a tenth of the swept volume, {show(least, 'cm³')}")

    keys = gas.first_stage or FirstStage()
    bore, stroke = first_stage_size(case, cycle)
    with blame("gas.first_stage.rod_length"):
        linkage = SliderCrank(stroke / 2, keys.rod_length or FIRST_ROD * stroke)
    count = (bore / case.cylinder.bore) ** 2
    reeds = reed_valves(case, cycle)
    return Stage(
        displaced=lambda angles: piston_area(bore) * linkage.motion(angles - keys.phase, 1.0).travel,
        clearance_volume=case.cylinder.clearance_volume,
        inlet_pressure=gas.intake_pressure,
        inlet_temperature=gas.intake_temperature,
        valves=(reeds[0].times(count), reeds[1].times(count)) if reeds else None,
    )


def gas_path(case: CompressorCase, cycle: GasCycle, linkage: SliderCrank) -> GasPath:
    """The stage studied, after the first if there is an interstage volume."""
    studied = Stage(
        displaced=lambda angles: piston_area(case.cylinder.bore) * linkage.motion(angles, 1.0).travel,
        clearance_volume=case.cylinder.clearance_volume,
        inlet_pressure=cycle.inlet_pressure,
        inlet_temperature=case.gas.inlet_temperature,
        valves=reed_valves(case, cycle),
    )
    first = first_stage(case, cycle)
    return GasPath(
        stages=(first, studied) if first else (studied,),
        delivery_pressure=cycle.delivery_pressure,
        polytropic_index=cycle.polytropic_index,
        speed=case.speed,
        interstage_volume=case.gas.interstage_volume or np.inf,
    )
