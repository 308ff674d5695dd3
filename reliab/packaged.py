"""The files that ship with reliab."""

import tomllib
from importlib.resources import files
from typing import Any


def packaged_text(path: str) -> str:
    """`path` starts at the package, as in "codes/figures.toml"."""
    return files("reliab").joinpath(*path.split("/")).read_text(encoding="utf-8")


def packaged_toml(path: str) -> dict[str, Any]:
    return tomllib.loads(packaged_text(path))
