"""What tests the manual finds a page that is wrong."""

from pathlib import Path

import pytest
from manual import dead_links, faults, missing_lines, read_blocks, run_blocks

from studies import InputError

PRINTED = """Bracket in S355
 ─────────────────────
  Safety factor   1.50
  Reaction     -12,000 N   2.5e-06 m
FAIL, with 1 warning"""


@pytest.mark.parametrize(
    "line",
    [
        "Safety factor 1.52",
        "Reaction −11900 N 0.0000025 m",
        "FAIL, with\n1 warning",
        "FAIL ... warning",
        "in S355\n───",
    ],
)
def test_output_may_differ_in_layout_and_by_two_percent(line):
    assert missing_lines(line, PRINTED) == []


@pytest.mark.parametrize(
    "line",
    ["Safety factor 1.54", "Reaction 12,000 N", "-12,000 kN", "2.5e-05 m", "S356", "PASS", "Safe", "1 warning more"],
)
def test_output_may_not_differ_in_a_number_a_sign_a_unit_or_a_word(line):
    assert missing_lines(f"Bracket\n{line}", PRINTED) == [line]


def page_of(folder, *blocks):
    page = folder / "page.md"
    page.write_text("".join(f"Words.\n\n```{block}\n```\n\n" for block in blocks), encoding="utf-8")
    return read_blocks(page)


@pytest.mark.parametrize(
    ("blocks", "words"),
    [
        (["toml\nsize = 1"], "page.md:3: the fence 'toml' fits no convention"),
        (["\ncrosshead list"], "fits no convention"),
        (["sh\ncrosshead list"], "a text block must follow"),
        (["python slow\nprint(1)", "text\n..."], "a text block must follow"),
        (["sh install\nmake", "text\nDone"], "the output of no sh or python block"),
        (["toml title=a.toml\n# Run a.toml"], "no other block uses a.toml"),
    ],
)
def test_a_block_that_would_escape_is_a_fault(blocks, words, tmp_path):
    (fault,) = faults(page_of(tmp_path, *blocks))
    assert words in fault


@pytest.mark.parametrize(
    ("blocks", "error", "words"),
    [
        (["python\nprint(6 * 7)", "text\n43"], AssertionError, "did not print:\n43"),
        (["sh\ncrosshead list", "text\nno-such-example"], AssertionError, "did not print"),
        (["sh\ncrosshead run missing.toml", "text\nmissing"], AssertionError, "exit 2"),
        (["sh\ncrosshead list  # exit 1", "text\npart"], AssertionError, "exit 0"),
        (["sh\ncat missing.txt", "text\nmissing"], AssertionError, "exit 1"),
        (["toml example=part\n[mesh]\nsise = '3 mm'"], InputError, "mesh.sise"),
    ],
)
def test_a_wrong_page_fails(blocks, error, words, tmp_path, crosshead):
    with pytest.raises(error, match=words):
        run_blocks(page_of(tmp_path, *blocks), crosshead, slow=False)


def test_a_slow_block_runs_only_when_asked(tmp_path, crosshead):
    blocks = page_of(tmp_path, "text title=a.txt\n42", "sh slow\ncp a.txt b.txt\ncat b.txt", "text\n42")
    run_blocks(blocks, crosshead, slow=False)
    assert not Path("b.txt").exists()
    run_blocks(blocks, crosshead, slow=True)
    assert Path("b.txt").read_text() == "42\n"


def test_dead_links_and_anchors_are_found(tmp_path):
    (tmp_path / "other.md").write_text("# Loads, and `[mesh]`\n## Keys\n## Keys\n```sh\n# comment\n```\n")
    live = ["other.md#loads-and-mesh", "other.md#keys-1", "#here"]
    dead = ["gone.md", "other.md#comment", "other.md#keys-2", "#there", "pictures/gone.png"]
    page = tmp_path / "page.md"
    page.write_text("# Here\n" + " ".join(f"[words]({link})" for link in live + dead))
    assert dead_links(page) == dead
