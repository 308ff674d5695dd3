import shutil

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import GIVEN, ROOT, command, margin, normal, spacing_study

import reliab
from reliab.archive import corrections
from reliab.archive.comparison import differing, paired
from reliab.archive.differences import diff
from reliab.archive.rerun import rerun
from reliab.files import copies

FORMAT_1 = ROOT / "tests" / "fixtures" / "format_1"
FIT = '[fits.f]\nfile = "{}"\ncolumn = "x"\ndistributions = ["normal"]\n'
NUMBERS = "x\n1\n2\n6\n"


@pytest.fixture
def fitted(tmp_path):
    """Run a fit of a file beside the study, and return the study's folder and that of the results."""

    def run(name="data/x.csv"):
        (path := tmp_path / "study" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(NUMBERS)
        (tmp_path / "study" / "mine.toml").write_text(FIT.format(name))
        reliab.run(tmp_path / "study" / "mine.toml", tmp_path / "out")
        return tmp_path / "study", tmp_path / "out"

    return run


def test_a_folder_holds_its_study_and_data_and_needs_nothing_else(fitted, tmp_path):
    study, out = fitted()
    shutil.rmtree(study)
    assert (out / copies.FOLDER / "study.toml").read_text() == FIT.format("data/x.csv")
    assert reliab.run(out / copies.FOLDER / "study.toml")["fits"]["mean"][0] == 3
    reliab.load(out).save(tmp_path / "moved")
    shutil.rmtree(out)
    agree, account = rerun(tmp_path / "moved", out=tmp_path / "again")
    assert agree and "tables AGREE" in account and rerun(tmp_path / "again")[0]
    with pytest.raises(reliab.InputError, match="would replace the results"):
        rerun(tmp_path / "moved", out=tmp_path / "moved")


def test_a_file_from_outside_the_studys_folder_stays_inside_the_results(fitted, tmp_path):
    _, out = fitted("../x.csv")
    (tmp_path / "x.csv").unlink()
    assert [path.parent.name for path in out.rglob("*x.csv")] == ["elsewhere"] and rerun(out)[0]


@given(st.lists(st.text("aA./\\:~ é", min_size=1, max_size=8).filter(lambda name: name.strip("./\\")), unique=True))
def test_no_name_leaves_the_folder_or_takes_anothers_place(names):
    placed = copies.arranged({name: str(i).encode() for i, name in enumerate([*names, "study.toml", "manifest.json"])})
    paths = [path.casefold() for path in placed]
    assert len(set(paths)) == len(names) + 2 and not {"study.toml", "manifest.json"} & set(paths)
    assert not any(part in ("", ".", "..") or ":" in part for path in paths for part in path.split("/"))
    assert not any(other.startswith(f"{path}/") for path in paths for other in paths)


def test_past_the_limit_a_file_is_known_by_its_hash(fitted, monkeypatch):
    monkeypatch.setattr(copies, "MOST_BYTES", 5)
    study, out = fitted()
    assert not list(out.rglob("x.csv")) and "too large to be copied" in str(reliab.load(out))
    with pytest.raises(reliab.InputError, match=r'no unchanged copy of "data/x\.csv".*--data'):
        rerun(out)
    assert rerun(out, data=study)[0] and rerun(out, data=study / "data")[0]
    (study / "data" / "x.csv").write_text(NUMBERS + "7\n")
    with pytest.raises(reliab.InputError, match="no unchanged copy"):
        rerun(out, data=study)


def test_a_changed_copy_is_the_users_and_is_neither_used_nor_lost(fitted):
    study, out = fitted()
    (edited := out / copies.FOLDER / "data" / "x.csv").write_text("x\n1\n2\n9\n")
    with pytest.raises(reliab.InputError, match="no unchanged copy"):
        rerun(out)
    with pytest.raises(reliab.InputError, match=r"x\.csv is not as reliab wrote it"):
        reliab.run(study / "mine.toml", out)
    reliab.run(margin(), out)
    assert edited.read_text().endswith("9\n")
    assert sorted(path.name for path in (out / copies.FOLDER).iterdir()) == ["data", "manifest.json", "study.json"]


@pytest.mark.parametrize("pattern", ["daily", "daily/*.csv"])
def test_a_folder_of_records_and_a_basis_are_kept(pattern, tmp_path):
    _, header, *days = (ROOT / "studies" / "data" / "simulated_daily.csv").read_text().splitlines()
    (tmp_path / "s" / "daily").mkdir(parents=True)
    for name, rows in (("a", days[:3000]), ("b", days[3000:])):
        (tmp_path / "s" / "daily" / f"{name}.csv").write_text("\n".join([header, *rows]))
    (tmp_path / "s" / "ours.toml").write_text('base = "canada"\n')
    (tmp_path / "s" / "s.toml").write_text(f'basis = "ours.toml"\nsnow_records.here.daily = "{pattern}"\n')
    reliab.run(tmp_path / "s" / "s.toml", tmp_path / "out")
    shutil.rmtree(tmp_path / "s")
    assert rerun(tmp_path / "out")[0]


def test_a_dataframe_is_kept_and_a_python_function_is_refused(tmp_path):
    reliab.fit(pd.DataFrame({"x": [1.0, 2, 6]}), "x").save(tmp_path / "frame")
    assert rerun(tmp_path / "frame")[0]
    reliab.analyse(lambda r: r, {"r": normal(3)}, methods=["form"]).save(tmp_path / "function")
    with pytest.raises(reliab.InputError, match="run its script again"):
        rerun(tmp_path / "function")


def test_a_table_that_was_altered_is_found_and_the_commands_say_so(tmp_path):
    results = reliab.run(margin())
    results.save(tmp_path / "a")
    results["problems"].loc[0, "beta"] = 2.0
    results.save(tmp_path / "b")
    found = command("rerun", tmp_path / "b")
    assert found.returncode == 1 and "No known correction accounts for 1" in found.stdout
    assert "margin, form: β 2 → 1.414" in found.stdout
    found = command("diff", tmp_path / "a", tmp_path / "b")
    assert found.returncode == 0 and "1 result differs. The inputs and the data are the same." in found.stdout


@pytest.mark.parametrize(
    ("table", "column", "counts"),
    [("beams", "source", True), ("equations", "formula", True), ("check_working", "formula", False)],
)
def test_text_that_is_data_counts_as_a_difference_and_wording_does_not(table, column, counts):
    before, after = ({table: pd.DataFrame({column: [text]})} for text in "ab")
    assert differing(before, after) == [table] * counts


def test_diff_tells_inputs_from_defaults_and_data():
    def study(site, values):
        tests = {"file": pd.DataFrame({"MOR (MPa)": values}), "column": "MOR"}
        return spacing_study(GIVEN | {"strength": tests}, {"dead": {"nominal": "1 kPa"}, "snow": {"site": site}})

    a = reliab.run(study("Ottawa", [40, 44, 45, 48, 52]))
    b = reliab.run(study("Calgary", [41, 44, 45, 48, 52]) | {"confidence": {}})
    answers, inputs, data, defaults = diff(a, b, ("a", "b")).split("\n\n")[1:5]
    before, after = (each["max_spacing"]["spacing_m"][0] for each in (a, b))
    assert f"b, bending: maximum spacing {before:.4g} → {after:.4g} m\n" in answers
    assert 'loads.snow.site: "Ottawa" → "Calgary"' in inputs and "confidence: not set →" in inputs
    assert "only in the first" in data and defaults == "Defaults that differ:\n  loads.snow.cov: 0.44 → 0.53"
    assert diff(a, a, ("a", "a")).endswith(
        "The tables that are in both sets agree. The inputs and the data are the same."
    )


def line(account, start):
    return next(each for each in account.splitlines() if each.strip().startswith(start))


def causes(account, answer):
    marks = line(account, answer).partition("  [")[2].rstrip("]").split(", ")
    return " ".join(line(account, f"[{each}]") for each in marks)


def test_the_stored_results_of_format_1_are_computed_again_and_each_change_has_its_cause():
    before = sorted(FORMAT_1.iterdir())
    agree, account = rerun(FORMAT_1)
    assert not agree and "15 changed results, 15 return" in account and "No known correction" not in account
    assert "douglas-fir" in causes(account, "built, bending") and "snow" not in causes(account, "built, bending")
    assert "calibration's sites" in causes(account, "phi: calibrated") and "tested, bending" not in account
    assert "loads.snow.roof_mean = 0.6" in account and "shear.shape" not in account
    assert sorted(FORMAT_1.iterdir()) == before


def test_diff_names_the_defaults_that_were_corrected_since_format_1():
    old, new = reliab.load(FORMAT_1), reliab.run(FORMAT_1 / "study.toml")
    for account in (diff(old, new, ("old", "new")), diff(new, old, ("new", "old"))):
        assert "The inputs and the data are the same" in account
        assert "roof factor" in causes(account, "tested, bending") and "fir" not in causes(account, "tested, bending")
        assert "snow" not in causes(account, "built: spacing by the code")
    assert "loads.snow.roof_mean: 0.48 → 0.6" in account and f"reliab: {reliab.__version__} → 0.1.0" in account


def test_every_correction_can_be_asked_of_every_answer():
    stored = reliab.load(FORMAT_1)
    study, answers = stored.provenance["study"], list(paired(stored, stored))
    bearing = [each.old for each in corrections.CORRECTIONS if any(each.bears(study, one) for one in answers)]
    assert "max_missing_days = 30" not in bearing and 'load_duration = "csa-full-loads"' in bearing
    assert not corrections.between("0.2.0", "0.2.1") and not corrections.between("unknown", "0.2.0")


def test_a_stored_check_of_0_2_opens_and_its_changes_are_traced_to_the_roof_live_load(tmp_path):
    folder = ROOT / "tests" / "fixtures" / "release_0_2"
    stored = reliab.load(folder)
    stored.save(tmp_path)
    assert len(stored) == len(list(folder.glob("*.parquet"))) and "72% in bending" in str(stored)
    agree, account = rerun(folder)
    assert not agree and "8 changed results, 8 return" in account and "roof_live" in causes(account, "light, by")
