"""Linear elastic laws. A new one is a kind of ``Material``, and a function registered with ``law_of``."""

from dataclasses import dataclass
from functools import singledispatch

import numpy as np
from skfem.models.elasticity import lame_parameters

from fem.elements.integrals import isotropic
from geom import Material


@dataclass(frozen=True, eq=False)
class ElasticLaw:
    """σ = ``elasticity`` (ε − ``expansion`` ΔT), in the order xx, yy, zz, xy, yz, xz, with engineering shears."""

    elasticity: np.ndarray
    expansion: np.ndarray | None

    def matches(self, other: "ElasticLaw") -> bool:
        same_expansion = np.array_equal(np.asarray(self.expansion), np.asarray(other.expansion))
        return same_expansion and np.array_equal(self.elasticity, other.elasticity)

    def energy_density(self, stress: np.ndarray) -> np.ndarray:
        strain = stress.reshape(-1, 6) @ np.linalg.inv(self.elasticity)
        return np.einsum("...i,...i->...", stress, strain.reshape(stress.shape)) / 2

    def energy(self, stress: np.ndarray, volumes: np.ndarray) -> float:
        """The integral of the density, where each stress stands for its volume."""
        at_points = stress.reshape(-1, 6)
        products = at_points.T @ (volumes.reshape(-1, 1) * at_points)
        return float(np.vdot(products, np.linalg.inv(self.elasticity))) / 2


@singledispatch
def law_of(material: Material) -> ElasticLaw:
    """Hooke's law for an isotropic material."""
    elasticity = isotropic(*lame_parameters(material.youngs_modulus, material.poisson_ratio))
    if material.thermal_expansion is None:
        return ElasticLaw(elasticity, None)
    return ElasticLaw(elasticity, material.thermal_expansion * np.array([1.0, 1, 1, 0, 0, 0]))
