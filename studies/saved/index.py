"""A result folder's ``results.json``, in every released format."""

import json
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, ValidationError, field_validator

from studies.checks.findings import Kind
from studies.errors import InputError
from studies.inputs.case_file import read_input
from studies.inputs.text_file import decode
from studies.report.folder import INDEX
from studies.report.output import RESULTS_FORMAT


class _Entry(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, frozen=True)


class SavedValue(_Entry):
    value: Any
    unit: str

    @field_validator("value")
    @classmethod
    def _numbers_only(cls, value: Any) -> Any:
        if not _is_numeric(value):
            raise ValueError("expected a number, or a list of them")
        return value


def _is_numeric(value: Any) -> bool:
    return all(map(_is_numeric, value)) if isinstance(value, list) else isinstance(value, int | float)


class SavedCheck(_Entry):
    name: str
    kind: Kind
    value: float
    reference: float
    unit: str
    tolerance: float
    passed: bool
    note: str
    relation: Literal["≈", "≤", "≥"]
    shown: str | None = None
    key: str = ""
    load_case: str = ""
    place: tuple[float, ...] = ()


class Index(_Entry):
    """What has a default belongs to only some kinds of result, or is missing from what the first release wrote."""

    study: str
    title: str
    verdict: str
    exit_code: Literal[0, 1, 2, 3]
    values: dict[str, SavedValue]
    checks: list[SavedCheck]
    timings: dict[str, float]
    provenance: dict[str, str]
    verified: bool = False
    shown_units: dict[str, str] = {}
    warnings: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    not_checked: tuple[str, ...] = ()
    source: str = ""
    report: dict[str, str] = {}
    fe: bool | None = None
    objective: dict[str, str] = {}
    settings: dict[str, Any] = {}
    nearest_miss: dict[str, Any] = {}


def open_index(folder: Path) -> Index:
    path = folder / INDEX
    if not path.is_file():
        cause = f"has no {INDEX}, so it holds no result" if folder.is_dir() else "there is no such folder"
        raise InputError(f"{folder}: {cause}")
    try:
        document = json.loads(decode(read_input(path), str(path)))
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{path}: is damaged ({error}); run its case.toml again") from None
    written = document.get("format") if isinstance(document, dict) else None
    if not isinstance(written, int):
        raise InputError(f"{path}: states no format, so Crosshead did not write it")
    if written > RESULTS_FORMAT:
        raise InputError(f"{path}: is of format {written}, from a newer Crosshead; upgrade")
    try:
        return Index.model_validate(document)
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(map(str, fault["loc"]))
        raise InputError(f"{path}: is damaged ({place}: {fault['msg']}); run its case.toml again") from None
