"""The equations of a calculation as they are typeset, with their numbers in the units of the report."""

import re

from markupsafe import Markup, escape

from reliab import units
from reliab.report.display import Units

_UNIT = "kN/m³|kN/m|kN·m|kN⁵·m|kN|MPa|kPa|mm[²³⁴]?|m³|m|ft|in|%"
_NUMBER = r"\d+(?:\.\d+)?(?:e[+-]\d+)?"
_QUANTITY = re.compile(rf"(?<![\w.])({_NUMBER})(?: ({_UNIT})(?![\w/]))?")
# A constant with its unit, a function, or a symbol: a letter with its prime and its subscript.
_TOKEN = re.compile(rf"\d\s(?:{_UNIT})(?![A-Za-z])|min|max|log10|utilisation|([A-Za-zα-ωΔ])(′?)((?:,?[A-Za-z0-9⊥])*)")
_IN_EQUATION = re.compile(rf"{_NUMBER} (?:mm|m³|m)(?!\w)")
_POWER = re.compile(r"\^(−?[\d.]+)")
_IN_SI = {"ft": "m", "in": "mm"}
_SUPERSCRIPTS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


def number(value: float) -> str:
    """Return four significant digits, or five from ten thousand to a million."""
    if abs(value) >= 1e6 or 0 < abs(value) < 1e-3:
        mantissa, power = f"{value:.3e}".split("e")
        return f"{mantissa}×10{str(int(power)).translate(_SUPERSCRIPTS)}"
    return f"{float(f'{value:.5g}'):,.0f}" if abs(value) >= 9999.5 else f"{value:.4g}"


def quantity(value: float, unit: str, shown: Units) -> str:
    if unit in _IN_SI:  # a constant of the NDS
        value, unit = value * units.factor(unit, "length") / units.factor(_IN_SI[unit], "length"), _IN_SI[unit]
    return f"{number(value / shown.size(unit)).replace('-', '−')}\N{NO-BREAK SPACE}{shown.name(unit)}".strip()


def with_numbers(substitution: str, shown: Units) -> str:
    return _QUANTITY.sub(lambda match: quantity(float(match[1]), match[2] or "", shown), substitution)


def with_constants(equation: str, shown: Units) -> str:
    """Return an equation with its constants of length in imperial units, if those are shown."""
    return _IN_EQUATION.sub(lambda match: with_numbers(match[0], shown), equation) if shown.imperial else equation


def with_powers(text: str) -> Markup:
    return Markup(_POWER.sub("\N{WORD JOINER}<sup>\\1</sup>", str(escape(text))))


def symbols(equation: str) -> Markup:
    """Return an equation with its symbols in italics, and their subscripts lowered."""
    parts, end = [], 0
    for match in (match for match in _TOKEN.finditer(equation) if match[1]):
        lowered = Markup("<sub>{}</sub>").format(match[3]) if match[3] else ""
        parts += [
            with_powers(equation[end : match.start()]),
            Markup("<i>{}</i>{}{}").format(match[1], match[2], lowered),
        ]
        end = match.end()
    return Markup().join([*parts, with_powers(equation[end:])])
