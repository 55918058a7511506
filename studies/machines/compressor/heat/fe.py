"""Steady conduction in the piston, and its free growth, by finite elements."""

from dataclasses import dataclass, replace

import numpy as np

from fem.analyses.static import solve_free
from fem.analyses.structure import Structure
from fem.analyses.thermal import ThermalResult, solve_thermal
from fem.physics.heat import Convection, HeatCondition, HeldTemperature
from fem.physics.loads import Temperature
from geom.mesh import Mesh
from studies.machines.compressor.heat.growth import FaceGrowth, Growth, land_face
from studies.machines.compressor.heat.keys import Temperatures

SWELLING_TERMS = 4  # a cubic in the height
_IN_CRANKCASE = "in the crankcase"


@dataclass(frozen=True, eq=False)
class HotPiston:
    thermal: ThermalResult
    growth: Growth


def hot_piston(mesh: Mesh, guide: str, keys: Temperatures) -> HotPiston:
    """Solve for the temperature, and then for the shape of the piston that nothing holds.

    Args:
        mesh: The piston's, in the standard frame.
        guide: The name of the face that guides it.
        keys: The temperatures and films.
    """
    heat: list[HeatCondition] = [HeldTemperature("crown", keys.crown)]
    heat += [Convection(face, film, ambient) for face, (film, ambient) in keys.films().items() if face in mesh.faces]
    taken = [number for condition in heat for number in mesh.faces[condition.face]]
    others = tuple(np.setdiff1d(mesh.surface_face, taken).tolist())
    heat.append(Convection(_IN_CRANKCASE, keys.crankcase_film, keys.in_crankcase))
    thermal = solve_thermal(replace(mesh, faces={**mesh.faces, _IN_CRANKCASE: others}), heat)

    rise = thermal.temperature - keys.assembly
    displacement = solve_free(Structure(mesh), [Temperature(rise)]).displacement
    on_guide = mesh.nodes(guide)
    on_lands = mesh.nodes(land_face(mesh.faces))
    outward, rigid_motions = _radial_parts(mesh.points, displacement)
    # The guide centres the piston: take away the shift and the tilt that fit it best.
    # A swelling is fitted with them, so that nodes which crowd on one side do not pass it off as a shift.
    swelling = np.vander(mesh.points[on_guide, 2] / mesh.size, SWELLING_TERMS)
    fit = np.linalg.lstsq(np.hstack([rigid_motions[on_guide], swelling]), outward[on_guide])[0]
    outward -= rigid_motions @ fit[:-SWELLING_TERMS]
    growth = Growth(
        guide=FaceGrowth(mesh.points[on_guide], outward[on_guide]),
        lands=FaceGrowth(mesh.points[on_lands], outward[on_lands]),
        guide_temperatures=thermal.temperature[on_guide],
        heat_flow=float(thermal.heat_flows[0]),
    )
    return HotPiston(thermal, growth)


def _radial_parts(points: np.ndarray, displacement: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of the displacement, and (node, 4) of a shift and a tilt along x and along y."""
    x, y, z = points.T
    angle = np.arctan2(y, x)
    cos = np.cos(angle)
    sin = np.sin(angle)
    return displacement[:, 0] * cos + displacement[:, 1] * sin, np.column_stack([cos, z * cos, sin, z * sin])
