"""Recovers the piston's displacement, stress and contact pressure from a cycle's modal amplitudes."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.analyses.reduction import Basis
from fem.post.stress import Recovery, recover
from fem.post.structural import Sections, sections_of
from fem.special.slider.pressure_basis import PressureBasis
from geom.mesh import Mesh
from studies.machines.compressor.fe.model import SimulatedCycle

CYCLE_PARTS = 6  # stress is recovered where the strain energy peaks in each of so many parts of the cycle
LEAST_ENERGY_SHARE = 0.1  # of the cycle's highest: an instant with less strain energy is passed over


@dataclass(frozen=True, eq=False)
class Field:
    """The piston at one crank angle."""

    angle: float
    displacement: np.ndarray
    stress: Recovery
    contact_pressure: np.ndarray

    @property
    def peak_utilisation(self) -> float:
        return self.stress.utilisation.max()


def most_stressed(fields: Iterable[Field]) -> Field:
    return max(fields, key=lambda field: field.peak_utilisation)


@dataclass(frozen=True, eq=False)
class FieldHistory:
    """The piston through a cycle. ``amplitudes`` (step, mode) are those of the ``basis``."""

    mesh: Mesh
    guide: PressureBasis
    basis: Basis
    cycle: SimulatedCycle
    amplitudes: np.ndarray

    @cached_property
    def sections(self) -> Sections | None:
        """Through the wall at each sharp inside corner and bond. The load comes and goes, so a corner is a notch."""
        return sections_of(self.mesh, (), as_notches=[True] * len(self.mesh.materials))

    def at(self, step: int) -> Field:
        displacement = self.basis.expand(self.amplitudes[step])
        guide_forces = self.cycle.motion.forces[step, -len(self.guide.areas) :]
        return Field(
            angle=float(self.cycle.angles[step]),
            displacement=displacement,
            stress=recover(self.mesh, displacement, sections=self.sections),
            contact_pressure=self.guide.pressure(guide_forces),
        )

    def worst(self) -> Field:
        """The most stressed of the instants at which the strain energy, or a load, peaks."""
        energy = ((self.amplitudes * self.basis.frequencies) ** 2).sum(axis=1)
        parts = np.array_split(np.arange(len(energy)), CYCLE_PARTS)
        energy_peaks = [part[energy[part].argmax()] for part in parts]
        thrust_peaks = [self.cycle.thrust.argmax(), self.cycle.thrust.argmin()]
        gas_and_pin_forces = self.cycle.motion.forces[:, : -len(self.guide.areas)]
        load_peaks = gas_and_pin_forces.argmax(axis=0)

        peaks = sorted({int(step) for step in (*energy_peaks, *thrust_peaks, *load_peaks)})
        least_energy = LEAST_ENERGY_SHARE * energy.max()
        return most_stressed(self.at(step) for step in peaks if energy[step] > least_energy)
