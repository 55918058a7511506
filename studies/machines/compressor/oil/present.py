"""The oil film's share of the report."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from studies.checks.findings import Findings
from studies.display import labelled, scaled, show
from studies.machines.compressor.closed_form import ANGLES
from studies.machines.compressor.compute import Solution, Variant
from studies.machines.compressor.oil.ride import Ride
from studies.machines.compressor.plots import CRANK_ANGLE
from studies.report.page import Curve, Plot, Section
from studies.report.plots import GREY

if TYPE_CHECKING:
    from studies.machines.compressor.oil.fe import OiledPiston

HEADLINE = {
    "oil.min_film": "Thinnest oil film",
    "oil.friction_power": "Skirt's friction power, from its film",
    "oil.asperity_share": "Share of that from asperities",
    "bearing.friction_power": "Bearing's friction power",
    "oil.friction_saved": "Friction saved, against the film",
}
_CONTOURS = 14


def sections(solution: Solution, found: Findings) -> list[Section]:
    made = []
    for variant in solution.variants:
        if not variant.rigid_ride:
            continue
        plots = _cycle_plots(variant, variant.rigid_ride)
        if variant.fe and variant.fe.oiled:
            plots += _skirt_maps(variant.name, variant.fe.oiled)
        made.append(Section(f"Oil film, {variant.name}", [_friction_text(variant, found), *plots]))
    return made


def assumptions(solution: Solution) -> list[str]:
    made = []
    if any(variant.rigid_ride for variant in solution.variants):
        made.append(
            "The skirt is flooded with oil of one viscosity, and runs in a rigid, round liner. A starved skirt has a "
            "thinner film. Asperities rub with the design's friction coefficient."
        )
    if not all(variant.rigid_ride for variant in solution.variants):
        made.append("Off an oil film, slap has no independent check, and its force depends on the damping, an input.")
    return made


def _friction_text(variant: Variant, found: Findings) -> str:
    name = variant.name
    return (
        f"The film takes {found.text(f'{name}.oil.friction_power')}, where an assumed μ of {variant.design.friction:g} "
        f"gives {found.text(f'{name}.friction_power')}. "
        f"Asperities cause {found.text(f'{name}.oil.asperity_share')} of the film's."
    )


def _cycle_plots(variant: Variant, rigid: Ride) -> list[Plot]:
    rides = [("rigid piston, finite volumes", rigid, "--")]
    oiled = variant.fe.oiled if variant.fe else None
    if oiled:
        rides = [("flexible piston", oiled.ride, "-"), *rides, ("rigid piston, finite elements", oiled.frozen, ":")]

    def plot(title: str, quantity: str, unit: str, *more: Curve) -> Plot:
        curves = [Curve(label, ride.angles, getattr(ride, quantity), style) for label, ride, style in rides]
        return Plot(f"{title}, {variant.name}", CRANK_ANGLE, (title, unit), [*curves, *more])

    assumed = Curve(f"μ = {variant.design.friction:g}", ANGLES[::10], variant.cycle.friction[::10], colour=GREY)
    return [
        plot("Thinnest film", "least_film", "µm"),
        plot("Highest film pressure", "pressure", "MPa"),
        plot("Skirt friction", "friction", "N", assumed),
        plot("Sideways travel on the film", "pin_travel", "µm"),
    ]


def _skirt_maps(name: str, oiled: "OiledPiston") -> list[Plot]:
    """Half the skirt, unrolled, when the film is at its thinnest."""
    cycle = oiled.cycle
    step = oiled.ride.least_film.argmin()
    node = cycle.gaps[step].argmin()
    thinnest = Curve("thinnest", cycle.film.angles[[node]], cycle.film.heights[[node]], "x", colour=1)
    when = (
        f"At {show(oiled.ride.min_film_angle, '°', 3)}, on half the skirt, unrolled. The cross marks the thinnest film"
    )
    axes = (("Angle round the skirt", "°"), ("Height above the pin", "mm"))
    return [
        Plot(f"{label} on the skirt, {name}. {when}", *axes, [thinnest], decorate=_contours(oiled, field, label, unit))
        for label, field, unit in (
            ("Film thickness", cycle.gaps[step], "µm"),
            ("Film pressure", cycle.pressures[step], "MPa"),
        )
    ]


def _contours(oiled: "OiledPiston", field: np.ndarray, label: str, unit: str) -> Callable[[Any], None]:
    film = oiled.cycle.film

    def draw(axes: Any) -> None:
        places = scaled(film.angles, "°"), scaled(film.heights, "mm")
        filled = axes.tricontourf(*places, film.film.mesh.t.T, scaled(field, unit), _CONTOURS, zorder=0)
        axes.use_sticky_edges = False  # leaves room for a mark on the edge
        axes.autoscale_view()
        axes.figure.colorbar(filled, label=labelled(label, unit))

    return draw
