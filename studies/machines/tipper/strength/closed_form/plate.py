"""A rocker or an arm under its pins' forces: as a beam, and in its pins and bores."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mechanisms.column import imperfect_load
from mechanisms.lever import Lever
from studies.machines.tipper.closed_form import Lift, PlateSize, plate_size

BUCKLING_CURVE = "c"  # EN 1993-1-1's, for a solid section


@dataclass(frozen=True, eq=False)
class LoadedPlate:
    """That of one cylinder. ``forces`` has each pin's over the stroke, in the ``lever``'s own axes."""

    name: str
    size: PlateSize
    lever: Lever
    forces: Mapping[str, np.ndarray]

    def peak_force(self, pin: str) -> float:
        return float(np.abs(self.forces[pin]).max())

    @property
    def pin_factors(self) -> dict[str, float]:
        diameters = self.size.pin_diameters
        return {pin: self.size.joint(diameters[pin]).pin_capacity / self.peak_force(pin) for pin in diameters}

    @property
    def bore_factors(self) -> dict[str, float]:
        diameters = self.size.pin_diameters
        return {pin: self.size.joint(diameters[pin]).bearing_capacity / self.peak_force(pin) for pin in diameters}

    @cached_property
    def bending_stress(self) -> np.ndarray:
        """Over the stroke."""
        return self.lever.bending_stress(self.forces)

    @property
    def bending_factor(self) -> float:
        return float(self.size.strength.value / self.bending_stress.max())

    @property
    def buckling_factor(self) -> float:
        """Sideways, with yield and a bow: the general method of EN 1993-1-1, 6.3.4. Each at its worst angle."""
        material = self.size.material
        elastic = self.lever.sideways_buckling_factor(self.forces, material.youngs_modulus, material.poisson_ratio)
        return imperfect_load(self.bending_factor, float(elastic.min()), BUCKLING_CURVE)


def loaded_plate(lift: Lift) -> LoadedPlate | None:
    """None if the hoist has neither a rocker nor an arm."""
    name = lift.hoist.plate_name
    if not name:
        return None
    stroke = lift.stroke
    size = plate_size(lift, name)
    body_down = {pin: stroke.pins[pin][0] for pin in size.pin_diameters}
    lever = Lever.through(body_down, size.pin_diameters, size.edge_radius, size.thickness)
    forces = {pin: lever.in_own_axes(stroke.pins, stroke.forces[name, pin]) / lift.hoist.cylinders for pin in body_down}
    return LoadedPlate(name, size, lever, forces)
