"""The entities of a STEP file (ISO 10303-21), read as text and independently of OpenCASCADE."""

import re
from collections.abc import Container, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from geom.errors import GeometryError

# Some writers do not double an apostrophe in a name, so only one before a comma or a bracket ends a string.
_STRING_OR_COMMENT = re.compile(r"('(?:[^']+|''|'(?!\s*(?:[,)]|/\*)))*+'|/\*.*?\*/)")
_ENTITY = re.compile(r"#(\d+)\s*=\s*([^=]+)")
_SCOPE = re.compile(r"(#\d+\s*=)\s*&SCOPE\s*")
_END_OF_SCOPE = re.compile(r"ENDSCOPE\s*(/[^/]*/)?")  # with the entities that may be used outside it
# A byte of Latin-1, a run of UTF-16 or of UTF-32, the upper half of Latin-1, a code page, and a backslash.
_ESCAPE = re.compile(r"\\X\\([0-9A-F]{2})|\\X([24])\\((?:[0-9A-F]{4})*)\\X0\\|\\S\\([ -~])|\\P[A-I]\\|(\\\\)")
_HEADER = (
    "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');"
    "FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));ENDSEC;DATA;"
)


@dataclass(frozen=True, eq=False)
class StepText:
    """A file's name, and the text of each entity by its number. Strings hold no punctuation of STEP's own.

    ``written`` has each entity's strings as they stood in the file.
    """

    name: str
    entities: dict[int, str]
    written: dict[int, list[str]] = field(default_factory=dict)

    @cached_property
    def _by_type(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for number in self.entities:
            for kind in self.types(number):
                found.setdefault(kind, []).append(number)
        return found

    def types(self, number: int) -> list[str]:
        """One type, or all the keywords of a complex entity."""
        text = self.entities[number]
        return re.findall(r"(\w+)\s*\(", text) if text.startswith("(") else [text.partition("(")[0].strip()]

    def of_type(self, pattern: str) -> set[int]:
        """The entities with a type that matches a regular expression."""
        return {number for kind, found in self._by_type.items() if re.fullmatch(pattern, kind) for number in found}

    def references(self, number: int) -> list[int]:
        return references_in(self.entities[number])

    def reached_from(self, starts: Iterable[int], barred: Container[int] = ()) -> set[int]:
        """These entities and all that they are built from, without passing through ``barred``."""
        reached = set(starts)
        waiting = list(reached)
        while waiting:
            for number in self.references(waiting.pop()):
                if number not in reached and number not in barred:
                    reached.add(number)
                    waiting.append(number)
        return reached

    def strings(self, number: int) -> list[str]:
        return [text.strip() for text in re.findall(r"'([^']*)'", self.entities[number])]

    def spellings(self, number: int) -> list[str]:
        """An entity's strings as the designer typed them, with their punctuation and accents."""
        return [_decoded(text).strip() for text in self.written.get(number, ())]

    def describe(self, number: int) -> str:
        """Such as "#15 (MANIFOLD_SOLID_BREP 'Lever')", by which a user finds it in the file."""
        kind = next(iter(self.types(number)), "entity")
        label = next(iter(self.strings(number)), "")
        return f"#{number} ({kind} {label!r})" if label else f"#{number} ({kind})"

    def damaged(self, cause: str) -> GeometryError:
        return GeometryError(f"{self.name} is damaged: {cause}. Export it again")

    def encode(self) -> bytes:
        """As a STEP file, with the header on line 1 and then one entity to a line."""
        lines = [f"#{number}={text};" for number, text in self.entities.items()]
        return "\n".join([_HEADER, *lines, "ENDSEC;END-ISO-10303-21;\n"]).encode(errors="replace")


def references_in(text: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"#(\d+)", text)]


def parse_step(data: bytes, name: str) -> StepText:
    """Split a STEP file into its entities.

    Args:
        data: The file's contents.
        name: Its name, for messages.

    Raises:
        GeometryError: The file is cut off, or an entity is malformed, missing or defined in two ways.
    """
    # Line breaks mean nothing in STEP: a writer may put one inside a number or a reference.
    text = re.sub(r"[\r\n]+[ \t]*", "", data.decode(errors="surrogateescape"))
    if "END-ISO-10303-21" not in text.upper():
        raise GeometryError(f"{name} is truncated: it lacks STEP's closing line. Copy or export it again")
    pieces = _STRING_OR_COMMENT.split(text)
    strings = (piece[1:-1] for piece in pieces if _is_string(piece))
    text = "".join(map(_plain, pieces))
    text, _, after_end = text.partition("END-ISO-10303-21")
    if re.search(r"#\d+\s*=", after_end):
        raise GeometryError(f"{name} holds more entities after STEP's closing line. Export it again, as one file")
    step = StepText(name, {})
    in_data = False
    for statement in _statements(text):
        own_strings = list(islice(strings, statement.count("'") // 2))
        if re.fullmatch(r"DATA\s*(\(.*\))?|ENDSEC", statement):
            in_data = statement != "ENDSEC"
        elif entity := _ENTITY.fullmatch(statement):
            if step.entities.setdefault(int(entity[1]), entity[2]) != entity[2]:
                raise step.damaged(f"it defines #{entity[1]} twice, in different ways")
            if any(own_strings):
                step.written[int(entity[1])] = own_strings
        elif in_data:
            raise step.damaged(f"the entity that starts {statement[:40]!r} is malformed")
    for number in step.entities:
        for other in step.references(number):
            if other not in step.entities:
                raise step.damaged(f"#{number} refers to #{other}, which is not there")
    return step


def _statements(text: str) -> Iterator[str]:
    """Those within an entity's &SCOPE are ordinary ones, as every number is unique in the file."""
    owners = []
    for statement in filter(None, map(str.strip, text.split(";"))):
        while "SCOPE" in statement and (opening := _SCOPE.match(statement)):
            owners.append(opening[1])
            statement = statement[opening.end() :]
        if owners and (closing := _END_OF_SCOPE.match(statement)):
            statement = owners.pop() + statement[closing.end() :]
        yield statement


def _plain(piece: str) -> str:
    """A comment becomes a space, a string loses its punctuation, and keywords become capitals."""
    if piece.startswith("/*") and piece.endswith("*/"):
        return " "
    if _is_string(piece):
        return "'" + re.sub(r"[^\w .-]", "_", piece[1:-1]) + "'"
    return piece.upper()


def _is_string(piece: str) -> bool:
    return piece.startswith("'") and piece.endswith("'")


def _decoded(written: str) -> str:
    """Writers use STEP's escapes, UTF-8 or Latin-1, and CadQuery encodes UTF-8 twice."""
    try:
        written.encode()
    except UnicodeEncodeError:
        written = written.encode(errors="surrogateescape").decode("latin-1")
    with suppress(UnicodeError):
        written = written.encode("latin-1").decode()
    return _ESCAPE.sub(_unescaped, written.replace("''", "'"))


def _unescaped(escape: re.Match[str]) -> str:
    byte, width, run, upper_half, backslash = escape.groups()
    if byte:
        return chr(int(byte, 16))
    if width:
        return bytes.fromhex(run).decode("utf-16-be" if width == "2" else "utf-32-be", "replace")
    if upper_half:
        return chr(ord(upper_half) + 128)
    return "\\" if backslash else ""
