"""The wall with its rubber, which was cured as a cylinder in the mould and pulls back towards that shape.

Everything is for one unit of slack cord length, and for the whole circumference. That much cord advances by
x = (1 + ε) sin γ along the meridian, and by y = D/D_flat = (1 + ε) cos γ round it. With the mould's angle β, the
rubber stretches by λ₁ = x/sin β and λ₂ = y/cos β, and the wall stores

    U = N ∫ f dε + ½ μ v (λ₁² + λ₂² + 1/λ₁²λ₂² − 3),

where v is the rubber's volume. The meridian pulls with P = ∂U/∂x. The complementary energy xP − U is the same all
along it, and on frictionless metal too (Pipkin's integral, 1968; cited from memory).
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mechanisms.air_spring import State
from mechanisms.cord import Winding

BEST_MOULD_ANGLE = (
    0.785398163397  # 45°, where the cords lie furthest apart, so that at work they only squeeze the rubber
)
# A fit to one round figure of Kasım's: at 0.5 bar his new truck spring swells by 11.5 mm, and this wall by 43 mm.
NEW_WALL_SWELLING = 0.26

_GREATEST_ADVANCE = 3.0  # far past the break of any cord
_ADVANCE_TOLERANCE = 1e-10
_NEWTON_STEPS = 14  # and then bisection, as Newton's method can circle round the kinks of a cord's curve
_BISECTIONS = 36


class WallLoad(NamedTuple):
    """The wall at one advance and diameter."""

    advance: np.ndarray  # x
    cord_angle: np.ndarray  # γ
    cord_force: np.ndarray  # f
    pull: np.ndarray  # P
    pull_slope: np.ndarray  # ∂P/∂x
    hoop: np.ndarray  # ∂U/∂D
    complementary_energy: np.ndarray  # xP − U


@dataclass(frozen=True)
class CuredWall:
    """Cords in incompressible neo-Hookean rubber.

    Attributes:
        winding: The cords.
        mould_angle: Their angle from the circumference in the mould, in rad.
        thickness: Of the wall in the mould, in m.
        shear_modulus: Of the rubber, in Pa.
        new_swelling: The share of this wall's swelling from the mould that a real, new one shows at low pressure.
    """

    winding: Winding
    mould_angle: float
    thickness: float
    shear_modulus: float
    new_swelling: float = NEW_WALL_SWELLING

    @property
    def mould_diameter(self) -> float:
        """At the cord line."""
        return float(self.winding.flat_diameter * np.cos(self.mould_angle))

    def mould_clearance(self, piston_diameter: float) -> float:
        """The radial gap between the cured wall's bore and a piston that has this diameter at the cord line."""
        return (self.mould_diameter - piston_diameter) / 2

    def when_new(self, state: State) -> State:
        """The state with the outer diameter of a new wall, which has not yet crept towards its working shape."""
        swelling = max(state.outer_diameter - self.mould_diameter, 0)
        return replace(state, outer_diameter=state.outer_diameter - (1 - self.new_swelling) * swelling)

    def load(self, advance: np.ndarray, diameter: np.ndarray) -> WallLoad:
        winding = self.winding
        around = diameter / winding.flat_diameter
        stretch = np.hypot(advance, around)
        sine = advance / stretch
        cosine = around / stretch
        cord_energy, cord_force, cord_slope = winding.tension(stretch - 1)

        # The squares of the rubber's three stretches.
        meridional = (advance / np.sin(self.mould_angle)) ** 2
        circumferential = (diameter / self.mould_diameter) ** 2
        through = 1 / (meridional * circumferential)
        rubber = self.shear_modulus * np.pi * self.mould_diameter * self.thickness * np.sin(self.mould_angle)

        energy = winding.count * cord_energy + rubber / 2 * (meridional + circumferential + through - 3)
        pull = winding.count * cord_force * sine + rubber * (meridional - through) / advance
        cords_slope = winding.count * (cord_slope * sine**2 + cord_force * cosine**2 / stretch)
        cords_hoop = winding.count * cord_force * cosine / winding.flat_diameter
        return WallLoad(
            advance=advance,
            cord_angle=np.arctan2(advance, around),
            cord_force=cord_force,
            pull=pull,
            pull_slope=cords_slope + rubber * (meridional + 3 * through) / advance**2,
            hoop=cords_hoop + rubber * (circumferential - through) / diameter,
            complementary_energy=advance * pull - energy,
        )

    def pulled(self, pull: np.ndarray, diameter: np.ndarray, near: WallLoad | None = None) -> WallLoad:
        """The wall where it has this diameter and carries this pull. The search starts from ``near``."""
        start = near.advance if near else self._taut_advance(diameter, stretch=1.02)
        return self._solve(lambda load: (load.pull - pull, load.pull_slope), diameter, start)

    def along(self, known: WallLoad, diameter: np.ndarray) -> WallLoad:
        """The wall at another diameter, on the same meridian as a ``known`` place."""

        def excess(load: WallLoad) -> tuple[np.ndarray, np.ndarray]:
            return load.complementary_energy - known.complementary_energy, load.advance * load.pull_slope

        stretch = known.advance / np.sin(known.cord_angle)
        return self._solve(excess, diameter, self._taut_advance(diameter, stretch))

    def _taut_advance(self, diameter: np.ndarray, stretch: np.ndarray | float) -> np.ndarray:
        """A first guess, from the trellis alone."""
        least_squared = 0.01
        return np.sqrt(np.maximum(stretch**2 - (diameter / self.winding.flat_diameter) ** 2, least_squared))

    def _solve(
        self, excess: Callable[[WallLoad], tuple[np.ndarray, np.ndarray]], diameter: np.ndarray, advance: np.ndarray
    ) -> WallLoad:
        """Newton's method within a bracket. ``excess`` rises with the advance, and gives its slope too."""
        low = np.zeros_like(advance)
        high = np.full_like(advance, _GREATEST_ADVANCE)
        for step in range(_NEWTON_STEPS + _BISECTIONS):
            load = self.load(advance, diameter)
            value, slope = excess(load)
            newton = advance - value / slope
            unsettled = np.abs(newton - advance) > _ADVANCE_TOLERANCE
            if not unsettled.any():
                break
            low = np.where(value < 0, advance, low)
            high = np.where(value > 0, advance, high)
            astray = (newton <= low) | (newton >= high) | (step >= _NEWTON_STEPS)
            advance = np.where(unsettled & astray, (low + high) / 2, newton)
        return load
