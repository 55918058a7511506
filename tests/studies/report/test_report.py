"""A report to hand in: its first screen, its inputs, its title block, and its pages."""

import datetime
import html
import io
import json
import re
import shutil
import tomllib
from dataclasses import replace
from pathlib import Path

import cadquery as cq
import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import sync_playwright
from pypdf import PdfReader

import fem
import studies
from geom import Part
from geom.units import mm
from studies.checks.findings import Findings
from studies.inputs.case_file import examples, parse_case, read_toml
from studies.report.actors import ball
from studies.report.document import Heading, compose
from studies.report.page import Actor, Page, Scene, Section, Table
from studies.report.pdf import MARGIN, write_pdf
from studies.report.peaks import with_peak_marked

AWKWARD = 'Şığ <b>&amp; <img src="x.png"/> $x$ #1 Ωμέγα Жук ≤ ≈ µ ² ·'


def pages_of(folder):
    return [" ".join(page.extract_text().split()) for page in PdfReader(Path(folder, "report.pdf")).pages]


def words_of(folder):
    markup = Path(folder, "report.html").read_text(encoding="utf-8")
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


def index_of(folder):
    return json.loads(Path(folder, "results.json").read_text(encoding="utf-8"))


def rows_of(result, title):
    (table,) = [table for table in result.page().inputs if table.title.startswith(title)]
    return table.rows


@pytest.fixture(scope="module")
def post():
    """S355, 20 mm square and 500 mm high. Euler's load is 27.6 kN, and the squash load 138 kN."""
    part = Part.from_shape(cq.Workplane().rect(20, 20).extrude(500), "S355", {"foot": "<Z", "top": ">Z"})
    cases = {"pull": [fem.Force("top", (0, 0, 60e3))], "push": [fem.Force("top", (0, 0, -16e3))]}
    return studies.analyse(
        part, [fem.Fixed("foot")], cases=cases, size=20 * mm, required_safety_factor=1.2, report={"revision": 3}
    )


@pytest.fixture(scope="module")
def bent():
    """A hole in a beam that is bent either way, harder upwards."""
    shape = cq.Workplane().box(120, 10, 20).faces(">Z").workplane().hole(5)
    part = Part.from_shape(shape, "S355", {"root": "<X", "tip": ">X"})
    cases = {"down": [fem.Force("tip", (0, 0, -200))], "up": [fem.Force("tip", (0, 0, 500))]}
    return studies.analyse(part, [fem.Fixed("root")], cases=cases, size=8 * mm)


def test_buckling_governs_in_its_own_load_case_and_is_drawn(post):
    check = post.governing
    assert check.key.startswith("buckling.")
    assert check.load_case == "push"
    assert 1.2 < check.value < 27.6 / 16 * 1.01
    cover = post.page().cover(check)
    assert cover.title.startswith("Buckled shape") and cover.title.endswith("push")
    (((_, place),),) = with_peak_marked(cover, check).peaks
    assert place[2] == pytest.approx(500 * mm, abs=5 * mm)


def test_a_part_states_the_strength_of_its_thickness_and_each_load(post):
    assert rows_of(post, "Materials") == [["The part", "S355", "210", "0.3", "7850", "345", "470"]]  # EN 10025-2
    assert rows_of(post, "Loads") == [
        ["pull", "Force", "top: 400 mm² about (0, 0, 500 mm)", "force 0, 0, 60000 N"],
        ["push", "Force", "top: 400 mm² about (0, 0, 500 mm)", "force 0, 0, -16000 N"],
    ]
    assert rows_of(post, "Supports") == [["foot", "Fixed", "foot: 400 mm² about (0, 0, 0 mm)", ""]]


def test_the_ring_is_at_the_governing_place_and_says_when_that_is_hidden(bent):
    cover = bent.page().cover(bent.governing)
    assert cover.title == "Stress. Load case: up"
    under = replace(bent.governing, place=(30 * mm, 0, -10 * mm))
    from_above, from_below = with_peak_marked(cover, under).peaks
    assert not from_above and from_below[0][0] == "Governing place"
    inside = replace(bent.governing, place=(30 * mm, 0, 0))
    assert with_peak_marked(cover, inside).peaks[0][0][0] == "Governing place (hidden)"
    _, place = next(mark for view in with_peak_marked(cover, bent.governing).peaks for mark in view)
    assert place == pytest.approx(bent.governing.place, abs=1.5 * mm)


