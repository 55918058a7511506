"""A hoist's two-pin link as a column, with its pins and eyes."""

from dataclasses import dataclass, replace

import numpy as np

from geom.grades import Strength
from mechanisms import Column, Tube
from mechanisms.pin_joint import Lap, PinJoint
from studies.machines.tipper.case import Link


@dataclass(frozen=True, eq=False)
class Strut:
    """One tube of a hoist's two-pin link.

    ``force`` is over the stroke, and positive in compression. ``columns`` buckle in and out of the linkage's plane.
    ``lap`` is there if the links lie beside the rockers or arms on one pin.
    """

    link: Link
    force: np.ndarray
    columns: tuple[Column, Column]
    joint: PinJoint
    lap: Lap | None
    tube_strength: Strength
    eye_strength: Strength

    @property
    def tube(self) -> Tube:
        return self.columns[0].tube

    @property
    def length(self) -> float:
        """From pin to pin."""
        return self.columns[0].length

    @property
    def push(self) -> float:
        """The greatest compression, or zero."""
        return float(max(self.force.max(), 0))

    @property
    def pull(self) -> float:
        """The greatest tension, or zero."""
        return float(max(-self.force.min(), 0))

    @property
    def peak_step(self) -> int:
        """The step of the stroke with the greatest force, of either sign."""
        return int(np.abs(self.force).argmax())

    @property
    def peak_force(self) -> float:
        return float(np.abs(self.force).max())

    @property
    def weaker(self) -> Column:
        return min(self.columns, key=lambda column: column.euler_load)

    @property
    def pull_governs(self) -> bool:
        tension_utilisation = -self.force.min() / self.weaker.squash_load
        compression_utilisation = self.force.max() / self.weaker.capacity
        return bool(tension_utilisation > compression_utilisation)

    @property
    def governing_force(self) -> float:
        return float(-self.force.min() if self.pull_governs else self.force.max())

    @property
    def capacity(self) -> float:
        """Against buckling while pushed, or against yield while pulled, whichever governs."""
        return self.weaker.squash_load if self.pull_governs else self.weaker.capacity

    @property
    def safety_factor(self) -> float:
        force = max(self.governing_force, 1e-9 * self.capacity)  # an unloaded link still gets a finite factor
        return self.capacity / force

    @property
    def pin_factor(self) -> float:
        """In a fork, or beside a plate if that is worse."""
        capacity = self.joint.pin_capacity
        if lap := self.lap:
            lapped = replace(self.joint, width=lap.width).pin_capacity / (lap.share * self.link.count)
            capacity = min(capacity, lapped)
        return capacity / self.peak_force

    @property
    def eye_factor(self) -> float:
        """In bearing, and against tearing out if it is ever pulled."""
        in_bearing = self.joint.bearing_capacity / self.peak_force
        return min(in_bearing, self.joint.tearing_capacity / self.pull) if self.pull else in_bearing
