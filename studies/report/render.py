"""Draws scenes with PyVista, in a process of their own: without EGL or OSMesa, VTK crashes."""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from subprocess import DEVNULL, PIPE
from typing import Any, Self

import numpy as np

from studies.display import ZEROS, labelled, scaled
from studies.report.fonts import font_file
from studies.report.page import Actor, Scene

TIME_LIMIT = 600  # seconds, for all of a report's scenes
_COLOUR_BAR = {
    "fmt": "%.3g",
    "color": "black",
    "width": 0.7,
    "height": 0.07,
    "position_x": 0.15,
    "position_y": 0.02,
    "title_font_size": 22,
    "label_font_size": 20,
}
# In pixels, for a picture that is shown at half its size.
_RING_RADIUS = 20
_PEAK_FONT_SIZE = 30
Frames = Sequence[Sequence[Actor]]


class Renderer:
    """The process for one set of scenes. If it is started early, it loads VTK while this one has other work."""

    def __init__(self) -> None:
        self._resources = ExitStack()
        self._process: subprocess.Popen[bytes] | None = None
        self._refusal = ""
        self._paths: list[Path] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._resources.close()

    def start(self) -> None:
        if self._process or self._refusal:
            return
        self._folder = Path(self._resources.enter_context(tempfile.TemporaryDirectory(prefix="crosshead-render-")))
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        command = [sys.executable, "-P", "-m", __name__, str(self._folder / "scenes")]
        try:
            with (self._folder / "errors").open("wb") as errors:
                self._process = subprocess.Popen(command, stdin=PIPE, stdout=DEVNULL, stderr=errors, env=environment)
        except OSError as error:
            self._refusal = f"3D pictures are missing: the renderer could not be started ({error})."
            return
        self._resources.enter_context(self._process)
        self._resources.callback(self._process.kill)

    def draw(self, scenes: Mapping[Path, Scene]) -> None:
        """Begins to write each as PNG, or as GIF if it moves, beside its path."""
        self._paths = list(scenes)
        if scenes:
            self.start()
        if self._process and self._process.stdin:
            # A scene's own ``build`` cannot be pickled, so its frames go beside it.
            built = [(path, replace(scene, build=list), scene.build()) for path, scene in scenes.items()]
            (self._folder / "scenes").write_bytes(pickle.dumps(built))
            self._process.stdin.close()  # which tells it that they are there

    def wait(self) -> str:
        """Until they are drawn. Returns why any is missing."""
        if not self._paths:
            return ""
        if not self._process:
            return self._refusal
        try:
            exit_code = self._process.wait(TIME_LIMIT)
        except subprocess.TimeoutExpired:
            self._process.kill()
            return f"3D pictures are missing: drawing them took over {TIME_LIMIT} s."
        return _why_missing(self._paths, exit_code, (self._folder / "errors").read_text(errors="replace"))


def render(scenes: Mapping[Path, Scene]) -> str:
    """Draws them, and returns why any is missing."""
    with Renderer() as renderer:
        renderer.draw(scenes)
        return renderer.wait()


def _why_missing(paths: Iterable[Path], exit_code: int, errors: str) -> str:
    if exit_code < 0 or "cannot open shared object" in errors:
        return (
            "3D pictures are missing: no working OpenGL library was found. On Debian or Ubuntu, install "
            "libegl1, libegl-mesa0 and libgl1-mesa-dri. The numbers are not affected."
        )
    drawn = all(path.with_suffix(".png").exists() or path.with_suffix(".gif").exists() for path in paths)
    if drawn and not exit_code:
        return ""
    last_words = errors.strip().splitlines() or [f"the renderer stopped with code {exit_code}, silently."]
    return f"3D pictures are missing: {last_words[-1]}"


def scalar_range(scene: Scene, frames: Frames) -> tuple[float, float]:
    """The ends of the colour bar, in the scene's shown unit."""
    _, unit = scene.scale
    actors = [actor for frame in frames for actor in frame]
    fields = [scaled(actor.scalars, unit) for actor in actors if actor.scalars is not None]
    low = min((field.min() for field in fields), default=0)
    high = max((field.max() for field in fields), default=1)
    if unit not in ZEROS:  # a scale of sizes starts at nothing, and one of temperatures where they do
        low = min(low, 0)
    if not high > low:
        high = low + 1
    return float(low), float(high)


def add_actors(plotter: Any, scene: Scene, frame: Sequence[Actor], limits: tuple[float, float]) -> None:
    import pyvista as pv

    for index, actor in enumerate(frame):
        points = scaled(actor.points, "mm")
        if len(actor.triangles):
            plotter.add_mesh(
                pv.PolyData.from_regular_faces(points, actor.triangles),
                name=f"skin{index}",
                render=False,
                smooth_shading=True,
                split_sharp_edges=True,
                opacity=actor.opacity,
                **_colouring(actor, scene, limits),
            )
        if actor.lines is not None:
            counted = np.insert(actor.lines, 0, 2, axis=1)  # VTK starts each line with its number of points
            wires = pv.PolyData(points, lines=counted)
            colour, width = actor.line_style
            plotter.add_mesh(wires, color=colour, line_width=width, name=f"wires{index}", render=False)


def _colouring(actor: Actor, scene: Scene, limits: tuple[float, float]) -> dict[str, Any]:
    if actor.scalars is None:
        return {"color": actor.colour, "specular": 0.3, "ambient": 0.12}
    name, unit = scene.scale
    return {
        "scalars": scaled(actor.scalars, unit),
        "clim": limits,
        "cmap": "turbo",
        "scalar_bar_args": {"title": labelled(name, unit) + "\n", **_COLOUR_BAR},
        "ambient": 0.25,
        "diffuse": 0.8,
    }


