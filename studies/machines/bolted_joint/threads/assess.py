"""Whether the threads strip."""

from mechanisms.bolted_joint.stripping import WIDTH_RATIOS
from mechanisms.fasteners import STRENGTH_SCATTER
from studies.checks.findings import Findings
from studies.display import show
from studies.machines.bolted_joint.compute import Solution
from studies.machines.bolted_joint.threads.closed_form import weakest

# Alexander's factors for the teeth's bending run from 0.9 to 1.19. They are fitted to tests, with the hardening and the
# change of shape that a limit analysis lacks.
TOLERANCE = 0.2
HIGHEST_NUT = 1.1  # bolt diameters: ISO 4033's


def assess_threads(found: Findings, solution: Solution) -> None:
    threads = solution.threads
    if not threads:
        found.not_checked.append("Stripping of the threads, as joint.engagement is not given.")
        if solution.joint.tapped:
            found.warnings.append(
                "The tapped thread's engaged length is not checked against stripping: give joint.engagement."
            )
        return

    bolt = threads.bolt
    breaking_load = STRENGTH_SCATTER * bolt.tensile_strength * bolt.stress_area
    bolt_load, nut_load = threads.stripping_loads
    found.add("stripping_load", threads.stripping_load, "kN")
    found.add("required_engagement", threads.engagement * breaking_load / threads.stripping_load, "mm")
    found.add("stripping.bolt", bolt_load, "kN")
    found.add("stripping.nut", nut_load, "kN")

    least = threads.stripping_load
    if solution.fe_stripping_load:
        in_model = threads.dilation * solution.fe_stripping_load
        found.add("fe.stripping_load", in_model, "kN")
        note = "A limit analysis of the teeth, against ISO/TR 16224. Both take its factor for the nut's spreading."
        found.agree("fe.stripping_load", "Stripping load", in_model, least, "kN", TOLERANCE, note)
        least = min(least, in_model)

    weaker = "bolt's" if bolt_load < nut_load else "internal"
    needed = show(threads.engagement * breaking_load / least, "mm")
    note = f"The strongest bolt must break first, as stripping goes unseen. That needs {needed} of the {weaker} thread."
    found.at_least("stripping_load", "Stripping load", least, breaking_load, "kN", note)

    weakest_load = weakest(solution.case, threads).stripping_load * least / threads.stripping_load
    highest = solution.most_preload + max(model.added.max() for model in solution.models)
    found.add("stripping.weakest", weakest_load, "kN")
    note = "With the loosest fit of 6H/6g, and any nut the softest of its class, against the highest load on the bolt."
    found.at_least("stripping.weakest", "Stripping load of the weakest threads", weakest_load, highest, "kN", note)

    if threads.width < WIDTH_RATIOS[0] * bolt.diameter:
        found.warnings.append("The tapped part is thinner than any nut that was tested, and may strip sooner or burst.")
    if not solution.joint.tapped and threads.engagement > HIGHEST_NUT * bolt.diameter:
        found.warnings.append("joint.engagement is more than a standard nut's height. Only the nut's thread counts.")
