"""The dimensions of the connecting rod and the crank: as given, or else in proportion."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from geom.errors import require
from geom.parts.proportions import BIG_END_RADIUS, LEAST_COUNTERWEIGHT, SMALL_END_RADIUS, WEB_RADIUS
from geom.units import mm

# The rod's I-section. In the plane of motion, as shares of the eyes' diameters:
SHANK_DEPTH = 0.68
POCKET_DEPTH = 0.4
# and along the pins, as shares of the eyes' width:
FLANGE_WIDTH = 0.65
SHANK_WEB_WIDTH = 0.25

# As shares of the crank pin's diameter.
JOURNAL_DIAMETER = 1.04
JOURNAL_LENGTH = 1.3
WEB_THICKNESS = 0.42
FILLET_RADIUS = 0.07
FILLET_PLAY = 0.01  # between a fillet and the big end
FILLET_LAND = 0.03  # of flat web that is left round a fillet


@dataclass(frozen=True)
class TrainRoom:
    """What the cylinder and the piston fix for the rod and the crank, in metres.

    ``web_gap`` is the least gap between the webs. ``largest_counterweight`` gives the radius that clears the piston,
    for webs that reach to plus and minus the y that it is given.
    """

    bore: float
    throw: float
    rod_length: float
    pin_diameter: float
    small_end_width: float
    web_gap: float
    largest_counterweight: Callable[[float], float]


@dataclass(frozen=True)
class RodSize:
    """A connecting rod's dimensions, in metres. Heights count from the big end's centre.

    The shank tapers with the eyes. ``shank_depth`` is in the plane of motion, halfway between their centres.
    """

    length: float
    small_bore: float
    big_bore: float
    width: float
    shank_depth: float
    shank_width: float

    @classmethod
    def usual(cls, length: float, small_bore: float, big_bore: float, width: float) -> "RodSize":
        depth = SHANK_DEPTH * (SMALL_END_RADIUS * small_bore + BIG_END_RADIUS * big_bore)
        return cls(length, small_bore, big_bore, width, shank_depth=depth, shank_width=FLANGE_WIDTH * width)

    @property
    def small_eye(self) -> float:
        """Its outer radius."""
        return SMALL_END_RADIUS * self.small_bore

    @property
    def big_eye(self) -> float:
        """Its outer radius."""
        return BIG_END_RADIUS * self.big_bore

    @property
    def pocket(self) -> tuple[float, float] | None:
        """The heights between which the shank is an I. A very short rod stays solid."""
        bottom = 1.15 * self.big_eye
        top = self.length - 1.15 * self.small_eye
        return (bottom, top) if top - bottom > 0.5 * self.small_bore else None

    @property
    def web_width(self) -> float:
        """Of the I's web, along the pins."""
        return self.shank_width * SHANK_WEB_WIDTH / FLANGE_WIDTH

    def depth_at(self, height: float) -> float:
        return self._tapered(height / self.length)

    def pocket_depth_at(self, height: float) -> float:
        """Zero where the shank is solid."""
        if not (self.pocket and self.pocket[0] <= height <= self.pocket[1]):
            return 0.0
        bottom, top = self.pocket
        return POCKET_DEPTH / SHANK_DEPTH * self._tapered((height - bottom) / (top - bottom))

    def _tapered(self, share: float) -> float:
        eye = self.big_eye + share * (self.small_eye - self.big_eye)
        return self.shank_depth * 2 * eye / (self.big_eye + self.small_eye)


@dataclass(frozen=True)
class CrankSize:
    """The dimensions of one throw, in metres. ``web_radius`` is how far a web reaches round the crank pin's centre."""

    throw: float
    pin_diameter: float
    journal_diameter: float
    journal_length: float
    fillet_radius: float
    web_gap: float
    web_thickness: float
    web_radius: float
    counterweight_radius: float

    @property
    def web_outside(self) -> float:
        """From the middle of the throw, along y."""
        return self.web_gap / 2 + self.web_thickness


