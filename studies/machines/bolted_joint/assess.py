"""A bolted-joint solution's values and checks. Values are the formulas'; design checks take the worse model."""

from dataclasses import replace
from typing import TYPE_CHECKING

from mechanisms.bolted_joint import Joint, Window
from studies.checks.findings import Findings
from studies.display import show
from studies.machines.bolted_joint.assess_bending import assess_bending
from studies.machines.bolted_joint.assess_slip import assess_slip
from studies.machines.bolted_joint.assess_strength import assess_strength
from studies.machines.bolted_joint.assess_tightening import assess_tightening
from studies.machines.bolted_joint.compute import Solution
from studies.machines.bolted_joint.group.assess import assess_group
from studies.machines.bolted_joint.threads.assess import assess_threads

if TYPE_CHECKING:
    from studies.machines.bolted_joint.fe import JointResponse

DIAMETER_ROUNDING = 0.01  # a cone_diameter this much above the bearing face's is that face, rounded
NOT_CHECKED = (
    "Self-loosening, and the bolt's shear once the joint has slipped.",
    "The clamped parts' own strength, such as a flange's in bending. The part study finds it.",
    "Creep, corrosion, embrittlement, and loss of strength or stiffness when hot.",
)

# Between the formulas and the model. Each check's note gives the reason for the gap.
CONE_TOLERANCE = 0.3
USUAL_CONE_GAP = 0.2
TORQUE_TOLERANCE = 0.1
JOINT_RESILIENCE_TOLERANCE = 0.2
OPENING_TOLERANCE = 0.15
# Within the model.
MESH_TOLERANCE = 0.02
BALANCE_TOLERANCE = 1e-3


def assess(solution: Solution) -> Findings:
    found = Findings()
    _window_values(found, solution)
    assess_tightening(found, solution)
    assess_slip(found, solution)
    assess_strength(found, solution)
    assess_bending(found, solution)
    assess_threads(found, solution)
    _warn_of_wide_cone(found, solution.joint)
    if solution.group:
        assess_group(found, solution.group, solution.flexed)
    else:
        found.not_checked.append("Prying, and other bolts of a group, as group.positions is not given.")

    fe = solution.fe
    if fe:
        _fe_values(found, solution.joint, fe)
        _compare_resiliences(found, solution, fe, fe_window=solution.models[1].window)
        _compare_opening_load(found, solution.joint, fe)
        _verify_model(found, fe)
    found.not_checked += NOT_CHECKED
    return found


def _window_values(found: Findings, solution: Solution) -> None:
    joint = solution.joint
    window = solution.window
    least_friction, _ = joint.friction
    permissible_preload = joint.bolt.permissible_preload(least_friction, joint.utilisation)
    found.add("permissible_preload", permissible_preload, "kN")
    found.add("permissible_torque", joint.torque(permissible_preload, least_friction), "N·m")
    found.add("bearing_limit", joint.bearing_limit, "kN")
    found.add("bolt_resilience", joint.bolt_resilience, "µm/kN")
    found.add("clamp_resilience", joint.clamp_resilience, "µm/kN")
    found.add("load_factor", joint.load_factor)
    found.add("embedding_loss", window.embedding_loss, "kN")
    found.add("required_preload", window.required_preload[window.governing], "kN")
    found.add("torque.lower", window.lower[window.governing], "N·m")
    found.add("torque.upper", window.upper, "N·m")
    if window.is_open:
        found.add("torque.nominal", solution.torque, "N·m")
    found.add("load_cases", len(solution.cases.hardest(window.lower)))
    found.add("governing_case", solution.cases.row_of(window.governing) + 1)


def _warn_of_wide_cone(found: Findings, joint: Joint) -> None:
    """It is no error: a flanged head is wider, and VDI 2230's example B1 starts its cone at a mean of two faces."""
    face = joint.widest_bearing_diameter
    if not joint.cone_diameter or joint.cone_diameter <= (1 + DIAMETER_ROUNDING) * face:
        return
    from_the_face = replace(joint, cone_diameter=None)
    found.warnings.append(
        f"joint.cone_diameter is {show(joint.cone_diameter, 'mm')}, but the bolt bears on only {show(face, 'mm')}. "
        f"The bolt's share of the load is then {show(joint.load_factor, '', 3)}, against "
        f"{show(from_the_face.load_factor, '', 3)} with a cone from that face. Fatigue, slip under torque and the "
        "pressure between the plates may be worse than shown. Remove it, unless a flange or a stiff part bears so wide."
    )


