"""The finite-element model of one design on one mesh. It is driven by the crank and the gas alone."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.analyses.reduction import Basis, reduce
from fem.analyses.structure import Structure
from fem.elements.faces import surface
from fem.special.slider import Drive, Layer, Link, Motion, Slider
from fem.special.slider.pressure_basis import guide_pressure_basis, pin_pressure_basis
from geom.mesh import Mesh
from geom.parts.compressor import IRON, STEEL, Compressor
from studies.machines.compressor.case import CompressorCase
from studies.machines.compressor.oil.inputs import RunningGap

# The gas pressure over the crankcase's, at any crank angles.
NetPressure = Callable[[np.ndarray], np.ndarray]

BASIS_LOADS = 28  # how many static responses the reduced basis holds
PILOT_STEPS = 720
# In the quasi-static cycle, strain lags stress by this crank angle. That stills vibration above the 30th
# harmonic or so, and leaves the slow bending that the loads themselves cause.
QUASI_STATIC_LAG = np.radians(2)


@dataclass(frozen=True, eq=False)
class SimulatedCycle:
    """One whole cycle from top dead centre, after start-up. ``drift`` is how far its thrust fails to repeat."""

    motion: Motion
    drift: float = 0.0

    @cached_property
    def angles(self) -> np.ndarray:
        return np.linspace(0, 2 * np.pi, len(self.thrust), endpoint=False)

    @property
    def thrust(self) -> np.ndarray:
        """The guide's net sideways force on the piston."""
        return self.motion.guide_force

    @property
    def peak_thrust(self) -> float:
        return float(np.abs(self.thrust).max())

    @property
    def forces_at_peak_thrust(self) -> np.ndarray:
        """The size of each of the slider's load patterns."""
        return self.motion.forces[np.abs(self.thrust).argmax()]


