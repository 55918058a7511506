"""Finds the axis, the pin's bore and the crown's end of a piston that lies anywhere. Lengths are in metres."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from geom.errors import GeometryError, require
from geom.exact import ExactFace
from geom.parts.piston_skin import Skin
from geom.units import mm

SQUARE = 1e-3  # rad: lines that are this near to parallel, or to square, are so
# Fractions of the piston's diameter.
SAME_PLACE = 1e-4
PIN_DIAMETERS = (0.08, 0.6)
MOST_OFFSET = 0.1

LARGEST_OPENING = np.radians(60)  # in a bore's circumference: a hollow that is more open is an arch or a fillet
RIVAL = 0.5  # of the best bore's area: another that is as large leaves the choice in doubt


@dataclass(frozen=True, eq=False)
class Coaxial:
    """The ``faces`` that are turned about one line. ``exact`` is the first one's surface."""

    exact: ExactFace
    faces: list[int]


def _grouped(exact: Mapping[int, ExactFace], tolerance: float, by_radius: bool) -> list[Coaxial]:
    groups: list[Coaxial] = []
    for number, face in exact.items():
        for group in groups:
            other = group.exact
            is_parallel = np.linalg.norm(np.cross(face.axis, other.axis)) < SQUARE
            is_in_line = np.linalg.norm(np.cross(face.origin - other.origin, other.axis)) < tolerance
            if is_parallel and is_in_line and (not by_radius or abs(face.radius - other.radius) < tolerance):
                group.faces.append(number)
                break
        else:
            groups.append(Coaxial(face, [number]))
    return groups


def _facing(skin: Skin, exact: Mapping[int, ExactFace], test: Callable[[float], bool]) -> dict[int, ExactFace]:
    """The cylinders and cones whose ``outwardness`` passes the test."""
    turned = {number: face for number, face in exact.items() if face.kind in ("cylinder", "cone")}
    return {n: face for n, face in turned.items() if test(skin.on(n).outwardness(face.origin, face.axis))}


def piston_axis(skin: Skin, exact: Mapping[int, ExactFace], skirt: Sequence[int]) -> ExactFace:
    """That of the ``skirt``, if one is given and is round. Else that with the most and the widest round outside."""
    shafts = _facing(skin, exact, lambda outwardness: outwardness > 0.9)
    shafts = {number: face for number, face in shafts.items() if number in skirt} or shafts
    require(bool(shafts), "file", "it has no round outside, such as a skirt or a ring land, to take an axis from")

    def girth(group: Coaxial) -> float:
        return sum(skin.on(number).areas.sum() * shafts[number].radius for number in group.faces)

    extent = np.ptp(skin.points, axis=0).max()
    return max(_grouped(shafts, SAME_PLACE * extent, by_radius=False), key=girth).exact


def pin_bore(skin: Skin, exact: Mapping[int, ExactFace], axis: ExactFace, given: Sequence[int]) -> Coaxial:
    """The largest round hole that crosses the piston through both its sides, among the ``given`` faces if any are."""
    diameter = 2 * np.linalg.norm(np.cross(skin.points - axis.origin, axis.axis), axis=1).max()
    cylinders = {n: face for n, face in exact.items() if face.kind == "cylinder" and (n in given or not given)}
    hollows = _grouped(_facing(skin, cylinders, lambda outwardness: outwardness < 0), SAME_PLACE * diameter, True)
    hollows.sort(key=lambda hollow: -skin.on(*hollow.faces).areas.sum())
    faults = [_why_no_pin_bore(skin.on(*hollow.faces), hollow.exact, axis, diameter) for hollow in hollows]
    bores = [hollow for hollow, fault in zip(hollows, faults, strict=True) if not fault]

    if not bores:
        found = [f"{_in_words(hollow)} {fault}" for hollow, fault in zip(hollows[:4], faults, strict=False)]
        raise GeometryError(
            f"no pin bore was found. The piston is {diameter / mm:.5g} mm across, and needs a round hole through both "
            f"its sides, square to its axis. Hollow cylinders: {'; '.join(found) or 'none'}",
            "pin_bore" if given else "file",
        )
    best, *others = bores
    strays = sorted(set(given) - set(best.faces))
    require(not strays, "pin_bore", f"faces {strays} are no part of the bore of {_in_words(best)}")
    for other in others:
        is_elsewhere = (
            np.linalg.norm(np.cross(other.exact.origin - best.exact.origin, best.exact.axis)) > 1e-3 * diameter
        )
        is_elsewhere |= abs(other.exact.axis @ best.exact.axis) < 1 - SQUARE
        is_rival = skin.on(*other.faces).areas.sum() > RIVAL * skin.on(*best.faces).areas.sum()
        cause = f"the pin's bore may be {_in_words(best)} or {_in_words(other)}; name its faces"
        require(not (is_elsewhere and is_rival), "pin_bore", cause)
    return best


def _in_words(hollow: Coaxial) -> str:
    return f"{2 * hollow.exact.radius / mm:.4g} mm (face {', '.join(map(str, hollow.faces[:4]))})"


def _why_no_pin_bore(wall: Skin, hollow: ExactFace, axis: ExactFace, diameter: float) -> str:
    if abs(hollow.axis @ axis.axis) > SQUARE:
        return "is not square to the axis"
    if not PIN_DIAMETERS[0] <= 2 * hollow.radius / diameter <= PIN_DIAMETERS[1]:
        return "is not 8 to 60 % of the piston's diameter"
    sideways = np.cross(hollow.axis, axis.axis)
    if abs((hollow.origin - axis.origin) @ sideways) > MOST_OFFSET * diameter:
        return "passes far from the axis"
    along = (wall.centres - axis.origin) @ hollow.axis
    if along.min() > 0 or along.max() < 0:
        return "is in one side only"
    offsets = wall.points - hollow.origin
    angles = np.sort(np.arctan2(offsets @ sideways, offsets @ axis.axis))
    if np.diff(angles, append=angles[0] + 2 * np.pi).max() > LARGEST_OPENING:
        return "is not a whole circle"
    return ""


def is_crown_up(skin: Skin, crown: Sequence[int]) -> bool:
    """With the pin at z = 0: whether the given ``crown``, or else the closed end, lies above it."""
    if crown:
        return bool(skin.on(*crown).heights.mean() > 0)
    radius = skin.radii.max()
    lines = [skin.pierce(2, (share * radius, 0.0))[0] for share in np.linspace(-0.5, 0.5, 11)]
    above = sum(bool((levels > 0).any()) for levels in lines)
    below = sum(bool((levels < 0).any()) for levels in lines)
    cause = "the piston is no more closed at one end than at the other, so the crown was not found; name its faces"
    require(abs(above - below) > len(lines) / 3, "crown", cause)
    return above > below
