"""The pages of docs/reference, and the few sentences on them that do not come from the code."""

from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from pathlib import Path

from studies.inputs.schema import Case, MeshSettings, Section
from studies.refinement import result_keys as refinement
from studies.registry import STUDIES, find_study
from tools.reference.case_keys import SHARED, case_keys, key_table
from tools.reference.commands import commands
from tools.reference.markdown import prose
from tools.reference.python_api import python_api
from tools.reference.result_keys import result_keys, topics_of

FOLDER = Path(__file__).parents[2] / "docs" / "reference"
NOTICE = "<!-- `make reference` writes this page. Change the docstrings in the code instead. -->"

VALUES = """\
A key that takes "length in `mm`, 5 to 2000" may be `"60 mm"` or `"2.5 in"`. A quantity is text with [any unit of its
kind](../units.md#units), and its bounds are in the unit that is named. A ratio is `"20 %"` or `0.2`. A length that must
be above 0 also lies between 1 µm and 1 km. A file is a path, relative to the case file.

"3 × length" is a list of three lengths, and "(time; number)" a list of one time and one number. `[[loads]]` is a table
that may be repeated. Entries that are "named", such as `[bolts.NAME]`, stand under names that you choose. A name that
becomes part of a result key has up to 60 characters and no dot.

A dash as the default means that the key may be left out. Its meaning says what happens then."""

RESULTS = """\
`results.json` and Python give each value in its SI unit, where `1` is a pure number or a fraction. The report and the
terminal use the unit under "Shown in". A word in capitals stands for a name of yours, and KEY for another result key.
A run gives only the keys that its case calls for."""


def _common() -> Iterator[str]:
    yield "# Keys that all studies share"
    yield f"Each study has its own keys too: {', '.join(f'[{name}]({name}.md)' for name in STUDIES)}."
    yield "## Values"
    yield VALUES
    yield "## Case keys"
    yield key_table(Case, SHARED)
    for model, heading in SHARED.items():
        yield f"### {heading}"
        yield prose(model.__doc__)
        yield key_table(model, SHARED, without=MeshSettings if MeshSettings in model.__bases__ else Section)
    yield "## Result keys"
    yield RESULTS
    yield from result_keys(refinement.RESULT_KEYS)


def _study(name: str) -> Iterator[str]:
    yield f'# Keys of `study = "{name}"`'
    yield f"{prose(import_module(STUDIES[name]).__doc__)} [The guide](../{name}.md) has an example and the method."
    yield "## Case keys"
    yield "[The shared keys](common.md#case-keys) hold too. See also [how to read these tables](common.md#values)."
    yield from case_keys(find_study(name).case)
    yield "## Result keys"
    yield "[The shared result keys](common.md#result-keys) explain the columns, and add those of a convergence study."
    yield from result_keys(topics_of(name))


def _commands() -> Iterator[str]:
    yield "# Commands"
    yield from commands()


def _python() -> Iterator[str]:
    yield "# Python API"
    yield "These are the public names, with their signatures. [The guide](../python.md) shows them at work."
    yield from python_api()


PAGES: dict[str, Callable[[], Iterator[str]]] = {
    "commands": _commands,
    "python": _python,
    "common": _common,
    **{name: partial(_study, name) for name in STUDIES},
}


def page(name: str) -> str:
    return "\n\n".join([NOTICE, *filter(None, PAGES[name]())]) + "\n"
