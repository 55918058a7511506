"""Safety factors on yield and in fatigue."""

from studies.checks.corners import SHARPER
from studies.checks.findings import Findings
from studies.checks.strength import Uncertainty, check_factor, warn_of_extrapolation
from studies.display import show
from studies.machines.compressor.compute import Solution, Variant
from studies.machines.compressor.crank_train.comparisons import compare
from studies.machines.compressor.crank_train.compute import PartStrength
from studies.machines.compressor.crank_train.members import WORDS
from studies.machines.compressor.crank_train.verdict import Sides, in_fatigue, on_yield

HOT_MARGIN = 1.5  # a cast aluminium at 250 °C keeps roughly two thirds of its fatigue strength
USUAL_PIN_PLAY = 2e-3  # of its diameter: the upper end of what plain small ends have, from memory
_ADVICE = "Lower mesh.size, or give the part more margin."
_CURES = {
    "piston": "piston.material, piston.crown_thickness or piston.pin_diameter",
    "piston_rod": "the design's rod_diameter, piston.pin_diameter or crank_train.piston_rod_material",
    "pin": "piston.pin_diameter, crank_train.pin_bore_diameter or .pin_material",
    "rod": "crank_train.shank_depth, .shank_width or .rod_material",
    "crank": "crank_train.web_thickness, .crank_fillet_radius, .crank_pin_diameter or .crank_material",
}


def assess_crank_train(found: Findings, solution: Solution) -> None:
    required = solution.case.piston.required_safety_factor
    for variant in solution.variants:
        for key, part in variant.train.parts.items():
            if key == "piston":
                _piston(found, variant, part, required)
            else:
                _on_yield(found, variant.name, key, part, required)
            _in_fatigue(found, variant, key, part, required)
        _warn_of_heat(found, variant, required)
        _buckling(found, variant, required)
        _warn_of_ovality(found, variant)
        compare(found, variant.name, variant.train)
    _list_omissions(found, solution)


def _cure(variant: Variant, key: str) -> str:
    if key == "piston" and variant.machine.from_file:
        return "piston.material, or the piston's file there: thicken it, and draw any corner's real radius"
    return _CURES[key]


def _check(found: Findings, key: str, title: str, sides: Sides, required: float, basis: str, cure: str) -> None:
    """The lower side is the factor. It passes only if every mesh's would, at the top of its uncertainty."""
    factor = sides.governing
    side = "finite elements" if factor.uncertainty else "formula"
    note = f"By {side}, at a crank angle of {show(factor.angle, '°', 3)}: {factor.place}. {basis}"
    if factor.value < required:
        note += f" To raise it, change {cure}."
    found.add(key, factor.value)
    uncertainty = Uncertainty(factor.value / sides.least - 1 if sides.least < factor.value else 0, _ADVICE)
    check_factor(found, key, title, factor.value, required, note, uncertainty)


def _add_sides(found: Findings, start: str, kind: str, sides: Sides) -> None:
    found.add(f"{start}.formula.{kind}_factor", sides.formula.value)
    if (fe := sides.by_fe) and fe.uncertainty:
        found.add(f"{start}.fe.{kind}_factor", fe.value)
        found.add(f"{start}.fe.{kind}_uncertainty", fe.uncertainty.share, "%")


def _on_yield(found: Findings, name: str, key: str, part: PartStrength, required: float) -> None:
    sides = on_yield(part)
    strength = part.member.strength
    title = f"{name}: {WORDS[key]}, safety factor on yield"
    _check(found, f"{name}.{key}.safety_factor", title, sides, required, f"Yield is {strength}.", _CURES[key])
    _add_sides(found, f"{name}.{key}", "safety", sides)
    if key == "rod":
        found.add(f"{name}.connecting_rod.safety_factor", sides.governing.value)
    if key != "piston_rod":  # that is warned of with the piston
        warn_of_extrapolation(found, strength)


