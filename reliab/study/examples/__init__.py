"""Commented studies that run as they stand, with the data that they read."""

import re
import tomllib
from importlib.resources import files
from pathlib import Path

from reliab.errors import InputError, unknown
from reliab.packaged import packaged_text

_NAMES = (
    "spacing",
    "check",
    "sizing",
    "continuous",
    "schedule",
    "assessment",
    "europe",
    "us",
    "tests",
    "layup",
    "claim",
    "calibration",
    "editions",
    "problem",
)


def example_studies() -> dict[str, str]:
    return {name: example_named(name) for name in _NAMES}


def example_titles() -> dict[str, str]:
    return {name: tomllib.loads(text)["title"] for name, text in example_studies().items()}


def example_named(name: str) -> str:
    if name not in _NAMES:
        raise InputError(unknown("example", name, _NAMES))
    return packaged_text(f"study/examples/{name}.toml")


def example_data(name: str) -> dict[str, bytes]:
    named = re.findall(r'^[^#\n]*file = "([^"]+)"', example_named(name), re.MULTILINE)
    return {each: files(__name__).joinpath(each).read_bytes() for each in named}


def write_example(name: str, folder: Path) -> Path:
    """Write study.toml and its data, and return the study's path. No other content is ever replaced."""
    contents = {folder / "study.toml": example_named(name).encode()}
    contents |= {folder / each: data for each, data in example_data(name).items()}
    try:
        for path, content in contents.items():
            if path.exists() and path.read_bytes() != content:
                raise InputError(f"{path} is there already. Move it, or give another --out.")
        folder.mkdir(parents=True, exist_ok=True)
        for path, content in contents.items():
            path.write_bytes(content)
    except OSError as error:
        raise InputError(f"cannot write into {folder}: {error.strerror}. Give another --out.") from None
    return folder / "study.toml"
