"""A rolling-lobe bellows: an outer wall D_A that turns through a lobe onto a piston D_K.

With a trellis wall, D_w² = (D_A² + 2D_K²)/3 and tan²γ = (1 − D_w²/D_A²)/2, and each cord carries
pπ(D_A² − D_w²)/(4N sin γ). D_K is the piston's where the lobe leaves it. Height follows from the cords' length,
with the meridian's slope φ from sin φ = (D² − D_w²) sin γ / ((D_A² − D_w²) sin γ_A).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.integrate import cumulative_trapezoid

from mechanisms.air_spring import Bellows, State, cord_force_where
from mechanisms.cord import Winding
from mechanisms.errors import require
from mechanisms.lobe_piston import PistonProfile

_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(14)

LEAST_CLEARANCE = 3  # the outer diameter must exceed the piston's by this many wall thicknesses

# The table of shapes runs on past the piston's foot, so that a lobe that rolls off can be told how far.
ROLL_RANGE = 1.6  # piston heights
SHAPE_COUNT = 129

# A bellows is made longer than the shortest that fits, by the lesser of these.
SPARE_LENGTH = 1 / 4  # of the range of lengths that fit
SPARE_TRAVEL = 0.15  # of the piston's height


@dataclass(frozen=True, eq=False)
class RollingLobe(Bellows):
    """The lower bead is on the piston's top edge, and height runs from the piston's foot to the bead plate."""

    piston: PistonProfile

    @property
    def narrowest_diameter(self) -> float:
        return min(diameter for _, diameter in self.piston.points)

    def section(self, pressure: float, inner: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Cord force, outer diameter and effective diameter, for a lobe that leaves the piston at ``inner``."""
        winding = self.winding

        def diameters(force: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
            strain = winding.strain(force)
            outer = np.sqrt(3 * (winding.flat_diameter * (1 + strain)) ** 2 + inner**2) / 2
            effective = np.sqrt((outer**2 + 2 * inner**2) / 3)
            return outer, effective, winding.sine(outer, strain)

        def too_slack(force: np.ndarray) -> np.ndarray:
            outer, effective, sine = diameters(force)
            return 4 * winding.count * force * sine < pressure * np.pi * (outer**2 - effective**2)

        force = cord_force_where(too_slack, winding.strength, len(inner))
        outer, effective, _ = diameters(force)
        return force, outer, effective

    def shapes(self, pressure: float) -> np.ndarray:
        """A row for each length rolled onto the piston. The cord that is left over makes the straight outer wall."""
        piston = self.piston
        roll = np.linspace(0, ROLL_RANGE * piston.height, SHAPE_COUNT)
        inner = piston.diameter(roll)
        force, outer, effective = self.section(pressure, inner)
        wall = _Wall(self.winding, force, outer, effective)

        lobe_cord, lobe_volume = wall.bend(inner)
        shoulder_cord, shoulder_volume = wall.bend(np.clip(self.bead_diameter, effective, outer))
        arc_per_depth = np.hypot(1, piston.slope(roll) / 2)
        piston_cord = cumulative_trapezoid(wall.cord_per_length(inner) * arc_per_depth, roll, initial=0)

        whole_cord = self.length / np.sin(self.winding.angle)
        straight_cord = whole_cord - piston_cord - (lobe_cord + shoulder_cord)
        rise = straight_cord / wall.cord_per_length(outer)
        height = np.where(rise > 0, piston.height - roll + rise, np.nan)

        displaced = cumulative_trapezoid(inner**2, roll, initial=0)  # by the piston, over π/4
        volume = np.pi / 4 * (outer**2 * rise - displaced) + (lobe_volume + shoulder_volume)
        cord_angle = np.arcsin(wall.outer_sine)
        return np.column_stack([height, outer, effective, cord_angle, force, volume, roll])

    def fold_width(self, states: Sequence[State]) -> float:
        """Its least in these states: from the cord line where the lobe leaves the piston, out to the outer wall's."""
        return min(float(state.outer_diameter - self.piston.diameter(state.roll)) / 2 for state in states)

    def lobe_gap(self, states: Sequence[State], wall_thickness: float) -> float:
        """Its least in these states: the air between the outer wall and the wall that lies on the piston."""
        return min((state.outer_diameter - self.piston.widest(state.roll)) / 2 for state in states) - wall_thickness

    def roll_margin(self, states: Sequence[State]) -> float:
        """Its least in these states: from where the lobe leaves the piston to the nearer end; negative past it."""
        return min(min(state.roll, self.piston.height - state.roll) for state in states)

    def meridian(self, state: State) -> np.ndarray:
        """A sketch, with circular arcs for the lobe and the shoulder. Points are r + iz until the last line."""
        outer_radius = state.outer_diameter / 2
        half_turn = np.linspace(0, np.pi, 60)

        depth = np.linspace(0, state.roll, 40)
        on_piston = self.piston.diameter(depth) / 2 + 1j * (self.piston.height - depth)
        lift_off = on_piston[-1]

        lobe_radius = (outer_radius - lift_off.real) / 2
        lobe = lift_off + lobe_radius * (1 - np.exp(1j * half_turn))

        shoulder_radius = max(outer_radius - self.bead_diameter / 2, 0)
        shoulder_centre = outer_radius - shoulder_radius + 1j * (state.height - shoulder_radius)
        shoulder = shoulder_centre + shoulder_radius * np.exp(0.5j * half_turn)

        straight = np.linspace(outer_radius + 1j * lift_off.imag, shoulder[0], 40)
        path = np.r_[on_piston, lobe, straight, shoulder]
        return np.column_stack([path.real, path.imag])


class _Wall:
    """The inflated wall of many shapes at once, from the cord force and the diameters at its widest circle."""

    def __init__(self, winding: Winding, cord_force: np.ndarray, outer: np.ndarray, effective: np.ndarray) -> None:
        self.winding = winding
        self.cord_force = cord_force
        self.outer = outer
        self.effective = effective
        self.outer_strain = winding.strain(cord_force)
        self.outer_sine = winding.sine(outer, self.outer_strain)

    def cord_per_length(self, diameter: np.ndarray) -> np.ndarray:
        """Slack cord in each unit of meridian. Along a cord, f sin²γ is constant."""
        winding = self.winding
        sine_ratio = self.outer_sine / winding.sine(diameter, self.outer_strain)
        strain = winding.strain(self.cord_force * sine_ratio**2)
        return 1 / ((1 + strain) * winding.sine(diameter, strain))

    def bend(self, start: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The cord and the volume that a bend from that diameter adds to a straight wall of the same rise."""
        outer = self.outer
        effective = self.effective
        # Gauss quadrature in u, whose square removes the singularity where the wall is upright at ``start``.
        u = (_GAUSS_POINTS[:, None] + 1) / 2
        diameter = start + (outer - start) * u**2

        sine_ratio = self.winding.sine(diameter, self.outer_strain) / self.outer_sine
        slope_sine = (diameter**2 - effective**2) / (outer**2 - effective**2) * sine_ratio
        slope_sine = np.clip(slope_sine, 1e-12 - 1, 1 - 1e-12)
        arc_length = _GAUSS_WEIGHTS[:, None] * u * (outer - start) / 2 / np.sqrt(1 - slope_sine**2)

        extra_cord = self.cord_per_length(diameter) - slope_sine * self.cord_per_length(outer)
        extra_volume = np.pi / 4 * (diameter**2 - outer**2) * slope_sine
        return (extra_cord * arc_length).sum(axis=0), (extra_volume * arc_length).sum(axis=0)


def rolling_lobe(
    winding: Winding,
    piston: PistonProfile,
    wall_thickness: float,
    heights: tuple[float, float],
    pressures: tuple[float, float],
    length: float | None = None,
) -> RollingLobe:
    """A bellows whose lobe stays on the piston over these (least, greatest) heights and pressures, or a refusal.

    Without a ``length``, it is the shortest that leaves the lobe some room at full extension.
    """
    widest = piston.widest()
    _require_clearance(winding, widest, wall_thickness)
    lowest, highest = heights
    require(lowest > piston.height, "compression", f"the plate meets the piston at {1e3 * piston.height:.0f} mm")

    ample_length = 10 * (highest + widest)
    bellows = RollingLobe(winding, length=ample_length, bead_diameter=0.0, piston=piston)
    bellows = replace(bellows, bead_diameter=_bead_diameter(bellows, widest, pressures[1]))

    # Extended, the lobe must not climb past the piston's top; compressed, it must not pass its foot.
    shortest = max(_length_for(bellows, highest, pressure, roll=0) for pressure in pressures)
    longest = min(_length_for(bellows, lowest, pressure, roll=piston.height) for pressure in pressures)

    height_step = 0.01  # m, for a finite difference
    a_little_shorter = max(_length_for(bellows, highest - height_step, pressure, roll=0) for pressure in pressures)
    length_per_height = (shortest - a_little_shorter) / height_step
    travel = highest - lowest - (shortest - longest) / length_per_height
    runs_off = f"the lobe would run off the {1e3 * piston.height:.0f} mm piston"
    require(shortest < longest, "travel", f"{runs_off}, which allows {1e3 * travel:.0f} mm of travel in all")

    if length is None:
        spare = min(SPARE_LENGTH * (longest - shortest), SPARE_TRAVEL * piston.height * length_per_height)
        return replace(bellows, length=shortest + spare)
    require(
        shortest <= length <= longest,
        "length",
        f"{runs_off}; the length must be {1e3 * shortest:.0f} to {1e3 * longest:.0f} mm",
    )
    return replace(bellows, length=length)


def _require_clearance(winding: Winding, piston_diameter: float, wall_thickness: float) -> None:
    """Refuse a winding whose wall, with slack cords, would not stand clear of the piston."""
    least_outer = piston_diameter + LEAST_CLEARANCE * wall_thickness
    least_flat = np.sqrt((4 * least_outer**2 - piston_diameter**2) / 3)
    least_angle = np.degrees(np.arccos(min(winding.mandrel_diameter / least_flat, 1)))
    require(
        winding.flat_diameter >= least_flat,
        "angle",
        f"the wall cannot clear the {1e3 * (piston_diameter - wall_thickness):.0f} mm piston; "
        f"wind at {np.ceil(10 * least_angle) / 10:g}° or more",
    )


def _bead_diameter(bellows: RollingLobe, piston_diameter: float, pressure: float) -> float:
    """The effective diameter, up to a whole millimetre. The wall is level there, so it keeps off the plate."""
    _, outer, effective = bellows.section(pressure, np.array([piston_diameter]))
    holds = bool(np.isfinite(outer[0]))
    require(holds, "pressure", f"the cords cannot hold {pressure / 1e5:.3g} bar: the bellows bursts")
    return float(np.ceil(1e3 * effective[0]) / 1e3)


def _length_for(bellows: RollingLobe, height: float, pressure: float, roll: float) -> float:
    """The length on the mandrel that gives this height at this roll, by cutting down an overlong straight wall."""
    winding = bellows.winding
    heights, _, _, cord_angles, cord_forces, _, rolls = bellows.shapes(pressure).T
    excess_height = np.interp(roll, rolls, heights) - height
    cord_angle = np.interp(roll, rolls, cord_angles)
    strain = winding.strain(np.interp(roll, rolls, cord_forces))
    excess_length = excess_height * np.sin(winding.angle) / ((1 + strain) * np.sin(cord_angle))
    return float(bellows.length - excess_length)
