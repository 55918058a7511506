"""Where a ductile wheel bursts, by limit analysis on its mesh.

Cut the wheel at a radius r, and let all that is outside move outwards. The outside stretches round its hoop and tears
from the inside, both at yield. Equating that work to the centrifugal load's gives the stress

    σ(r) = (ω² ∫ r dm / 2π) / (A_radial + A_cylinder / 2π)

with the integral over the outside, A_radial the least radial section outside r, and A_cylinder the area of the cut.
The wheel bursts when the greatest σ(r) reaches yield. A cut at r = 0 has no area, and gives the mean hoop stress.

What is outside may fall into separate pieces, such as lobes, which cannot help each other. So each piece is also let
fly straight outwards by itself, against the area of its own neck: σ = ω² |∫ r⃗ dm| / A_neck.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fem.elements.integrals import point_masses
from fem.elements.shapes import STIFFNESS_RULE
from geom.mesh import Mesh
from studies.errors import InputError

if TYPE_CHECKING:
    import pyvista

EVEN_CUTS = 100  # so a cut falls within 1 % of the outer radius of the weakest place
SECTION_ANGLES = np.radians(np.arange(0.01, 180, 2))  # just off whole degrees, where flat faces tend to lie


@dataclass(frozen=True)
class WeakestCut:
    """``stress`` is the mean over all that must yield. ``radius`` is 0 if that is the wheel's whole section."""

    radius: float
    stress: float


def weakest_cut(mesh: Mesh, points: np.ndarray, speed: float) -> WeakestCut:
    """The cut at which the wheel bursts first.

    Args:
        mesh: The wheel.
        points: Its nodes, in a frame whose z axis is the axis of spin.
        speed: The speed of spin, in rad/s.

    Raises:
        InputError: The solid does not go all the way round the axis.
    """
    import pyvista as pv

    grid = pv.UnstructuredGrid({pv.CellType.QUADRATIC_TETRA: mesh.cells}, points)
    grid.cell_data["cell"] = np.arange(len(mesh.cells))
    grid = grid.triangulate()
    radii = _cut_radii(mesh, _radius(points))
    radial_areas = _least_radial_areas(grid, radii)
    if not radial_areas[0] > 0:
        raise InputError("a flywheel's solid must go all the way round its axis; check the inertia's axis and point")
    cut_areas = _cylinder_areas(grid, radii, len(mesh.cells))
    places = (STIFFNESS_RULE.values @ points[mesh.cells])[..., :2]
    place_radii = _radius(places)
    masses = point_masses(mesh, STIFFNESS_RULE).reshape(place_radii.shape)
    pieces = _pieces(mesh, _radius(points), radii)
    stresses = np.zeros(len(radii))
    for cut, radius in enumerate(radii):
        outside = masses * (place_radii >= radius)
        area = radial_areas[cut] + cut_areas[cut].sum() / (2 * np.pi)
        if area > 0:
            as_a_whole = np.vdot(outside, place_radii) / (2 * np.pi) / area
            cell_pulls = np.einsum("cp,cpx->cx", outside, places)
            of_one_piece = _worst_neck(pieces[cut], cell_pulls, cut_areas[cut])
            stresses[cut] = speed**2 * max(as_a_whole, of_one_piece)
    weakest = stresses.argmax()
    return WeakestCut(radius=float(radii[weakest]), stress=float(stresses[weakest]))


def _radius(points: np.ndarray) -> np.ndarray:
    return np.hypot(points[..., 0], points[..., 1])


def _cut_radii(mesh: Mesh, node_radii: np.ndarray) -> np.ndarray:
    """Zero, then even steps from bore to rim, and the middle of each CAD face so that no narrow groove is missed."""
    bore = node_radii.min()
    rim = node_radii.max()
    radii = list(np.linspace(bore, rim, EVEN_CUTS + 1)[1:-1])
    for face in np.unique(mesh.surface_face):
        on_face = node_radii[mesh.surface[mesh.surface_face == face]]
        if np.ptp(on_face) > 1e-4 * rim:  # a cylinder about the axis is a free surface, and no cut
            radii.append((on_face.min() + on_face.max()) / 2)
    return np.unique(np.round([0, *radii], 6))


