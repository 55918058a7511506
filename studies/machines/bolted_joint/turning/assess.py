"""Whether a given snug torque and angle suit the joint. These checks stand in for the torque window's."""

from mechanisms.bolted_joint.tightening import PLASTIC_STRAIN_LIMIT
from studies.checks.findings import Findings
from studies.display import show
from studies.machines.bolted_joint.compute import Solution
from studies.machines.bolted_joint.turning.compute import Extremes

ELASTIC_TOLERANCE = 0.2  # the preload then follows the joint's resilience, which is allowed as much
YIELDED_TOLERANCE = 0.05  # VDI takes both stresses as even over the section, which the rings' are not
WELL_PAST_YIELD = 0.005  # plastic strain: about as much again as the elastic one
LEAST_SNUG = 0.1  # of the permissible torque; a rule of thumb for drawing the plates together


def assess_turning(found: Findings, solution: Solution) -> None:
    joint = solution.joint
    tightening = solution.case.tightening
    turned = [model.turned for model in solution.models if model.turned]
    formula = turned[0]
    low_friction, high_friction = joint.friction
    found.add("torque_angle.preload", [formula.least.preload, formula.most.preload], "kN")
    found.add("torque_angle.retained_preload", solution.models[0].least_preload, "kN")
    found.add("torque_angle.plastic_strain", formula.stretched.plastic_strain, "%")
    bounds = [joint.torque(formula.least.preload, low_friction), joint.torque(formula.most.preload, high_friction)]
    found.add("torque_angle.final_torque", bounds, "N·m")

    worst = min(solution.models, key=lambda model: model.least_preload - model.window.required_preload.max())
    needed = worst.window.required_preload.max()
    note = f"After any yielding at work, against what “{solution.governing_case}” needs."
    found.at_least("torque_angle.preload", "Torque and angle: least preload", worst.least_preload, needed, "kN", note)

    strain = max(each.stretched.plastic_strain for each in turned)
    limit = PLASTIC_STRAIN_LIMIT[joint.bolt.grade]
    note = "Of the free thread, against a third of the grade's elongation. A shorter shank spreads it further."
    found.at_most("torque_angle.plastic_strain", "Torque and angle: plastic strain", strain, limit, "%", note)

    snug_torque = (tightening.snug_torque or 0) * (1 + tightening.torque_tolerance)
    limit = found.values["permissible_torque"].value
    note = "Nothing limits the stretch of a bolt that yields under torque control."
    found.at_most("torque_angle.snug_torque", "Torque and angle: snug torque", snug_torque, limit, "N·m", note)
    if snug_torque < LEAST_SNUG * limit:
        found.warnings.append(
            "tightening.snug_torque may be too low to close the joint. Any gap then uses up the angle, and leaves far "
            f"less preload than shown. Give at least {show(LEAST_SNUG * limit, 'N·m')}."
        )

    if formula.stretched.plastic_strain > 0:
        found.remarks.append("Some bolts yield as they are tightened. Use new ones at each assembly.")
    if len(turned) > 1:
        _compare(found, formula, turned[1])


def _compare(found: Findings, formula: Extremes, model: Extremes) -> None:
    found.add("fe.torque_angle.preload", [model.least.preload, model.most.preload], "kN")
    found.add("fe.torque_angle.plastic_strain", model.stretched.plastic_strain, "%")
    note = "A thread of yielding rings in series with the axisymmetric model's resilience, against VDI's formula."
    for word, by_formula, in_model in (("least", formula.least, model.least), ("most", formula.most, model.most)):
        has_yielded = min(by_formula.plastic_strain, in_model.plastic_strain) > WELL_PAST_YIELD
        tolerance = YIELDED_TOLERANCE if has_yielded else ELASTIC_TOLERANCE
        title = f"Torque and angle: {word} preload"
        found.agree(f"fe.torque_angle.{word}", title, in_model.preload, by_formula.preload, "kN", tolerance, note)
