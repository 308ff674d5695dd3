import json
import subprocess
import sys
import tomllib

import pytest
from support import STUDIES, check_study, command

import limit_states
import load_models
import reliab
from reliab import cli
from reliab.study.examples import example_studies

PROBLEM = '[problems.p]\nformula = "{}"\nmethods = ["form"]\n'
PROBLEM += 'variables.x = {{ distribution = "uniform", lower = 0, upper = 1 }}\n'


def imported(code, *names):
    script = f"import sys\n{code}\nprint([name for name in {names} if name in sys.modules])"
    return subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()[-1]


def test_help_imports_no_heavy_library():
    code = "from reliab.cli import app; app(['--help'], standalone_mode=False)"
    assert imported(code, "numpy", "pandas", "openturns", "numba", "matplotlib", "pint", "pydantic") == "[]"


def test_a_plain_run_imports_no_extra():
    code = "import reliab; reliab.simulate('4*D', width='80 mm', span='3 m', count=10)"
    assert imported(code, "dask", "distributed", "fastapi") == "[]"


def test_a_check_of_a_named_grade_compiles_nothing(tmp_path):
    code = f"import reliab; reliab.run({check_study()!r}, {str(tmp_path)!r})"
    assert imported(code, "numba", "scipy.stats") == "[]"


def test_the_list_of_examples_is_a_study_too_and_an_example_replaces_nothing(tmp_path):
    listed = command("example").stdout
    assert all(f"# {name} " in listed for name in example_studies()) and "A8U" in tomllib.loads(listed)["beams"]
    (tmp_path / "study.toml").write_text("mine")
    refused = command("example", "tests", "--out", tmp_path)
    assert refused.returncode == 2 and [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    assert 'Did you mean "check"' in command("example", "chek").stderr


def test_the_public_names():
    functions = "analyse calibrate collect fit load read_basis run simulate specified_strength"
    objects = "Beam Dead Deflection DesignSituation Glulam LaminationGrade Loads Occupancy Snow Stock"
    objects += " LineLoad Material PointLoad Wind check_schedule"
    returned = "AnalysisError CodeCheck InputError Note ReliabilityResult Results TableResult"
    assert reliab.__all__ == sorted(f"{functions} {objects} {returned}".split())
    assert limit_states.__all__ == [
        "Gerhards",
        "Madison",
        "bending",
        "damage",
        "deflection",
        "equivalent_load",
        "formula",
        "shear",
    ]
    assert load_models.__all__ == ["dead", "lifetimes", "occupancy", "over_period", "snow", "turkstra", "wind"]
    assert all(
        getattr(package, name).__doc__ for package in (reliab, limit_states, load_models) for name in package.__all__
    )


def test_exit_statuses(tmp_path):
    study, out = tmp_path / "study.toml", tmp_path / "out"
    study.write_text(PROBLEM.format("x + 1"))
    failed = command("run", study, "--out", out)
    assert failed.returncode == 1 and "No failure region" in failed.stdout and (out / "problems.parquet").exists()
    study.write_text(PROBLEM.format("x +"))
    for words in (["run", study, "--out", out], ["check", study]):
        refused = command(*words)
        assert refused.returncode == 2 and "Traceback" not in refused.stderr
        assert "study.toml: problems.p.formula: the formula has its end" in refused.stderr


def test_check_runs_nothing(tmp_path):
    checked = command("check", STUDIES / "own_data.toml", cwd=tmp_path)
    assert checked.returncode == 0 and "is valid" in checked.stdout and not list(tmp_path.iterdir())


def test_fit_report_and_export(tmp_path):
    joints = STUDIES / "data" / "simulated_joints.csv"
    fitted = command("fit", joints, "--column", "strength", "--censored", "failure=lamina", "--out", tmp_path)
    assert fitted.returncode == 0 and f"{joints.read_text().count('lamina')} are censored" in fitted.stdout
    (tmp_path / "report.html").unlink()
    assert command("report", tmp_path).returncode == command("export", tmp_path).returncode == 0
    assert (tmp_path / "report.html").exists() and (tmp_path / "results.xlsx").exists()


def test_the_schema_knows_every_section():
    schema = json.loads(command("schema").stdout)
    assert {"beams", "loads", "spacing", "problems", "fits", "calibration"} <= set(schema["properties"])
    assert schema["$defs"]["BeamKeys"]["properties"]["width"]["type"] == "string" and not schema["additionalProperties"]


def test_a_crash_does_not_exit_as_if_results_were_written(monkeypatch, capsys):
    monkeypatch.setattr(cli, "app", lambda: 1 / 0)
    with pytest.raises(SystemExit) as stopped:
        cli.main()
    assert stopped.value.code == 3 and "ZeroDivisionError" in capsys.readouterr().err
