"""Pin-ended columns: Euler, Engesser's shear correction, Johnson's parabola and EN 1993-1-1."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from scipy.optimize import brentq

from mechanisms.errors import require, require_positive

# EN 1993-1-1: each buckling curve's imperfection factor α, and the relative slenderness below which none counts.
IMPERFECTIONS = {"a0": 0.13, "a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}
PLATEAU_SLENDERNESS = 0.2
# EN 1993-1-1: the c/t up to which a wall yields before it buckles, and the steel that the figure is for.
WALL_RATIO_LIMIT = 42
REFERENCE_YIELD = 235e6
REFERENCE_MODULUS = 210e9

# Common hot-finished square hollow sections: the walls that each side comes in, in mm.
_SQUARE_TUBES = {
    40: (3.2, 4, 5),
    50: (3.2, 4, 5, 6.3),
    60: (3.2, 4, 5, 6.3, 8),
    70: (3.2, 4, 5, 6.3, 8),
    80: (3.2, 4, 5, 6.3, 8),
    90: (4, 5, 6.3, 8),
    100: (4, 5, 6.3, 8, 10),
    120: (5, 6.3, 8, 10, 12.5),
    140: (5, 6.3, 8, 10, 12.5),
    150: (5, 6.3, 8, 10, 12.5, 16),
    160: (5, 6.3, 8, 10, 12.5, 16),
    180: (6.3, 8, 10, 12.5, 16),
    200: (6.3, 8, 10, 12.5, 16),
    250: (6.3, 8, 10, 12.5, 16),
    300: (8, 10, 12.5, 16),
    400: (10, 12.5, 16),
}


@dataclass(frozen=True)
class Tube:
    """A rectangular tube with sharp corners.

    Args:
        width: The outer side along the bending axis, in m.
        height: The outer side in the plane of bending, in m.
        wall: The thickness, in m.

    Raises:
        MechanismError: The wall is not above 0 and under half of each side.
    """

    width: float
    height: float
    wall: float

    def __post_init__(self) -> None:
        require(0 < 2 * self.wall < min(self.width, self.height), "wall", "the wall must be under half the tube's side")

    @property
    def area(self) -> float:
        """Of the cross-section, in m²."""
        return 2 * self.wall * (self.width + self.height - 2 * self.wall)

    @property
    def second_moment(self) -> float:
        """Of area, for bending in the plane of the height, in m⁴."""
        inner_width = self.width - 2 * self.wall
        inner_height = self.height - 2 * self.wall
        return (self.width * self.height**3 - inner_width * inner_height**3) / 12

    @property
    def wall_ratio(self) -> float:
        """c/t of the wider wall, as EN 1993-1-1 classes it: the flat width c is the side less three walls."""
        return max(self.width, self.height) / self.wall - 3

    def turned(self) -> "Tube":
        """The same tube, turned a quarter so that it bends about its other axis."""
        return Tube(self.height, self.width, self.wall)


@dataclass(frozen=True)
class Column:
    """A pin-ended tube in compression.

    ``capacity`` is the whole column's. The other buckling loads are for the plane of the tube's height.

    Args:
        tube: The cross-section.
        length: From pin to pin, in m.
        youngs_modulus: In Pa.
        poisson_ratio: Between −1 and 0.5.
        yield_strength: In Pa.
        curve: The buckling curve of EN 1993-1-1: "a0", "a", "b", "c" or "d".

    Raises:
        MechanismError: The length, modulus or strength is not positive, Poisson's ratio is out of range, or the
            curve is unknown.
    """

    tube: Tube
    length: float
    youngs_modulus: float
    poisson_ratio: float
    yield_strength: float
    curve: str = "a"

    def __post_init__(self) -> None:
        require_positive(length=self.length, youngs_modulus=self.youngs_modulus, yield_strength=self.yield_strength)
        require(-1 < self.poisson_ratio < 0.5, "poisson_ratio", "Poisson's ratio must lie between −1 and 0.5")
        require(self.curve in IMPERFECTIONS, "curve", f"the buckling curve is one of {', '.join(IMPERFECTIONS)}")

    @property
    def slenderness(self) -> float:
        """The length over the radius of gyration."""
        radius_of_gyration = math.sqrt(self.tube.second_moment / self.tube.area)
        return self.length / radius_of_gyration

    @property
    def transition(self) -> float:
        """The slenderness below which Euler's formula does not hold: its stress is half of yield there."""
        return math.pi * math.sqrt(2 * self.youngs_modulus / self.yield_strength)

    @property
    def squash_load(self) -> float:
        """The load that yields the whole section, in N."""
        return self.yield_strength * self.tube.area

    @property
    def euler_load(self) -> float:
        """π²EI/L², in N."""
        return math.pi**2 * self.youngs_modulus * self.tube.second_moment / self.length**2

    @property
    def shear_corrected_load(self) -> float:
        """Engesser's P/(1 + P/kGA), in N, where P is Euler's load."""
        k = _shear_coefficient(self.tube, self.poisson_ratio)
        shear_compliance = 2 * (1 + self.poisson_ratio) / (k * self.youngs_modulus * self.tube.area)
        return 1 / (1 / self.euler_load + shear_compliance)

    @property
    def wall_buckling_load(self) -> float:
        """The load in N that buckles the walls elastically as thin plates, with the fit of Seif and Schafer (2010)."""
        tube = self.tube
        narrow = min(tube.width, tube.height) - tube.wall
        wide = max(tube.width, tube.height) - tube.wall
        plate_modulus = math.pi**2 * self.youngs_modulus / (12 * (1 - self.poisson_ratio**2))
        plate_stress = plate_modulus * (tube.wall / narrow) ** 2
        buckling_coefficient = 4 * (narrow / wide) ** 1.7
        return buckling_coefficient * plate_stress * tube.area

    @property
    def classical_load(self) -> float:
        """Johnson's parabola for a stocky column, and Euler's load for a slender one, in N."""
        return johnson(self.squash_load, self.euler_load)

    @property
    def eurocode_load(self) -> float:
        """χ A f_y of EN 1993-1-1, 6.3.1.2, without a partial factor, in N."""
        return imperfect_load(self.squash_load, self.euler_load, self.curve)

    @property
    def capacity(self) -> float:
        """In N: the least of the classical, Eurocode and shear-corrected loads about either axis, and thin walls'."""
        loads = []
        for column in (self, replace(self, tube=self.tube.turned())):
            loads += [column.classical_load, column.eurocode_load, column.shear_corrected_load]
        if self.tube.wall_ratio > self.wall_ratio_limit:
            loads.append(johnson(self.squash_load, self.wall_buckling_load))
        return min(loads)

    @property
    def wall_ratio_limit(self) -> float:
        """The ``Tube.wall_ratio`` past which the walls buckle before they yield: EN 1993-1-1's 42ε."""
        epsilon = math.sqrt(REFERENCE_YIELD / self.yield_strength * self.youngs_modulus / REFERENCE_MODULUS)
        return WALL_RATIO_LIMIT * epsilon

    def lightest_standard(self, load: float, pull: float = 0.0) -> Tube | None:
        """The lightest standard square tube that serves in a column of this length and steel.

        Args:
            load: The compression that it must carry, in N, with any safety factor.
            pull: The tension that it must carry, in N.

        Returns:
            The tube, or None if no size up to 400 mm will do.
        """

        def carries(tube: Tube) -> bool:
            column = replace(self, tube=tube)
            utilisation = max(load / column.capacity, pull / column.squash_load)
            lost_at_corners = (4 - math.pi) * 1.25 * tube.wall**2  # radii of 1.5 and 1 walls, as rolled
            strong_enough = utilisation <= 1 - lost_at_corners / tube.area
            return strong_enough and tube.wall_ratio <= self.wall_ratio_limit

        tubes = [Tube(side / 1e3, side / 1e3, wall / 1e3) for side, walls in _SQUARE_TUBES.items() for wall in walls]
        return min(filter(carries, tubes), key=lambda tube: tube.area, default=None)


