"""The two drivelines as torsional chains, in each gear.

single mass:  engine and flywheel ─clutch─ lining ─damper─ hub ─input shaft─ load
dual mass:    engine and primary ─springs─ secondary ─clutch─ disc ─input shaft─ load

With drive shafts and tyres, the load is:  gearbox ─drive shafts─ wheels ─tyres─ load
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

import numpy as np

from mechanisms import Chain, Friction, Shaft, simulate
from mechanisms.chain_response import Response
from studies.errors import InputError, blame
from studies.machines.flywheel.case import STIFFNESS_KEYS, FlywheelCase
from studies.machines.flywheel.springs.closed_form import Damper

CLUTCH = 0  # its place among a chain's friction elements
ENGINE = 0  # its place among a chain's discs
LOAD = -1  # likewise
SPRINGS = 0  # their place among a chain's shafts
INPUT_SHAFT = 1  # likewise
STILL_WINDING = 1.01  # of the springs' peak twist so far. If they may pass this after the run, it is followed on
LONGEST_FOLLOW_ON = 1.0  # seconds; otherwise it is one swing of the lowest mode
JERK_WINDOW = 0.025  # seconds: leaves out the shaft's ringing, which no one in the vehicle feels


@dataclass(frozen=True)
class Load:
    """All that a gear drives, as seen at the input shaft. The vehicle's travel is unknown without a ratio.

    ``discs`` has the inertias from the gearbox to the road, and ``shafts`` the drive shafts and tyres between them.
    """

    discs: Mapping[str, float]
    torque: float
    speed: float
    travel_per_radian: float | None = None
    shafts: Sequence[Shaft] = ()

    @property
    def inertia(self) -> float:
        return sum(self.discs.values())


@dataclass(frozen=True, eq=False)
class Driveline:
    """A case with every solid and spring reduced to a number.

    ``numbers`` has the inertias, stiffnesses and friction radius under their dotted keys. ``crank_inertia`` is the
    engine's over a cycle. ``loads`` is by gear, and ``dampers`` by variant. ``friction_at_rest`` is the dual mass's.
    """

    case: FlywheelCase
    numbers: Mapping[str, float]
    crank_inertia: np.ndarray
    loads: Mapping[str, Load]
    dampers: Mapping[str, Damper]
    friction_at_rest: float
    gearbox_input_inertia: float

    @property
    def variants(self) -> list[str]:
        return list(self.dampers)

    def with_springs(self, variant: str, stiffness: float) -> Self:
        """With another stiffness in the linear chains, as on a later stage."""
        return replace(self, numbers={**self.numbers, STIFFNESS_KEYS[variant]: stiffness})

    def wheel_on_crank(self, variant: str) -> float:
        """The inertia that is bolted to the crankshaft."""
        return self.numbers["single_mass.inertia" if variant == "single_mass" else "dual_mass.primary_inertia"]

    def locked_chain(self, variant: str, gear: str) -> tuple[list[float], list[float], list[float]]:
        """Inertias, stiffnesses and dampings from engine to load, with the clutch locked."""
        engine = self.numbers["engine.inertia"] + self.wheel_on_crank(variant)
        lining = self.numbers["clutch.lining_inertia"]
        hub = self.numbers["clutch.hub_inertia"]
        if variant == "single_mass":
            inertias = [engine + lining, hub]
        else:
            inertias = [engine, self.numbers["dual_mass.secondary_inertia"] + lining + hub]
        stiffnesses = [self.numbers[STIFFNESS_KEYS[variant]], self.numbers["gearbox.shaft_stiffness"]]
        dampings = [self.dampers[variant].damping, self.case.gearbox.shaft_damping]

        load = self.loads[gear]
        inertias += load.discs.values()
        stiffnesses += [shaft.stiffness for shaft in load.shafts]
        dampings += [shaft.damping for shaft in load.shafts]
        return inertias, stiffnesses, dampings

    def chain(self, variant: str, gear: str) -> Chain:
        """The discs, shafts and friction elements from engine to load, with linear springs."""
        lining = self.numbers["clutch.lining_inertia"]
        hub = self.numbers["clutch.hub_inertia"]
        damper = self.dampers[variant]
        stiffness = self.numbers[STIFFNESS_KEYS[variant]]
        discs = {"engine": self.numbers["engine.inertia"] + self.wheel_on_crank(variant)}
        if variant == "single_mass":
            discs |= {"lining": lining, "hub": hub}
            springs = Shaft("lining", "hub", stiffness, damper.damping)
            frictions = [self._clutch("engine", "lining")]
        else:
            discs |= {"secondary": self.numbers["dual_mass.secondary_inertia"], "disc": lining + hub}
            springs = Shaft("engine", "secondary", stiffness, damper.damping)
            frictions = [self._clutch("secondary", "disc")]
            centrifugal = damper.centrifugal_friction
            if self.friction_at_rest or centrifugal:
                frictions.append(Friction("engine", "secondary", self.friction_at_rest, centrifugal=centrifugal))

        load = self.loads[gear]
        *_, on_splines = discs
        gearbox, *_ = load.discs
        shaft = Shaft(on_splines, gearbox, self.numbers["gearbox.shaft_stiffness"], self.case.gearbox.shaft_damping)
        return Chain({**discs, **load.discs}, [springs, shaft, *load.shafts], frictions)

    def staged_chain(self, variant: str, gear: str) -> Chain:
        """The same, with the springs' backlash, stages and stop."""
        chain = self.chain(variant, gear)
        springs, *others = chain.shafts
        return replace(chain, shafts=[self.dampers[variant].shaft(springs.a, springs.b), *others])

    def _clutch(self, driving: str, driven: str) -> Friction:
        clutch = self.case.clutch
        torque_per_newton = clutch.friction_faces * self.numbers["clutch.friction_radius"] * clutch.friction
        capacity = ramp([(time, torque_per_newton * force) for time, force in self.case.engagement.clamp_force])
        return Friction(driving, driven, capacity, gradient=clutch.friction_gradient / clutch.friction)

    def start(self, chain: Chain, gear: str) -> dict[str, float]:
        """Each disc's speed when the clutch begins to close."""
        engagement = self.case.engagement
        load_speed = self.loads[gear].speed
        clutch_disc_speed = load_speed if engagement.disc_starts == "with-load" else 0.0
        known = {"engine": engagement.engine_speed, "secondary": engagement.engine_speed}
        known |= dict.fromkeys(self.loads[gear].discs, load_speed)
        return {disc: known.get(disc, clutch_disc_speed) for disc in chain.inertias}

    @property
    def open_clutch_resonance(self) -> float:
        """Of the dual mass's primary against its secondary, in rad/s."""
        spring = self.numbers["dual_mass.spring_stiffness"]
        primary = self.numbers["engine.inertia"] + self.numbers["dual_mass.primary_inertia"]
        secondary = self.numbers["dual_mass.secondary_inertia"]
        return np.sqrt(spring / primary + spring / secondary)

    @property
    def open_clutch_antiresonance(self) -> float:
        """The resonance of the secondary alone on its springs, in rad/s."""
        return np.sqrt(self.numbers["dual_mass.spring_stiffness"] / self.numbers["dual_mass.secondary_inertia"])


