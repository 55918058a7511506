"""The oil film against Raimondi and Boyd's (1958) journal bearing, and the plane slider."""

from dataclasses import dataclass

import numpy as np
from skfem import MeshTri

from fem.laws.oil import RoughOil
from fem.physics.film import Film, Squeeze
from studies.checks.findings import Findings

TOLERANCE = 0.01
SMOOTH = 1e-12  # m: a roughness that changes nothing
# The full bearing with L/D = 1, by eccentricity: Sommerfeld number, attitude in degrees, and (r/c) f. Second-hand.
RAIMONDI_BOYD = {
    0.2: (0.631, 74.02, 12.8),
    0.6: (0.121, 50.58, 3.22),
    0.8: (0.0446, 36.24, 1.70),
    0.9: (0.0188, 26.45, 1.05),
}
BEST_FILM_RATIO = 2.1887  # inlet over outlet, at which a plane slider carries the most


@dataclass(frozen=True)
class JournalBearing:
    sommerfeld: float
    attitude: float
    friction_variable: float


def journal_bearing(found: Findings) -> None:
    note = "Raimondi and Boyd (1958), second-hand."
    for eccentricity, (sommerfeld, attitude, friction) in RAIMONDI_BOYD.items():
        ours = solve_journal_bearing(eccentricity)
        for key, label, value, printed, unit in (
            ("sommerfeld", "Sommerfeld number", ours.sommerfeld, sommerfeld, ""),
            ("attitude", "attitude", ours.attitude, np.radians(attitude), "°"),
            ("friction", "friction", ours.friction_variable, friction, ""),
        ):
            name = f"Journal bearing at ε = {eccentricity}: {label}"
            found.agree(f"journal.{eccentricity}.{key}", name, value, printed, unit, TOLERANCE, note)


def solve_journal_bearing(
    eccentricity: float, radius: float = 0.025, clearance: float = 30e-6, viscosity: float = 0.02, speed: float = 4.0
) -> JournalBearing:
    """As long as it is wide, and fed at its widest gap. The mesh is half of it, unrolled along y."""
    mesh = MeshTri.init_tensor(np.linspace(0, radius, 25), np.linspace(0, 2 * np.pi * radius, 241))
    mesh = _row_by_row(mesh)
    along, around = mesh.p
    open_nodes = np.flatnonzero((along == along.max()) | (around == 0) | (around == around.max()))
    film = Film(mesh, open_nodes, RoughOil(viscosity, SMOOTH, contact_modulus=0))

    angle = around / radius
    gap = clearance * (1 + eccentricity * np.cos(angle))
    pressure = film.pressure(gap, speed, Squeeze())
    along_centres = -2 * film.areas @ (pressure * np.cos(angle))
    across_centres = 2 * film.areas @ (pressure * np.sin(angle))
    load = np.hypot(along_centres, across_centres)
    friction = 2 * film.drag(gap, speed, pressure).sum()

    turns_per_second = speed / (2 * np.pi * radius)
    mean_pressure = load / (2 * radius) ** 2
    return JournalBearing(
        sommerfeld=(radius / clearance) ** 2 * viscosity * turns_per_second / mean_pressure,
        attitude=np.arctan2(across_centres, along_centres),
        friction_variable=radius / clearance * friction / load,
    )


def plane_slider(found: Findings) -> None:
    """A strip with no flow through its sides."""
    width = 0.001
    length = 0.04
    outlet = 12e-6
    viscosity = 0.03
    speed = 2.0
    mesh = _row_by_row(MeshTri.init_tensor(np.array([0, width]), np.linspace(0, length, 65)))
    along = mesh.p[1] / length
    film = Film(mesh, np.flatnonzero((along == 0) | (along == 1)), RoughOil(viscosity, SMOOTH, contact_modulus=0))
    gap = outlet * (BEST_FILM_RATIO - (BEST_FILM_RATIO - 1) * along)
    load = film.areas @ film.pressure(gap, speed, Squeeze()) / width

    taper = BEST_FILM_RATIO - 1
    load_number = 6 / taper**2 * (np.log(BEST_FILM_RATIO) - 2 * taper / (taper + 2))
    ours = load * outlet**2 / (viscosity * speed * length**2)
    found.agree("slider.load", "Plane slider: load", ours, load_number, "", TOLERANCE, "Reynolds' (1886) closed form.")


def _row_by_row(mesh: MeshTri) -> MeshTri:
    """Renumbered with x running fastest, which makes the band narrow."""
    order = np.lexsort(mesh.p)
    return MeshTri(np.ascontiguousarray(mesh.p[:, order]), np.argsort(order)[mesh.t])
