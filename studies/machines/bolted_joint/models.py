"""The joint as one method sees it: the formulas, or the finite elements. Each design check takes the worse."""

from dataclasses import dataclass, fields, replace

import numpy as np

from mechanisms.bolted_joint import Joint, Loads, Window
from mechanisms.bolted_joint.bending import BoltLoads, Resiliences, bolt_loads
from mechanisms.bolted_joint.tightening import retained_preload
from studies.machines.bolted_joint.case import Tightening
from studies.machines.bolted_joint.turning.compute import Extremes


@dataclass(frozen=True, eq=False)
class Model:
    """The preloads are the extremes that the tightening gives. ``turned`` is None unless that is by angle."""

    resiliences: Resiliences
    window: Window
    bolt_loads: BoltLoads
    least_preload: float
    most_preload: float
    turned: Extremes | None

    @property
    def thermal_gain(self) -> np.ndarray:
        return np.maximum(self.window.thermal, 0)

    @property
    def added(self) -> np.ndarray:
        """What the working load and heat add to the bolt's tension, in each load case."""
        return self.bolt_loads.tension + self.thermal_gain

    @property
    def most_added_with_bending(self) -> float:
        return float((self.bolt_loads.peak + self.thermal_gain).max())


def nominal_torque(window: Window) -> float:
    """The window's middle, or its upper limit if it is empty."""
    return (min(window.lower.max(), window.upper) + window.upper) / 2


def least_preload_by_torque(joint: Joint, tightening: Tightening, window: Window) -> float:
    """At the nominal torque. With a tightening factor it is the most preload over that, if the friction allows."""
    _, high_friction = joint.friction
    lever = joint.torque(1.0, high_friction)
    if tightening.tightening_factor:
        return min(window.top_preload / tightening.tightening_factor, window.upper / lever)
    return nominal_torque(window) * (1 - tightening.torque_tolerance) / lever


def model_of(
    joint: Joint, loads: Loads, resiliences: Resiliences, tightened: float | Extremes, measured: BoltLoads | None
) -> Model:
    """Work the load cases through.

    Args:
        joint: The joint.
        loads: Its load cases.
        resiliences: By the formulas, or by the finite elements.
        tightened: The least preload that a torque gives, or what a torque and an angle give.
        measured: What a flexible flange puts on the bolts in the last of the load cases.
    """
    window = joint.window(loads, (resiliences.bolt, resiliences.clamp))
    on_bolt = bolt_loads(joint, loads, resiliences)
    if measured:
        on_bolt = _raised_to(on_bolt, measured)
    if not isinstance(tightened, Extremes):
        return Model(resiliences, window, on_bolt, tightened, window.top_preload, turned=None)
    model = Model(resiliences, window, on_bolt, tightened.least.preload, tightened.most.preload, tightened)
    return replace(model, least_preload=retained_preload(joint, model.least_preload, model.most_added_with_bending))


def _raised_to(by_formula: BoltLoads, measured: BoltLoads) -> BoltLoads:
    before = len(by_formula.tension) - len(measured.tension)
    names = [field.name for field in fields(BoltLoads) if field.name != "bolt"]
    higher = {
        name: np.maximum(getattr(by_formula, name), np.pad(getattr(measured, name), (before, 0))) for name in names
    }
    return replace(by_formula, **higher)
