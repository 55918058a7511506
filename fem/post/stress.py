"""Smooth nodal stress from a displacement, and the measures of its error. The order is xx, yy, zz, xy, yz, xz."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import csc_array, csr_array

from fem.elements.integrals import TENSOR, point_volumes
from fem.elements.memo import per_mesh
from fem.elements.shapes import STIFFNESS_RULE, to_cell_nodes, to_cell_points
from fem.laws.elastic import ElasticLaw, law_of
from fem.model.terms import Rise
from fem.physics.solid import point_stress
from fem.post.smoothing import notch_smoothing
from geom import Mesh

if TYPE_CHECKING:
    from fem.post.structural import Sections, StructuralStress

# Shares of the energy that fully stopping a thermal expansion would store. Free expansion leaves only rounding, which
# is no stress; and beside an uneven temperature, a stress of 1 % of the stopped one is too small to be in error.
ROUNDING_ENERGY = 1e-8
NEGLIGIBLE_ENERGY = 1e-4


@dataclass(frozen=True, eq=False)
class Region:
    """The ``cells`` of one elastic law. Stress jumps between laws, so each region is averaged alone.

    ``averaging`` takes values at each cell's ten nodes to the mesh's nodes. ``strength`` is the least yield strength
    at each node, and infinite outside the region.
    """

    law: ElasticLaw
    cells: np.ndarray
    averaging: csr_array
    strength: np.ndarray

    def smoothed(self, stress: np.ndarray) -> np.ndarray:
        """(node, 6), from the stress at every cell's quadrature points. It is zero outside the region."""
        return self.averaging @ to_cell_nodes(stress[self.cells]).reshape(-1, 6)


@per_mesh
def regions(mesh: Mesh) -> list[Region]:
    laws = [law_of(material) for material in mesh.materials]
    first_alike = np.array([[law.matches(other) for other in laws].index(True) for law in laws])
    found = []
    for index in np.unique(first_alike):
        cells = np.flatnonzero(first_alike[mesh.solid] == index)
        averaging = _averaging(mesh, cells)
        if mesh.is_adapted:  # there the refinement sees to it that smoothing cuts off no peak
            averaging = notch_smoothing(mesh, cells) @ averaging
        found.append(Region(laws[index], cells, averaging, nodal_strength(mesh, cells)))
    return found


@per_mesh
def law_numbers(mesh: Mesh) -> np.ndarray:
    """The number of each cell's region."""
    numbers = np.zeros(len(mesh.cells), int)
    for number, region in enumerate(regions(mesh)):
        numbers[region.cells] = number
    return numbers


def _averaging(mesh: Mesh, cells: np.ndarray | slice) -> csr_array:
    nodes = mesh.cells[cells].ravel()
    shares = 1 / np.bincount(nodes)[nodes]
    return csc_array((shares, nodes, np.arange(len(nodes) + 1)), shape=(len(mesh.points), len(nodes))).tocsr()


def nodal_strength(mesh: Mesh, among: np.ndarray | slice = slice(None)) -> np.ndarray:
    """At each node, the least yield strength of the cells ``among`` that meet there; infinite elsewhere."""
    strength = np.full(len(mesh.points), np.inf)
    cells = mesh.cells[among]
    for solid, material in enumerate(mesh.materials):
        nodes = cells[mesh.solid[among] == solid]
        strength[nodes] = np.minimum(strength[nodes], material.yield_strength)
    return strength


@per_mesh
def _averaging_over_all(mesh: Mesh) -> csr_array:
    return _averaging(mesh, slice(None))


def nodal_stress(mesh: Mesh, stress: np.ndarray) -> np.ndarray:
    """(node, 6): stress at the quadrature points, carried to the nodes and averaged over all cells."""
    return _averaging_over_all(mesh) @ to_cell_nodes(stress).reshape(-1, 6)


def stress_over_yield(
    mesh: Mesh, displacement: np.ndarray, rise: Rise = 0.0, sections: "Sections | None" = None
) -> np.ndarray:
    """(place, 6). It is linear in the displacement, and its greatest von Mises value is the utilisation."""
    raw = point_stress(mesh, displacement, rise)
    smooth = [region.smoothed(raw) / region.strength[:, None] for region in regions(mesh)]
    if sections:
        smooth = [each[~sections.is_near] for each in smooth]
        smooth += list(sections.stress_over_yield(sections.linearise(raw)))
    return np.vstack(smooth)


@dataclass(frozen=True, eq=False)
class Recovery:
    """Smooth nodal stress. Where materials meet, a node has the side with the higher von Mises stress.

    ``utilisation`` is von Mises over yield. ``error`` is the energy norm of smooth less raw stress, relative
    (Zienkiewicz and Zhu, 1987). ``peak_jump`` is the largest such gap round the highest utilisation, over the
    stress there. ``cell_errors`` is its root mean square in each cell, over yield.

    Where there is a ``structural`` stress, the utilisation close to a singular edge is that one's.
    """

    stress: np.ndarray
    von_mises: np.ndarray
    utilisation: np.ndarray
    energy: float
    error: float
    unstressed: bool
    peak_jump: float
    cell_errors: np.ndarray
    structural: "StructuralStress | None" = None

    @property
    def governing_section(self) -> int | None:
        """That which has the highest utilisation, if any does."""
        if self.structural and self.structural.utilisation.max() >= self.utilisation.max():
            return int(self.structural.utilisation.argmax())
        return None

    @property
    def safety_factor(self) -> float:
        """Yield over the peak stress; huge, but finite, where there is none."""
        return float(1 / max(self.utilisation.max(), 1e-9))

    @property
    def max_principal(self) -> float:
        """The greatest principal stress anywhere."""
        mean = self.stress[:, :3].mean(axis=1)
        # It lies between a third and two thirds of the von Mises stress above the mean, which rules out most nodes.
        may_hold_it = mean + 2 * self.von_mises / 3 >= (mean + self.von_mises / 3).max()
        return float(np.linalg.eigvalsh(self.stress[may_hold_it][:, TENSOR]).max())


