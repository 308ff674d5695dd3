import hashlib
import json
import os
import subprocess
import sys

import pandas as pd
import pyarrow.parquet as pq
import pytest
from pytest import approx
from support import ROOT, margin

import reliab
from reliab.files import store
from reliab.files.provenance import provenance

pytestmark = pytest.mark.usefixtures("unvaried")
FIXTURES = sorted((ROOT / "tests" / "fixtures").glob("format_*"))
OLD = {"study.toml": b"1", "data/same.csv": b"x", "gone.csv": b"y"}
# Dies without any clean-up at the n-th change to the file system.
KILLED = """
import os, sys, pandas as pd
from pathlib import Path
from reliab.files import store
from reliab.files.provenance import provenance
record, tables = provenance({"seed": 2}, {}), {name: pd.DataFrame({"run": [2]}) for name in ("kept", "new")}
kept = {"study.toml": b"2", "data/same.csv": b"x"}
for step in range(1, 32):
    if os.fork() == 0:
        left = [step]
        def hook(event, arguments):
            if event in ("os.rename", "os.remove", "os.rmdir") or (event == "open" and arguments[1] == "w"):
                left[0] -= 1
                if not left[0]:
                    os._exit(9)
        sys.addaudithook(hook)
        store.write_results(Path(sys.argv[1], str(step)), tables, record, store.REPORT_MARK + "2", kept)
        os._exit(0)
    os.wait()
"""


def write(folder, run, *names, kept=None):
    tables = {name: pd.DataFrame({"run": [run]}) for name in names}
    store.write_results(folder, tables, provenance({"seed": run}, {}), f"{store.REPORT_MARK}{run}", kept)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_run_killed_at_any_step_leaves_one_whole_run(tmp_path):
    folders = [tmp_path / str(step) for step in range(1, 32)]
    for folder in folders:
        write(folder, 1, "kept", "old", kept=OLD)
    subprocess.run([sys.executable, "-c", KILLED, tmp_path], check=True, timeout=120)
    seen = []
    for folder in folders:
        seen.append({name: table["run"][0] for name, table in store.read_results(folder)[0].items()})
        assert seen[-1] in ({"kept": 1, "old": 1}, {"kept": 2, "new": 2})
        copies = store.read_copies(folder, store.read_results(folder)[1]["run"])
        assert copies == (OLD if "old" in seen[-1] else {"study.toml": b"2", "data/same.csv": b"x"})
        write(folder, 3, "last")
        assert sorted(path.name for path in folder.iterdir()) == ["last.parquet", "report.html"]
    assert seen[0] != seen[-1]


def test_stale_tables_go_and_the_users_files_stay(tmp_path):
    write(tmp_path, 1, "old", "kept")
    (tmp_path / "my_copy.parquet").write_bytes((tmp_path / "old.parquet").read_bytes())
    pd.DataFrame({"x": [1]}).to_parquet(tmp_path / "mine.parquet")
    write(tmp_path, 2, "kept")
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "kept.parquet",
        "mine.parquet",
        "my_copy.parquet",
        "report.html",
    ]
    with pytest.raises(reliab.InputError, match=r"mine\.parquet was not written by reliab"):
        write(tmp_path, 3, "mine")
    assert store.read_results(tmp_path)[0]["kept"]["run"][0] == 2


def test_an_incomplete_or_newer_result_is_refused(tmp_path, monkeypatch):
    write(tmp_path, 1, "a", "b")
    (tmp_path / "b.parquet").write_bytes(b"torn")
    with pytest.raises(reliab.InputError, match=r"b\.parquet missing, damaged"):
        reliab.load(tmp_path)
    monkeypatch.setattr(store, "FORMAT_VERSION", 0)
    with pytest.raises(reliab.InputError, match="newer reliab"):
        reliab.load(tmp_path)


def test_run_and_load_give_the_same_and_each_file_has_its_provenance(tmp_path):
    (tmp_path / "x.csv").write_bytes(b"x\n1\n2\n4\n")
    ran = reliab.run(margin(seed=7, fits={"f": {"file": tmp_path / "x.csv", "column": "x"}}), tmp_path / "out")
    loaded = reliab.load(tmp_path / "out")
    assert list(loaded) == list(ran) and loaded.provenance == ran.provenance
    for name in ran:
        pd.testing.assert_frame_equal(loaded[name], ran[name])
        record = json.loads(pq.read_schema(tmp_path / "out" / f"{name}.parquet").metadata[b"reliab"])
        assert (record["format_version"], record["seed"]) == (1, 7)
    assert record["study"]["problems"]["margin"]["budget"] == 5_000_000
    assert "openturns" in record["versions"]
    digest = hashlib.sha256(b"x\n1\n2\n4\n").hexdigest()
    assert list(record["inputs"].values()) == [digest]


@pytest.mark.parametrize("folder", FIXTURES, ids=lambda path: path.name)
def test_results_and_studies_of_each_released_format_still_open(folder, tmp_path, monkeypatch):
    stored = reliab.load(folder)
    assert len(stored) == len(list(folder.glob("*.parquet")))
    stored.save(tmp_path)
    assert "Maximum spacing" in (tmp_path / "report.html").read_text(encoding="utf-8")
    monkeypatch.chdir(folder)
    for study in (folder / "study.toml", stored.provenance["study"]):
        again = reliab.run(study)
        for name, table in stored.items():
            assert set(table.columns) <= set(again[name].columns)
        assert again["problems"]["beta"][0] == approx(2**0.5)


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "home").mkdir()
    (tmp_path / "home" / "x.csv").write_text("x\n1\n2\n6\n")
    (tmp_path / "home" / "s.toml").write_text('[fits.f]\nfile = "~/x.csv"\ncolumn = "x"\ndistributions = ["normal"]\n')
    reliab.run("~/s.toml", out="~/res")
    assert reliab.load("~/res")["fits"]["mean"][0] == 3
    assert (tmp_path / "home" / "res" / "report.html").exists() and not (tmp_path / "~").exists()
