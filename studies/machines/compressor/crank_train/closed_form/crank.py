"""The crank as a beam on the middles of its two journals, with all of the torque entering through one of them."""

from typing import TYPE_CHECKING

import numpy as np

from mechanisms.crank_fillets import Throw
from studies.machines.compressor.crank_train.closed_form.loads import JointLoads
from studies.machines.compressor.crank_train.closed_form.places import Formulas, Place, surface_stress

if TYPE_CHECKING:
    from geom.parts.compressor import Compressor

ROUND_THE_PIN = np.radians(np.arange(0, 360, 15))
# Thickness over the crank pin's diameter. At the ends of the rule's own range, finite elements differ by a third.
SUITED_WEBS = (0.3, 0.6)
MOST_EDGE_EFFECT = 0.2  # of the crank pin's moment: what it would lose if the big end bore at its edges alone


def crank_formulas(machine: "Compressor", loads: JointLoads) -> Formulas:
    size = machine.train.crank
    crank = machine.parts["crank"]
    tangential, outwards = loads.in_crank(loads.on_crank_pin)
    torque = tangential * size.throw

    # Centrifugal forces, outwards: the crank pin's own, and that of each web with its counterweight.
    whole = crank.mass_properties.mass * crank.mass_properties.centroid[2] * loads.speed**2
    pin_mass = crank.materials[0].density * np.pi * size.pin_diameter**2 / 4 * size.web_gap
    of_pin = pin_mass * size.throw * loads.speed**2
    of_web = (whole - of_pin) / 2

    # Each journal's reaction, and the moments that it gives. Positive ones spread the webs.
    reaction = -(outwards + whole) / 2
    half_span = size.web_outside + (size.journal_length + size.fillet_radius) / 2
    web_middle = size.web_outside - size.web_thickness / 2
    big_end_lever = machine.train.rod.width / 8
    in_web = reaction * (half_span - web_middle)
    in_pin = reaction * half_span + of_web * web_middle + outwards * big_end_lever + of_pin * size.web_gap / 8
    sideways_in_pin = tangential * (half_span / 2 - big_end_lever)

    modulus = np.pi * size.pin_diameter**3 / 32
    middle = Place(
        "middle of the crank pin",
        [in_pin, sideways_in_pin, torque / 2],
        [
            surface_stress(np.cos(ROUND_THE_PIN) / modulus),
            surface_stress(np.sin(ROUND_THE_PIN) / modulus),
            surface_stress(shear=1 / (2 * modulus)),
        ],
        gradient=2 / size.pin_diameter,
    )

    throw = Throw(
        crank_radius=size.throw,
        pin_diameter=size.pin_diameter,
        journal_diameter=size.journal_diameter,
        web_thickness=size.web_thickness,
        web_width=2 * size.web_radius,
        fillet_radius=size.fillet_radius,
    )

    is_in_range = throw.is_in_range and SUITED_WEBS[0] <= size.web_thickness / size.pin_diameter <= SUITED_WEBS[1]

    def fillet(name: str, bending: np.ndarray, twisting: np.ndarray, diameter: float) -> Place:
        unit_stresses = [surface_stress(1), surface_stress(shear=throw.torsion(diameter))]
        gradient = 2 / size.fillet_radius + 2 / diameter
        return Place(name, [bending, twisting], unit_stresses, gradient, is_in_range, is_notch=True)

    in_pin_fillet = throw.pin_bending * in_web
    in_journal_fillet = -throw.journal_bending * in_web - throw.journal_compression * reaction
    places = [
        middle,
        fillet("crank pin's fillet", in_pin_fillet, torque / 2, size.pin_diameter),
        fillet("journal's fillet", in_journal_fillet, torque, size.journal_diameter),
    ]
    figures = {
        "load": loads.compared_peak(np.linalg.norm(loads.on_crank_pin, axis=1)),
        "bending_stress": loads.compared_peak(in_pin) / modulus,
        "fillet_stress": loads.compared_peak(in_pin_fillet),
    }
    out_of_range = {}
    if not is_in_range:
        out_of_range["fillet_stress"] = "the throw's proportions are outside those that the notch factors suit"
    if big_end_lever > MOST_EDGE_EFFECT * (half_span / 2 - big_end_lever):
        out_of_range["bending_stress"] = "the big end is so wide that it matters how its load is spread"
    return Formulas(places, figures, out_of_range)
