"""A planar linkage that tips a body about the origin with one cylinder.

Points are complex numbers x + iz. Positions come from the distances between pins. The cylinder's force is
found twice: from each link's equilibrium, and from virtual work, which uses only how the pins move.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from mechanisms.errors import MechanismError, require

CHASSIS = "chassis"
BODY = "body"
HINGE = "hinge"

STEP = np.radians(0.25)  # small, so that each position is a close first guess at the next
LEAST_STEPS = 8
SAME_PLACE = 1e-6  # m: two pins this close cannot give a link its direction
LEAST_LEVER = 1e-6  # a lever arm under this share of the cylinder's length is a dead centre

# Newton's method on the loop-closure equations. Residuals are shares of the linkage's size.
NEWTON_ITERATIONS = 25
CONVERGED_RESIDUAL = 1e-13  # round-off
ASSEMBLED_RESIDUAL = 1e-9  # past this, the links do not meet
SINGULAR_DETERMINANT = 1e-9  # no Newton step can be taken
TOGGLE_DETERMINANT = 1e-7  # the links are in line

_TO_COMPLEX = np.array([1, 1j])


@dataclass(frozen=True, eq=False)
class Stroke:
    """A linkage's positions and forces as the body rises. Every array runs over ``angles``.

    Attributes:
        angles: The body's tip angles, in rad.
        pins: Each pin's position x + iz, in m.
        length: The cylinder's, from pin to pin, in m.
        force: The cylinder's, from the links' equilibrium, in N. It is positive in compression.
        virtual_work_force: The same force, from virtual work.
        forces: ``forces[link, pin]`` is the force x + iz of that pin on that link, in N.
    """

    angles: np.ndarray
    pins: Mapping[str, np.ndarray]
    length: np.ndarray
    force: np.ndarray
    virtual_work_force: np.ndarray
    forces: Mapping[tuple[str, str], np.ndarray]


@dataclass(frozen=True, eq=False)
class Linkage:
    """Weightless rigid links and one cylinder, which tip a body about a hinge at the origin.

    Args:
        pins: Each pin's (x, z) in m, with the body down.
        links: The names of each link's pins. The links "chassis" and "body" are required, and share a pin
            "hinge" at the origin without saying so.
        cylinder: The names of the pins at the cylinder's base and head.

    Raises:
        MechanismError: A link or pin is missing or unknown, two pins of a link are in one place, or the tip
            angle does not fix every link's position.
    """

    pins: Mapping[str, Sequence[float]]
    links: Mapping[str, Sequence[str]]
    cylinder: tuple[str, str]

    def __post_init__(self) -> None:
        require({CHASSIS, BODY} <= set(self.links), "links", 'there must be links named "chassis" and "body"')
        require(not any(self.pins.get(HINGE, ())), "pins", "the hinge is at the origin")
        for name, pins in self.links.items():
            self._check_link(name, pins)
        self._check_link("the cylinder", self.cylinder)
        for pin in self.pins:
            on_a_link = any(pin in pins for pins in self.members.values())
            require(on_a_link, "pins", f"pin {pin!r} is on no link")
        self._check_mobility()

    def _check_link(self, name: str, pins: Sequence[str]) -> None:
        for pin in set(pins) - {*self.pins, HINGE}:
            raise MechanismError(f"{name} has an unknown pin {pin!r}; there are {', '.join(self.pins)}", "links")
        require(len(pins) > 1 or name in (CHASSIS, BODY), "links", f"{name} needs two pins or more")
        for one, other in combinations(pins, 2):
            apart = abs(self._position(one) - self._position(other)) > SAME_PLACE
            require(apart, "pins", f"it cannot be assembled at 0°: {one} and {other} of {name} are in one place")

    def _check_mobility(self) -> None:
        """With the body held, no freedom may be left. A rigid link of n pins takes away 2n − 3."""
        link_constraints = sum(2 * len(pins) - 3 for pins in self._intermediate_links.values())
        extra_hinges = (set(self.members[CHASSIS]) & set(self.members[BODY])) - {HINGE}
        mobility = 2 * len(self._free_pins) - link_constraints - 2 * len(extra_hinges)
        cause = "too many joints hold it rigid" if mobility < 0 else "some link is free to flap"
        require(mobility == 0, "links", f"it cannot be assembled as a mechanism at 0°: {cause}")

    @property
    def members(self) -> dict[str, list[str]]:
        """The names of every link's pins, with the hinge first on the chassis and the body."""
        members = {name: list(pins) for name, pins in self.links.items()}
        for name in (CHASSIS, BODY):
            members[name] = list(dict.fromkeys([HINGE, *self.links[name]]))
        return members

    @property
    def _intermediate_links(self) -> dict[str, list[str]]:
        return {name: pins for name, pins in self.members.items() if name not in (CHASSIS, BODY)}

    @property
    def _free_pins(self) -> list[str]:
        """The pins on neither chassis nor body, whose positions are the unknowns."""
        placed = {*self.members[CHASSIS], *self.members[BODY]}
        return [pin for pin in self.pins if pin not in placed]

    def _position(self, pin: str) -> complex:
        return complex(*self.pins.get(pin, (0, 0)))

    def tip(self, angle: float, weight: float, centre: Sequence[float]) -> Stroke:
        """Raise the body slowly, in steps of a quarter of a degree or less.

        Args:
            angle: The final tip angle, in rad.
            weight: Of the body and its load, in N.
            centre: The (x, z) at which the weight acts with the body down, in m.

        Returns:
            The pins' positions and forces, and the cylinder's length and force, at every step.

        Raises:
            MechanismError: On the way the linkage locks, changes branch or cannot be assembled.
        """
        steps = max(int(np.ceil(angle / STEP - 1e-9)), LEAST_STEPS)  # round-off must not add a step
        angles = np.linspace(0, angle, steps + 1)
        positions, velocities, obstacle = self._kinematics(angles)

        base, head = self.cylinder
        span = positions[head] - positions[base]
        length = np.abs(span)
        # The cylinder's extension for each radian of tip is its lever arm about the hinge.
        lever_arm = (span.conj() * (velocities[head] - velocities[base])).real / length
        _require_lever_arm(angles, lever_arm, length)
        if obstacle:
            raise MechanismError(obstacle)

        load_point = complex(*centre) * np.exp(1j * angles)
        force, pin_forces = self._equilibrium(positions, span / length, weight, load_point)
        return Stroke(
            angles=angles,
            pins=positions,
            length=length,
            force=force,
            virtual_work_force=weight * load_point.real / lever_arm,
            forces=pin_forces,
        )

    def _kinematics(self, angles: np.ndarray) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray], str]:
        """Each pin's position and velocity per unit tip rate, as far as the linkage goes, and what stopped it."""
        names = list(dict.fromkeys([HINGE, *self.pins]))
        start = np.array([self._position(pin) for pin in names])
        free = [names.index(pin) for pin in self._free_pins]
        on_body = [names.index(pin) for pin in self.members[BODY]]

        positions = start * np.ones((len(angles), 1))
        positions[:, on_body] *= np.exp(1j * angles)[:, None]
        velocities = np.zeros_like(positions)
        velocities[:, on_body] = 1j * positions[:, on_body]

        reached = len(angles)
        obstacle = ""
        if free:
            links = [[names.index(pin) for pin in pins] for pins in self._intermediate_links.values()]
            reached, obstacle = _LoopClosure(start, links, free).follow(angles, positions, velocities)
        return (
            dict(zip(names, positions[:reached].T, strict=True)),
            dict(zip(names, velocities[:reached].T, strict=True)),
            obstacle,
        )

    def _equilibrium(
        self, positions: Mapping[str, np.ndarray], axis: np.ndarray, weight: float, load_point: np.ndarray
    ) -> tuple[np.ndarray, dict[tuple[str, str], np.ndarray]]:
        """The cylinder's force and the pin forces, from two equations for each pin and three for each moving link."""
        joints = [(link, pin) for link, pins in self.members.items() for pin in pins]
        moving_links = [link for link in self.members if link != CHASSIS]
        pin_row = {pin: 2 * index for index, pin in enumerate(positions)}
        link_row = {link: 2 * len(pin_row) + 3 * index for index, link in enumerate(moving_links)}

        # The unknowns are the x and z force at each joint, and last the cylinder's force.
        size = 2 * len(joints) + 1
        matrix = np.zeros((len(axis), size, size))
        for index, (link, pin) in enumerate(joints):
            column = 2 * index
            row = pin_row[pin]
            matrix[:, row : row + 2, column : column + 2] = -np.eye(2)
            if link != CHASSIS:
                row = link_row[link]
                matrix[:, row : row + 2, column : column + 2] = np.eye(2)
                # The moment about the origin is x F_z − z F_x.
                matrix[:, row + 2, column] = -positions[pin].imag
                matrix[:, row + 2, column + 1] = positions[pin].real
        for pin, direction in zip(self.cylinder, (-axis, axis), strict=True):
            matrix[:, pin_row[pin], -1] = direction.real
            matrix[:, pin_row[pin] + 1, -1] = direction.imag

        loads = np.zeros((len(axis), size, 1))
        loads[:, link_row[BODY] + 1, 0] = weight
        loads[:, link_row[BODY] + 2, 0] = weight * load_point.real

        unknowns = np.linalg.solve(matrix, loads)[..., 0].T
        joint_forces = unknowns[:-1:2] + 1j * unknowns[1::2]
        return unknowns[-1], dict(zip(joints, joint_forces, strict=True))


