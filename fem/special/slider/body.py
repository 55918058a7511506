"""The sliding body, and the time loop that couples it to its link and its guide."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import hstack, sparray
from threadpoolctl import threadpool_limits

from fem.analyses.reduction import Basis
from fem.analyses.structure import Structure
from fem.linalg.restraint import rigid_modes
from fem.physics.inertia import mesh_mass_properties
from fem.special.slider.integrator import ModalIntegrator
from fem.special.slider.interface import Interface, Layer
from fem.special.slider.link import Link, LinkIntegrator
from fem.special.slider.pressure_basis import PressureBasis

# The body's coordinates are these three rigid motions, and then its elastic modes.
X, Z, TILT = range(3)
RIGID_MOTIONS = 3
_PLANAR_MODES = [0, 2, 4]  # the same three, among the six of ``rigid_modes``


@dataclass(frozen=True, eq=False)
class Drive:
    """The inputs, with a row for each time step.

    Attributes:
        step: The time from one row to the next.
        position: The (x, z) of the link's driven end, with x from the line that the centred pin moves on.
        acceleration: That end's acceleration.
        pressure: The pressure on the body's loaded face.
    """

    step: float
    position: np.ndarray
    acceleration: np.ndarray
    pressure: np.ndarray

    def since(self, step: int) -> "Drive":
        """The rows from that step on."""
        return Drive(self.step, self.position[step:], self.acceleration[step:], self.pressure[step:])


@dataclass(frozen=True, eq=False)
class Motion:
    """The response, with a row for each time step.

    Attributes:
        rigid: x and z of the body's origin, and then its tilt about y.
        elastic: The amplitude of each elastic mode.
        forces: The size of each load pattern: the pressure, the pin's contact forces, and then the guide's.
        guide_force: The guide's net force on the body, along x.
        pin_force: The pin's net force on the body, along x and z.
    """

    rigid: np.ndarray
    elastic: np.ndarray
    forces: np.ndarray
    guide_force: np.ndarray
    pin_force: np.ndarray

    @property
    def sideways(self) -> np.ndarray:
        """The rigid motion of the body's origin along x."""
        return self.rigid[:, X]

    @property
    def tilt(self) -> np.ndarray:
        return self.rigid[:, TILT]

    def since(self, step: int) -> "Motion":
        """The rows from that step on."""
        return Motion(
            rigid=self.rigid[step:],
            elastic=self.elastic[step:],
            forces=self.forces[step:],
            guide_force=self.guide_force[step:],
            pin_force=self.pin_force[step:],
        )


