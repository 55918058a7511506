"""One bolt and the plates that it clamps, after VDI 2230: how they deform, and what they bear."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from mechanisms.bolted_joint.loads import Interface, Loads
from mechanisms.bolted_joint.window import Window, torque_window
from mechanisms.clamped_parts import MAX_ROUGHNESS, CompressionCone, Parting, Plate
from mechanisms.errors import require
from mechanisms.fasteners import BOLT_MODULUS, Bolt

# VDI 2230's substitute lengths for what deforms outside the clamp length, in bolt diameters.
HEAD_LENGTH = {"hex": 0.5, "socket": 0.4}
ENGAGED_THREAD_LENGTH = 0.5
NUT_LENGTH = 0.4
TAPPED_THREAD_LENGTH = 0.33

# VDI 2230's tightening torque: 1/2π for the thread's lead, and 1/(2 cos 30°) for friction on its flanks.
LEAD_FACTOR = 0.16
FLANK_FACTOR = 0.58

WASHER_SPREAD = 1.6  # a washer widens the bearing face by this many of its thicknesses
# Each leaves some face to bear on.
MAX_HOLE = 0.97  # of the bearing face's diameter
LEAST_OUTER_DIAMETER = 1.05  # of the hole's
MAX_CONE_WIDTH = 4  # bearing diameters: wider plates are softer than VDI's cone


@dataclass(frozen=True)
class Joint:
    """One bolt and the plates that it clamps. An optional dimension that is None is worked out.

    Attributes:
        bolt: Its size, grade and head.
        plates: The clamped plates, from the head.
        outer_diameter: Of the clamped parts, in m.
        hole: The clearance hole's diameter, in m.
        shank_length: Of the bolt's plain shank, in m.
        friction: The lowest and highest coefficient, in the thread and under the head.
        interface_friction: The coefficient between the plates.
        tapped: The threaded part, of any thickness, or None with a nut.
        washers: Whether there is a washer under the head, and under any nut.
        interfaces: How many interfaces carry shear.
        roughness: Rz, in m.
        load_introduction: VDI's load introduction factor n.
        utilisation: The share of the bolt's yield strength that tightening may use.
        least_clamp_load: In N, whatever the loads.
        friction_radius: At which the interface carries a torque, in m.
        interface: The face that must not open.
        embedding: The total settlement, in m.
        cone_diameter: At which the compression cone starts, in m.
        cones: 1 or 2.
        slip_factor: The least that friction must hold, over the shear.
    """

    bolt: Bolt
    plates: Sequence[Plate]
    outer_diameter: float
    hole: float
    shank_length: float
    friction: tuple[float, float]
    interface_friction: float
    tapped: Plate | None = None
    washers: bool = False
    interfaces: int = 1
    roughness: float = 16e-6
    load_introduction: float = 0.5
    utilisation: float = 0.9
    least_clamp_load: float = 0.0
    friction_radius: float | None = None
    interface: Interface | None = None
    embedding: float | None = None
    cone_diameter: float | None = None
    cones: int | None = None
    slip_factor: float = 1.0

    def __post_init__(self) -> None:
        require(len(self.plates) > 0, "plates", "a joint needs at least one plate to clamp")
        require(self.bolt.diameter <= self.hole, "hole", "the hole is smaller than the bolt")
        covered = self.hole < MAX_HOLE * min(self._head_diameter, self._nut_diameter)
        require(covered, "hole", "the head or nut would not cover the hole")
        wide_enough = self.outer_diameter > LEAST_OUTER_DIAMETER * self.hole
        require(wide_enough, "outer_diameter", "the clamped parts must be wider than their hole")
        shank_fits = self.shank_length <= self.clamp_length
        require(shank_fits, "shank_length", "the plain shank is longer than the clamp length")
        cone_start = self.cone_diameter or self._head_diameter
        require(cone_start > self.hole, "cone_diameter", "the cone must start wider than the hole")
        on_the_plates = (self.friction_radius or 0) <= self.outer_diameter / 2
        require(on_the_plates, "friction_radius", "it lies outside the plates; the most is half of outer_diameter")
        require(self.roughness <= MAX_ROUGHNESS, "roughness", "embedding is tabulated up to Rz 160 µm")
        count = len(self.partings)
        require(self.interfaces <= count, "interfaces", f"the layers meet at only {count}, so no more can carry shear")

    @property
    def stack(self) -> list[Plate]:
        """The plates with their washers, which are hardened to suit the bolt."""
        if not self.washers:
            return list(self.plates)
        washer = Plate(self._washer_thickness, BOLT_MODULUS, pressure_limit=math.inf)
        if self.tapped:
            return [washer, *self.plates]
        return [washer, *self.plates, washer]

    @property
    def clamp_length(self) -> float:
        return sum(plate.thickness for plate in self.stack)

    @property
    def _washer_thickness(self) -> float:
        return self.bolt.washer[1] if self.washers else 0.0

    @property
    def _head_diameter(self) -> float:
        """Of the head's bearing face."""
        return self.bolt.head_size()[0]

    @property
    def _nut_diameter(self) -> float:
        """Of the nut's bearing face; without a nut, the head's."""
        return self._head_diameter if self.tapped else self.bolt.head_size("hex")[0]

    @property
    def widest_bearing_diameter(self) -> float:
        """Of the head's bearing face or the nut's, whichever is the wider."""
        return max(self._head_diameter, self._nut_diameter)

    @property
    def partings(self) -> list[Parting]:
        """The inner interfaces. A single plate stands for equal ones, as many as give ``interfaces``."""
        layers = list(self.plates)
        if len(layers) == 1:
            count = self.interfaces if self.tapped else self.interfaces + 1
            layer = replace(layers[0], thickness=layers[0].thickness / count)
            layers = [layer] * count
        depths = self._washer_thickness + np.cumsum([layer.thickness for layer in layers])
        if self.tapped:
            layers.append(self.tapped)
        limits = [min(above.pressure_limit, below.pressure_limit) for above, below in pairwise(layers)]
        return [Parting(depth, limit) for depth, limit in zip(depths, limits, strict=False)]

    @property
    def _cone(self) -> CompressionCone:
        mean_bearing_diameter = (self._head_diameter + self._nut_diameter) / 2
        return CompressionCone(
            bearing_diameter=self.cone_diameter or mean_bearing_diameter,
            hole=self.hole,
            outer_diameter=self.outer_diameter,
            length=self.clamp_length,
            double=self.cones == 2 if self.cones else not self.tapped,
        )

    def cone(self, depth: np.ndarray | float) -> np.ndarray:
        """The diameter in compression at a depth below the head: two cones with a nut, one if tapped."""
        return self._cone.diameter(depth)

    @property
    def suits_the_cone(self) -> bool:
        """One interface in one material, at most four bearing faces wide.

        The cone's angle grows with the plates' width for ever, though real plates soon stop getting stiffer.
        """
        one_interface = len(self.partings) == 1
        one_material = len({plate.youngs_modulus for plate in self.plates}) == 1
        narrow = self.outer_diameter <= MAX_CONE_WIDTH * self._cone.bearing_diameter
        return one_interface and one_material and not self.washers and narrow

    @property
    def limiting_size(self) -> float:
        """VDI's G: the widest interface that may be taken as staying plane under a moment."""
        cone = self._cone
        depths = [parting.depth for parting in self.partings]
        if self.tapped:
            return cone.bearing_diameter + min(depths[0], cone.bearing_diameter)
        thinnest_plate = min(min(depth, cone.length - depth) for depth in depths)
        return cone.bearing_diameter + thinnest_plate

    @property
    def _engaged_resilience(self) -> float:
        """Of the nut, or the tapped thread."""
        diameter = self.bolt.diameter
        area = math.pi * diameter**2 / 4
        if self.tapped:
            return TAPPED_THREAD_LENGTH / self.tapped.youngs_modulus * diameter / area
        return NUT_LENGTH / BOLT_MODULUS * diameter / area

    @property
    def bolt_resilience(self) -> float:
        """δ_S, in m/N: head, shank, free thread, engaged thread and nut as springs in series."""
        bolt = self.bolt
        plain_length = HEAD_LENGTH[bolt.head] * bolt.diameter + self.shank_length
        threaded_length = self.clamp_length - self.shank_length + ENGAGED_THREAD_LENGTH * bolt.diameter
        plain = plain_length / bolt.diameter**2
        threaded = threaded_length / bolt.minor_diameter**2
        return 4 * (plain + threaded) / (math.pi * BOLT_MODULUS) + self._engaged_resilience

    @property
    def bending_length(self) -> float:
        """The length of a bar of the thread's minor diameter that bends as the whole bolt does, in m."""
        bolt = self.bolt
        engaged = TAPPED_THREAD_LENGTH if self.tapped else NUT_LENGTH
        plain_length = (HEAD_LENGTH[bolt.head] + engaged) * bolt.diameter + self.shank_length
        threaded_length = self.clamp_length - self.shank_length + ENGAGED_THREAD_LENGTH * bolt.diameter
        return plain_length * (bolt.minor_diameter / bolt.diameter) ** 4 + threaded_length

    @property
    def clamp_resilience(self) -> float:
        """δ_P, in m/N: ∫ dz / (E A) down the cone and any sleeve, plate by plate."""
        cone = self._cone
        stack = self.stack
        depths = np.cumsum([0, *(plate.thickness for plate in stack)])
        length_over_area = np.diff([cone.length_over_area(depth) for depth in depths])
        return float(length_over_area @ [1 / plate.youngs_modulus for plate in stack])

    @property
    def resilience(self) -> float:
        return self.bolt_resilience + self.clamp_resilience

    @property
    def load_factor(self) -> float:
        """Φ: the share of an axial load that the bolt feels. A tapped thread is relieved with the plates."""
        return self.load_factor_with(self.bolt_resilience, self.clamp_resilience)

    def load_factor_with(self, bolt_resilience: float, clamp_resilience: float) -> float:
        relieved = clamp_resilience
        if self.tapped:
            relieved = clamp_resilience + self._engaged_resilience
        return self.load_introduction * relieved / (bolt_resilience + clamp_resilience)

    @property
    def bearing_limit(self) -> float:
        """The preload that crushes a plate: under head or nut, where a washer spreads it, or within the cone."""
        spread = WASHER_SPREAD * self._washer_thickness
        widest = min(self.bolt.washer[0], self.outer_diameter)
        under_head = min(self._head_diameter + spread, widest)
        loads = [self._crushing_load(self.plates[0].pressure_limit, under_head)]
        if not self.tapped:
            under_nut = min(self._nut_diameter + spread, widest)
            loads.append(self._crushing_load(self.plates[-1].pressure_limit, under_nut))
        return min(*loads, self.inner_face_limit)

    @property
    def inner_face_limit(self) -> float:
        """The clamp load that crushes the weakest face between two plates, as a mean pressure within the cone."""
        return min(
            self._crushing_load(parting.pressure_limit, float(self.cone(parting.depth))) for parting in self.partings
        )

    def _crushing_load(self, pressure_limit: float, diameter: float) -> float:
        """Of the ring from the hole out to a diameter."""
        return pressure_limit * math.pi / 4 * (diameter**2 - self.hole**2)

    def torque(self, preload: Any, thread_friction: Any, head_friction: Any = None) -> Any:
        """F(0.16P + 0.58 d₂ μ_thread + μ_head (d_w + d_h)/4), turning the head."""
        if head_friction is None:
            head_friction = thread_friction
        thread_lever = LEAD_FACTOR * self.bolt.pitch + FLANK_FACTOR * self.bolt.pitch_diameter * thread_friction
        head_lever = head_friction * (self._head_diameter + self.hole) / 4
        return preload * (thread_lever + head_lever)

    def window(self, loads: Loads, resiliences: tuple[float, float] | None = None) -> Window:
        """``resiliences`` are those of bolt and plates, if known better than by the formulas."""
        return torque_window(self, loads.as_arrays(), *(resiliences or (self.bolt_resilience, self.clamp_resilience)))

    def working_stress(self, preload: float, added: float) -> float:
        """Von Mises in the thread, with half of the tightening twist left."""
        twist = self.bolt.twist(self.friction[0]) * preload * 4 / 3  # elastic, where tightening counts it plastic
        tension = preload + added
        return math.sqrt(tension**2 + 3 * (twist / 2) ** 2) / self.bolt.stress_area
