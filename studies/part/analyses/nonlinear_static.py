"""Statics with plasticity or large displacement: the state at the load, the set after it, and the margin beyond."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

import fem
from fem.analyses.contact.holding import Release, release
from fem.analyses.nonlinear.limits import STRAIN_LIMIT
from fem.analyses.nonlinear.path import Station
from fem.analyses.nonlinear.solve import Theory, not_converged
from fem.physics.mirrors import mirrors_of
from fem.post.interfaces import nodal_pressure
from fem.post.stress import Recovery
from studies.checks.corners import check_corners
from studies.checks.findings import Findings
from studies.checks.solution import BALANCE_TOLERANCE, check_estimate
from studies.checks.stability import FAR
from studies.checks.strength import Uncertainty, peak_uncertainty
from studies.display import show
from studies.errors import blame
from studies.part.analyses.base import Run
from studies.part.analyses.contact import check_joints
from studies.part.analyses.loading import NOTICEABLE
from studies.part.analyses.static_outcome import STRESS_CHECKS, StaticOutcome
from studies.part.joints.bolt_checks import check_bolts
from studies.part.joints.bolt_loads import BoltAtWork, at_work
from studies.part.joints.contact_checks import add_bodies, check_interfaces, interfaces
from studies.part.joints.scenes import contact_scenes
from studies.part.joints.tables import body_table, bolt_table, interface_table
from studies.part.nonlinear.bowing import Modes, check_bowed, check_modes, find_modes, least_bowed
from studies.part.nonlinear.capacity import Capacity, all_loads, bolt_strengths, check_capacity, load_path
from studies.part.nonlinear.checks import balance_tolerance, check_balance, warn_of_state
from studies.part.nonlinear.figures import (
    displaced_scene,
    largest,
    load_deflection,
    plastic_scene,
    theory_in_words,
    view_step,
)
from studies.part.nonlinear.steering import Steered, elastic_stress
from studies.refinement.convergence import measured_uncertainty
from studies.refinement.series import Sample, Series, peak_stress
from studies.report.page import Curve, Plot, Scene, Section, Table
from studies.report.scenes import stress_scene
from studies.report.views import Step

DEEPLY_BUCKLED = 0.5  # a part that carries twice its buckling load is bent far more than any bow would bend it
REVERSED = 0.02  # of the plastic strain: more than this in unloading is warned of
_LINEAR = ("buckling", "transient", "harmonic", "fatigue")


def solve_nonlinear_static(run: Run) -> Steered:
    keys = run.problem.nonlinear
    limit = keys.plastic_strain_limit or STRAIN_LIMIT
    theory = Theory(plasticity=keys.plasticity, large_displacement=keys.large_displacement, strain_limit=limit)
    theory = replace(theory, sections=run.sections)
    assert run.static
    elastic = elastic_stress(run, run.static)
    if run.is_rough:
        return Steered(run, "static", elastic)
    with blame("nonlinear"):
        if run.history and not run.history.is_loaded:
            return _only_tightened(run, elastic, theory)
        required = max(run.problem.required.safety, 1)
        modes = find_modes(run, run.static)
        with run.job.stage("solve", "Following the load"):
            path = load_path(run, theory, modes.first.factor if theory.large_displacement else np.inf)
            end = path.follow(through=1, ceiling=FAR * required)
            if end.how == "stalled" and not path.landed:
                raise not_converged(end.factor, end.reason)
            capacity = Capacity.of(path)
            result = fem.NonlinearResult.of(path.start.equations, path.landed.end) if path.landed else None
            tight = path.start.state.position.link_forces
            del path  # and its factors
            lets_go = release(run.history, required) if run.history else None
        is_moot = bool(capacity.factor < run.problem.required.safety) or _has_bowed_collapse(run)
        is_moot |= theory.large_displacement and modes.first.factor < DEEPLY_BUCKLED
        bowed = None if is_moot else least_bowed(run, theory, modes)
    unloaded, snag = _unload(run, result)
    bolts = _bolts(run, tight, result, max(lets_go.factor, 1) if lets_go else required) if result else {}
    return NonlinearOutcome(
        run, "static", elastic, theory, capacity, result, modes, bowed, unloaded, snag, lets_go, bolts
    )


def _only_tightened(run: Run, elastic: Recovery, theory: Theory) -> Steered:
    """There is no load to multiply, so its factor is the limit of the material over what the fit or the bolts use."""
    with run.job.stage("solve", "Tightening the assembly"):
        start = theory.start(run.structure, all_loads(run))
        state = fem.NonlinearResult.of(start.equations, start.state)
        used = theory.failures(start, bolt_strengths(run))[0].utilisation(start.state.trial)
    factor = 1 / max(used, 1 / (FAR * run.problem.required.elastic))
    stations = [Station(0.0, 0.0, 0.0, (0.0,)), Station(factor, 0.0, 0.0, (factor * used,))]
    capacity = Capacity(factor, "tightened", True, state, stations, mesh_error=0.0)
    return NonlinearOutcome(
        run, "static", elastic, theory, capacity, state, bolts=_bolts(run, state.link_forces, state, 1)
    )


def _has_bowed_collapse(run: Run) -> bool:
    keys = dict(run.problem.analyses.get("collapse", {}))
    return bool(keys and keys["large_displacement"] and keys["imperfection"] != 0)


def _unload(run: Run, result: fem.NonlinearResult | None) -> tuple[fem.NonlinearResult | None, str]:
    """The state without the loads, if it has yielded; or else why that could not be found."""
    if not (result and result.max_plastic_strain):
        return None, ""
    with run.job.stage("solve", "Taking the load off"):
        try:
            return result.unloaded(), ""
        except fem.SolveError as error:
            return None, str(error)


def _bolts(run: Run, tight: np.ndarray, result: fem.NonlinearResult, highest: float) -> dict[str, list[BoltAtWork]]:
    """What the required factor adds to their forces is that of the elastic bodies."""
    if not (run.history and run.bolts):
        return {}
    path = run.history.path
    beyond = result.link_forces + path.at(highest).links.forces - path.at(1).links.forces
    clamps = run.history.tightening.clamps
    forces = [clamps.forces(replace(result, link_forces=each)) for each in (tight, result.link_forces, beyond)]
    mirrors = mirrors_of(run.mesh, run.problem.supports)
    return {name: at_work(group, forces, mirrors) for name, group in run.bolts.items()}


@dataclass(frozen=True, eq=False)
class NonlinearOutcome(Steered):
    """There is no ``result`` if it cannot carry the load. ``snag`` says why it could not be ``unloaded``."""

    theory: Theory
    capacity: Capacity
    result: fem.NonlinearResult | None
    modes: Modes | None = None
    bowed: Capacity | None = None
    unloaded: fem.NonlinearResult | None = None
    snag: str = ""
    lets_go: Release | None = None
    bolts: dict[str, list[BoltAtWork]] = field(default_factory=dict)

    headline = {
        "static.safety_factor": "Safety factor",
        "static.max_von_mises": "Peak von Mises stress",
        "static.max_plastic_strain": "Peak plastic strain",
        "static.max_displacement": "Largest displacement",
        "static.permanent_set": "Permanent set",
        "static.reaction": "Reaction (x, y, z)",
        "static.holding_factor": "A joint lets go at",
    }

    @property
    def safety_factor(self) -> float:
        return min(self.capacity.factor, self.lets_go.factor if self.lets_go else np.inf)

    def samples(self) -> dict[str, Sample]:
        found = super().samples()
        if self.theory.plasticity and self.capacity.has_failed:
            found["static.safety_factor"] = Sample(self.capacity.factor, "", "safety factor")
        if result := self.result:
            found["static.max_displacement"] = Sample(largest(result.displacement), "mm", "largest displacement")
            if not (self.theory.plasticity or self._is_unstressed):
                found["static.max_von_mises"] = peak_stress(
                    result.mesh, result.von_mises, result.system.model.all_terms
                )
        return found

    @property
    def _is_unstressed(self) -> bool:
        return bool(self.run.static and self.run.static.recovery.unstressed)

    def assess(self, found: Findings, series: Series[Run]) -> None:
        run = self.run
        capacity = self.capacity
        required = run.problem.required
        assert run.static
        if self.result:
            self._assess_state(found, self.result)
        else:
            found.remarks.append("It does not reach the full load, so there is no stress or displacement to give.")
        check_estimate(found, "static", "Static", run.mesh, run.static.error_estimate)
        uncertainty = self._uncertainty(series)
        weakest = capacity.state.mesh.solid[capacity.state.recovery.utilisation[run.mesh.cells].mean(axis=1).argmax()]
        found.add("static.safety_factor", capacity.factor)
        found.add("static.uncertainty", uncertainty.share, "%")
        found.add("static.yield_strength", series.strengths[weakest].value, "MPa")
        name = (
            "Safety factor on collapse and plastic strain"
            if self.theory.plasticity
            else "Safety factor on yield and collapse"
        )
        check_capacity(found, "static.safety_factor", name, capacity, required.safety, uncertainty)
        if self.elastic and not self.theory.plasticity:
            check_corners(found, "static", run.mesh, self.elastic, required.safety)
        if self.modes:
            check_modes(found, "", self.modes, capacity.factor, self.theory.large_displacement, required)
        check_bowed(found, "", self.bowed, required)
        if run.history:
            check_joints(found, run, run.history, self.lets_go)
            found.remarks.append("The factors on holding, slip and tipping are those of the elastic bodies.")
        for group, bolts in self.bolts.items():
            check_bolts(found, group, bolts)
        warn_of_state(found, run, self.result or capacity.state, series.strengths, self.theory.strain_limit)
        if linear := [name for name in _LINEAR if name in run.problem.analyses]:
            found.remarks.append(f"Only the static analysis is nonlinear. These stay linear: {', '.join(linear)}.")

    def _uncertainty(self, series: Series[Run]) -> Uncertainty:
        capacity = self.capacity
        if self.theory.plasticity:
            return capacity.uncertainty(measured_uncertainty(series, "static.safety_factor"))
        if self._is_unstressed or not self.elastic:
            return Uncertainty()
        of_peak = peak_uncertainty(
            series, "static.max_von_mises", self.elastic, Uncertainty(capacity.state.error_estimate, "Refine the mesh.")
        )
        share = max(capacity.share_for(of_peak.share), capacity.mesh_error)
        return capacity.with_holds(Uncertainty(share, of_peak.advice))

    def _assess_state(self, found: Findings, result: fem.NonlinearResult) -> None:
        run = self.run
        found.add("static.reaction", result.reaction, "N")
        found.add("static.strain_energy", result.strain_energy, "J")
        found.add("static.max_von_mises", result.von_mises.max(), "MPa")
        found.add("static.max_principal", result.recovery.max_principal, "MPa")
        found.add("static.max_plastic_strain", result.max_plastic_strain, "%")
        found.add("static.second_order.max_displacement", largest(result.displacement), "mm")
        for name, reaction in result.reactions.items():
            found.add(f"supports.{name}.force", reaction.force, "N")
            found.add(f"supports.{name}.moment", reaction.moment, "N·m")
        for name, probe in run.probes.items():
            found.add(f"probes.{name}.displacement", probe.read(result.displacement), "mm")
            found.add(f"probes.{name}.second_order.displacement", probe.read(result.displacement), "mm")
            found.add(f"probes.{name}.stress", probe.read(result.stress), "MPa")
            found.add(f"probes.{name}.von_mises", probe.read(result.von_mises), "MPa")
            found.add(f"probes.{name}.plastic_strain", probe.read(result.plastic_strain), "%")
        if run.problem.has_bodies:
            add_bodies(found, result, result.recovery)
        check_interfaces(found, run.problem, result, balance_tolerance(result))
        check_balance(found, "static", "Static", result)
        why = "The displacements put back into the equations."
        found.small("static.residual", "Static: residual", result.residual, BALANCE_TOLERANCE, why)
        if self.theory.plasticity and self.modes:
            self._assess_unloading(found, result)
        if isinstance(self.linear, StaticOutcome):
            apart = largest(result.displacement - self.linear.loading.response.displacement)
            if result.max_plastic_strain or apart > NOTICEABLE * largest(result.displacement):
                found.warnings.append(
                    "Fatigue is assessed on the stress of the linear, elastic part, but this one yields or moves "
                    "otherwise. Its real cycle of stress may be worse."
                )
        moved = largest(result.displacement)
        if not self.theory.large_displacement and moved > run.problem.typical_thickness:
            found.warnings.append(
                f"The part moves by {show(moved, 'mm', 3)}, more than its typical thickness of "
                f"{show(run.problem.typical_thickness, 'mm', 2)}. Set nonlinear.large_displacement = true."
            )

    def _assess_unloading(self, found: Findings, result: fem.NonlinearResult) -> None:
        if self.snag:
            found.warnings.append(f"The part yields, but its permanent set is not known: {self.snag}.")
            return
        left = self._permanent_set(result)
        found.add("static.permanent_set", largest(left), "mm")
        for name, probe in self.run.probes.items():
            found.add(f"probes.{name}.permanent_set", probe.read(left), "mm")
        if not self.unloaded:
            return
        found.add("static.residual_von_mises", self.unloaded.von_mises.max(), "MPa")
        for name, probe in self.run.probes.items():
            found.add(f"probes.{name}.residual_stress", probe.read(self.unloaded.stress), "MPa")
        found.warnings.append(
            f"The part yields under its load, and keeps a set of {show(largest(left), 'mm', 3)}. Its safety factor is "
            "not on yield: check that this set is acceptable."
        )
        again = self.unloaded.plastic_strain - result.plastic_strain
        if again.max() > REVERSED * result.max_plastic_strain:
            place = show(result.mesh.points[again.argmax()], "mm", 3)
            found.warnings.append(
                f"At ({place}) it yields back as the load comes off, so few such cycles may crack it."
            )

    def _permanent_set(self, result: fem.NonlinearResult) -> np.ndarray:
        """From the shape as it is drawn."""
        return self.unloaded.displacement if self.unloaded else np.zeros_like(result.displacement)

    def section(self, found: Findings, run: Run) -> Section:
        theory = self.theory
        hardens = any(material.hardening for material in run.mesh.materials)
        words = theory_in_words(theory.plasticity, theory.large_displacement, hardens, theory.strain_limit)
        items: list[str | Table | Plot | Scene] = [words]
        if self.result:
            items += self._tables(found, self.result)
        if self.modes:
            items += self._plots()
        state = self.result or self.capacity.state
        when = "" if self.result else f", at {show(state.factor, digits=3)} times the load"
        items += [
            stress_scene(f"Stress{when}", run.mesh, state.von_mises, STRESS_CHECKS),
            displaced_scene(f"Displacement{when}", state),
        ]
        if state.max_plastic_strain:
            items.append(plastic_scene(f"Plastic strain{when}", state))
        if self.unloaded:
            items.append(stress_scene("Residual stress, once the load is off", run.mesh, self.unloaded.von_mises))
        if run.history:
            items += contact_scenes(state, list(interfaces(run.problem).values()))
        return Section("Static", items)

    def _tables(self, found: Findings, result: fem.NonlinearResult) -> list[Table]:
        problem = self.run.problem
        rows = [
            [name, *(found.text(f"supports.{name}.{key}") for key in ("force", "moment"))] for name in result.reactions
        ]
        tables = [Table("On the part", ["Support", "Force (x, y, z)", "Moment about its centroid (x, y, z)"], rows)]
        if self.bolts:
            tables.append(bolt_table(self.bolts))
        if len(problem.part.names) > 1:
            tables.append(body_table(found, problem.part.names, [material.name for material in problem.part.materials]))
        if starts := interfaces(problem):
            tables.append(interface_table(found, starts))
        if self.run.probes:
            keys = ("displacement", "von_mises", "plastic_strain", "permanent_set")
            rows = [[name, *(found.text(f"probes.{name}.{key}") for key in keys)] for name in self.run.probes]
            header = ["Probe", "Displacement (x, y, z)", "von Mises", "Plastic strain", "Permanent set (x, y, z)"]
            tables.append(Table("", header, rows))
        return tables

    def _plots(self) -> list[Plot]:
        curves = [self.capacity.curve("Loading")]
        if self.result and self.unloaded:
            ends = [largest(state.displacement) for state in (self.result, self.unloaded)]
            curves.append(Curve("Unloading, from end to end", ends, [1, self.unloaded.factor], "s--"))
        plots = [load_deflection("Static load against deflection", curves, self.run.problem.required.safety)]
        if self.run.structure.imposed_motion.any():
            stations = self.capacity.stations
            curve = Curve("Computed", [each.factor for each in stations], [each.reaction for each in stations], "o-")
            title = "Force of the supports that move"
            plots.append(Plot(title, ("Multiple of the motion", ""), ("Force along the motion", "kN"), [curve]))
        return plots

    def steps(self) -> list[Step]:
        state = self.result or self.capacity.state
        first = view_step("Static" if self.result else f"Static, at factor {show(state.factor)}", "", state)
        if self.run.history:
            first = replace(first, fields={**first.fields, ("contact pressure", "MPa"): nodal_pressure(state)})
        return [first, view_step("Unloaded", "unloaded", self.unloaded)] if self.unloaded else [first]

    def deck(self) -> dict[str, Any]:
        """Its yielding would carry over to the next load case, so CalculiX gets one."""
        theory = {"plasticity": self.theory.plasticity, "large_displacement": self.theory.large_displacement}
        return {"cases": {"": self.capacity.state.loads}, **theory}
