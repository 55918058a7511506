"""What a safety factor says where a clamp's edge or a sharp corner could decide it."""

from typing import TYPE_CHECKING

import numpy as np

from geom.mesh import Mesh
from studies.checks.findings import Findings
from studies.display import show

if TYPE_CHECKING:
    from fem.post.stress import Recovery
    from fem.post.structural import StructuralStress

BRITTLE_GROUP = "GJL"
SHARPER = 2  # times the stress of the reference fillet, which a corner in grey iron must be able to bear
# A mesh with two elements across a neck reads its nominal stress. Neuber's factor for a deep notch whose half width
# is ten radii is 4, and this doubles that. With one element across, a mesh has read a quarter of the nominal stress.
ACROSS_A_NECK = 2
DEEP_NOTCH = 8


def words_for_section(stress: "Recovery", strength: float, advice: str) -> str:
    """A sentence, if a section's stress gives the safety factor. ``advice`` is for a sharp corner."""
    section = stress.governing_section
    if section is None or stress.structural is None:
        return ""
    linearised = show(stress.structural.von_mises[section], "MPa", 3)
    if not stress.structural.sections.is_notch[section]:
        return f" The peak there has no bound, so the stress linearised through the wall counts: {linearised}."
    notched = show(strength * stress.structural.utilisation[section], "MPa", 3)
    return (
        f" That is a sharp inside corner, which counts as a tight fillet on a section with {linearised}, "
        f"and so has {notched}. {advice}"
    )


def check_corners(found: Findings, key: str, mesh: Mesh, stress: "Recovery", required: float) -> None:
    if stress.structural is None:
        return
    sections = stress.structural.sections
    if (sections.is_corner & ~sections.is_notch).any():
        found.warnings.append(
            "Sharp inside corners count by their section alone. They yield locally under any load, so this factor "
            "cannot be compared with that of a filleted part, and says nothing of a load that comes and goes."
        )
    in_ligament = _most_in_ligaments(mesh, stress, stress.structural)
    if stress.safety_factor >= required and required * in_ligament.max() > 1:
        place = show(mesh.points[sections.node[in_ligament.argmax()]], "mm", 3)
        note = (
            f"Two sharp corners leave a narrow neck at ({place}), which may yield and has no plane section to check. "
            "Draw their real radii, widen it, or refine the mesh there."
        )
        found.refuse(f"{key}.narrow_neck", "Narrow neck between sharp corners", in_ligament.max(), note)
    is_brittle = np.array([material.group == BRITTLE_GROUP for material in mesh.materials])[sections.solid]
    at_risk = np.where(is_brittle & sections.is_corner, stress.structural.utilisation, 0)
    if stress.safety_factor >= required and SHARPER * required * at_risk.max() > 1:
        place = show(mesh.points[sections.node[at_risk.argmax()]], "mm", 3)
        note = f"Grey iron cracks at a notch before it yields. Draw the real radius of the corner at ({place})."
        found.refuse(f"{key}.brittle_corner", "Sharp corner in grey iron", at_risk.max(), note)


def _most_in_ligaments(mesh: Mesh, stress: "Recovery", structural: "StructuralStress") -> np.ndarray:
    """For each section, a bound on the utilisation of a neck beside it that has no plane section; or 0.

    Either carries the same moment on the thinner section: the wall's, or that of the elements in the neck.
    """
    from fem.post.errors import local_sizes
    from fem.post.stress import nodal_strength

    sections = structural.sections
    from_wall = structural.utilisation * sections.narrowing**2
    cell_sizes = np.maximum(sections.edge_length, local_sizes(mesh)[sections.node])
    cells_over_neck = cell_sizes * sections.narrowing / sections.thickness
    coarseness = np.maximum(ACROSS_A_NECK * cells_over_neck, 1)
    from_mesh = DEEP_NOTCH * coarseness**2 * (stress.von_mises / nodal_strength(mesh))[sections.node]
    return np.minimum(from_wall, from_mesh)
