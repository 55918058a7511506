"""The solids that a case gives for its inertias.

CadQuery takes longer to load than the whole closed form takes to run. So each solid's mass properties and STEP file
are kept in the cache, and the solid itself is built only when they are missing, or to mesh or draw it.
"""

import json
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from pydantic import BaseModel

from geom import cache
from geom.mass import MassProperties
from geom.materials import Material
from studies.errors import blame
from studies.machines.flywheel.case import FlywheelCase, Solid
from studies.machines.flywheel.shaft.keys import SteppedShaft

if TYPE_CHECKING:
    from geom.part import Part

EQUAL_MOMENTS = 0.05  # principal moments this close count as equal, as a keyway or a dowel hole leaves them


Rings = tuple[tuple[float, float, float], ...]


@dataclass(frozen=True, eq=False)
class Source:
    """How to make the solid under a dotted ``key``. ``dimensions`` are those that the case gives elsewhere."""

    key: str
    solid: Solid
    dimensions: dict[str, Any]

    @cached_property
    def built(self) -> tuple["Part", Rings]:
        from geom.part import Part
        from geom.parts.flywheel import Wheel
        from studies.part.sources import built_in

        solid = self.solid
        if solid.file:
            with blame(f"{self.key}.file"):
                return Part.from_file(solid.file, solid.material), ()
        name = solid.part or ""
        library = _library(with_shaft="steps" in self.dimensions)
        if name in library:
            library[name] = partial(library[name], **self.dimensions)
        made = built_in(library, name, solid.parameters, solid.material, self.key)
        return (made.part, made.rings) if isinstance(made, Wheel) else (made, ())

    def cache_key(self, purpose: str) -> bytes:
        """All that the solid depends on. The cache adds the code that builds it."""
        solid = self.solid
        about = ["flywheel", purpose, solid.part, solid.parameters, self.dimensions, asdict(solid.material)]
        contents = solid.file.suffix.encode() + solid.file.read_bytes() if solid.file else b""
        return json.dumps(about, sort_keys=True).encode() + contents

    def measure(self) -> tuple[MassProperties, Rings]:
        key = self.cache_key("mass")
        stored = cache.load(key)
        if not stored:
            part, rings = self.built
            stored = {name: np.array(value) for name, value in asdict(part.mass_properties).items()}
            stored["rings"] = np.array(rings)
            cache.store(key, stored)
        properties = MassProperties(
            float(stored["volume"]), float(stored["mass"]), stored["centroid"], stored["inertia"]
        )
        return properties, tuple(map(tuple, stored["rings"].tolist()))

    def write_step(self, path: Path) -> None:
        key = self.cache_key("step")
        if stored := cache.load(key):
            path.write_bytes(stored["step"].tobytes())
            return
        part, _ = self.built
        part.export(path)
        cache.store(key, {"step": np.frombuffer(path.read_bytes(), np.uint8)})


@dataclass(frozen=True, eq=False)
class Rotor:
    """A solid with the line that it turns about.

    ``built_in`` is the part's name in the library, or empty for a user's file. A built-in flywheel has ``rings``: the
    inner radius, outer radius and thickness of each step of its section.
    """

    source: Source
    properties: MassProperties
    built_in: str = ""
    axis: tuple[float, ...] = (0, 0, 1)
    point: tuple[float, ...] = (0, 0, 0)
    rings: Rings = ()

    @property
    def part(self) -> "Part":
        part, _ = self.source.built
        return part

    @property
    def direction(self) -> np.ndarray:
        return np.array(self.axis) / np.linalg.norm(self.axis)

    @property
    def frame(self) -> np.ndarray:
        """Three unit vectors at right angles, one to a row. The last lies along the axis, in either sense."""
        _, _, along_then_across = np.linalg.svd(self.direction[None])
        return along_then_across[[1, 2, 0]]

    @property
    def inertia(self) -> float:
        tensor = self.properties.inertia_about(np.array(self.point))
        return float(self.direction @ tensor @ self.direction)

    @property
    def symmetry_axis(self) -> np.ndarray:
        """The principal axis of the greatest moment of inertia; for a drum longer than it is wide, of the least.

        Where all three moments are equal they single out no axis, and the given one stands.
        """
        moments, axes = np.linalg.eigh(self.properties.inertia)
        least, middle, greatest = moments
        if greatest - least < EQUAL_MOMENTS * greatest:
            return self.direction
        is_drum = greatest - middle < min(EQUAL_MOMENTS * greatest, middle - least)
        axis = axes[:, 0] if is_drum else axes[:, 2]
        return axis * np.sign(axis[np.abs(axis).argmax()])

    @property
    def tilt(self) -> float:
        """The angle between the given axis and the axis of symmetry."""
        return float(np.arccos(min(abs(self.direction @ self.symmetry_axis), 1)))

    @property
    def eccentricity(self) -> float:
        """The distance from the given axis to the centroid."""
        offset = self.properties.centroid - self.point
        return float(np.linalg.norm(np.cross(self.direction, offset)))


def spring_steel(shear_modulus: float) -> Material:
    """For springs and shafts. Only their stiffness is judged, so the density and strength are nominal."""
    return Material(
        youngs_modulus=2.6 * shear_modulus,  # E = 2(1 + ν)G
        poisson_ratio=0.3,
        density=7850,
        yield_strength=1200e6,
        name="spring steel",
    )


def build_rotors(case: FlywheelCase) -> dict[str, Rotor]:
    """The case's solids, by their dotted keys."""
    return {key: _rotor(case, key, solid) for key, solid in _solids(case, "")}


def _solids(table: Any, prefix: str) -> Iterator[tuple[str, Solid]]:
    for key, value in dict(table).items():
        if isinstance(value, Solid):
            yield prefix + key, value
        elif isinstance(value, BaseModel | dict):
            yield from _solids(value, f"{prefix}{key}.")


def _rotor(case: FlywheelCase, key: str, solid: Solid) -> Rotor:
    source = Source(key, solid, _dimensions_given_elsewhere(case, solid.part))
    properties, rings = source.measure()
    if solid.axis:
        # Without a point, the axis goes through the centroid, as a balanced rotor's does.
        return Rotor(source, properties, axis=solid.axis, point=solid.point or tuple(properties.centroid))
    return Rotor(source, properties, built_in=solid.part or "", rings=rings)


def _dimensions_given_elsewhere(case: FlywheelCase, part: str | None) -> dict[str, Any]:
    shaft = case.gearbox.shaft_stiffness
    if part == "clutch-lining":
        return {"outer_diameter": 2 * case.clutch.outer_radius, "inner_diameter": 2 * case.clutch.inner_radius}
    if part == "crankshaft" and case.engine.crank_train:
        return {"cylinders": case.engine.cylinders, "throw": case.engine.crank_train.crank_radius}
    if part == "crankshaft":
        return {"cylinders": case.engine.cylinders}
    if part == "input-shaft" and isinstance(shaft, SteppedShaft):
        return {"steps": shaft.steps}
    return {}


def _library(with_shaft: bool) -> dict[str, Callable[..., Any]]:
    """The built-in parts. The input shaft is one only if the case gives its steps."""
    from geom.parts import flywheel, shafts

    library: dict[str, Callable[..., Any]] = {
        "flywheel": flywheel.flywheel,
        "primary": flywheel.primary,
        "secondary": flywheel.secondary,
        "clutch-lining": flywheel.clutch_lining,
        "clutch-hub": flywheel.clutch_hub,
        "crankshaft": shafts.crankshaft,
    }
    if with_shaft:
        library["input-shaft"] = shafts.stepped_shaft
    return library
