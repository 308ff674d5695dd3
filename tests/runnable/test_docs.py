import re
import runpy
import shutil

import pytest
from support import PAGES, ROOT, STUDIES, blocks

import reliab
from reliab.examples import roof
from reliab.report.summary import failed_rows
from reliab.study.runner import json_schema


def pages_with(language):
    return sorted(page for page in PAGES if blocks(page, language))


@pytest.fixture
def clone(tmp_path, monkeypatch):
    shutil.copytree(STUDIES / "data", tmp_path / "studies" / "data")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.usefixtures("unvaried")
@pytest.mark.parametrize("page", pages_with("toml"))
def test_the_toml_of_each_page_is_a_study_that_runs(page, clone):
    (clone / "study.toml").write_text("\n".join(blocks(page, "toml")), encoding="utf-8")
    assert not failed_rows(reliab.run("study.toml"))


@pytest.mark.parametrize("page", pages_with("python"))
def test_the_python_of_each_page_runs(page, clone, capsys):
    for block in blocks(page, "python"):
        exec(block, {})
    printed = capsys.readouterr().out
    assert printed and all(line in PAGES[page] for line in printed.splitlines() if line.startswith("|"))


def test_the_readme_prints_what_it_says(capsys):
    (script,), (printed,) = blocks("README.md", "python"), blocks("README.md", "text")
    exec(script, {})
    assert capsys.readouterr().out == printed and len(script.splitlines()) <= 10
    betas = roof.vary_assumptions().to_frame()["value"]
    assert f"from {betas[0]:.2f} to anywhere between {betas.min():.2f} and {betas.max():.2f}" in PAGES["README.md"]


def test_the_generated_reference_has_every_key_table_command_and_public_name():
    hook = runpy.run_path(str(ROOT / "docs/hooks/reference.py"))
    pages = {name: hook["on_page_markdown"](PAGES[f"docs/reference/{name}.md"]) for name in hook["_PARTS"]}
    schema = json_schema()
    keys = {key for part in (schema, *schema["$defs"].values()) for key in part.get("properties", ())}
    assert keys == set(re.findall(r"^(?:\| `|## `\[)(\w+)", pages["keys"], re.MULTILINE))
    assert (
        '| `service` | The service condition. In Europe, "wet" is service class 3. | `"dry"` | `"dry"`, `"wet"` |'
        in pages["keys"]
    )
    for name, table in reliab.load(ROOT / "tests/fixtures/release_0_2").items():
        listed = pages["tables"].partition(f"## `{name}`")[2].partition("##")[0]
        assert [column for column in table if f"| `{column}` |" not in listed] == []
    assert "| `--max-seconds` |" in pages["commands"]
    assert all(f".{name}\n" in pages["python"] for name in reliab.__all__)


def test_the_readmes_links_lead_somewhere():
    """MkDocs checks those of the manual."""
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", PAGES["README.md"]):
        headings = re.findall(r"^#+ (.*)", PAGES.get(target, ""), re.MULTILINE)
        assert (ROOT / target).exists() and anchor in ["", *(each.lower().replace(" ", "-") for each in headings)]
