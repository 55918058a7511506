"""Runs a case: read, compute, assess."""

from collections.abc import Callable, Mapping
from pathlib import Path
from types import MappingProxyType
from typing import Any

from studies.errors import REFUSALS, InputError
from studies.inputs.case_file import case_files, case_identity, open_case, override, parse_case, with_records
from studies.inputs.schema import TitleBlock
from studies.job import Job
from studies.registry import find_study
from studies.result import Result


def run(
    case: str | Path | Mapping[str, Any],
    settings: Mapping[str, Any] | None = None,
    *,
    fe: bool = True,
    progress: Callable[[str], None] | None = None,
) -> Result:
    """Run a case. Nothing is written until ``Result.save``.

    Args:
        case: A case file, the name of a bundled example, or a dictionary laid out like a case file.
        settings: Dotted keys to override, as ``--set`` does. A quantity is text with its unit:
            ``{"cylinder.bore": "72 mm"}``.
        fe: False gives the closed form alone, marked as unverified.
        progress: Called with a line of text as each step begins.

    Returns:
        The values in SI, the checks and the verdict. A check that fails raises nothing.

    Raises:
        InputError: The case cannot be read, or describes something that cannot be built or solved.
        geom.MeshError: A part could not be meshed.
        fem.SolveError: The solver found no answer that can be trusted.
    """
    data, folder, source = open_case(case)
    try:
        parsed = parse_case(override(data, settings or {}), folder)
        study = find_study(parsed.study)
        job = Job(fe, progress)
        files = case_files(parsed)
        solution = study.compute(parsed, job)
        if study.case_records:
            files = with_records(files, study.case_records(solution))
        return conclude(parsed.study, parsed.title, parsed.report, solution, job, files, case_identity(case))
    except (InputError, *REFUSALS) as error:
        raise InputError(f"{source}{error}") from error


def conclude(
    study: str,
    title: str,
    title_block: TitleBlock | None,
    solution: Any,
    job: Job,
    files: Mapping[str, bytes],
    source: str = "",
) -> Result:
    """Assess a study's solution, and gather what is found into a result."""
    found = find_study(study).assess(solution)
    return Result(
        study=study,
        title=title or study,
        values=MappingProxyType(found.values),
        checks=tuple(found.checks),
        warnings=tuple(dict.fromkeys(found.warnings)),
        remarks=tuple(dict.fromkeys(found.remarks)),
        not_checked=tuple(dict.fromkeys(found.not_checked)),
        timings=MappingProxyType(job.timings),
        fe=job.fe,
        case_files=files,
        solution=solution,
        source=source,
        title_block=MappingProxyType(title_block.model_dump(exclude_defaults=True) if title_block else {}),
    )
