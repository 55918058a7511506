"""Sets a CadQuery script's top-level variables from ``geometry.parameters``.

As in CadQuery's CQGI, a variable can be set if the script gives it a plain value, and what the script derives from it
follows. That value also tells how to read the new one: as a number, as true or false, or as text.
"""

import ast
import dis
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from types import CodeType
from typing import Any

from studies.errors import suggest
from studies.inputs.quantities import read_number, split_quantity
from studies.inputs.unit_grammar import read_unit

Plain = bool | int | float | str
LIKELY_METRES = 1 / 200  # of the script's own value: a plain number below this is refused
SCRIPT_UNITS = ("mm", "deg")  # those that CadQuery works in


@dataclass(frozen=True)
class _Assignment:
    """The script gives a variable its plain ``value`` in ``statement``, which is one of ``block``."""

    value: Plain
    statement: ast.Assign | ast.AnnAssign
    block: list[ast.stmt]

    @property
    def is_count(self) -> bool:
        return isinstance(self.statement, ast.AnnAssign) and ast.unparse(self.statement.annotation) == "int"


class Script:
    """A script's text, read but not run.

    Raises:
        SyntaxError: It is not Python.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._tree = ast.parse(path.read_bytes(), str(path))
        self._as_written = self.compiled()
        self._assignments = dict(_plain_assignments(self._tree.body))

    def compiled(self) -> CodeType:
        return compile(self._tree, str(self.path), "exec", dont_inherit=True)

    def set(self, name: str, given: Any) -> Plain:
        """Assigns the variable anew, straight after the script does and on the same line. Returns what it gets.

        Raises:
            ValueError: The script has no such variable, the value would not count, or it is of the wrong kind.
        """
        assignment = self._assignment(name)
        value = _read(given, assignment, f"{self.path.name} has {name} = {assignment.value!r}")
        anew = ast.Assign(targets=[ast.Name(name, ast.Store())], value=ast.Constant(value))
        ast.fix_missing_locations(ast.copy_location(anew, assignment.statement))
        assignment.block.insert(assignment.block.index(assignment.statement) + 1, anew)
        return value

    def _assignment(self, name: str) -> _Assignment:
        script = self.path.name
        lines = sorted(_lines_that(self._as_written, name, "STORE_NAME", "STORE_GLOBAL"))
        if not lines:
            raise ValueError(f"{script} has no such top-level variable; {self._nearest(name)}")
        if len(lines) > 1:
            listed = " and ".join(map(str, lines))
            raise ValueError(f"{script} assigns it more than once, on lines {listed}; give the others another name")
        if name not in self._assignments:
            raise ValueError(
                f"{script}, line {lines[0]}, does not give it a plain value at the top level, as in {name} = 12. "
                "Write it so, or set what it is worked out from"
            )
        if not _lines_that(self._as_written, name, "LOAD_NAME", "LOAD_GLOBAL"):
            raise ValueError(f"{script} never uses this variable, so setting it would change nothing")
        return self._assignments[name]

    def _nearest(self, name: str) -> str:
        if not self._assignments:
            return f"it needs a line such as {name} = 12, outside any function"
        alike = [known for known in self._assignments if known.lower() == name.lower()]
        return f"did you mean {alike[0]!r}?" if alike else suggest(name, self._assignments)


def _plain_assignments(block: list[ast.stmt]) -> Iterator[tuple[str, _Assignment]]:
    for statement in block:
        if isinstance(statement, ast.If) and ast.unparse(statement.test) == "__name__ == '__main__'":
            yield from _plain_assignments(statement.body)
        elif isinstance(statement, ast.Assign | ast.AnnAssign) and statement.value:
            targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
            for target in targets:
                for name, value in _plain_values(target, statement.value).items():
                    yield name, _Assignment(value, statement, block)


def _plain_values(target: ast.expr, expression: ast.expr) -> Mapping[str, Plain]:
    """Each name on the left of an assignment that gets a plain value, as both do in ``width, drop = 20, -5``."""
    if isinstance(target, ast.Tuple | ast.List) and isinstance(expression, ast.Tuple | ast.List):
        if any(isinstance(item, ast.Starred) for item in (*target.elts, *expression.elts)):
            return {}
        pairs = zip(target.elts, expression.elts, strict=False)
        return {name: value for pair in pairs for name, value in _plain_values(*pair).items()}
    try:
        value = ast.literal_eval(expression)
    except (ValueError, TypeError):
        return {}
    return {target.id: value} if isinstance(target, ast.Name) and isinstance(value, Plain) else {}


def _lines_that(code: CodeType, name: str, *operations: str) -> list[int]:
    """The line of each place that does this to a global name. The compiler has told it from a function's own."""
    places = {
        step.positions
        for step in dis.get_instructions(code)
        if step.opname in operations and step.argval == name and step.positions
    }
    lines = [place.lineno or 0 for place in places]
    within = [operation for operation in operations if operation != "STORE_NAME"]  # there it is a class's attribute
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            lines += _lines_that(inner, name, *within)
    return lines


def _read(given: Any, assignment: _Assignment, as_written: str) -> Plain:
    """The given value, of the kind that the script's own is."""
    if isinstance(assignment.value, bool):
        word = str(given).lower()
        if word not in ("true", "false"):
            raise ValueError(f"{as_written}, so give true or false, not {given!r}")
        return word == "true"
    if isinstance(assignment.value, str):
        if not isinstance(given, str):
            raise ValueError(f"{as_written}, so give text in quotes, not {given!r}")
        return str(given)
    number = _in_script_units(given, as_written)
    is_bare = isinstance(given, int | float)
    if is_bare and 0 < abs(number) < LIKELY_METRES * abs(assignment.value):
        raise ValueError(f'{as_written}, so {given!r} may be in metres; write "{given} m" or "{given} mm"')
    if assignment.is_count and not number.is_integer():
        raise ValueError(f"{as_written} as an int, so give a whole number, not {given!r}")
    return int(number) if isinstance(assignment.value, int) and number.is_integer() else number


def _in_script_units(given: Any, as_written: str) -> float:
    """A length in millimetres, an angle in degrees, and a plain number as it is."""
    parts = split_quantity(str(given)) if isinstance(given, Plain) else None
    if not parts:
        raise ValueError(f'{as_written}, so give a number, or a length or an angle such as "12 mm", not {given!r}')
    digits, unit_text = parts
    number = read_number(digits)
    if not math.isfinite(number):
        raise ValueError(f"{given!r} is beyond any sensible range")
    if not unit_text:
        return number
    unit = read_unit(unit_text)
    for wanted in map(read_unit, SCRIPT_UNITS):
        if unit.made_of == wanted.made_of:
            return float(f"{number * unit.size / wanted.size:.12g}")  # so that 0.5 in is 12.7
    raise ValueError(f"{given!r} is neither a length nor an angle; give a plain number in the script's own unit")