@dataclass(frozen=True)
class TrainSize:
    rod: RodSize
    crank: CrankSize


def train_size(room: TrainRoom, given: Mapping[str, float]) -> TrainSize:
    crank = _crank_size(room, given)
    return TrainSize(_rod_size(room, crank.pin_diameter, given), crank)


def web_radius(bore: float, rod_length: float, given: Mapping[str, float]) -> float:
    """How far a web reaches round the crank pin's centre. The built-in skirt stops short of it."""
    pin, journal, fillet = _pin_journal_and_fillet(bore, rod_length, given)
    return max(WEB_RADIUS * pin, max(pin, journal) / 2 + fillet + FILLET_LAND * pin)


def _pin_journal_and_fillet(bore: float, rod_length: float, given: Mapping[str, float]) -> tuple[float, float, float]:
    """Two diameters and a radius."""
    pin = given.get("crank_pin_diameter", min(0.36 * bore, 0.62 * rod_length))
    if "crank_pin_diameter" in given:
        _require_share("crank_pin_diameter", pin, 0.1, 1, bore, "bore")
    journal = given.get("journal_diameter", JOURNAL_DIAMETER * pin)
    fillet = given.get("crank_fillet_radius", FILLET_RADIUS * pin)
    _require_share("journal_diameter", journal, 0.5, 2, pin, "crank pin")
    _require_share("crank_fillet_radius", fillet, 0.01, 0.2, pin, "crank pin")
    return pin, journal, fillet


def _require_share(key: str, value: float, least: float, most: float, whole: float, of: str) -> None:
    span = f"{least * whole / mm:.3g} to {most * whole / mm:.3g} mm"
    message = f"{key} must be {span}, which is {least:.3g} to {most:.3g} times the {of}"
    require(least * whole <= value <= most * whole, key, message)


def _crank_size(room: TrainRoom, given: Mapping[str, float]) -> CrankSize:
    pin, journal, fillet = _pin_journal_and_fillet(room.bore, room.rod_length, given)
    web = given.get("web_thickness", WEB_THICKNESS * pin)
    journal_length = given.get("journal_length", JOURNAL_LENGTH * pin)
    _require_share("web_thickness", web, 0.1, 1.5, pin, "crank pin")
    _require_share("journal_length", journal_length, 0.4, 4, pin, "crank pin")

    reach = web_radius(room.bore, room.rod_length, given)
    least_counterweight = LEAST_COUNTERWEIGHT / WEB_RADIUS * reach
    usual_counterweight = 1.05 * (room.throw + BIG_END_RADIUS * pin)  # a little past the big end's path
    gap = max(room.web_gap, room.small_end_width + 2 * (fillet + FILLET_PLAY * pin))
    largest_counterweight = room.largest_counterweight(gap / 2 + web)
    if largest_counterweight < least_counterweight and "crank_fillet_radius" not in given:
        # The piston leaves the webs no room to stand further apart, so the fillets make do with the side play.
        gap = room.web_gap
        fillet = min((gap - room.small_end_width) / 2 - FILLET_PLAY * pin, fillet)
    return CrankSize(
        throw=room.throw,
        pin_diameter=pin,
        journal_diameter=journal,
        journal_length=journal_length,
        fillet_radius=fillet,
        web_gap=gap,
        web_thickness=web,
        web_radius=reach,
        counterweight_radius=max(min(usual_counterweight, largest_counterweight), least_counterweight),
    )


def _rod_size(room: TrainRoom, crank_pin: float, given: Mapping[str, float]) -> RodSize:
    usual = RodSize.usual(room.rod_length, room.pin_diameter, crank_pin, room.small_end_width)
    depth = given.get("shank_depth", usual.shank_depth)
    width = given.get("shank_width", usual.shank_width)
    _require_share("shank_depth", depth, 0.2, 0.9, usual.big_eye + usual.small_eye, "eyes' mean diameter")
    _require_share("shank_width", width, 0.1, 0.9, usual.width, "eyes' width")
    return replace(usual, shank_depth=depth, shank_width=width)
