import subprocess
import sys
import tomllib

import pytest
from support import ROOT, STUDIES

import reliab
from reliab.report.summary import failed_rows
from reliab.study.examples import example_studies


def script(name, *words):
    return subprocess.run(
        [sys.executable, STUDIES / name, *words], check=True, capture_output=True, encoding="utf-8"
    ).stdout


@pytest.mark.parametrize("study", [*sorted(path.name for path in STUDIES.glob("*.toml")), *example_studies()])
def test_every_study_runs_to_a_report(study, tmp_path):
    results = reliab.run(
        STUDIES / study if study.endswith(".toml") else tomllib.loads(example_studies()[study]), tmp_path
    )
    assert not failed_rows(results)
    assert "The answer" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(column.isascii() for table in results.values() for column in table)


def test_the_validation_and_its_page(tmp_path):
    page = (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")
    (tmp_path / "page.md").write_text(page, encoding="utf-8")
    script("validation.py", "--out", tmp_path, "--page", tmp_path / "page.md")
    table = reliab.load(tmp_path)["validation"]
    assert (table.loc[~table["agrees"], "reason"] != "").all()
    promised = (
        "Table 6.3, tested mean|Table 6.9|Appendix ., mean|Table 5, four laminations, K = 0, mean|Table [89], "
        "(size|tolerance|allowable)|Example 1|Eurocode"
    )
    kept = table[table["quantity"].str.match(promised)]
    assert len(kept) == 33 and kept["agrees"].all()
    assert (tmp_path / "page.md").read_text(encoding="utf-8").split("##")[0] == page.split("##")[0]
    assert all(reason in page for reason in table["reason"])


def test_the_benchmark_runs():
    assert script("benchmark.py", "--quick").count(" times ") == 8
