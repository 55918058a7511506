"""The part study's result keys, for the reference: topic, then key, then its shown unit and meaning."""

from studies.refinement.result_keys import AS_KEY

_MODEL = {
    "volume": ("cm³", "The volume of the CAD solids."),
    "mass": ("kg", "Their mass, without any `[[masses]]`."),
    "centroid": ("mm", "Their centre of mass: x, y and z."),
    "mesh.dofs": ("", "The number of unknowns on the finest mesh, three for each node."),
    "mesh.elements": ("", "The number of its tetrahedra."),
    "mesh.size": ("mm", "The element size that was asked of it, away from any refinement."),
    "mesh.accuracy": ("%", "What a mesh that refines itself reached: the least certain of its peaks and stiffnesses."),
}

_LOAD_CASES = {
    "cases.CASE.KEY": (
        AS_KEY,
        "A result under that load case. KEY alone is then the worst case's: the least factor or frequency, or else the "
        "largest value. So two keys may come from two cases.",
    ),
    "governing_case": ("", "The load case with the least safety factor, counted from 1."),
}

_STATIC = {
    "static.safety_factor": (
        "",
        "The multiple of the load at which the part first yields, or buckles if that comes sooner. With contact it is "
        "at most yield over the peak stress. With `[nonlinear]` it is where the part "
        "[fails](../nonlinear.md#the-verdict).",
    ),
    "static.yield_strength": ("MPa", "The yield strength where the part is most highly used."),
    "static.uncertainty": ("%", "How uncertain the stress is on which the safety factor rests, as a share of it."),
    "static.max_von_mises": ("MPa", "The peak von Mises stress, with second-order bending."),
    "static.max_principal": ("MPa", "The highest principal stress, with second-order bending."),
    "static.structural_stress": (
        "MPa",
        "The highest stress through the wall at any clamp or sharp corner. Unlike the peak there, it does not grow as "
        "the mesh is refined.",
    ),
    "static.max_displacement": ("mm", "The largest displacement. In a linear run it is of first order."),
    "static.second_order.max_displacement": ("mm", "The same with second-order bending."),
    "static.strain_energy": ("J", "The strain energy. In a linear run it is of first order."),
    "static.error_estimate": ("%", "The mesh's estimated error in the energy norm. Stiffness errs by its square."),
    "static.reaction": ("N", "The total force of the supports on the part: x, y and z."),
    "supports.NAME.force": (
        "N",
        "One support's force on the part, which in a linear run is of first order. A frame's includes the pull of the "
        "bolts that are anchored in it.",
    ),
    "supports.NAME.moment": ("N·m", "That support's moment on the part, about the face's centroid."),
    "probes.PROBE.displacement": ("mm", "The displacement at a probe: x, y and z. In a linear run, of first order."),
    "probes.PROBE.second_order.displacement": ("mm", "The same with second-order bending."),
    "probes.PROBE.stress": ("MPa", "The stress there, with second-order bending: xx, yy, zz, xy, yz and xz."),
    "probes.PROBE.von_mises": ("MPa", "The von Mises stress there, with second-order bending."),
}

_MODES = {
    "modal.frequencies": ("Hz", "The lowest natural frequencies, of all loose pieces together, without rigid modes."),
    "modal.first_frequency": ("Hz", "The lowest of those."),
    "modal.last_frequency": ("Hz", "The highest of those."),
    "modal.rigid_modes": ("", "The number of free motions, at 0 Hz, that were left out."),
    "pieces.PIECE.frequencies": ("Hz", "A [loose piece's](../assemblies.md#loose-pieces) own natural frequencies."),
    "pieces.PIECE.mass": ("kg", "Its mass."),
    "pieces.PIECE.gap": ("mm", "Its distance from the nearest other body."),
    "pieces.PIECE.mesh_error": ("%", "The estimated error of its least accurate frequency."),
}

_BUCKLING = {
    "buckling.factors": (
        "",
        "The multiples of the load that buckle the perfect, elastic part, in rising order. The list is empty if no "
        "positive multiple does.",
    ),
    "buckling.first_factor": ("", "The lowest of those."),
    "buckling.unclamped_factor": (
        "",
        "The buckling factor with every clamped bore free to turn, where that is over 5 % lower and not remote.",
    ),
}


