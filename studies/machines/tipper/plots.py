"""The tipper's plots: the hoists compared, a dimensioned sketch of each linkage, and the column curve."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from studies.display import show
from studies.machines.tipper.closed_form import Lift
from studies.machines.tipper.compute import Solution
from studies.machines.tipper.strength.closed_form.strut import Strut
from studies.report.page import Curve, Plot

_DOWN = 0  # the stroke's first step
_TIPPED = -1  # and its last
# Places in the palette.
_ORANGE = 1
_GREEN = 2
_PINK = 3
_GREY = 6
# The sketch's labels, in its own millimetres.
_LABELS_BELOW_PINS = 250
_LABEL_ROW = 330
_MARGIN_BELOW_LABELS = 200
_ROOM_FOR_LABELS = 2500  # ahead of the body
_LENGTH_BESIDE_CYLINDER = 120


def hoists_compared(lifts: Sequence[Lift]) -> list[Plot]:
    """Four quantities against the tip angle, with a curve for each hoist."""

    def plot(title: str, shown: str, quantity: Callable[[Lift], np.ndarray]) -> Plot:
        curves = [Curve(lift.name, lift.stroke.angles, quantity(lift)) for lift in lifts]
        return Plot(title, ("Tip angle", "°"), (title, shown), curves)

    return [
        plot("Cylinder force", "kN", lambda lift: lift.stroke.force),
        plot("Oil pressure", "bar", lambda lift: lift.cylinder.pressure(lift.stroke.length, lift.force_per_cylinder)),
        plot("Cylinder length", "mm", lambda lift: lift.stroke.length),
        plot("Hinge load", "kN", lambda lift: np.abs(lift.stroke.forces["body", "hinge"])),
    ]


def sketch(solution: Solution, lift: Lift) -> Plot:
    """The body and the linkage, down and fully tipped, with the pins' places and the cylinder's lengths."""
    case = solution.case
    down = _linkage_curves(solution, lift, _DOWN, line_style="-")
    tipped = _linkage_curves(solution, lift, _TIPPED, line_style="--")
    out_of_legend = [replace(curve, label=f"_{curve.label}") for curve in tipped]
    title = f"Hoist {lift.name}. Pins (x, z) and cylinder lengths in mm; dashed at {show(case.tip_angle, '°')}"
    dimension = partial(_dimension, lift, case.body.length)
    return Plot(
        title, ("Ahead of the hinge", "mm"), ("Above the hinge", "mm"), down + out_of_legend, decorate=dimension
    )


def _linkage_curves(solution: Solution, lift: Lift, step: int, line_style: str) -> list[Curve]:
    """The body, the cylinder and each link at one step of the stroke."""
    body = solution.case.body
    x = np.array([0, 1, 1, 0, 0]) * body.length - solution.layout.tail
    z = np.array([0, 0, 1, 1, 0]) * body.height
    outline = (x + 1j * z) * np.exp(1j * lift.stroke.angles[step])
    curves = [Curve("body", outline.real, outline.imag, style=line_style, colour=_GREY)]

    links = {name: lift.linkage.links[name] for name in lift.hoist_links}
    for colour, (name, pins) in enumerate({"cylinder": lift.linkage.cylinder, **links}.items()):
        corners = pins if len(pins) == 2 else (*pins, pins[0])  # a plate's outline is closed
        path = np.array([lift.stroke.pins[pin][step] for pin in corners])
        curves.append(Curve(name, path.real, path.imag, style=f"o{line_style}", colour=colour))
    return curves


def _dimension(lift: Lift, body_length: float, axes: Any) -> None:
    """Label each pin in a row of its own under the sketch, and write the cylinder's length beside it."""
    stroke = lift.stroke
    axes.set_aspect("equal")
    places = {pin: 1e3 * path[_DOWN] for pin, path in stroke.pins.items()}
    rear_to_front = sorted(places, key=lambda pin: places[pin].real)
    top = min(place.imag for place in places.values()) - _LABELS_BELOW_PINS
    bottom = top - _LABEL_ROW * len(places)
    for row, pin in enumerate(rear_to_front):
        x = places[pin].real
        z = places[pin].imag
        label_at = (x, bottom + _LABEL_ROW * row)
        leader = {"arrowstyle": "-", "color": "#999999", "lw": 0.6, "relpos": (0, 0.5)}
        axes.annotate(f" {pin} ({x:.0f}, {z:.0f})", (x, z), label_at, fontsize=8, arrowprops=leader, parse_math=False)

    for step in (_DOWN, _TIPPED):
        middle = 1e3 * np.mean([stroke.pins[pin][step] for pin in lift.linkage.cylinder])
        length = f"{1e3 * stroke.length[step]:.0f}"
        axes.text(middle.real + _LENGTH_BESIDE_CYLINDER, middle.imag, length, color="#0072b2", fontsize=8)
    axes.set_ylim(bottom=bottom - _MARGIN_BELOW_LABELS)
    axes.set_xlim(right=1e3 * body_length + _ROOM_FOR_LABELS)


def column_curve(name: str, strut: Strut, collapse_load: float | None) -> Plot:
    """The capacity of the link's section at every length, with the link's own load on it."""
    own = strut.weaker
    stockiest = min(10, own.slenderness / 1.5)
    slenderest = max(250, 1.5 * own.slenderness)
    slenderness = np.geomspace(stockiest, slenderest, 120)
    columns = [replace(own, length=own.length * value / own.slenderness) for value in slenderness]
    euler = [column.euler_load for column in columns]
    classical = [column.classical_load for column in columns]
    eurocode = [column.eurocode_load for column in columns]
    needed = strut.peak_force * strut.link.required_safety_factor
    curves = [
        Curve("Euler", slenderness, euler, style="--"),
        Curve("Johnson, then Euler", slenderness, classical, colour=_GREEN),
        Curve(f"EN 1993-1-1, curve {own.curve}", slenderness, eurocode, colour=_PINK),
        Curve("This link's load", [own.slenderness], [strut.peak_force], style="o", colour=_ORANGE),
        Curve("Capacity that it needs", [own.slenderness], [needed], style="^", colour=_ORANGE),
    ]
    if collapse_load:
        curves.append(Curve("Collapse by finite elements", [own.slenderness], [collapse_load], style="x", colour=_GREY))
    return Plot(
        f"Column curve, hoist {name}",
        ("Slenderness", ""),
        ("Load", "kN"),
        curves,
        log="y",
        checks=[f"{name}.link.safety_factor"],
    )
