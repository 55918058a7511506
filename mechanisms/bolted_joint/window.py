"""A joint's torque window over many load cases at once, as Gürsel and Yarkın (2014) apply VDI 2230."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from mechanisms.bolted_joint.loads import Interface, Loads
from mechanisms.clamped_parts import embedding_depth
from mechanisms.fasteners import BOLT_EXPANSION

if TYPE_CHECKING:
    from mechanisms.bolted_joint.joint import Joint


@dataclass(frozen=True, eq=False)
class Window:
    """The tightening torques that suit a joint. Arrays have an entry for each load case.

    Attributes:
        slip: The clamp load that prevents slip, with the joint's slip factor, in N.
        opening: The clamp load that seals the interface and keeps it shut, in N.
        thermal: The preload that heat adds, in N.
        load_factor: The share of an axial load that the bolt feels.
        embedding_loss: The preload lost as the surfaces settle, in N.
        required_preload: The least preload at assembly, in N.
        clamp_loss: What the axial load, embedding and cold take off the clamp load, in N.
        lower: The torque that gives the least preload at the highest friction, in N·m.
        upper: The torque that gives ``top_preload`` at the lowest friction, in N·m.
        top_preload: The most that both the bolt and the bearing faces stand, in N.
    """

    slip: np.ndarray
    opening: np.ndarray
    thermal: np.ndarray
    load_factor: float
    embedding_loss: float
    required_preload: np.ndarray
    clamp_loss: np.ndarray
    lower: np.ndarray
    upper: float
    top_preload: float

    @property
    def governing(self) -> int:
        """The index of the load case that needs the most torque."""
        return int(self.lower.argmax())

    @property
    def settling_loss(self) -> np.ndarray:
        """What embedding and cold take off the preload, in N."""
        return self.embedding_loss + np.maximum(-self.thermal, 0)

    @property
    def is_open(self) -> bool:
        """Whether any torque suits every load case."""
        return bool(self.lower.max() <= self.upper)


def torque_window(joint: "Joint", loads: Loads, bolt_resilience: float, clamp_resilience: float) -> Window:
    """The lower limit gives the least preload at the highest friction; the upper, the most at the lowest."""
    resilience = bolt_resilience + clamp_resilience
    load_factor = joint.load_factor_with(bolt_resilience, clamp_resilience)

    slip = joint.slip_factor * _clamp_load_against_slip(joint, loads)
    opening = clamp_load_against_opening(joint, loads, joint.interface)
    clamp_load = np.maximum(np.maximum(slip, opening), joint.least_clamp_load)

    # A push may be absent, and so earns the plates nothing; but it must not slacken the bolt.
    relief = (1 - load_factor) * np.maximum(loads.axial, 0)
    against_push = -load_factor * np.minimum(loads.axial, loads.axial_min)
    service_preload = np.maximum(clamp_load + relief, against_push)

    embedding_loss = _embedding(joint, loads) / resilience
    mismatch = sum(plate.thickness * (plate.thermal_expansion - BOLT_EXPANSION) for plate in joint.stack)
    thermal = mismatch * loads.temperature / resilience
    thermal_loss = np.maximum(-thermal, 0)
    required_preload = service_preload + embedding_loss + thermal_loss

    low_friction, high_friction = joint.friction
    top_preload = min(joint.bolt.permissible_preload(low_friction, joint.utilisation), joint.bearing_limit)
    return Window(
        slip=slip,
        opening=opening,
        thermal=thermal,
        load_factor=load_factor,
        embedding_loss=embedding_loss,
        required_preload=required_preload,
        clamp_loss=relief + embedding_loss + thermal_loss,
        lower=joint.torque(required_preload, high_friction),
        upper=joint.torque(top_preload, low_friction),
        top_preload=top_preload,
    )


def _clamp_load_against_slip(joint: "Joint", loads: Loads) -> np.ndarray:
    radius = joint.friction_radius
    if not radius:
        narrowest_contact = min(float(joint.cone(parting.depth)) for parting in joint.partings)
        radius = (narrowest_contact + joint.hole) / 4
    shear = np.abs(loads.transverse) + np.abs(loads.torque) / radius
    return shear / (joint.interfaces * joint.interface_friction)


def clamp_load_against_opening(joint: "Joint", loads: Loads, plane_face: Interface | None) -> np.ndarray:
    """To seal the whole face, and keep shut the part that stays plane: by default, the ring within VDI's limit."""
    sealed_face = joint.interface or _annulus(joint.hole, joint.outer_diameter)
    plane_face = plane_face or _annulus(joint.hole, min(joint.outer_diameter, joint.limiting_size))
    prying = np.maximum(
        plane_face.prying(loads.axial, loads.peak_bending),
        plane_face.prying(loads.axial_min, loads.peak_bending),
    )
    return sealed_face.area * np.maximum(loads.pressure, 0) + prying


def _annulus(hole: float, outer_diameter: float) -> Interface:
    area = math.pi * (outer_diameter**2 - hole**2) / 4
    second_moment = area * (outer_diameter**2 + hole**2) / 16
    return Interface(area, second_moment, load_offset=0, bolt_offset=0, edge_distance=outer_diameter / 2)


def _embedding(joint: "Joint", loads: Loads) -> float:
    if joint.embedding is not None:
        return joint.embedding
    washer_count = len(joint.stack) - len(joint.plates)
    return embedding_depth(
        joint.roughness,
        shear=bool(loads.transverse.any() or loads.torque.any()),
        bearing_faces=1 if joint.tapped else 2,
        inner_interfaces=len(joint.partings) + washer_count,
    )
