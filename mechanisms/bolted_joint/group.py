"""How a rigid flange shares its load among equal bolts: the elastic method.

The bolts run along z, and the joint's face is z = 0. A wrench is (fx, fy, fz, mx, my, mz), and fz pulls the joint open.
Forces on the bolts are arrays of (load case, bolt, 3): the shear along x and y, and then the axial load.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np


@dataclass(frozen=True, eq=False)
class Pattern:
    """The (x, y) ``positions`` of two or more bolts, in m.

    Bolts that stray from a line by less than the ``least_lever``, as a root mean square, are taken as in that line.
    """

    positions: np.ndarray
    least_lever: float = 1e-6

    @property
    def centroid(self) -> np.ndarray:
        return self.positions.mean(axis=0)

    @property
    def arms(self) -> np.ndarray:
        return self.positions - self.centroid

    @property
    def spacings(self) -> np.ndarray:
        """From each bolt to its nearest neighbour."""
        return np.sort(self._distances(self.positions), axis=1)[:, 1]

    @cached_property
    def axes(self) -> np.ndarray:
        """The principal axes along which the bolts have a lever, as rows: two, or one for bolts in a line."""
        second_moments, axes = np.linalg.eigh(self.arms.T @ self.arms)
        return axes.T[second_moments > len(self.positions) * self.least_lever**2]

    def forces(self, wrenches: np.ndarray) -> np.ndarray:
        """Each force is shared equally, and each moment in proportion to a bolt's distance from the centroid.

        Args:
            wrenches: (load case, 6), about the origin, in N and N·m.
        """
        arms = self.arms
        forces = np.repeat(wrenches[:, None, :3], len(arms), axis=1) / len(arms)
        for axis in self.axes:
            levers = arms @ axis
            forces[..., 2] += np.outer(self._tipping(wrenches) @ axis, levers / (levers @ levers))
        tangents = np.column_stack([-arms[:, 1], arms[:, 0]])
        torques = about(self.centroid, wrenches)[:, 5]
        forces[..., :2] += torques[:, None, None] * tangents / np.sum(arms**2)
        return forces

    def bending(self, wrenches: np.ndarray) -> np.ndarray:
        """Bolts in a line have no lever about it. This is the share of that moment on the face round each of them."""
        if len(self.axes) == 2:
            return np.zeros(len(wrenches))
        return self._tipping(wrenches) @ self._across / len(self.positions)

    def lumped(self, points: np.ndarray, forces: np.ndarray) -> np.ndarray:
        """(bolt, 3): the same resultant as the (point, 3) ``forces`` at ``points`` (x, y), by the lever rule.

        A force at a bolt goes wholly to that bolt. The weights between are linear splines of the distance.
        """
        at_bolts = self._spline_weights(points).T @ forces
        if len(self.axes) == 1:
            # A force beside the line also has a torque, which the nearest bolts take as a couple.
            step = self.least_lever * self.axes[0]
            slopes = (self._spline_weights(points + step) - self._spline_weights(points - step)) / (
                2 * self.least_lever
            )
            torques = -((points - self.centroid) @ self._across) * (forces[:, :2] @ self.axes[0])
            at_bolts[:, :2] += np.outer(torques @ slopes, self._across)
        return at_bolts

    def nearest(self, points: np.ndarray) -> np.ndarray:
        """The index of the bolt that is nearest to each point."""
        return self._distances(points).argmin(axis=1)

    @property
    def _across(self) -> np.ndarray:
        x, y = self.axes[0]
        return np.array([-y, x])

    def _tipping(self, wrenches: np.ndarray) -> np.ndarray:
        """(load case, 2): the first moments Σ F x and Σ F y that the axial loads must have, about the centroid."""
        _, _, _, mx, my, _ = about(self.centroid, wrenches).T
        return np.column_stack([-my, mx])

    def _distances(self, points: np.ndarray) -> np.ndarray:
        return np.linalg.norm(points[:, None] - self.positions, axis=2)

    def _spline_weights(self, points: np.ndarray) -> np.ndarray:
        """(point, bolt)."""
        to_axes = self.axes.T / self.spacings.min()
        knots = self.arms @ to_axes

        def basis(at: np.ndarray) -> np.ndarray:
            distances = np.linalg.norm(at[:, None] - knots, axis=2)
            return np.column_stack([distances, np.ones(len(at)), at])

        count = len(knots)
        at_knots = basis(knots)
        side_conditions = np.pad(at_knots[:, count:].T, ((0, 0), (0, len(self.axes) + 1)))
        coefficients = np.linalg.pinv(np.vstack([at_knots, side_conditions]))[:, :count]
        return basis((points - self.centroid) @ to_axes) @ coefficients


def about(point: np.ndarray, wrenches: np.ndarray) -> np.ndarray:
    """(load case, 6): wrenches about the origin, taken about a point (x, y) of the face."""
    forces = wrenches[:, :3]
    moments = wrenches[:, 3:] - np.cross([*point, 0], forces)
    return np.hstack([forces, moments])


def shear_of(forces: np.ndarray) -> np.ndarray:
    return np.hypot(forces[..., 0], forces[..., 1])


def gaps(forces: np.ndarray, reference: np.ndarray) -> np.ndarray:
    """For each load case, the largest difference at any bolt over the largest force of the ``reference``."""
    largest = np.linalg.norm(reference, axis=2).max(axis=1)
    difference = np.linalg.norm(forces - reference, axis=2).max(axis=1)
    return np.divide(difference, largest, out=np.zeros_like(largest), where=largest > 0)
