"""Units and headings as a reader sees them. The stored tables are in SI, whatever the study's `units`."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from reliab import units
from reliab.declarations import declared_units
from reliab.words import WORDS

_INCH, _FOOT = (units.factor(each, "length") for each in ("in", "ft"))
_POUND = units.factor("lb/mm", "line load")  # N
# SI unit: the imperial one, its size in the SI one, and the form of a number in it
_IMPERIAL = {
    "mm": ("in", _INCH, ".4g"),
    "cm": ("in", _INCH / 10, ".3g"),
    "m": ("ft", _FOOT / 1e3, ".4g"),
    "1/m": ("1/ft", 1e3 / _FOOT, ".3g"),
    "mm²": ("in²", _INCH**2, ".4g"),
    "mm³": ("in³", _INCH**3, ".4g"),
    "mm⁴": ("in⁴", _INCH**4, ".4g"),
    "m³": ("ft³", (_FOOT / 1e3) ** 3, ".3g"),
    "MPa": ("psi", units.factor("psi", "stress"), ",.0f"),
    "kPa": ("psf", 1e3 * units.factor("psf", "stress"), ".3g"),
    "kN/m": ("plf", units.factor("plf", "line load"), ",.0f"),
    "kN": ("lb", _POUND / 1e3, ",.0f"),
    "kN·m": ("lb·ft", _POUND * _FOOT / 1e6, ",.0f"),
    "kN⁵·m": ("lb⁵·ft", (_POUND / 1e3) ** 5 * _FOOT / 1e3, ".4g"),
    "kN/m³": ("pcf", _POUND * 1e6 / _FOOT**3, ".3g"),
    "kg/m³": ("pcf", units.factor("pcf", "density"), ".3g"),
}
_ENDINGS = {
    "_kn_per_m": "kN/m",
    "_knm": "kN·m",
    "_kn": "kN",
    "_per_mpa": "1/MPa",
    "_per_m": "1/m",
    "_mpa": "MPa",
    "_kpa": "kPa",
    "_mm": "mm",
    "_cm": "cm",
    "_m3": "m³",
    "_m": "m",
    "_min": "min",
}
_WORDS = {
    "beta": "β",
    "dbeta": "dβ",
    "pf": "Pf",
    "cov": "CoV",
    "se": "standard error",
    "moe": "MOE",
    "mor": "MOR",
    "r05": "R05",
    "aic": "AIC",
    "form": "FORM",
    "sorm": "SORM",
    "p05": "5%",
    "p995": "99.5%",
    "layup": "lay-up",
    "dmean": "/d(mean)",
    "dsd": "/d(sd)",
}
_NUMBER = r"\d+(?:\.\d+)?(?:e\+\d+)?"
# Not inside quotes, which hold what a user wrote or should write.
_QUANTITY = re.compile(rf'(?<![\w.,"])(?:({_NUMBER}) to )?({_NUMBER}) (kN/m|kN|kg/m³|MPa|kPa|mm|m)(?![\w/"])')
_KEY = re.compile(r"`([\w .=-]+)`")


def _ending(column: str) -> str:
    """Return the end of a column's name that gives its unit. A declared column has only the unit that is declared."""
    unit = declared_units().get(column)
    return next((each for each in _ENDINGS if column.endswith(each) and unit in (None, _ENDINGS[each])), "")


@dataclass(frozen=True)
class Units:
    imperial: bool = False

    def _of(self, unit: str) -> tuple[str, float, str]:
        return _IMPERIAL[unit] if self.imperial and unit in _IMPERIAL else (unit, 1.0, "")

    def name(self, unit: str) -> str:
        return self._of(unit)[0]

    def size(self, unit: str) -> float:
        """Return the size of the unit that is shown for this one."""
        return self._of(unit)[1]

    def number(self, value: float, unit: str, form: str = ".4g") -> str:
        _, size, own = self._of(unit)
        return format(value / size, own or form)

    def say(self, value: float, unit: str, form: str = ".4g") -> str:
        return f"{self.number(value, unit, form)} {self.name(unit)}"

    def at_most(self, metres: float) -> str:
        """A maximum spacing is rounded down, to the safe side."""
        if not math.isfinite(metres):
            return "none" if math.isnan(metres) else "unlimited"
        value = metres / self.size("m")
        digits = 2 if value >= 1 else 3
        return f"{math.floor(value * 10**digits + 1e-6) / 10**digits:.{digits}f} {self.name('m')}"

    def section(self, width: float, depth: float) -> str:
        return f"{self.number(width, 'mm')} × {self.say(depth, 'mm')}"

    def text(self, text: str) -> str:
        """Return a stored note or message in these units, and without the marks around the names of keys."""

        def converted(match: re.Match[str]) -> str:
            values = (float(f"{float(each) / self.size(match[3]):.3g}") for each in match.group(1, 2) if each)
            return f"{' to '.join(f'{value:,.10g}' for value in values)} {self.name(match[3])}"

        if not isinstance(text, str):
            return text
        return _KEY.sub(r"\1", _QUANTITY.sub(converted, text) if self.imperial else text)

    def label(self, label: str) -> str:
        """Return the label of an axis, which ends in its unit in brackets."""
        found = re.fullmatch(r"(.*)\((1/(?=MPa))?(.+)\)", label)
        return f"{found[1]}({found[2] or ''}{self.name(found[3])})" if found else label

    def unit_of(self, column: str) -> str:
        """Return the SI unit in which a column is stored, if its name has one."""
        return _ENDINGS.get(_ending(column), "")

    def heading(self, column: str, *, in_full: bool = False) -> str:
        """A workbook's headings follow the column names. Those of a report are written `in_full`."""
        name = column.removesuffix(ending := _ending(column))
        words = " ".join(_WORDS.get(word, word) for word in name.split("_")).replace(" /", "/")
        words = WORDS["column"].get(name, words) if in_full else words
        return f"{words} ({self.name(_ENDINGS[ending])})" if ending else words

    def table(self, table: pd.DataFrame, *, by_row: Sequence[str]) -> pd.DataFrame:
        """Return the table in these units, under the same column names. `by_row` columns have the unit of their row."""
        sizes = {column: self.size(_ENDINGS[end]) for column in table if (end := _ending(column))}
        changes = {column: table[column] / size for column, size in sizes.items() if size != 1}
        for column in {"message", "text"} & set(table):
            changes[column] = table[column].map({each: self.text(each) for each in table[column].unique()})
        if by_row and self.imperial:
            changes |= {each: table[each] / table["unit"].map(self.size) for each in by_row if each in table}
            changes["unit"] = table["unit"].map(self.name)
        return table.assign(**changes) if changes else table
