"""The manual runs as written and prints what it shows. tests/helpers/manual.py has the conventions for its blocks."""

import re

import pytest
from manual import ROOT, dead_links, faults, links, read_blocks, run_blocks

from studies.inputs.case_file import examples
from studies.inputs.schema import Section
from studies.registry import find_study

GUIDES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PAGES = [*GUIDES, *sorted(ROOT.glob("docs/reference/*.md"))]
# These change the package, so test_extension.py runs them.
EXTENSIONS = ("traction.py", "fibres.py", "sag.py")
CITATION = re.compile(r"\b([A-ZÇ][^\W\dA-Z_]+)(?:'s?| et al\.)?(?:,\s|\s\()((?:18|19|20)\d\d)[),;]")


def runs_of_the_guides():
    for page in GUIDES:
        yield pytest.param(page, False, id=page.stem)
        if any(block.slow for block in read_blocks(page)):
            yield pytest.param(page, True, id=f"{page.stem}-slow", marks=pytest.mark.slow)


@pytest.mark.parametrize(("page", "slow"), list(runs_of_the_guides()))
def test_page(page, slow, crosshead):
    blocks = read_blocks(page)
    assert faults(blocks, used_elsewhere=EXTENSIONS) == []
    run_blocks(blocks, crosshead, slow)


def test_no_link_is_dead():
    assert [f"{page.relative_to(ROOT)}: {link}" for page in PAGES for link in dead_links(page)] == []


def test_every_page_and_picture_is_linked_from_another_page():
    linked = set()
    for page in PAGES:
        linked |= {(page.parent / link.partition("#")[0]).resolve() for link in links(page)} - {page.resolve()}
    files = [path for path in ROOT.glob("docs/**/*") if path.is_file()]
    assert [path.name for path in files if path.resolve() not in linked] == []


def test_the_readme_names_the_system_packages_that_make_installs():
    (wanted,) = re.findall(r'^wanted="(lib[^"]*)"', (ROOT / ".ci/system-packages").read_text(), re.MULTILINE)
    (command,) = [block.text for block in read_blocks(ROOT / "README.md") if "apt-get" in block.text]
    assert set(re.findall(r"\blib\S+", command)) == set(wanted.split())


def test_the_gallery_has_every_example():
    rows = re.findall(r"^\| `([\w-]+)` \|", (ROOT / "docs/gallery.md").read_text(encoding="utf-8"), re.MULTILINE)
    assert sorted(rows) == sorted(examples())


def test_every_author_and_year_that_is_cited_has_a_reference():
    references = (ROOT / "docs/theory.md").read_text(encoding="utf-8").partition("## References")[2].splitlines()
    sources = [path for name in ("fem", "geom", "mechanisms", "studies") for path in ROOT.glob(f"{name}/**/*.py")]
    cited = set()
    for path in [*PAGES, *sources]:
        cited |= set(CITATION.findall(path.read_text(encoding="utf-8").partition("## References")[0]))
    assert len(cited) > 40
    listed = {(author, year) for author, year in cited for line in references if author in line and f"({year})" in line}
    assert cited - listed == set()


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