def _pieces(mesh: Mesh, node_radii: np.ndarray, radii: np.ndarray) -> np.ndarray:
    """The number of the piece that a cell is in outside a radius, as (radius, cell). Nodes outside join their cells.

    The cut moves inwards, so pieces only ever merge, and each node is joined once.
    """
    cell_radii = node_radii[mesh.cells]
    outermost = np.take_along_axis(mesh.cells, cell_radii.argmax(axis=1)[:, None], axis=1).ravel()
    first_cut_inside = np.searchsorted(radii, cell_radii, side="right") - 1
    piece_of_node = np.arange(len(node_radii))
    pieces = np.empty((len(radii), len(mesh.cells)), int)
    for cut in reversed(range(len(radii))):
        cells, corners = np.nonzero(first_cut_inside == cut)
        ends = piece_of_node[outermost[cells]], piece_of_node[mesh.cells[cells, corners]]
        _, merged = connected_components(coo_array((np.ones(len(cells)), ends), (len(node_radii),) * 2), directed=False)
        piece_of_node = merged[piece_of_node]
        pieces[cut] = piece_of_node[outermost]
    return pieces


def _worst_neck(pieces: np.ndarray, cell_pulls: np.ndarray, cell_areas: np.ndarray) -> float:
    """The greatest |∫ r⃗ dm| of a piece over the area of its own cut. A whole ring's pulls cancel."""
    pulls = np.hypot(np.bincount(pieces, cell_pulls[:, 0]), np.bincount(pieces, cell_pulls[:, 1]))
    areas = np.bincount(pieces, cell_areas)
    return float((pulls[areas > 0] / areas[areas > 0]).max(initial=0))


def _cylinder_areas(grid: "pyvista.UnstructuredGrid", radii: np.ndarray, cell_count: int) -> np.ndarray:
    """The area that a cylinder of each radius cuts through each of the mesh's cells, as (radius, cell)."""
    grid["radius"] = _radius(grid.points)
    cuts = grid.contour(radii[1:], scalars="radius", compute_scalars=True).triangulate()
    cut_radii = cuts["radius"][cuts.regular_faces[:, 0]]
    nearest = np.searchsorted((radii[:-1] + radii[1:]) / 2, cut_radii)
    areas = np.zeros((len(radii), cell_count))
    np.add.at(areas, (nearest, cuts.cell_data["cell"]), cuts.compute_cell_sizes()["Area"])
    return areas


def _least_radial_areas(grid: "pyvista.UnstructuredGrid", radii: np.ndarray) -> np.ndarray:
    """Outside each radius, the least area of a section from the axis outwards, as through a hole."""
    least = np.full(len(radii), np.inf)
    for angle in SECTION_ANGLES:
        section = grid.slice((-np.sin(angle), np.cos(angle), 0), origin=(0, 0, 0), generate_triangles=True)
        if not section.n_cells:
            return np.zeros(len(radii))
        corners = section.points[section.regular_faces] @ (np.cos(angle), np.sin(angle), 0)
        areas = section.compute_cell_sizes()["Area"]
        for side in (corners, -corners):  # a plane holds two sections, one on each side of the axis
            on_side = side.max(axis=1) > 0
            least = np.minimum(least, _shares_outside(side[on_side], radii) @ areas[on_side])
    return least


def _shares_outside(corners: np.ndarray, radii: np.ndarray) -> np.ndarray:
    """The share of each triangle's area outside each radius, from the radii of its three corners."""
    inner, middle, outer = np.sort(corners, axis=1).T
    cut = radii[:, None]
    tiny = 1e-30  # two corners may have the same radius
    inner_tip = np.maximum(cut - inner, 0) ** 2 / ((middle - inner) * (outer - inner) + tiny)
    outer_tip = np.maximum(outer - cut, 0) ** 2 / ((outer - middle) * (outer - inner) + tiny)
    return np.where(cut < middle, 1 - inner_tip, outer_tip)