def _in_fatigue(found: Findings, variant: Variant, key: str, part: PartStrength, required: float) -> None:
    name = variant.name
    if not (sides := in_fatigue(part)):
        found.not_checked.append(
            f"The fatigue of the {name} design's {WORDS[key]}, as its material lacks a tensile_strength or a group."
        )
        return
    basis = (
        f"By FKM for 100 million turns, at a roughness of {show(part.member.roughness, 'µm')}, with no partial factor."
    )
    cure = f"{_cure(variant, key)}; or crank_train.{key}_roughness"
    _check(found, f"{name}.{key}.fatigue_factor", f"{name}: {WORDS[key]}, fatigue factor", sides, required, basis, cure)
    _add_sides(found, f"{name}.{key}", "fatigue", sides)
    if key == "rod":
        found.add(f"{name}.connecting_rod.fatigue_factor", sides.governing.value)
    if (fe := sides.by_fe) and fe.is_at_sharp_corner and required <= fe.value < SHARPER * required:
        found.warnings.append(
            f"The fatigue of the {name} design's {WORDS[key]} is decided at a {fe.place}, which counts as a fillet of "
            "1 mm, or of a tenth of the wall. A sharper one may crack."
        )


def _piston(found: Findings, variant: Variant, part: PartStrength, required: float) -> None:
    """Its own safety factor is the transient's. These stand beside it."""
    name = variant.name
    sides = on_yield(part)
    strength = part.member.strength
    basis = f"Yield is {strength}."
    figures = part.formulas.figures
    found.add(f"{name}.piston.crown_stress", figures["crown_stress"], "MPa")
    if (fe := sides.by_fe) and fe.uncertainty:
        found.add(f"{name}.piston.contact.uncertainty", fe.uncertainty.share, "%")
        title = f"{name}: piston on its bending pin, safety factor on yield"
        _check(found, f"{name}.piston.contact.safety_factor", title, sides, required, basis, _cure(variant, "piston"))

    key = f"{name}.piston.crown.safety_factor"
    found.add(key, sides.formula.value)
    if not variant.fe:
        note = f"As a thin plate, without the struts or ribs that finite elements allow for. {basis}"
        found.at_least(key, f"{name}: crown, safety factor on yield", sides.formula.value, required, "", note)

    key = f"{name}.piston.boss_pressure"
    bearing = variant.train.parts.get("piston_rod", part).member.strength
    note = "The peak of a cosine pressure, against yield over the required factor. That says nothing of wear."
    found.add(key, figures["boss_pressure"], "MPa")
    title = f"{name}: bearing pressure of the pin"
    found.at_most(key, title, figures["boss_pressure"], bearing.value / required, "MPa", note)


def _warn_of_heat(found: Findings, variant: Variant, required: float) -> None:
    piston = variant.train.parts["piston"]
    if not (variant.heat and (metal := piston.member.metal) and (sides := in_fatigue(piston))):
        return
    crown = variant.heat.keys.crown
    if crown > metal.hottest and required <= sides.least < HOT_MARGIN * required:
        found.warnings.append(
            f"The {variant.name} piston's crown is at {show(crown, '°C', 3)}, and its fatigue factor is that of cold "
            f"metal. Strength falls above {show(metal.hottest, '°C', 3)}, which may use up its margin."
        )


def _warn_of_ovality(found: Findings, variant: Variant) -> None:
    ovalisation = variant.train.parts["pin"].formulas.figures.get("ovalisation", 0)
    if ovalisation > USUAL_PIN_PLAY * variant.machine.pin.diameter:
        found.warnings.append(
            f"The {variant.name} design's pin goes oval by up to {show(ovalisation, 'µm', 2)}, which is more than the "
            "usual play. It may bind, or split its bosses. Lessen crank_train.pin_bore_diameter."
        )


def _buckling(found: Findings, variant: Variant, required: float) -> None:
    key = f"{variant.name}.rod.buckling_factor"
    factor = variant.train.parts["rod"].formulas.figures["buckling_factor"]
    note = "By EN 1993-1-1, curve c: pinned in the plane of motion, and held square across it."
    found.add(key, factor)
    found.at_least(key, f"{variant.name}: connecting rod, buckling factor", factor, required, "", note)


def _list_omissions(found: Findings, solution: Solution) -> None:
    if not any(variant.train.joints for variant in solution.variants):
        why = "they need finite elements" if solution.case.crank_train.fe else "crank_train.fe is false"
        found.not_checked.append(
            f"The crank train's corners and contact edges, as {why}. The formulas' factors have no second opinion, "
            "and may be too high."
        )
    if not any(variant.fe for variant in solution.variants):
        found.warnings.append(
            "Without finite elements, the piston's factors are those of its crown alone. Its bosses, skirt and ring "
            "grooves are often several times weaker."
        )
    found.not_checked += [
        "Wear, fretting and the oil films of the pin, the big end and the journals; a split big end and its bolts.",
        "The crank's oil holes, keyway and torsional vibration, and any pull of a belt or weight of a flywheel.",
    ]
