"""Whether the bolt and the faces stand the most preload, with the working load on top."""

import numpy as np

from mechanisms.bolted_joint import Loads
from mechanisms.bolted_joint.bending import bolt_loads
from mechanisms.fasteners import FATIGUE_FACTOR
from studies.checks.findings import Findings
from studies.display import show
from studies.machines.bolted_joint.compute import Solution
from studies.machines.bolted_joint.models import Model


def assess_strength(found: Findings, solution: Solution) -> None:
    _working_stress(found, solution)
    _bearing_load(found, solution)
    _inner_face_load(found, solution)
    _fatigue(found, solution)


def _working_stress(found: Findings, solution: Solution) -> None:
    """The value is that of a concentric load, and the check has the bending too."""
    joint = solution.joint
    preload = solution.window.top_preload
    pull = np.maximum(solution.cases.loads.axial, 0)
    concentric = solution.window.load_factor * pull + solution.models[0].thermal_gain
    found.add("working_stress", joint.working_stress(preload, concentric.max()), "MPa")
    if solution.by_angle:  # it may yield; what that costs it in preload is checked
        return
    stress = joint.working_stress(preload, max(model.most_added_with_bending for model in solution.models))
    note = "At the upper limit, in the worst load case, with any bending. If it fails, lessen tightening.utilisation."
    found.at_most("working_stress", "Working stress", stress, joint.bolt.yield_strength, "MPa", note)


def _bearing_load(found: Findings, solution: Solution) -> None:
    limit = solution.joint.bearing_limit
    gain = max(model.added.max() - model.window.embedding_loss for model in solution.models)
    note = "At the most preload, after embedding." + _advise_torque(solution, safe_preload=limit - gain)
    if solution.by_angle:  # no window keeps the tightening itself below the limit
        gain = max(gain, 0)
        note = "At the most preload, as tightened or at work. If it fails, add washers or turn less."
    found.at_most("bearing_load", "Bearing load at work", solution.most_preload + gain, limit, "kN", note)


def _inner_face_load(found: Findings, solution: Solution) -> None:
    """A push relieves the bolt by Φ of itself, and the rest adds to the clamp load between the plates."""
    loads = solution.cases.loads
    push = np.maximum(-np.minimum(loads.axial, loads.axial_min), 0)
    if not push.any():
        return

    def most_gain(model: Model) -> float:
        added = (1 - model.window.load_factor) * push + model.thermal_gain
        return added.max() - model.window.embedding_loss

    limit = solution.joint.inner_face_limit
    preload = solution.most_preload
    gain = max(most_gain(model) for model in solution.models)
    note = "At the most preload, after embedding. The limit is the weakest inner face's, over its area within the cone."
    note += _advise_torque(solution, safe_preload=limit - gain)
    found.at_most("inner_face_load", "Load between the plates under a push", preload + gain, limit, "kN", note)


def _advise_torque(solution: Solution, safe_preload: float) -> str:
    """A sentence to add to a check's note, if a lower torque within the window would pass it."""
    if solution.by_angle or not 0 < safe_preload < solution.window.top_preload:
        return ""
    least_friction, _ = solution.joint.friction
    safe_torque = solution.joint.torque(safe_preload, least_friction)
    if safe_torque < solution.window.lower.max():
        return ""
    return f" It passes if the torque is kept below {show(safe_torque, 'N·m')}."


def _fatigue(found: Findings, solution: Solution) -> None:
    """The value is that of a concentric load, and the check has the bending too."""
    bolt = solution.joint.bolt
    loads = solution.cases.loads
    axial_range = np.abs(loads.axial - loads.axial_min).max()
    found.add("stress_amplitude", solution.window.load_factor / (2 * bolt.stress_area) * axial_range, "MPa")

    amplitudes = np.max([model.bolt_loads.stress_amplitude for model in solution.models], axis=0)
    limit = bolt.fatigue_limit / FATIGUE_FACTOR
    name = solution.cases.names[amplitudes.argmax()]
    note = f"In “{name}”, with any bending. Against the thread's fatigue limit over {FATIGUE_FACTOR}."
    found.at_most("fatigue", "Fatigue: stress amplitude", amplitudes.max(), limit, "MPa", note)

    spanning = Loads(axial=solution.cases.axial_span, bending=np.ptp([loads.bending, loads.bending_min])).as_arrays()
    across = [bolt_loads(solution.joint, spanning, model.resiliences).stress_amplitude[0] for model in solution.models]
    if amplitudes.max() <= limit < max(across):
        cure = "set group.alternating" if solution.group else "give it a row with “axial min” and “bending min”"
        found.warnings.append(
            "Fatigue takes each load case as a cycle of its own. A cycle from the lowest load in the table to the "
            f"highest would fail; if that happens, {cure}."
        )
