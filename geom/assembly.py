"""An assembly: named bodies that are not bonded, and may touch, overlap or stand apart."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from types import MappingProxyType
from typing import ClassVar

import cadquery as cq

from geom.body_names import BodyKey, BodyNames, listed
from geom.bonding import bond
from geom.cad_files import export_shape, read_bodies
from geom.errors import GeometryError, require
from geom.materials import Material, find_material
from geom.meetings import Layout, Meeting
from geom.part import Part
from geom.repair.intake import take_in
from geom.selection import Selector
from geom.solids import outer_faces


@dataclass(frozen=True, eq=False)
class Assembly(Part):
    """Named bodies, each of one solid and one material, which share no face and are meshed apart.

    Make one with ``from_shape`` or ``from_file``. Its face numbers run through all the faces of the first body,
    then those of the second, and so on.
    """

    _layout: Layout = field(default=None, repr=False, kw_only=True)  # type: ignore[assignment]

    is_bonded: ClassVar[bool] = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self._layout is None or self._layout.solids is not self.solids:
            object.__setattr__(self, "_layout", Layout(self.solids, self.names))
            object.__setattr__(self, "solids", self._layout.solids)

    @classmethod
    def from_shape(  # type: ignore[override]
        cls,
        shape: cq.Workplane | cq.Shape | cq.Assembly,
        material: Material | str | None,
        faces: Mapping[str, Selector] | None = None,
        *,
        materials: Mapping[BodyKey, Material | str] | None = None,
        omit: Collection[BodyKey] = (),
    ) -> "Assembly":
        """Make a body of each solid or closed surface, repair what needs it, and name faces.

        A body is given by its name, or by its solid's number from 1, counted before any is omitted. The name of a
        sub-assembly, or one that several solids share, stands for them all.

        Args:
            shape: The solids, in mm. The children of a ``cq.Assembly`` give them their names.
            material: A material or a library name, for every body that has none of its own. None if they all do.
            faces: A selector for each name, as ``with_faces`` takes them.
            materials: For any of the bodies, its own. A body's own entry wins over that of its group.
            omit: The bodies to leave out, which may be faulty solids or open surfaces.

        Raises:
            GeometryError: A solid cannot be repaired, a surface is open, a body or material is unknown, a body
                has no material, every body is omitted, or a selector picks no face.
        """
        sound = take_in(shape).sound(omit=[omit] if isinstance(omit, str | int) else omit)
        bodies = sound.bodies
        made_of = _materials(bodies, material, materials or {})
        unnamed = cls(
            sound.solids, made_of, faces={}, names=bodies.names, aliases=bodies.aliases, repairs=sound.repairs
        )
        return unnamed.with_faces(faces or {})

    @classmethod
    def from_file(
        cls,
        path: str | Path,
        material: Material | str | None,
        faces: Mapping[str, Selector] | None = None,
        *,
        materials: Mapping[BodyKey, Material | str] | None = None,
        omit: Collection[BodyKey] = (),
    ) -> "Assembly":
        """Read an assembly from a CAD file.

        Args:
            path: A STEP or IGES file, whose components give the bodies their names, or a BREP file in mm.
            material: A material or a library name, for every body that has none of its own. None if they all do.
            faces: A selector for each name, as ``with_faces`` takes them.
            materials: For any of the bodies, its own, as ``from_shape`` takes them.
            omit: The names or numbers of the bodies to leave out.

        Raises:
            GeometryError: The file cannot be read, is damaged or too large, or ``from_shape`` refuses its shape.
        """
        return cls.from_shape(read_bodies(Path(path)), material, faces, materials=materials, omit=omit)

    @property
    def meetings(self) -> list[Meeting]:
        """Each pair of bodies that are within 5 % of the smaller one's diagonal of each other. Measured once."""
        return list(self._layout.meetings)

    def gap(self, first: int | str, second: int | str) -> float:
        """The least distance between two bodies however far apart, in m. It is 0 if they touch or overlap.

        Args:
            first: A body's index in ``solids``, as ``body`` gives it and a ``Meeting`` holds it; or its name.
            second: The other body, likewise.

        Raises:
            GeometryError: There is no such body.
        """
        indices = [self.body(key) if isinstance(key, str) else key for key in (first, second)]
        for index in indices:
            count = len(self.solids)
            require(0 <= index < count, "body", f"no body has the index {index}; they run from 0 to {count - 1}")
        return self._layout.gap(*indices)

    def bonded(self) -> Part:
        """The same bodies as one conformal part. Each named face keeps those of its pieces that still show.

        Raises:
            GeometryError: The bodies overlap or do not all touch over faces, or a named face is wholly hidden.
        """
        bonded = bond(self._layout.given, self.names)
        before = [face for solid in self._layout.given for face in solid.Faces()]
        number_of = {face: number for number, face in enumerate(outer_faces(bonded.solids), 1)}
        faces = {}
        for name, numbers in self.faces.items():
            pieces = [piece for number in numbers for piece in bonded.descendants(before[number - 1])]
            faces[name] = tuple(sorted({number_of[piece] for piece in pieces if piece in number_of}))
            if not faces[name]:
                raise GeometryError(
                    f"face {name!r} is wholly hidden between bonded bodies. Choose an outer face, or keep the bodies "
                    "apart with an entry under [connections]",
                    name,
                )
        named = MappingProxyType(faces)
        return Part(bonded.solids, self.materials, named, self.warnings, self.names, self.aliases, self.repairs)

    def export(self, path: str | Path) -> None:
        """Write the bodies, in millimetres. A STEP file keeps their names.

        Args:
            path: The file, whose suffix chooses the format: .step (or .stp), .stl or .brep.

        Raises:
            GeometryError: The suffix is none of those.
            OSError: The file could not be written.
        """
        export_shape(self.shape, Path(path), dict(zip(self.names, self.solids, strict=True)))


def layout_of(assembly: Assembly) -> Layout:
    return assembly._layout  # noqa: SLF001


def _materials(
    bodies: BodyNames, common: Material | str | None, own: Mapping[BodyKey, Material | str]
) -> tuple[Material, ...]:
    """One for each kept body. An omitted one may be given a material too."""
    kept = range(len(bodies.names))
    chosen = {} if common is None else dict.fromkeys(kept, find_material(common))
    members = {key: bodies.find(key, "materials", or_omitted=True) for key in own}
    for key in sorted(own, key=lambda key: -len(members[key])):  # the largest group first, to be overruled
        try:
            chosen |= dict.fromkeys(members[key], find_material(own[key]))
        except GeometryError as error:
            raise GeometryError(f"body {key!r}: {error}", "materials") from None
    lacking = [bodies.names[index] for index in kept if index not in chosen]
    require(not lacking, "material", f"no material is given for {listed(lacking)}")
    return tuple(chosen[index] for index in kept)
