"""A trunk piston from a CAD file: put in the frame that ``piston_size`` describes, named and measured."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from types import MappingProxyType

import cadquery as cq
import numpy as np

from geom.cad_files import read_bodies
from geom.errors import require
from geom.materials import Material
from geom.mesher.exact_faces import exact_faces
from geom.part import Part
from geom.parts import piston_faces as find
from geom.parts.piston import PIN_LENGTH
from geom.parts.piston_axes import is_crown_up, pin_bore, piston_axis
from geom.parts.piston_size import PistonSize
from geom.parts.piston_skin import Skin
from geom.repair.intake import take_in
from geom.selection import Selector
from geom.units import mm

# Fractions of the bore.
MOST_CLEARANCE = 0.004  # radial, as for a built-in piston
NO_OFFSET = 1e-5  # a smaller one is rounding
SAME_OFFSET = 1e-3
PIN_END_ROOM = 0.005  # from the pin's corner to the liner
LEAST_SMALL_END_GAP = 0.1
CROWN_RIM = 0.45  # the compression height is read outside this radius
CROWN_MIDDLE = 0.3  # and the crown's thickness inside this one

EYE_RADIUS = 0.6  # of the pin's diameter: the least small end, for which the bosses' gap is measured
DIGITS = 8  # of a length in metres: more are the rounding of the move
HALF_TURN_ABOUT_Y = np.diag([-1.0, 1.0, -1.0])
HALF_TURN_ABOUT_Z = np.diag([-1.0, -1.0, 1.0])


@dataclass(frozen=True, eq=False)
class FilePiston:
    """The piston, with faces crown, skirt, pin_bore and perhaps lands; and its measures, in metres.

    The pin bears from y = ±``boss_gap`` / 2 outwards. ``small_end_gap`` is what the bosses leave free, which is less
    if the bore has a chamfer. ``land_gap`` is the skirt's radius less the widest land's, and None with no lands.
    """

    part: Part
    size: PistonSize
    skirt_diameter: float
    land_gap: float | None
    pin_length: float
    boss_gap: float
    small_end_gap: float


def read_piston(
    path: Path, bore: float, material: Material, selectors: Mapping[str, Selector], pin_offset: float = 0.0
) -> FilePiston:
    """``selectors`` may pick the crown, skirt or pin_bore, in the file's frame. The rest are found.

    An offset pin is put towards +x, unless ``pin_offset`` is negative. With none, the larger side of the skirt is.
    """
    part = _one_solid(path, material).with_faces(selectors)
    (solid,) = part.solids
    given = {name: part.faces.get(name, ()) for name in ("crown", "skirt", "pin_bore")}
    as_drawn = Skin.of(solid)
    exact = exact_faces(solid.Faces())
    axis = piston_axis(as_drawn, exact, given["skirt"])
    pin = pin_bore(as_drawn, exact, axis, given["pin_bore"])

    origin = axis.origin + axis.axis * ((pin.exact.origin - axis.origin) @ axis.axis)
    sideways = np.cross(pin.exact.axis, axis.axis)
    sideways /= np.linalg.norm(sideways)
    axes = np.array([sideways, np.cross(axis.axis, sideways), axis.axis])
    if not is_crown_up(as_drawn.seen_from(origin, axes), given["crown"]):
        axes = HALF_TURN_ABOUT_Y @ axes

    skin = as_drawn.seen_from(origin, axes)
    faces, rings = _named_faces(solid, skin, bore, given, pin.faces)
    offset = float((pin.exact.origin - origin) @ axes[0])
    offset = offset if abs(offset) > NO_OFFSET * bore else 0.0
    if _faces_wrong_way(skin.on(*faces["skirt"]), offset, pin_offset, bore):
        axes = HALF_TURN_ABOUT_Z @ axes
        offset = 0.0 - offset
        skin = as_drawn.seen_from(origin, axes)

    frame = cq.Plane(tuple(origin / mm), xDir=tuple(axes[0]), normal=tuple(axes[2]))
    placed = replace(part, solids=(frame.toLocalCoords(solid),), faces=MappingProxyType(faces))
    size = _size(skin, faces, bore, 2 * pin.exact.radius, offset, rings)
    has_circlips = bool(given["pin_bore"]) or len(faces["pin_bore"]) < len(pin.faces)
    return _measured(placed, skin, size, has_circlips)


def _one_solid(path: Path, material: Material) -> Part:
    """Bonded, a pin or a ring would pass for part of the piston."""
    shape = read_bodies(path)
    sound = take_in(shape).sound()
    named = zip(sound.bodies.names, sound.solids, strict=True)
    bodies = [f"{name} ({solid.Volume() / 1000:.3g} cm³)" for name, solid in named]
    cause = f"it has {len(bodies)} bodies: {', '.join(bodies[:8])}. Export the piston alone, as one solid"
    require(len(bodies) == 1, "file", cause)
    return replace(Part.from_shape(sound.solids[0], material), repairs=sound.repairs)


def _named_faces(
    solid: cq.Solid, skin: Skin, bore: float, given: Mapping[str, Sequence[int]], whole_bore: Sequence[int]
) -> tuple[dict[str, tuple[int, ...]], int]:
    """With the number of ring grooves."""
    outside = find.outside_faces(skin)
    require(bool(outside), "file", f"no face runs along the liner, at its widest of {2 * skin.radii.max() / mm:.5g} mm")
    grooves = find.ring_grooves(skin, outside)
    skirt = given["skirt"] or find.skirt_faces(skin, outside, grooves)
    find.check_skirt(skin, skirt, outside)
    find.check_diameter(skin, skirt, bore, MOST_CLEARANCE * bore)
    crown = given["crown"] or find.crown_faces(solid, skin, outside)
    find.check_crown(skin, crown, bore)
    faces = {
        "crown": crown,
        "lands": find.land_faces(skin, outside, skirt),
        "pin_bore": given["pin_bore"] or find.bearing_faces(skin, whole_bore),
        "skirt": skirt,
    }
    return {name: tuple(numbers) for name, numbers in faces.items() if numbers}, len(grooves)


def _faces_wrong_way(skirt: Skin, offset: float, wanted: float, bore: float) -> bool:
    agrees = not wanted or abs(abs(wanted) - abs(offset)) < SAME_OFFSET * bore
    cause = f"the file's pin is {abs(offset) / mm:.3g} mm off the axis. Give that with a sign, or remove this key"
    require(agrees, "pin_offset", cause)
    if offset:
        return (offset < 0) != (wanted < 0)
    return bool(skirt.areas @ np.sign(skirt.centres[:, 0]) < 0)


def _size(
    skin: Skin, faces: Mapping[str, Sequence[int]], bore: float, pin: float, offset: float, rings: int
) -> PistonSize:
    """The crown's thickness is its least, and the skirt's its median down the thrust side."""
    crown = skin.on(*faces["crown"])
    skirt = skin.on(*faces["skirt"])
    rim = crown.radii >= min(CROWN_RIM * bore, crown.radii.max())

    grid = np.linspace(-CROWN_MIDDLE, CROWN_MIDDLE, 13) * bore
    lines = [skin.pierce(2, (x, y)) for x in grid for y in grid if np.hypot(x, y) <= 1.001 * grid[-1]]
    crown_walls = [levels[-1] - levels[-2] for levels, hit in lines if len(hit) > 1 and hit[-1] in faces["crown"]]
    require(bool(crown_walls), "crown", f"faces {list(faces['crown'])} do not cover the piston's middle")

    heights = np.linspace(skirt.heights.min(), skirt.heights.max(), 11)[1:-1]
    lines = [skin.pierce(0, (0.0, height)) for height in heights]
    skirt_walls = [levels[-1] - levels[-2] for levels, hit in lines if len(hit) > 1 and hit[-1] in faces["skirt"]]
    require(bool(skirt_walls), "skirt", f"faces {list(faces['skirt'])} do not cover the middle of the thrust side")

    return PistonSize(
        bore=bore,
        crown_thickness=_tidy(min(crown_walls)),
        skirt_thickness=_tidy(np.median(skirt_walls)),
        compression_height=_tidy(crown.heights[rim].max()),
        skirt_length=_tidy(-skirt.heights.min()),
        pin_diameter=_tidy(pin),
        rings=rings,
        pin_offset=_tidy(offset),
    )


def _measured(part: Part, skin: Skin, size: PistonSize, has_circlips: bool) -> FilePiston:
    """The pin reaches to the circlips. With none it is as long as a built-in one, if the bosses are."""
    bore = size.bore
    small_end_gap = _small_end_gap(skin, size)
    cause = f"it leaves {small_end_gap / mm:.3g} mm between the bosses, too little for a connecting rod's small end"
    require(small_end_gap >= LEAST_SMALL_END_GAP * bore, "file", cause)

    along_pin = skin.on(*part.faces["pin_bore"]).points[:, 1]
    boss_gap = 2 * np.abs(along_pin).min()
    corner = abs(size.pin_offset) + size.pin_diameter / 2
    within_liner = 2 * np.sqrt(((0.5 - PIN_END_ROOM) * bore) ** 2 - corner**2)
    pin_length = min(2 * along_pin.max(), -2 * along_pin.min(), within_liner)
    if not has_circlips:  # but it must reach well into bosses that are short
        pin_length = min(pin_length, max(PIN_LENGTH * bore, boss_gap + size.pin_diameter))
    require(
        pin_length > boss_gap, "pin_bore", f"a pin that clears the liner cannot span the {boss_gap / mm:.3g} mm gap"
    )

    skirt_radius = skin.on(*part.faces["skirt"]).radii.max()
    lands = part.faces.get("lands")
    return FilePiston(
        part=part,
        size=size,
        skirt_diameter=_tidy(2 * skirt_radius),
        land_gap=_tidy(skirt_radius - skin.on(*lands).radii.max()) if lands else None,
        pin_length=_tidy(pin_length),
        boss_gap=_tidy(boss_gap),
        small_end_gap=_tidy(small_end_gap),
    )


def _small_end_gap(skin: Skin, size: PistonSize) -> float:
    """Twice the least distance from the middle to a boss, on a circle round the pin. It is 0 if the middle is solid."""
    radius = EYE_RADIUS * size.pin_diameter
    half_gap = size.bore / 2
    for angle in np.radians(np.arange(0, 360, 15)):
        levels, _ = skin.pierce(1, (size.pin_offset + radius * np.cos(angle), radius * np.sin(angle)))
        is_solid = (levels > 0).sum() % 2
        half_gap = 0.0 if is_solid else np.abs(levels).min(initial=half_gap)
    return 2 * half_gap


def _tidy(length: float) -> float:
    return round(float(length), DIGITS) + 0.0
