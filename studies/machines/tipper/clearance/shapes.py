"""Each part's outline in side view, at every step of the stroke. Points are complex numbers, x + iz."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from mechanisms.outlines import Outline
from mechanisms.truck import BodyLayout
from studies.machines.tipper.case import Clearance, TipperCase
from studies.machines.tipper.closed_form import Lift, plate_size

GROUND_REACH = 100.0  # m: further than any truck


@dataclass(frozen=True, eq=False)
class Block:
    """A rigid part: a plate on its ``pins``, or a box that is ``on`` the chassis or the body."""

    outline: Outline
    pins: Sequence[str] = ()
    on: str = ""

    @property
    def radius(self) -> float:
        return self.outline.radius


@dataclass(frozen=True, eq=False)
class Piece:
    """Of a bar, with round ends: from ``start`` to ``end`` along it, measured from its first pin."""

    start: np.ndarray | float
    end: np.ndarray | float
    radius: float


@dataclass(frozen=True, eq=False)
class Bar:
    """A cylinder or a two-pin link. ``ends`` has the paths of its ``pins``."""

    pins: Sequence[str]
    ends: Sequence[np.ndarray]
    pieces: Sequence[Piece]

    @property
    def radius(self) -> float:
        return max(piece.radius for piece in self.pieces)

    def outlines(self, forks: Mapping[str, float]) -> list[tuple[Outline, np.ndarray]]:
        """Its pieces, less the length of ``forks`` at those pins; each with the steps at which any of it is left."""
        foot, head = self.ends
        length = np.abs(head - foot)
        at_foot, at_head = (forks.get(pin, 0.0) for pin in self.pins)
        outlines = []
        for piece in self.pieces:
            start = np.maximum(piece.start, at_foot) + np.zeros_like(length)
            end = np.minimum(piece.end, length - at_head)
            corners = [foot + (head - foot) * along / length for along in (start, end)]
            outlines.append((Outline(np.column_stack(corners), piece.radius), start <= end))
        return outlines


def truck_blocks(case: TipperCase, clearance: Clearance, layout: BodyLayout, angles: np.ndarray) -> dict[str, Block]:
    """The body above its floor, the obstacles, and the ground if the hinge's height is known."""

    def block(one: Sequence[float], other: Sequence[float], on: str) -> Block:
        corners = np.array([complex(x, z) for x in (one[0], other[0]) for z in (one[1], other[1])])
        turn = angles if on == "body" else np.zeros_like(angles)
        return Block(Outline(np.outer(np.exp(1j * turn), corners)), on=on)

    floor = clearance.floor_height
    front_top = (case.body.length - layout.tail, floor + case.body.height)
    blocks = {"body": block((-layout.tail, floor), front_top, "body")}
    if case.stability:
        surface = (GROUND_REACH, -case.stability.hinge_height)
        blocks["ground"] = block((-GROUND_REACH, -GROUND_REACH), surface, "chassis")
    for name, obstacle in clearance.obstacles.items():
        blocks[name] = block(*obstacle.corners, obstacle.on)
    return blocks


def hoist_parts(lift: Lift) -> dict[str, Bar | Block]:
    parts: dict[str, Bar | Block] = {"cylinder": _cylinder(lift)}
    for name in lift.hoist_links:
        pins = lift.linkage.links[name]
        paths = [lift.stroke.pins[pin] for pin in pins]
        length = np.abs(paths[1] - paths[0])
        if lift.strut and name == lift.strut.link.name:
            eye = lift.strut.joint.outer_diameter / 2
            tube = Piece(0, length, lift.strut.tube.height / 2)
            parts[name] = Bar(pins, paths, [tube, Piece(0, 0, eye), Piece(length, length, eye)])
        elif len(pins) == 2:
            parts[name] = Bar(pins, paths, [Piece(0, length, plate_size(lift, name).edge_radius)])
        else:
            parts[name] = Block(Outline(np.column_stack(paths), plate_size(lift, name).edge_radius), pins)
    return parts


def _cylinder(lift: Lift) -> Bar:
    """The barrel and each stage end short of the head's pin when closed. The last one reaches it."""
    cylinder = lift.cylinder
    extensions = np.array([cylinder.extensions(length) for length in lift.stroke.length])
    starts = np.vstack([np.zeros(len(extensions)), extensions.cumsum(axis=1).T])
    radii = [outer / 2 for outer, _ in cylinder.sections]
    pieces = []
    for start, radius in zip(starts[:-1], radii[:-1], strict=True):
        pieces.append(Piece(start, start + max(cylinder.closed_length - radius, 0), radius))
    pieces.append(Piece(starts[-1], lift.stroke.length, radii[-1]))
    pins = lift.linkage.cylinder
    return Bar(pins, [lift.stroke.pins[pin] for pin in pins], pieces)
