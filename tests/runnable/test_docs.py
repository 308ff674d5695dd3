import re
import shutil

import pytest
from support import PAGES, ROOT, STUDIES, blocks

import reliab
from reliab.report.summary import failed_rows
from reliab.study.runner import json_schema


def pages_with(language):
    return sorted(page for page in PAGES if blocks(page, language))


@pytest.fixture
def clone(tmp_path, monkeypatch):
    shutil.copytree(STUDIES / "data", tmp_path / "studies" / "data")
    monkeypatch.chdir(tmp_path)
    return tmp_path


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
    (script,), (of_script, of_study) = blocks("README.md", "python"), blocks("README.md", "text")
    exec(script, {})
    assert capsys.readouterr().out == of_script and len(script.splitlines()) <= 10
    assert of_study in str(reliab.run(STUDIES / "beam_spacing.toml"))


def test_every_key_and_every_table_is_in_the_manual():
    schema = json_schema()
    keys = {key for part in (schema, *schema["$defs"].values()) for key in part.get("properties", ())}
    as_code = " ".join(re.findall(r"```.*?```|`[^`]+`", "\n".join(PAGES.values()), re.DOTALL))
    assert keys - set(re.findall(r"\w+", as_code)) == set()
    assert [
        name for name in reliab.load(ROOT / "tests/fixtures/format_1") if f"`{name}`" not in PAGES["results.md"]
    ] == []


def test_links_lead_somewhere():
    for page, text in PAGES.items():
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
            path = ROOT / ("" if page == "README.md" else "docs") / (target or page)
            assert path.exists(), f"{page} links to {target}"
            headings = re.findall(r"^#+ (.*)", PAGES.get(path.name, ""), re.MULTILINE)
            assert anchor in ["", *(re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings)]