def _require_lever_arm(angles: np.ndarray, lever_arm: np.ndarray, length: np.ndarray) -> None:
    """Refuse a stroke in which the cylinder does not extend all the way."""
    locked = np.flatnonzero(~(lever_arm > LEAST_LEVER * length))
    if len(locked) == 0:
        return
    at_dead_centre = locked[0] > 0 or lever_arm[0] > -LEAST_LEVER
    cause = "in line with its lever" if at_dead_centre else "shortened as the body rises"
    raise MechanismError(f"it locks at {np.degrees(angles[locked[0]]):.1f}°, where the cylinder is {cause}")


class _LoopClosure:
    """The constraints of rigid links: each keeps the distance between its first two pins, and its shape."""

    def __init__(self, start: np.ndarray, links: Sequence[Sequence[int]], free: list[int]) -> None:
        self.free = free
        self.size = np.abs(start).max()
        # Row k of chord_rows gives the vector from link k's first pin to its second.
        self.chord_rows = np.zeros((len(links), len(start)))
        identity = np.eye(len(start))
        shape_rows = []
        for chord_row, (first, second, *others) in zip(self.chord_rows, links, strict=True):
            chord_row[first] = -1
            chord_row[second] = 1
            for other in others:
                # Any further pin lies at a fixed complex multiple of the chord from the first.
                offset_row = chord_row * (start[other] - start[first]) / (chord_row @ start)
                shape_rows.append(identity[other] - identity[first] - offset_row)
        shape = np.array(shape_rows, complex).reshape(-1, len(start))
        self.shape_rows = np.vstack([shape, -1j * shape])  # their real parts are the x and the z equations
        self.lengths = np.abs(self.chord_rows @ start)

    def linearise(self, position: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The residuals, their complex gradient for all pins, and their Jacobian for the free pins' x and z."""
        chords = self.chord_rows @ position
        stretch = (np.abs(chords) ** 2 / self.lengths - self.lengths) / 2
        residuals = np.concatenate([stretch, (self.shape_rows @ position).real])
        stretch_rows = (chords.conj() / self.lengths)[:, None] * self.chord_rows
        gradient = np.vstack([stretch_rows, self.shape_rows])
        free_gradient = gradient[:, self.free]
        jacobian = np.hstack([free_gradient.real, -free_gradient.imag])
        return residuals, gradient, jacobian

    def assemble(self, position: np.ndarray) -> tuple[float, float, np.ndarray, np.ndarray]:
        """Move the free pins by Newton's method. Gives the last residual, determinant, gradient and Jacobian."""
        for _ in range(NEWTON_ITERATIONS):
            residuals, gradient, jacobian = self.linearise(position)
            residual = np.abs(residuals).max()
            determinant = np.linalg.det(jacobian)
            if residual < CONVERGED_RESIDUAL * self.size or abs(determinant) < SINGULAR_DETERMINANT:
                break
            correction = np.linalg.solve(jacobian, residuals)
            position[self.free] -= _TO_COMPLEX @ correction.reshape(2, -1)
        return residual, determinant, gradient, jacobian

    def follow(self, angles: np.ndarray, positions: np.ndarray, velocities: np.ndarray) -> tuple[int, str]:
        """Fill in the free pins, step by step. Gives the number of steps reached, and what stopped the rest."""
        free = self.free
        first_determinant = 0.0  # its sign tells the branch that the linkage is assembled on
        for step, position in enumerate(positions):
            if step > 0:
                position[free] = positions[step - 1, free] + velocities[step - 1, free] * angles[1]
            residual, determinant, gradient, jacobian = self.assemble(position)
            if step == 0:
                first_determinant = determinant

            where = f"{np.degrees(angles[step]):.1f}°"
            if not residual < ASSEMBLED_RESIDUAL * self.size:
                return step, f"it cannot reach {np.degrees(angles[-1]):.4g}°: its links cannot be assembled at {where}"
            if abs(determinant) < TOGGLE_DETERMINANT or determinant * first_determinant < 0:
                return step, f"it locks or changes branch at {where}, where its links fall in line"

            driven_rates = (gradient @ velocities[step]).real
            velocities[step, free] = -_TO_COMPLEX @ np.linalg.solve(jacobian, driven_rates).reshape(2, -1)
        return len(angles), ""