@dataclass(frozen=True, eq=False)
class GearRun:
    """One variant in one gear: its unloaded modes with the clutch locked, in Hz, and the clutch's engagement.

    ``wind_up`` is the engagement too, followed past its end if the springs are still closing. Peak loads come from it.
    """

    chain: Chain
    frequencies: np.ndarray
    shapes: np.ndarray
    engagement: Response
    wind_up: Response

    @property
    def engine_speeds(self) -> np.ndarray:
        return self.engagement.speeds[:, ENGINE]

    @property
    def lock_time(self) -> float | None:
        """None if the clutch still slips at the end."""
        return self.engagement.lock_time(CLUTCH)

    @property
    def jerk(self) -> float:
        """The load's peak rate of change of acceleration, in rad/s³, by a central difference of its speed."""
        times = self.engagement.times
        speeds = self.engagement.speeds[:, LOAD]
        window = min(JERK_WINDOW, times[-1] / 4)
        centres = times[(times >= window) & (times <= times[-1] - window)]
        before = np.interp(centres - window, times, speeds)
        now = np.interp(centres, times, speeds)
        after = np.interp(centres + window, times, speeds)
        return float(np.abs(before - 2 * now + after).max() / window**2)


def ramp(points: Sequence[tuple[float, float]] | np.ndarray) -> Any:
    """A function of time: straight lines through the (time, value) points, holding the end values."""
    times, values = np.array(points).T
    return partial(np.interp, xp=times, fp=values)


def in_gear(line: Driveline, variant: str, gear: str) -> GearRun:
    """Find the modes of one variant in one gear, and engage its clutch.

    Raises:
        InputError: The chain is too stiff to integrate, or the clutch's friction turns negative as it slips.
    """
    chain = line.chain(variant, gear)
    engagement = line.case.engagement
    torques = {"engine": ramp(engagement.engine_torque), "load": -line.loads[gear].torque}
    breaks = [time for time, _ in (*engagement.engine_torque, *engagement.clamp_force)]

    def engage(duration: float) -> Response:
        with blame("engagement", duration="engagement.duration"):
            return simulate(line.staged_chain(variant, gear), duration, line.start(chain, gear), torques, breaks)

    response = engage(engagement.duration)
    slip = np.abs(response.speeds @ chain.rows(chain.frictions)[CLUTCH]).max()
    if not line.case.clutch.friction + line.case.clutch.friction_gradient * slip >= 0:
        raise InputError(f"clutch.friction_gradient: it makes the friction negative in gear {gear}")

    frequencies, shapes = chain.modes([CLUTCH])
    wind_up = response
    if _is_still_winding(response, frequencies[0]):
        wind_up = engage(engagement.duration + min(1 / frequencies[0], LONGEST_FOLLOW_ON))
    return GearRun(chain, frequencies, shapes, engagement=response, wind_up=wind_up)


def _is_still_winding(response: Response, lowest_frequency: float) -> bool:
    """Whether the clutch has locked, and the engine's lead on the load may yet twist the springs past their peak."""
    twists = response.twists[:, SPRINGS]
    lead = response.speeds[-1, ENGINE] - response.speeds[-1, LOAD]
    coming = abs(twists[-1] + lead / (2 * np.pi * lowest_frequency))
    return response.lock_time(CLUTCH) is not None and coming > STILL_WINDING * np.abs(twists).max()
