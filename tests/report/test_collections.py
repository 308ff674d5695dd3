"""The results of a script put together, and several stored runs loaded as one."""

import openturns as ot
import pandas as pd
import pytest
from objects import given_beam
from support import ROOT, command

import reliab
from reliab import InputError, Loads
from reliab.examples import beam, lay_up, roof

FIXTURE = ROOT / "tests" / "fixtures" / "format_1"
TESTED = roof.replace(beam=given_beam(ot.LogNormal(3.9, 0.14), tests=30))
KINDS = {
    "summary": lay_up.summary,
    "specified strength": lay_up.specified_strength,
    "fire": lambda: lay_up.fire("30 min", load="2 kN/m"),
    "lay-ups": lambda: lay_up.search_layups(specified_strength=20, prices={"T1": 2, "Cc": 1.3}, better_joints=False),
    "verdicts": roof.verify,
    "curve": lambda: roof.spacing_curve(["2 m", "3 m"], methods=["form"]),
    "sizing": lambda: roof.size(widths=[130]),
    "confidence": TESTED.confidence,
    "confidence over spacings": lambda: TESTED.confidence(["2 m", "3 m"]),
    "assumptions": lambda: roof.vary_assumptions(["model_error"]),
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_result_is_saved_with_a_report_and_comes_back(kind, tmp_path):
    result = KINDS[kind]()
    (results := reliab.collect(result, title="A <b>title</b>")).save(tmp_path)
    loaded, report = reliab.load(tmp_path), (tmp_path / "report.html").read_text(encoding="utf-8")
    for name, table in result.tables.items():
        pd.testing.assert_frame_equal(loaded[name], table, check_dtype=False, check_categorical=False)
    assert str(loaded) == str(results) and "A &lt;b&gt;title" in report and "<b>title" not in report


def test_two_beams_share_their_tables_and_what_clashes_is_refused():
    deeper = roof.replace(beam=beam.replace(depth=608, name="B2"))
    assert list(reliab.collect(roof.verify(), deeper.verify())["verdicts"]["beam"]) == ["B1", "B1", "B2", "B2"]
    clashes = (
        roof.replace(spacing="3 m"),
        roof.replace(beam=beam.replace(depth=608)),
        deeper.replace(loads=Loads(dead="2 kPa")),
    )
    for other in clashes:
        with pytest.raises(InputError):
            reliab.collect(roof.verify(), other.verify())
    for wrong in ((), (roof.reliability(),), (roof,)):
        with pytest.raises(InputError):
            reliab.collect(*wrong)


@pytest.mark.parametrize(
    "own", [{"factors": {"phi": 1.0}}, {"format": "csa-older"}, {"deflection": reliab.Deflection(span_ratio=100)}]
)
def test_a_beam_with_criteria_of_its_own_is_not_put_under_one_verdict_with_others(own):
    results = [roof.verify(), roof.replace(beam=beam.replace(name="B2"), **own).verify()]
    for ordered in (results, results[::-1]):
        with pytest.raises(InputError, match=r"differ in their (design equation|`deflection`)"):
            reliab.collect(*ordered)


def test_a_spacing_by_a_typed_equation_is_not_said_to_be_by_the_code():
    said = str(roof.replace(format={"load": "D + S", "resistance": "f"}).spacing_curve(["2 m"]))
    assert "Maximum spacing by your design equation" in said and "by the code" not in said


def test_the_virtual_beams_of_two_lay_ups_are_saved_with_their_meanings(tmp_path):
    other = lay_up.replace(span="2.5 m", name="B2")
    reliab.collect(lay_up.summary(), lay_up.specified_strength(), other.summary()).save(tmp_path)
    loaded = reliab.load(tmp_path)
    assert loaded["simulated_beams"]["beam"].value_counts().to_dict() == {"B1": 2000, "B2": 2000}
    assert loaded.describe("simulated_beams")["meaning"].all() and len(loaded["grades"]) == 5


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    for metres in (2, 3):
        reliab.collect(roof.spacing_curve([f"{metres} m"]), title=f"At {metres} m").save(folder / f"at{metres}")
    return folder


def test_several_runs_become_one_set_of_tables(runs):
    first, second = runs / "at2", runs / "at3"
    for together in (reliab.load([first, second]), reliab.load(first, second, first), reliab.load(runs / "at*")):
        table = together["spacing"]
        assert table["spacing_m"].tolist() == [2, 3] and list(table)[:2] == ["run_id", "folder"]
        assert table["run_id"].tolist() == [reliab.load(each).run_id for each in (first, second)]
        assert together["runs"]["title"].tolist() == ["At 2 m", "At 3 m"]
    assert "run_id" not in reliab.load(first)["spacing"] and "run_id" in reliab.load([first])["spacing"]


def test_a_run_of_the_first_format_joins_whole_and_gets_the_clear_columns(runs, tmp_path):
    old, together = reliab.load(FIXTURE), reliab.load(FIXTURE, runs / "at2")
    for name, table in old.items():
        assert (together[name]["folder"] == str(FIXTURE)).sum() == len(table)
    assert together["max_spacing"]["is_governing"].tolist() == together["max_spacing"]["governs"].tolist()
    together.save(tmp_path / "both")
    assert command("export", tmp_path / "both").returncode == 2  # they have no one answer for its first sheet
    assert reliab.load(tmp_path / "both")["spacing"]["beta"].equals(together["spacing"]["beta"])
    assert command("export", tmp_path / "both", "--plain", "--out", tmp_path / "both.xlsx").returncode == 0
    assert len(pd.read_excel(tmp_path / "both.xlsx", "spacing", engine="calamine")) == len(together["spacing"])


def test_what_cannot_be_loaded_together_is_refused_by_its_folder(runs, tmp_path):
    for folders, cause in (([runs / "at2", tmp_path], tmp_path.name), ([], "0 folders"), (runs / "none*", "none")):
        with pytest.raises(InputError, match=cause):
            reliab.load(folders)


def test_the_results_of_a_script_cannot_be_run_again(runs):
    done = command("rerun", runs / "at2")
    assert done.returncode == 2 and "script" in done.stderr
