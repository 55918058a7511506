"""The records of an IGES file, read as text and independently of OpenCASCADE."""

import re
from codecs import BOM_UTF8
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from geom.errors import GeometryError

WIDTH = 80  # of a record: 72 columns of data, a letter for the section, and a number within it
# By the flag in the global section: the unit, its size in mm, and the names that may go with it.
_UNITS = {
    1: ("inch", 25.4, ("IN", "INCH")),
    2: ("millimetre", 1.0, ("MM",)),
    4: ("foot", 304.8, ("FT",)),
    5: ("mile", 1609344.0, ("MI",)),
    6: ("metre", 1e3, ("M",)),
    7: ("kilometre", 1e6, ("KM",)),
    8: ("mil", 0.0254, ("MIL",)),
    9: ("micrometre", 1e-3, ("UM",)),
    10: ("centimetre", 10.0, ("CM",)),
    11: ("microinch", 2.54e-5, ("UIN",)),
}
_BY_NAME = 3  # the flag that leaves the unit to its name
_SCALE, _UNIT_FLAG, _UNIT_NAME = 12, 13, 14  # places in the global section, from 0
_INSTANCE = 408  # of a subfigure, which is how CAD systems write a component
_ALL_NUMBERS = {*range(100, 129), *range(140, 145), 186, _INSTANCE, *range(502, 515)}
_NUMBER = re.compile(r"\s*([-+]?(\d+\.?\d*|\.\d+)([DEde][-+]?\d+)?)?\s*")
_FIRST_RECORD = re.compile(rb".{0,144}?[SG][ 0]{6}1")


