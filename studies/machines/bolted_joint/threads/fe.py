"""The threads' stripping load, by a limit analysis of one turn of their real profile."""

import math

from fem.special.axisymmetric.teeth import Teeth, limit_load
from mechanisms.bolted_joint.stripping import BORE_DEPTH, Threads, bolt_shear_strength

FLANK_ANGLE = math.radians(30)


def stripping_load(threads: Threads) -> float:
    """In a nut that does not spread. By then every turn has yielded, so all carry alike."""
    bolt = threads.bolt
    teeth = Teeth(
        pitch=bolt.pitch,
        pitch_radius=bolt.pitch_diameter / 2,
        overlap=((bolt.diameter - BORE_DEPTH * bolt.pitch) / 2, bolt.diameter / 2),
        flank_angle=FLANK_ANGLE,
        strengths=(bolt_shear_strength(bolt), threads.nut_strength),
    )
    return limit_load(teeth) * threads.engagement / bolt.pitch
