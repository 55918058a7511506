"""The report's section on fatigue."""

import math
from dataclasses import replace

import numpy as np

from mechanisms.sn_curve import FEWEST_CYCLES
from studies.checks.findings import Findings
from studies.display import show
from studies.part.fatigue.checks import duration, named_spots
from studies.part.fatigue.solve import Assessment, Spot, metal_of
from studies.report.actors import IRON, mesh_actor
from studies.report.page import Actor, Curve, Plot, Scene, Section, Table
from studies.report.scenes import BOTH_SIDES

DRAWN_LEVELS = 200
LEAST_DRAWN = 0.05  # of the largest amplitude


def fatigue_section(assessment: Assessment, found: Findings) -> Section:
    items: list[str | Table | Plot | Scene] = [_introduction(assessment), _places(assessment, found)]
    if assessment.parent:
        items.append(_strength(assessment, assessment.parent))
    return Section("Fatigue", [*items, _picture(assessment), _sn_plot(assessment)])


def _introduction(assessment: Assessment) -> str:
    fatigue = assessment.fatigue
    if not fatigue.between:
        rows = len(assessment.cycling.factors)
        return f"For {duration(assessment)} of a history of {rows:,} rows, counted by rainflow. Life is in passes."
    one, other = fatigue.between
    through = ", through the unloaded state" if assessment.cycling.passes_rest else ""
    return f"For {duration(assessment)} between “{one}” and “{other}”{through}. Life is in cycles."


def _places(assessment: Assessment, found: Findings) -> Table:
    labels = {
        "place": "Worst place (x, y, z)",
        "amplitude": "Amplitude",
        "mean": "Mean",
        "strength": "Amplitude that it stands",
        "safety_factor": "Safety factor",
        "uncertainty": "Uncertainty of the stress",
        "damage": "Miner's sum",
        "allowable_damage": "Miner's sum at failure",
    }
    spots = named_spots(assessment)
    rows = [[label, *(found.text(f"{start}.{key}") for start in spots)] for key, label in labels.items()]
    lives = [spot.shortest.life for _, spot in spots.values()]
    rows.append(
        ["Life", *(show(life, digits=3) if math.isfinite(life) else "Below the fatigue limit" for life in lives)]
    )
    return Table("", ["", *(name for name, _ in spots.values())], rows)


def _strength(assessment: Assessment, spot: Spot) -> Table:
    metal = metal_of(assessment.mesh, spot.solid)
    roughness = assessment.fatigue.roughness
    gradient = spot.places.gradients[spot.index]
    spectrum = spot.spectrum
    for_mean = spectrum.amplitude / metal.law.reversed_amplitude(spectrum.amplitude, spectrum.mean)
    rows = [
        [f"Tensile strength R_m, in the group {metal.group}", show(metal.tensile_strength, "MPa")],
        ["Reversed strength of the material σ_W", show(metal.reversed_strength, "MPa")],
        [f"Roughness factor K_R, for Rz {show(roughness, 'µm')}", show(metal.roughness_factor(roughness), digits=3)],
        [f"Support factor n, for a gradient of {gradient / 1000:.3g}/mm", show(metal.support_factor(gradient))],
        ["Reversed strength of the part σ_WK", show(spot.places.strengths[spot.index], "MPa")],
        [f"Mean stress factor K_AK, for M = {metal.law.mean_sensitivity:.3g}", show(for_mean, digits=3)],
    ]
    return Table("FKM's steps, at the worst place that is not a weld", ["", "Value"], rows)


def _picture(assessment: Assessment) -> Scene:
    mesh = assessment.mesh
    zones = assessment.zones
    is_judged = np.any([zones.is_sound, *zones.toes.values()], axis=0)
    is_coloured = is_judged[mesh.surface].any(axis=1) & assessment.is_surface

    def build() -> list[list[Actor]]:
        field = assessment.picture
        # A triangle at the edge of what is judged takes its highest value on its other nodes too.
        triangles = mesh.surface[is_coloured]
        filled = np.zeros_like(field)
        np.maximum.at(filled, triangles, field[triangles].max(axis=1, keepdims=True))
        actors = [mesh_actor(replace(mesh, surface=triangles), np.where(is_judged, field, filled))]
        if not is_coloured.all():
            actors.append(mesh_actor(replace(mesh, surface=mesh.surface[~is_coloured]), colour=IRON))
        return [actors]

    title = "Where life is shortest. Stress over fatigue strength; at 100 % the life is just that required"
    if not is_coloured.all():
        title += ". Grey: near a singular edge, left out, or a plane of symmetry"
    checks = [f"fatigue.{start}" for start in ("safety_factor", "parent.", "welds.", "yield_factor", "bolts.")]
    label = [("Worst place", mesh.points[assessment.worst.node].tolist())]
    return Scene(title, build, ("Fatigue utilisation", "%"), BOTH_SIDES, labels=[label, label], checks=checks)


def _sn_plot(assessment: Assessment) -> Plot:
    spot = assessment.worst
    law = spot.places.law
    amplitudes, means, counts = spot.spectrum.cycles.T
    levels, level_of = np.unique(law.reversed_amplitude(amplitudes, means), return_inverse=True)
    levels = levels[::-1]
    exceeded = assessment.repeats * np.cumsum(np.bincount(level_of, counts)[::-1])
    drawn = np.unique(np.geomspace(1, len(levels), DRAWN_LEVELS).round().astype(int)) - 1
    drawn = drawn[levels[drawn] >= LEAST_DRAWN * levels[0]]

    last = 10 * max(exceeded[drawn].max(), 10 * law.curve.knee)
    cycles = np.unique([FEWEST_CYCLES, law.curve.knee, min(law.curve.end, last), last])
    strengths = spot.places.strengths[spot.index] * law.curve.strength(cycles, spot.spectrum.slope)
    style = "o" if len(drawn) < 10 else "-"
    return Plot(
        title="S-N curve at the worst place. Each cycle is drawn as the reversed one that does the same damage",
        x=("Cycles at or above this amplitude", ""),
        y=("Reversed stress amplitude", "MPa"),
        curves=[
            Curve("Strength", cycles, strengths),
            Curve("Load", exceeded[drawn], levels[drawn], style),
        ],
        log="xy",
    )
