import io
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import sync_playwright

import studies

DRIVE_SLIDERS = """
import sys, numpy as np
from pathlib import Path
from studies.cli.viewer import Viewer

viewer = Viewer(Path(sys.argv[1]))
viewer.plotter.show(interactive_update=True, auto_close=False)
pictures = [viewer.plotter.screenshot()]
for key, value in (("field", 1), ("scale", 3), ("section", 1), ("at", 0.8), ("step", 1)):
    viewer.sliders[key].GetRepresentation().SetValue(value)
    viewer.sliders[key].InvokeEvent("EndInteractionEvent")
    viewer.plotter.render()
    pictures.append(viewer.plotter.screenshot())
    assert (pictures[-1][:, 350:] != pictures[-2][:, 350:]).mean() > 0.002, key
assert abs(viewer.shown.bounds[1] - 320) < 15, viewer.shown.bounds
"""
OPEN_AND_CLOSE = '"$0" view "$1" & w=$(xdotool search --sync --name Crosshead); while kill -0 $! 2>/dev/null; do '
OPEN_AND_CLOSE += "sleep 1; xdotool mousemove 600 400 key q; done; wait $!"


@pytest.fixture(scope="module")
def result():
    return studies.run("part", {"mesh.size": "12 mm", "title": "</title><script>alert(1)</script>"})


@pytest.fixture(scope="module")
def report(result, tmp_path_factory):
    return result.save(tmp_path_factory.mktemp("viewing") / "out")


@pytest.mark.slow
def test_the_report_is_offline_and_its_3d_view_draws_and_turns(report):
    flags = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic", "--disable-component-update"]
    with sync_playwright() as playwright:
        page, faults = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags).new_page(), []
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("dialog", faults.append)
        page.on(
            "request", lambda request: request.url.startswith(("file:", "data:", "blob:")) or faults.append(request.url)
        )
        page.goto(report.as_uri())
        page.wait_for_selector("#view-3d canvas")
        view = page.locator("#view-3d")

        def coloured():
            page.wait_for_timeout(700)
            pixels = np.asarray(Image.open(io.BytesIO(view.screenshot())).convert("RGB"), int)
            return np.ptp(pixels[:, : pixels.shape[1] * 4 // 5], axis=2) > 40  # the colour bar is left out

        before, box = coloured(), view.bounding_box()
        page.mouse.move(box["x"] + 400, box["y"] + 200)
        page.mouse.down()
        page.mouse.move(box["x"] + 600, box["y"] + 260, steps=8)
        page.mouse.up()
        assert before.sum() > 2000 and (before ^ coloured()).sum() > before.sum() / 2
        assert not faults


def test_each_slider_changes_the_viewers_picture(report):
    subprocess.run(["xvfb-run", "-a", sys.executable, "-c", DRIVE_SLIDERS, report.parent], check=True, timeout=120)


@pytest.mark.slow
def test_the_view_command_opens_a_window_that_q_closes(report):
    command = ["sh", "-c", OPEN_AND_CLOSE, Path(sys.executable).with_name("crosshead"), report.parent]
    subprocess.run(["xvfb-run", "-a", "-s", "-screen 0 1280x900x24", *command], check=True, timeout=120)


def test_view_says_why_it_cannot(crosshead, report, monkeypatch):
    monkeypatch.delitem(os.environ, "DISPLAY", raising=False)
    assert crosshead("view", ".")[0] == 2
    assert crosshead("view", report.parent) == (3, f"There is no display for a window. {report} has a 3D view too.\n")


def test_without_opengl_the_results_stand_and_say_why_pictures_are_missing(result, tmp_path, monkeypatch):
    for library in ("libEGL.so.1", "libEGL.so", "libOSMesa.so.8", "libOSMesa.so.6", "libOSMesa.so"):
        (tmp_path / library).touch()
    monkeypatch.setenv("LD_LIBRARY_PATH", str(tmp_path))
    monkeypatch.delitem(os.environ, "DISPLAY", raising=False)
    assert "no working OpenGL library" in result.save(tmp_path / "out").read_text()
    assert json.loads((tmp_path / "out/results.json").read_text())["values"]["mass"]["value"] == result["mass"]


def test_a_result_shows_itself_in_a_notebook(result):
    assert "PASS" in repr(result) and "Natural frequencies" in repr(result)
    assert result.plot("mode 2")._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(studies.InputError, match="Stress"):
        result.plot("nothing")