def test_a_body_that_hides_the_governing_place_becomes_a_ghost(bent):
    core = ball(np.zeros(3), 1.0, "grey")
    points = np.vstack([core.points, 2 * core.points])
    both = Actor(points, np.vstack([core.triangles, core.triangles + len(core.points)]), scalars=points[:, 2])
    scene = Scene("", lambda: [[both]], ("Stress", "MPa"), views=[(0.1, 0.2, 1)], checks=["static."])
    marked = with_peak_marked(scene, replace(bent.governing, place=(0, 0, 1)))
    ((inner, outer),) = marked.build()
    assert np.array_equal(inner.triangles, core.triangles) and outer.opacity < 1
    assert marked.peaks[0][0][0] == "Governing place"

    underneath = with_peak_marked(scene, replace(bent.governing, place=(0, 0, -1)))
    assert underneath.views[0][2] < 0 and underneath.peaks[0][0][0] == "Governing place"


def test_the_page_the_pdf_and_the_results_name_one_governing_check(post, tmp_path):
    post.save(tmp_path, pictures=False, pdf=True)
    entry = index_of(tmp_path)["governing"]
    assert entry["value"] == post.governing.value
    assert entry["margin"] == pytest.approx(entry["value"] / 1.2 - 1)
    assert index_of(tmp_path)["report"] == {"revision": "3"}
    for text in (words_of(tmp_path), pages_of(tmp_path)[0]):
        assert f"Governing: {entry['name']} {entry['value']:.3g} at least 1.2 required" in text


def test_numbers_that_cannot_be_trusted_get_no_margin(post, tmp_path):
    found = Findings()
    found.small("balance", "Balance", 0.3, 0.01, "")
    replace(post, checks=(*post.checks, *found.checks)).save(tmp_path, pictures=False)
    assert index_of(tmp_path)["governing"]["margin"] is None
    assert not index_of(tmp_path)["governing"]["verified"]
    assert "No margin can be given" in words_of(tmp_path) and "Governing:" not in words_of(tmp_path)


def test_a_run_without_a_design_check_says_so(tmp_path):
    studies.run("part", fe=False).save(tmp_path, pdf=True)
    assert index_of(tmp_path)["governing"] is None
    assert "No design check" in pages_of(tmp_path)[0]
    assert "force -2000, 0, -100 N" in words_of(tmp_path)


@pytest.mark.parametrize(
    ("example", "stated"),
    [
        ("bolted-joint", "Grade 10.9 205 940 1040"),  # ISO 898-1
        ("air-spring", "Shear modulus of the rubber"),
        ("flywheel-thesis", "Idle and top speed"),
        ("tipper", "A tube S235 210 0.3 7850 235 360"),
        ("torque-audit", "Most loss of torque 30 %"),
        pytest.param("compressor", "Delivery pressure, absolute", marks=pytest.mark.slow),
    ],
)
def test_a_machine_states_its_inputs_and_lists_each_check_once(example, stated, tmp_path):
    result = studies.run(example, {"report.project": "Trial"}, fe=False)
    result.save(tmp_path, pictures=False, pdf=True)
    for text in (words_of(tmp_path), " ".join(pages_of(tmp_path))):
        assert stated in text and "Project Trial" in text
    markup = (tmp_path / "report.html").read_text(encoding="utf-8")
    outcomes = re.findall(">(?:pass|FAIL|differs|matches|within)</td></tr>", markup.partition("Every value")[0])
    assert len(outcomes) == len(result.checks)
    assert not any(">FAIL<" in folded for folded in re.findall("<details>.*?</details>", markup, re.DOTALL))


def test_the_title_block_survives_and_a_stale_pdf_does_not(crosshead):
    arguments = ["run", "bolted-joint", "--no-fe", "--no-pictures", "--out", "out"]
    _, printed = crosshead(*arguments, "--pdf", "--set", "report.date=2026-03-14", "--set", "report.revision=2")
    assert "Governing. Slip factor" in printed
    assert "report.pdf" in index_of("out")["files"]
    assert "Author Revision 2 Date 2026-03-14 Checked by Signature" in pages_of("out")[0]
    assert studies.run("out/case.toml", fe=False).title_block == {"revision": "2", "date": "2026-03-14"}

    crosshead(*arguments)
    assert not Path("out/report.pdf").exists()
    assert "report" not in tomllib.loads(Path("out/case.toml").read_text(encoding="utf-8"))

    Path("out/report.pdf").write_text("the user's own")
    code, printed = crosshead(*arguments, "--pdf")
    assert code == 2 and "report.pdf is not from an earlier run" in printed and "Working through" not in printed


