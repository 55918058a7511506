"""Reads and writes CAD files. Shapes are always in millimetres."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path

import cadquery as cq
from OCP.Message import Message

from geom.errors import GeometryError
from geom.formats.iges import read_iges
from geom.formats.iges_text import is_iges
from geom.formats.step import Transfer, read_step
from geom.formats.step_names import components
from geom.formats.step_writer import write_components
from geom.solids import unmoved

MAX_MEGABYTES = 500  # a file is read into memory whole

_UTF16_MARKS = (b"\xff\xfe", b"\xfe\xff")
_STEP_HEADER = b"ISO-10303-21"
_BREP_HEADER = b"CASCADE Topology"
_BREP_UNIT = "millimetre"
_BREP_ENDING = re.compile(rb"[+-]\d+ \d+\s*0?\s*$")  # a whole file ends by naming its outermost shape


@contextmanager
def quiet_kernel() -> Iterator[None]:
    """Keeps OpenCASCADE's own printing out of the terminal."""
    printers = list(Message.DefaultMessenger_s().Printers())
    for printer in printers:
        Message.DefaultMessenger_s().RemovePrinter(printer)
    try:
        yield
    finally:
        for printer in printers:
            Message.DefaultMessenger_s().AddPrinter(printer)


def read_bodies(path: str | Path) -> cq.Assembly:
    """The shape in a STEP, IGES or BREP file, with the names of its components, for ``take_in`` to check.

    Its ``metadata`` has the ``unit`` that the file was written in, and the ``file_faults`` that ``take_in`` reports.
    """
    found = _read(Path(path))
    if isinstance(found, cq.Assembly):
        return found
    if not isinstance(found, Transfer):
        return cq.Assembly(found, unmoved(), metadata={"unit": _BREP_UNIT})
    with quiet_kernel():
        bodies = components(found)
    bodies.metadata |= {"unit": found.unit, "file_faults": found.faults, "meant_solid": found.meant_solid}
    return bodies


def _read(path: Path) -> Transfer | cq.Assembly | cq.Shape:
    data = _read_bytes(path)
    with quiet_kernel():
        start = data.find(_STEP_HEADER, 0, 1000)  # other text may come before it
        if start >= 0:
            return read_step(data[start:], path.name)
        if _BREP_HEADER in data[:200]:
            return _read_brep(data, path.name)
        if is_iges(data):
            return read_iges(data, path.name)
    raise GeometryError(f"{path.name} is not a STEP, IGES or BREP file; export the solid as STEP")


def _read_bytes(path: Path) -> bytes:
    """The file's contents, with UTF-16 turned into UTF-8."""
    try:
        if path.stat().st_size > 1e6 * MAX_MEGABYTES:
            raise GeometryError(f"{path.name} is over the limit of {MAX_MEGABYTES} MB")
        data = path.read_bytes()
    except OSError as error:
        raise GeometryError(f"{path} cannot be read ({error.strerror})") from None
    if data.startswith(_UTF16_MARKS):
        return data.decode("utf-16", "replace").encode()
    return data


def _read_brep(data: bytes, name: str) -> cq.Shape:
    if data.count(_BREP_HEADER) > 1:
        raise GeometryError(f"{name} is several BREP files joined together; export the shapes as one")
    damaged = GeometryError(f"{name} is a damaged or cut-off BREP file; export it again")
    if not _BREP_ENDING.search(data[-100:]):
        raise damaged
    try:
        return cq.Shape.importBrep(BytesIO(data))
    except Exception:  # OpenCASCADE's failures share no base class
        raise damaged from None


def export_shape(shape: cq.Shape, path: Path, bodies: Mapping[str, cq.Solid] | None = None) -> None:
    """Write STEP, STL or BREP, by the file's suffix. STEP keeps ``bodies``, the shape's solids by name, if given."""
    writers: dict[str, Callable[[str], bool]] = {
        ".step": lambda name: shape.exportStep(name).name == "IFSelect_RetDone",
        # Tessellating changes a shape's BREP, and with it the mesh, so STL comes from a copy.
        ".stl": lambda name: shape.copy().exportStl(name, tolerance=1e-3, angularTolerance=0.1),
        ".brep": shape.exportBrep,
    }
    if bodies:
        writers[".step"] = lambda name: write_components(bodies, Path(name))
    suffix = path.suffix.lower().replace(".stp", ".step")
    if suffix not in writers:
        raise GeometryError(f"cannot write {path.name}: use .step, .stl or .brep")
    with quiet_kernel():
        if not writers[suffix](str(path)):
            raise OSError(f"could not write {path}")
