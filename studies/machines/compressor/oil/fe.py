"""The flexible piston on its film, and the runs that show how far to trust that."""

from dataclasses import dataclass

import numpy as np
from skfem import MeshTri

from fem.analyses.reduction import Basis, reduce
from fem.errors import SolveError
from fem.laws.oil import RoughOil
from fem.special.slider.guide_film import GuideFilm
from fem.special.slider.lubricated import FilmCycle, simulate_on_film
from studies.machines.compressor.fe.model import PistonModel
from studies.machines.compressor.oil.inputs import OiledSkirt
from studies.machines.compressor.oil.ride import Ride

FILM_LOADS = 18  # how many of the film's pressure patterns the reduced basis holds
ACCURACY = 0.01  # of the gap: how near a turn must be to repeating
PILOT_ACCURACY = 0.2
COARSER = 2 / 3  # the steps and the cells of the run that measures their error


@dataclass(frozen=True, eq=False)
class OiledPiston:
    """The flexible piston's ``cycle`` in its ``basis``, and the ``ride`` that sums it up.

    Attributes:
        coarse: The same with fewer steps and cells.
        frozen: The same with no elastic modes, to compare with a rigid piston.
        shape_error: The reduced basis against the whole mesh, under the film at its thinnest: their largest gap on
            the skirt, over the skirt's largest deflection.
        drive_work: What the pin does on the piston in one turn.
        heat: What the film dissipates in one turn.
        asperity_load_share: Of all the load on the skirt, over the turn.
    """

    cycle: FilmCycle
    basis: Basis
    ride: Ride
    coarse: Ride
    frozen: Ride
    shape_error: float
    drive_work: float
    heat: float
    asperity_load_share: float


def film_loads(model: PistonModel, skirt: OiledSkirt) -> np.ndarray:
    """(film node, load) the patterns of force that matter, from a quick cycle in the guide's whole pressure basis."""
    film = _film(model, skirt, skirt.oil.cells)
    cycle = _run(model, model.pilot_basis, film, skirt.oil.steps // 4, PILOT_ACCURACY)
    # Scaled by the root of their size, so that light loads count too.
    forces = cycle.pressures * film.areas
    sizes = np.linalg.norm(forces, axis=1, keepdims=True)
    _, _, components = np.linalg.svd(forces / np.sqrt(sizes + 1e-9 * sizes.max()), full_matrices=False)
    return components[:FILM_LOADS].T


def oiled_piston(model: PistonModel, skirt: OiledSkirt, loads: np.ndarray) -> OiledPiston:
    oil = skirt.oil
    slider = model.slider
    film = _film(model, skirt, oil.cells)
    gas_and_pin = slider.patterns[:, : slider.first_guide].toarray()
    basis = reduce(slider.structure, np.hstack([gas_and_pin, film.inward.T @ loads]))
    no_modes = Basis(basis.shapes[:, :0], basis.frequencies[:0])

    cycle = _run(model, basis, film, oil.steps)
    coarse_film = _film(model, skirt, round(COARSER * oil.cells))
    coarse = _run(model, basis, coarse_film, round(COARSER * oil.steps))
    frozen = _run(model, no_modes, film, oil.steps)

    period = 2 * np.pi / model.case.speed
    ride = _ride(cycle, period)
    return OiledPiston(
        cycle=cycle,
        basis=basis,
        ride=ride,
        coarse=_ride(coarse, period),
        frozen=_ride(frozen, period),
        shape_error=_shape_error(model, basis, cycle),
        drive_work=_drive_work(cycle),
        heat=period * float((cycle.oil_heat + ride.rubbing * ride.piston_speed).mean()),
        asperity_load_share=float(cycle.asperity_load.sum() / (cycle.pressures @ film.areas).sum()),
    )


def _film(model: PistonModel, skirt: OiledSkirt, cells: int) -> GuideFilm:
    grid = MeshTri.init_tensor(*skirt.grid_lines(cells))
    corners = grid.p[:, grid.t]
    rectangle_centres = (corners.min(axis=1) + corners.max(axis=1)) / 2
    unrolled = grid.restrict(np.flatnonzero(skirt.outline.covers(*rectangle_centres)))
    oil = RoughOil(skirt.oil.viscosity, skirt.oil.roughness, skirt.contact_modulus)
    return GuideFilm(model.mesh, "skirt", unrolled, oil, skirt.gap.at, skirt.boundary_friction)


def _run(model: PistonModel, basis: Basis, film: GuideFilm, steps: int, accuracy: float = ACCURACY) -> FilmCycle:
    drive = model.drive(steps, start_up_strokes=0)
    damping = np.full(len(basis.frequencies), model.case.transient.damping)
    try:
        return simulate_on_film(model.slider, basis, model.link, drive, model.pin_layer(), film, damping, accuracy)
    except SolveError as error:
        raise SolveError(f"{error}. Raise oil.steps, or check the oil and the clearance") from None


def _ride(cycle: FilmCycle, period: float) -> Ride:
    steps = len(cycle.speed)
    return Ride(
        period=period,
        angles=np.arange(steps) * 2 * np.pi / steps,
        least_film=cycle.gaps.min(axis=1),
        pressure=cycle.pressures.max(axis=1),
        side_force=cycle.motion.guide_force,
        pin_travel=cycle.motion.sideways,
        friction=np.sign(cycle.speed) * cycle.friction,
        rubbing=cycle.film.boundary_friction * cycle.asperity_load,
        piston_speed=np.abs(cycle.speed),
    )


def _drive_work(cycle: FilmCycle) -> float:
    """Pin and rod end a turn as they began it, so this is the crank's work too."""
    pin_path = cycle.motion.rigid[:, :2]
    moves = (np.roll(pin_path, -1, axis=0) - np.roll(pin_path, 1, axis=0)) / 2
    return float((cycle.motion.pin_force * moves).sum())


def _shape_error(model: PistonModel, basis: Basis, cycle: FilmCycle) -> float:
    slider = model.slider
    film = cycle.film
    thinnest = cycle.gaps.min(axis=1).argmin()
    gas_and_pin = slider.patterns[:, : slider.first_guide] @ cycle.motion.forces[thinnest, : slider.first_guide]
    forces = gas_and_pin + film.inward.T @ (film.areas * cycle.pressures[thinnest])
    full = film.inward @ slider.structure.solve(forces.reshape(-1, 3)).ravel()
    reduced = film.inward @ basis.expand(forces @ basis.shapes / basis.frequencies**2).ravel()
    return float(np.abs(reduced - full).max() / np.abs(full).max())
