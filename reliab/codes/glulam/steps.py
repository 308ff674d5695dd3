"""What a code's rules take, and the steps that they give back, so that each result can be followed by hand."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import pandas as pd

from reliab.packaged import packaged_toml

FIGURES = packaged_toml("codes/glulam/rules.toml")
_SYMBOLS = packaged_toml("codes/glulam/symbols.toml")
_UNITS = {"m": 1e3, "m³": 1e9, "kPa": 1e-3, "kN": 1e3, "kN·m": 1e6, "kN/m³": 1e-6, "%": 0.01}  # in N and mm
_LETTER = "[A-Za-z0-9α-ω′*]"
WIDEST_PIECE = "(bp is the width of the widest piece in a lamination)"
Operands = Mapping[str, tuple[float, str]]  # each symbol's value in N and mm, and the unit to show it in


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
    def operands(self) -> Operands:
        sizes = {"b": self.width, "d": self.depth, "bp": self.piece_width}
        return {"L": (self.length, "m"), "lu": (self.unbraced, "m")} | {
            key: (each, "mm") for key, each in sizes.items()
        }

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
    loads: tuple[float, float] = (0.0, 0.0)  # the long-term and the standard-term load, from which CSA O86 finds it


@dataclass(frozen=True)
class Step:
    """One line of a calculation, with its `value` in its `unit`. `formula` is its equation, or else its origin."""

    symbol: str
    formula: str
    value: float
    unit: str
    _in_n_and_mm: float = field(repr=False)
    _remark: str = field(default="", repr=False)
    _operands: Operands | None = field(default=None, repr=False)  # those that are no steps; None if it is no equation


def _with_numbers(equation: str, operands: Operands) -> str:
    """Return the equation with a number and its unit in the place of each symbol."""

    def number(match: re.Match[str]) -> str:
        value, unit = operands[match[1]]
        text = f"{value / _UNITS.get(unit, 1.0):.6g} {unit}".strip()
        return f"({text}){match[2]}" if unit and match[2] else text + match[2]

    symbols = "|".join(map(re.escape, sorted(operands, key=len, reverse=True)))
    return re.sub(f"(?<!{_LETTER})({symbols})(?!{_LETTER})([²³⁴]?)", number, equation.replace("·", " × "))


class CalculationSteps(list[Step]):
    """The steps to a result, which is the last of them. Their texts are put together only when they are shown."""

    def __init__(self, steps: Iterable[Step] = (), *, code: str = "", operands: Operands | None = None) -> None:
        super().__init__(steps)
        self._code, self._operands = code, operands or {}

    def _add(self, symbol: str, formula: str, value: float, unit: str, remark: str, operands: Operands | None) -> float:
        self.append(Step(symbol, formula, float(value) / _UNITS.get(unit, 1.0), unit, float(value), remark, operands))
        return value

    def add(
        self,
        symbol: str,
        equation: str,
        value: float,
        unit: str = "",
        *,
        remark: str = "",
        **operands: tuple[float, str],
    ) -> float:
        """`value` is in N, mm and MPa, like the `result`, and `unit` is the one to show it in."""
        return self._add(symbol, equation, value, unit, remark, operands)

    def given(self, symbol: str, origin: str, value: float, unit: str = "") -> float:
        """Add a value that no equation gives."""
        return self._add(symbol, origin, value, unit, "", None)

    def wet(self, symbol: str, span: Span, factor: float) -> float:
        return self.given(symbol, "wet service" if span.wet else "dry service", factor if span.wet else 1.0)

    @property
    def result(self) -> float:
        return self[-1]._in_n_and_mm

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each step, with its value in its `unit`, and its equation in symbols and in numbers."""
        rows, known, listed = [], dict(self._operands), _SYMBOLS["all"] | _SYMBOLS.get(self._code, {})
        for each in self:
            name, clause = (*listed[each.symbol], "")[:2]
            numbers = "" if each._operands is None else _with_numbers(each.formula, {**known, **each._operands})
            described = f"{name} {each._remark}".strip()
            rows.append((each.symbol, each.formula, each.value, each.unit, described, numbers, clause))
            known[each.symbol] = each._in_n_and_mm, each.unit
        return pd.DataFrame(
            rows, columns=["symbol", "formula", "value", "unit", "description", "substitution", "clause"]
        )

    def __str__(self) -> str:
        lines = []
        for row in self.to_frame().itertuples():
            sides = [
                row.symbol,
                *[row.formula, row.substitution] * bool(row.substitution),
                f"{row.value:.5g} {row.unit}",
            ]
            origin = f" ({row.formula})" * bool(row.formula and not row.substitution)
            lines.append(f"{row.description}: {' = '.join(sides).strip()}{origin}")
        return "\n".join(lines)
