import pint
import pytest
from pytest import approx

from reliab import InputError, units


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("21 ft", "length", 6400.8),
        ('5.125"', "length", 130.175),
        ("5-1/8 in", "length", 130.175),
        ('5 1/8"', "length", 130.175),
        ("5⅛″", "length", 130.175),
        ("3/4 in", "length", 19.05),
        ("21’", "length", 6400.8),
        ("21'-6\"", "length", 6553.2),
        ("21 ft 6 in", "length", 6553.2),
        ("21' 6 1/2''", "length", 6565.9),
        ("21′-0-1/2″", "length", 6413.5),
        ("21'-1/2\"", "length", 6413.5),
        ("1.8×10⁶ psi", "stress", 12410.56),
        ("1.8 x 10^6 psi", "stress", 12410.56),
        ("12.4×10³ MPa", "stress", 12400),
        ("50 psf", "stress", 2.394013e-3),
        ("2.4 kN/m²", "stress", 2.4e-3),
        ("1 kg/cm2", "stress", 0.0980665),
        ("49 mpa", "stress", 49),
        ("1.8e6 lb/in^2", "stress", 12410.56),
        ("2 10^6 psi", "stress", 13789.51),
        ("572 plf", "line load", 8.347712),
        ("0.025 in/min", "speed", 0.635),
        ("0.5 g/cm3", "density", 500),
    ],
)
def test_units_as_engineers_write_them(text, kind, value):
    assert units.parse(text, kind) == approx(value, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (130, "no unit"),
        ("130", "no unit"),
        ("130 kPa", "not a unit of length"),
        ("6,4 m", "decimal point"),
        ("1e999 m", "too large"),
        ("9**9**9 m", "not a unit"),
        ("51/8 in", "Separate it from the whole number"),
        ("5 1/0 in", "fraction"),
        ("5.5 1/8 in", "one number"),
        ("5-6 m", "one number"),
        ("21'-14\"", "12 inches or more"),
    ],
)
def test_a_wrong_length_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        units.parse(text, "length")


def test_every_definition_agrees_with_pint():
    registry = pint.UnitRegistry()
    spelled = {
        "length": ("mm", {"mm": "mm", "cm": "cm", "m": "m", "km": "km", "in": "inch", "ft": "foot"}),
        "stress": (
            "MPa",
            {name: name for name in ("Pa", "kPa", "MPa", "GPa", "psi", "ksi")}
            | {"Mpsi": "megapsi", "psf": "lbf/ft**2", "ksf": "kip/ft**2"},
        ),
        "line load": (
            "N/mm",
            {f"{name}/m": f"{name}/m" for name in ("N", "kN", "MN", "kgf", "lbf", "kip")}
            | {"plf": "lbf/ft", "klf": "kip/ft"},
        ),
        "time": ("min", {"s": "s", "min": "min", "h": "hour"}),
        "density": ("kg/m**3", {"pcf": "lb/ft**3", "g/cm3": "g/cm**3", "lb/in3": "lb/inch**3"}),
    }
    for kind, (inside, names) in spelled.items():
        for ours, theirs in names.items():
            assert units.factor(ours, kind) == approx(registry.Quantity(1, theirs).to(inside).magnitude, rel=1e-12)
