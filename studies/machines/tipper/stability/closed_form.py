"""The truck as its body rises with the load stuck in it: its axle loads, and the side slope that overturns it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from mechanisms.overturning import RaisedLoad
from mechanisms.truck import BodyLayout
from studies.machines.tipper.case import Stability, TipperCase, Truck
from studies.machines.tipper.closed_form import Lift, load_centre


@dataclass(frozen=True, eq=False)
class Roll:
    """At each step of the stroke: the truck from behind, the slope that overturns it, and its lean on the required."""

    loads: Sequence[RaisedLoad]
    side_slope: np.ndarray
    lean: np.ndarray

    @classmethod
    def of(cls, loads: Sequence[RaisedLoad], required_slope: float) -> "Roll":
        side_slope = np.array([load.side_slope for load in loads])
        lean = np.array([load.lean(required_slope) for load in loads])
        return cls(loads, side_slope, lean)

    @property
    def rigid_slope(self) -> np.ndarray:
        return np.array([load.rigid_slope for load in self.loads])


@dataclass(frozen=True, eq=False)
class Tipping:
    """With the overload. Arrays run over ``angles``, and ``load_path`` is x + iz of the centre of body and load.

    ``roll`` needs the table ``stability``. ``one_failed`` is the same for each hoist that has a spacing.
    """

    angles: np.ndarray
    load_path: np.ndarray
    front_axle_load: np.ndarray
    rear_axle_load: np.ndarray
    roll: Roll | None = None
    one_failed: Mapping[str, Roll] = field(default_factory=dict)


def solve_tipping(case: TipperCase, layout: BodyLayout, lifts: Sequence[Lift]) -> Tipping:
    truck = case.truck
    weight = layout.tipped_weight
    angles = lifts[0].stroke.angles
    load_path = load_centre(case, layout) * np.exp(1j * angles)
    on_front = weight * (load_path.real - truck.rear_overhang) / truck.wheelbase
    tipping = Tipping(
        angles=angles,
        load_path=load_path,
        front_axle_load=truck.chassis_front_axle + on_front,
        rear_axle_load=truck.chassis_rear_axle + weight - on_front,
    )
    if not (stability := case.stability):
        return tipping

    loads = [_raised(truck, stability, weight, height) for height in load_path.imag]
    one_failed = {}
    for lift in lifts:
        if lift.hoist.spacing:
            twists = one_failed_twist(lift, weight)
            twisted = [replace(load, twist=twist) for load, twist in zip(loads, twists, strict=True)]
            one_failed[lift.name] = Roll.of(twisted, stability.required_slope)
    return replace(tipping, roll=Roll.of(loads, stability.required_slope), one_failed=one_failed)


def _raised(truck: Truck, stability: Stability, weight: float, height: float) -> RaisedLoad:
    """All that lies above the roll centre leans about it: the load, and the chassis too if its centre is higher."""
    roll_centre = stability.hinge_height if stability.roll_centre_height is None else stability.roll_centre_height
    chassis = truck.chassis_front_axle + truck.chassis_rear_axle
    leaning_chassis = chassis if stability.chassis_height > roll_centre else 0.0
    leaning = weight + leaning_chassis
    centre = (weight * (stability.hinge_height + height) + leaning_chassis * stability.chassis_height) / leaning
    return RaisedLoad(
        track=stability.track,
        chassis_weight=chassis - leaning_chassis,
        chassis_height=stability.chassis_height,
        hinge_height=roll_centre,
        roll_stiffness=stability.roll_stiffness,
        weight=leaning,
        height=float(centre - roll_centre),
    )


def one_failed_twist(lift: Lift, weight: float) -> np.ndarray:
    """The moment about the truck's length, over the stroke, once an outermost cylinder carries nothing."""
    assert lift.hoist.spacing
    off_centre = lift.hoist.spacing / 2 / (lift.hoist.cylinders - 1)  # the middle of those that are left
    lifted_by_hoist = weight - lift.stroke.forces["body", "hinge"].imag
    return np.abs(lifted_by_hoist) * off_centre


def axle_loads_from_pins(truck: Truck, lift: Lift) -> tuple[np.ndarray, np.ndarray]:
    """Front and rear, from the forces that the hinge and the hoist put on the chassis."""
    stroke = lift.stroke
    downward = np.zeros(len(stroke.angles))
    nose_down = np.zeros(len(stroke.angles))
    for pin in lift.linkage.members["chassis"]:
        force = stroke.forces["chassis", pin]
        from_rear_axle = stroke.pins[pin] - truck.rear_overhang  # the level forces add up to none, so any height serves
        downward -= force.imag
        nose_down -= (from_rear_axle.conj() * force).imag
    on_front = nose_down / truck.wheelbase
    return truck.chassis_front_axle + on_front, truck.chassis_rear_axle + downward - on_front