def _add_labels(plotter: Any, labels: Sequence[tuple[str, Any]]) -> None:
    texts = [text for text, _ in labels]
    places = np.array([place for _, place in labels])
    plotter.add_point_labels(
        scaled(places, "mm"),
        texts,
        point_color="black",
        point_size=6,
        font_size=15,
        shape_color="white",
        shape_opacity=0.85,
        always_visible=True,
        margin=1,
    )


def _pixel_of(plotter: Any, place: Any) -> tuple[float, float]:
    """In the active view, from the top left of the window."""
    plotter.renderer.SetWorldPoint(*scaled(place, "mm"), 1)
    plotter.renderer.WorldToDisplay()
    x, y, _ = plotter.renderer.GetDisplayPoint()
    return x, plotter.window_size[1] - y


def _ring(image: Any, text: str, pixel: tuple[float, float], view: tuple[float, float]) -> None:
    """With its text on the side where that covers least of the model, between the ``view``'s left and right edge."""
    from PIL import ImageDraw, ImageFont, ImageStat

    pen = ImageDraw.Draw(image)
    x, y = pixel
    for colour, radius, width in (("white", _RING_RADIUS + 3, 11), ("black", _RING_RADIUS, 5)):
        pen.ellipse((x - radius, y - radius, x + radius, y + radius), outline=colour, width=width)

    font = ImageFont.truetype(str(font_file("DejaVuSans")), _PEAK_FONT_SIZE)
    half_width = pen.textlength(text, font) / 2 + 8
    half_height = 0.7 * _PEAK_FONT_SIZE
    across = _RING_RADIUS + 10 + half_width
    down = _RING_RADIUS + 10 + half_height
    first, last = view
    inside = min(max(x, first + half_width + 1), last - half_width - 1)
    middles = [(inside, y - down), (inside, y + down), (x + across, y), (x - across, y)]
    boxes = [(x - half_width, y - half_height, x + half_width, y + half_height) for x, y in middles]
    on_picture = [box for box in boxes if first <= box[0] < box[2] < last and 0 <= box[1] < box[3] < image.height]
    left, top, right, bottom = max(on_picture or boxes, key=lambda box: sum(ImageStat.Stat(image.crop(box)).mean))
    pen.rectangle((left, top, right, bottom), "white", "black", 2)
    pen.text((left + half_width, top + half_height), text, "black", font, anchor="mm")


def aim(plotter: Any, frames: Frames, view: Sequence[float], aspect: float) -> None:
    """A parallel view along ``view`` with z up, just wide enough for every frame."""
    points = np.vstack([actor.points for frame in frames for actor in frame])
    right, up, to_eye = _camera_axes(view)
    axes = np.array([right, up, to_eye])
    seen = scaled(points, "mm") @ axes.T
    middle = (seen.max(axis=0) + seen.min(axis=0)) / 2
    width, height, depth = np.ptp(seen, axis=0)

    half_height = 0.53 * max(height, width / aspect)  # with a margin of 6 %
    if any(actor.scalars is not None for actor in frames[0]):  # room for the colour bar
        half_height = max(half_height, 0.63 * height)
        middle[1] -= 0.16 * half_height

    size = max(width, height, depth)
    focus = middle @ axes
    eye = focus + 3 * size * to_eye
    plotter.camera_position = [eye, focus, up]
    plotter.camera.parallel_projection = True
    plotter.camera.parallel_scale = half_height
    plotter.camera.clipping_range = (size, 5 * size)


def _camera_axes(view: Sequence[float]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Unit vectors to the right, up and to the eye. Seen along z, y is up."""
    to_eye = np.array(view) / np.linalg.norm(view)
    vertical = (0, 0, 1) if abs(to_eye[2]) < 0.99 else (0, 1, 0)
    right = np.cross(vertical, to_eye)
    right /= np.linalg.norm(right)
    return right, np.cross(to_eye, right), to_eye


def _write(path: Path, scene: Scene, frames: Frames) -> None:
    import pyvista as pv
    from PIL import Image

    moving = len(frames) > 1
    rows = 2 if len(scene.views) > 3 else 1
    columns = len(scene.views) // rows
    width = 760 if moving else max(1000, 700 * columns)
    height = 560 if moving else 660 * rows
    aspect = (width / columns) / (height / rows)
    plotter = pv.Plotter(off_screen=True, window_size=(width, height), shape=(rows, columns), border=False)
    plotter.set_background("white")
    limits = scalar_range(scene, frames)
    images: list[Image.Image] = []
    for frame in frames:
        for index, view in enumerate(scene.views):
            plotter.subplot(index // columns, index % columns)
            add_actors(plotter, scene, frame, limits)
            if not images:
                aim(plotter, frames, view, aspect)
                if scene.labels and scene.labels[index]:
                    _add_labels(plotter, scene.labels[index])
                plotter.add_axes(color="black", viewport=(0, 0.82, 0.15, 1))
        plotter.render()
        images.append(Image.fromarray(plotter.screenshot(return_img=True)))
    for index, peaks in enumerate(scene.peaks):
        plotter.subplot(index // columns, index % columns)
        left, _, right, _ = plotter.renderer.GetViewport()
        for text, place in peaks:
            _ring(images[0], text, _pixel_of(plotter, place), (left * width, right * width))
    plotter.close()
    if moving:
        images[0].save(path.with_suffix(".gif"), save_all=True, append_images=images[1:], duration=80, loop=0)
    else:
        images[0].save(path.with_suffix(".png"))


if __name__ == "__main__":
    import pyvista.plotting  # noqa: F401 (it loads while there is nothing to draw)

    sys.stdin.read()
    for item in pickle.loads(Path(sys.argv[1]).read_bytes()):
        _write(*item)
    os._exit(0)  # unloading VTK takes as long as a picture
