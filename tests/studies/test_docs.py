"""The manual's Python and TOML run as written, and its names are the public ones."""

import re
import tomllib
from pathlib import Path

import pytest

import fem
import geom
import mechanisms
import studies
from studies.inputs.case_file import examples, read_toml
from studies.inputs.schema import Section
from studies.registry import find_study

ROOT = Path(__file__).parents[2]


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("snippet", blocks("docs/python.md", "python"))
def test_python_page(snippet, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(snippet, {})
    assert re.search(r"\d", printed := capsys.readouterr().out) and "None" not in printed and "nan" not in printed


def test_the_tipper_pages_linkage():
    case = read_toml(examples()["tipper"]) | tomllib.loads(blocks("docs/tipper.md", "toml")[0])
    assert studies.run(case, fe=False)["knee.lift_off_force"] > 0


@pytest.mark.parametrize("package", [fem, geom, mechanisms, studies])
def test_every_public_name_exists_and_is_documented(package):
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    assert [name for name in package.__all__ if not (getattr(package, name) and re.search(rf"\b{name}\b", page))] == []


def subclasses(kind):
    return [each for child in kind.__subclasses__() for each in (child, *subclasses(child))]


@pytest.mark.parametrize("study", ["air-spring", "bolted-joint", "flywheel", "tipper"])
def test_the_drawing_of_a_machines_inputs_is_on_its_page_and_names_real_keys(study):
    package = find_study(study).case.__module__.rpartition(".")[0]
    keys = {key for table in subclasses(Section) if table.__module__.startswith(package) for key in table.model_fields}
    drawing = f"pictures/{study}-inputs.svg"
    labels = re.findall(r'class="key"[^>]*>([^<]*)', (ROOT / "docs" / drawing).read_text(encoding="utf-8"))
    assert len(labels) > 10
    assert {word for label in labels for word in label.split(".") if word.islower()} - keys == set()
    assert drawing in (ROOT / f"docs/{study}.md").read_text(encoding="utf-8")
