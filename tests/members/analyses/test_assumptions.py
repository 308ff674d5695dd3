"""Each alternative against a design situation that has it, which shares no shortcut with the variants."""

import numpy as np
import pytest
from objects import VANCOUVER, given_beam, graded, lognormal, situation, varied, weibull_with_fifth
from pytest import approx
from support import codes

import reliab
from reliab import Deflection, InputError, Snow

BEAM = given_beam(lognormal(45, 0.15))


def test_a_beams_spacing_under_each_alternative():
    def metres(beam=BEAM, snow=None, **criteria):
        return situation(beam, VANCOUVER.replace(snow=Snow("Vancouver", **snow or {})), **criteria).max_spacing() / 1e3

    expected = {
        "as studied": metres(),
        "roof factor mean 0.36": metres(snow={"roof_mean": 0.36}),
        "snow scatter CoV × 1.2": metres(snow={"cov": 0.84 * 1.2}),
        "load duration gerhards": metres(load_duration="gerhards"),
        "model error CoV 0.15": metres(model_error=0.15),
        "strength family weibull": metres(given_beam(weibull_with_fifth(BEAM.summary().fifth_percentile, 0.15))),
    }
    found = varied(situation(BEAM, spacing=None).vary_assumptions().to_frame(), "largest spacing")
    assert {name: found[name] for name in expected} == approx(expected, rel=5e-4)
    assert found["combination lifetimes"] == approx(found["as studied"], rel=0.005)  # one load needs no rule
    assert "strength family lognormal" not in found


def test_at_a_spacing_beta_is_varied_and_what_leaves_the_basis_is_set_against_it():
    design = situation(
        graded("24f-E", 130, 456, 8000), VANCOUVER.replace(snow=Snow("Ottawa", exposure="sheltered")), "2.4 m"
    )
    table = design.replace(model_error=0.15).vary_assumptions(["roof_factor", "model_error"]).to_frame()
    found = varied(table, "β in strength")
    tried = ["roof factor mean 0.48", "roof factor mean 0.36", "model error CoV 0.1", "model error CoV 0.05"]
    assert list(found) == ["as studied", *tried]
    assert found[tried[2]] == approx(design.reliability("system").beta, abs=1e-3)


def test_where_deflection_governs_the_strength_is_an_answer_too():
    beam = given_beam(lognormal(45, 0.15), moe=lognormal(9000, 0.1))
    design = situation(beam, spacing=None, deflection=Deflection(target_beta=1.5))
    table = design.vary_assumptions(["model_error"]).to_frame()
    overall, strength = (list(varied(table, f"largest spacing{each}").values()) for each in ("", " in strength"))
    assert overall == approx([design.max_spacing() / 1e3] * 3, rel=1e-3) and np.ptp(strength) > 0.1


def test_a_basis_of_ones_own_lists_its_alternatives(tmp_path):
    text = 'base = "canada"\nsnow.alternatives.roof_factor = [{ value = 0.8, source = "Our survey" }]\n'
    (file := tmp_path / "ours.toml").write_text(text + "alternatives.model_error = []\n")
    found = situation(basis=reliab.read_basis(file)).vary_assumptions(["roof_factor", "model_error"])
    assert found.to_frame()[["alternative", "source", "assumed"]].values.tolist()[1:] == [
        ["mean 0.8", "Our survey", False]
    ]
    assert codes(found) == {"unused-key"}
    file.write_text(text + "alternatives.model_error = [{ value = 15 }]\n")
    with pytest.raises(InputError, match=r"alternatives.model_error\[1\].value"):
        reliab.read_basis(file)


@pytest.mark.parametrize(("basis", "snow"), [("europe", Snow(sk="1.5 kPa")), ("us", Snow(pg="40 psf"))])
def test_the_other_bases_have_alternatives_on_both_sides(basis, snow):
    design = situation(BEAM, VANCOUVER.replace(snow=snow), None, basis=basis)
    table = design.vary_assumptions(["roof_factor", "snow_scatter"]).to_frame()
    signs = np.sign(table["value"] - table["value"][0]).groupby(table["assumption"]).agg(list)
    assert signs[["roof factor", "snow scatter"]].tolist() == [[1, -1], [1, -1]]
