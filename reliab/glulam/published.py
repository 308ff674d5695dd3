"""The published figures that ship with reliab, each file with its source."""

from typing import Any

from reliab.packaged import packaged_toml

DOUGLAS_FIR = ("douglas-fir", "mohadevan-2007", "bender-1985")
STOCKS = (*DOUGLAS_FIR, "spruce")


def published(name: str) -> dict[str, Any]:
    return packaged_toml(f"glulam/data/{name}.toml")


RULES = published("failure")


def built_in_stock(name: str) -> dict[str, Any]:
    """Return a stock's keys, with those of the stock that it is based on."""
    keys = published(name)
    if "base" not in keys:
        return keys
    base = published(keys.pop("base"))
    return base | keys | {"grades": {grade: own | keys["grades"][grade] for grade, own in base["grades"].items()}}