class Slider:
    """The body, with its origin on the guide's axis, level with the pin.

    Args:
        structure: Its mesh, without supports.
        pressure_load: The nodal forces of one pascal on its loaded face.
        pin: The contact pressure basis in its pin bore.
        guide: The contact pressure basis on the face that the guide bears on.

    Attributes:
        patterns: (unknown, pattern) the nodal forces of the pressure, then of the pin's basis, then of the guide's.
        first_guide: The index of the guide's first pattern.
    """

    def __init__(
        self, structure: Structure, pressure_load: np.ndarray, pin: PressureBasis, guide: PressureBasis
    ) -> None:
        self.structure = structure
        self.pin = pin
        self.guide = guide
        self.patterns = hstack([pressure_load.reshape(-1, 1), pin.loads, guide.loads], format="csc")
        self.first_guide = 1 + len(pin.areas)
        self.body = mesh_mass_properties(structure.mesh)
        planar_modes = rigid_modes(structure.mesh.points, self.body.centroid)[:, :, _PLANAR_MODES]
        self._rigid_shapes = planar_modes.reshape(-1, RIGID_MOTIONS)

    def in_coordinates(self, rows: sparray, basis: Basis) -> np.ndarray:
        """(row, coordinate) from (row, unknown): a load as each coordinate feels it, or a motion as each causes it."""
        return np.hstack([rows @ self._rigid_shapes, rows @ basis.shapes])

    def modal_loads(self, basis: Basis) -> np.ndarray:
        """(pattern, coordinate)."""
        return self.in_coordinates(self.patterns.T, basis)

    def dominant_loads(self, history: np.ndarray, count: int) -> np.ndarray:
        """(pattern, load) the pressure, each of the pin's patterns, and the principal components of the guide's.

        Args:
            history: (step, pattern) the ``forces`` of one or more simulations.
            count: How many loads to return in all.
        """
        first = self.first_guide
        guide_forces = history[:, first:]
        # Scaled by the root of their size, so that light loads count too.
        sizes = np.linalg.norm(guide_forces, axis=1, keepdims=True)
        scaled = guide_forces / np.sqrt(sizes + 1e-9 * sizes.max() + 1e-300)
        _, weakest_first = np.linalg.eigh(scaled.T @ scaled)
        components = weakest_first[:, ::-1][:, : count - first]

        loads = np.zeros((history.shape[1], first + components.shape[1]))
        loads[:first, :first] = np.eye(first)
        loads[first:, first:] = components
        return loads

    def simulate(self, basis: Basis, link: Link, drive: Drive, pin: Layer, guide: Layer, damping: np.ndarray) -> Motion:
        """Follow the drive, starting on the guide's centre line at a dead centre.

        Args:
            basis: The body's elastic modes.
            link: The link from the driven end to the pin.
            drive: The driven end's path, and the pressure.
            pin: The layer between the body and the pin.
            guide: The layer between the body and the guide.
            damping: Each elastic mode's damping ratio.

        Raises:
            SolveError: The contact forces of a step do not settle.
        """
        modal_loads = self.modal_loads(basis)
        pressure_load = modal_loads[0]
        contact_loads = np.ascontiguousarray(modal_loads[1:])
        pins = len(self.pin.areas)
        pin_direction_x = contact_loads[:pins, X]
        pin_direction_z = contact_loads[:pins, Z]

        body, rod = self.at_start(basis, link, drive, damping)
        interface = Interface(
            pin=(self.pin, pin),
            guide=(self.guide, guide),
            body_compliance=(contact_loads * body.compliance) @ contact_loads.T,
            step=drive.step,
            open_gap=1e-3 * link.length,
        )

        steps = len(drive.pressure)
        coordinates = np.zeros((steps, len(body.displacement)))
        coordinates[0] = body.displacement
        forces = np.zeros((steps, len(modal_loads)))
        forces[:, 0] = drive.pressure
        # Python's own floats are quicker than NumPy's in a loop.
        inputs = np.column_stack([drive.position, drive.acceleration, drive.pressure]).tolist()

        with threadpool_limits(1):
            for n in range(1, steps):
                # Where body and link would go if nothing touched.
                x, z, x_acceleration, z_acceleration, pressure = inputs[n]
                body.predict(pressure * pressure_load)
                rod.predict(x, z, x_acceleration, z_acceleration)
                pin_positions, levers = rod.pin_along(pin_direction_x, pin_direction_z)
                penetration = -(contact_loads @ body.displacement) - interface.clearance
                penetration[:pins] += pin_positions

                # The contact forces that prevent it.
                interface.slide_to(rod.pin_z)
                contact_forces = interface.solve(penetration, rod.compliance * levers[:, None] * levers)

                body.correct(contact_forces @ contact_loads)
                rod.correct(-(levers @ contact_forces[:pins]))
                coordinates[n] = body.displacement
                forces[n, 1:] = contact_forces

        guide_force = forces[:, self.first_guide :] @ contact_loads[pins:, X]
        return self.motion(coordinates, forces, guide_force)

    def motion(self, coordinates: np.ndarray, forces: np.ndarray, guide_force: np.ndarray) -> Motion:
        """From (step, coordinate), (step, pattern) and the guide's net force."""
        rigid = coordinates[:, :RIGID_MOTIONS].copy()
        rigid[:, X] -= rigid[:, TILT] * self.body.centroid[2]  # from the centroid to the pin
        pin_directions = self.pin.loads.T @ self._rigid_shapes[:, [X, Z]]
        return Motion(
            rigid=rigid,
            elastic=coordinates[:, RIGID_MOTIONS:],
            forces=forces,
            guide_force=guide_force,
            pin_force=forces[:, 1 : self.first_guide] @ pin_directions,
        )

    def at_start(
        self, basis: Basis, link: Link, drive: Drive, damping: np.ndarray
    ) -> tuple[ModalIntegrator, LinkIntegrator]:
        """The body at rest on the guide's centre line, and the link, at the drive's first row."""
        x, z = drive.position[0]
        rod_angle = np.arcsin(x / link.length)
        rise = link.length * np.cos(rod_angle)
        driven_end_speed = (drive.position[1, 0] - x) / drive.step
        rod = LinkIntegrator(link, drive.step, rod_angle, angular_velocity=driven_end_speed / rise)
        return self._body_integrator(basis, damping, drive.step, height=z + rise), rod

    def _body_integrator(self, basis: Basis, damping: np.ndarray, step: float, height: float) -> ModalIntegrator:
        """The body at rest at that height. Its elastic modes have unit mass."""
        rigid_masses = [self.body.mass, self.body.mass, self.body.inertia[1, 1]]
        mass = np.r_[rigid_masses, np.ones(len(basis.frequencies))]
        omega = np.r_[np.zeros(RIGID_MOTIONS), basis.frequencies]
        zeta = np.r_[np.zeros(RIGID_MOTIONS), damping]
        start = np.zeros(len(mass))
        start[Z] = height
        return ModalIntegrator(mass=mass, damping=2 * zeta * omega, stiffness=omega**2, step=step, start=start)