def _vibration(analysis: str) -> dict[str, tuple[str, str]]:
    return {
        f"{analysis}.safety_factor": ("", "The multiple of the load at first yield, at the worst moment."),
        f"{analysis}.yield_strength": ("MPa", "The yield strength where that is."),
        f"{analysis}.uncertainty": ("%", "How uncertain the stress is on which that factor rests, as a share of it."),
        f"{analysis}.max_von_mises": ("MPa", "The peak von Mises stress at that moment."),
        f"{analysis}.buckling.unclamped_factor": ("", "As `buckling.unclamped_factor`, at the load's extremes."),
    }


_TRANSIENT = {
    **_vibration("transient"),
    "transient.max_displacement": ("mm", "The largest displacement anywhere, at any time."),
    "transient.peak_time": ("ms", "The time at which it is reached."),
    "probes.PROBE.peak_displacement": ("mm", "A probe's displacement when it is largest: x, y and z."),
}

_HARMONIC = {
    **_vibration("harmonic"),
    "harmonic.max_displacement": ("mm", "The largest amplitude anywhere, at any frequency in the range."),
    "harmonic.peak_frequency": ("Hz", "The frequency at which it is reached."),
    "probes.PROBE.amplitude": ("mm", "A probe's largest amplitude in the range."),
}

_HEAT = {
    "thermal.max_temperature": ("°C", "The highest temperature."),
    "thermal.min_temperature": ("°C", "The lowest temperature."),
    "thermal.temperature_difference": ("K", "The difference between the two, if there is any."),
    "thermal.heat_flow": ("W", "All the heat that flows into the part."),
    "probes.PROBE.temperature": ("°C", "The temperature at a probe."),
}

_BODIES = {
    "bodies.BODY.mass": ("kg", "One body's mass."),
    "bodies.BODY.max_von_mises": ("MPa", "Its peak von Mises stress."),
    "bodies.BODY.safety_factor": ("", "Its yield strength over the highest stress that counts in it."),
    "ties.BODY on BODY.area": ("mm²", "The area over which two bodies without a connection are tied."),
    "ties.BODY on BODY.gap": ("mm", "The widest gap in that tie."),
    "ties.BODY on BODY.depth": ("mm", "The greatest depth of their overlap."),
    "ties.BODY on BODY.overlap": ("mm³", "The volume of that overlap, to about 10 %."),
    "cuts.BODY by BODY.volume": ("mm³", "What was cut from the first body, where the two overlap deeply."),
}

_CONTACT = {
    "connections.NAME.force": ("N", "The force on the second body: x, y and z. A tie's NAME is `BODY on BODY`."),
    "connections.NAME.area": ("mm²", "The area that is closed."),
    "connections.NAME.mean_pressure": ("MPa", "The mean pressure over that area."),
    "connections.NAME.max_pressure": ("MPa", "The highest pressure at any point. At an edge it depends on the mesh."),
    "connections.NAME.max_slip": ("µm", "The furthest that a closed point has slid, from the shape as drawn."),
    "supports.NAME.area": ("mm²", "The area that is closed, on a support that only pushes."),
    "supports.NAME.mean_pressure": ("MPa", "The mean pressure over that area."),
    "supports.NAME.max_pressure": ("MPa", "The highest pressure on that support."),
    "supports.NAME.max_slip": ("µm", "The furthest that a closed point has slid on it."),
    "static.slip_factor": (
        "",
        "If only friction holds some body: what it can hold after embedding, over what it must. "
        "If it slips before the required factor, this is the holding factor.",
    ),
    "static.tipping_factor": ("", "If only loads hold some body down: those, over the loads that tip or lift it."),
    "static.holding_factor": (
        "",
        "If a joint slips, opens or lifts away before the required factor: the multiple of the load at which it does.",
    ),
}

_BOLTS = {
    "bolts.NAME.preload": (
        "kN",
        "Each bolt's tension once all are tightened, with the least preload. This list and those below are in the "
        "order of the heads' x, y and z.",
    ),
    "bolts.NAME.axial": ("kN", "Each bolt's tension under the load."),
    "bolts.NAME.shear": ("kN", "The shear force in each shank."),
    "bolts.NAME.bending": ("N·m", "The bending moment in each shank, at its worse end."),
    "bolts.NAME.working_axial": ("kN", "The load that pulls each bolt's share of the joint apart, with any prying."),
    "bolts.NAME.working_transverse": ("kN", "The load across each bolt's share of the joint."),
}

