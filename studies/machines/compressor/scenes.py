"""3D pictures of one compressor design."""

from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from geom.mesh import Mesh
from studies.display import show
from studies.machines.compressor.compute import Variant
from studies.report.actors import (
    ALUMINIUM,
    BLUE,
    BRASS,
    IRON,
    RED,
    STEEL,
    arrow,
    mesh_actor,
    painted,
    part_actor,
    posed,
)
from studies.report.page import Actor, Scene
from studies.report.views import VON_MISES, Step, View, magnification

if TYPE_CHECKING:
    from studies.machines.compressor.fe.fields import Field
    from studies.machines.compressor.fe.transient import Transient

_COLOURS = {"piston": ALUMINIUM, "pin": IRON, "connecting rod": BRASS, "crank": STEEL, "liner": IRON, "bearing": BLUE}
_CUT_OPEN = ("liner", "bearing")
_ABOVE_AND_BELOW = ((1.3, -1.2, 0.7), (-1.3, -0.9, -0.9))
_BOTH_THRUST_SIDES = ((1.6, -0.5, 0.2), (-1.6, -0.5, 0.2))
_FINE_MESH_DOFS = 400_000


def scenes(variant: Variant) -> list[Scene]:
    pictures = _assembly_scenes(variant)
    if variant.fe:
        pictures.append(_mesh_scene(variant, variant.fe))
        pictures += _field_scenes(variant.name, variant.fe)
    return pictures


def piston_view(file: str, fe: "Transient") -> View:
    """The worst instant, and then the quasi-static cycle; in fewer steps on a fine mesh, to keep the file small."""
    mesh = fe.series.mesh
    response = fe.series.answer

    def build() -> tuple[Mesh, list[Step]]:
        scale = magnification(mesh.points, response.worst.displacement)
        steps = [_view_step(response.worst, scale, suffix="", remark=", the worst")]
        count = 12 if mesh.dofs < _FINE_MESH_DOFS else 4
        for number in range(count):
            middle = len(response.cycle.angles) * (2 * number + 1) // (2 * count)
            steps.append(_view_step(response.fields.at(middle), scale, suffix=f"step {number}"))
        return mesh, steps

    return View(file, build)


def _view_step(field: "Field", scale: float, suffix: str, remark: str = "") -> Step:
    return Step(
        label=f"At {show(field.angle, '°', 3)}{remark}",
        suffix=suffix,
        displacement=field.displacement,
        fields={VON_MISES: field.stress.von_mises, ("contact pressure", "MPa"): field.contact_pressure},
        scale=scale,
    )


def _assembly_scenes(variant: Variant) -> list[Scene]:
    machine = variant.machine

    @cache
    def actors() -> dict[str, Actor]:
        return {name: part_actor(part, _COLOURS[name], cut=name in _CUT_OPEN) for name, part in machine.parts.items()}

    def at_peak_thrust() -> list[list[Actor]]:
        return [posed(actors(), machine.pose(variant.cycle.peak_angle))]

    def one_cycle() -> list[list[Actor]]:
        angles = np.radians(np.arange(0, 360, 15))
        return [posed(actors(), machine.pose(angle)) for angle in angles]

    return [
        Scene(f"Assembly, {variant.name}. At peak thrust, with the liner cut open", at_peak_thrust),
        Scene(f"One cycle, {variant.name}", one_cycle, views=((0.55, -1.6, 0.35),)),
    ]


def _mesh_scene(variant: Variant, fe: "Transient") -> Scene:
    mesh = fe.series.mesh
    size = variant.machine.size
    colours = {"crown": "#e8998d", fe.guide_face: "#9cc3e6", "pin_bore": BRASS}

    def build() -> list[list[Actor]]:
        actors = list(painted(mesh, colours))
        length = 0.25 * size.bore
        for angle in np.radians(np.arange(0, 360, 60)):
            x, y = 0.3 * size.bore * np.array([np.cos(angle), np.sin(angle)])
            tail = np.array([x, y, size.compression_height + length])
            actors.append(arrow(tail, (0, 0, -length), RED))
        return [actors]

    title = (
        f"Mesh, {variant.name}. {len(mesh.cells):,} quadratic tetrahedra. Red: gas pressure. Blue: one-sided contact "
        "with the guide. Gold: contact with the pin"
    )
    return Scene(title, build, views=_ABOVE_AND_BELOW)


def _field_scenes(name: str, fe: "Transient") -> list[Scene]:
    mesh = fe.series.mesh
    response = fe.series.answer
    stress = Scene(
        title=f"Stress, {name}. At {show(response.worst.angle, '°', 3)}, the worst of the cycle",
        build=lambda: [[mesh_actor(mesh, response.worst.stress.von_mises)]],
        scale=("von Mises stress", "MPa"),
        views=_ABOVE_AND_BELOW,
        checks=[f"{name}.piston.safety_factor", f"{name}.piston.hot_safety_factor"],
    )
    contact = Scene(
        title=f"Contact pressure, {name}. At peak thrust, from both sides",
        build=lambda: [[mesh_actor(mesh, response.contact_pressure)]],
        scale=("Contact pressure", "MPa"),
        views=_BOTH_THRUST_SIDES,
    )
    return [stress, contact]
