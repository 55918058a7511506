"""The piston's crown as a plate, its pin as a beam and a ring, and the piston rod as an overhung tube."""

from typing import TYPE_CHECKING

import numpy as np

from geom.parts.proportions import BOSS_RADIUS, LAND_GAP, ROD_BORE
from mechanisms import plates
from mechanisms.rings import Ring, cosine_pressure
from studies.machines.compressor.crank_train.closed_form.loads import JointLoads
from studies.machines.compressor.crank_train.closed_form.places import (
    RING_SECTIONS,
    Formulas,
    Place,
    eye,
    surface_stress,
)
from studies.machines.compressor.crank_train.gauges import is_gauge_clear, tube_gauge, tube_span

if TYPE_CHECKING:
    from geom.parts.compressor import Compressor

CROWN_SPAN = 0.77  # of the bore: the usual diameter inside the ring belt
SEAT = 0.06  # of the bore: how far a guided piston's hub stands out round its rod
PEAK_OVER_MEAN = 4 / np.pi  # of a cosine pressure, over the projected area
THIN_RINGS = (0.4, 0.85)  # bore over diameter: a thicker pin is no curved beam, and a thinner one is a shell
TUBE_SECTIONS = 13
FORK_HELD_AT = np.radians(110)  # from the tip, where a cheek has widened into the block


def piston_formulas(machine: "Compressor", loads: JointLoads) -> Formulas:
    """The plate knows nothing of the struts, ribs or hub that stiffen a crown, so it is a guide and not a reference."""
    size = machine.size
    pin = machine.pin
    poisson_ratio = machine.parts["piston"].materials[0].poisson_ratio
    if machine.bearing:
        radius = (0.5 - LAND_GAP) * size.bore
        radial = plates.held_at_hub(
            machine.bearing.diameter / 2 + SEAT * size.bore, radius, size.crown_thickness, poisson_ratio
        )
    else:
        radial = plates.held_at_rim(CROWN_SPAN * size.bore / 2, size.crown_thickness)
    on_both_faces = np.array([radial, -radial])
    unit_stress = surface_stress(on_both_faces, poisson_ratio * on_both_faces)
    crown = Place("crown", [loads.pressure], [unit_stress], gradient=2 / size.crown_thickness, is_in_range=False)

    bearing_area = pin.diameter * (pin.length - pin.boss_gap)
    figures = {
        "crown_stress": radial * np.abs(loads.pressure).max(),
        "boss_pressure": PEAK_OVER_MEAN * np.linalg.norm(loads.on_piston, axis=1).max() / bearing_area,
    }
    return Formulas([crown], figures)


def pin_formulas(machine: "Compressor", loads: JointLoads) -> Formulas:
    """The small end and the bosses press evenly along it, and as a cosine round it. Both are on the safe side."""
    pin = machine.pin
    material = machine.parts["pin"].materials[0]
    force = np.maximum(np.linalg.norm(loads.on_piston, axis=1), np.linalg.norm(loads.on_small_end, axis=1))
    radii = np.array([[pin.bore_diameter], [pin.diameter]]) / 2
    area = np.pi * (pin.diameter**2 - pin.bore_diameter**2) / 4
    second_moment = np.pi * (pin.diameter**4 - pin.bore_diameter**4) / 64
    lever = (pin.length + pin.boss_gap - pin.small_end_width) / 8
    bore_share = pin.bore_diameter / pin.diameter
    load = loads.compared_peak(np.linalg.norm(loads.on_piston, axis=1))
    compared_force = loads.compared_peak(force)
    figures = {
        "load": load,
        "bending_stress": compared_force * lever * pin.diameter / 2 / second_moment,
    }

    ring = Ring(pin.bore_diameter / 2, pin.diameter / 2, pin.length, material.poisson_ratio)
    angles = ring.angles[RING_SECTIONS]
    hoop = np.zeros((2, len(angles)))
    out_of_range = {}
    if pin.bore_diameter:
        squeeze = -cosine_pressure(ring.angles) - cosine_pressure(np.pi - ring.angles)
        hoop = ring.hoop_stress(squeeze)[:, RING_SECTIONS]
        figures["ovalisation"] = compared_force * ring.ovalisation(squeeze, material.youngs_modulus)
        if not THIN_RINGS[0] <= bore_share <= THIN_RINGS[1]:
            out_of_range["ovalisation"] = "a ring needs a bore of 40 to 85 % of the pin"

    bending = lever * radii * np.cos(angles) / second_moment
    peak_over_mean_shear = 4 / 3 * (1 + bore_share + bore_share**2) / (1 + bore_share**2)
    shear = peak_over_mean_shear * np.sin(angles) / (2 * area)
    unit_stresses = {"middle": surface_stress(bending, hoop), "edge of the small end": surface_stress(0, hoop, shear)}
    places = [
        Place(name, [force], [stress], gradient=2 / pin.diameter, is_in_range=not out_of_range, reverses=True)
        for name, stress in unit_stresses.items()
    ]
    return Formulas(places, figures, out_of_range)


def piston_rod_formulas(machine: "Compressor", loads: JointLoads) -> Formulas:
    """The thrust bends the tube over the near ball row, which moves along it."""
    assert machine.bearing
    diameter = machine.bearing.diameter
    area = np.pi * diameter**2 * (1 - ROD_BORE**2) / 4
    modulus = np.pi * diameter**3 * (1 - ROD_BORE**4) / 32
    side_force, push = loads.on_piston.T
    near_row, far_row = (row - loads.pin_height for row in machine.bearing.rows)
    gas_force = loads.pressure * np.pi * machine.size.bore**2 / 4

    # The axial force runs from the pin's to the gas's; the whole piston's inertia is spread along the tube.
    heights = np.linspace(*tube_span(machine), TUBE_SECTIONS)
    towards_head = np.linspace(0, 1, TUBE_SECTIONS).repeat(2)
    moments = []
    of_moments = []
    for section, height in enumerate(heights):
        between_rows = near_row * (far_row - height) / (far_row - near_row)
        moments.append(side_force * np.clip(between_rows, 0, height))
        of_moments.append(surface_stress(np.outer(np.arange(TUBE_SECTIONS) == section, [1, -1]) / modulus))
    of_forces = [surface_stress(-(1 - towards_head) / area), surface_stress(-towards_head / area)]
    tube = Place("tube", [push, gas_force, *moments], [*of_forces, *of_moments], gradient=2 / diameter)

    pin = machine.pin
    poisson_ratio = machine.parts["piston"].materials[-1].poisson_ratio
    cheeks = Ring(pin.diameter / 2, BOSS_RADIUS * pin.diameter, pin.length - pin.boss_gap, poisson_ratio, FORK_HELD_AT)
    bending_stress = (
        loads.compared_peak(side_force * is_gauge_clear(machine, loads.pin_height))
        * np.mean(tube_gauge(machine))
        / modulus
    )
    return Formulas([tube, eye("fork", cheeks, -push)], {"bending_stress": bending_stress} if bending_stress else {})
