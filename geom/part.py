"""A part: bonded solids, their materials, and named faces."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import ClassVar, Self

import cadquery as cq
import numpy as np

from geom.body_names import Aliases, BodyKey, BodyNames
from geom.body_selection import FacePicker
from geom.bonding import bond
from geom.cad_files import export_shape, read_bodies
from geom.errors import GeometryError
from geom.facets import tessellated
from geom.integration import integrate
from geom.mass import MassProperties, combine
from geom.materials import Material, find_material
from geom.repair.intake import take_in
from geom.selection import Selector
from geom.solids import outer_faces as outer_faces
from geom.units import mm

DRAWING_TOLERANCE = 0.1  # CadQuery's linear deflection: coarse, so that the facet angle governs


@dataclass(frozen=True, eq=False)
class Part:
    """Bonded solids, one material each, and names for sets of outer faces.

    Make one with ``from_shape`` or ``from_file``.

    Attributes:
        solids: CadQuery solids, in mm, which share the faces where they touch.
        materials: One for each solid.
        faces: The face numbers that each name stands for. They run from 1, as ``crosshead inspect`` prints them.
        warnings: A sentence for each face that was picked by a point that is not on it.
        names: One for each solid: unique, and fit for a result key. A solid that has none goes by its number.
        aliases: The indices of the solids that each number, original spelling or name of a group stands for.
        repairs: A sentence for each repair that the CAD model needed, with its body, place and change in volume.
    """

    solids: tuple[cq.Solid, ...]
    materials: tuple[Material, ...]
    faces: Mapping[str, tuple[int, ...]]
    warnings: tuple[str, ...] = ()
    names: tuple[str, ...] = ()
    aliases: Aliases = field(default_factory=dict, repr=False)
    repairs: tuple[str, ...] = ()

    is_bonded: ClassVar[bool] = True

    def __post_init__(self) -> None:
        numbers = range(1, len(self.solids) + 1)
        if not self.names:
            object.__setattr__(self, "names", tuple(map(str, numbers)))
        if not self.aliases:
            object.__setattr__(self, "aliases", {number: (number - 1,) for number in numbers})

    @classmethod
    def from_shape(
        cls,
        shape: cq.Workplane | cq.Shape | cq.Assembly,
        material: Material | str | Sequence[Material | str],
        faces: Mapping[str, Selector] | None = None,
    ) -> "Part":
        """Check, repair and bond the solids, then name faces on the finished shape.

        Args:
            shape: One or more solids that touch, in mm. A closed surface counts as a solid.
            material: A material or a library name, for all the solids; or a list with one for each.
            faces: A selector for each name, as ``with_faces`` takes them.

        Raises:
            GeometryError: A solid cannot be repaired, a surface is open, the solids overlap or do not
                touch, a material is unknown or missing, or a selector picks no face.
        """
        sound = take_in(shape).sound()
        solids = sound.solids
        sound = sound.without({index for index, solid in enumerate(solids) if solid in solids[:index]})  # listed twice
        bodies = sound.bodies
        solids = bond(sound.solids, bodies.names).solids
        given = [material] * len(solids) if isinstance(material, Material | str) else material
        if len(given) != len(solids):
            raise GeometryError(f"{len(given)} materials for {len(solids)} solids", "material")
        materials = tuple(find_material(each) for each in given)
        unnamed = cls(solids, materials, faces={}, names=bodies.names, aliases=bodies.aliases, repairs=sound.repairs)
        return unnamed.with_faces(faces or {})

    @classmethod
    def from_file(
        cls, path: str | Path, material: Material | str, faces: Mapping[str, Selector] | None = None
    ) -> "Part":
        """Read a part from a CAD file.

        Args:
            path: A STEP or IGES file, in whatever unit it states, or a BREP file in mm.
            material: A material or a library name, for all the solids.
            faces: A selector for each name, as ``with_faces`` takes them.

        Raises:
            GeometryError: The file cannot be read, is damaged or too large, or ``from_shape`` refuses its shape.
        """
        return cls.from_shape(read_bodies(Path(path)), material, faces)

    def with_faces(self, faces: Mapping[str, Selector]) -> Self:
        """A copy with more named faces.

        Args:
            faces: For each name, a CadQuery selector such as ``">Z"``, a face number, ``{"near": (x, y, z)}``
                with the point in m, a function that tests a ``cq.Face``, or a list of these.
                ``{"body": name}`` is all the faces of a body, and with ``"select": selector`` or ``"near": point``
                a choice among them. In an assembly, a number under ``select`` counts that body's own faces.

        Raises:
            GeometryError: A selector is malformed or picks no face, or a point is far from every face or
                equally near two.
        """
        picker = FacePicker(self.solids, self.body_names, self.is_bonded)
        named = dict(self.faces)
        warnings = self.warnings
        for name, selector in faces.items():
            selection = picker.pick(selector, name)
            named[name] = selection.numbers
            warnings += selection.warnings
        return replace(self, faces=MappingProxyType(named), warnings=warnings)

    def body(self, key: BodyKey) -> int:
        """The index of one body in ``solids``, ``materials`` and ``names``.

        Args:
            key: Its name, or its solid's number from 1 in the source, counted before any was omitted.

        Raises:
            GeometryError: No body has that name or number, it is omitted, or the name stands for several.
        """
        return self.body_names.find_one(key)

    def bodies(self, key: BodyKey) -> tuple[int, ...]:
        """The indices of all the bodies that a name stands for.

        Args:
            key: What ``body`` takes, the name of a sub-assembly, or a name that several solids share.

        Raises:
            GeometryError: It stands for no body, or only for omitted ones.
        """
        return self.body_names.find(key)

    def body_alone(self, index: int) -> "Part":
        """One body as a part, with its share of the named faces in its own numbering.

        Args:
            index: Its index in ``solids``.
        """
        solid = self.solids[index]
        own_number = {face: number for number, face in enumerate(solid.Faces(), 1)}
        faces = {}
        for name, numbers in self.faces.items():
            named = [self._outer_faces[number - 1] for number in numbers]
            if own := tuple(own_number[face] for face in named if face in own_number):
                faces[name] = own
        names = (self.names[index],)
        return Part((solid,), (self.materials[index],), MappingProxyType(faces), names=names, repairs=self.repairs)

    @property
    def body_names(self) -> BodyNames:
        """``names`` and ``aliases`` together, to look bodies up in.

        :meta private:
        """
        return BodyNames(self.names, self.aliases)

    @cached_property
    def shape(self) -> cq.Shape:
        """The whole part as one CadQuery shape, in mm."""
        if len(self.solids) == 1:
            return self.solids[0]
        return cq.Compound.makeCompound(self.solids)

    @cached_property
    def mass_properties(self) -> MassProperties:
        """The volume, mass, centroid and inertia of all the solids together, in SI units."""
        return combine(self.mass_properties_by_solid)

    @cached_property
    def mass_properties_by_solid(self) -> tuple[MassProperties, ...]:
        """Those of each solid alone."""
        pairs = zip(self.solids, self.materials, strict=True)
        return tuple(integrate(solid, material.density) for solid, material in pairs)

    @cached_property
    def _outer_faces(self) -> list[cq.Face]:
        return outer_faces(self.solids)

    def export(self, path: str | Path) -> None:
        """Write the part's shape, in millimetres.

        Args:
            path: The file, whose suffix chooses the format: .step (or .stp), .stl or .brep.

        Raises:
            GeometryError: The suffix is none of those.
            OSError: The file could not be written.
        """
        export_shape(self.shape, Path(path))


def triangulate(shape: cq.Shape, facet_angle: float = 0.2) -> tuple[np.ndarray, np.ndarray]:
    """Points (m) and triangles for drawing. No point is shared between faces, so edges stay sharp."""
    points, triangles = tessellated(shape, DRAWING_TOLERANCE, facet_angle)
    return points * mm, triangles
