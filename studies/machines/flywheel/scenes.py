"""3D pictures of the driveline's parts, and their CAD files."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from geom.mesh_files import plain_names
from studies.machines.flywheel.cad import Rotor, spring_steel
from studies.machines.flywheel.case import WHEELS, variant_name
from studies.machines.flywheel.compute import Solution
from studies.machines.flywheel.springs.keys import Spring, SpringSet
from studies.report.actors import ALUMINIUM, BLUE, BRASS, IRON, RED, STEEL, part_actor
from studies.report.page import Actor, Scene
from studies.report.scenes import model_scene, shape_scene, stress_scene

if TYPE_CHECKING:
    from geom.part import Part

_LINING = "#8a5a3c"
# Each variant's parts from engine to gearbox, by case key, and their colours.
_STACKS = {
    "single_mass": {
        "engine.crank_train.crankshaft": STEEL,
        "engine.inertia": STEEL,
        "single_mass.inertia": IRON,
        "clutch.lining_inertia": _LINING,
        "clutch.hub_inertia": BRASS,
        "single_mass.damper_stiffness": RED,
        "gearbox.input_inertia": STEEL,
    },
    "dual_mass": {
        "engine.crank_train.crankshaft": STEEL,
        "engine.inertia": STEEL,
        "dual_mass.primary_inertia": IRON,
        "dual_mass.spring_stiffness": BLUE,
        "dual_mass.secondary_inertia": ALUMINIUM,
        "clutch.lining_inertia": _LINING,
        "clutch.hub_inertia": BRASS,
        "gearbox.input_inertia": STEEL,
    },
}
_GAP = 0.11  # between the parts of an exploded view
# For drawing springs whose length the case does not give.
_CIRCLE_FILLED = {"single_mass": 0.42, "dual_mass": 0.85}
_LEAST_PITCH = 1.15  # wire diameters, on the inside of the bend


def part_scenes(solution: Solution) -> list[Scene]:
    """An exploded view of each variant that has a solid, then the finite elements' pictures."""
    scenes = []
    for variant in solution.line.variants:
        if any(key in solution.rotors for key in _STACKS[variant]):
            scenes.append(_exploded_view(solution, variant))
    if not solution.fe:
        return scenes

    for key, series in solution.fe.wheels.items():
        wheel = series.answer
        title = f"Stress in the {WHEELS[key]}. Spinning freely at top speed"
        scenes.append(stress_scene(title, series.mesh, wheel.static.von_mises, [f"{WHEELS[key]}."]))
        title = f"First mode of the {WHEELS[key]}. At {wheel.modal.frequencies[0]:.0f} Hz"
        scenes.append(shape_scene(title, series.mesh, wheel.modal.shapes[0], checks=[f"{WHEELS[key]}.first_frequency"]))
    for name, rates in solution.fe.rates.items():
        static = rates.answer.static
        scenes.append(model_scene(f"Mesh of the {name}", static.system, static.loads))
    return scenes


def cad_files(solution: Solution) -> dict[str, Callable[[Path], None]]:
    """A STEP writer for each built-in part and spring, by its path in the report's folder."""
    writers: dict[str, Callable[[Path], None]]
    writers = {rotor.built_in: rotor.source.write_step for rotor in solution.rotors.values() if rotor.built_in}
    if solution.fe and solution.fe.spring:
        first_set = next(iter(solution.line.case.spring_sets.values()))
        writers["coil-spring"] = partial(_export_coil_spring, first_set)
    files = {f"parts/{name}.step": write for name, write in zip(plain_names(writers), writers.values(), strict=True)}
    arc_springs = solution.line.case.spring_sets.get("dual_mass.spring_stiffness")
    if solution.fe and arc_springs:
        files["parts/arc_spring.step"] = partial(_export_arc_spring, arc_springs)
    return files


def _export_coil_spring(spring_set: SpringSet, path: Path) -> None:
    """The whole of the first spring, of which only some coils may have been meshed."""
    from studies.machines.flywheel.springs.fe import straight_spring

    spring = spring_set.springs[0]
    straight_spring(spring_set, spring, spring.coils).export(path)


def _export_arc_spring(spring_set: SpringSet, path: Path) -> None:
    first_spring, _ = _ring_of_springs(spring_set, "dual_mass")[0]
    first_spring.export(path)


def _exploded_view(solution: Solution, variant: str) -> Scene:
    def build() -> list[list[Actor]]:
        from geom.poses import Pose

        spring_sets = solution.line.case.spring_sets
        actors = []
        start = 0.0
        for key, colour in _STACKS[variant].items():
            if key in solution.rotors:
                group = [_rotor_actor(solution.rotors[key], colour)]
            elif key in spring_sets:
                group = _spring_actors(spring_sets[key], variant, colour)
            else:
                continue
            axial = np.concatenate([actor.points[:, 2] for actor in group])
            along_x = Pose(x=start - axial.min(), angle=np.pi / 2)
            actors += [replace(actor, points=along_x.apply(actor.points)) for actor in group]
            start = start + np.ptp(axial) + _GAP
        return [actors]

    return Scene(f"Exploded view, {variant_name(variant)}", build, views=((1.0, -1.5, 0.55),))


def _rotor_actor(rotor: Rotor, colour: str) -> Actor:
    """The rotor with its axis along z."""
    frame = np.eye(3) if rotor.built_in else rotor.frame
    unmirror = [np.linalg.det(frame), 1, 1]  # the frame may be left-handed
    actor = part_actor(rotor.part, colour)
    return replace(actor, points=(actor.points - rotor.point) @ frame.T * unmirror)


def _spring_actors(spring_set: SpringSet, variant: str, colour: str) -> list[Actor]:
    actors = []
    for part, angles in _ring_of_springs(spring_set, variant):
        actor = part_actor(part, colour, facet_angle=0.9)
        for cos, sin in zip(np.cos(angles), np.sin(angles), strict=True):
            about_z = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
            actors.append(replace(actor, points=actor.points @ about_z))
    return actors


def _ring_of_springs(spring_set: SpringSet, variant: str) -> list[tuple["Part", list[float]]]:
    """Each kind of spring, with the angle at which each of its copies starts."""
    nests = spring_set.nests
    seat_count = sum(nest[0].count for nest in nests)
    usual_span = 2 * np.pi / seat_count * _CIRCLE_FILLED[variant]
    ring = []
    for index, nest in enumerate(nests):
        stagger = index / len(nests)
        for spring in nest:
            span = spring.span(spring_set.radius) or usual_span
            part = _bent_spring(spring, spring_set.shear_modulus, spring_set.radius, span)
            angles = [2 * np.pi * (copy + stagger) / spring.count - span / 2 for copy in range(spring.count)]
            ring.append((part, angles))
    return ring


@cache
def _bent_spring(spring: Spring, shear_modulus: float, radius: float, span: float) -> "Part":
    """Bent round the axis over the angle ``span``, or as much as its coils need."""
    from geom.parts.shafts import coil_spring

    inner_radius = max(radius - spring.diameter / 2, 1e-6)
    least_length = _LEAST_PITCH * spring.coils * spring.wire * radius / inner_radius
    length = max(span * radius, least_length)
    return coil_spring(spring_steel(shear_modulus), spring.wire, spring.diameter, spring.coils, length, radius)
