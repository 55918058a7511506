"""The bolt's bending under an eccentric load. The checks of stress and fatigue take it in."""

from dataclasses import replace

import numpy as np

from mechanisms.bolted_joint import Interface
from mechanisms.bolted_joint.bending import clamp_bending_resilience, eccentric_load_factor, is_eccentric
from mechanisms.bolted_joint.window import clamp_load_against_opening
from studies.checks.findings import Findings
from studies.display import show
from studies.machines.bolted_joint.assess_slip import clamp_load
from studies.machines.bolted_joint.compute import Solution

TOLERANCE = 0.4  # the share is the plates' resilience over the bolt's, which are allowed 30 % and 20 % along the axis


def assess_bending(found: Findings, solution: Solution) -> None:
    joint = solution.joint
    if not is_eccentric(joint, solution.cases.loads):
        return
    formula = solution.models[0]
    found.add("bending.load_factor", eccentric_load_factor(joint, formula.resiliences))
    found.add("bending.moment_share", formula.resiliences.moment_share, "%")
    found.add("bending.stress", formula.bolt_loads.bending_stress.max(), "MPa")
    found.add("bending.stress_amplitude", formula.bolt_loads.stress_amplitude.max(), "MPa")

    if joint.interface:
        _opening(found, solution, joint.interface)
    if not (solution.fe and solution.fe.tilt):
        return

    found.add("fe.bending.stress_amplitude", solution.models[1].bolt_loads.stress_amplitude.max(), "MPa")
    in_model = solution.fe.tilt.between / solution.fe.tilt.whole
    found.add("fe.bending.moment_share", in_model, "%")
    by_formula = replace(formula.resiliences, clamp_bending=clamp_bending_resilience(joint)).moment_share
    if joint.suits_the_cone and not joint.cone_diameter:
        title = "The bolt's share of a moment"
        note = "The axisymmetric model, bent, against the formulas. Both have round plates, tilted under head and nut."
        found.agree("fe.bending.moment_share", title, in_model, by_formula, "%", TOLERANCE, note)
    else:
        found.remarks.append(
            f"The bolt feels {show(in_model, '%', 3)} of a moment in the model, and {show(by_formula, '%', 3)} by the "
            "formulas, which are rough for this joint. Each design check takes the worse of the two."
        )


def _opening(found: Findings, solution: Solution, face: Interface) -> None:
    """The window takes the whole face as plane, and a concentric load's relief. This takes neither on trust."""
    joint = solution.joint
    limit = show(joint.limiting_size, "mm")
    needed = clamp_load_against_opening(joint, solution.cases.loads, face.within(joint.limiting_size))
    left = np.min([clamp_load(solution, model) for model in solution.models], axis=0)
    worst = (left - needed).argmin()
    note = f"In “{solution.cases.names[worst]}”, at the least preload. Only VDI's limiting size of {limit} stays plane."
    found.at_least("interface.opening", "Clamp load against opening", left[worst], needed[worst], "kN", note)
    if 2 * face.edge_distance > joint.limiting_size:
        found.warnings.append(
            f"joint.interface is wider than VDI's limit of {limit}. Its plates will bend, so the window's lower limit "
            "is too low: give only the part within that width."
        )
