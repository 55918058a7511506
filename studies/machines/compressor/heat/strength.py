"""What heat leaves of the piston's safety factor. The cold factors must have been found first."""

from mechanisms.fkm import HOT_ALUMINIUM
from studies.checks.findings import Findings
from studies.checks.strength import Uncertainty, check_factor
from studies.display import show
from studies.machines.compressor.case import CompressorCase
from studies.machines.compressor.compute import Variant
from studies.machines.compressor.heat.compute import Heat

SOFT_ALUMINIUM = 423.15  # K: from about 150 °C its alloys over-age and creep
STRENGTH_LOSS = 4.5e-3  # for each K above HOT_ALUMINIUM: FKM's static factor for age-hardened alloys, from memory
LEAST_STRENGTH = 0.1  # where that factor ends
LIGHT_METAL = 3000  # kg/m³: a lighter material with no group is taken for aluminium


def assess_hot_strength(found: Findings, case: CompressorCase, variant: Variant, heat: Heat) -> None:
    material = case.piston.material
    is_aluminium = "aluminium" in material.group if material.group else material.density < LIGHT_METAL
    hottest = max(heat.keys.crown, heat.growth.guide_temperatures.max())
    share = heat.keys.strength_share
    if share is None:
        if not is_aluminium or hottest <= HOT_ALUMINIUM:
            return
        share = max(1 - STRENGTH_LOSS * (hottest - HOT_ALUMINIUM), LEAST_STRENGTH)
    name = variant.name
    models = [f"{name}.piston", f"{name}.piston.contact"] if variant.fe else [f"{name}.piston.crown"]
    cold, uncertainty = least_cold_factor(found, models)

    key = f"{name}.piston.hot_safety_factor"
    found.add(f"{name}.heat.strength_share", share, "%")
    found.add(key, share * cold)
    note = (
        f"All of the piston is taken to keep {show(share, '%', 2)} of its strength, as at {show(hottest, '°C', 3)}. "
        "If you know your alloy's share, set temperatures.strength_share."
    )
    title = f"{name}: safety factor on yield, hot"
    check_factor(found, key, title, share * cold, case.piston.required_safety_factor, note, uncertainty)
    if is_aluminium and hottest > SOFT_ALUMINIUM:
        found.warnings.append(
            f"The {name} piston reaches {show(hottest, '°C', 3)}, where aluminium loses more of its strength with "
            "time, and creeps."
        )


def least_cold_factor(found: Findings, models: list[str]) -> tuple[float, Uncertainty]:
    """The least of the models' factors, and the uncertainty that brings it down to the least that any may be."""
    factors = []
    lower_bounds = []
    for model in models:
        if factor := found.values.get(f"{model}.safety_factor"):
            mesh_error = found.values.get(f"{model}.uncertainty")
            factors.append(factor.value)
            lower_bounds.append(factor.value / (1 + mesh_error.value) if mesh_error else factor.value)
    return min(factors), Uncertainty(min(factors) / min(lower_bounds) - 1, "Lower mesh.size.")
