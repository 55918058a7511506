"""Where a user's geometry comes from: a CAD file, a CadQuery script, or a built-in part."""

import inspect
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import chdir, contextmanager, redirect_stdout
from pathlib import Path
from types import ModuleType
from typing import Any

from geom.cad_files import read_bodies
from geom.materials import Material
from geom.part import Part
from geom.parts.bracket import bracket
from geom.parts.crank_train import connecting_rod
from geom.parts.piston import sharp_piston
from geom.units import mm
from studies.errors import InputError, blame, suggest
from studies.part.neighbours import neighbours_of
from studies.part.script_parameters import Plain, Script


def _piston(material: Material, bore: float = 60 * mm) -> Part:
    return sharp_piston(bore, material)


def _connecting_rod(
    material: Material,
    length: float = 120 * mm,
    pin: float = 20 * mm,
    crank_pin: float = 36 * mm,
    width: float = 20 * mm,
) -> Part:
    return connecting_rod(length, pin, crank_pin, width, material)


BUILT_IN: dict[str, Callable[..., Part]] = {"bracket": bracket, "piston": _piston, "connecting-rod": _connecting_rod}


def built_in(
    library: Mapping[str, Callable[..., Any]], name: str, parameters: Mapping[str, float], material: Material, key: str
) -> Any:
    """Build from a library. ``key`` is the case table that holds ``part`` and ``parameters``."""
    if name not in library:
        raise InputError(f"{key}.part: unknown part {name!r}; {suggest(name, library)}")
    arguments = inspect.signature(library[name]).parameters.values()
    known = {word.name: f"{key}.parameters.{word.name}" for word in arguments if word.annotation is float}
    for word in parameters.keys() & getattr(library[name], "keywords", ()):
        raise InputError(f"{key}.parameters.{word}: the case sets this dimension elsewhere; remove it")
    for word in parameters.keys() - known:
        raise InputError(f"{key}.parameters.{word}: unknown key; {suggest(word, known)}")
    with blame(f"{key}.parameters", **known):
        return library[name](material, **parameters)


def read_shape(path: Path) -> tuple[Any, str]:
    """The shape in a CAD file or script, with the names of its bodies, and the unit that it was written in."""
    if path.suffix.lower() == ".py":
        return run_script(path), "millimetre"
    bodies = read_bodies(path)
    return bodies, bodies.metadata["unit"]


def run_script(path: Path, parameters: Mapping[str, Plain] | None = None) -> Any:
    """Runs the user's own code, with their rights, in its own folder, and takes its ``result``.

    ``parameters`` are the values for its top-level variables, as a case gives them.
    """
    path = path.resolve()
    try:
        script = Script(path)
        values = {name: script.set(name, given) for name, given in (parameters or {}).items()}
        with chdir(path.parent), neighbours_of(path), redirect_stdout(sys.stderr), _as_main(path) as names:
            exec(script.compiled(), names)
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        place = f", line {lines[-1]}" if lines else ""
        raise InputError(f"{path.name}{place}: the script failed with {type(error).__name__}: {error}") from None
    for name, value in values.items():
        if names.get(name, value) != value:  # as `from sizes import *` can
            raise InputError(f"geometry.parameters.{name}: {path.name} changes it to {names[name]!r} as it runs")
    if "result" not in names:
        raise InputError(f"{path.name}: the script must leave its solid in a variable named result")
    return names["result"]


@contextmanager
def _as_main(path: Path) -> Iterator[dict[str, Any]]:
    """The global names of a script that stands in as the main module, with CQ-editor's ``show_object``."""
    module = ModuleType("__main__")
    vars(module).update(__file__=str(path), show_object=lambda *_, **__: None)
    main = sys.modules["__main__"]
    arguments = sys.argv
    sys.modules["__main__"] = module
    sys.argv = [str(path)]
    try:
        yield vars(module)
    finally:
        sys.modules["__main__"] = main
        sys.argv = arguments
