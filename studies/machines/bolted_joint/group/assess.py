"""A group's values, its comparison with the 3D model, and whether its flange is stiff enough for the formula."""

import numpy as np

from studies.checks.findings import Findings
from studies.display import show
from studies.machines.bolted_joint.group.closed_form import IN_PLANE, MOST_UNEVEN, OUT_OF_PLANE, Group
from studies.machines.bolted_joint.group.compute import Assembled, Flexed

# The formula takes each bolt's part of the face as a point. It is a patch, whose middle may lie a tenth of the lever
# away, and which a coarse mesh resolves to some per cent.
TOLERANCE = 0.15
_TOO_FLEXIBLE = "The flange is too flexible for the formula"


def assess_group(found: Findings, group: Group, flexed: Flexed | None) -> None:
    found.add("group.peak_shear", group.shear.max(), "kN")
    found.add("group.peak_axial", max(group.axial.max(), 0), "kN")
    found.add("group.shear", group.shear.max(axis=0), "kN")
    found.add("group.axial", group.axial.max(axis=0), "kN")
    if group.pattern.bending(group.wrenches).any():
        found.remarks.append("The bolts are in a line. A moment about it is shared as bending of the face round each.")
    if not flexed:
        found.warnings.append(
            "The flange is taken as rigid. Whether it is too flexible for the formula, and pries, is not checked: "
            "give group.flange."
        )
        found.not_checked.append("Prying, and the group's forces against a 3D model, as group.flange is not given.")
        return

    found.not_checked.append("Bending of what the flange is bolted to, if that is a tapped part, and any gasket.")
    found.not_checked.append("The flange's bending of its bolts with less preload than the nominal tightening gives.")
    is_thick = _check_thickness(found, group, has_model=isinstance(flexed, Assembled))
    is_even_in_shear = _check_evenness(found, group, "shear", IN_PLANE, group.shear)
    is_even_in_pull = _check_evenness(found, group, "pull", OUT_OF_PLANE, group.axial)
    if not isinstance(flexed, Assembled):
        found.add("group.flange.stress_amplitude", flexed.bolt_loads.stress_amplitude.max(), "MPa")
        found.not_checked.append(
            "The group's forces against the 3D model, and shear that the member feeds unevenly. The load cases "
            "“by estimate” are meant to err high: if only they fail, run with finite elements."
        )
        return
    _compare(found, "shear", "slips", flexed.peak_shear, applies=is_thick and is_even_in_shear)
    _compare(found, "axial", "opens", flexed.peak_axial, applies=is_thick and is_even_in_pull)
    _model_values(found, group, flexed)


def _check_thickness(found: Findings, group: Group, has_model: bool) -> bool:
    assert group.layout
    flange = group.layout.flange
    needed = flange.stiff_thickness(group.layout.bolt_resilience)
    found.add("group.flange.thickness", flange.thickness, "mm")
    found.add("group.flange.stiff_thickness", needed, "mm")
    found.add("group.flange.prying", group.prying.max(), "%")
    if flange.thickness < needed and group.axial.max() > 0:
        beyond = "or the 3D model's load if that is higher"
        if not has_model:
            beyond = "and of the bolts' bending. That is meant to err high, and finite elements may find less"
        found.warnings.append(
            f"{_TOO_FLEXIBLE}: it is {show(flange.thickness, 'mm')} thick, and may pry below {show(needed, 'mm', 3)}. "
            f"The checks take an estimate of up to {show(group.prying.max(), '%', 3)} more pull, {beyond}."
        )
        return False
    return True


def _check_evenness(found: Findings, group: Group, load: str, part: np.ndarray, forces: np.ndarray) -> bool:
    """In the load case with the greatest of those ``forces``."""
    if not forces.max() > 0:
        return True
    unevenness = group.unevenness(part, int(forces.max(axis=1).argmax()))
    if unevenness > MOST_UNEVEN[load]:
        found.warnings.append(
            f"{_TOO_FLEXIBLE}: the member feeds its {load} to the nearest bolts, whose shares may be off by "
            f"{show(unevenness, '%', 2)} of the largest. Let the member reach all the bolts alike."
        )
    return unevenness <= MOST_UNEVEN[load]


def _compare(found: Findings, load: str, lets_go: str, in_3d: float | None, applies: bool) -> None:
    if in_3d is None:
        return
    key = f"fe.group.peak_{load}"
    formula = found.values[f"group.peak_{load}"].value
    found.add(key, in_3d, "kN")
    if not applies:
        found.remarks.append(
            f"The group's peak {load} load is {show(in_3d, 'kN')} in 3D, and {show(formula, 'kN')} by the formula. "
            "They need not agree on this flange, and the checks take the higher."
        )
        return
    note = f"The bolt and the face together, in 3D, scaled from the load at which the formula says that it {lets_go}."
    found.agree(key, f"Group: peak {load} load", in_3d, formula, "kN", TOLERANCE, note)


def _model_values(found: Findings, group: Group, assembled: Assembled) -> None:
    local_axial = max(assembled.cases.loads.axial.max(), 0)
    found.add("fe.group.preload", assembled.preload, "kN")
    found.add("fe.group.local_axial", local_axial, "kN")
    found.add("fe.group.added_tension", assembled.bolt_loads.tension.max(), "kN")
    found.add("fe.group.stress_amplitude", assembled.bolt_loads.stress_amplitude.max(), "MPa")

    formula = np.abs(group.axial).max()
    if assembled.peak_axial and local_axial > (1 + TOLERANCE) * formula:
        found.warnings.append(
            f"{_TOO_FLEXIBLE}: in 3D the joint round one bolt takes {show(local_axial, 'kN')}, against "
            f"{show(formula, 'kN')}, as the flange pries or tips near its member. The checks take the higher."
        )
    left_out = len(group.names) - len(assembled.solved)
    if left_out:
        found.not_checked.append(f"Prying in 3D in the {left_out:,} load cases that the formula finds the lightest.")
