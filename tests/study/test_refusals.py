import copy
import re

import pytest
from support import A8U, GIVEN, ROOF, margin, refusal, spacing_study

import reliab


def changed(path, value):
    study = copy.deepcopy(spacing_study(A8U, ROOF))
    *parents, last = path.split(".")
    table = study
    for key in parents:
        table = table.setdefault(key, {})
    table[last] = value
    return study


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("beams.b.layup", "T1 X D", 'beams.b.layup: unknown grade "X". Choose from: T1, B, Cc, C, D.'),
        ("beams.b.layup", "999999999*D", "limit of 200 laminations"),
        *(
            ("beams.b.layup", typed, 'Did you mean "T1 C 4*D C Cc"?')
            for typed in (
                *("T1 C 4D C Cc", "T1 C 4xD C Cc", "T1 C 4 x D C Cc", "T1-C-4*D-C-Cc", "T1–C–4D–C–Cc", "t1/c/4d/c/cc"),
                *("T1 C Dx4 C Cc", "T1 C D*4 C Cc", "T1 C D(4) C Cc", "T1 C 4 D C Cc", "T1 C 4(D) C Cc"),
            )
        ),
        ("beams.b", GIVEN | {"strength": GIVEN["strength"] | {"cov": "14 %"}}, "0.14 for 14%"),
        ("spacing.model_error", 5, "0.05 for 5%"),
        ("loads.dead.cov", 10, "0.1 for 10%"),
        ("fits.f", {"file": "x.csv", "column": "x", "tail": 25}, "0.25 for 25%"),
        ("beams.b.layup", "D", "at least 2 laminations"),
        ("beams.b.widht", "1 m", 'beams.b.widht: unknown key "widht". Did you mean "width"?'),
        ("spacings", {}, 'Did you mean "spacing"?'),
        ("beams.b.width", 130, "beams.b.width: 130 has no unit"),
        ("beams.b.width", "130 kPa", "not a unit of length"),
        ("beams.b.width", "-130 mm", "must be positive"),
        ("beams.b.span", "6400 m", "outside the limits of 0.2 m to 100 m"),
        ("beams.b.depth", "400 mm", "the lay-up is 304.8 mm deep"),
        ("beams.b.stock", "douglas", 'Did you mean "douglas-fir"?'),
        ("beams.b.strength", GIVEN["strength"], "exactly one of layup, strength"),
        (
            "beams.b",
            GIVEN | {"strength": {"distribution": "normal", "mean": 49, "cov": 0.1}},
            "strength.mean: 49 has no unit",
        ),
        ("beams.b", GIVEN | {"strength": {"distribution": "normal", "mean": "49 MPa", "cov": 14}}, "0.14 for 14%"),
        ("beams.b", GIVEN | {"strength": {"file": "nothing.csv", "column": "x"}}, 'there is no file "nothing.csv"'),
        ("beams.b.loading", "two-point", "needs a load_gap"),
        ("simulation.count", 10**12, "simulation.count: 1000000000000 is above the limit of 20,000,000"),
        ("simulation.count", True, "must be a whole number"),
        ("simulation.count", 5, "at least 20 simulated beams"),
        ("loads", None, "Add [loads]"),
        ("loads", {}, "there is no load"),
        ("loads.snow.site", "Vancover", 'Did you mean "Vancouver"?'),
        ("loads.snow", {"ss": "2 kPa"}, "both ss and sr"),
        ("loads.dead", {"mean": "1 kPa"}, "it needs `distribution`"),
        ("loads.dead.nominal", "0.5 MPa", "outside the limits"),
        ("loads.dead_ratio", 0.25, 'belongs to combination = "product"'),
        ("spacing.values", ["3 m", 4], "spacing.values[2]: 4 has no unit"),
        ("spacing.values", {"from": "1 m", "to": "2 m", "count": 10**9}, "above the limit of 1,000"),
        ("spacing.methods", ["from"], "'from' must be 'integration', 'form'"),
        ("spacing.target_beta", float("nan"), "finite"),
        ("spacing.load_duration", "long", "must be 'csa'"),
        (
            "stocks.s",
            {"base": "douglas-fir", "grades": {"D": {"proof_load": "90 MPa"}}},
            "stocks.s.grades.D: the proof load",
        ),
        ("stocks.s.grades.X", {"moe": {"mean": "9 GPa", "sd": "1 GPa"}}, "finger_joint: is missing"),
        ("fire", {"rating": "1 h"}, "exactly one of load, load_ratio"),
        ("calibration", {"calibrate": {"fi": [0.5, 1]}}, 'unknown factor "fi"'),
        ("problems.p", {"formula": "R - Q", "variables": {"R": 1}}, 'problems.p.formula: unknown variable "Q"'),
        ("problems.p", {"formula": "open('x')", "variables": {"R": 1}}, "unknown function"),
    ],
    ids=lambda each: str(each)[:24],
)
def test_bad_input_is_named_with_its_fix(path, value, message):
    assert message in refusal(changed(path, value))


def test_a_study_file_is_named_with_its_line(tmp_path):
    (tmp_path / "s.toml").write_text('title = "x"\n[beams.b]\nwidth = 130 mm\n')
    assert re.search(r"s\.toml: this is not valid TOML.*line 3", refusal(tmp_path / "s.toml"))
    (tmp_path / "s.toml").write_text("[loads]\ndead.cov = 12.5%\n")
    assert "0.125 for 12.5%" in refusal(tmp_path / "s.toml")
    assert "cannot read the study" in refusal(tmp_path / "none.toml")
    assert "nothing to run" in refusal({"title": "x"})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_study_file_from_windows(tmp_path, encoding):
    text = 'title = "Québec"\r\n[problems.p]\r\nformula = "3 - x"\r\nmethods = ["form"]\r\n'
    text += 'variables.x = { distribution = "normal", mean = 0, sd = 1 }\r\n'
    (tmp_path / "s.toml").write_bytes(text.encode(encoding))
    results = reliab.run(tmp_path / "s.toml")
    assert str(results).startswith("Québec\n\np: ") and "β = 3.000" in str(results)
    assert ("Save it as UTF-8" in str(results)) == (encoding == "cp1252")


def test_a_refused_run_leaves_the_earlier_results(tmp_path):
    reliab.run(margin(), tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.*")}
    with pytest.raises(reliab.InputError):
        reliab.run(margin(seed=-1), tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.rglob("*.*")} == before
