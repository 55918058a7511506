"""The piston as a fin: each slice of its CAD has one temperature, and grows freely by α r ΔT."""

from dataclasses import dataclass

import numpy as np

from geom.facets import facets_of
from geom.part import Part, outer_faces
from geom.units import mm
from mechanisms.fin import fin_temperatures
from studies.machines.compressor.heat.growth import FaceGrowth, Growth, land_face
from studies.machines.compressor.heat.keys import Temperatures

STATIONS = 200
FACET_ANGLE = 0.2  # rad, which loses under 0.2 % of a round section's area
HELD_FILM = 1e10  # W/(m²·K), which holds the crown at its temperature
EDGE_POINTS = 21  # along each facet's edge, as a cylinder's facets have corners only at its ends


@dataclass(frozen=True, eq=False)
class _Skin:
    """The triangles round every solid, with the number of each one's outer ``face``, or 0 between two solids."""

    corners: np.ndarray
    vector_areas: np.ndarray
    face: np.ndarray
    conductivity: np.ndarray
    expansion: np.ndarray


def fin_growth(piston: Part, guide: str, keys: Temperatures) -> Growth:
    """Work out the piston's growth since assembly.

    Args:
        piston: In the standard frame. Its materials have a conductivity and an expansion.
        guide: The name of the face that guides it.
        keys: The temperatures and films.
    """
    skin = _skin(piston)
    heights = skin.corners[:, :, 2]
    stations = np.linspace(heights.min(), heights.max(), STATIONS)
    cuts = (stations[1:] + stations[:-1]) / 2
    below = _share_below(heights, cuts)
    # What a cut lays open is the projected area of the skin above it.
    conductances = (skin.conductivity * skin.vector_areas[:, 2]) @ (1 - below) / np.diff(stations)
    areas = np.linalg.norm(skin.vector_areas, axis=1)[:, None] * np.diff(below, prepend=0, append=1)

    named = {"crown": (HELD_FILM, keys.crown)} | keys.films()
    films = []
    ambients = []
    is_left = skin.face > 0
    for name, (film, ambient) in named.items():
        is_on = is_left & np.isin(skin.face, piston.faces.get(name, ()))
        films.append(film * areas[is_on].sum(axis=0))
        ambients.append(ambient)
        is_left &= ~is_on
    films.append(keys.crankcase_film * areas[is_left].sum(axis=0))
    ambients.append(keys.in_crankcase)
    temperatures = fin_temperatures(conductances, np.array(films), np.array(ambients))

    def grown(name: str) -> FaceGrowth:
        is_on = np.isin(skin.face, piston.faces[name])
        points = _along_edges(skin.corners[is_on])
        rise = np.interp(points[..., 2], stations, temperatures) - keys.assembly
        growth = skin.expansion[is_on, None] * np.hypot(points[..., 0], points[..., 1]) * rise
        return FaceGrowth(points.reshape(-1, 3), growth.ravel())

    on_guide = grown(guide)
    losses = [film @ (temperatures - ambient) for film, ambient in zip(films[1:], ambients[1:], strict=True)]
    return Growth(
        guide=on_guide,
        lands=grown(land_face(piston.faces)),
        guide_temperatures=np.interp(on_guide.heights, stations, temperatures),
        heat_flow=float(sum(losses)),
    )


def _skin(piston: Part) -> _Skin:
    numbers = {face: number for number, face in enumerate(outer_faces(piston.solids), 1)}
    faces = [face for solid in piston.solids for face in solid.Faces()]
    materials = [own for solid, own in zip(piston.solids, piston.materials, strict=True) for _ in solid.Faces()]
    facets = facets_of(faces, piston.shape.BoundingBox().DiagonalLength / 1000, FACET_ANGLE)
    return _Skin(
        corners=facets.corners * mm,
        vector_areas=facets.vector_areas * mm**2,
        face=np.array([numbers.get(face, 0) for face in faces])[facets.face],
        conductivity=np.array([material.conductivity for material in materials])[facets.face],
        expansion=np.array([material.thermal_expansion for material in materials])[facets.face],
    )


def _share_below(heights: np.ndarray, cuts: np.ndarray) -> np.ndarray:
    """(triangle, cut): the share of each triangle's area that lies below each cut."""
    low, middle, high = np.sort(heights).T[:, :, None]
    tiny = np.finfo(float).tiny
    cut = np.clip(cuts, low, high)
    lower_tip = (np.minimum(cut, middle) - low) ** 2 / ((middle - low) * (high - low) + tiny)
    upper_tip = (high - np.maximum(cut, middle)) ** 2 / ((high - middle) * (high - low) + tiny)
    return np.where(cuts < middle, lower_tip, 1 - upper_tip)


def _along_edges(corners: np.ndarray) -> np.ndarray:
    """(triangle, point, 3), each lifted from its chord on to the round face."""
    shares = np.linspace(0, 1, EDGE_POINTS)[:, None, None, None]
    radii = np.hypot(corners[..., :1], corners[..., 1:2])
    starts = np.concatenate([corners, radii], axis=2)
    x, y, z, radius = ((1 - shares) * starts + shares * np.roll(starts, 1, axis=1)).T
    angle = np.arctan2(y, x)
    points = np.stack([radius * np.cos(angle), radius * np.sin(angle), z], axis=-1)
    return points.transpose(1, 0, 2, 3).reshape(len(corners), -1, 3)
