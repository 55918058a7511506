"""The threads that a case describes."""

from dataclasses import replace

from geom import Material
from geom.grades import RulingSection, strength_of
from mechanisms.bolted_joint import Joint
from mechanisms.bolted_joint.stripping import SHEAR_RATIO, Threads, bolt_shear_strength, softest_nut_strength
from studies.display import show
from studies.errors import InputError
from studies.machines.bolted_joint.case import BoltedJointCase
from studies.machines.bolted_joint.shared import TAPPED_DEPTH, tapped_material

CAST_ALUMINIUM_SHEAR_RATIO = 0.52  # VDI 2230; the one group for which it gives less than ISO/TR 16224
# In bolt diameters. No standard nut is higher, and threads that lie deeper in a tapped part carry next to nothing.
LONGEST_ENGAGEMENT = {"through": 1.5, "tapped": 4.0}


def threads_of(case: BoltedJointCase, joint: Joint) -> Threads | None:
    """Of the basic profile. A nut is as strong as its bolt, unless the case says otherwise."""
    engagement = case.joint.engagement
    if engagement is None:
        return None
    bolt = joint.bolt
    if engagement < bolt.pitch:
        raise InputError(f"joint.engagement: it is less than one turn of the thread, {show(bolt.pitch, 'mm')}")
    longest = LONGEST_ENGAGEMENT[case.joint.type] * bolt.diameter
    if engagement > longest:
        raise InputError(f"joint.engagement: at most {show(longest, 'mm')} can count in a {case.joint.type} joint")

    if joint.tapped:
        width = joint.outer_diameter
        strength = _shear_strength(tapped_material(case), TAPPED_DEPTH * bolt.diameter)
    else:
        _, width, _ = bolt.head_size("hex")
        strength = bolt_shear_strength(bolt)
    return Threads(bolt, engagement, width, case.joint.thread_shear_strength or strength)


def weakest(case: BoltedJointCase, threads: Threads) -> Threads:
    """With the loosest fit, and the softest nut that may come unless the case gives its strength."""
    loosest = replace(threads, is_loosest=True)
    if case.joint.type == "tapped" or case.joint.thread_shear_strength:
        return loosest
    return replace(loosest, nut_strength=softest_nut_strength(threads.bolt))


def _shear_strength(material: Material, thickness: float) -> float:
    """Without a tensile strength, the yield strength stands for it."""
    in_section = strength_of(material, RulingSection(thickness)).material
    ratio = CAST_ALUMINIUM_SHEAR_RATIO if material.group == "cast aluminium" else SHEAR_RATIO
    return ratio * (in_section.tensile_strength or in_section.yield_strength)
