"""Names for the solids of a part, fit for result keys, and finding solids by name or number."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from numbers import Integral
from typing import TypeAlias

from geom.errors import GeometryError

MAX_NAME_LENGTH = 60  # of any name that becomes part of a key
NAMES_TO_LIST = 40  # in a message

# A body's name, a name for several bodies, or a solid's number from 1.
BodyKey: TypeAlias = str | int
# The indices of the solids that each number, original spelling or name of a group stands for.
Aliases: TypeAlias = Mapping[BodyKey, tuple[int, ...]]


@dataclass(frozen=True)
class BodyNames:
    """One of ``names`` for each solid. An alias whose solids are all omitted stands for none."""

    names: tuple[str, ...]
    aliases: Aliases

    @classmethod
    def from_lineages(cls, lineages: Sequence[Sequence[str]]) -> "BodyNames":
        """A solid's lineage is the names of the sub-assemblies round it, outermost first, and then its own."""
        wanted = [_fit_for_key(lineage[-1]) if lineage else str(number) for number, lineage in enumerate(lineages, 1)]
        aliases: dict[BodyKey, tuple[int, ...]] = {}
        for index, lineage in enumerate(lineages):
            aliases[index + 1] = (index,)
            for spelling in dict.fromkeys([*map(_fit_for_key, lineage), *lineage]):
                aliases[spelling] = (*aliases.get(spelling, ()), index)
        return cls(_made_unique(wanted, reserved=aliases), aliases)

    def knows(self, key: BodyKey) -> bool:
        """Whether the key stands for any body, kept or omitted."""
        return self._look_up(key) is not None

    def find(self, key: BodyKey, parameter: str = "body", or_omitted: bool = False) -> tuple[int, ...]:
        """The indices of the solids that a name or number stands for. A refusal blames ``parameter``."""
        found = self._look_up(key)
        if found is None:
            raise GeometryError(f"there is no body {key!r}; the bodies are {listed(self.names)}", parameter)
        if not found and not or_omitted:
            raise GeometryError(f"the body {key!r} is omitted; those kept are {listed(self.names)}", parameter)
        return found

    def find_one(self, key: BodyKey) -> int:
        """The index of the solid that a name or number stands for. Refuses a name for several."""
        indices = self.find(key)
        if len(indices) > 1:
            members = listed([self.names[index] for index in indices])
            raise GeometryError(f"{key!r} stands for {len(indices)} bodies; name one of {members}", "body")
        return indices[0]

    @property
    def numbers(self) -> list[int]:
        """Each solid's number in the source, from 1."""
        return sorted(key for key, indices in self.aliases.items() if isinstance(key, int) and indices)

    def without(self, omitted: Collection[int]) -> "BodyNames":
        """The other solids, which keep their names and numbers."""
        kept = [index for index in range(len(self.names)) if index not in omitted]
        new_index = {old: new for new, old in enumerate(kept)}
        aliases = {
            key: tuple(new_index[index] for index in indices if index in new_index)
            for key, indices in self.aliases.items()
        }
        for index in omitted:
            aliases[self.names[index]] = ()
        return BodyNames(tuple(self.names[index] for index in kept), aliases)

    def _look_up(self, key: BodyKey) -> tuple[int, ...] | None:
        if isinstance(key, bool) or not isinstance(key, str | Integral):
            return None
        if key in self.names:
            return (self.names.index(key),)
        if isinstance(key, str) and key not in self.aliases and key.isdecimal():
            return self.aliases.get(int(key))
        return self.aliases.get(key)


def listed(names: Sequence[str]) -> str:
    """The names with commas between, cut short if they are very many."""
    shown = ", ".join(names[:NAMES_TO_LIST])
    if len(names) > NAMES_TO_LIST:
        return f"{shown} and {len(names) - NAMES_TO_LIST} more, which `crosshead inspect` lists"
    return shown


def _fit_for_key(name: str) -> str:
    letters = (letter if letter.isprintable() and letter != "." else "_" for letter in name.strip())
    return "".join(letters)[:MAX_NAME_LENGTH]


def _made_unique(wanted: Sequence[str], reserved: Collection[BodyKey]) -> tuple[str, ...]:
    """Repeated names get _1, _2 and so on, passing over any that is taken."""
    uses = Counter(wanted)
    taken = {*wanted, *reserved}
    names = []
    for name in wanted:
        if uses[name] > 1:
            name = _first_free(name, taken)
            taken.add(name)
        names.append(name)
    return tuple(names)


def _first_free(stem: str, taken: Collection[BodyKey]) -> str:
    suffixes = (f"_{number}" for number in count(1))
    candidates = (stem[: MAX_NAME_LENGTH - len(suffix)] + suffix for suffix in suffixes)
    return next(name for name in candidates if name not in taken)
