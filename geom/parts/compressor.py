"""One compressor cylinder, laid out about the crank axis (y), with the cylinder along z."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from geom.errors import GeometryError, require
from geom.materials import MATERIALS, Material
from geom.part import Part
from geom.parts import piston as pistons
from geom.parts.crank_train import TrainRoom, TrainSize, crank_train, web_radius
from geom.parts.guided_piston import clevis_size, guided_piston
from geom.parts.guides import linear_bearing, liner
from geom.parts.piston_file import FilePiston
from geom.parts.piston_size import USUAL_FILLET, PistonSize
from geom.parts.piston_skin import Skin
from geom.parts.proportions import BOSS_RADIUS, LAND_GAP, SIDE_PLAY, SMALL_END_WIDTH
from geom.poses import Pose, first_collision
from geom.units import mm

STEEL = MATERIALS["42CrMo4"]
IRON = MATERIALS["GJL-250"]
CLEARANCE = 0.02  # of the bore, between parts that pass each other
WIDEST_SMALL_END = 0.4  # of the bore, however far apart the bosses are
PIN_BORE = 0.6  # of the piston pin's diameter
# The parts that touch by design.
JOINTS = (
    ("piston", "pin"),
    ("pin", "connecting rod"),
    ("connecting rod", "crank"),
    ("piston", "liner"),
    ("piston", "bearing"),
)


@dataclass(frozen=True)
class BearingLayout:
    """A linear bearing on a rod of ``diameter``, with two ball rows at heights above the crank axis."""

    diameter: float
    rows: tuple[float, float]
    row_width: float


@dataclass(frozen=True)
class PinSize:
    """The piston pin and what bears on it, in metres. All are centred on y = 0.

    The bosses, or the fork's cheeks, bear from ``boss_gap`` / 2 out to each of the pin's ends.
    """

    diameter: float
    bore_diameter: float
    length: float
    boss_gap: float
    small_end_width: float


@dataclass(frozen=True, eq=False)
class Compressor:
    """The parts, each in its own frame. ``piston`` includes the piston rod when there is a bearing."""

    parts: Mapping[str, Part]
    size: PistonSize
    throw: float
    rod_length: float
    bearing: BearingLayout | None
    pin: PinSize
    train: TrainSize
    from_file: FilePiston | None = None

    @property
    def land_gap(self) -> float | None:
        """How much less the ring lands' radius is than the skirt's, or than the bore's. None if there are no lands."""
        return self.from_file.land_gap if self.from_file else LAND_GAP * self.size.bore

    @property
    def pin_offset(self) -> float:
        """From the cylinder's axis to the pin's, along x. The major thrust side is +x."""
        return self.size.pin_offset

    def pose(self, angle: float) -> dict[str, Pose]:
        """Every part's place at a crank angle, which counts from the crank pointing along z."""
        crank_pin_x = self.throw * math.sin(angle)
        crank_pin_z = self.throw * math.cos(angle)
        rod_run = crank_pin_x - self.pin_offset
        rod_rise = math.sqrt(self.rod_length**2 - rod_run**2)
        rod_angle = math.atan2(rod_run, rod_rise)
        piston_pin_z = crank_pin_z + rod_rise
        return dict.fromkeys(self.parts, Pose()) | {
            "crank": Pose(angle=angle),
            "connecting rod": Pose(x=crank_pin_x, z=crank_pin_z, angle=-rod_angle),
            "piston": Pose(z=piston_pin_z),
            "pin": Pose(x=self.pin_offset, z=piston_pin_z),
        }

    def require_clear(self) -> None:
        """Refuse a layout whose parts collide. If it is symmetric, half a turn is enough."""
        is_symmetric = not (self.pin_offset or self.from_file)
        angles = np.radians(np.arange(0, 181 if is_symmetric else 360, 10))
        collision = first_collision(self.parts, [self.pose(angle) for angle in angles], JOINTS)
        if collision:
            step, one, other = collision
            raise GeometryError(
                f"the {one} and the {other} collide at a crank angle of {np.degrees(angles[step]):.0f}°. "
                "Lengthen the rod, or shorten the stroke or the skirt",
                "rod_length",
            )


def compressor(
    bore: float,
    stroke: float,
    rod_length: float,
    material: Material,
    guided: bool,
    given: Mapping[str, Any],
    from_file: FilePiston | None = None,
) -> Compressor:
    """Build every part. Dimensions missing from ``given`` scale with the bore and shrink to fit the rod.

    ``given`` may hold the fields of ``PistonSize``, ``rod_diameter``, ``row_spacing``, ``pin_bore_diameter`` and the
    dimensions that ``crank_train`` takes. A piston ``from_file`` takes the built-in trunk piston's place.
    """
    throw = stroke / 2
    require(rod_length > throw, "rod_length", f"the rod must be longer than the {throw / mm:g} mm crank")
    from_file = None if guided else from_file
    size = from_file.size if from_file else _piston_size(bore, throw, rod_length, guided, given)
    lowest_pin, highest_pin = _dead_centres(throw, rod_length, size.pin_offset)

    bearing = None
    if guided:
        size, bearing, piston, guides = _guided_parts(size, throw, rod_length, material, given)
        pin = _pin_size(size, 2 * clevis_size(size, bearing.diameter)[0], None, given)
        web_gap = pin.length + 2 * CLEARANCE * bore
    else:
        piston = from_file.part if from_file else pistons.trunk_piston(size, material)
        guides = {"liner": liner(bore, lowest_pin - size.skirt_length, highest_pin + size.compression_height, IRON)}
        pin = _pin_size(size, from_file.pin_length if from_file else pistons.PIN_LENGTH * bore, from_file, given)
        web_gap = pin.small_end_width + 2 * SIDE_PLAY * bore

    def largest_counterweight(web_outside: float) -> float:
        if guided:  # the fork passes between the webs
            return math.inf
        return Skin.of(piston.shape).room_round(-lowest_pin, web_outside) - CLEARANCE * bore

    room = TrainRoom(
        bore=bore,
        throw=throw,
        rod_length=rod_length,
        pin_diameter=pin.diameter,
        small_end_width=pin.small_end_width,
        web_gap=web_gap,
        largest_counterweight=largest_counterweight,
    )
    train, train_parts = crank_train(room, STEEL, given)
    pin_part = pistons.pin(pin.diameter, pin.bore_diameter, pin.length, given.get("pin_material", STEEL))
    return Compressor(
        parts={"piston": piston, "pin": pin_part} | guides | train_parts,
        size=size,
        throw=throw,
        rod_length=rod_length,
        bearing=bearing,
        pin=pin,
        train=train,
        from_file=from_file,
    )


