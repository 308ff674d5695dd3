"""What an engineer takes for granted, over random beams and loads."""

import math

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from objects import at_code_limit, given_beam, lognormal, simulated, situation, weibull
from pytest import approx

import reliab
from reliab import Dead, Deflection, Loads, Occupancy, Snow
from reliab.units import kPa

pytestmark = pytest.mark.usefixtures("unvaried")
LOADS = ("dead", "occupancy", "snow")
SLACK = 2e-4  # of β and of the spacing: the error of the integration
CASES = st.fixed_dictionaries(
    {
        "width": st.floats(80, 265),
        "depth": st.floats(300, 900),
        "span": st.floats(4, 9),
        "family": st.sampled_from([weibull, lognormal]),
        "cov": st.floats(0.08, 0.2),
        "use": st.sampled_from(["office", "residence"]),
        "years": st.floats(10, 150),
        "dead": st.floats(0.2, 1.5) | st.floats(3, 10),  # under the heavy ones KD moves
        "occupancy": st.floats(0.2, 5),
        "snow": st.floats(0.2, 5),
    }
)
TERRACE = {"width": 130, "depth": 304.8, "span": 6.4, "family": weibull, "cov": 0.14, "use": "residence", "years": 50}
TERRACE |= {"dead": 8, "occupancy": 1.9, "snow": 1.64}


def design_of(case, **criteria):
    size = {"width": case["width"], "depth": case["depth"], "span": f"{case['span']} m"}
    loads = {
        "dead": f"{case['dead']} kPa",
        "occupancy": Occupancy(case["use"], nominal=f"{case['occupancy']} kPa"),
        "snow": Snow("Toronto", nominal=f"{case['snow']} kPa"),
    }
    beam = given_beam(case["family"](49, case["cov"]), size, moe=lognormal(12_000, 0.1))
    return situation(
        beam, Loads(**{key: each for key, each in loads.items() if case[key]}, years=case["years"]), **criteria
    )


def answers(case):
    """β at two spacings, and the logarithm of the largest."""
    design = design_of(case)
    betas = np.clip([design.replace(spacing=each).reliability().beta for each in (1000, 3000)], -5, 6)
    return np.array([*betas, math.log(design.max_spacing(2, limit_state="bending"))])


@settings(max_examples=5)
@given(CASES, st.sampled_from([*LOADS, "span", "years"]), st.floats(1.001, 2))
@example(TERRACE, "snow", 1.5)
@example(TERRACE, "occupancy", 1.2)
def test_more_of_a_load_a_longer_span_or_a_longer_life_never_helps(case, key, more):
    assert (answers(case | {key: case[key] * more}) <= answers(case) + SLACK).all()


@settings(max_examples=3)
@given(CASES, st.sampled_from(LOADS))
@example(TERRACE, "snow")
def test_adding_a_load_never_helps_and_a_vanishing_one_changes_nothing(case, key):
    without = answers(case | {key: 0})
    assert (answers(case) <= without + SLACK).all()
    assert answers(case | {key: 1e-5}) == approx(without, abs=5 * SLACK)


@settings(max_examples=5)
@given(CASES, st.floats(2, 3.5), st.floats(1.5, 4), st.sampled_from([120, 240]))
def test_the_largest_spacing_meets_the_target_in_every_limit_state(case, target, shear, ratio):
    own = Deflection(span_ratio=ratio, target_beta=1.5)
    design = design_of(case | {"snow": 0, "dead": case["dead"] / 4}, target_beta=target, deflection=own)
    design = design.replace(beam=design.beam.replace(glulam=design.beam.glulam.replace(shear=weibull(shear, 0.18))))
    design = design.replace(spacing=design.max_spacing())
    margins = [design.reliability(state).beta - target for state in ("bending", "shear", "system")]
    assert min(*margins, design.reliability("deflection").beta - 1.5) == approx(0, abs=1e-4)


@settings(max_examples=5)
@given(st.floats(80, 365), st.floats(5, 8), st.floats(0.2, 3))
def test_spacing_calibration_and_fire_see_the_same_strength(width, span, ratio):
    beam = simulated(2000, size={"width": width, "span": f"{span} m"})
    design = situation(beam, Loads(dead=2.32 * ratio * kPa, snow=Snow("Ottawa"), roof_live=False))
    designed, alone = reliab.calibrate([design], {}, method="form")["situations"].iloc[0], at_code_limit(design)
    assert (alone.spacing / 1e3, alone.reliability(method="form").beta) == approx(
        tuple(designed[["spacing_m", "beta"]]), abs=1e-3
    )

    # Under a fixed load, with no model factors, the beams that fail in bending are those that fail before the fire.
    line = 40 * width * 304.8**2 / 6 * 8 / (span * 1e3) ** 2
    cold = situation(beam, Loads(dead=Dead(f"{line / 3} kPa", cov=0)), load_duration=1.0, model_error=0).reliability()
    fire = beam.fire("30 min", load=line, unbraced_length=0).to_frame("fire_endurance")
    assert fire["share_before_the_fire"][0] == approx(cold.pf, abs=2e-3)