def _fe_values(found: Findings, joint: Joint, fe: "JointResponse") -> None:
    first_step_gain = fe.bolt_loads[1] - fe.bolt_loads[0]
    found.add("fe.clamp_resilience", fe.resilience.clamp, "µm/kN")
    found.add("fe.cone_gap", fe.resilience.clamp / joint.clamp_resilience - 1, "%")
    found.add("fe.bolt_resilience", fe.resilience.bolt, "µm/kN")
    found.add("fe.preload", fe.preload, "kN")
    found.add("fe.load_factor", first_step_gain / fe.working_loads[1])
    found.add("fe.opening_load", fe.opening_load, "kN")
    found.add("fe.interface_pressure", fe.interface_pressure.pressures.max(), "MPa")
    found.add("opening_load", fe.preload / (1 - joint.load_factor), "kN")


def _compare_resiliences(found: Findings, solution: Solution, fe: "JointResponse", fe_window: Window) -> None:
    joint = solution.joint
    cone_gap = found.values["fe.cone_gap"].value
    if joint.suits_the_cone:
        title = "Clamp resilience"
        note = "The cone is a substitute body, usually 10 to 20 % off an elastic solution."
        cone = joint.clamp_resilience
        found.agree("fe.clamp_resilience", title, fe.resilience.clamp, cone, "µm/kN", CONE_TOLERANCE, note)
    elif abs(cone_gap) > USUAL_CONE_GAP:
        found.remarks.append(
            f"The model's clamp resilience is {show(cone_gap, '%', 2)} off the VDI cone's, which is rough for wide "
            "plates, washers and stacks. Each design check takes the worse of the two."
        )

    fe_torque = fe_window.lower.max()
    found.add("fe.torque.lower", fe_torque, "N·m")
    title = "Lower tightening torque"
    note = "With the model's resiliences in place of the formulas'. They set embedding loss, heat's effect and Φ."
    found.agree("fe.torque.lower", title, fe_torque, solution.window.lower.max(), "N·m", TORQUE_TOLERANCE, note)

    title = "Resilience of bolt and plates"
    note = "VDI's substitute lengths for head and thread, against a model whose thread is bonded."
    whole = fe.resilience.joint
    found.agree("fe.joint_resilience", title, whole, joint.resilience, "µm/kN", JOINT_RESILIENCE_TOLERANCE, note)


def _compare_opening_load(found: Findings, joint: Joint, fe: "JointResponse") -> None:
    load_factor = replace(joint, load_introduction=fe.load_introduction).load_factor
    closed_form = fe.preload / (1 - load_factor)
    note = "Against preload/(1 − Φ). The contact shrinks before it parts, so the line curves; thin plates also pry."
    note += " The two are not wholly independent: the model's load is spread over the formulas' cone."
    if abs(fe.load_introduction - joint.load_introduction) > 0.01:
        note += f" Both have n = {fe.load_introduction:.2f}, as the model's load must enter the outer plates."
    found.agree("fe.opening_load", "Opening load", fe.opening_load, closed_form, "kN", OPENING_TOLERANCE, note)


def _verify_model(found: Findings, fe: "JointResponse") -> None:
    title = "Clamp resilience on a finer mesh"
    note = "A fifteenth of the cone's tolerance. If it fails, lessen mesh.size."
    refined = fe.refined_resilience.clamp
    found.agree("fe.refined_resilience", title, refined, fe.resilience.clamp, "µm/kN", MESH_TOLERANCE, note)

    title = "Bolt load once open"
    note = "It carries the whole working load."
    found.agree("fe.open_bolt_load", title, fe.bolt_loads[-1], fe.working_loads[-1], "kN", BALANCE_TOLERANCE, note)
