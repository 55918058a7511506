"""A crankshaft, a stepped shaft and coil springs, each about z."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import cadquery as cq
import numpy as np

from geom.errors import require
from geom.materials import Material
from geom.part import Part
from geom.parts.cached import cached
from geom.parts.crank_train import crank_web
from geom.parts.primitives import ORIGIN, X_AXIS, Y_AXIS, cylinder_y, revolved
from geom.parts.proportions import LEAST_COUNTERWEIGHT
from geom.units import mm

# A crankshaft's proportions, as shares of the crank pin's diameter.
JOURNAL_RADIUS = 0.56
NOSE_RADIUS = 0.4
NOSE_LENGTH = 1.2
FLANGE_RADIUS = 0.85
FLANGE_THICKNESS = 0.3

POINTS_PER_COIL = 16  # for the spline along the wire
CLEAR_PITCH = 1.1  # wire diameters, at which even the stubbiest spring's coils are apart
LEAST_FLAT = 0.01  # mm of a shoulder beside its fillet; a narrower ring would only be a sliver


@cached
def crankshaft(
    material: Material,
    cylinders: int = 4,
    throw: float = 51.5 * mm,
    pin: float = 48 * mm,
    web: float = 13.5 * mm,
    counterweight: float = 69 * mm,
    spacing: float = 96 * mm,
) -> Part:
    """In-line, with a journal between throws and a flange at z = 0. Cranks are mirrored about the middle."""
    pin_height = throw / mm
    d = pin / mm
    t = web / mm
    pitch = spacing / mm
    require(pitch > 2.5 * t, "web", "the webs leave no room for the pins and journals")
    reaches = counterweight > LEAST_COUNTERWEIGHT * pin
    require(reaches, "counterweight", "the counterweight must reach past the journal")

    # It is built along −y, and turned onto z at the end.
    pin_length = (pitch - 2 * t) / 2  # a journal is as long
    pieces = []
    for cylinder in range(cylinders):
        start = -(cylinder + 1) * pitch
        second_web = start + (t + pin_length)
        one_throw = [
            crank_web(pin_height, d, counterweight / mm, start, start + t),
            crank_web(pin_height, d, counterweight / mm, second_web, second_web + t),
            cylinder_y(d / 2, start + t, start + t + pin_length, z=pin_height),
            cylinder_y(JOURNAL_RADIUS * d, start + 2 * t + pin_length, start + pitch),
        ]
        angle = _crank_angle(cylinder, cylinders)
        pieces += [piece.rotate(ORIGIN, Y_AXIS, angle) for piece in one_throw]

    front = -cylinders * pitch
    nose = cylinder_y(NOSE_RADIUS * d, front - NOSE_LENGTH * d, front)
    flange = cylinder_y(FLANGE_RADIUS * d, 0, FLANGE_THICKNESS * d)
    solid = flange.fuse(nose, *pieces).clean()
    solid = solid.translate((0, -FLANGE_THICKNESS * d, 0)).rotate(ORIGIN, X_AXIS, 90)
    return Part.from_shape(solid, material)


def _crank_angle(cylinder: int, cylinders: int) -> float:
    """In degrees, for a four-stroke engine that fires evenly. An even number of cranks is mirrored."""
    firing_interval = 720 / cylinders
    if cylinders % 2:
        return firing_interval * cylinder
    from_nearer_end = min(cylinder, cylinders - 1 - cylinder)
    return firing_interval * from_nearer_end


def stepped_shaft(material: Material, steps: Sequence[tuple[float, float]], fillets: Sequence[float] = ()) -> Part:
    """Solid (diameter, length) steps up z, and any fillets' radii between them. Faces: front, back, fillets."""
    radii = [diameter / mm / 2 for diameter, _ in steps]
    levels = np.cumsum([length for _, length in steps]) / mm
    outline = cq.Workplane("YZ").lineTo(radii[0], 0)
    for shoulder, (radius, next_radius) in enumerate(pairwise(radii)):
        if radius != next_radius:
            fillet = fillets[shoulder] / mm if fillets else 0
            outline = _shoulder(outline, radius, next_radius, levels[shoulder], fillet)
    outline = outline.lineTo(radii[-1], levels[-1]).lineTo(0, levels[-1])
    faces = {"front": "<Z", "back": ">Z"}
    if any(fillets):
        faces["fillets"] = "%TORUS"
    return Part.from_shape(revolved(outline).clean(), material, faces)


