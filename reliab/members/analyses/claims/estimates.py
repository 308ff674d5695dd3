"""The properties that a grade requires, each with its lower confidence bound: from beam tests, or from a lay-up."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy import special

from reliab.codes.classical import COLLING, colling_volume_factor
from reliab.glulam.beam import LayupModel
from reliab.glulam.evidence import possible_layup_models
from reliab.members.analyses.claims.series import Z_05, Listing, is_lenient
from reliab.members.strength.evidence import BEAMS_A_DRAW, test_count
from reliab.members.strength.simulation import simulate_each
from reliab.probability.marginal import Array

if TYPE_CHECKING:
    from reliab.members.strength.beam_strength import BeamStrength

SAGGING, HOGGING, STIFFNESS = "bending strength", "bending strength in hogging", "mean MOE"
MODEL_ERRORS = {"strength": 0.05, "moe": 0.01}  # assumed CoVs of the simulation's own error
EUROPEAN_SPAN = 18  # depths
_DRAWS, _BATCHES, _TESTED, _WEAKEST = 40, 20, 20_000, 0.1
_NORMAL = special.ndtri((np.arange(4000) + 0.5) / 4000)


@dataclass(frozen=True, kw_only=True, eq=False)
class PropertyValue:
    """`beams` are what further tests would give."""

    value: float
    lower: float
    limited_by: str
    found_by: str
    beams: Array
    simulated: float = math.nan
    joint_rule: float = math.nan


def from_tests(strength: "BeamStrength", listing: Listing) -> dict[str, PropertyValue]:
    """Further tests are taken to be lognormal, with the 5th percentile and the scatter of these."""
    count, figures = test_count(strength), strength.summary
    if strength.tests:
        r05, cov, log_sd = listing.figures(strength.tests.values)
    else:
        r05, cov, log_sd = max(figures.r05 or 0, 0), figures.cov, math.sqrt(math.log1p(figures.cov**2))
    value, lower = listing.from_figures(r05, cov, log_sd, count)
    beams, tests = (r05 if value else figures.mean / 100) * np.exp(log_sd * (_NORMAL + Z_05)), f"{count:,} tests"
    found = {SAGGING: PropertyValue(value=value, lower=lower, limited_by="strength", found_by=tests, beams=beams)}
    if ratio := strength.glulam.hogging_ratio:
        scaled = {"value": value * ratio, "lower": lower * ratio, "beams": beams * ratio}
        found[HOGGING] = replace(found[SAGGING], **scaled, found_by="the given hogging ratio")
    if moe := strength.moe:
        count = test_count(strength, "moe") or count
        value, lower = listing.mean_from_figures(float(moe.mean), float(moe.sd), count)
        beams, tests = moe.at(_NORMAL), f"{count:,} tests"
        found[STIFFNESS] = PropertyValue(value=value, lower=lower, limited_by="stiffness", found_by=tests, beams=beams)
    return found


def test_beam(strength: "BeamStrength", code: str) -> LayupModel:
    """Return the lay-up on the simple span on which its grade is judged. No loading there flatters it."""
    assert strength.layup_model
    size = strength.layup_model.geometry
    if code == "eurocode":
        size = replace(size, span=EUROPEAN_SPAN * size.depth, load_gap=EUROPEAN_SPAN * size.depth / 3)
    elif is_lenient(size):
        size = replace(size, load_gap=None)
    return replace(strength.layup_model.within_run, geometry=size)


def joint_rule(model: LayupModel) -> float:
    """Return the 5th percentile that the joints of the bottom lamination allow: Colling et al. (1991), eqs. 9, 14."""
    if not (joint := (outer := model.laminations[0]).joint):
        return math.inf
    tension = joint.location + joint.scale * (outer.joint_hazard - math.log(0.95)) ** (1 / joint.shape)
    size = colling_volume_factor(model.geometry.depth, model.geometry.span, "joint")
    return float(COLLING["joint_third_point"] * tension / COLLING["joint_tension_ratio"] * size)


def _on_one_face(strength: "BeamStrength", model: LayupModel, listing: Listing) -> tuple[PropertyValue, PropertyValue]:
    """Return the strength with the model's bottom in tension, and the MOE."""
    glulam, z = strength.glulam, float(special.ndtri(listing.confidence))
    evidence = {name: each.evidence for name, each in glulam.stock._models.items()}
    drawn = list(dict.fromkeys(possible_layup_models(model, evidence, _DRAWS, glulam.seed)))  # one, if all are exact
    stage = f"The grade of {strength.name}"
    (virtual,) = simulate_each(stage, [model], max(glulam.count, BEAMS_A_DRAW), glulam.seed)
    mor, moe = (virtual[column].to_numpy() for column in ("mor_mpa", "moe_mpa"))
    tests = glulam.specified_rule.tests

    def figures(beams: pd.DataFrame) -> Array:
        values = beams["mor_mpa"].to_numpy()
        listed = listing.listed(np.quantile(values, 0.05), values.std() / values.mean(), tests)
        return np.array([max(listed, 1e-9), beams["moe_mpa"].to_numpy().mean()])

    others = [figures(each) for each in simulate_each(stage, drawn, BEAMS_A_DRAW, glulam.seed)]
    batches = [figures(virtual.iloc[i::_BATCHES]) for i in range(_BATCHES)]
    variance = np.log(others).var(axis=0) + np.log(batches).var(axis=0) / _BATCHES
    values = figures(virtual)
    lower = values * np.exp(-z * np.sqrt(variance + np.square(list(MODEL_ERRORS.values()))))
    at_joints = (virtual["failure_in"][mor <= np.quantile(mor, _WEAKEST)] == "finger joint").mean() > 0.5
    limit, size = "finger joints" if at_joints else "boards", model.geometry
    in_test = replace(model, geometry=replace(size, load_gap=size.load_gap or size.span / 3))  # no rig loads uniformly
    tested = next(simulate_each(stage, [in_test], _TESTED, glulam.seed))["mor_mpa"].to_numpy()
    bending = PropertyValue(
        value=values[0], lower=lower[0], limited_by=limit, found_by="simulation", beams=tested, simulated=values[0]
    )
    if math.isfinite(allowed := joint_rule(model)):
        value = float(listing.listed(allowed, mor.std() / mor.mean(), tests))
        bound = value * math.exp(-z * np.log([joint_rule(each) for each in drawn]).std())
        bending = replace(bending, value=min(value, bending.value), lower=min(bound, bending.lower), joint_rule=value)
        if value < bending.simulated:
            bending = replace(bending, limited_by="finger joints", found_by="Colling's rule")
    stiffness = PropertyValue(
        value=values[1], lower=lower[1], limited_by="stiffness", found_by="simulation", beams=moe, simulated=values[1]
    )
    return bending, stiffness


def from_layup(strength: "BeamStrength", model: LayupModel, listing: Listing) -> dict[str, PropertyValue]:
    sagging, stiffness = _on_one_face(strength, model, listing)
    turned = replace(model, laminations=model.laminations[::-1], joint_stagger=0.0)  # only the bottom is staggered
    hogging = sagging if turned == model else _on_one_face(strength, turned, listing)[0]
    return {SAGGING: sagging, HOGGING: hogging, STIFFNESS: stiffness}
