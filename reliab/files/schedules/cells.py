"""The cells of a schedule as quantities with their units, such as "7.5 m", which the objects then check."""

import re
from dataclasses import dataclass
from typing import Any

from reliab import units
from reliab.errors import InputError
from reliab.files.tables.numbers import MISSING, readings

_BETWEEN = re.compile(r"(?<![eE])\+|;|\||, +| +/ +| and ")
_SLASHES = re.compile(r"[\d.,]+(/[\d.,]+)+")
_NUMBER_AND_UNIT = re.compile(r"([-+]?[\d.,]+) *([^\d.,/ ].*)")
_AS_ASCII = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {ord("−"): ord("-")}  # full-width characters
_SWITCHES = dict.fromkeys(("yes", "y", "true", "x", "1"), True) | dict.fromkeys(("no", "n", "false", "0"), False)


def text_of(cell: Any) -> str:
    text = f"{cell:.15g}" if isinstance(cell, float) else "" if cell is None else str(cell)
    return " ".join(text.split())


def is_empty(cell: Any) -> bool:
    """An error such as #N/A, or the text NaN, is a calculation that has failed, and not an empty cell."""
    text = text_of(cell).casefold()
    return text in (*MISSING, "<na>") and not (isinstance(cell, str) and text in ("#n/a", "nan"))


def switch(cell: Any) -> bool:
    if (text := text_of(cell).casefold()) not in _SWITCHES:
        raise InputError(f'"{text_of(cell)[:40]}" must be yes or no.')
    return _SWITCHES[text]


@dataclass(frozen=True)
class CellReader:
    """`decimal` is the decimal mark, if it is given or the file shows it."""

    decimal: str | None
    delimiter: str

    def _number(self, text: str, *, listed: bool) -> float | None:
        found = readings(text)
        mark = self.decimal or {",": ".", ";": ","}.get(self.delimiter)
        if listed and "," in text and mark != "," and len(found) == 1 and "," in found:
            one, two = text.replace(",", "."), text.replace(",", " + ")
            raise InputError(f'"{text}" may be one value or two. Write one as {one}, or two as {two}.')
        if len(set(found.values())) < 2:
            return next(iter(found.values()), None)
        if not mark and "," in text:
            raise InputError(f'"{text}" is ambiguous. Say which is the decimal mark: decimal = "." or ",".')
        return found[mark or "."]

    def quantity(self, cell: Any, unit: str | None, kind: str, *, listed: bool = False) -> str:
        """A cell may have a unit of its own, and may be a fraction, or feet and inches."""
        text = text_of(cell).translate(_AS_ASCII)
        if isinstance(cell, bool) or len(text) > 70 or not re.search(r"[\d¼½¾⅛⅜⅝⅞]", text) or text.startswith("#"):
            raise InputError(f'"{text[:40]}" is not a number. Correct it.')
        number = float(cell) if isinstance(cell, int | float) else self._number(text, listed=listed)
        if number is not None:
            text = f"{number:.15g}"
        elif (own := _NUMBER_AND_UNIT.fullmatch(text)) and units.is_unit(own[2]):
            value = self._number(own[1], listed=listed)
            text = text if value is None else f"{value:.15g} {own[2]}"
        if not re.search(r"""[^\W\d¼½¾⅛⅜⅝⅞]|['"’”′″]""", text) or number is not None:
            if not unit:
                raise InputError(f'"{text}" has no unit. Put the unit in the header, as in "span (m)", or in the cell.')
            text = f"{text} {unit}"
        units.parse(text, kind)
        return text

    def lengths(self, cell: Any, unit: str | None, *, slashes: bool = False) -> list[str]:
        """Read "7 + 9", "7; 9" or "3 × 6". A unit after the last value holds for all."""
        if not isinstance(cell, str):
            return [self.quantity(cell, unit, "length")]
        text = text_of(cell).translate(_AS_ASCII).strip("[]")
        parts = [
            each.strip() for each in (text.split("/") if slashes and _SLASHES.fullmatch(text) else _BETWEEN.split(text))
        ]
        unit, found = _last_unit(parts) or unit, []
        for part in parts:
            count, value = (
                repeated.groups() if (repeated := re.fullmatch(r"([1-9]\d?) *[x×@] *(.+)", part)) else (1, part)
            )
            found += [self.quantity(value, unit, "length", listed=len(parts) == 1)] * int(count)
        return found

    def section(self, cell: Any, unit: str | None) -> list[str]:
        if len(parts := [each.strip() for each in re.split("[xX×*]", text_of(cell))]) != 2:
            raise InputError(f'"{text_of(cell)[:40]}" is not a width and a depth. Write them as in "130 x 456".')
        return [self.quantity(each, _last_unit(parts) or unit, "length") for each in parts]


def _last_unit(parts: list[str]) -> str | None:
    last = re.search(r"(?<![a-zA-Z])[a-zA-Z]+$", parts[-1])
    return last[0] if last and units.is_unit(last[0]) else None
