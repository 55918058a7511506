"""The slider-crank at constant speed.

The crank angle θ counts from where the crank points along the slider's line. With no offset, that is top dead centre.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mechanisms.errors import require


@dataclass(frozen=True, eq=False)
class SliderMotion:
    """The slider's motion at each crank angle, positive towards the crank.

    Attributes:
        travel: From top dead centre, in m.
        velocity: In m/s.
        acceleration: In m/s².
    """

    travel: np.ndarray
    velocity: np.ndarray
    acceleration: np.ndarray


@dataclass(frozen=True)
class ConnectingRod:
    """The mass properties of a rigid connecting rod.

    Args:
        mass: In kg.
        centroid: Its distance from the big end's centre, in m.
        inertia: The moment of inertia about the centroid, in kg·m².
    """

    mass: float
    centroid: float
    inertia: float


@dataclass(frozen=True, eq=False)
class SliderForces:
    """The forces in a slider-crank at each crank angle.

    Attributes:
        thrust: The side force between slider and guide, in N. It is positive when a piston that is pushed
            towards the crank runs between 0 and 180°.
        torque: What the drive must supply, in N·m.
        pin_load: The magnitude of the force on the piston pin, in N.
        crank_pin_load: The magnitude of the force on the crank pin, in N.
    """

    thrust: np.ndarray
    torque: np.ndarray
    pin_load: np.ndarray
    crank_pin_load: np.ndarray


@dataclass(frozen=True)
class SliderCrank:
    """A crank, a connecting rod, and a slider.

    Args:
        crank_radius: r, half the stroke, in m.
        rod_length: L, from centre to centre, in m.
        offset: e, from the crank's axis to the line that the slider's pin moves on, in m. It is positive towards
            the side that the crank pin is on at 90°.

    Raises:
        MechanismError: The radius is not positive, or the rod is no longer than it and the offset together.
    """

    crank_radius: float
    rod_length: float
    offset: float = 0.0

    def __post_init__(self) -> None:
        require(self.crank_radius > 0, "crank_radius", "the crank radius must be positive")
        require(
            self.rod_length > self.crank_radius + abs(self.offset),
            "rod_length",
            f"a rod of {1e3 * self.rod_length:g} mm cannot follow a crank of {1e3 * self.crank_radius:g} mm "
            "(half the stroke) round. Make it longer than the crank; twice as long or more is usual",
        )

    @property
    def rod_ratio(self) -> float:
        """λ = r/L."""
        return self.crank_radius / self.rod_length

    def rod_angle(self, angle: ArrayLike) -> np.ndarray:
        """The rod's angle β to the slider's line, in rad, from sin β = λ sin θ − e/L.

        Args:
            angle: The crank angle θ from top dead centre, in rad.
        """
        return np.arcsin(self.rod_ratio * np.sin(angle) - self.offset / self.rod_length)

    def motion(self, angle: ArrayLike, speed: float) -> SliderMotion:
        """The slider's exact motion. Without an offset, s = r(1 − cos θ) + L(1 − cos β).

        Args:
            angle: The crank angle θ from top dead centre, in rad.
            speed: The crank's constant speed, in rad/s.

        Returns:
            The travel from top dead centre, the velocity and the acceleration, positive towards the crank.
        """
        r = self.crank_radius
        theta = np.asarray(angle)
        beta = self.rod_angle(angle)
        reach = r + self.rod_length
        shortfall = reach - np.sqrt(reach**2 - self.offset**2)  # of top dead centre
        travel = np.maximum(r * (1 - np.cos(theta)) + self.rod_length * (1 - np.cos(beta)) - shortfall, 0)
        ds_dtheta = r * np.sin(theta + beta) / np.cos(beta)
        obliquity_term = self.rod_ratio * np.cos(theta) ** 2 / np.cos(beta) ** 3
        d2s_dtheta2 = r * (np.cos(theta + beta) / np.cos(beta) + obliquity_term)
        return SliderMotion(travel, velocity=speed * ds_dtheta, acceleration=speed**2 * d2s_dtheta2)

    def series_motion(self, angle: ArrayLike, speed: float) -> SliderMotion:
        """The first-order series s = r(1 − cos θ + ½λ sin²θ − e/L sin θ), whose error is about rλ³/8.

        Args:
            angle: The crank angle θ from top dead centre, in rad.
            speed: The crank's constant speed, in rad/s.

        Returns:
            The travel from top dead centre, the velocity and the acceleration, positive towards the crank.
        """
        r = self.crank_radius
        ratio = self.rod_ratio
        skew = self.offset / self.rod_length
        theta = np.asarray(angle)
        return SliderMotion(
            travel=r * (1 - np.cos(theta) + ratio / 2 * np.sin(theta) ** 2 - skew * np.sin(theta)),
            velocity=r * speed * (np.sin(theta) + ratio / 2 * np.sin(2 * theta) - skew * np.cos(theta)),
            acceleration=r * speed**2 * (np.cos(theta) + ratio * np.cos(2 * theta) + skew * np.sin(theta)),
        )

    def reciprocating_mass(self, slider_mass: float, rod: ConnectingRod) -> float:
        """The slider's mass and the small end's share of the rod's, in kg.

        Args:
            slider_mass: Of the piston and all that moves with it, in kg.
            rod: The connecting rod.
        """
        return slider_mass + rod.mass * rod.centroid / self.rod_length

    def forces(
        self, angle: ArrayLike, speed: float, gas_force: ArrayLike, slider_mass: float, rod: ConnectingRod
    ) -> SliderForces:
        """The frictionless rigid-body forces.

            thrust = (F − m a) tan β − [I − m_rod c(L − c)] β̈ / (L cos β)

        m is the reciprocating mass and c the rod's centroid. The second term is the couple that two
        point masses miss; it is negligible in a small slow machine and not in a large fast one.

        Args:
            angle: The crank angle θ from top dead centre, in rad.
            speed: The crank's constant speed, in rad/s.
            gas_force: F at each angle, in N. It is positive when it pushes the slider towards the crank.
            slider_mass: Of the piston and all that moves with it, in kg.
            rod: The connecting rod.

        Returns:
            The side thrust, the drive torque and the loads on both pins, at each angle.
        """
        theta = np.asarray(angle)
        beta = self.rod_angle(angle)
        length = self.rod_length
        gas = np.asarray(gas_force)
        acceleration = self.motion(theta, speed).acceleration

        rod_speed = speed * self.rod_ratio * np.cos(theta) / np.cos(beta)  # β̇
        rod_acceleration = rod_speed**2 * np.tan(beta) - speed**2 * self.rod_ratio * np.sin(theta) / np.cos(beta)
        two_mass_inertia = rod.mass * rod.centroid * (length - rod.centroid)
        correction_couple = (rod.inertia - two_mass_inertia) * rod_acceleration

        axial = gas - self.reciprocating_mass(slider_mass, rod) * acceleration
        thrust = axial * np.tan(beta) - correction_couple / (length * np.cos(beta))
        torque = -self.crank_radius * (axial * np.sin(theta) + thrust * np.cos(theta))

        big_end_mass = rod.mass * (1 - rod.centroid / length)
        centrifugal = big_end_mass * self.crank_radius * speed**2
        return SliderForces(
            thrust=thrust,
            torque=torque,
            pin_load=np.hypot(thrust, gas - slider_mass * acceleration),
            crank_pin_load=np.hypot(thrust + centrifugal * np.sin(theta), centrifugal * np.cos(theta) - axial),
        )
