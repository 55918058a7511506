"""A load, support, connection, mass or heat condition in words."""

import re
from typing import Any

import numpy as np

from studies.report.input_tables import given

# The fields of the model's terms, each with the unit to show it in.
_UNITS = {
    "force": "N",
    "moment": "N·m",
    "pressure": "MPa",
    "acceleration": "m/s²",
    "speed": "rpm",
    "axis": "",
    "point": "mm",
    "rise": "K",
    "move": "mm",
    "slides": "",
    "stiffness": "N/mm",
    "friction": "",
    "overlap": "µm",
    "reach": "mm",
    "mass": "kg",
    "inertia": "kg·m²",
    "temperature": "°C",
    "ambient": "°C",
    "power": "W",
    "flux": "W/m²",
    "film": "W/(m²·K)",
    "preload": "kN",
    "torque": "N·m",
    "shank_length": "mm",
    "embedding": "µm",
    "utilisation": "%",
}
_IN_OTHER_COLUMNS = ("face", "faces", "bodies", "name", "holes", "size", "grade")


def described(term: Any) -> str:
    """Its fields in words, as in "force 0, 0, -100 N; point 400, 0, 0 mm"."""
    words = []
    for key, value in _fields(term).items():
        label = key.replace("_", " ")
        if value is True:
            words.append(label)
        elif isinstance(value, str):
            words.append(f"{label} {value}")
        elif callable(value) or np.size(value) > 6:
            words.append(f"{label} that varies from place to place")
        elif key in _UNITS:
            words.append(f"{label} {given(value, _UNITS[key])}")
        else:  # of a user's own kind of term
            words.append(f"{label} {value}, in SI")
    return "; ".join(words)


def _fields(term: Any) -> dict[str, Any]:
    """Those that are set."""
    names = [name for name in getattr(term, "__dataclass_fields__", ()) if name not in _IN_OTHER_COLUMNS]
    values = {name: getattr(term, name) for name in names}
    return {name: value for name, value in values.items() if value is not None and value is not False}


def kind_of(term: Any) -> str:
    """Its class in words."""
    return re.sub("(?<=.)([A-Z])", r" \1", type(term).__name__).capitalize()
