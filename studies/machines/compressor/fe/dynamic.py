"""The dynamic cycle, in which the piston rings, tilts and crosses its clearance."""

from dataclasses import dataclass, replace

import numpy as np

from fem.analyses.reduction import Basis
from studies.machines.compressor.fe.fields import Field, FieldHistory, most_stressed
from studies.machines.compressor.fe.model import PistonModel, SimulatedCycle
from studies.machines.compressor.fe.slap import Slap, find_slaps

SLAP_STEP = 8e-5  # seconds for each metre of bore: some twenty steps to an impact
MAX_STEPS = 50_000


@dataclass(frozen=True, eq=False)
class DynamicResponse:
    """What the dynamic cycle gives. Travel is sideways.

    With clearance and no film it is the worse of two time steps, figure by figure. The histories, ``cycle``,
    ``pin_travel`` and ``row_loads``, are of the run with the higher peak thrust, and ``scatter`` is how far the two
    runs' forces and stress differ.
    """

    cycle: SimulatedCycle
    pin_travel: np.ndarray
    pin_travel_range: float
    peak_crown_travel: float
    peak_tilt: float
    worst: Field
    slaps: list[Slap]
    row_loads: np.ndarray
    scatter: float = 0.0

    @property
    def slap_force(self) -> float:
        """Of the hardest slap, or zero if there is none."""
        return max((slap.force for slap in self.slaps), default=0)


def dry_response(model: PistonModel, basis: Basis) -> DynamicResponse:
    """On the guide's contact layer. With clearance, run at two time steps that both resolve an impact."""
    case = model.case

    def response(steps: int) -> DynamicResponse:
        return dynamic_response(model, basis, model.dynamic_cycle(basis, steps))

    if not model.gap.least:
        return response(case.transient.steps)

    period = 2 * np.pi / case.speed
    impact_step = SLAP_STEP * case.cylinder.bore
    steps = int(np.clip(period / impact_step, case.transient.steps, MAX_STEPS))
    return _worse_of(response(steps), response(2 * steps))


def _worse_of(coarse: DynamicResponse, fine: DynamicResponse) -> DynamicResponse:
    """Each figure at its worse: the run with the higher thrust need not travel, tilt or slap the more."""
    higher_thrust = max(fine, coarse, key=lambda response: response.cycle.peak_thrust)
    harder_slap = max(fine, coarse, key=lambda response: response.slap_force)
    pairs = zip(_severities(coarse), _severities(fine), strict=True)
    return replace(
        higher_thrust,
        pin_travel_range=max(coarse.pin_travel_range, fine.pin_travel_range),
        peak_crown_travel=max(coarse.peak_crown_travel, fine.peak_crown_travel),
        peak_tilt=max(coarse.peak_tilt, fine.peak_tilt),
        worst=most_stressed([coarse.worst, fine.worst]),
        slaps=harder_slap.slaps,
        scatter=max(abs(one - other) / max(one, other, 1e-30) for one, other in pairs),
    )


def _severities(response: DynamicResponse) -> tuple[float, float, float]:
    return response.cycle.peak_thrust, response.slap_force, response.worst.peak_utilisation


def dynamic_response(model: PistonModel, basis: Basis, cycle: SimulatedCycle) -> DynamicResponse:
    case = model.case
    motion = cycle.motion

    at_pin, at_crown = model.modes_at_pin_and_crown(basis)
    crown_height = model.machine.size.compression_height
    pin_travel = motion.sideways + motion.elastic @ at_pin[0]
    crown_travel = motion.sideways + motion.tilt * crown_height + motion.elastic @ at_crown[0]

    slaps = []
    if model.gap.least:
        slaps = find_slaps(cycle, pin_travel, case.speed, model.gap.least)
    fields = FieldHistory(
        mesh=model.mesh, guide=model.slider.guide, basis=basis, cycle=cycle, amplitudes=motion.elastic
    )
    return DynamicResponse(
        cycle=cycle,
        pin_travel=pin_travel,
        pin_travel_range=float(np.ptp(pin_travel)),
        peak_crown_travel=float(np.abs(crown_travel).max()),
        peak_tilt=float(np.abs(motion.tilt).max()),
        worst=fields.worst(),
        slaps=slaps,
        row_loads=model.ball_row_loads(cycle),
    )
