"""Finds the example files that ship with umop."""

from pathlib import Path

_SUFFIXES = (".nadl", ".ar", ".pddl")


def example_files() -> dict[str, Path]:
    """Each example by file name: from `umop/examples` in a wheel, else from the top of the checkout."""
    package = Path(__file__).resolve().parent.parent
    installed = package / "examples"
    folder = installed if installed.is_dir() else package.parent.parent / "examples"
    return {path.name: path for path in sorted(folder.glob("*")) if path.suffix in _SUFFIXES}
