"""The three bases and a committee's own. Named grades are stood in for by their distributions."""

import math
import re
from itertools import product

import numpy as np
import pytest
from objects import VANCOUVER, at_code_limit, given_beam, lognormal, situation
from pytest import approx
from support import PER_KPA, ROOT, noted

import reliab
from reliab import Dead, InputError, Loads, Occupancy, Snow
from reliab.units import kPa

pytestmark = pytest.mark.usefixtures("unvaried")


def grade(r05, size=(130, 610, 9100), **options):
    sigma = math.sqrt(math.log(1 + 0.15**2))
    strength = lognormal(r05 * math.exp(1.644854 * sigma + sigma**2 / 2), 0.15)
    return given_beam(strength, dict(zip(("width", "depth", "span"), size)), **options)


E24, GL24H = grade(31.1, specified_strength=30.6), grade(24, (140, 600, 9000))
V4 = grade(2.1 * 2400 * 0.00689476, ("5.125 in", "12 in", "21 ft"))
EUROPE, US = Loads(dead="1 kPa", snow=Snow(sk="1.5 kPa")), Loads(dead="15 psf", snow=Snow(nominal="30 psf"))


@pytest.mark.parametrize(
    ("dead", "keys", "beta"),
    [(0.5, {}, 2.43), (1.5, {}, 2.58), (0.5, {"load_duration": 1.0}, 2.77), (1.5, {"load_duration": 1.0}, 2.99)],
)
def test_canada_meets_the_independent_values(dead, keys, beta):
    loads = Loads(dead=dead * kPa, snow=Snow("Vancouver", cov=0.5))
    assert at_code_limit(situation(E24, loads, **keys)).reliability().beta == approx(beta, abs=0.02)


@pytest.mark.parametrize(
    ("basis", "beam", "loads", "beta", "target"),
    [
        ("europe", GL24H, EUROPE, 2.956, 3.8),
        ("us", V4, US, 2.654, 3.0),
        (
            "us",
            V4.replace(glulam=V4.glulam.replace(specified_strength="2400 psi")),
            US.replace(snow=Snow(pg=f"{30 / 0.7} psf")),
            2.654,
            3.0,
        ),
    ],
)
def test_the_basis_switches_everything_and_meets_the_independent_value(basis, beam, loads, beta, target):
    design = at_code_limit(situation(beam, loads, basis=basis))
    found = [design.reliability(method=each).beta for each in ("integration", "sorm")]
    assert found == [approx(beta, abs=0.01), approx(beta, abs=0.03)] and design.target_beta == target
    assert "mixed-bases" not in noted(design.verify()) and not design.verify().warnings


@pytest.mark.parametrize(
    ("variable", "beta"),
    [({"snow": Snow(sk="1 kPa")}, 3.083275), ({"occupancy": Occupancy("office", nominal="3 kPa")}, 3.706893)],
)
def test_europe_has_the_loads_of_codecal(variable, beta):
    """CodeCal splits the dead load in two, with a bias on the own weight; as one, it has this bias and CoV."""
    # CodeCal has no load duration, so dead load alone never governs.
    criteria = {"basis": "europe", "factors": {"k_mod": 1, "k_mod_permanent": 1}, "load_duration": 1.0}
    per_ratio = (0.8 / 0.820777 if "snow" in variable else 3 / 1.35) * kPa
    designs = []
    for share, q in product((0.6, 0.8, 1.0), np.linspace(0.2, 0.8, 10)):
        bias, cov = 1 / (0.95 * share + 1 - share), 0.1 * math.hypot(share, 1 - share)
        dead = Dead((1 - q) / q / bias * per_ratio, bias=bias, cov=cov)
        designs.append(situation(GL24H, Loads(dead=dead, **variable), **criteria))
    assert reliab.calibrate(designs, {}, method="form")["calibration_summary"]["beta_mean"][0] == approx(beta, abs=1e-4)


def test_a_csa_strength_is_doubted_as_the_nds_fb():
    assert "doubtful-fb" in noted(situation(E24, US, basis="us").check())


