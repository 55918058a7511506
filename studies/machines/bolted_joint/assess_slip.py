"""The margin on slip: what friction holds at the least preload, over the shear."""

import numpy as np

from mechanisms.bolted_joint.bending import eccentric_load_factor
from studies.checks.findings import Findings
from studies.machines.bolted_joint.compute import Solution
from studies.machines.bolted_joint.models import Model

TOLERANCE = 0.15  # of the preload: the two opening loads may differ by as much


def assess_slip(found: Findings, solution: Solution) -> None:
    joint = solution.joint
    is_sheared = solution.window.slip > 0
    if not is_sheared.any():
        return
    needed = solution.window.slip[is_sheared] / joint.slip_factor
    clamp_loads = [clamp_load(solution, model)[is_sheared] for model in solution.models]
    found.add("slip_factor", (clamp_loads[0] / needed).min())

    if solution.fe:
        in_model = _clamp_load_in_model(solution)[is_sheared]
        clamp_loads.append(in_model)
        found.add("fe.slip_factor", (in_model / needed).min())
        worst = (clamp_loads[0] / needed).argmin()
        preload_gap = solution.models[1].least_preload - solution.models[0].least_preload  # which has its own check
        gap = abs(in_model[worst] - clamp_loads[0][worst] - preload_gap * (in_model[worst] > 0))
        note = "The axisymmetric model's force between the plates against the formula's, as a share of the preload."
        found.small("fe.slip_factor", "Clamp load against slip", gap / solution.most_preload, TOLERANCE, note)

    factors = np.min(clamp_loads, axis=0) / needed
    name = solution.cases.names[np.flatnonzero(is_sheared)[factors.argmin()]]
    note = f"In “{name}”, after embedding, with the least preload {_tightened(solution)}."
    found.at_least("slip_factor", "Slip factor", factors.min(), joint.slip_factor, "", note)
    if solution.case.joint.required_slip_factor is None:
        found.warnings.append(
            "No margin on slip is asked for. Set joint.required_slip_factor: VDI 2230 uses 1.2, or 1.8 if the shear "
            "alternates."
        )


def _tightened(solution: Solution) -> str:
    if solution.by_angle:
        return "that the torque and angle give"
    if solution.case.tightening.tightening_factor:
        return "that the tightening factor and the friction leave of the most"
    return "that the nominal torque gives" if solution.window.is_open else "that the upper torque gives"


def clamp_load(solution: Solution, model: Model) -> np.ndarray:
    """What the least preload leaves between the plates, in each load case."""
    return np.maximum(model.least_preload - model.window.clamp_loss - _relief_by_tilt(solution, model), 0)


def _relief_by_tilt(solution: Solution, model: Model) -> np.ndarray:
    """A bolt on the far side from the load gains less than Φ of it, and so the plates lose more."""
    shortfall = model.window.load_factor - eccentric_load_factor(solution.joint, model.resiliences)
    return max(shortfall, 0) * np.maximum(solution.cases.loads.axial, 0)


def _clamp_load_in_model(solution: Solution) -> np.ndarray:
    """Its forces all scale together, so its one curve serves for any preload."""
    fe = solution.fe
    assert fe
    model = solution.models[1]
    preload = model.least_preload - model.window.settling_loss
    preload = np.maximum(preload, 1e-6 * fe.preload)
    pull = np.maximum(solution.cases.loads.axial, 0)
    share = np.interp(pull / preload, fe.working_loads / fe.preload, fe.interface_loads / fe.interface_loads[0])
    return np.maximum(share * preload - _relief_by_tilt(solution, model), 0)
