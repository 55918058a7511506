"""The reference is what the code gives, and the code describes all that the reference lists."""

import inspect
import re
from typing import Annotated, Literal

import pytest
from pydantic import Field

from studies.inputs.quantities import Angle, Count, Length, Ratio, Temperature, Time
from studies.inputs.schema import Section
from studies.registry import STUDIES, find_study
from tools.reference.case_keys import SHARED, case_keys, meaning, tables_under
from tools.reference.pages import FOLDER, PAGES, page
from tools.reference.python_api import public_names
from tools.reference.result_keys import described_units


@pytest.mark.parametrize("name", PAGES)
def test_the_committed_page_is_what_the_code_gives(name):
    assert (FOLDER / f"{name}.md").read_text(encoding="utf-8") == page(name), "run `make reference`"


@pytest.mark.parametrize("study", STUDIES)
def test_every_case_key_has_a_meaning(study):
    case = find_study(study).case
    tables = dict.fromkeys([case, *tables_under(case), *SHARED])
    assert [
        f"{table.__name__}.{key}" for table in tables for key in table.model_fields if not meaning(table, key)
    ] == []


def entries():
    return [each for entry in public_names() for each in (entry, *entry.members())]


def test_every_public_name_has_a_docstring_with_each_of_its_arguments():
    assert [entry.name for entry in entries() if not entry.docstring.description] == []
    for entry in entries():
        arguments = [parameter.name for parameter in entry.parameters]
        assert sorted(entry.section("param")) == sorted(arguments), entry.name


def test_every_printed_signature_is_python_and_is_the_real_one():
    targets = {entry.name: entry.target for entry in entries()}
    printed = re.findall(r"`([\w.]+)`\n\n```python\n[\w.]+(\(.*?\))\n```", page("python"), re.DOTALL)
    assert len(printed) > 80
    for name, arguments in printed:
        names = {}
        exec(f"def printed{arguments}: ...", names)
        real = inspect.signature(targets[name]).parameters
        shown = inspect.signature(names["printed"]).parameters
        assert list(shown) == [each for each in real if each != "self"], name
        for key, parameter in shown.items():
            assert parameter.kind == real[key].kind, name
            assert parameter.default == real[key].default or repr(real[key].default) == "<factory>", name


def test_every_released_name_is_in_the_reference():
    listed = set()
    for entry in entries():
        listed |= {entry.name, *(f"{entry.name}.{key}" for key in entry.section("param") | entry.section("attribute"))}
    released = (FOLDER.parents[1] / "tests/released/names-0.1.0.txt").read_text(encoding="utf-8").splitlines()[1:]
    assert {line.partition("(")[0] for line in released} - listed == set()


class Step(Section):
    points: Annotated[list[tuple[Time, Ratio]], Field(min_length=1, max_length=5)]
    """On two
    ``lines``."""


class Sample(Section):
    bore: Annotated[Length, Field(ge=5e-3, le=2)]
    """The bore."""
    wall: Length = 0.003
    turn: Annotated[Angle, Field(gt=0)] | None = None
    air: Annotated[Temperature, Field(lt=373.15)] = 293.15
    rows: Count = 2
    kind: Literal["a", "b", 3] = "a"
    steps: dict[str, list[Step]] = Field(default_factory=dict)


def test_a_key_is_given_in_the_units_of_a_case_file():
    assert "\n".join(case_keys(Sample)).splitlines() == [
        "| Key | Takes | Default | Meaning |",
        "|---|---|---|---|",
        "| `bore` | length in `mm`, 5 to 2000 | required | The bore. |",
        '| `wall` | length in `mm`, above 0 | `"3 mm"` |  |',
        "| `turn` | angle in `deg`, above 0 | – |  |",
        '| `air` | temperature in `degC`, below 100 | `"20 degC"` |  |',
        "| `rows` | whole number, at least 1 | `2` |  |",
        '| `kind` | `"a"`, `"b"` or `3` | `"a"` |  |',
        "| `steps` | named, each: list, each: [table](#stepsname) | – |  |",
        "### `[[steps.NAME]]`",
        "| Key | Takes | Default | Meaning |",
        "|---|---|---|---|",
        "| `points` | list of 1 to 5, each: (time in `s`; ratio in `%`, at least 0) | required | On two `lines`. |",
    ]


@pytest.mark.parametrize(
    ("key", "units"),
    [
        ("supports.left foot.force", {"N"}),
        ("cases.bump.probes.tip.von_mises", {"MPa"}),
        ("convergence.cases.bump.static.max_displacement.extrapolated", {"mm"}),
        ("convergence.static.max_displacement.gci", {"%"}),
        ("static.no_such_key", set()),
        ("cases.bump.static.no_such_key", set()),
        ("convergence.static.no_such_key.gci", set()),
        ("probes.two.names.stress", set()),
    ],
)
def test_a_rule_describes_only_keys_that_are_described_without_it(key, units):
    assert described_units("part", key) == units
