"""The figures that standards and publications prescribe, each with its source."""

from reliab.packaged import packaged_toml

FIGURES, NOTATION = packaged_toml("codes/figures.toml"), packaged_toml("codes/notation.toml")