def test_the_stepped_factors_and_both_model_errors_in_closed_form():
    criteria = {"model_error": 0.05, "load_effect_error": 0.2, "load_duration": {"model": "kmod", "permanent": 0.5}}
    design = situation(given_beam(lognormal(49, 0.14)), Loads(dead=Dead("2 kPa", cov=0)), basis="europe", **criteria)
    strength, error, effect = np.log1p(np.square([0.14, 0.05, 0.2]))
    margin = math.log(0.5 * 49 / (2 * PER_KPA * 3)) - (strength + error - effect) / 2
    found = [design.reliability(method=each).beta for each in ("form", "integration")]
    assert found == approx([margin / (strength + error + effect) ** 0.5] * 2, abs=1e-3)


@pytest.mark.parametrize(
    ("basis", "loads", "criteria"),
    [
        ("europe", VANCOUVER, {}),
        ("canada", EUROPE, {}),
        ("europe", EUROPE, {"format": "nds"}),
        ("us", US, {"load_duration": "csa"}),
    ],
)
def test_mixing_two_bases_is_noted_beside_the_answer(basis, loads, criteria):
    found = situation(loads=loads, basis=basis, **criteria).verify()
    (note,) = (note for note in found.notes if note.code == "mixed-bases")
    assert note.text in str(found) and note.text in str(reliab.collect(found))


def test_a_target_for_another_period_is_noted():
    assert "other-period" in noted(situation(loads=EUROPE.replace(years=1), basis="europe").reliability())


@pytest.fixture
def own(tmp_path):
    def read(text):
        (tmp_path / "ours.toml").write_text(text, encoding="utf-8")
        return reliab.read_basis(tmp_path / "ours.toml")

    return read


def same_tables(*designs):
    first, second = (each.spacing_curve(["3 m"]) for each in designs)
    return all(first.tables[name].equals(second.tables[name]) for name in ("spacing", "max_spacing", "code_spacing"))


def test_a_committees_file_does_what_the_same_arguments_do(own):
    text = """base = "canada"
        design.factors.phi = 0.8
        target = { beta = 3.2, source = "Our minutes" }
        dead.bias = 1.05
        snow.annual.provinces.BC = 1.0
        model_error.strength = 0.05
    """
    design, loads = (
        situation(E24, basis=own(text)),
        Loads(dead=Dead("0.5 kPa", bias=1.05), snow=Snow("Vancouver", cov=1.0)),
    )
    assert same_tables(design, situation(E24, loads, factors={"phi": 0.8}, target_beta=3.2, model_error=0.05))
    notes = design.reliability().notes
    assert [note.code for note in notes if note.source == "Our minutes"] == ["target"]
    changed = [note for note in notes if re.search("1.05 × nominal|CoV of 1,|CoV of 0.05", note.text)]
    assert [(note.kind, note.source) for note in changed] == [("assumed", "")] * 3


def test_a_copy_of_a_built_in_file_is_that_basis(own):
    copy = own((ROOT / "load_models/data/europe.toml").read_text(encoding="utf-8"))
    assert same_tables(situation(GL24H, EUROPE, basis=copy), situation(GL24H, EUROPE, basis="europe"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('base = "canada"\ndead.biass = 1', 'dead.biass: unknown key "biass". Did you mean "bias"?'),
        ('base = "canada"\ndead.cov = 10', "dead.cov: 10 is above the limit of 1"),
        ('base = "kanada"', 'Did you mean "canada"?'),
        ('title = "x"', "it lacks design, target"),
        ("base = ", "not valid TOML"),
        ('base = "us"\nsnow.given = "ss"', "snow.roof_ratio: is missing"),
        ('base = "canada"\nsnow.time.hours = 5000', "more than a year"),
        ('base = "canada"\nsnow.annual.provinces.PQ = 0.4', 'unknown province "PQ"'),
    ],
)
def test_a_bad_basis_file_is_refused_with_its_place(own, text, cause):
    with pytest.raises(InputError) as caught:
        own(text)
    assert "ours.toml" in str(caught.value) and cause in str(caught.value)


def test_a_point_in_time_load_above_the_maximum_in_a_committees_file_is_a_warning(own):
    basis = own('base = "canada"\noccupancy.office.point_in_time.sd_kpa = 0.9')
    assert "load-above-maximum" in noted(situation(E24, Loads(occupancy="office"), basis=basis).reliability())
