"""Units, at the edge only. Inside, values are plain floats in N, mm, MPa, minutes and kg/m³.

Units are matched without regard to case, and kg and lb are forces wherever a force is needed, as engineers
write them. pint sees only names from the list below, never users' text.
"""

import math
import re
from functools import cache
from typing import Any

from reliab.errors import InputError

# kind: (unit inside, an example to show)
KINDS = {
    "length": ("mm", '"130 mm" or "21 ft"'),
    "stress": ("MPa", '"49 MPa", "2.4 kPa" or "50 psf"'),
    "line load": ("N/mm", '"8 kN/m" or "572 plf"'),
    "time": ("minute", '"45 min"'),
    "speed": ("mm/minute", '"0.7 mm/min"'),
    "density": ("kg/m**3", '"300 kg/m3"'),
}
_SPELLINGS = {
    "mm": "mm millimetre millimeter millimetres millimeters",
    "cm": "cm centimetre centimeter centimetres centimeters",
    "m": "m metre meter metres meters",
    "km": "km",
    "inch": 'in inch inches "',
    "foot": "ft foot feet '",
    "N": "n",
    "kN": "kn",
    "MN": "mn",
    "kgf": "kgf kp",
    "lbf": "lbf",
    "kip": "kip kips",
    "kg": "kg",
    "g": "g",
    "lb": "lb lbs",
    "Pa": "pa",
    "kPa": "kpa",
    "MPa": "mpa",
    "GPa": "gpa",
    "psi": "psi",
    "ksi": "ksi",
    "megapsi": "mpsi msi",
    "(lbf/foot**2)": "psf",
    "(kip/foot**2)": "ksf",
    "(lbf/foot)": "plf",
    "(kip/foot)": "klf",
    "(lb/foot**3)": "pcf",
    "second": "s sec",
    "minute": "min minute minutes",
    "hour": "h hr hour hours",
}
_NAMES = {spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_AS_FORCE = {"kg": "kgf", "lb": "lbf"}
_TERM = re.compile(r"""([a-z"']+)\.?(?:\^|\*\*)?([23²³])?""")
_POWER_OF_TEN = re.compile(r"(?:[x×]\s*)?(?:1e\+?|10\^|10\*\*)(\d)\s*|(million|10⁶)\s*|(?:1000|10³)\s*")
_QUANTITY = re.compile(r"\s*([-+]?(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL)


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _spell(unit: str, *, forces: bool) -> tuple[float, str] | None:
    """Return a power of ten and pint's spelling of `unit`, or None if it is not a unit."""
    text, multiple = unit.strip().casefold(), 1.0
    if match := _POWER_OF_TEN.match(text):
        multiple = 10.0 ** int(match[1] or (6 if match[2] else 3))
        text = text[match.end() :]
    terms = []
    for part in text.split("/", 1):
        term = _TERM.fullmatch(part.strip())
        if not term or term[1] not in _NAMES:
            return None
        name = _NAMES[term[1]]
        power = {"²": "2", "³": "3"}.get(term[2], term[2] or "1")
        terms.append(f"{_AS_FORCE.get(name, name) if forces else name}**{power}")
    return multiple, "/".join(terms)


def is_unit(text: str) -> bool:
    """Say whether `text` spells a unit."""
    return _spell(text, forces=False) is not None


@cache
def factor(unit: str, kind: str) -> float:
    """Return what one `unit` is in the inside unit of its `kind`."""
    inside, example = KINDS[kind]
    spelled = _spell(unit, forces=kind != "density")
    if spelled is None:
        raise InputError(f'"{unit}" is not a unit that reliab knows. Write a {kind} such as {example}.')
    quantity = _registry().Quantity(*spelled)
    if not quantity.is_compatible_with(inside):
        raise InputError(f'"{unit}" is not a unit of {kind}. Write a {kind} such as {example}.')
    return float(quantity.to(inside).magnitude)


def ratio(unit: str, to: str) -> float | None:
    """Return what one `unit` is in the unit `to`, or None where they are not units of one kind."""
    for kind in KINDS:
        try:
            return factor(unit, kind) / factor(to, kind)
        except InputError:
            continue
    return None


def same(unit: str, other: str) -> bool:
    """Say whether two spellings, such as "N/mm2" and "MPa", are one unit."""
    return _spell(unit, forces=True) == _spell(other, forces=True) or math.isclose(ratio(unit, other) or 0, 1)


def parse(text: object, kind: str) -> float:
    """Return a value such as "21 ft" in the inside unit of its `kind`."""
    example = KINDS[kind][1]
    match = _QUANTITY.fullmatch(text.replace("−", "-")) if isinstance(text, str) and len(text) < 80 else None
    if isinstance(text, int | float) or (match and not match[2]):
        raise InputError(f"{text} has no unit. Write the {kind} in quotes with its unit, such as {example}.")
    if not match or (match[2][0] in ",./0123456789" and not is_unit(match[2])):
        raise InputError(
            f"cannot read {str(text)[:80]!r} as a {kind}. Write one number, with a decimal point and no "
            f"separators, and then its unit, such as {example}."
        )
    value = float(match[1].replace("_", "")) * factor(match[2], kind)
    if not math.isfinite(value):
        raise InputError(f'"{text}" is too large. Write a {kind} such as {example}.')
    # "12 in" and "304.8 mm" must be the same float, or the same seed could give other beams.
    return float(f"{value:.13g}")
