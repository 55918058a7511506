"""How far the stress at each node may be from the truth, and the size of cell that would bring it closer."""

import numpy as np

from fem.elements.integrals import point_volumes
from fem.elements.memo import per_mesh
from fem.elements.shapes import STIFFNESS_RULE
from fem.post.curvature import hollow_triangles, notch_radii
from fem.post.notches import notch_factors
from fem.post.stress import Recovery
from geom import Mesh
from geom.mesh import EDGES

# The gap between smooth and raw stress is measured inside the cells, and the error on the surface is larger.
ON_THE_SURFACE = 2.5
UNREFINED = 1.5  # times that again on a notch of a mesh that was not refined to it; the jump there is about twice
AIM = 0.7  # of the accuracy, as a mesher does not give just the sizes that it is asked for
SLACK = 0.1  # of a node's distance below the peak, which it may err by too; more would spoil the peak beside it
ORDER = 1.5  # of the error in the size of the cells; it is 2 only on far finer meshes
LEAST_STEP = 0.7  # times its size, at the peak: so that the next mesh measures the error there
GREATEST_STEP = 1 / 3
NEAR_THE_PEAK = 0.9
FINEST_SECTION = 1 / 10  # of its thickness
BULK = 0.6  # of the error in energy: the cells that hold it are refined together


def nodal_errors(mesh: Mesh, stress: Recovery) -> np.ndarray:
    """Of the utilisation. None is given where a section's stress stands in for a node's own."""
    squares = np.bincount(mesh.cells.ravel(), (stress.cell_errors**2).repeat(10))
    errors = ON_THE_SURFACE * np.sqrt(squares / np.bincount(mesh.cells.ravel()))
    # A mid-side node has too few cells of its own.
    errors[mesh.cells[:, 4:]] = errors[mesh.cells[:, EDGES]].mean(axis=2)
    if stress.structural:
        sections = stress.structural.sections
        errors[sections.is_near] = 0
        np.maximum.at(errors, sections.node, stress.structural.errors)
    return errors


def peak_error(mesh: Mesh, stress: Recovery) -> float:
    """The share by which the truth, at any place, may pass the peak. A notch that is too coarsely meshed counts."""
    highest = (stress.utilisation + nodal_errors(mesh, stress)) * _hidden(mesh, stress)
    return float(highest.max() / stress.utilisation.max() - 1)


def rival_error(mesh: Mesh, stress: Recovery) -> float:
    """The share by which a fillet or hole may pass the peak. The mesh's own peak can lie where it errs far less."""
    counts = stress.utilisation > 0
    if stress.structural:
        counts &= ~stress.structural.sections.is_near
    notches = np.unique(mesh.surface[hollow_triangles(mesh)])
    notches = notches[counts[notches]]
    highest = (stress.utilisation + UNREFINED * nodal_errors(mesh, stress))[notches].max(initial=0)
    return max(float(highest / stress.utilisation.max() - 1), 0.0)


def _hidden(mesh: Mesh, stress: Recovery) -> np.ndarray:
    """A section's stress is no notch's."""
    return (
        np.where(stress.structural.sections.is_near, 1, notch_factors(mesh))
        if stress.structural
        else notch_factors(mesh)
    )


@per_mesh
def local_sizes(mesh: Mesh) -> np.ndarray:
    """At each node, the mean edge of the surface triangles round it, or else of the cells."""

    def mean_edge(elements: np.ndarray, edges: np.ndarray) -> np.ndarray:
        ends = mesh.points[elements[:, edges]]
        lengths = np.linalg.norm(ends[:, :, 0] - ends[:, :, 1], axis=2).mean(axis=1)
        count = np.bincount(elements.ravel(), minlength=len(mesh.points))
        return np.bincount(elements.ravel(), lengths.repeat(elements.shape[1]), len(count)) / np.maximum(count, 1)

    on_surface = mean_edge(mesh.surface, EDGES[:3])
    return np.where(on_surface > 0, on_surface, mean_edge(mesh.cells, EDGES))


def sizes_for_peak(mesh: Mesh, stress: Recovery, accuracy: float) -> np.ndarray:
    """At each node; infinite where the mesh will do."""
    used = stress.utilisation
    errors = nodal_errors(mesh, stress)
    allowed = AIM * accuracy * used.max() + SLACK * (used.max() - used)
    steps = (allowed / np.maximum(errors, 1e-30)) ** (1 / ORDER)
    is_at_peak = (used > NEAR_THE_PEAK * used.max()) & (errors > 0.2 * allowed)
    is_at_peak[used.argmax()] = True
    steps[is_at_peak] = np.minimum(steps[is_at_peak], LEAST_STEP)
    sizes = np.where(steps < 1, local_sizes(mesh) * np.maximum(steps, GREATEST_STEP), np.inf)

    may_hide_peak = (_hidden(mesh, stress) > 1) & ((used + errors) * notch_factors(mesh) > used.max())
    radii = np.full(len(sizes), np.inf)
    np.minimum.at(radii, mesh.surface, notch_radii(mesh)[:, None])
    sizes[may_hide_peak] = np.minimum(sizes, radii / 2)[may_hide_peak]

    if stress.structural:
        sections = stress.structural.sections
        sizes[sections.node] = np.inf
        governs = stress.structural.utilisation + stress.structural.errors > (1 - accuracy) * used.max()
        finer = np.maximum(LEAST_STEP**2 * sections.edge_length, FINEST_SECTION * sections.thickness)
        np.minimum.at(sizes, sections.node[governs], finer[governs])
    return sizes


def sizes_for_stiffness(mesh: Mesh, stress: Recovery) -> np.ndarray:
    """At each node; infinite but round the cells that hold the bulk of the error (Dörfler, 1996)."""
    compliances = np.array([material.yield_strength**2 / material.youngs_modulus for material in mesh.materials])
    energies = compliances[mesh.solid] * stress.cell_errors**2 * point_volumes(mesh, STIFFNESS_RULE).sum(axis=1)
    worst_first = np.argsort(-energies)
    count = np.searchsorted(np.cumsum(energies[worst_first]), BULK * energies.sum()) + 1
    nodes = mesh.cells[worst_first[:count]]
    sizes = np.full(len(mesh.points), np.inf)
    sizes[nodes] = LEAST_STEP**2 * local_sizes(mesh)[nodes]
    return sizes
