"""A bond between the faces that a survey of the CAD has paired, which holds however little of them meets."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, diags_array, kron, vstack

from fem.elements.facing import Facing, bulges
from fem.elements.interfaces import facing_from_finer
from fem.elements.memo import per_mesh
from fem.elements.mortar import Mortar, exact_for_rigid_motion, mortar_of, triangle_areas
from fem.linalg.matrix import Coupling
from fem.physics.connections import Bonded
from geom import Mesh

FacePairs = tuple[tuple[int, int], ...]

FEWEST_POINTS = 12  # of a patch that is too small for the mesh, these closest ones are tied
FREE_FORM_NOISE = 0.25  # of a triangle's bulge: how far off the gap to a face may be that has no exact surface
WELL_COVERED = 0.6  # of its triangles: a narrower patch may have all its hats in one line, and would be a hinge
THINNEST = 1e-4  # of its polar moment: the least that a sliver's second moment counts as


@dataclass(frozen=True, eq=False, kw_only=True)
class Tie(Bonded):
    """Joins the ``pairs`` of CAD faces wherever they are no more than ``gap`` apart, or ``depth`` into each other."""

    pairs: FacePairs
    gap: float
    depth: float

    def mortar(self, mesh: Mesh) -> Mortar:
        return self._require(_tied(mesh, self.pairs, self.gap, self.depth)[0])

    def springs(self, mesh: Mesh) -> Coupling:
        """After those of the hats come any that stop a narrow patch from turning."""
        springs = super().springs(mesh)
        mortar, couples, areas = _tied(mesh, self.pairs, self.gap, self.depth)
        if mortar is None or couples is None:
            return springs
        rate_per_area = springs.rates[0] / mortar.areas[0]
        return Coupling(vstack([springs.rows, couples], format="csr"), np.r_[springs.rates, rate_per_area * areas])


@per_mesh
def _tied(mesh: Mesh, pairs: FacePairs, gap: float, depth: float) -> tuple[Mortar | None, csr_array | None, np.ndarray]:
    first, second = (tuple(sorted(set(side))) for side in zip(*pairs, strict=True))
    found = facing_from_finer(mesh, first, second, 2 * max(gap, depth))
    if found:
        found = found.where(_is_tied(found, pairs, gap))
    if not (found and len(found.areas)):
        return None, None, np.empty(0)
    return mortar_of(found), *_couples(found)


def _is_tied(found: Facing, pairs: FacePairs, gap: float) -> np.ndarray:
    assert found.far
    mesh = found.near.mesh
    count = int(mesh.surface_face.max()) + 1
    wanted = [one * count + other for pair in pairs for one, other in (pair, pair[::-1])]
    is_paired = np.isin(found.near.faces.astype(np.int64) * count + found.far.faces, wanted) & np.isfinite(found.gaps)
    if not is_paired.any():
        return is_paired
    gaps = found.gaps.copy()
    for side in (found.near, found.far):
        is_free_form = ~np.isin(side.faces, list(mesh.exact))
        gaps[is_free_form] -= FREE_FORM_NOISE * bulges(mesh, side.triangles[is_free_form])
    closest = np.sort(gaps[is_paired])[:FEWEST_POINTS]
    return is_paired & (gaps <= max(gap, closest[-1]))


def _couples(found: Facing) -> tuple[csr_array | None, np.ndarray]:
    """On each triangle of a narrow patch, three rows for the turn of one side from the other; and their areas."""
    assert found.far
    mesh = found.near.mesh
    triangles, owner = np.unique(found.near.triangles, return_inverse=True)
    faces = np.unique(mesh.surface_face[triangles], return_inverse=True)[1]
    cover = np.bincount(faces[owner], found.areas) / np.bincount(faces, triangle_areas(mesh, triangles))
    is_narrow = cover[faces[owner]] < WELL_COVERED
    if found.areas[is_narrow].sum() < found.areas.sum() / 2:
        return None, np.empty(0)

    found = found.where(is_narrow)
    assert found.far
    owner = np.unique(found.near.triangles, return_inverse=True)[1]
    areas = np.bincount(owner, found.areas)
    mean = csr_array((found.areas / areas[owner], (owner, np.arange(len(owner)))))
    arms = found.near.points - (mean @ found.near.points)[owner]
    moments, axes = np.linalg.eigh((mean @ (arms[:, :, None] * arms[:, None, :]).reshape(-1, 9)).reshape(-1, 3, 3))
    polar = moments.sum(axis=1, keepdims=True)
    radii = np.sqrt(np.maximum(polar - moments, THINNEST * polar)) + 1e-12
    jump = found.far.shapes() - found.near.shapes()
    rows = []
    for axis in range(3):
        levers = np.cross(axes[owner, :, axis], arms) / radii[owner, axis, None]
        x, y, z = (kron(mean @ diags_array(levers[:, i]) @ jump, np.eye(3)[[i]], format="csr") for i in range(3))
        rows.append(exact_for_rigid_motion(csr_array(x + y + z), mean @ abs(found.near.shapes()), mesh.points))
    return vstack(rows, format="csr"), np.tile(areas, 3)
