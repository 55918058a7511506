"""The linear bearing's values and checks."""

import numpy as np

from mechanisms.linear_bearing import rating_life
from studies.checks.findings import Findings
from studies.display import show
from studies.machines.compressor.closed_form import BearingDuty
from studies.machines.compressor.compute import Variant

SHORT_LIFE = 1000 * 3600  # s: less is warned of


def assess_bearing(found: Findings, variant: Variant, duty: BearingDuty, speed: float) -> None:
    name = variant.name
    peak_load = duty.near.max()
    found.add(f"{name}.bearing.mean_friction", duty.friction.mean(), "N")
    found.add(f"{name}.bearing.friction_power", duty.friction_power, "W")
    found.add(f"{name}.bearing.peak_row_load", peak_load, "N")
    found.add(f"{name}.bearing.load_rating", duty.rating, "N")
    found.add(f"{name}.bearing.life", duty.life, "h")

    life = duty.life
    if variant.fe and variant.gap.gaps.any():
        dynamic = variant.fe.dynamic
        velocity = variant.cycle.linkage.motion(dynamic.cycle.angles, speed).velocity
        slap_life = min(rating_life(duty.rating, row, velocity) for row in dynamic.row_loads)
        found.add(f"{name}.bearing.life_with_slap", slap_life, "h")
        life = min(life, slap_life)
        peak_load = max(peak_load, np.abs(dynamic.row_loads).max())
    elif variant.gap.gaps.any():
        found.not_checked.append(f"What slap takes from the {name} bearing's life, which needs finite elements.")

    loading = f"A ball row carries up to {show(peak_load, 'N')} against a rating of {show(duty.rating, 'N')}."
    if life < duty.life:
        loading += " That is with the slap in its clearance."
    _check_life(found, variant, life, loading)
    if peak_load > duty.rating and variant.design.required_life:
        found.warnings.append(f"The {name} design's bearing may be dented. {loading} Check its static rating.")


def _check_life(found: Findings, variant: Variant, life: float, loading: str) -> None:
    name = variant.name
    required_life = variant.design.required_life
    if required_life:
        found.at_least(f"{name}.bearing.life", f"{name}: bearing life", life, required_life, "h", loading)
        return
    found.not_checked.append(f"The life of the {name} design's bearing, as it has no required_life.")
    if life < SHORT_LIFE:
        found.warnings.append(
            f"The {name} design's bearing has a rating life of only {show(life, 'h', 2)}. {loading} "
            f"Set designs.{name}.required_life to make this a check."
        )
