"""Loads as records, and their combinations as data."""

import math
from dataclasses import replace

import numpy as np
import openturns as ot
import pytest
from objects import SIZE, VANCOUVER, gamma, given_beam, gumbel, situation
from pytest import approx
from support import PER_KPA, codes

import limit_states
import load_models
import reliab
from load_models.loads import Load
from reliab import Loads, Occupancy, Snow
from reliab.codes.formats import FORMATS
from reliab.codes.loads import KINDS, Nominals
from reliab.glulam.beam import Geometry
from reliab.members.design.limit_states import LimitState, by_load_case
from reliab.members.design.member import Resistance
from reliab.members.loads.cases import cases_of
from reliab.members.loads.model import LoadModel
from reliab.members.loads.model_factors import ModelFactors
from reliab.probability.foreign import from_object
from reliab.units import kPa


def largest(loads, **criteria):
    return situation(loads=loads, **criteria).max_spacing(limit_state="bending")


def test_a_nominal_scales_the_snow_as_it_does_the_other_loads():
    site, twice = Snow("Vancouver", nominal="3.28 kPa"), Snow(ss="3.6 kPa", sr="0.4 kPa", province="BC")
    assert largest(VANCOUVER.replace(snow=site)) == approx(largest(VANCOUVER.replace(snow=twice)), rel=1e-4)


@pytest.mark.usefixtures("unvaried")
@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"point_in_time": gamma(0.5 * kPa, 1.8)}, {"load-above-maximum"}),
        ({"nominal": "9 kPa"}, {"nominal-above-load"}),
        ({"point_in_time": gamma(0.5 * kPa, 0.6)}, set()),
    ],
)
def test_a_load_that_contradicts_itself_marks_the_answers(change, expected):
    floor = Occupancy(distribution=gumbel(2.4 * kPa, 0.22), nominal="2.4 kPa").replace(**change)
    design = situation(given_beam(specified_strength=30), Loads(dead="0.5 kPa", occupancy=floor, snow=Snow("Toronto")))
    assert codes(design.reliability()) == expected
    for table in design.spacing_curve(["3 m"]).to_frame("max_spacing"), reliab.calibrate([design], {})["situations"]:
        assert set(table["warning_codes"][0].split()) == expected


def test_a_heavy_floor_is_worst_under_the_load_at_which_kd_starts_to_rise():
    loads, knee = Loads(dead="8 kPa", occupancy="residence"), 8 / 10**0.7
    curve = situation(loads=loads).spacing_curve(["3 m"])
    row, light = curve.to_frame("max_spacing").iloc[0], Occupancy("residence", nominal=knee * kPa)
    assert 1000 * row["spacing_m"] == approx(largest(loads.replace(occupancy=light), load_duration=0.87 * 0.65))
    assert row["leading_share"] == approx(knee / 1.9)
    assert curve.to_frame("load_cases")["load_case"].tolist() == ["dead", "occupancy"]
    in_full = largest(loads, load_duration=0.87 * (1 - 0.5 * math.log10(8 / 1.9)))
    assert 1000 * row["spacing_m"] < largest(loads, load_duration="csa-full-loads") == approx(in_full)


def test_a_third_variable_load_needs_no_code_of_its_own():
    """A made-up load beside occupancy and snow. All are normal, so each of Turkstra's cases has a closed form."""

    def load(name, maximum, point_in_time):
        at_peak, at_a_time = ({name: ot.Normal(each * kPa, 0.2 * each * kPa)} for each in (maximum, point_in_time))
        return Load(name=name, duration="variable", maximum=at_peak, point_in_time=at_a_time, nominal=maximum * kPa)

    figures = {"occupancy": (2.0, 0.5), "snow": (1.5, 0.3), "crane": (2.5, 0.1)}
    cases = cases_of(load_models.turkstra(**{name: load(name, *each) for name, each in figures.items()}))
    strength = Resistance(variable="strength", margin=limit_states.bending, model=from_object(ot.Normal(49, 7)))
    limit = LimitState(
        geometry=Geometry(**SIZE),
        resistances=(strength,),
        model_factors=ModelFactors(),
        loads=LoadModel(cases=cases),
        target=3,
    )
    found = {case.load.name: result.beta for case, result in by_load_case(limit, 3000)}
    for leading in figures:
        stresses = 3 * PER_KPA * np.array([each[name != leading] for name, each in figures.items()])
        assert found[leading] == approx((49 - stresses.sum()) / math.hypot(7, *0.2 * stresses), abs=1e-3)


def test_a_new_kind_of_load_in_a_code_is_a_row_of_data(monkeypatch):
    monkeypatch.setitem(KINDS, "crane", {"symbol": "C", "duration": "variable"})
    row = {"dead": "gamma_g", "leading": {"crane": "1.4"}, "companions": {"snow": "gamma_q * psi_snow"}}
    code = replace(FORMATS["eurocode"], rows=[*FORMATS["eurocode"].rows, row])
    used = code.utilisation(code.factors, Nominals(loads={"dead": 1.0, "snow": 2.0, "crane": 5.0}, strength=24))
    assert used == approx((1.35 * 1 + 1.4 * 5 + 1.5 * 0.5 * 2) / (0.8 * 24 / 1.25))
