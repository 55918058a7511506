"""Meshes on disk, in millimetres."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from geom.errors import GeometryError
from geom.units import mm

if TYPE_CHECKING:
    import meshio

    from geom.mesh import Mesh

# meshio guesses ANSYS for .msh, so each format is named.
FORMATS = {".msh": "gmsh22", ".vtu": "vtu", ".xdmf": "xdmf", ".inp": "calculix"}
# Our symmetric tensors are xx, yy, zz, xy, yz, xz, as VTK's are. XDMF's are xx, xy, xz, yy, yz, zz.
XDMF_TENSOR_ORDER = [0, 3, 5, 1, 4, 2]
GMSH_FIELD_SHAPES = ((), (1,), (3,), (9,))  # at a node, .msh holds a scalar, a vector or a full tensor
LINES_AT_ONCE = 10_000
MAX_NAME_LENGTH = 60  # leaves room for a prefix within CalculiX's 80 characters


def mesh_format(path: Path) -> str:
    """The format's name for the file's suffix, or a refusal."""
    if path.suffix.lower() not in FORMATS:
        raise GeometryError(f"cannot write {path.name}: use one of {', '.join(FORMATS)}")
    return FORMATS[path.suffix.lower()]


def write_mesh(mesh: "Mesh", path: Path, fields: Mapping[str, np.ndarray]) -> None:
    """Named faces become physical groups in .msh, node sets in .inp, and 0/1 nodal fields otherwise."""
    file_format = mesh_format(path)
    if file_format == "calculix":
        if fields:
            raise GeometryError(f"{path.name} cannot hold fields; write them to .vtu, .xdmf or .msh")
        path.write_text("\n".join(calculix_mesh(mesh)) + "\n", encoding="ascii")
        return
    point_data = dict(zip(plain_names(fields), fields.values(), strict=True))
    if file_format == "xdmf":
        point_data = {name: _in_xdmf_order(field) for name, field in point_data.items()}
    if file_format == "gmsh22":
        data = _with_physical_groups(mesh, _split_for_gmsh(point_data))
    else:
        data = _with_face_fields(mesh, point_data)
    data.write(path, file_format=file_format)


def _in_xdmf_order(field: np.ndarray) -> np.ndarray:
    """XDMF takes any six columns for a symmetric tensor."""
    if np.shape(field)[1:] == (6,):
        return np.asarray(field)[:, XDMF_TENSOR_ORDER]
    return field


def _split_for_gmsh(point_data: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
    """A field of a shape that .msh cannot hold becomes one scalar field for each column."""
    fields = dict(point_data)
    for name, field in point_data.items():
        if np.shape(field)[1:] not in GMSH_FIELD_SHAPES:
            for number, column in enumerate(fields.pop(name).T, 1):
                fields[f"{name}_{number}"] = column
    return fields


def _with_physical_groups(mesh: "Mesh", point_data: dict[str, np.ndarray]) -> "meshio.Mesh":
    """Each solid and each named face is a physical group, which is a [tag, dimension]."""
    import meshio

    cells = [("tetra10", mesh.cells)]
    tags = [mesh.solid + 1]
    groups = {f"solid_{tag}": [tag, 3] for tag in range(1, len(mesh.materials) + 1)}
    for tag, (plain, name) in enumerate(_face_names(mesh), len(groups) + 1):
        triangles = mesh.triangles(name)
        cells.append(("triangle6", triangles))
        tags.append(np.full(len(triangles), tag))
        groups[plain] = [tag, 2]
    cell_data = {"gmsh:physical": tags, "gmsh:geometrical": tags}
    return meshio.Mesh(mesh.points / mm, cells, point_data=point_data, cell_data=cell_data, field_data=groups)


def _with_face_fields(mesh: "Mesh", point_data: dict[str, np.ndarray]) -> "meshio.Mesh":
    """Each named face is a nodal field, which is 1 on the face and 0 elsewhere."""
    import meshio

    for plain, name in _face_names(mesh):
        on_face = np.zeros(len(mesh.points), np.int8)
        on_face[mesh.nodes(name)] = 1
        point_data[f"face_{plain}"] = on_face
    cells = [("tetra10", mesh.cells)]
    return meshio.Mesh(mesh.points / mm, cells, point_data=point_data, cell_data={"solid": [mesh.solid + 1]})


def _face_names(mesh: "Mesh") -> Iterator[tuple[str, str]]:
    """Each face's name in a file, and its name in the mesh."""
    return zip(plain_names(mesh.faces), mesh.faces, strict=True)


def unaccented(text: str) -> str:
    """The text without its accents. The Turkish dotless i has no decomposition, and is replaced."""
    letters = unicodedata.normalize("NFKD", text.replace("ı", "i"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def plain_names(names: Iterable[str]) -> list[str]:
    """Distinct names of letters, digits and underscores, which every format and file system takes."""
    found: list[str] = []
    for name in names:
        underscored = re.sub(r"[^A-Za-z0-9]+", "_", unaccented(name))
        plain = underscored.strip("_")[:MAX_NAME_LENGTH] or "unnamed"
        while plain.lower() in map(str.lower, found):
            plain += f"_{len(found) + 1}"
        found.append(plain)
    return found


def calculix_mesh(mesh: "Mesh") -> Iterator[str]:
    """Nodes, C3D10 elements and node sets. CalculiX reads only 20 characters of a number."""
    yield "*NODE, NSET=NALL"
    numbers = np.arange(1, len(mesh.points) + 1)
    yield from _lines("%d,%.12e,%.12e,%.12e", np.column_stack([numbers, mesh.points / mm]))
    for solid in range(len(mesh.materials)):
        yield f"*ELEMENT, TYPE=C3D10, ELSET=SOLID{solid + 1}"
        members = np.flatnonzero(mesh.solid == solid)
        numbered_from_one = np.column_stack([members, mesh.cells[members]]) + 1
        yield from _lines("%d" + 10 * ",%d", numbered_from_one)
    for plain, name in _face_names(mesh):
        yield f"*NSET, NSET=FACE_{plain.upper()}"
        yield from (f"{node}," for node in mesh.nodes(name) + 1)


def _lines(layout: str, rows: np.ndarray) -> Iterator[str]:
    """Many lines to a piece, as formatting them together takes half the time."""
    for start in range(0, len(rows), LINES_AT_ONCE):
        some = rows[start : start + LINES_AT_ONCE]
        yield "\n".join([layout] * len(some)) % tuple(some.ravel().tolist())
