"""The connecting rod: its shank as a column that whips, and its eyes as curved beams."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from mechanisms.column import imperfect_load
from mechanisms.rings import Ring
from studies.machines.compressor.crank_train.closed_form.loads import JointLoads
from studies.machines.compressor.crank_train.closed_form.places import Formulas, Place, eye, surface_stress
from studies.machines.compressor.crank_train.gauges import shank_span
from studies.machines.compressor.crank_train.members import LEAST_UTILISATION, Member

if TYPE_CHECKING:
    from geom.parts.compressor import Compressor
    from geom.parts.train_size import RodSize

SHANK_SECTIONS = 5
BUCKLING_CURVE = "c"  # of EN 1993-1-1, for a solid section


@dataclass(frozen=True)
class ShankSection:
    """The second moments are for bending ``in_plane`` of the motion, and ``out_of_plane``."""

    area: float
    in_plane: float
    out_of_plane: float

    @classmethod
    def of(cls, rod: "RodSize", height: float) -> "ShankSection":
        depth = rod.depth_at(height)
        pocket = rod.pocket_depth_at(height)
        recess = rod.shank_width - rod.web_width
        return cls(
            area=depth * rod.shank_width - pocket * recess,
            in_plane=(rod.shank_width * depth**3 - recess * pocket**3) / 12,
            out_of_plane=((depth - pocket) * rod.shank_width**3 + pocket * rod.web_width**3) / 12,
        )


def rod_formulas(machine: "Compressor", loads: JointLoads, member: Member) -> Formulas:
    rod = machine.train.rod
    material = member.strength.material
    bottom, top = shank_span(machine)
    middle = ShankSection.of(rod, (bottom + top) / 2)
    per_length = material.density * middle.area
    _, small_end_pull = loads.in_rod(loads.on_small_end)
    _, big_end_pull = loads.in_rod(loads.on_crank_pin)
    small_end_across, small_end_along = loads.in_rod(loads.slider_acceleration)
    big_end_across, _ = loads.in_rod(loads.crank_pin_acceleration)
    small_eye_mass = material.density * np.pi * (rod.small_eye**2 - rod.small_bore**2 / 4) * rod.width

    def tension(height: float) -> np.ndarray:
        mass_above = small_eye_mass + per_length * (rod.length - rod.small_eye - height)
        return small_end_pull - mass_above * small_end_along

    def whip(height: float) -> np.ndarray:
        """The moment in a beam on two pins, under its own inertia."""
        share = height / rod.length
        of_ends = big_end_across * (2 - share) + small_end_across * (1 + share)
        return per_length * rod.length**2 * share * (1 - share) * of_ends / 6

    def shank(height: float) -> Place:
        section = ShankSection.of(rod, height)
        flanges = np.array([1, -1]) * rod.depth_at(height) / 2
        unit_stresses = [surface_stress(1 / section.area), surface_stress(flanges / section.in_plane)]
        return Place("shank", [tension(height), whip(height)], unit_stresses)

    def ring(bore: float, radius: float, height: float) -> Ring:
        """It is built in where the shank meets its outside."""
        held_at = np.pi - np.arcsin(min(rod.depth_at(height) / 2 / radius, 1))
        return Ring(bore / 2, radius, rod.width, material.poisson_ratio, held_at)

    places = [shank(height) for height in np.linspace(bottom, top, SHANK_SECTIONS)]
    places.append(eye("small end", ring(rod.small_bore, rod.small_eye, rod.length), small_end_pull))
    places.append(eye("big end", ring(rod.big_bore, rod.big_eye, 0), big_end_pull))

    in_middle = tension((bottom + top) / 2)
    # It is pinned in the plane of motion, and its eyes hold it square across that.
    euler_load = np.pi**2 * material.youngs_modulus * min(middle.in_plane, 4 * middle.out_of_plane) / rod.length**2
    capacity = imperfect_load(material.yield_strength * middle.area, euler_load, BUCKLING_CURVE)
    figures = {
        "shank_stress": loads.compared_peak(in_middle) / middle.area,
        "buckling_factor": 1 / max(-in_middle.min() / capacity, LEAST_UTILISATION),
    }
    is_stubby = top - bottom < rod.shank_depth
    out_of_range = {"shank_stress": "the shank is shorter than it is deep, and so no beam"} if is_stubby else {}
    return Formulas(places, figures, out_of_range)
