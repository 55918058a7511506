"""The slider on an oil film. It goes round until the film repeats."""

from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from fem.analyses.reduction import Basis
from fem.errors import SolveError
from fem.special.slider.body import Drive, Motion, Slider
from fem.special.slider.film_step import FilmStepper, Instant
from fem.special.slider.guide_film import GuideFilm
from fem.special.slider.interface import Layer
from fem.special.slider.link import Link

MAX_TURNS = 50
REMEMBERED_TURNS = 5


@dataclass(frozen=True, eq=False)
class FilmCycle:
    """One turn, with a row for each time step.

    Attributes:
        motion: The body's. Its guide forces are the film's, gathered into the guide's pressure basis.
        film: The film.
        gaps: (step, film node).
        pressures: (step, film node) of oil and asperities together.
        speed: The bore's, past the body along z.
        friction: The force on the body along z.
        oil_heat: The power that the oil dissipates.
        asperity_load: The sum of the asperities' pressure over the face.
    """

    motion: Motion
    film: GuideFilm
    gaps: np.ndarray
    pressures: np.ndarray
    speed: np.ndarray
    friction: np.ndarray
    oil_heat: np.ndarray
    asperity_load: np.ndarray


def simulate_on_film(
    slider: Slider,
    basis: Basis,
    link: Link,
    drive: Drive,
    pin: Layer,
    film: GuideFilm,
    damping: np.ndarray,
    accuracy: float,
) -> FilmCycle:
    """Repeat one turn of the drive until the film repeats too. The body starts centred, half a turn before.

    Args:
        slider: The body.
        basis: Its elastic modes. With none, it is rigid.
        link: The link from the driven end to the pin.
        drive: One turn, in an even number of steps, from a dead centre.
        pin: The layer between the body and the pin.
        film: The film between the body and the guide.
        damping: Each elastic mode's damping ratio.
        accuracy: How near the gap must be to one that repeats, as a share of it and the roughness together.

    Raises:
        SolveError: A step, or the cycle, does not converge.
    """
    steps = len(drive.pressure)
    stepper = FilmStepper(slider, basis, link, drive.since(steps // 2), pin, film, damping)
    inputs = np.column_stack([drive.position, drive.acceleration, drive.pressure]).tolist()
    with threadpool_limits(1):
        for row in inputs[steps // 2 + 1 :]:
            stepper.advance(*row)
        starts = []
        ends = []
        for _ in range(MAX_TURNS):
            starts.append(stepper.memory)
            turn = [stepper.advance(*row) for row in inputs]
            ends.append(stepper.memory)

            # A thick film creeps on for dozens of turns, so the next one starts where that creep would end.
            coordinates = turn[-1].coordinates
            count = len(coordinates)
            drifts = [
                stepper.gap_change(coordinates, (end - start)[:count]) for start, end in zip(starts, ends, strict=True)
            ]
            if len(drifts) > 2 and np.linalg.norm(drifts[-1]) > np.linalg.norm(drifts[-2]):
                starts.clear()  # the last jump did harm: let the film settle, and begin again
                ends.clear()
                continue
            jump = _extrapolated(ends[-REMEMBERED_TURNS:], drifts[-REMEMBERED_TURNS:]) - ends[-1]
            still_to_go = np.abs(drifts[-1]) + np.abs(stepper.gap_change(coordinates, jump[:count]))
            if still_to_go.max() < accuracy and len(ends) > 1:
                return _cycle(slider, film, drive, turn)
            stepper.memory = ends[-1] + stepper.safe_share(coordinates, jump[:count]) * jump
    raise SolveError(f"the oil film did not converge: it still changes from turn to turn after {MAX_TURNS} turns")


def _extrapolated(ends: list[np.ndarray], drifts: list[np.ndarray]) -> np.ndarray:
    """The blend of the turns' ends whose drifts cancel best (Anderson, 1965)."""
    weights, *_ = np.linalg.lstsq(np.diff(drifts, axis=0).T, drifts[-1], rcond=1e-4)
    return ends[-1] - weights @ np.diff(ends, axis=0)


def _cycle(slider: Slider, film: GuideFilm, drive: Drive, turn: list[Instant]) -> FilmCycle:
    pressures = np.array([instant.state.pressure for instant in turn])
    film_forces = pressures * film.areas
    guide_forces = film_forces @ slider.guide.at_points(film.points)
    forces = np.column_stack([drive.pressure, [instant.pin_forces for instant in turn], guide_forces])
    coordinates = np.array([instant.coordinates for instant in turn])
    return FilmCycle(
        motion=slider.motion(coordinates, forces, guide_force=-film_forces @ np.cos(film.angles)),
        film=film,
        gaps=np.array([instant.state.gap for instant in turn]),
        pressures=pressures,
        speed=np.array([instant.speed for instant in turn]),
        friction=np.array([instant.state.friction.sum() for instant in turn]),
        oil_heat=np.array([film.oil_heat(instant.state, instant.speed) for instant in turn]),
        asperity_load=np.array([film.areas @ instant.state.asperity_pressure for instant in turn]),
    )
