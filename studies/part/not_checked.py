"""The ways in which a part can fail that a run of the part study says nothing about."""

import fem
from studies.part.compute import Solution
from studies.part.nonlinear.keys import not_followed

_BESIDE_FATIGUE = (
    "Brittle fracture, creep, wear and corrosion.",
    "Fatigue that starts under the surface, at a flaw, by fretting, at a weld's root or at a weld that is not named.",
    "Fatigue with plastic strain, residual stress or a treated surface, and resonance with the changing load.",
)


def not_checked(solution: Solution) -> list[str]:
    problem = solution.problem
    if not solution.shared:
        return ["Strength, buckling, vibration and all else: nothing was solved."]
    left_out = [] if problem.is_loaded else ["Strength and buckling, as no load was solved."]
    has_fatigue = "fatigue" in solution.shared.answer.outcomes
    left_out += _BESIDE_FATIGUE if has_fatigue else ["Fatigue, brittle fracture, creep, wear and corrosion."]
    left_out += [
        "The weld, bolts, pin or frame that an ideal support stands for, and slip or lift-off where it is fixed.",
        "Local yield and cracking at a sharp inside corner or a clamp's edge.",
        *not_followed(problem),
        "Whether its deflection is acceptable.",
    ]
    ties = [term for term in problem.joined.connections.values() if isinstance(term, fem.Bonded)]
    if ties or (len(problem.part.solids) > 1 and problem.part.is_bonded):
        left_out.append("The joints between its solids, which are taken as bonded.")
    if problem.has_contact:
        left_out += [
            "Fretting, and slip that creeps on from one cycle to the next. Friction is as given, without scatter.",
            "Buckling in which a firmly pressed contact opens, or a stuck one slips.",
        ]
    if problem.bolts:
        left_out.append("Stripping of threads, self-loosening, and the error of the tightening tool.")
    if problem.bolts and not has_fatigue:
        left_out.append("Fatigue of the bolts in a cycle from one load case to another; each is taken from no load.")
    if problem.masses:
        left_out.append("The point masses themselves, their fastenings, and the stiffness that they add.")
    if "thermal" in problem.analyses:
        left_out.append("Warming up and cooling down, radiation, and whether its temperature is acceptable.")
    left_out.append(_vibration(solution))
    if problem.mirrors:
        left_out.append("Vibration that is not symmetric, and buckling across two planes of symmetry at once.")
    if any(isinstance(support, fem.Sliding) for support in problem.supports):
        left_out.append('Buckling and vibration away from a sliding face; on a plane of symmetry, use "symmetry".')
    return left_out


def _vibration(solution: Solution) -> str:
    analyses = solution.problem.analyses
    if "harmonic" in analyses:
        return "Resonance outside the range, and a steady load on top of the vibration."
    if "modal" in analyses:
        return "Resonance: its frequencies are compared with no excitation."
    return "Resonance." if "transient" in analyses else "Resonance and shock."
