"""The hot clearance's values and checks."""

import numpy as np

from studies.checks.findings import Findings
from studies.display import show
from studies.machines.compressor.compute import Solution, Variant
from studies.machines.compressor.heat.compute import Heat

# The fin gives a whole slice one temperature and lets no slice bend the next. So it may miss by this share of the
# growth that the whole span of temperatures would cause. For one metal at one temperature, both are exact.
FIN_TOLERANCE = 0.25
EXACT_TOLERANCE = 0.005  # of the growth itself, for nodes and facets that lie off the face
ROUNDING = 1e-9  # m; a gap or a growth that is less counts as none
BALANCE_TOLERANCE = 1e-4
FLOW_TOLERANCE = 0.05  # a mesh overstates the heat flow too, by about the square of its error
LEAST_FLOW = 1e-3  # W; less is rounding


def assess_heat(found: Findings, solution: Solution) -> None:
    if not solution.case.temperatures:
        found.not_checked.append(
            "Heat: the piston's growth in its bore, and its strength when hot, as there is no [temperatures] table."
        )
        return
    for variant in solution.variants:
        if heat := variant.heat:
            _values(found, variant.name, heat)
            _guide(found, variant, heat)
            _lands(found, variant, heat)
            _both_ways(found, variant, heat)
    found.not_checked.append(
        "Thermal stress; and what heat takes from the piston's fatigue strength, or from iron's or steel's."
    )
    found.not_checked.append("Seizure while warming up, when the liner lags the piston; and a liner that distorts.")


def _values(found: Findings, name: str, heat: Heat) -> None:
    found.add(f"{name}.hot_clearance", heat.gaps.guide, "µm")
    found.add(f"{name}.hot_land_clearance", heat.gaps.lands, "µm")
    found.add(f"{name}.heat.flow", heat.growth.heat_flow, "W")
    found.add(f"{name}.heat.guide_temperature", heat.growth.guide_temperatures.max(), "°C")
    found.add(f"{name}.heat.fin_clearance", heat.fin_gaps.guide, "µm")


def _guide(found: Findings, variant: Variant, heat: Heat) -> None:
    name = variant.name
    gaps = heat.gaps
    place = "in the bearing" if variant.design.guided else "of the skirt"
    clearance_key = f"designs.{name}.bearing_clearance" if variant.design.guided else "piston.clearance"
    note = (
        f"Radial, and least at {show(gaps.guide_height, 'mm', 3)} above the pin. With none it seizes: "
        f"raise {clearance_key}."
    )
    key = f"{name}.hot_clearance"
    title = f"{name}: hot clearance {place}"
    found.at_least(key, title, gaps.guide, ROUNDING, "µm", note)
    _margin(found, heat, key, title, gaps.guide - ROUNDING, _growth_span(variant, heat, is_guide=True))


def _lands(found: Findings, variant: Variant, heat: Heat) -> None:
    """The lands must clear the liner wherever the crown goes."""
    name = variant.name
    if variant.fe:
        travel = variant.fe.dynamic.peak_crown_travel
        note = "Against the crown's sideways travel in the dynamic cycle."
    else:
        travel = heat.gaps.guide
        note = "Against the piston's shift across its hot clearance, without tilt."
    if "lands" not in variant.machine.parts["piston"].faces:
        note += " No face is named for the lands, so the crown's rim stands for them."
    travel = max(travel, ROUNDING)
    key = f"{name}.hot_land_clearance"
    title = f"{name}: hot clearance of the ring lands"
    found.at_least(key, title, heat.gaps.lands, travel, "µm", note)
    _margin(found, heat, key, title, heat.gaps.lands - travel, _growth_span(variant, heat, is_guide=False))


def _margin(found: Findings, heat: Heat, key: str, title: str, margin: float, growth_span: float) -> None:
    """A clearance passes only if it is wider than its model's error."""
    if margin < 0:
        return
    if heat.fe:
        uncertainty = heat.fe.thermal.error_estimate**2 * growth_span
        note = "What is to spare, against the mesh's estimated error. If it fails, widen the clearance."
        found.at_least(f"{key}.least", f"{title}, margin", margin, uncertainty, "µm", note, "verification")
    elif margin < FIN_TOLERANCE * growth_span:
        found.warnings.append(
            f"{title} has {show(margin, 'µm', 2)} to spare, and the fin model may be out by "
            f"{show(FIN_TOLERANCE * growth_span, 'µm', 2)}. Run it with finite elements."
        )


def _growth_span(variant: Variant, heat: Heat, is_guide: bool) -> float:
    """How far the guide or the lands would grow, from the coldest of the surroundings to the hottest.

    Two metals that are bonded drag each other too, by up to the difference in their free growth.
    """
    keys = heat.keys
    face = heat.fin.guide if is_guide else heat.fin.lands
    expansions = [material.thermal_expansion or 0 for material in variant.machine.parts["piston"].materials]
    rise = max(abs(each - keys.assembly) for each in (keys.crown, keys.liner, keys.in_crankcase))
    strain = np.abs(expansions).max() * keys.span + np.ptp(expansions) * rise
    return float(strain * face.radii.max())


def _both_ways(found: Findings, variant: Variant, heat: Heat) -> None:
    if not heat.fe:
        return
    name = variant.name
    fe = heat.gaps
    fin = heat.fin_gaps
    note = "The gap between finite elements and the fin model, which gives each slice one temperature."
    for part, gap, growth, is_guide in (
        ("guide", fe.guide - fin.guide, fin.guide_growth, True),
        ("lands", fe.lands - fin.lands, fin.land_growth, False),
    ):
        limit = FIN_TOLERANCE * _growth_span(variant, heat, is_guide) + EXACT_TOLERANCE * abs(growth) + ROUNDING
        title = f"{name}: hot clearance of the {part}, both ways"
        found.at_most(f"{name}.heat.{part}_both_ways", title, abs(gap), limit, "µm", note, "verification")

    note = "Summed over the faces; rounding leaves less."
    imbalance = heat.fe.thermal.imbalance
    found.small(f"{name}.heat.balance", f"{name}: heat in against heat out", imbalance, BALANCE_TOLERANCE, note)

    keys = heat.keys
    if keys.in_crankcase == keys.liner:  # the bound holds for one ambient
        most = (1 + FLOW_TOLERANCE) * abs(heat.fin.heat_flow) + LEAST_FLOW
        note = "The fin's is an upper bound, as nothing in it resists a flow across the axis; 5 % allows for the mesh."
        title = f"{name}: heat through the piston"
        found.at_most(f"{name}.heat.flow", title, abs(heat.growth.heat_flow), most, "W", note, "verification")