def test_every_study_takes_a_title_block():
    for path in examples().values():
        case = parse_case(read_toml(path) | {"report": {"date": datetime.date(2026, 3, 14)}}, path.parent)
        assert case.report.date == "2026-03-14"


@pytest.mark.parametrize(
    ("entry", "words"),
    [({"revision": 1.10}, "report.revision: expected text in quotes"), ({"autor": ""}, "report.autor.*author")],
)
def test_a_bad_title_block_is_refused(entry, words):
    with pytest.raises(studies.InputError, match=words):
        studies.run("bolted-joint", {"report": entry}, fe=False)


def test_users_text_stays_text(tmp_path):
    studies.run("torque-audit", {"title": AWKWARD, "report.author": "<i>R&D</i>"}).save(
        tmp_path, pictures=False, pdf=True
    )
    for text in (words_of(tmp_path), pages_of(tmp_path)[0]):
        assert AWKWARD in text and "<i>R&D</i>" in text
    assert index_of(tmp_path)["remarks"] == []


def test_characters_that_the_font_lacks_are_kept_and_told_of(tmp_path):
    studies.run("torque-audit", {"title": "支架 한 ก"}).save(tmp_path, pictures=False, pdf=True)
    assert "支架한[U+0E01]" in pages_of(tmp_path)[0].replace(" ", "")
    (remark,) = index_of(tmp_path)["remarks"]
    assert "U+652F, U+67B6, U+D55C, U+0E01" in remark and remark in pages_of(tmp_path)[-1]


def test_long_and_wide_tables_fit_numbered_a4_pages(tmp_path):
    header = ["Case", *(f"Column{column}" for column in range(14))]
    rows = [[f"row{row}", *(f"{row}.{column:02} MPa" for column in range(14))] for row in range(70)]
    page = Page(
        Table("", ["", "Result"], [["W" * 300, "word " * 3000]]), [Section("S", [Table("", header, rows)])], ["-"]
    )
    heading = Heading("T" * 400, "PASS", "good", warnings=["long " * 2000])
    write_pdf(compose(heading, page, {}, "x" * 500, {}), tmp_path / "report.pdf")

    texts = pages_of(tmp_path)
    whole = " ".join(texts)
    assert all(cell in whole for row in rows for cell in row)
    assert (whole.count("W"), whole.count("word"), whole.count("long")) == (300 + 1, 3000, 2000)  # with "Warnings"
    assert all("Case Column" in text for text in texts if re.search(r"row\d", text))
    for number, (text, sheet) in enumerate(zip(texts, PdfReader(tmp_path / "report.pdf").pages, strict=True), 1):
        assert f"{number} of {len(texts)}" in text
        assert [round(float(side) / 72 * 25.4) for side in sheet.mediabox.upper_right] == [210, 297]
        assert max(starts_of_text(sheet)) < float(sheet.mediabox.width) - MARGIN


def starts_of_text(sheet):
    starts = []
    sheet.extract_text(visitor_text=lambda _, page, line, *__: starts.append(page[4] + line[4]))
    return starts


@pytest.mark.slow
def test_the_first_screen_has_the_verdict_the_governing_check_and_its_ringed_picture(bent, tmp_path):
    report = bent.save(tmp_path)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-quic"])
        page = browser.new_page(viewport={"width": 1280, "height": 800}, java_script_enabled=False)
        page.goto(report.as_uri())
        for selector in (".verdict", "#governing", "#cover img"):
            box = page.locator(selector).bounding_box()
            assert box["y"] + box["height"] < 800 and box["x"] + box["width"] < 1280
        assert not page.get_by_text("Mesh against CAD.", exact=True).is_visible()
        shown = np.asarray(Image.open(io.BytesIO(page.locator("#cover img").screenshot())).convert("RGB"), int)
    assert (np.ptp(shown, axis=2) > 60).mean() > 0.02

    def black(image):
        return (np.asarray(image.convert("RGB")) == 0).all(axis=2).sum()

    ring_area = np.pi * (20**2 - 15**2)
    assert black(Image.open(tmp_path / "pictures/stress.png")) > black(bent.plot("Stress. Load")) + ring_area