def _shoulder(outline: cq.Workplane, radius: float, next_radius: float, z: float, fillet: float) -> cq.Workplane:
    """Carry a (radius, z) outline up to a shoulder and across it, in mm. The fillet may be as high as the shoulder."""
    if not fillet:
        return outline.lineTo(radius, z).lineTo(next_radius, z)
    has_flat = abs(next_radius - radius) - fillet > LEAST_FLAT
    if next_radius > radius:
        fillet_end = radius + fillet if has_flat else next_radius
        outline = outline.lineTo(radius, z - fillet).radiusArc((fillet_end, z), fillet)
        return outline.lineTo(next_radius, z) if has_flat else outline
    outline = outline.lineTo(radius, z)
    if has_flat:
        outline = outline.lineTo(next_radius + fillet, z)
    return outline.radiusArc((next_radius, z + fillet), fillet)


@cached
def coil_spring(
    material: Material, wire: float, diameter: float, coils: float, length: float, arc: float = 0.0
) -> Part:
    """Active coils with open ends, along z; or bent about z on a radius ``arc``. Faces: start, end."""
    require(diameter > 2 * wire, "wire", "the wire must be under half the coil's diameter")
    require(length > 1.05 * coils * wire, "coils", "the coils do not fit in the spring's length")
    path = _helix(diameter / mm / 2, coils, length / mm, arc / mm)
    spine = cq.Edge.makeSpline([cq.Vector(*point) for point in path])

    # gmsh takes minutes over one long twisted face, and a second over many short ones.
    piece_count = 1 if arc else int(np.ceil(2 * coils))
    first, last = spine.bounds()
    cuts = np.linspace(first, last, piece_count + 1)
    section = cq.Wire.makeCircle(wire / mm / 2, spine.startPoint(), spine.tangentAt(0))
    pieces = cq.Wire.assembleEdges([spine.trim(start, end) for start, end in pairwise(cuts)])
    solid = cq.Solid.sweep(section, [], pieces, isFrenet=True)

    def end_face_at(point: np.ndarray) -> Callable[[cq.Face], bool]:
        centre = cq.Vector(*point)
        return lambda face: face.geomType() == "PLANE" and (face.Center() - centre).Length < wire / mm / 4

    faces = {"start": [end_face_at(path[0])], "end": [end_face_at(path[-1])]}
    # Searching a long helix for places where it cuts itself takes seconds, and its dimensions can rule them out.
    inside_length = length * (1 - diameter / 2 / arc) if arc else length
    is_open_ring = not arc or (diameter < arc and length + 3 * wire < 2 * np.pi * arc)
    if is_open_ring and inside_length > CLEAR_PITCH * coils * wire and solid.isValid():
        return Part((solid,), (material,), {}).with_faces(faces)
    return Part.from_shape(solid, material, faces)


def _helix(radius: float, coils: float, length: float, arc_radius: float) -> np.ndarray:
    """Points on the wire's centre line, in mm: along z, or bent about z if ``arc_radius`` is not 0."""
    share = np.linspace(0, 1, int(POINTS_PER_COIL * coils) + 1)
    across = radius * np.exp(2j * np.pi * coils * share)
    along = length * share
    if not arc_radius:
        return np.column_stack([across.real, across.imag, along])
    in_plan = (arc_radius + across.real) * np.exp(1j * along / arc_radius)
    return np.column_stack([in_plan.real, in_plan.imag, across.imag])