def _pin_size(size: PistonSize, length: float, from_file: FilePiston | None, given: Mapping[str, float]) -> PinSize:
    play = 2 * SIDE_PLAY * size.bore
    small_end_width = SMALL_END_WIDTH * size.bore
    boss_gap = small_end_width + play
    if from_file:
        small_end_width = min(from_file.small_end_gap - play, WIDEST_SMALL_END * size.bore)
        boss_gap = from_file.boss_gap
    return PinSize(
        diameter=size.pin_diameter,
        bore_diameter=given.get("pin_bore_diameter", PIN_BORE * size.pin_diameter),
        length=length,
        boss_gap=boss_gap,
        small_end_width=small_end_width,
    )


def _dead_centres(throw: float, rod_length: float, offset: float) -> tuple[float, float]:
    """The piston pin's lowest and highest place above the crank's axis."""
    require(
        rod_length - throw > abs(offset), "rod_length", "the rod must be longer than the crank plus the pin's offset"
    )
    lowest = math.sqrt((rod_length - throw) ** 2 - offset**2)
    highest = math.sqrt((rod_length + throw) ** 2 - offset**2)
    return lowest, highest


def _pin_diameter(bore: float, rod_length: float, guided: bool, given: Mapping[str, float]) -> float:
    """As given, or else the usual share of the bore, less if the rod has no room for that."""
    if "pin_diameter" in given:
        return given["pin_diameter"]
    share = 0.2 if guided else 0.26
    diameter = min(share * bore, 0.48 * rod_length)
    require(diameter >= 0.1 * bore, "rod_length", "the rod is too short for this bore")
    return diameter


def _piston_size(bore: float, throw: float, rod_length: float, guided: bool, given: Mapping[str, float]) -> PistonSize:
    """The skirt stops short of the crank's web, but always covers the bosses."""
    offset = 0.0 if guided else given.get("pin_offset", 0.0)
    lowest_pin, _ = _dead_centres(throw, rod_length, offset)
    pin_to_web = lowest_pin - web_radius(bore, rod_length, given)
    pin = _pin_diameter(bore, rod_length, guided, given)
    clearance = CLEARANCE * bore
    rings = int(given.get("rings", 2))
    longest_skirt = min(0.38 * bore, pin_to_web - clearance)
    shortest_skirt = BOSS_RADIUS * pin + 1.5 * clearance
    return PistonSize(
        bore=bore,
        crown_thickness=given.get("crown_thickness", 0.11 * bore),
        skirt_thickness=given.get("skirt_thickness", 0.05 * bore),
        compression_height=given.get("compression_height", (0.3 + 0.085 * rings) * bore),
        skirt_length=given.get("skirt_length", max(longest_skirt, shortest_skirt)),
        pin_diameter=pin,
        rings=rings,
        pin_offset=offset,
        fillet_radius=given.get("fillet_radius", USUAL_FILLET * bore),
    )


def _guided_parts(
    size: PistonSize, throw: float, rod_length: float, material: Material, given: Mapping[str, Any]
) -> tuple[PistonSize, BearingLayout, Part, dict[str, Part]]:
    """The piston's size once its rod is long enough to pass through the bearing, with that, it and its guides."""
    bore = size.bore
    clearance = CLEARANCE * bore
    usual_diameter = float(np.clip(5 / 3 * throw, bore / 3, 0.68 * bore))
    rod_diameter = given.get("rod_diameter", usual_diameter)
    row_spacing = given.get("row_spacing", max(2 * bore / 3, 1.4 * rod_diameter))
    row_width = bore / 8
    require(row_spacing >= row_width, "row_spacing", f"the rows must be {row_width / mm:.3g} mm apart or more")

    # The fork stops short of the bearing at top dead centre, and the piston at bottom dead centre.
    _, clevis_height = clevis_size(size, rod_diameter)
    highest_pin = rod_length + throw
    lowest_pin = rod_length - throw
    bearing_bottom = highest_pin + clevis_height + clearance
    bearing_top = bearing_bottom + row_spacing + row_width
    liner_foot = bearing_top + clearance
    size = replace(size, compression_height=liner_foot - lowest_pin + size.belt_height)

    piston = guided_piston(size, rod_diameter, material, given.get("piston_rod_material", STEEL))
    guides = {
        "liner": liner(bore, liner_foot, highest_pin + size.compression_height, IRON),
        "bearing": linear_bearing(rod_diameter / mm, bearing_bottom / mm, bearing_top / mm, row_width / mm, STEEL),
    }
    rows = (bearing_bottom + row_width / 2, bearing_top - row_width / 2)
    return size, BearingLayout(rod_diameter, rows, row_width), piston, guides
