"""The paper that compares materials and editions: as a page, as Word, and its tables as LaTeX."""

import html
import re
import runpy
import sys

import docx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import STUDIES, margin

import reliab
from reliab.report.exports.export import export_results
from reliab.report.exports.latex import escaped

ODD = r"\input{x} & 5% $a_b^2$ <i>#1</i> ~[é]"
OWN_COMMANDS = r"\\([&%$#_{}]|text(backslash|asciitilde|asciicircum|quotedbl|less|greater|bar)\{\})"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    keys = {
        "materials": ["steel", ODD],
        "material": {ODD: {"base": "concrete"}},
        "leading": ["snow", "wind"],
        "dead_ratios": [0.5, 2],
        "method": "form",
        "editions": {"now": {}, ODD: {"factors": {"xi": 0.85}, "calibrate": {"gamma_q_snow": [1, 4]}}},
    }
    study = {"title": f"{ODD}\x01", "basis": "europe", "calibration": keys, "assumptions": {"vary": "situations"}}
    reliab.run(study, path := tmp_path_factory.mktemp("paper"))
    return path


def page_of(folder):
    return (folder / "report.html").read_text(encoding="utf-8")


def test_the_summary_and_the_paper_compare_the_materials_and_the_editions(folder):
    results, page = reliab.load(folder), page_of(folder)
    steel = results["situations"].query("edition == 'now' and material == 'steel'")
    wind, snow = (steel.query("leading == @load")["beta"].mean() for load in ("wind", "snow"))
    assert re.search(rf"steel +now +{wind:.2f} +{snow:.2f} +{steel['beta'].mean():.2f} ", str(results))
    exact = results["situations"].query("edition == 'now'")["beta_integration"].mean()
    assert f"gives an initial mean β of {exact:.2f}" in str(results)
    captions = html.unescape(" ".join(re.findall("<figcaption>(.*?)</figcaption>", page)))
    assert all(
        each in captions for each in ("by material and leading load", "required resistance", "ratio of the", ODD)
    )
    assert "<i>#1</i>" not in page and "<i>ξ</i>·<i>γ</i><sub>G</sub>·<i>D</i> + <i>γ</i><sub>Q,S</sub>" in page


def test_the_word_document_has_all_that_the_page_has(folder):
    document, page = docx.Document(export_results(folder, "docx", None)), page_of(folder)
    texts = [each.text for each in document.paragraphs]
    assert texts[0].strip() == ODD and any(each.startswith("qf = ξ·γG·D + γQ,S·S\t(") for each in texts)
    assert (len(document.inline_shapes), len(document.tables)) == (page.count("<figure"), page.count("<table"))
    cells = [cell.text for table in document.tables[:6] for row in table.rows for cell in row.cells]
    assert ODD in cells and f"{reliab.load(folder)['calibration_summary']['beta_mean'][0]:.3f}" in cells


def test_each_table_of_the_page_is_a_latex_file_in_which_users_text_is_escaped(folder):
    out = export_results(folder, "tex", None)
    included = re.findall(r"\\input\{(.*)\}", (out / "all-tables.tex").read_text(encoding="utf-8"))
    texts = {name: (out / f"{name}.tex").read_text(encoding="utf-8") for name in included}
    assert len(texts) == page_of(folder).count("<b>Table ") and not any(r"\input" in each for each in texts.values())
    written = r"\textbackslash{}input\{x\} \& 5\% \$a\_b\textasciicircum{}2\$ \textless{}i\textgreater{}\#1"
    assert written in texts["table-comparison"] and f"in “{written}" in texts["table-symbols"]
    assert r"\textit{${\gamma}$}\textsubscript{Q,S}" in texts["table-symbols"]
    assert {each for text in texts.values() for each in text if not each.isascii()} <= set("é“”")


@given(st.text(st.sampled_from("\\{}$&#^_%~ \n\r[]*ab")))
def test_no_text_keeps_a_character_that_latex_would_act_on(text):
    assert not set(re.sub(OWN_COMMANDS + r"|\{[][*]\}", "", escaped(text))) & set("\\{}$&#^_%~\n\r[]*")


def test_only_a_paper_is_written_as_word(tmp_path):
    reliab.run(margin(), tmp_path)
    with pytest.raises(reliab.InputError, match="calibration"):
        export_results(tmp_path, "docx", None)
    assert (export_results(tmp_path, "tex", None) / "table-problems.tex").exists()


@pytest.mark.usefixtures("unvaried")
def test_a_short_script_gives_the_paper(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["", str(tmp_path)])
    table = runpy.run_path(str(STUDIES / "compare_editions.py"))["results"]["comparison"]
    steel = table.query("edition == '6.10' and material == 'steel'")["beta_form"]
    assert steel.tolist()[:3] == pytest.approx([3.521091, 3.166786, 3.942002], abs=1e-3)  # JCSS CodeCal 2.0
    assert table.groupby(["edition", "material"]).ngroups == 6 and "Edition “6.10a and b”" in page_of(tmp_path)
