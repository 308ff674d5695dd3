"""Units. Multiply by one to get a float in N, mm, MPa and minutes, which is what reliab holds and returns.

Examples
--------
>>> from reliab.units import ft, kPa, m
>>> 8 * m, 1.5 * kPa, round(2438.4 / ft, 6)
(8000.0, 0.0015, 8.0)

Notes
-----
In text, units are matched in any case, and kg and lb are forces wherever a force is needed, as engineers
write them. The few definitions are exact, and the tests hold them against pint. pint itself is not used here
because it imports Dask wherever that is installed.
"""

import math
import re
import unicodedata

from reliab.errors import InputError

_INCH, _FOOT, _POUND, _GRAVITY = 25.4, 304.8, 0.45359237, 9.80665  # mm, mm, kg and N/kg
_LBF = _POUND * _GRAVITY
mm, cm, m, inch, ft = 1.0, 10.0, 1e3, _INCH, _FOOT
N, kN, lbf, kip, plf = 1.0, 1e3, _LBF, 1e3 * _LBF, _LBF / _FOOT
Pa, kPa, MPa, GPa, psi, ksi, psf = 1e-6, 1e-3, 1.0, 1e3, _LBF / _INCH**2, 1e3 * _LBF / _INCH**2, _LBF / _FOOT**2
__all__ = [
    "GPa",
    "MPa",
    "N",
    "Pa",
    "cm",
    "ft",
    "inch",
    "kN",
    "kPa",
    "kip",
    "ksi",
    "lbf",
    "m",
    "mm",
    "plf",
    "psf",
    "psi",
]
# Powers of force or mass, of length, and of time. Mass counts as its weight.
_FORCE, _LENGTH, _TIME, _STRESS, _LINE_LOAD, _DENSITY = (
    (1, 0, 0),
    (0, 1, 0),
    (0, 0, 1),
    (1, -2, 0),
    (1, -1, 0),
    (1, -3, 0),
)
# kind: (its dimension, its inside unit in N, mm and minutes, an example to show)
KINDS = {
    "length": (_LENGTH, 1.0, '"130 mm" or "21 ft"'),
    "force": (_FORCE, 1.0, '"20 kN" or "4.5 kip"'),
    "stress": (_STRESS, 1.0, '"49 MPa", "2.4 kPa" or "50 psf"'),
    "pressure": (_STRESS, 1.0, '"2.4 kPa" or "50 psf"'),
    "line load": (_LINE_LOAD, 1.0, '"8 kN/m" or "572 plf"'),
    "time": (_TIME, 1.0, '"45 min"'),
    "speed": ((0, 1, -1), 1.0, '"0.7 mm/min"'),
    "density": (_DENSITY, _GRAVITY / 1e9, '"300 kg/m3"'),
}
_DEFINITIONS = {
    "mm millimetre millimeter millimetres millimeters": (1.0, _LENGTH),
    "cm centimetre centimeter centimetres centimeters": (10.0, _LENGTH),
    "m metre meter metres meters": (1e3, _LENGTH),
    "km": (1e6, _LENGTH),
    'in inch inches "': (_INCH, _LENGTH),
    "ft foot feet '": (_FOOT, _LENGTH),
    "n": (1.0, _FORCE),
    "kn": (1e3, _FORCE),
    "mn": (1e6, _FORCE),
    "kgf kp kg": (_GRAVITY, _FORCE),
    "g": (_GRAVITY / 1e3, _FORCE),
    "lbf lb lbs": (_LBF, _FORCE),
    "kip kips": (1e3 * _LBF, _FORCE),
    "pa": (1e-6, _STRESS),
    "kpa": (1e-3, _STRESS),
    "mpa": (1.0, _STRESS),
    "gpa": (1e3, _STRESS),
    "psi": (_LBF / _INCH**2, _STRESS),
    "ksi": (1e3 * _LBF / _INCH**2, _STRESS),
    "mpsi msi": (1e6 * _LBF / _INCH**2, _STRESS),
    "psf": (_LBF / _FOOT**2, _STRESS),
    "ksf": (1e3 * _LBF / _FOOT**2, _STRESS),
    "plf": (_LBF / _FOOT, _LINE_LOAD),
    "klf": (1e3 * _LBF / _FOOT, _LINE_LOAD),
    "pcf": (_LBF / _FOOT**3, _DENSITY),
    "s sec": (1 / 60, _TIME),
    "min minute minutes": (1.0, _TIME),
    "h hr hour hours": (60.0, _TIME),
}
_UNITS = {spelling: unit for spellings, unit in _DEFINITIONS.items() for spelling in spellings.split()}
_TERM = re.compile(r"""([a-z"']+)\.?(?:\^|\*\*)?([23²³])?""")
_NEGATIVE_POWER = re.compile(r"^([a-z]+)[ .·*]+([a-z]+)(?:\^|\*\*)?[-−⁻]([123¹²³])$")  # as in "kg m-2"
_POWER_OF_TEN = re.compile(r"(?:[x×*·]\s*)?(?:(?:1e\+?|10\^|10\*\*)(\d)|10([³⁴⁵⁶⁷⁸⁹])|(million)|1000)\s*")
_QUANTITY = re.compile(r"\s*([-+]?(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL)
_TYPESET = str.maketrans({"−": "-", "–": "-", "’": "'", "‘": "'", "′": "'", "”": '"', "“": '"', "″": '"', "⁄": "/"})
_VULGAR = re.compile("[¼½¾⅓⅔⅛⅜⅝⅞]")
_FRACTION = re.compile(r"(?<![\d.,/])(?:(\d+)(?: *- *| +))?(\d+)/(\d+)(?![\d.,/])")
_FEET_AND_INCHES = re.compile(r"""(\d+) *(?:'|ft\.?|feet|foot) *[-,]? *(\d+\.?\d*) *(?:"|in\.?|inch|inches)""", re.I)


def _measure(unit: str) -> tuple[float, tuple[int, ...]] | None:
    """Return the size and the dimension of `unit`, or None if it is not a unit."""
    text, size, dimension = unit.strip().casefold(), 1.0, [0, 0, 0]
    if match := _POWER_OF_TEN.match(text):
        size = 10.0 ** int(unicodedata.normalize("NFKC", match[1] or match[2] or ("6" if match[3] else "3")))
        text = text[match.end() :]
    text = _NEGATIVE_POWER.sub(lambda match: f"{match[1]}/{match[2]}{match[3].strip('1¹')}", text)
    for sign, part in zip((1, -1), text.split("/", 1)):
        term = _TERM.fullmatch(part.strip())
        if not term or term[1] not in _UNITS:
            return None
        own_size, own_dimension = _UNITS[term[1]]
        power = sign * int({"²": 2, "³": 3}.get(term[2], term[2] or 1))
        size *= own_size**power
        dimension = [total + power * each for total, each in zip(dimension, own_dimension)]
    return size, tuple(dimension)


def is_unit(text: str) -> bool:
    return _measure(text) is not None


def is_of_kind(unit: str, kind: str) -> bool:
    return (measure := _measure(unit)) is not None and measure[1] == KINDS[kind][0]


def same(unit: str, other: str) -> bool:
    """Say whether two spellings, such as "N/mm2" and "MPa", are one unit."""
    a, b = _measure(unit), _measure(other)
    return a is not None and b is not None and a[1] == b[1] and math.isclose(a[0], b[0])


def factor(unit: str, kind: str) -> float:
    """Return what one `unit` is in the inside unit of its `kind`."""
    dimension, inside, example = KINDS[kind]
    if (measure := _measure(unit)) is None:
        raise InputError(f'"{unit}" is not a unit that reliab knows. Write a {kind} such as {example}.')
    if measure[1] != dimension:
        raise InputError(f'"{unit}" is not a unit of {kind}. Write a {kind} such as {example}.')
    return measure[0] / inside


def _decimal(text: str) -> str:
    """Return `text` with a fraction, or feet and inches, as one decimal number."""

    def fraction(match: re.Match[str]) -> str:
        whole, over, under = (int(part or 0) for part in match.groups())
        if not over < under:  # 51/8 is 5 1/8 without its space
            raise InputError(
                f'cannot read the fraction in "{text}". Separate it from the whole number, as in "5 1/8 in".'
            )
        return f"{whole + over / under:.15f}"

    plain = _VULGAR.sub(lambda match: " " + unicodedata.normalize("NFKC", match[0]), text)
    plain = _FRACTION.sub(fraction, " ".join(plain.translate(_TYPESET).replace("''", '"').split()))
    if match := _FEET_AND_INCHES.fullmatch(plain):
        if float(match[2]) >= 12:
            raise InputError(f'"{text}" has 12 inches or more beside its feet. Correct it.')
        return f"{12 * int(match[1]) + float(match[2])} in"
    return plain


def percent_hint(text: object) -> str:
    """Return how to write a percentage such as "14%", or nothing if `text` is none."""
    match = re.fullmatch(r" *(\d{1,9}(?:[.,]\d*)?) *(?:%|percent|per cent) *", str(text))
    percent = float(match[1].replace(",", ".")) if match else None
    return "" if percent is None else f"Give it as a fraction: {percent / 100:g} for {percent:g}%."


def parse(text: object, kind: str) -> float:
    """Return a value such as "21 ft" in the inside unit of its `kind`."""
    example = KINDS[kind][2]
    match = _QUANTITY.fullmatch(_decimal(text)) if isinstance(text, str) and len(text) < 80 else None
    if isinstance(text, int | float) or (match and not match[2]):
        raise InputError(f"{text} has no unit. Write the {kind} with its unit, such as {example}.")
    if not match or (match[2][0] in ",./-0123456789" and not is_unit(match[2])):
        raise InputError(
            f"cannot read {str(text)[:80]!r} as a {kind}. Write one number, with a decimal point and no "
            f"separators, and then its unit, such as {example}."
        )
    value = float(match[1].replace("_", "")) * factor(match[2], kind)
    if not math.isfinite(value):
        raise InputError(f'"{text}" is too large. Write a {kind} such as {example}.')
    return tidy(value)


def tidy(value: float) -> float:
    """Drop the last digits: 12 in, 8 × 38.1 mm and 304.8 mm must be one float, or one seed could give other beams."""
    return float(f"{value:.13g}")