_PLASTICITY = {
    "static.max_plastic_strain": ("%", "The highest equivalent plastic strain."),
    "static.permanent_set": ("mm", "The largest displacement that is left once the load is off."),
    "static.residual_von_mises": ("MPa", "The highest stress that is left, if the part has yielded."),
    "static.elastic_utilisation": ("", "The elastic peak stress over yield, on which a mesh refines itself."),
    "probes.PROBE.plastic_strain": ("%", "The equivalent plastic strain at a probe."),
    "probes.PROBE.permanent_set": ("mm", "The displacement that is left there: x, y and z."),
    "probes.PROBE.residual_stress": ("MPa", "The stress that is left there: xx, yy, zz, xy, yz and xz."),
}

_COLLAPSE = {
    "collapse.factor": ("", "The greatest multiple of the loads that the part carries."),
    "collapse.uncertainty": ("%", "The share by which that factor may be too high."),
    "collapse.imperfection": ("mm", "The amplitude of the bow that was built into the shape."),
    "collapse.elastic_factor": ("", "The perfect part's elastic buckling factor, unless that is remote."),
    "collapse.displacement": ("mm", "The largest displacement, at the step nearest to the collapse."),
    "collapse.max_plastic_strain": ("%", "The highest equivalent plastic strain at that step."),
    "collapse.elastic_utilisation": ("", "The elastic peak stress over yield, on which a mesh refines itself."),
    "probes.PROBE.collapse_displacement": ("mm", "A probe's displacement at that step: x, y and z."),
}

_FATIGUE_AT_A_PLACE = {
    "safety_factor": ("", "Strength over stress, with amplitude and mean growing together, and no partial factor."),
    "place": ("mm", "The place where that factor is least: x, y and z."),
    "amplitude": ("MPa", "The equivalent stress amplitude of the most harmful cycle there."),
    "mean": ("MPa", "That cycle's mean stress."),
    "strength": ("MPa", "The amplitude that the place stands."),
    "uncertainty": ("%", "How uncertain the stress there is, as a share of it."),
    "life": ("", "The shortest life, in cycles or in passes of the history. Below the fatigue limit it is 1e30."),
    "damage": ("", "Miner's sum over all the `cycles`, where life is shortest."),
    "allowable_damage": ("", "Miner's sum at failure there."),
}


def _fatigue_at(prefix: str, where: str) -> dict[str, tuple[str, str]]:
    return {
        f"{prefix}.{key}": (unit, f"As `fatigue.{key}`, {where}.") for key, (unit, _) in _FATIGUE_AT_A_PLACE.items()
    }


_FATIGUE = {
    **{f"fatigue.{key}": described for key, described in _FATIGUE_AT_A_PLACE.items()},
    "fatigue.singular_factor": ("", "A cautious safety factor for [singular edges](../fatigue.md#singular-edges)."),
    "fatigue.yield_factor": ("", "For a history: yield over the highest stress in any row."),
    "fatigue.bolts.NAME.amplitude": ("MPa", "The stress amplitude in the worst thread, from one case to the other."),
}

RESULT_KEYS: dict[str, dict[str, tuple[str, str]]] = {
    "The solid and its mesh": _MODEL,
    "Load cases": _LOAD_CASES,
    "Static analysis": _STATIC,
    "Natural frequencies": _MODES,
    "Buckling factors": _BUCKLING,
    "Transient response": _TRANSIENT,
    "Harmonic response": _HARMONIC,
    "Temperatures": _HEAT,
    "Bodies and ties": _BODIES,
    "Contact": _CONTACT,
    "Bolt forces": _BOLTS,
    "Plasticity": _PLASTICITY,
    "Collapse load": _COLLAPSE,
    "Fatigue life": _FATIGUE,
    "Fatigue with welds": _fatigue_at("fatigue.welds.NAME", "at that toe")
    | _fatigue_at("fatigue.parent", "off the welds"),
}
