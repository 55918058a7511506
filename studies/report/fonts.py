"""The DejaVu fonts that come with Matplotlib, which have the Latin, Greek and Cyrillic letters and our symbols."""

from importlib.util import find_spec
from pathlib import Path


def font_file(name: str) -> Path:
    """Found without importing Matplotlib, which takes as long as a picture does."""
    package = find_spec("matplotlib")
    assert package and package.origin
    return Path(package.origin).parent / "mpl-data" / "fonts" / "ttf" / f"{name}.ttf"
