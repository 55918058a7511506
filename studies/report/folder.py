"""Replaces a run folder's result whole or not at all, and leaves other people's files alone.

A result lists its own files in ``results.json``; only those are ever replaced or deleted.
"""

import ctypes
import json
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Literal

import psutil

from studies.errors import InputError

INDEX = "results.json"
_STAGING = ".crosshead-staging-"
# For Linux's renameat2, from fcntl.h and linux/fs.h.
_AT_FDCWD = -100
_RENAME_EXCHANGE = 2


def files_in(folder: Path) -> set[str]:
    paths = (path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir())
    return {path.relative_to(folder).as_posix() for path in paths}


def _stays_inside(folder: Path, name: str) -> bool:
    return (folder / name).resolve().is_relative_to(folder.resolve())


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, data in files.items():
        if not _stays_inside(folder, name):
            raise OSError(f"the file {name!r} lies outside its run folder")
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)


def read_index(folder: Path) -> dict[str, Any]:
    """Empty if the folder holds no result."""
    try:
        return dict(json.loads((folder / INDEX).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        return {}


def require_kind(folder: Path, kind: Literal["run", "sweep", "optimisation"]) -> None:
    """A result replaces only one of its own kind."""
    study = read_index(folder).get("study")
    held = study if study in ("sweep", "optimisation") else "run"
    if study and held != kind:
        article = "an" if held == "optimisation" else "a"
        raise InputError(f"--out: {folder} holds {article} {held}, which would be lost; choose another")


def spare_result(folder: Path, source: str) -> Path | None:
    """Copies the result of another case than ``source`` to a folder beside this one, and gives that folder."""
    owned = [name for name in owned_files(folder) if (folder / name).is_file()]
    earlier = read_index(folder).get("source") or "earlier"
    if not owned or earlier == source:
        return None
    spare = folder.with_name(f"{folder.name}-{earlier}")
    with replacing(spare) as staging:
        write_files(staging, {name: (folder / name).read_bytes() for name in owned})
    return spare


def owned_files(folder: Path) -> set[str]:
    try:
        listed = read_index(folder)["files"]
        return {name for name in listed if _stays_inside(folder, name)}
    except (OSError, ValueError, KeyError, TypeError):
        return set()


def require_usable(folder: Path, names: set[str] | None = None) -> None:
    """Refuse a folder that cannot be written, or where one of ``names`` is not ours to replace."""
    nearest = next(path for path in (folder, *folder.resolve().parents) if path.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise InputError(f"--out: {nearest} is not a folder that can be written to; choose another")
    names = names or {INDEX, "case.toml", "report.html"}
    for name in sorted(names - owned_files(folder)):
        if os.path.lexists(folder / name):
            raise InputError(
                f"--out: {folder / name} is not from an earlier run, and would be overwritten. "
                "Move it, or choose another folder"
            )


@contextmanager
def replacing(folder: Path) -> Iterator[Path]:
    """An empty folder to fill. If the block ends well, its files take the earlier result's place."""
    folder = folder.resolve()
    require_usable(folder)
    folder.parent.mkdir(parents=True, exist_ok=True)
    beside = not folder.exists() or (os.access(folder.parent, os.W_OK) and not os.path.ismount(folder))
    home = folder.parent if beside else folder
    _clear_abandoned(home)
    holder = Path(tempfile.mkdtemp(prefix=f"{_STAGING}{os.getpid()}-", dir=home))
    try:
        staging = holder / "new"
        staging.mkdir()
        yield staging
        _put_in_place(staging, folder, beside)
    finally:
        shutil.rmtree(holder, ignore_errors=True)


def _put_in_place(staging: Path, folder: Path, beside: bool) -> None:
    """As one folder if that is possible and moves no one else's files; otherwise file by file."""
    new = files_in(staging)
    old = owned_files(folder)
    require_usable(folder, new)
    if not folder.exists():
        staging.rename(folder)
        return
    exchanged = beside and _only_ours(folder, old) and _exchange(staging, folder)
    if not exchanged:
        _move_each(staging, folder, new, old)


def _only_ours(folder: Path, owned: set[str]) -> bool:
    ours = owned | {parent.as_posix() for name in owned for parent in Path(name).parents}
    inside = (path.relative_to(folder).as_posix() for path in folder.rglob("*"))
    return not Path.cwd().is_relative_to(folder) and all(name in ours for name in inside)


def _exchange(one: Path, other: Path) -> bool:
    """Swap two folders in one step, where the system can."""
    shutil.copymode(other, one)
    renameat2 = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    if renameat2 is None:
        return False
    status = renameat2(_AT_FDCWD, os.fsencode(one), _AT_FDCWD, os.fsencode(other), _RENAME_EXCHANGE)
    return status == 0


def _move_each(staging: Path, folder: Path, new: set[str], old: set[str]) -> None:
    """Renames only, which take no room and about a millisecond; the index goes last."""
    for name in new:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
    for name in sorted(new, key=lambda name: name == INDEX):
        (staging / name).replace(folder / name)
    for name in old - new:
        path = folder / name
        with suppress(OSError):
            path.unlink()
            if path.parent != folder:
                path.parent.rmdir()  # only if that left it empty


def _clear_abandoned(home: Path) -> None:
    for path in home.glob(f"{_STAGING}*"):
        process = path.name.removeprefix(_STAGING).split("-")[0]
        if process.isdecimal() and not psutil.pid_exists(int(process)):
            shutil.rmtree(path, ignore_errors=True)
