"""Files that ship with Liftwell, found through importlib.resources."""

import json
from functools import cache
from importlib.resources import files
from typing import Any

__all__: list[str] = []


@cache
def font_path(*, bold: bool) -> str:
    """Atkinson Hyperlegible, a typeface drawn for readers with low vision."""
    name = f"AtkinsonHyperlegible-{'Bold' if bold else 'Regular'}.ttf"
    return str(files("fontpkg_atkinson_hyperlegible") / "files" / name)


@cache
def read_model(name: str) -> dict[str, Any]:
    return json.loads((files("assets") / "models" / f"{name}.json").read_bytes())
