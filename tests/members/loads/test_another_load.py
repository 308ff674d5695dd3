"""A load that reliab does not have needs a record and rows of data, and no branch in the code. This one is made up."""

from dataclasses import replace

import numpy as np
import openturns as ot
from objects import given_beam, situation
from pytest import approx
from support import PER_KPA, PLAIN

import load_models
from load_models.loads import Load
from reliab.codes.formats import FORMATS
from reliab.codes.loads import KINDS, Nominals
from reliab.members.design.limit_states import beta_at
from reliab.members.loads.cases import cases_of
from reliab.members.loads.model import LoadModel

# The mean of the maximum and that at a point in time, in kPa. Each has a standard deviation of 0.1 kPa.
MEANS = {"occupancy": (1.0, 0.6), "snow": (1.2, 0.7), "crane": (1.5, 0.2)}


def load(name, maximum, point_in_time):
    variables = [{name: ot.Normal(each * 1e-3, 1e-4)} for each in (maximum, point_in_time)]
    return Load(name=name, duration="variable", maximum=variables[0], point_in_time=variables[1], nominal=2e-3)


def test_three_variable_loads_lead_in_turn():
    cases = load_models.turkstra(**{name: load(name, *each) for name, each in MEANS.items()})
    (limit,) = situation(given_beam(), **PLAIN)._model().limits["bending"]
    found, case = beta_at(replace(limit, loads=LoadModel(cases=cases_of(cases))), 3000)
    effect = 3 * PER_KPA
    expected = (49 - effect * (1.5 + 0.6 + 0.7)) / np.hypot(49 * 0.14, effect * 0.1 * np.sqrt(3))
    assert (found.beta, case.load.name) == (approx(expected, abs=1e-3), "crane")


def test_a_code_takes_it_from_its_kind_and_a_row(monkeypatch):
    monkeypatch.setitem(KINDS, "crane", {"symbol": "C", "duration": "variable"})
    row = {"dead": "gamma_g", "leading": {"crane": "gamma_q"}, "companions": {"snow": "gamma_q * psi_snow"}}
    code = replace(FORMATS["eurocode"], rows=[*FORMATS["eurocode"].rows, row])
    factors = {**code.factors, "gamma_g": 1.35, "gamma_q": 1.5, "psi_snow": 0.5, "k_mod": 0.8, "gamma_m": 1.25}
    used = code.utilisation(factors, Nominals(loads={"dead": 1.0, "snow": 1.0, "crane": 3.0}, strength=24.0))
    assert used == approx((1.35 + 1.5 * 3 + 1.5 * 0.5) / (0.8 * 24 / 1.25))
