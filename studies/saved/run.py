"""A run, as its folder holds it."""

from dataclasses import dataclass
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from studies.checks.findings import Check, Value
from studies.display import UNITS
from studies.errors import InputError
from studies.inputs.case_file import read_input
from studies.report.folder import INDEX, owned_files, replacing, require_kind, write_files
from studies.result import Result
from studies.saved.index import Index, SavedCheck

if TYPE_CHECKING:
    from PIL.Image import Image

    from studies.report.page import Page

# For a number that was saved without the unit to show it in, by its SI unit.
USUAL_UNITS = {"1": "", "m": "mm", "Pa": "MPa", "rad": "°", "rad/s": "rpm", "K": "K"}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SavedRun(Result):
    """It has the folder's files in place of a ``solution``, and the verdict in the words that it was given in."""

    folder: Path
    index: Index

    @property
    def verdict(self) -> str:
        return self.index.verdict

    def save(self, folder: str | Path, **_: Any) -> Path:
        """Copies the files as they are."""
        target = Path(folder)
        require_kind(target, "run")
        files = {name: read_input(self.folder / name) for name in owned_files(self.folder)}
        with replacing(target) as staging:
            write_files(staging, files)
        return target / "report.html"

    def plot(self, figure: str = "", path: str | Path | None = None) -> "Image":
        """One of the saved pictures, by part of its file's name."""
        from PIL import Image

        pictures = sorted(self.folder.glob("pictures/*"))
        wanted = "-".join(figure.casefold().split())
        matches = [picture for picture in pictures if wanted in picture.stem]
        if not matches:
            names = "; ".join(picture.stem for picture in pictures) or "none"
            raise InputError(f"{self.folder}: no saved picture has {figure!r} in its name; there are: {names}")
        with Image.open(matches[0]) as opened:
            image = opened.convert("RGB")
        if path:
            image.save(path)
        return image

    def page(self) -> "Page":
        raise InputError(f"{self.folder}: a saved run has only its finished report; run its case.toml to draw anew")

    def __repr__(self) -> str:
        return "\n".join([*self._findings(), f"See {self.folder / 'report.html'}"])


def saved_run(folder: Path, index: Index) -> SavedRun:
    values = {}
    for key, saved in index.values.items():
        numbers = tuple(saved.value) if isinstance(saved.value, list) else saved.value
        values[key] = Value(numbers, saved.unit, _shown_unit(saved.unit, index.shown_units.get(key), folder))
    case_names = [name for name in owned_files(folder) if name == "case.toml" or name.startswith("inputs/")]
    run = SavedRun(
        study=index.study,
        title=index.title,
        values=MappingProxyType(values),
        checks=tuple(_check(saved, folder) for saved in index.checks),
        warnings=index.warnings,
        remarks=index.remarks,
        not_checked=index.not_checked,
        timings=MappingProxyType(index.timings),
        fe=index.verified or index.exit_code == 3,
        case_files={name: read_input(folder / name) for name in sorted(case_names) if (folder / name).is_file()},
        solution=None,
        source=index.source,
        folder=folder,
        index=index,
    )
    if run.exit_code != index.exit_code:
        raise InputError(f"{folder / INDEX}: its exit_code does not follow from its checks, so it has been altered")
    return run


def _check(saved: SavedCheck, folder: Path) -> Check:
    shown = _shown_unit(saved.unit, saved.shown, folder)
    return Check(**saved.model_dump(exclude={"shown"}), shown=shown)


def _shown_unit(si_unit: str, saved: str | None, folder: Path) -> str:
    """The one that was saved, if this release knows it; or else a usual one."""
    possible = [shown for shown, (unit, _) in UNITS.items() if unit == si_unit]
    if not possible:
        raise InputError(f"{folder / INDEX}: has the unit {si_unit!r}, which this Crosshead does not know; upgrade")
    if saved is not None and saved in possible:
        return saved
    return USUAL_UNITS.get(si_unit, possible[0])
