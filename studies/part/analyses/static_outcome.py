"""Static stress and displacement, with second-order bending, and the reaction at each support."""

from dataclasses import dataclass, replace

import numpy as np

import fem
from studies.checks.findings import Findings
from studies.checks.solution import check_static
from studies.display import show
from studies.part.analyses.base import Run
from studies.part.analyses.buckling import BucklingOutcome
from studies.part.analyses.loading import NOTICEABLE, Loading, LoadingOutcome, assess_loading
from studies.part.joints.contact_checks import add_bodies, check_interfaces, interfaces
from studies.part.joints.tables import body_table, interface_table
from studies.refinement.series import Sample, Series, peak_stress
from studies.report.page import Scene, Section, Table
from studies.report.scenes import shape_scene, stress_scene
from studies.report.views import Step, static_step

FOLLOWED_SHARE = 0.05  # of the peak stress; a probe with less is not followed from mesh to mesh
STRESS_CHECKS = ("static.safety_factor", "bolts.")  # which the picture of stress shows
_STRUCTURAL = "static.structural_stress"
_BY_SECTION = "At such an edge the safety factor rests on static.structural_stress, which does not."


@dataclass(frozen=True, eq=False)
class StaticOutcome(LoadingOutcome):
    """``result`` is of first order, and the loading's response the worse of that and the second."""

    run: Run
    result: fem.StaticResult
    loading: Loading

    headline = {
        "static.safety_factor": "Safety factor",
        "static.max_von_mises": "Peak von Mises stress",
        _STRUCTURAL: "Structural stress, at clamps and corners",
        "static.uncertainty": "Uncertainty of the stress that counts",
        "static.max_displacement": "Largest displacement",
        "static.second_order.max_displacement": "The same, second order",
        "static.reaction": "Reaction (x, y, z)",
    }

    def samples(self) -> dict[str, Sample]:
        static = self.result
        von_mises = self.loading.response.stress.von_mises
        found = {"static.max_displacement": Sample(_largest(static.displacement), "mm", "largest displacement")}
        if static.recovery.unstressed:
            return found
        found["static.strain_energy"] = Sample(static.strain_energy, "J", "strain energy")
        peak = found["static.max_von_mises"] = peak_stress(static.mesh, von_mises, static.system.model.all_terms)
        if structural := self.stress.structural:
            if self.stress.governing_section == (section := structural.von_mises.argmax()):
                place = tuple(static.mesh.points[structural.sections.node[section]])
                found[_STRUCTURAL] = Sample(structural.von_mises[section], "MPa", "structural stress", place)
            around = static.mesh.cells[(static.mesh.cells == von_mises.argmax()).any(axis=1)]
            if structural.sections.is_near[around].any():
                found["static.max_von_mises"] = replace(peak, instead=_BY_SECTION)
        for name, probe in self.run.probes.items():
            stress = float(probe.read(von_mises))
            if stress > FOLLOWED_SHARE * von_mises.max():
                place = tuple(probe.read(static.mesh.points))
                found[f"probes.{name}.von_mises"] = Sample(stress, "MPa", f"stress at {name}", place)
        return found

    def assess(self, found: Findings, series: Series[Run]) -> None:
        static = self.result
        response = self.loading.response
        found.add("static.reaction", static.reaction, "N")
        found.add("static.strain_energy", static.strain_energy, "J")
        found.add("static.max_von_mises", response.stress.von_mises.max(), "MPa")
        if response.stress.structural:
            found.add(_STRUCTURAL, response.stress.structural.von_mises.max(), "MPa")
        found.add("static.max_principal", response.stress.max_principal, "MPa")
        found.add("static.error_estimate", static.error_estimate, "%")
        found.add("static.second_order.max_displacement", _largest(response.displacement), "mm")
        for name, reaction in static.reactions.items():
            found.add(f"supports.{name}.force", reaction.force, "N")
            found.add(f"supports.{name}.moment", reaction.moment, "N·m")
        for name, probe in self.run.probes.items():
            found.add(f"probes.{name}.displacement", probe.read(static.displacement), "mm")
            found.add(f"probes.{name}.second_order.displacement", probe.read(response.displacement), "mm")
            found.add(f"probes.{name}.stress", probe.read(response.stress.stress), "MPa")
            found.add(f"probes.{name}.von_mises", probe.read(response.stress.von_mises), "MPa")
        if self.run.problem.has_bodies:
            add_bodies(found, static, response.stress)
        check_interfaces(found, self.run.problem, static)
        check_static(found, "static", "Static", static)
        assess_loading(found, "static", self.loading, series)
        self._warn_of_large_motion(found)
        self._compare_with_buckling(found)

    def _warn_of_large_motion(self, found: Findings) -> None:
        first_order = _largest(self.result.displacement)
        moved = _largest(self.loading.response.displacement)
        if moved > (1 + NOTICEABLE) * first_order:
            found.warnings.append(
                f"The load bends the part further as it deflects: it moves by {show(moved, 'mm', 3)}, where "
                f"first-order theory gives {show(first_order, 'mm', 3)}. Stress and safety factor include this. Of the "
                "displacements and reactions, only those named second order do."
            )
        wall = self.run.problem.typical_thickness
        if moved > wall:
            found.warnings.append(
                f"The part moves by {show(moved, 'mm', 3)}, more than its typical thickness of {show(wall, 'mm', 2)}. "
                "The theory holds for small motion: a plate with held edges would really stretch, and be far stiffer."
            )

    def _compare_with_buckling(self, found: Findings) -> None:
        buckling = self.run.outcomes.get("buckling")
        if not (isinstance(buckling, BucklingOutcome) and len(buckling.result.factors)):
            return
        stability = self.loading.stability
        if stability.is_across_mirror:
            found.warnings.append(
                "The buckling factors listed are those of symmetric shapes. The lowest is "
                f"{show(stability.factor, digits=3)}, across a plane of symmetry."
            )
        if not self.loading.response.buckles_first:
            found.remarks.append(
                f"The part starts to yield at {show(self.safety_factor, digits=3)} times the load, before the buckling "
                f"factor of {show(buckling.result.factors[0], digits=3)}: that factor is not its strength."
            )

    def section(self, found: Findings, run: Run) -> Section:
        response = self.loading.response
        order = ", second order" if response.is_second_order else ""
        reactions = [
            [name, found.text(f"supports.{name}.force"), found.text(f"supports.{name}.moment")]
            for name in self.result.reactions
        ]
        items: list[Table | Scene] = [
            Table("On the part", ["Support", "Force (x, y, z)", "Moment about its centroid (x, y, z)"], reactions)
        ]
        part = run.problem.part
        if len(part.names) > 1:
            items.append(body_table(found, part.names, [material.name for material in part.materials]))
        if starts := interfaces(run.problem):
            items.append(interface_table(found, starts))
        if run.probes:
            keys = ("second_order.displacement", "stress", "von_mises")
            rows = [[name, *(found.text(f"probes.{name}.{key}") for key in keys)] for name in run.probes]
            header = ["Probe", f"Displacement (x, y, z){order}", "Stress (xx, yy, zz, xy, yz, xz)", "von Mises"]
            items.append(Table("", header, rows))
        title = "Stress"
        if response.stress.governing_section is not None:
            title += (
                ". At a clamp or a sharp corner its peak depends on the mesh, so the stress through the wall counts"
            )
        items.append(stress_scene(title, run.mesh, response.stress.von_mises, STRESS_CHECKS))
        items.append(shape_scene(f"Displacement{order}", run.mesh, response.displacement, "mm"))
        return Section("Static", items)

    def steps(self) -> list[Step]:
        response = self.loading.response
        steps = [static_step(self.result.displacement, response.stress)]
        if response.is_second_order:
            steps.append(Step("Static, second order", "second order", response.displacement))
        return steps


def _largest(displacement: np.ndarray) -> float:
    return float(np.linalg.norm(displacement, axis=1).max())
