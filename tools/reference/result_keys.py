"""Tables of result keys, from each study's ``result_keys.py``, and whether those describe a given key."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from importlib import import_module

from studies.display import UNITS
from studies.refinement import result_keys as refinement
from studies.registry import STUDIES
from tools.reference.markdown import prose, table

Topics = Mapping[str, Mapping[str, tuple[str, str]]]
WILDCARDS = {"KEY": "(?P<key>.+)", "PREFIX": ".+"}  # any other word in capitals stands for one name


def topics_of(study: str) -> Topics:
    return import_module(f"{STUDIES[study]}.result_keys").RESULT_KEYS


def result_keys(topics: Topics) -> Iterator[str]:
    for topic, keys in topics.items():
        rows = [[f"`{key}`", *_units(shown), prose(meaning)] for key, (shown, meaning) in keys.items()]
        yield f"### {topic}"
        yield table(["Key", "Unit", "Shown in", "Meaning"], rows)


def _units(shown: str) -> tuple[str, str]:
    if shown == refinement.AS_KEY:
        return shown, shown
    return f"`{UNITS[shown][0]}`", shown or "–"


@cache
def _expression(pattern: str) -> re.Pattern[str]:
    pieces = re.split(r"([A-Z]+)", pattern)
    for position, piece in enumerate(pieces):
        pieces[position] = WILDCARDS.get(piece, "[^.]+") if piece.isupper() else re.escape(piece)
    return re.compile("".join(pieces))


@cache
def described_units(study: str, key: str) -> frozenset[str]:
    """The shown unit of each pattern that fits the key. There is none if the key is not described."""
    units: set[str] = set()
    for keys in (*topics_of(study).values(), *refinement.RESULT_KEYS.values()):
        for pattern, (shown, _) in keys.items():
            match = _expression(pattern).fullmatch(key)
            if not match:
                continue
            if "key" not in match.groupdict():
                units.add(shown)
            elif inner_units := described_units(study, match["key"]):
                units |= inner_units if shown == refinement.AS_KEY else {shown}
    return frozenset(units)
