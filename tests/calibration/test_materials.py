"""Materials beside glulam, against JCSS CodeCal 2.0 and independent integration."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from objects import at_code_limit, given_beam, graded, lognormal, normal, situation
from pytest import approx
from scipy import stats
from support import STUDIES, noted

import reliab
from reliab import InputError, Loads, Material, Occupancy, Snow
from reliab.units import kPa

pytestmark = pytest.mark.usefixtures("unvaried")
ROOF = Loads(dead="1.5 kPa", snow=Snow("Ottawa"))
STEEL_BEAM = given_beam(lognormal(400, 0.05))
# The mean β by FORM under wind, snow and imposed load: CodeCal's own, and those that CEN/TC 250/SC 10 printed.
CODECAL = {
    "glulam": (3.340589, 3.083275, 3.706893),
    "sawn": (3.405137, 3.173899, 3.744611),
    "steel": (3.521091, 3.166786, 3.942002),
    "concrete": (3.415494, 3.153667, 3.782097),
}
PRINTED = {
    "concrete-compression": (3.84, 3.62, 4.15),
    "masonry": (4.10, 3.92, 4.37),
    "aluminium": (3.61, 3.31, 4.00),
    "pile": (3.55, 3.42, 3.79),
    "shallow-foundation": (3.73, 3.59, 3.98),
}


def betas(situations, **more):
    return reliab.calibrate(situations, {}, **more)["situations"]["beta"].tolist()


def test_the_study_reproduces_codecal():
    results = reliab.run(STUDIES / "eurocode_materials.toml")
    table = results["situations"]
    means = table.pivot_table("beta", "material", "leading")[["wind", "snow", "occupancy"]]
    for listed, within in ((CODECAL, 0.001), (PRINTED, 0.005)):
        assert means.loc[list(listed)].to_numpy() == approx(np.array(list(listed.values())), abs=within)
    assert results["calibration_summary"]["beta_mean"][0] == approx(3.741, abs=0.001) and len(table) == 810
    # CodeCal's importance sampling, whose standard error is 0.004 in each situation.
    assert table.eval("beta_form - beta_integration").mean() == approx(0.041, abs=0.002)
    assert results["comparison"].query("leading == 'snow'")["beta_mean"].tolist() == approx(
        means.loc[table["material"].unique(), "snow"].tolist()
    )
    assert not results["notes"].query("kind == 'warning'").size


@pytest.mark.parametrize(
    ("basis", "factored", "phi"),
    [("canada", 1.25 * 6 + 1.5 * 2, 0.9), ("us", 1.2 * 6 + 1.6 * 2, 0.9), ("europe", 1.35 * 6 + 1.5 * 2, 1.0)],
)
def test_steel_has_no_duration_or_size_factor_on_any_basis(basis, factored, phi):
    floor = Occupancy(distribution=normal(4 * kPa, 0.3), nominal="2 kPa")
    steel = Material("steel", own_weight_shares=1)
    (found,) = betas(steel.situations(Loads(dead="6 kPa", occupancy=floor), basis=basis, load_effect_error=0))
    sigma = np.sqrt(2 * np.log1p(0.05**2))
    resistance = stats.lognorm(sigma, scale=factored / phi / 0.83 * 1.15 * np.exp(-(sigma**2) / 2))
    pf = stats.norm(10, np.hypot(0.15, 1.2)).expect(resistance.cdf, lb=4, ub=22, epsabs=1e-16)
    assert found == approx(stats.norm.isf(pf), abs=1e-3)


def test_a_steel_beam_is_warned_of_until_a_material_takes_it():
    assert "not-timber" in situation(STEEL_BEAM, ROOF).reliability().to_frame()["warning_codes"][0]
    results = reliab.calibrate(Material("steel", beam=STEEL_BEAM).situations(ROOF), {})
    assert results["situations"]["beta"].tolist() == approx(betas(Material("steel").situations(ROOF)), abs=1e-4)
    assert "not-timber" not in noted(results) and set(results["situations"]["status"]) == {"ok"}


def test_a_timber_material_with_a_beam_is_designed_as_that_beam():
    beam = graded("24f-E", 215, 912, 14_000)
    own = Material("LVL", base="glulam", beam=beam, phi=0.8, model_error=0.15, own_weight_shares=0)
    alone = at_code_limit(situation(beam, ROOF, factors={"phi": 0.8}, model_error=0.15))
    row = reliab.calibrate(own.situations(ROOF), {})["situations"].iloc[0]
    assert (row["beta"], row["spacing_m"]) == approx((alone.reliability().beta, alone.spacing / 1e3), abs=2e-3)


def test_the_size_effect_belongs_to_the_material():
    beam = given_beam(lognormal(45, 0.15), tested_at={"width": 80, "depth": 200, "span": 3600}, specified_strength=30)
    sized, plain = (
        Material("wood", base="sawn", beam=beam, size_effect=each, own_weight_shares=0) for each in (True, False)
    )
    found = [betas(each.situations(ROOF, basis="europe"))[0] for each in (sized, plain)]
    same = Material("sawn", cov=0.15, nominal=30 / 45, own_weight_shares=0).situations(ROOF, basis="europe")
    assert found[1] == approx(betas(same)[0], abs=1e-4) and found[0] < found[1] - 0.2


@pytest.mark.parametrize("duration", ["csa", "madison"])
def test_a_material_leaves_the_beams_alone_and_takes_none_of_their_duration(duration):
    loads = ROOF.replace(lifetimes=1024) if duration == "madison" else ROOF
    beam, steel = situation(graded("24f-E", 130, 456, 8000), loads, load_duration=duration), Material("steel")
    results = reliab.calibrate([beam, *steel.situations(loads, load_duration=duration)], {})
    table = results["situations"]
    assert table["beta"].tolist() == approx([*betas([beam]), *betas(steel.situations(ROOF))], abs=1e-6)
    assert table.groupby("material")["weight"].sum().tolist() == approx([0.5, 0.5])
    assert ("duration_factors" in results) == (duration == "madison")


def test_each_material_has_its_own_resistance_factor_to_calibrate():
    keys = {"materials": ["glulam", "steel"], "dead_ratios": [1.0], "material": {"glulam": {"own_weight_shares": 1}}}
    results = reliab.calibrate(None, {"gamma_m_steel": [0.8, 2]}, basis="europe", **keys)
    start, found = (results["situations"].query("stage == @each") for each in ("start", "calibrated"))
    assert found.query("material == 'steel'")["beta"].mean() == approx(3.8, abs=0.005)
    assert found["beta"].iloc[0] == start["beta"].iloc[0]
    best = results["calibration"]["calibrated"][0]
    assert found["resistance_ratio"].tolist() == approx([1, best, best, best])
    again = reliab.calibrate(None, {}, basis="europe", factors={"gamma_m_steel": best}, **keys)
    assert again["situations"]["beta"].tolist() == approx(found["beta"].tolist())


@settings(max_examples=6)
@given(st.sampled_from(["sawn", "steel", "masonry"]), st.floats(0.2, 4), st.floats(0.5, 3))
def test_beta_of_a_material_depends_on_the_ratio_of_the_loads_and_rises_with_its_factor(name, ratio, size):
    def at(material, size):
        loads = Loads(dead=ratio * size * kPa, wind={"pressure": size * kPa})
        return material.replace(own_weight_shares=0.8).situations(loads, basis="europe")

    own = Material(name)
    same, safer = Material("same", base=name, cov=own.cov), Material("safer", base=name, gamma_m=1.1 * own.gamma_m)
    first, second, third = betas([*at(own, 1), *at(same, size), *at(safer, 1)])
    assert first == approx(second, abs=1e-3) and third > first


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"materials": "steal"}, "steel"),
        ({"material": {"bamboo": {"cov": 0.2, "model_error": 0.1, "phi": 0.8}}}, "bamboo.duration_effect"),
        ({"materials": "masonry"}, "`phi`"),
        ({"materials": "glulam"}, "specified strength"),
        ({"materials": "steel", "format": "nds-asd"}, "resistance factor"),
        ({"materials": "steel", "format": {"load": "D + S", "resistance": "f"}}, "resistance factor"),
        ({"materials": "steel", "factors": {"phi_concrete": 0.8}}, "phi_concrete"),
        ({"materials": "steel", "derive": {}}, "derive"),
        ({"material": {"steel": {"beam": "none"}}}, "beam"),
        ({}, "a beam or a material"),
    ],
)
def test_a_material_is_refused_where_a_figure_would_have_to_be_guessed(keys, cause):
    with pytest.raises(InputError, match=cause):
        reliab.calibrate(None, {}, sites="Ottawa", **keys)


@pytest.mark.parametrize(
    ("keys", "idle"),
    [
        ({"factors": {"phi": 0.8}}, "factors.phi"),
        ({"load_duration": 0.8}, "load_duration"),
        ({"model_error": 0.2}, "model_error"),
        ({"material": {"steel": {"size_effect": True}}}, "size_effect"),
        ({"material": {"steel": {"variable_shares": [0.1, 0.2]}}}, "material.steel.variable_shares"),
        ({"material": {"pile": {"cov": 0.1}}}, "material.pile"),
        ({"leading": "snow", "wind": "1 kPa"}, "wind"),
    ],
)
def test_a_key_that_steel_does_not_use_gives_a_warning(keys, idle):
    notes = reliab.calibrate(None, {}, materials="steel", sites="Ottawa", dead_ratios=[1], **keys)["notes"]
    assert [text.partition(" has no effect")[0] for text in notes.query("kind == 'warning'")["text"]] == [idle]
