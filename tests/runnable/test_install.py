import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from support import ROOT

import reliab


def call(*words, **options):
    return subprocess.run(list(map(str, words)), check=True, capture_output=True, encoding="utf-8", **options).stdout


@pytest.mark.skipif(sys.platform == "win32" or not shutil.which("git"), reason="needs git, and a POSIX environment")
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_runs_the_example(source, tmp_path):
    if source == "git" and not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    # The libraries are borrowed from this environment; as a plain path it does not bring the checkout along.
    venv.create(tmp_path / "env", with_pip=False)
    python = tmp_path / "env" / "bin" / "python"
    site = Path(call(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))").strip())
    (site / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    if source == "wheel":
        call(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT)
    target = next(tmp_path.glob("*.whl"), f"git+{ROOT.as_uri()}")
    call(
        python, "-m", "pip", "install", "--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed", target
    )

    assert call(python, "-c", "import load_models; print(load_models.__file__)", cwd=tmp_path).startswith(str(site))
    assert (site / "reliab" / "service" / "page.js").exists()
    (tmp_path / "study.toml").write_text(call(python.with_name("reliab"), "example"), encoding="utf-8")
    assert (site / "reliab" / "files" / "weather" / "snow_layouts.toml").exists()
    assert "A8U: at most" in call(python.with_name("reliab"), "run", "study.toml", "--out", "out", cwd=tmp_path)
    assert len(reliab.load(tmp_path / "out")["simulated_beams"]) == 100_000
