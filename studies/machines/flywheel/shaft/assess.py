"""The input shaft's values and checks: its strength, and its stiffness against finite elements."""

from typing import TYPE_CHECKING

import numpy as np

from mechanisms import driveline
from studies.checks.findings import Findings
from studies.checks.solution import check_static
from studies.checks.strength import Uncertainty, check_factor, peak_uncertainty
from studies.display import show
from studies.machines.flywheel.case import variant_name
from studies.machines.flywheel.closed_form import INPUT_SHAFT
from studies.machines.flywheel.compute import Solution
from studies.machines.flywheel.shaft.keys import SteppedShaft
from studies.refinement.convergence import assess_series
from studies.refinement.series import Series

if TYPE_CHECKING:
    from studies.machines.flywheel.fe import SpringRate

SHAFT_TOLERANCE = 0.05  # on stiffness; the check's note says what the formula leaves out
STRESS_TOLERANCE = 0.1  # 5 % for the fitted shoulder factor, and as much for a fillet three elements round


def assess_shaft(found: Findings, solution: Solution) -> None:
    torque, when = _peak_torque(solution)
    found.add("input_shaft.peak_torque", torque, "N·m")
    shaft = solution.line.case.gearbox.shaft_stiffness
    series = solution.fe.shaft if solution.fe else None
    if series and isinstance(shaft, SteppedShaft):
        _check_stiffness(found, shaft, solution.line.numbers["gearbox.shaft_stiffness"], series)
    if not (isinstance(shaft, SteppedShaft) and shaft.yield_strength):
        needs = "gearbox.shaft_stiffness.steps and .yield_strength"
        found.not_checked.append(f"The strength of the input shaft, which needs {needs}.")
        return
    found.not_checked.append("The input shaft's bending under the gears' forces.")
    if not torque:
        return

    stress = torque * driveline.shaft_stress(shaft.steps, shaft.fillets)
    found.add("input_shaft.stress", stress, "MPa")
    uncertainty = Uncertainty()
    if series:
        static = series.answer.static
        fe_stress = torque * static.von_mises.max()
        found.add("input_shaft.fe.stress", fe_stress, "MPa")
        note = "16T/πd³ times the shoulder and groove factors of DIN 743-2, which are fits."
        found.agree("input_shaft.fe.stress", "Input shaft: stress", fe_stress, stress, "MPa", STRESS_TOLERANCE, note)
        stress = max(stress, fe_stress)
        uncertainty = peak_uncertainty(series, "max_von_mises", static.recovery, None)

    key = "input_shaft.safety_factor"
    factor = shaft.yield_strength / stress
    found.add(key, factor)
    note = f"Von Mises stress, with the shoulders' fillets, under {show(torque, 'N·m')} {when}."
    required = solution.line.case.required_safety_factor
    check_factor(found, key, "Input shaft: safety factor on yield", factor, required, note, uncertainty)


def _peak_torque(solution: Solution) -> tuple[float, str]:
    """The greatest of all that the run has seen, and when it comes."""
    torques = []
    for (variant, gear), run in solution.runs.items():
        torque = float(np.abs(run.wind_up.shaft_torques[:, INPUT_SHAFT]).max())
        torques.append((torque, f"as the {variant_name(variant)} engages gear {gear}"))
    if peak_torque := solution.line.case.engine.peak_torque:
        for variant, loaded in solution.under_load.items():
            torques.append(
                (peak_torque + loaded.vibration.input_shaft, f"at full torque with the {variant_name(variant)}")
            )
    return max(torques)


def _check_stiffness(found: Findings, shaft: SteppedShaft, rate_in_chain: float, series: "Series[SpringRate]") -> None:
    rate = series.answer.rate
    excess = rate_in_chain / rate - 1
    if excess > SHAFT_TOLERANCE:
        found.warnings.append(
            f"The chain's input shaft leaves out the shoulders' give, and is {show(excess, '%', 2)} too stiff. "
            f"Enter {show(rate, 'N·m/rad')} as a number to correct that."
        )
    formula = driveline.shaft_stiffness(shaft.shear_modulus, shaft.steps, shoulders=True)
    note = "Steps in series, with an allowance for each shoulder that is good to a few per cent."
    found.agree("input_shaft.fe.stiffness", "Input shaft: stiffness", rate, formula, "N·m/rad", SHAFT_TOLERANCE, note)
    assess_series(found, series, "input_shaft.fe.", "Input shaft: ")
    check_static(found, "input_shaft.fe", "Input shaft", series.answer.static)
