"""``inspect`` on broken files, the lines that pick faces, and its page."""

import json
import re
import shutil
import tomllib
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright
from pytest import approx

from geom import Assembly, Part
from geom.units import mm
from studies.part.sources import run_script

CURVED = """
import cadquery as cq
vase = cq.Workplane().spline([(10, 0), (14, 10), (8, 25)]).lineTo(7.9, 25).lineTo(4, 0).close().revolve()
result = cq.Assembly().add(vase, name="vase").add(cq.Solid.makeTorus(20, 2), name="ring", loc=cq.Location(0, 0, 70))
result.add(cq.Workplane("XZ").circle(10).extrude(5).faces("<Y").fillet(2), name="foot")
"""
STACK = """
import cadquery as cq
result = cq.Assembly().add(cq.Workplane().box(40, 40, 10), name="base")
result.add(cq.Workplane().box(10, 40, 30), name='</script><img src=x>"', loc=cq.Location(0, 0, 20))
"""
TRAY = """
import cadquery as cq
result = cq.Solid.makeSolid(cq.Shell.makeShell(cq.Solid.makeBox(40, 20, 10).Faces()[:-1]))
"""
FLAGS = "--no-sandbox --disable-background-networking --disable-component-update --disable-sync --no-first-run"


def inspected(crosshead, script):
    Path("model.py").write_text(script)
    code, printed = crosshead("inspect", "model.py", "--json")
    assert code == 0
    return json.JSONDecoder().raw_decode(printed)[0]


def selector(line):
    choice = tomllib.loads(f"face = {line}")["face"]
    return choice | {"near": [float(text.removesuffix(" mm")) * mm for text in choice["near"]]}


@pytest.mark.parametrize(("script", "kind"), [(CURVED, Assembly), (STACK, Part)])
def test_each_line_picks_its_own_face_with_no_warning(crosshead, script, kind):
    faces = inspected(crosshead, script)["faces"]
    choices = {str(face["number"]): selector(face["near"]) for face in faces}
    part = kind.from_shape(run_script(Path("model.py")), "S235", choices)
    assert dict(part.faces) == {name: (int(name),) for name in choices}
    assert part.warnings == ()


def test_a_broken_solid_has_faces_and_faults_but_no_mass(crosshead):
    found = inspected(crosshead, TRAY)
    (fault,) = found["faults"]
    assert (fault["body"], fault["faces"], fault["point"][2]) == ("1", [1, 2, 3, 4], approx(10 * mm))
    assert len(found["faces"]) == 5 and "mass" not in found["values"]


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_a_click_on_the_page_gives_the_face(crosshead):
    faces = inspected(crosshead, STACK)["faces"]
    crosshead("inspect", "model.py")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS.split()).new_page()
        faults = []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: request.url.startswith(("file:", "data:")) or faults.append(request.url))
        page.goto(Path("results/model-faces.html").resolve().as_uri())
        page.wait_for_selector("body[data-ready]")
        view = page.locator("#view").bounding_box()

        def click(heading):
            page.mouse.move(view["width"] / 2, view["height"] / 2, steps=3)
            page.mouse.click(view["width"] / 2, view["height"] / 2, delay=100)
            page.locator("#face", has_text=heading).wait_for()

        click(re.compile(r"Face \d"))
        face = faces[int(page.inner_text("#face").split()[1]) - 1]
        assert page.inner_text("#near") == face["near"]
        assert face["body"] in page.inner_text("#about") and not page.locator("img").count()

        page.click("#hide")
        page.evaluate("Plotly.relayout('view', {'scene.camera.eye': {x: 0, y: -0.1, z: 2}})")
        click("between bonded bodies")
        assert selector(page.inner_text("#near")) == {"body": "base", "near": approx([0, 0, 5 * mm])}
        assert not faults
