"""Bad input, and how a lower layer's complaint gets the name of the case key behind it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

from fem.errors import ModelError
from geom.errors import GeometryError
from mechanisms.errors import MechanismError

REFUSALS = (GeometryError, MechanismError, ModelError)


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the key or row, the cause and the fix.

    ``run``, ``analyse``, ``sweep`` and ``optimise`` raise it where the command line exits with code 2. A design that
    fails a check raises nothing: see ``Result.exit_code``.
    """


@contextmanager
def blame(key: str, /, **keys: str) -> Iterator[None]:
    """Turn a refusal into an ``InputError`` on ``key``, or on the entry of ``keys`` for its parameter."""
    try:
        yield
    except REFUSALS as error:
        parameter = getattr(error, "parameter", "")
        raise InputError(f"{keys.get(parameter, key)}: {error}") from error


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that ``word`` may be a misspelling of."""
    matches = get_close_matches(word.lower(), list(choices), n=1)
    return matches[0] if matches else None


def suggest(word: str, choices: Iterable[str]) -> str:
    """The nearest choice as a question, or else all of them."""
    choices = list(choices)
    near = nearest(word, choices)
    return f"choose from {', '.join(choices)}" if near is None else f"did you mean {near!r}?"
