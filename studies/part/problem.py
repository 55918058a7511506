"""A part with all that acts on it, from a case file or from Python."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import cadquery as cq

import fem
from fem.model.terms import Load, Support
from fem.physics.heat import HeatCondition
from geom.part import Part
from geom.units import mm
from studies.checks.stability import Required
from studies.display import show
from studies.errors import InputError
from studies.inputs.schema import AdaptiveMeshSettings
from studies.part.analyses import ANALYSES
from studies.part.analyses.base import Analysis
from studies.part.analyses.loading import ROOM
from studies.part.analyses.modal import Modal
from studies.part.analyses.static import Static
from studies.part.analyses.thermal import Thermal
from studies.part.joints.bolts import Bolts
from studies.part.joints.connections import Joined
from studies.part.joints.overlaps import cut_faces
from studies.part.joints.pieces import first_of, held_faces, require_joined
from studies.part.nonlinear.keys import Nonlinear, require_suitable

PROBE_TOLERANCE = 1e-4  # of the part's size


def imposes_motion(supports: Sequence[Support]) -> bool:
    return any(getattr(support, "move", None) is not None for support in supports)


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """``wanted`` has the analyses that were asked for. ``loads`` act in every one of the named ``cases``."""

    joined: Joined
    bolts: Mapping[str, Bolts]
    wanted: Mapping[str, Analysis]
    supports: Sequence[Support]
    loads: Sequence[Load]
    cases: Mapping[str, Sequence[Load]]
    masses: Sequence[fem.PointMass]
    heat: Sequence[HeatCondition]
    probes: Mapping[str, Sequence[float]]
    mesh: AdaptiveMeshSettings
    required: Required
    nonlinear: Nonlinear = field(default_factory=Nonlinear)
    face_records: Mapping[str, Any] = field(default_factory=dict)
    parameters: Mapping[str, Any] = field(default_factory=dict)  # of its geometry, as the case gives them

    def __post_init__(self) -> None:
        is_heated = "thermal" in self.analyses
        if is_heated and not self.heat:
            raise InputError("heat: there is none, and a thermal analysis needs a face with a temperature or a film")
        for name, analysis in self.analyses.items():
            if self.has_contact and not analysis.takes_contact:
                raise InputError(
                    f"analyses: a {name} analysis is linear, and cannot follow contacts as they open and slip. "
                    "Give its peak load as a static case, or bond the bodies"
                )
        require_suitable(self)
        has_loads = bool(self.loads or self.cases or self.is_moved or is_heated)
        if not has_loads and ("buckling" in self.analyses or (self.is_loaded and not self.has_contact)):
            raise InputError("loads: there are none, and only an analysis of free vibration can do without")
        if self.is_loaded and has_loads and not self.supports:
            raise InputError("supports: there are none, so the part floats; add one")
        require_joined(self.joined, self.supports if self.is_loaded and not self.bolts else None)
        if self.is_loaded:
            self._require_whole_loaded_faces()
        for name, point in self.probes.items():
            extent = self.part.shape.BoundingBox().DiagonalLength
            vertex = cq.Vertex.makeVertex(*(x / mm for x in point))
            gap = min(solid.distance(vertex) for solid in self.part.solids)
            if gap > PROBE_TOLERANCE * extent:
                raise InputError(f"probes.{name}: ({show(point, 'mm')}) is outside the part, by {show(gap * mm, 'mm')}")

    @property
    def all_loads(self) -> list[Load]:
        """Of every load case."""
        return [load for own in self.load_cases.values() for load in own]

    def _require_whole_loaded_faces(self) -> None:
        totals = [load for load in self.all_loads if isinstance(load, fem.Force | fem.Moment)]
        if changed := cut_faces(self.joined.trims, held_faces(totals)):  # type: ignore[arg-type]
            raise InputError(
                f"loads: bodies overlap, and the cut takes away {first_of(changed)}. The whole load would move to the "
                "rest of that face. Remove the overlap in your CAD system, load a face that is clear of it, or give "
                "the two bodies a connection"
            )

    @cached_property
    def analyses(self) -> dict[str, Analysis]:
        """Those wanted, and the static one if they need it, in the order of solving."""
        analyses = {name: analysis.suited_to(self) for name, analysis in self.wanted.items()}
        if self.has_contact and isinstance(modal := analyses.get("modal"), Modal):
            analyses["modal"] = modal.model_copy(
                update={"preload": True}
            )  # which points are closed depends on the load
        if any(analysis.needs_static for analysis in analyses.values()):
            analyses.setdefault("static", Static())
        return {name: analyses[name] for name in ANALYSES if name in analyses}

    @property
    def part(self) -> Part:
        return self.joined.part

    @property
    def has_contact(self) -> bool:
        is_touching = any(isinstance(term, fem.Contact) for term in self.joined.given.values())
        return (
            is_touching or bool(self.bolts) or any(getattr(support, "is_one_sided", False) for support in self.supports)
        )

    @property
    def has_bodies(self) -> bool:
        """Each has its own results."""
        return self.part.names != ("1",) or self.has_contact

    @property
    def is_loaded(self) -> bool:
        return any(analysis.is_loaded for analysis in self.analyses.values())

    @property
    def is_moved(self) -> bool:
        return imposes_motion(self.supports)

    @property
    def load_cases(self) -> dict[str, tuple[Load, ...]]:
        """Each case with all its loads. Without named ones there is one, whose name is empty."""
        return {name: (*self.loads, *own) for name, own in (self.cases or {"": ()}).items()}

    @property
    def mirrors(self) -> list[str]:
        return [support.face for support in self.supports if isinstance(support, fem.Symmetry)]

    @property
    def reference_temperature(self) -> float:
        thermal = self.analyses.get("thermal")
        return thermal.reference if isinstance(thermal, Thermal) else ROOM

    @cached_property
    def typical_thickness(self) -> float:
        return 2 * self.part.mass_properties.volume / (self.part.shape.Area() * mm**2)