class PistonModel:
    """The piston, its connecting rod and its guide.

    Args:
        case: For the speed and the damping.
        machine: The design's CAD, for its dimensions and the masses of rod and pin.
        mesh: The piston's.
        pressure: The gas pressure over the crankcase's, at any crank angles.
        gap: To the guide, in the dynamic cycle.
    """

    def __init__(
        self, case: CompressorCase, machine: Compressor, mesh: Mesh, pressure: NetPressure, gap: RunningGap
    ) -> None:
        self.case = case
        self.machine = machine
        self.mesh = mesh
        self.guide_face = "rod" if machine.bearing else "skirt"
        self.gap = gap
        self._pressure = pressure
        self.link = _connecting_rod(machine)

        gas_load = crown_load(mesh, case.cylinder.bore)
        angles, heights = _guide_grid(machine, mesh)
        guide = guide_pressure_basis(mesh, self.guide_face, angles, heights)
        pin = pin_pressure_basis(mesh, "pin_bore", machine.pin_offset)
        self.slider = Slider(Structure(mesh, many_solves=True), gas_load, pin, guide)

    @cached_property
    def pilot_basis(self) -> Basis:
        """Every load pattern has a mode of its own."""
        return reduce(self.slider.structure, self.slider.patterns.toarray(), modes=0)

    def modes_at_pin_and_crown(self, basis: Basis) -> tuple[np.ndarray, np.ndarray]:
        """Each mode's displacement (3, mode) at the pin bore and at the crown's centre."""
        pin_bore = surface(self.mesh, "pin_bore")
        crown = surface(self.mesh, "crown")
        from_axis = np.hypot(crown.points[:, 0], crown.points[:, 1])
        crown_centre = crown.where(from_axis == from_axis.min())
        return pin_bore.mean(basis.nodal_shapes), crown_centre.mean(basis.nodal_shapes)

    def ball_row_loads(self, cycle: SimulatedCycle) -> np.ndarray:
        """(row, step) the sideways force of each ball row on the piston rod. A skirt has no rows."""
        if not self.machine.bearing:
            return np.empty((0, len(cycle.angles)))
        guide = self.slider.guide
        sideways = cycle.motion.forces[:, self.slider.first_guide :] * guide.loads[0::3].sum(axis=0)
        origin_heights = cycle.motion.rigid[:, 1:2]
        is_near = guide.heights + origin_heights < np.mean(self.machine.bearing.rows)
        return np.array([(sideways * is_near).sum(axis=1), (sideways * ~is_near).sum(axis=1)])

    def pilot_loads(self) -> np.ndarray:
        """The load patterns that matter, from quick cycles."""
        basis = self.pilot_basis
        cycles = [self.quasi_static_cycle(basis, PILOT_STEPS), self.dynamic_cycle(basis, PILOT_STEPS)]
        history = np.vstack([cycle.motion.forces for cycle in cycles])
        return self.slider.dominant_loads(history, BASIS_LOADS)

    def reduced_basis(self, loads: np.ndarray) -> Basis:
        """The static responses to these (pattern, load) combinations, and the lowest vibration modes."""
        return reduce(self.slider.structure, self.slider.patterns @ loads)

    def quasi_static_cycle(self, basis: Basis, steps: int) -> SimulatedCycle:
        """For comparison with a rigid model: no clearance, and elastic vibration damped out."""
        lag = QUASI_STATIC_LAG / self.case.speed
        layers = self.pin_layer(lag), self._guide_layer(clearance=0.0, relaxation_time=lag)
        damping = lag * basis.frequencies / 2
        return self._simulate(basis, steps, layers, damping, start_up_strokes=1)

    def dynamic_cycle(self, basis: Basis, steps: int) -> SimulatedCycle:
        """With the case's own clearance and damping, so the piston rings and slaps."""
        layers = self.pin_layer(), self._guide_layer(clearance=self.gap.at(self.slider.guide.heights))
        damping = np.full(len(basis.frequencies), self.case.transient.damping)
        return self._simulate(basis, steps, layers, damping, start_up_strokes=2)

    def drive(self, steps: int, start_up_strokes: int) -> Drive:
        """One turn from top dead centre, after so many strokes. An odd number of steps is rounded up."""
        speed = self.case.speed
        stroke_steps = (steps + 1) // 2
        angles = np.arange(-start_up_strokes * stroke_steps, 2 * stroke_steps) * np.pi / stroke_steps
        crank_pin = self.machine.throw * np.column_stack([np.sin(angles), np.cos(angles)])
        return Drive(
            step=np.pi / stroke_steps / speed,
            position=crank_pin - [self.machine.pin_offset, 0],
            acceleration=-(speed**2) * crank_pin,
            pressure=self._pressure(angles),
        )

    def pin_layer(self, relaxation_time: float | None = None) -> Layer:
        """It is nearly rigid. Without a ``relaxation_time``, a layer has its oil film's."""
        modulus = STEEL.youngs_modulus / self.machine.size.pin_diameter
        return Layer(modulus, relaxation_time or self._oil_film_time(modulus, self.slider.pin.areas[0]))

    def _guide_layer(self, clearance: float | np.ndarray, relaxation_time: float | None = None) -> Layer:
        """The liner gives way like a bed of iron as deep as its bore; a bearing is nearly rigid."""
        bearing = self.machine.bearing
        if not bearing:
            modulus = IRON.youngs_modulus / self.machine.size.bore
            loaded_area = self.slider.guide.areas.sum() / 4
            time = relaxation_time or self._oil_film_time(modulus, loaded_area)
            return Layer(modulus, time, clearance)

        def ball_rows(height: np.ndarray) -> np.ndarray:
            """Each row is a raised cosine."""
            to_nearest = np.minimum(np.abs(height - bearing.rows[0]), np.abs(height - bearing.rows[1]))
            towards_edge = np.minimum(2 * to_nearest / bearing.row_width, 1)
            return (1 + np.cos(np.pi * towards_edge)) / 2

        modulus = STEEL.youngs_modulus / (bearing.row_width / 2)
        loaded_area = bearing.diameter * bearing.row_width
        time = relaxation_time or self._oil_film_time(modulus, loaded_area)
        return Layer(modulus, time, clearance, coverage=ball_rows)

    def _oil_film_time(self, modulus: float, area: float) -> float:
        """The relaxation time 2ζ/ω that gives the case's damping ratio to the piston's mass on a layer."""
        stiffness = modulus * area
        return 2 * self.case.piston.oil_film_damping * np.sqrt(self.slider.body.mass / stiffness)

    def _simulate(
        self, basis: Basis, steps: int, layers: tuple[Layer, Layer], damping: np.ndarray, start_up_strokes: int
    ) -> SimulatedCycle:
        """Start from a dead centre, some strokes before the cycle that is kept."""
        stroke_steps = (steps + 1) // 2
        start_up = start_up_strokes * stroke_steps
        drive = self.drive(steps, start_up_strokes)
        pin, guide = layers
        motion = self.slider.simulate(basis, self.link, drive, pin, guide, damping)

        # The cycle's last quarter, against the same quarter one cycle before.
        thrust = motion.guide_force
        quarter = stroke_steps // 2
        change = thrust[start_up - quarter : start_up] - thrust[-quarter:]
        drift = np.abs(change).mean() / np.abs(thrust[start_up:]).mean()
        return SimulatedCycle(motion.since(start_up), float(drift))


def crown_load(piston: Mesh, bore: float) -> np.ndarray:
    """The nodal forces of one pascal. The rings carry the pressure on the gap round the top land into the piston."""
    crown = surface(piston, "crown")
    bore_area = np.pi * bore**2 / 4
    crown_share = crown.areas @ crown.normals[:, 2] / bore_area
    return crown.load(-crown.normals) / crown_share


def _connecting_rod(machine: Compressor) -> Link:
    """With the piston pin as a point mass at its small end."""
    rod = machine.parts["connecting rod"].mass_properties
    pin_mass = machine.parts["pin"].mass_properties.mass
    length = machine.rod_length
    return Link(
        length=length,
        first_moment=rod.mass * rod.centroid[2] + pin_mass * length,
        inertia=rod.inertia_about(np.zeros(3))[1, 1] + pin_mass * length**2,
    )


def _guide_grid(machine: Compressor, mesh: Mesh) -> tuple[np.ndarray, np.ndarray]:
    """The angles and heights of the guide's contact pressure basis."""
    bearing = machine.bearing
    if bearing:
        # All of the piston rod that passes a ball row during the stroke.
        pitch = bearing.row_width / 4
        lowest = bearing.rows[0] - 2 * pitch - machine.rod_length - machine.throw
        swept_length = np.ptp(bearing.rows) + 4 * pitch + 2 * machine.throw
        heights = lowest + pitch * np.arange(np.ceil(swept_length / pitch) + 1)
        return np.linspace(0, np.pi, 7), heights

    # The skirt, more finely on its two thrust sides.
    angles = np.radians([*range(0, 61, 10), 90, *range(120, 181, 10)])
    heights = mesh.points[mesh.nodes("skirt"), 2]
    return angles, np.linspace(heights.min(), heights.max(), 9)
