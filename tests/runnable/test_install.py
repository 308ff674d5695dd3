import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from support import ROOT, blocks

import reliab


def call(*words, **options):
    return subprocess.run(list(map(str, words)), check=True, capture_output=True, encoding="utf-8", **options).stdout


@pytest.mark.skipif(sys.platform == "win32" or not shutil.which("git"), reason="needs git, and a POSIX environment")
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_gets_through_the_tutorial(source, tmp_path):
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
    tracked = (
        call("git", "ls-files", "reliab", "load_models", "limit_states", cwd=ROOT).split() if source == "git" else []
    )
    assert [name for name in [*tracked, "reliab/service/static/form.js"] if not (site / name).exists()] == []
    if source == "git":  # it is made by way of a wheel, so once will do
        return
    (empty := tmp_path / "empty").mkdir()
    commands = [line.split() for block in blocks("docs/tutorial.md", "sh") for line in block.splitlines()]
    commands.remove(["reliab", "run", "mill/study.toml", "--out", "mill/results"])  # this copy would compile anew
    printed = "".join(call(python.with_name(first), *rest, cwd=empty) for first, *rest in commands)
    printed += str(reliab.run(empty / "mill" / "study.toml"))
    assert [each for each in blocks("docs/tutorial.md", "text") if each not in printed] == []
    assert all((empty / "roof" / "results" / name).exists() for name in ("results.xlsx", "figures/check.pdf"))