def recover(
    mesh: Mesh,
    displacement: np.ndarray,
    rise: Rise = 0.0,
    set_aside: tuple[np.ndarray, np.ndarray] | None = None,
    sections: "Sections | None" = None,
) -> Recovery:
    """``set_aside`` marks some nodes, and has a displacement whose stress is not to count there."""
    all_raw = point_stress(mesh, displacement, rise)
    aside = np.zeros((len(mesh.cells), 1, 1))
    if set_aside and set_aside[0].any():
        aside = set_aside[0][mesh.cells, None] * to_cell_nodes(point_stress(mesh, set_aside[1]))
    stress = np.zeros((len(mesh.points), 6))
    highest = np.zeros(len(mesh.points))
    utilisation = np.zeros(len(mesh.points))
    gaps = np.empty_like(all_raw)
    energy = error_energy = peak_jump = 0.0
    for region in regions(mesh):
        raw = all_raw[region.cells]
        cells = mesh.cells[region.cells]
        at_cell_nodes = to_cell_nodes(raw)
        whole = smooth = region.averaging @ at_cell_nodes.reshape(-1, 6)
        if aside.any():
            at_cell_nodes -= aside[region.cells]
            smooth = region.averaging @ at_cell_nodes.reshape(-1, 6)
        equivalent = von_mises(smooth)
        stress = np.where((equivalent > highest)[:, None], smooth, stress)
        highest = np.maximum(highest, equivalent)

        used = equivalent / region.strength
        if sections:
            used[sections.is_near] = 0
        if used.max() > utilisation.max():
            around = (cells == used.argmax()).any(axis=1)
            jumps = von_mises(at_cell_nodes[around] - smooth[cells[around]])
            if sections:
                jumps[sections.is_near[cells[around]]] = 0
            peak_jump = float(jumps.max() / equivalent[used.argmax()])
        utilisation = np.maximum(utilisation, used)

        volumes = point_volumes(mesh, STIFFNESS_RULE)[region.cells]
        gap = gaps[region.cells] = to_cell_points(whole.take(cells, axis=0)) - raw
        energy += region.law.energy(raw, volumes)
        error_energy += region.law.energy(gap, volumes)

    strengths = np.array([material.yield_strength for material in mesh.materials])
    cell_errors = np.sqrt((von_mises(gaps) ** 2).mean(axis=1)) / strengths[mesh.solid]
    if set_aside:
        cell_errors[set_aside[0][mesh.cells].all(axis=1)] = 0
    structural = None
    if sections:
        lines = sections.linearise(all_raw)
        if set_aside and set_aside[0][sections.node].any():
            lines = lines.less(sections.linearise(point_stress(mesh, set_aside[1])), set_aside[0][sections.node])
        structural = sections.structural_stress(lines, gaps)
        if structural.utilisation.max() > utilisation.max():
            peak_jump = float(structural.errors[structural.utilisation.argmax()] / structural.utilisation.max())
        np.maximum.at(utilisation, sections.node, structural.utilisation)
    rounding = ROUNDING_ENERGY * _stopped_expansion_energy(mesh, np.abs(rise).max())
    negligible = NEGLIGIBLE_ENERGY * _stopped_expansion_energy(mesh, np.ptp(rise))
    return Recovery(
        stress=stress,
        von_mises=highest,
        utilisation=utilisation,
        energy=energy,
        error=float(np.sqrt(error_energy / (energy + error_energy + rounding + negligible + 1e-300))),
        unstressed=energy <= rounding,
        peak_jump=peak_jump,
        cell_errors=cell_errors,
        structural=structural,
    )


def jump_round(mesh: Mesh, node: int, displacement: np.ndarray, smooth: np.ndarray, counts: np.ndarray) -> float:
    """The largest gap between the cells' own stress and the ``smooth`` one round a node, over the stress there.

    Only the nodes that are marked in ``counts`` are compared.
    """
    around = (mesh.cells == node).any(axis=1)
    cells = mesh.cells[around]
    jumps = von_mises(to_cell_nodes(point_stress(mesh, displacement)[around]) - smooth[cells])
    return float(jumps[counts[cells]].max() / max(von_mises(smooth[node]), 1e-30))


def _stopped_expansion_energy(mesh: Mesh, rise: float) -> float:
    """Roughly, E (α ΔT)² V."""
    densities = (m.youngs_modulus * (rise * (m.thermal_expansion or 0)) ** 2 for m in mesh.materials)
    return max(densities) * mesh.volume


def von_mises(stress: np.ndarray) -> np.ndarray:
    xx, yy, zz, xy, yz, xz = np.moveaxis(stress, -1, 0)
    normal = ((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2
    shear = 3 * (xy**2 + yz**2 + xz**2)
    return np.sqrt(normal + shear)
