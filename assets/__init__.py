"""Files that ship with Liftwell, found through importlib.resources."""

from importlib.resources import files

__all__: list[str] = []


def font_path(*, bold: bool) -> str:
    """Atkinson Hyperlegible, a typeface drawn for readers with low vision."""
    name = f"AtkinsonHyperlegible-{'Bold' if bold else 'Regular'}.ttf"
    return str(files("fontpkg_atkinson_hyperlegible") / "files" / name)
