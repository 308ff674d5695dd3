"""The figures that standards and publications prescribe, each with its source."""

import tomllib
from importlib.resources import files

FIGURES = tomllib.loads(files("reliab.codes").joinpath("figures.toml").read_text(encoding="utf-8"))