@dataclass(frozen=True)
class IgesText:
    """A file's name, and the 72 columns of data in each record, by section. Entities count from 1."""

    name: str
    sections: dict[str, list[str]]

    @property
    def count(self) -> int:
        return len(self.sections["D"]) // 2

    def type_of(self, entity: int) -> int:
        return self._field(entity, 0)

    def describe(self, entity: int) -> str:
        """Such as "the entity at D57 (type 144)", by which a user finds it in the file."""
        return f"the entity at D{2 * entity - 1} (type {self.type_of(entity)})"

    def component_name(self, entity: int) -> str:
        """The name of the subfigure that an entity places, or ""."""
        with suppress(ValueError, IndexError):
            if self.type_of(entity) == _INSTANCE:
                definition = (int(self._parameters(entity)[1]) + 1) // 2
                return self._parameters(definition)[2].strip()
        return ""

    def unit(self) -> tuple[str, float]:
        """The unit of length, and what one of the file's lengths is in mm."""
        given = [text.strip() for text in _split("".join(self.sections["G"]), self._delimiters)] + [""] * _UNIT_NAME
        try:
            flag = int(given[_UNIT_FLAG] or _BY_NAME)
            scale = float(given[_SCALE].upper().replace("D", "E") or 1)
        except ValueError:
            raise self.damaged("its unit cannot be read") from None
        name = given[_UNIT_NAME].upper()
        named = next((key for key, (_, _, names) in _UNITS.items() if name in names), None)
        unit = _UNITS.get((named or 0) if flag == _BY_NAME else flag)
        if unit is None:
            raise self.damaged("it states no unit of length that is known")
        if named and unit != _UNITS[named]:
            raise self.damaged(f"it gives its unit both as {unit[0]} and as {_UNITS[named][0]}")
        if scale != 1:  # OpenCASCADE would take no notice of it
            raise GeometryError(f"{self.name} is drawn at a scale of {scale:g}. Export it at full size")
        return unit[:2]

    def garbled(self) -> Iterator[int]:
        """The curves, surfaces and positions with a parameter that is no number. OpenCASCADE would take it for 0."""
        for entity in range(1, self.count + 1):
            if self.type_of(entity) in _ALL_NUMBERS:
                try:
                    is_sound = all(_NUMBER.fullmatch(text) for text in self._parameters(entity))
                except ValueError:
                    is_sound = False
                if not is_sound:
                    yield entity

    def damaged(self, cause: str) -> GeometryError:
        return GeometryError(f"{self.name} is damaged: {cause}. Export it again")

    def encode(self) -> bytes:
        """With records of exactly 80 ASCII characters."""
        header = [record for record in self.sections["G"] if record.strip()]  # a blank one derails OpenCASCADE
        records = [
            f"{data}{letter}{number:7d}\n"
            for letter, section in (self.sections | {"G": header}).items()
            for number, data in enumerate(section, 1)
        ]
        return "".join(records).encode("ascii", "replace")

    @cached_property
    def _delimiters(self) -> str:
        """That between parameters, and that after the last."""
        start = re.match(r"\s*(?:1H(.))?.\s*(?:1H(.))?", "".join(self.sections["G"]))
        return (start[1] or ",") + (start[2] or ";") if start else ",;"

    def _field(self, entity: int, place: int) -> int:
        """One of the nine in each of an entity's two directory records."""
        record = self.sections["D"][2 * (entity - 1) + place // 9]
        return int(record[8 * (place % 9) :][:8].strip() or 0)

    def _parameters(self, entity: int) -> list[str]:
        first = self._field(entity, 1) - 1
        records = self.sections["P"][first : first + self._field(entity, 12)]
        return _split("".join(record[:64] for record in records), self._delimiters)


def is_iges(data: bytes) -> bool:
    return bool(_FIRST_RECORD.match(data[:1000].removeprefix(BOM_UTF8).lstrip(b"\r\n")))


def parse_iges(data: bytes, name: str) -> IgesText:
    """Split an IGES file into its sections. Refuses one that is cut off, or has lost or gained a record."""
    iges = IgesText(name, {letter: [] for letter in "SGDPT"})
    lines = [line.rstrip() for line in data.removeprefix(BOM_UTF8).rstrip(b"\x00\x1a \r\n").splitlines()]
    if len(lines) == 1:  # as on tape, with no line breaks
        lines = [lines[0][start : start + WIDTH] for start in range(0, len(lines[0]), WIDTH)]
    if not re.search(rb"T[ 0]{6}1$", lines[-1]):
        raise GeometryError(f"{name} is truncated: it lacks IGES's closing record. Copy or export it again")
    for number, line in enumerate(lines, 1):
        if not line:
            continue
        text = line.decode("latin-1") if len(line) == WIDTH else line.decode(errors="replace")
        if text[-8:-7] == "S":  # free text, which people edit
            text = text[:-8].ljust(WIDTH - 8)[: WIDTH - 8] + text[-8:]
        section = iges.sections.get(text[-8:-7])
        if len(text) != WIDTH or section is None:
            raise iges.damaged(f"line {number} is no IGES record of {WIDTH} columns")
        if text[-7:].strip().lstrip("0") != str(len(section) + 1):
            raise iges.damaged(f"a record is missing or repeated at line {number}")
        section.append(text[:-8])
    for letter, count in re.findall(r"([DP])\s*(\d+)", iges.sections["T"][0]):
        if int(count) != len(iges.sections[letter]):
            raise iges.damaged(f"it has {len(iges.sections[letter])} of the {int(count)} records of section {letter}")
    if not all(record[:8].strip().isdecimal() for record in iges.sections["D"]) or len(iges.sections["D"]) % 2:
        raise iges.damaged("its directory of entities is malformed")
    return iges


def _split(text: str, delimiters: str) -> list[str]:
    """The parameters. A string is written with its length, as in 2HMM, and may hold delimiters."""
    parameters = []
    parameter = re.compile(rf"\s*(\d+)H|([^{re.escape(delimiters)}]*)")
    position = 0
    while found := parameter.match(text, position):
        end = found.end() + int(found[1] or 0)
        parameters.append(text[found.end() : end] if found[1] else found[2])
        position = text.find(delimiters[0], end) + 1
        if not position or delimiters[1] in text[end:position]:
            break
    return parameters
