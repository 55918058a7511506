"""The keys of a nonlinear static analysis, and what a nonlinear analysis cannot be asked for."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import Field, model_validator

from studies.checks.corners import BRITTLE_GROUP
from studies.errors import InputError
from studies.inputs.quantities import Ratio
from studies.inputs.schema import Section, validate

if TYPE_CHECKING:
    from studies.part.problem import Problem

StrainLimit = Annotated[Ratio, Field(gt=0, le=1)]


class Nonlinear(Section):
    large_displacement: bool = False
    """Whether equilibrium is found on the displaced shape."""
    plasticity: bool = False
    """Whether the material flows: on its ``hardening`` curve, or else at its yield strength."""
    plastic_strain_limit: StrainLimit | None = None
    """The plastic strain at which the part has failed, with ``plasticity``. Without it, the limit is 5 %."""

    @model_validator(mode="after")
    def _limit_needs_plasticity(self) -> Self:
        if self.plastic_strain_limit and not self.plasticity:
            raise ValueError("plastic_strain_limit belongs to plasticity = true")
        return self

    @property
    def is_asked(self) -> bool:
        return self.large_displacement or self.plasticity


def require_suitable(problem: "Problem") -> None:
    analyses = problem.analyses
    if problem.nonlinear.is_asked and "static" not in analyses:
        raise InputError('nonlinear: these keys belong to the static analysis; add "static" to the analyses, or a load')
    if problem.nonlinear.is_asked and getattr(analyses.get("modal"), "preload", False):
        raise InputError(
            "nonlinear: modes under a load, or with contact, are those of the linear static state. "
            "Find them in a run of their own, without [nonlinear]"
        )
    if problem.nonlinear.plasticity or "collapse" in analyses:
        key = "nonlinear.plasticity" if problem.nonlinear.plasticity else "analyses"
        for material in problem.part.materials:
            if material.group == BRITTLE_GROUP:
                raise InputError(
                    f"{key}: grey iron ({material.name}) breaks before it flows, so it has no plastic reserve and no "
                    "collapse load. Use the linear static analysis"
                )


def not_followed(problem: "Problem") -> Iterator[str]:
    """The ways of failing, among those of stability and plastic flow, that its analyses leave out."""
    if "collapse" in problem.analyses or problem.nonlinear.is_asked:
        yield "Imperfections in any shape but the first buckling mode's, as of a thin wall that is out of round."
    else:
        yield "Buckling of a thin curved wall that is out of round, and collapse at large deflection."
    if "collapse" in problem.analyses or problem.nonlinear.plasticity:
        yield "Tearing at a notch or a weld before the limit on plastic strain, and yielding again in every load cycle."
        if problem.bolts:
            yield "Yielding of the parts under more than the least preload."


def nonlinear_tables(
    tables: dict[str, dict[str, Any]],
    plasticity: bool,
    large_displacement: bool | None,
    collapse: bool,
    imperfection: float | None,
    buckling_curve: str,
    strain_limit: float | None,
) -> Nonlinear:
    """From the arguments of ``analyse``. It puts any collapse among the ``tables`` of a case file."""
    limit = {} if strain_limit is None else {"plastic_strain_limit": f"{strain_limit}"}
    static = {"plasticity": plasticity, "large_displacement": large_displacement or False, **limit}
    if not collapse:
        if imperfection is not None or buckling_curve != "c":
            raise InputError("imperfection: this and the buckling curve belong to collapse=True")
        return validate(Nonlinear, static, Path())
    is_large = True if large_displacement is None else large_displacement
    tables["collapse"] = {"large_displacement": is_large, "buckling_curve": buckling_curve, **limit}
    if imperfection is not None:
        tables["collapse"]["imperfection"] = f"{imperfection} m"
    if plasticity:
        return validate(Nonlinear, static, Path())
    tables.pop("static", None)
    return Nonlinear()
