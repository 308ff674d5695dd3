"""What a code's rules take, and the steps that they give back, so that each result can be followed by hand.

Lengths and duration factors may be arrays, for many zones of a beam at once. The rules then work on `ResultOnly`.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from reliab.packaged import packaged_toml

FIGURES = packaged_toml("codes/glulam/rules.toml")
_SYMBOLS = packaged_toml("codes/glulam/symbols.toml")
_SYMBOLS["all"] |= {
    effect + load: [f"{_SYMBOLS['all'][effect][0]} under the {name}"]
    for effect in "MVRΔ"
    for load, name in _SYMBOLS["loads"].items()
}
_UNITS = {
    "m": 1e3,
    "m³": 1e9,
    "kPa": 1e-3,
    "kN": 1e3,
    "kN·m": 1e6,
    "kN/m³": 1e-6,
    "kN⁵·m": 1e18,
    "%": 0.01,
}  # in N and mm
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
    hogging_ratio: float = 1.0  # the strength with the top face in tension, over `bending`
    bearing: float = float("nan")  # across the grain
    bearing_origin: str = ""
    origins: tuple[str, str, str]  # of the first three, in words
    source: str = "listed"  # of `bending`: or "given", or "derived"
    shear_assumed: bool = False
    at_size: bool = False  # whether `bending` is a 5th percentile that holds at this depth already

    def in_hogging(self) -> "DesignValues":
        origins = (f"in hogging, {self.origins[0]}", *self.origins[1:])
        return replace(self, bending=self.bending * self.hogging_ratio, origins=origins)


@dataclass(frozen=True, kw_only=True)
class ShearDiagram:
    """What CSA O86 takes from it: the largest shear force, the total load, and Σ l·(Va⁵ + Vb⁵ + 4·Vc⁵)."""

    largest: Any
    total_load: Any
    fifth_powers: Any


@dataclass(frozen=True, kw_only=True)
class Bearing:
    """A support. The pairs are to its left and its right, in mm from the edge of the bearing."""

    length: float
    to_end: tuple[float, float]  # of the beam
    to_force: tuple[float, float]  # the next support or point load


@dataclass(frozen=True, kw_only=True)
class Span:
    """A simple span as it is built, or one zone of another beam, in mm."""

    width: float
    depth: float
    length: Any
    piece_width: float  # the widest piece in a lamination
    unbraced: Any = 0.0  # of the compression edge
    wet: bool = False
    volume_exponent: float = 0.1  # of the NDS's CV, which depends on the species
    loading: str = "uniform"  # or "central", for one point load on a simple span; or "other"
    loaded_edge_held: bool = False  # in hogging, where the top edge is braced throughout
    shear: ShearDiagram | None = None  # unless the load is uniform on a simple span

    @property
    def between_braces(self) -> bool:
        """Whether the moment is taken as constant between braces, as it nearly is at midspan of a braced beam."""
        return self.loading == "other" or bool(np.all(self.unbraced < self.length - 1e-6))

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

    factor: Any
    permanent: bool = False
    loads: tuple[float, float] = (0.0, 0.0)  # the long-term and the standard-term load, from which CSA O86 finds it
    unit: str = "kPa"  # of those, which on other beams than a simple span are their effects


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
        text = f"{'−' if value < 0 else ''}{abs(value) / _UNITS.get(unit, 1.0):.6g} {unit}".strip()
        return f"({text}){match[2]}" if (unit and match[2]) or value < 0 else text + match[2]

    symbols = "|".join(map(re.escape, sorted(operands, key=len, reverse=True)))
    return re.sub(f"(?<!{_LETTER})({symbols})(?!{_LETTER})([²³⁴]?)", number, equation.replace("·", " × "))


class CalculationSteps(list[Step]):
    """The steps to a result, which is the last of them. Their texts are put together only when they are shown."""

    def __init__(self, steps: Iterable[Step] = (), *, code: str = "", operands: Operands | None = None) -> None:
        super().__init__(steps)
        self._code, self._operands = code, operands or {}

    def _add(self, symbol: str, formula: str, value: Any, unit: str, remark: str, operands: Operands | None) -> Any:
        self.append(Step(symbol, formula, float(value) / _UNITS.get(unit, 1.0), unit, float(value), remark, operands))
        return value

    def add(
        self,
        symbol: str,
        equation: str,
        value: Any,
        unit: str = "",
        *,
        remark: str = "",
        **operands: tuple[float, str],
    ) -> Any:
        """`value` is in N, mm and MPa, like the `result`, and `unit` is the one to show it in."""
        return self._add(symbol, equation, value, unit, remark, operands)

    def given(self, symbol: str, origin: str, value: Any, unit: str = "") -> Any:
        """Add a value that no equation gives."""
        return self._add(symbol, origin, value, unit, "", None)

    def choose(self, symbol: str, *branches: tuple[Any, str, Any], unit: str = "") -> Any:
        """Add the first of the (condition, equation, value) that holds. Without a value, it is 1 for that reason."""
        _, text, value = next(each for each in branches if each[0])
        return self.given(symbol, text, 1.0) if value is None else self.add(symbol, text, value, unit)

    def wet(self, symbol: str, span: Span, factor: float) -> float:
        return self.given(symbol, "wet service" if span.wet else "dry service", factor if span.wet else 1.0)

    @property
    def result(self) -> Any:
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


class ResultOnly(CalculationSteps):
    """Keeps no steps, and so takes arrays."""

    def _add(self, symbol: str, formula: str, value: Any, unit: str, remark: str, operands: Operands | None) -> Any:
        self._last = value
        return value

    def choose(self, symbol: str, *branches: tuple[Any, str, Any], unit: str = "") -> Any:
        found: Any = 0.0
        for holds, _, value in reversed(branches):
            found = np.where(holds, 1.0 if value is None else value, found)
        return self.given(symbol, "", found)

    @property
    def result(self) -> Any:
        return self._last
