"""Each bolt's forces from the finite elements, checked by the rules of VDI 2230."""

from collections.abc import Sequence

import numpy as np

from mechanisms.fasteners import FATIGUE_FACTOR
from studies.checks.findings import Findings
from studies.display import show
from studies.part.joints.bolt_loads import BoltAtWork


def check_bolts(found: Findings, name: str, bolts: Sequence[BoltAtWork]) -> None:
    key = f"bolts.{name}"
    found.add(f"{key}.preload", [bolt.tight.axial for bolt in bolts], "kN")
    found.add(f"{key}.axial", [bolt.now.axial for bolt in bolts], "kN")
    found.add(f"{key}.shear", [float(np.linalg.norm(bolt.now.shear)) for bolt in bolts], "kN")
    found.add(f"{key}.bending", [bolt.bending for bolt in bolts], "N·m")
    found.add(f"{key}.working_axial", [bolt.working_loads.axial for bolt in bolts], "kN")
    found.add(f"{key}.working_transverse", [bolt.working_loads.transverse for bolt in bolts], "kN")
    _check_strength(found, key, name, bolts)
    clamping = [bolt for bolt in bolts if bolt.clamped]
    if clamping:
        _check_clamping(found, key, name, clamping)
    if any(len(bolt.clamped) < max(bolt.fitted.shank.passage.partings, 1) for bolt in bolts):
        found.warnings.append(
            f"The bolts {name!r} pass from one part to the next without pressing a contact shut, so slip and opening "
            "are not checked there. That is right across a gap. But parts that are bonded pass the load round their "
            'bolts, and hide it: connect those with type = "contact".'
        )
    if any(bolt.fitted.is_crowded for bolt in bolts):
        found.warnings.append(f"The bolts {name!r} do not fit: a part stands where a head or a nut must.")


def _at(bolt: BoltAtWork) -> str:
    return f"The worst is at ({show(bolt.place, 'mm')})."


def _check_strength(found: Findings, key: str, name: str, bolts: Sequence[BoltAtWork]) -> None:
    """With the most preload that the tightening gives."""
    joint = bolts[0].fitted.joint
    thread = joint.bolt
    permissible = thread.permissible_preload(joint.friction[0], joint.utilisation)
    note = f"Tension and twist may use {show(joint.utilisation, '%')} of the bolt's yield strength."
    worst = max(bolts, key=lambda bolt: bolt.fitted.most_preload)
    title = f"Bolts {name}: preload"
    found.at_most(f"{key}.preload", title, worst.fitted.most_preload, permissible, "kN", note, place=worst.place)

    def stress(bolt: BoltAtWork) -> float:
        return bolt.fitted.joint.working_stress(
            bolt.fitted.most_preload, max(bolt.added, bolt.highest - bolt.tight.axial, 0)
        )

    worst = max(bolts, key=stress)
    title = f"Bolts {name}: working stress"
    note = f"With the load times the required factor, or as much of that as the joint holds. {_at(worst)}"
    found.at_most(f"{key}.working_stress", title, stress(worst), thread.yield_strength, "MPa", note, place=worst.place)

    def bearing(bolt: BoltAtWork) -> tuple[float, float]:
        """The load, and its limit."""
        joint = bolt.fitted.joint
        seated = min(seat.share for seat, _ in bolt.fitted.shank.seats)
        weakest = min(plate.pressure_limit for plate in (*joint.plates, joint.tapped) if plate)
        between = [weakest * tight.area for tight, _ in bolt.clamped]
        return bolt.fitted.most_preload + max(bolt.added, 0), min([seated * joint.bearing_limit, *between])

    worst = max(bolts, key=lambda bolt: np.divide(*bearing(bolt)))
    note = f"Against the pressure that the parts stand under head and nut, and between them. {_at(worst)}"
    found.at_most(f"{key}.bearing_load", f"Bolts {name}: bearing load", *bearing(worst), "kN", note, place=worst.place)

    worst = max(bolts, key=lambda bolt: bolt.stress_amplitude)
    note = f"If the load comes and goes; with bending. Against the fatigue limit over {FATIGUE_FACTOR}. {_at(worst)}"
    limit = thread.fatigue_limit / FATIGUE_FACTOR
    found.at_most(
        f"{key}.fatigue",
        f"Bolts {name}: stress amplitude",
        worst.stress_amplitude,
        limit,
        "MPa",
        note,
        place=worst.place,
    )


def _check_clamping(found: Findings, key: str, name: str, bolts: Sequence[BoltAtWork]) -> None:
    """With the least preload, less what embedding takes."""
    worst = min(bolts, key=lambda bolt: bolt.residual_clamp)
    note = (
        f"Round the bolt, after {show(worst.fitted.shank.embedding_loss, 'kN', 2)} is lost by embedding. {_at(worst)}"
    )
    found.at_least(
        f"{key}.clamp_load",
        f"Bolts {name}: residual clamp load",
        worst.residual_clamp,
        0,
        "kN",
        note,
        place=worst.place,
    )
    worst = min(bolts, key=lambda bolt: bolt.slip_factor)
    if np.isfinite(worst.slip_factor):
        note = (
            f"Friction round each bolt, after embedding, over its share of the group's shear and torque. {_at(worst)}"
        )
        found.at_least(
            f"{key}.slip", f"Bolts {name}: local slip factor", worst.slip_factor, 1, "", note, place=worst.place
        )
