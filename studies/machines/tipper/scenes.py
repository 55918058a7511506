"""3D pictures of a hoist: the assembly as it tips, the buckled tube, and the stress in its parts."""

from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from studies.display import show
from studies.machines.tipper.strength.compute import HoistModel
from studies.refinement.series import Series
from studies.report.actors import BLUE, BRASS, IRON, RED, STEEL, mesh_actor, part_actor, posed
from studies.report.page import Actor, Scene
from studies.report.scenes import model_scene, stress_scene
from studies.report.views import Step, View

if TYPE_CHECKING:
    from geom.part import Part
    from studies.machines.tipper.strength.fe.elastic import BucklingMode

# By the start of a part's name. Any other part is a plate, and is brass.
_COLOURS = {"body": "#e3a32b", "subframe": IRON, "cylinder barrel": BLUE, "cylinder stage": STEEL, "link": RED}
_FRAMES = 20  # of the animation, up and down again
_VIEW_STEPS = 10
# How large a buckled shape is drawn.
_BOW = 0.12  # of half the tube's length
_WRINKLE = 0.15  # of its height


def tipping(model: HoistModel, moving: bool) -> Scene:
    """The assembly at full tip, or an animation of it if ``moving``."""
    cad = model.cad
    full_tip = cad.lift.stroke.angles[-1]
    angles = np.array([full_tip])
    if moving:
        phases = np.linspace(0, 2 * np.pi, _FRAMES, endpoint=False)
        angles = full_tip * (1 - np.cos(phases)) / 2

    @cache  # a part's copies share their facets
    def actor(part: "Part", colour: str) -> Actor:
        return part_actor(part, colour)

    def frames() -> list[list[Actor]]:
        actors = {name: actor(part, _colour(name)) for name, part in cad.parts.items()}
        return [posed(actors, cad.pose(angle)) for angle in angles]

    subject = "Tipping" if moving else "Assembly"
    return Scene(f"{subject}, hoist {cad.lift.name}", frames, views=((0.7, -1.6, 0.3),), checks=[f"{cad.lift.name}."])


def _colour(name: str) -> str:
    for start, colour in _COLOURS.items():
        if name.startswith(start):
            return colour
    return BRASS


def tipping_view(file: str, model: HoistModel) -> View:
    """The whole assembly as one surface, with its displacement at even steps of the stroke."""
    cad = model.cad

    def build() -> tuple[tuple[np.ndarray, np.ndarray], list[Step]]:
        surfaces = {part: part_actor(part, STEEL, facet_angle=0.4) for part in set(cad.parts.values())}
        actors = {name: surfaces[part] for name, part in cad.parts.items()}
        triangles = []
        first_point = 0
        for actor in actors.values():
            triangles.append(actor.triangles + first_point)
            first_point += len(actor.points)

        def points_at(angle: float) -> np.ndarray:
            return np.vstack([actor.points for actor in posed(actors, cad.pose(angle))])

        body_down = points_at(0.0)
        steps = []
        for number, angle in enumerate(np.linspace(0, cad.lift.stroke.angles[-1], _VIEW_STEPS)):
            steps.append(Step(f"At {show(angle, '°', 3)}", f"step {number}", points_at(angle) - body_down, scale=1))
        return (body_down, np.vstack(triangles)), steps

    return View(file, build)


def strength_scenes(hoist: str, model: HoistModel) -> list[Scene]:
    """The buckled tube, then the mesh and the stress of each part, and then each on its pins."""
    scenes = []
    if model.buckling:
        scenes.append(_buckled_tube(hoist, model.lowest_buckling))
    for name, series in model.stresses.items():
        static = series.answer.static
        scenes.append(model_scene(f"Mesh of the {name}, hoist {hoist}", static.system, static.loads))
        title = f"Stress in the {name}, hoist {hoist}. At {show(series.answer.angle, '°', 3)} of tip"
        scenes.append(stress_scene(title, series.mesh, static.von_mises, [f"{hoist}.{name}.fe.safety_factor"]))
    for name, joint in model.contacts.items():
        peak = joint.part
        title = f"Half of the {name} with contact, hoist {hoist}. At {show(peak.angle, '°', 3)} of tip"
        key = f"{hoist}.link.eye" if name == "eye" else f"{hoist}.{name}"
        scenes.append(stress_scene(title, peak.series.mesh, peak.stress.von_mises, [f"{key}.contact."]))
    return scenes


def _buckled_tube(hoist: str, series: "Series[BucklingMode]") -> Scene:
    mode = series.answer

    def whole_tube() -> list[list[Actor]]:
        height, _, half_length = np.ptp(series.mesh.points, axis=0)
        amplitude = _BOW * half_length if mode.bends else _WRINKLE * height
        quarter = mesh_actor(series.mesh, np.linalg.norm(mode.shape, axis=1), mode.shape * amplitude)
        quarters = []
        for y_sign in (1, -1):
            for z_sign in (1, -1):
                # One mirror turns the triangles inside out, and a second turns them back.
                triangles = quarter.triangles if y_sign == z_sign else quarter.triangles[:, ::-1]
                quarters.append(replace(quarter, points=quarter.points * (1, y_sign, z_sign), triangles=triangles))
        return [quarters]

    title = f"Buckled tube, hoist {hoist}. At {show(mode.load, 'kN')}, if it never yielded"
    return Scene(title, whole_tube, scale=("Relative motion", ""), checks=[f"{hoist}.link.fe.collapse_factor"])
