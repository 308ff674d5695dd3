"""What a code's rules take, and the steps that they give back, so that each result can be followed by hand."""

from dataclasses import dataclass, field

import pandas as pd

from reliab.packaged import packaged_toml

FIGURES = packaged_toml("codes/glulam/rules.toml")
_UNITS = {"m": 1e3, "m³": 1e9, "kPa": 1e-3, "kN": 1e3, "kN·m": 1e6, "%": 0.01}  # in N and mm


@dataclass(frozen=True, kw_only=True)
class DesignValues:
    """What a designer takes for the wood, in MPa. One that is not known is NaN."""

    bending: float
    shear: float
    moe: float
    stability: float  # the modulus for buckling
    origins: tuple[str, str, str]  # of the first three, in words
    source: str = "listed"  # of `bending`: or "given", or "derived"
    shear_assumed: bool = False
    at_size: bool = False  # whether `bending` is a 5th percentile that holds at this depth already


@dataclass(frozen=True, kw_only=True)
class Span:
    """A simply supported beam as it is built, in mm."""

    width: float
    depth: float
    length: float
    piece_width: float  # the widest piece in a lamination
    unbraced: float = 0.0  # of the compression edge
    wet: bool = False
    volume_exponent: float = 0.1  # of the NDS's CV, which depends on the species

    @property
    def between_braces(self) -> bool:
        """Whether it is braced within the span. The moment in the bay at midspan is then nearly constant."""
        return self.unbraced < self.length

    @property
    def area(self) -> float:
        return self.width * self.depth

    @property
    def section_modulus(self) -> float:
        return self.width * self.depth**2 / 6


@dataclass(frozen=True, kw_only=True)
class Duration:
    """The code's factor in one combination, and whether that is of dead load alone."""

    factor: float
    permanent: bool = False


@dataclass(frozen=True)
class Step:
    """One line of a calculation, with its `value` in its `unit`."""

    symbol: str
    formula: str
    value: float
    unit: str
    _in_n_and_mm: float = field(repr=False)


class CalculationSteps(list[Step]):
    """The steps to a resistance, which is the last of them."""

    def add(self, symbol: str, formula: str, value: float, unit: str = "") -> float:
        """`value` is in N, mm and MPa, like the `result`, and `unit` is the one to show it in."""
        self.append(Step(symbol, formula, float(value) / _UNITS.get(unit, 1.0), unit, float(value)))
        return value

    def wet(self, symbol: str, span: Span, factor: float) -> float:
        return self.add(symbol, "wet service" if span.wet else "dry service", factor if span.wet else 1.0)

    @property
    def result(self) -> float:
        return self[-1]._in_n_and_mm

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each step, with its value in its `unit`."""
        rows = [(each.symbol, each.formula, each.value, each.unit) for each in self]
        return pd.DataFrame(rows, columns=["symbol", "formula", "value", "unit"])

    def __str__(self) -> str:
        return self.to_frame().to_string(index=False, float_format="{:.5g}".format)
