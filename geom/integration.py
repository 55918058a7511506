"""A solid's volume, centroid and inertia.

OpenCASCADE's plain rule is exact on simple faces, but can be 35 % out on splines. On their NURBS form it is mostly
right, but can be 2 % out. Its Gauss-Kronrod rule is right on both, but takes seconds over the inertia. So that rule
gives a volume, by which the two quick ways are judged.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

import cadquery as cq
import numpy as np
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps

from geom.errors import GeometryError
from geom.mass import MassProperties
from geom.solids import SHAPES_KEPT, pose_of, unplaced
from geom.units import mm

PLAIN_TOLERANCE = 1e-9  # relative, on the volume
KRONROD_TOLERANCE = 1e-6  # at 1e-3, a helical spring can be 0.06 % out
INERTIA_TOLERANCE = 1e-3  # of the same rule, where it must give the inertia too
AGREEMENT = 1e-4  # a tenth of what a mesh's volume may be out by

_ANALYTIC = {"PLANE", "CYLINDER", "CONE", "SPHERE", "TORUS"}
_SPLINES = {"BSPLINE", "BEZIER"}


def integrate(solid: cq.Solid, density: float) -> MassProperties:
    """SI mass properties of one solid. A shape that is used many times is integrated once."""
    own = _at_unit_density(unplaced(solid))
    pose = pose_of(solid.location())
    turn = pose[:, :3]
    centroid = turn @ own.centroid + pose[:, 3] * mm
    inertia = density * turn @ own.inertia @ turn.T
    return MassProperties(own.volume, mass=density * own.volume, centroid=centroid, inertia=inertia)


@lru_cache(maxsize=SHAPES_KEPT)
def _at_unit_density(solid: cq.Solid) -> MassProperties:
    centre = solid.BoundingBox().center
    volume, properties = _integrals(solid.translate(-centre))
    tensor = properties.MatrixOfInertia()
    inertia = np.array([[tensor.Value(i, j) for j in (1, 2, 3)] for i in (1, 2, 3)])
    centroid = np.array(properties.CentreOfMass().Coord()) + centre.toTuple()
    return MassProperties(volume * mm**3, mass=volume * mm**3, centroid=centroid * mm, inertia=inertia * mm**5)


def _integrals(solid: cq.Solid) -> tuple[float, GProp_GProps]:
    """The volume, and what holds the centroid and the inertia, in mm."""
    surfaces = {face.geomType() for face in solid.Faces()}
    has_splines = any(edge.geomType() in _SPLINES for edge in solid.Edges())
    volume = None
    if has_splines or not surfaces <= _ANALYTIC:
        volume = _kronrod(solid, KRONROD_TOLERANCE, with_inertia=False).Mass()
    if not volume:
        properties = _plain(solid)
        return properties.Mass(), properties

    # On a swept spline the plain rule may have the volume right and the inertia wrong.
    is_swept = has_splines and not surfaces <= _ANALYTIC | _SPLINES
    for properties in _quick_ways(solid, nurbs_first=is_swept):
        if abs(properties.Mass() / volume - 1) < AGREEMENT:
            return properties.Mass(), properties
    properties = _kronrod(solid, INERTIA_TOLERANCE, with_inertia=True)
    if not properties.Mass():
        raise GeometryError("a solid's inertia cannot be integrated. Simplify its free-form faces in your CAD system")
    return volume, properties


def _quick_ways(solid: cq.Solid, nurbs_first: bool) -> Iterator[GProp_GProps]:
    for as_nurbs in (nurbs_first, not nurbs_first):
        with suppress(Exception):  # not every solid converts, and OpenCASCADE's failures share no base class
            yield _plain(solid.toNURBS() if as_nurbs else solid)


def _plain(solid: cq.Shape) -> GProp_GProps:
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(solid.wrapped, properties, PLAIN_TOLERANCE)
    return properties


def _kronrod(solid: cq.Solid, tolerance: float, with_inertia: bool) -> GProp_GProps:
    """It has no mass if the rule fails."""
    properties = GProp_GProps()
    error = BRepGProp.VolumePropertiesGK_s(
        solid.wrapped, properties, tolerance, OnlyClosed=False, IsUseSpan=True, CGFlag=with_inertia, IFlag=with_inertia
    )
    return properties if error >= 0 else GProp_GProps()
