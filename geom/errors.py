"""What can go wrong between parameters and a mesh."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

FAULTS_TO_LIST = 8  # in one message
FACES_TO_LIST = 6  # for one fault

Point: TypeAlias = tuple[float, float, float]


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong with a CAD model. ``str(fault)`` says it all.

    Attributes:
        words: What is wrong, as a clause.
        body: The body's name, or "" if the fault is the whole file's.
        faces: The numbers of the faces at fault, as ``crosshead inspect`` prints them.
        point: Where to look, in mm.
        lines: The edges at fault, each as a row of points in mm.
    """

    words: str
    body: str = ""
    faces: tuple[int, ...] = ()
    point: Point | None = None
    lines: tuple[tuple[Point, ...], ...] = field(default=(), repr=False)

    def __str__(self) -> str:
        where = [f"body {self.body}"] if self.body else []
        if self.faces:
            numbers = ", ".join(map(str, self.faces[:FACES_TO_LIST]))
            more = f" and {len(self.faces) - FACES_TO_LIST} more" if len(self.faces) > FACES_TO_LIST else ""
            where.append(f"{'faces' if len(self.faces) > 1 else 'face'} {numbers}{more}")
        if self.point:
            where.append(f"at {coordinates(self.point)} mm")
        return f"{', '.join(where)}: {self.words}" if where else self.words


def coordinates(point: Sequence[float]) -> str:
    """Such as "(0, 12.5, 40)"."""
    return "({:g}, {:g}, {:g})".format(*(round(x, 3) + 0.0 for x in point))  # no "-0"


class GeometryError(ValueError):
    """The input describes no valid part, face or mesh.

    Args:
        message: What is wrong, and what to do about it.
        parameter: The name of the argument at fault, or "" if no one argument is.
        faults: What is wrong with a CAD model, one by one: each has ``words``, ``body``, ``faces`` and ``point``.

    Attributes:
        parameter: As given.
        faults: As given.
    """

    def __init__(self, message: str, parameter: str = "", faults: Sequence[Fault] = ()) -> None:
        super().__init__(message)
        self.parameter = parameter
        self.faults = tuple(faults)


class MeshError(RuntimeError):
    """The mesher crashed, hung, or gave no mesh that can be trusted."""


def require(condition: bool, parameter: str, message: str) -> None:
    """Raise ``GeometryError`` about ``parameter`` unless the condition holds."""
    if not condition:
        raise GeometryError(message, parameter)


def require_no_faults(faults: Sequence[Fault]) -> None:
    """Raise one ``GeometryError`` for all the faults, if there are any."""
    if not faults:
        return
    remedy = "Repair the model in your CAD system, and export it again"
    if any(fault.faces for fault in faults):
        remedy += ". `crosshead inspect` draws the faults in red"
    if len(faults) == 1:
        raise GeometryError(f"{faults[0]}. {remedy}", faults=faults)
    lines = [f"- {fault}" for fault in faults[:FAULTS_TO_LIST]]
    if len(faults) > FAULTS_TO_LIST:
        lines.append(f"- and {len(faults) - FAULTS_TO_LIST} more")
    raise GeometryError("\n".join([f"the model has {len(faults)} faults:", *lines, remedy]), faults=faults)
