import numpy as np
import pytest
from pytest import approx

import limit_states

SIZE = {"spacing": 2000.0, "span": 6000.0, "width": 100.0, "depth": 300.0}  # under 1 kPa it carries 2 N/mm


def test_margins_vanish_at_the_textbook_values():
    assert limit_states.bending(2 * 6000**2 / 8 / (100 * 300**2 / 6), 1e-3, **SIZE) == approx(0)
    assert limit_states.shear(1.5 * 6000 / (100 * 300), 1e-3, **SIZE) == approx(0)
    deflection = 5 * 2 * 6000**4 / (384 * 12_000 * 100 * 300**3 / 12)
    assert limit_states.deflection(12_000, 1e-3, span_ratio=6000 / deflection, **SIZE) == approx(0)


def test_a_negative_strength_fails():
    assert (limit_states.bending(np.array([-5.0, 50.0]), 1e-3, **SIZE) < 0).tolist() == [True, False]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-x^2", -9),
        ("2^x**2", 512),
        ("2^-1 + 12/x/2", 2.5),
        ("1 - x - 1", -3),
        ("where(x >= 3, min(x, 2, 5), 7) + (x < 1)", 2),
        ("sqrt(abs(-x*x)) * cos(pi) + log(exp(1.5e0))", -1.5),
        ("+".join(["x"] * 5000), 15000),
    ],
    ids=lambda each: str(each)[:20],
)
def test_formulas_follow_the_rules_of_arithmetic(text, value):
    assert limit_states.formula(text)(x=3) == approx(value)


def test_any_word_may_name_a_variable():
    parsed = limit_states.formula("lambda * γ_m - self")
    assert parsed.names == ("lambda", "γ_m", "self")
    assert parsed(**{"lambda": 2, "γ_m": 3, "self": 1}) == 5


def test_a_comparison_does_not_hide_a_nan():
    assert np.isnan(limit_states.formula("where(sqrt(x) > 1, 1, 2)")(x=-1))


def test_a_huge_power_overflows_at_once():
    assert limit_states.formula("9^9^9^9")() == np.inf


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("__import__('os')", "unknown function"),
        ("x.real", "character 2"),
        ("x[0]", "Only arithmetic"),
        ("2 x", "an operator"),
        ("", "its end"),
        ("min(x)", "two or more"),
        ("(" * 60 + "x" + ")" * 60, "nested too deeply"),
        ("-" * 5000 + "x", "nested too deeply"),
        ("x+" * 20_000, "too long"),
    ],
    ids=lambda each: each[:20],
)
def test_anything_else_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        limit_states.formula(text)
