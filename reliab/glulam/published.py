"""The published figures that ship with reliab, each file with its source."""

import tomllib
from importlib.resources import files
from typing import Any

STOCKS = ("douglas-fir", "bender-1985")


def published(name: str) -> dict[str, Any]:
    return tomllib.loads(files("reliab.glulam").joinpath("data", f"{name}.toml").read_text(encoding="utf-8"))