def _shear_coefficient(tube: Tube, nu: float) -> float:
    """Timoshenko's k for a thin-walled box, from Cowper (1966), whose m is flange over web."""
    m = (tube.width - tube.wall) / (tube.height - tube.wall)
    plain_terms = 12 + 72 * m + 150 * m**2 + 90 * m**3
    poisson_terms = nu * (11 + 66 * m + 135 * m**2 + 90 * m**3)
    flange_terms = 10 * m**2 * ((3 + nu) * m + 3 * m**2)
    return 10 * (1 + nu) * (1 + 3 * m) ** 2 / (plain_terms + poisson_terms + flange_terms)


def imperfect_load(squash: float, elastic: float, curve: str) -> float:
    """What a member with the bow and residual stress of that buckling ``curve`` carries (EN 1993-1-1, 6.3.1.2)."""
    slenderness = math.sqrt(squash / elastic)
    phi = (1 + IMPERFECTIONS[curve] * (slenderness - PLATEAU_SLENDERNESS) + slenderness**2) / 2
    reduction = 1 / (phi + math.sqrt(phi**2 - slenderness**2))
    return squash * min(1, reduction)


def johnson(squash: float, elastic: float) -> float:
    """The elastic buckling load, or Johnson's parabola where that is over half of the squash load."""
    if elastic < squash / 2:
        return elastic
    return squash * (1 - squash / (4 * elastic))


def stepped_column_load(pieces: Sequence[tuple[float, float]]) -> float:
    """The lowest elastic buckling load of a pin-ended column of (length, EI) pieces.

    In each piece the deflection is a sine. Its phase, carried across the steps, reaches π at the far end.
    """

    def excess_phase(load: float) -> float:
        phase = 0.0
        previous_wavenumber = 1.0  # any value will do, since the phase starts at 0
        for length, rigidity in pieces:
            wavenumber = math.sqrt(load / rigidity)
            # Deflection and slope are continuous at a step, and so is tan(phase)/wavenumber.
            half_waves = math.floor(phase / math.pi + 0.5) * math.pi
            phase = half_waves + math.atan(wavenumber / previous_wavenumber * math.tan(phase - half_waves))
            phase += wavenumber * length
            previous_wavenumber = wavenumber
        return phase - math.pi

    # The answer lies between Euler's loads for the weakest and the stiffest section over the whole length.
    whole_length = sum(length for length, _ in pieces)
    euler_loads = [math.pi**2 * rigidity / whole_length**2 for _, rigidity in pieces]
    return float(brentq(excess_phase, 0.99 * min(euler_loads), 1.01 * max(euler_loads)))
