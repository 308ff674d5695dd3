"""The form in a real browser: the study that it builds, its sketch, and its messages."""

import io
import re
import tomllib

import pandas as pd
import pytest
from browsing import SLOW, ink
from hypothesis import given
from hypothesis import strategies as st
from playwright.sync_api import expect
from pytest import approx

from reliab.codes.glulam.grades import grade_named
from reliab.study.examples import example_named

SCRIPT = "<img src=x onerror=alert(1)>"
ROOF = {
    "Grade": "Douglas-fir 24f-E",
    "Width": "130 mm",
    "Depth": "456 mm",
    "Self-weight": "false",
    "Span": "8 m",
    "Spacing": "2.4 m",
    "Dead load": "1 kPa",
    "The beam carries": "roof",
    "Snow": "site",
    "Place": "Ottawa",
}


def as_the_form_writes(study):
    for beam in study.get("beams", {}).values():
        beam |= {"grade": grade_named(beam["grade"]).name, "service": "dry"}
    return {"basis": "canada", "units": "si"} | study


def test_a_new_form_gives_a_study_without_any_figure_and_asks_for_what_is_missing(tab):
    assert tab.study() == {"basis": "canada", "units": "si", "beams": {"B1": {"service": "dry"}}, "check": {}}
    tab.press("Run")
    expect(tab["#grade"]).to_be_focused()
    named = [each.partition(":")[0] for each in tab[".field .fault"].all_inner_texts()]
    assert named == [label for label in ROOF if label not in ("Snow", "Place")]
    tab.fill({"Width": "130 mm"})
    expect(tab[".field .fault"]).to_have_count(len(named) - 1)


def test_each_example_comes_out_of_the_form_as_it_went_in(tab):
    names = tab["#form-example option"].evaluate_all("options => options.map(each => each.value)")
    assert names == ["check", "sizing", "continuous", "schedule", "assessment", "europe", "us"]
    for name in names:
        tab.load(name)
        assert tab.study() == as_the_form_writes(tomllib.loads(example_named(name)))


def test_any_text_reaches_the_study_as_it_was_typed_and_comes_back(tab):
    script = """async values => {
        const { formText, valuesOfText } = await import("./form.js"), text = formText(values, []);
        return [text, valuesOfText(text, [])];
    }"""
    texts = st.text(st.sampled_from("\"'\\[]#=., \t\x7f\u2028é😀a1"), max_size=12).map("<{}>".format)

    @given(title=texts, name=texts | st.just("__proto__"), span=texts)
    def holds(title, name, span):
        typed = {"title": title, "name": name, "span-1": span, "self-weight": "true"}
        text, back = tab.page.evaluate(script, typed)
        study = tomllib.loads(text)
        assert (study["title"], study["beams"][name]["span"]) == (title, span) and typed.items() <= back.items()

    holds()


def test_a_run_from_the_form_of_an_earlier_release_goes_back_into_the_form(open_tab, server):
    text = (
        'title = "Old"\nbasis = "europe"\nunits = "si"\n\n[beams.beam]\ngrade = "GL24h"\nwidth = "140 mm"\n'
        'depth = "450 mm"\nspan = "8 m"\nservice = "dry"\nself_weight = true\n\n[loads]\ndead.nominal = "1 kPa"\n'
        'occupancy.model = "office"\nsnow.sk = "1.5 kPa"\n\n[check]\nspacing = "2.4 m"\n'
    )
    name = server.http.post("/studies", files={"study": text}).json()["id"]
    tab = open_tab(f"{server.url}/#{name}")
    expect(tab["#use"]).to_have_value("both")
    assert tab.study() == tomllib.loads(text)


def test_a_continuous_beam_is_typed_in_and_the_sketch_follows(tab):
    def centres(selector):
        boxes = [each.bounding_box() for each in tab[selector].all()]
        beam = tab["#sketch svg > .beam"].bounding_box()
        return [(box["x"] + box["width"] / 2 - beam["x"]) / beam["width"] for box in boxes]

    tab.fill(ROOF | {"Span": "20'-0\"", "Name of the beam": 'G "1".2', "Left overhang": "5 ft"})
    for span in ("9 m", "15 ft"):
        tab.press("Add a span")
        tab.page.keyboard.type(span)
    tab.press("Remove span 2")
    tab.press("Add a point load")
    tab.fill({"Load 1 > Kind": "dead", "Load 1 > Force": "4 kip", "Load 1 > Position": "10 ft"})
    tab.press("Add a line load")
    tab.fill({"Load 2 > Kind": "wind", "Load 2 > Value at start": "-100 plf", "Load 2 > From": "30 ft"})
    tab.fill({"Bearing length": "4 in; 8 in; 4 in", "Wind uplift": "10 psf", "Roof snow load": "3 kPa"})
    tab.fill({"Deflection limit": "L/360", "The limit applies to": "variable", "Target β": "3,2"})
    expect(tab["#sketch"]).to_contain_text(re.compile("wind uplift.*4 kip.*-100 plf.*5 ft.*20'-0\".*15 ft.*130 mm"))
    assert centres("#sketch .support") == approx([5 / 40, 25 / 40, 1], abs=0.01)
    assert centres("#sketch .point") + centres("#sketch .line") == approx([10 / 40, 35 / 40], abs=0.01)
    section = tab["#section .beam"].evaluate("each => each.width.baseVal.value / each.height.baseVal.value")
    assert section == approx(130 / 456) and ink(tab["#sketch"]) > 0.05 and tab["#sketch .plate"].count() == 3

    study = tab.study()
    assert study["beams"]['G "1".2'] == {
        "grade": "Douglas-fir 24f-E",
        "width": "130 mm",
        "depth": "456 mm",
        "self_weight": False,
        "service": "dry",
        "spans": ["20'-0\"", "15 ft"],
        "overhangs": ["5 ft", "0 m"],
        "bearing": ["4 in", "8 in", "4 in"],
        "loads": [
            {"load": "dead", "point": "4 kip", "at": "10 ft"},
            {"load": "wind", "line": "-100 plf", "from": "30 ft"},
        ],
    }
    assert study["loads"]["snow"] == {"site": "Ottawa", "nominal": "3 kPa"}
    assert study["loads"]["wind"] == {"uplift": "10 psf"}
    assert (study["deflection"], study["check"]["target_beta"]) == ({"span_ratio": 360, "loads": "variable"}, 3.2)

    tab.fill({"Load 1 > Position": "41 ft"})
    expect(tab["#sketch .off"]).to_have_count(1)
    tab.fill({"Span 2": "15"})
    expect(tab["#sketch"]).to_contain_text(re.compile(r"\?.*Not drawn.*load 1, 2"))
    tab.fill({"Made of": "layup", "Stock": "douglas-fir", "Lay-up, from the bottom": "T1 C 4*D C Cc"})
    expect(tab["#section .grade"]).to_have_text(["T1", "C", "D", "D", "D", "D", "C", "Cc"])
    bottom, top = (each.bounding_box()["y"] for each in (tab["#section .grade"].first, tab["#section .grade"].last))
    assert bottom > top


def test_a_choice_hides_fields_from_the_study_and_loses_none_of_them(tab):
    tab.fill(ROOF | {"Target β": "3.5"})
    before = tab.study()
    tab.fill({"Design basis": "us", "Grade": "24F-1.8E", "Snow": "roof", "Roof snow load": "30 psf"})
    other = tab.study()
    assert other["beams"]["B1"] == before["beams"]["B1"] | {"grade": "24F-1.8E"} and other["check"] == before["check"]
    assert other["loads"]["snow"] == {"nominal": "30 psf"}

    tab.fill({"Roof snow load": "", "Design basis": "canada", "The beam carries": "floor", "Occupancy": "storage"})
    expect(tab["#live"]).to_have_attribute("placeholder", "the code's 4.8 kPa")
    tab.fill({"Live load": "6 kPa", "Question": "sizing"})
    floor = tab.study()
    assert floor["loads"] == {"dead": {"nominal": "1 kPa"}, "occupancy": {"model": "storage", "nominal": "6 kPa"}}
    assert "depth" not in floor["beams"]["B1"] and floor["sizing"] == before["check"]

    tab.fill({"Question": "check", "The beam carries": "roof"})
    with tab.asked(agree=True):
        tab.page.reload()
    assert tab.study() == before


def test_a_hidden_value_is_not_cleared_without_a_question(tab):
    tab.fill({"Question": "assessment", "Proof load": "3 kPa"})
    tab.fill({"Question": "check"})
    with tab.asked(agree=False) as questions:
        tab.press("Clear")
    assert "hidden" in questions[0]
    tab.fill({"Question": "assessment"})
    expect(tab["#proof"]).to_have_value("3 kPa")

    # What the user has taken out again needs no question, and any question fails the test.
    tab.fill({"Proof load": "", "Question": "check"})
    tab["#add-point"].click()
    tab.page.get_by_role("group", name="Load 1").locator("input").first.fill("5 kN")
    tab.page.get_by_role("button", name="Remove").click()
    tab.press("Clear")


def test_a_refusal_stands_at_its_field_in_the_words_of_the_form(tab):
    for changes, place, words in [
        ({"Target β": "-1"}, "#target", "Target β: -1 is too low"),
        ({"Dead load": "1"}, "#dead", 'Dead load: 1 has no unit. Write the pressure with its unit, such as "2.4 kPa"'),
        ({"Place": "Whistlr"}, "#site", 'Place: unknown site "Whistlr". Did you mean "Whistler'),
        ({"Span": "8"}, "#span-1", "Span: 8 has no unit"),
        ({"Span": "0.5 m"}, "#beam-group-fault", "Beam: the span is less than twice the depth"),
        ({"Width": "40 mm", "Wind uplift": "3 kPa"}, "#faults", "with “Unbraced length of the bottom edge”"),
    ]:
        tab.fill(ROOF | {"Target β": ""} | changes if place == "#target" else changes)
        tab.press("Run")
        expect(tab[place]).to_be_focused(timeout=SLOW)
        said = " ".join(tab["#input .fault"].all_inner_texts())
        assert words in said and not re.search(r"`|\w_\w|\[|beams\.", said) and tab.is_on_screen(place)
        tab.fill({label: ROOF.get(label, "") for label in changes})
        assert "".join(tab["#input .fault"].all_inner_texts()) == ""


def test_a_result_is_marked_once_its_input_changes_and_gives_that_input_back(tab, open_tab):
    tab.load("us")
    tab.fill({"Title": SCRIPT, "Design format": "nds-asd", "Self-weight": "false", "Roof snow load": "35 psf"})
    # 500 plf on 30 ft gives 1,792 psi, against 2,400 psi × CD of 1.15 × CV of 0.9125.
    expect(tab.run(SCRIPT)).to_contain_text(re.compile(r"\(ASD\).*PASSES.*Bending\s*71%", re.S))
    expect(tab["#stale"]).to_be_empty()
    expect(tab["#runs .shown"]).to_contain_text(re.compile(r"onerror.*5.125 × 21 in.*PASSES", re.S))
    name, content = tab.saved("Save the workbook")
    assert re.fullmatch(r"img-src-x-onerror-alert-1-run-\d+\.xlsx", name)
    assert pd.read_excel(io.BytesIO(content), "beams", engine="calamine")["span (ft)"][0] == approx(30)
    assert tab.saved("Save its study")[0] == name.replace("xlsx", "toml")

    study = tab.study()
    for depth, marks in (("24 in", 1), ("21 in", 0), ("18 in", 1)):
        tab.fill({"Depth": depth})
        expect(tab["#stale span"]).to_have_count(marks)
    tab["#result"].evaluate("element => element.scrollTo(0, 2000)")
    assert tab.is_on_screen("#stale")
    with tab.asked(agree=True):
        tab.press("Load the input of this run")
    assert tab.study() == study

    other = open_tab(tab.page.url)
    other.report(SCRIPT)
    assert other.study() == study


def test_a_schedule_is_uploaded_and_a_bad_row_is_not_shown_as_success(tab, server, tmp_path):
    header = "beam,grade,width (mm),depth (mm),span (m),spacing (m),dead (kPa)"
    (file := tmp_path / "Träger 1.csv").write_text(f"{header}\nR1,24f-E,130,456,8,2.4,1\n")
    tab.fill({"Question": "schedule", "Title": "Hall", "Self-weight": "false", "Snow": "site", "Place": "Ottawa"})
    tab["#schedule"].set_input_files(file)
    expect(tab[".files li"]).to_contain_text(file.name)
    file.write_text(f"{file.read_text()}R2,24f-E,130,456,long,2.4,1\n")
    tab.press("Run")
    expect(tab["#schedule-fault"]).to_contain_text("has changed since you chose it")
    tab["#schedule"].set_input_files(file)
    expect(tab["#schedule-fault"]).to_have_count(0)
    expect(tab.run("Hall")).to_contain_text(re.compile(r"R1.*73%", re.S))  # the beam of the README
    for place in ("#status", "#runs .shown .failed"):
        expect(tab[place]).to_have_text("Finished, but some results are missing")

    tab.press("Open in the editor")
    expect(tab[".files li"]).to_contain_text(file.name)
    expect(tab["#stale"]).to_be_empty()
    tab.press("Form")
    tab.fill({"Question": "check"})
    tab.press("Open in the editor")
    expect(tab[".files li"]).to_have_count(0)


@pytest.mark.parametrize(
    ("question", "more", "section"),
    [
        ("spacing", {"Smallest spacing to show": "1 m", "Largest spacing to show": "4 m"}, "values"),
        ("assessment", {"Age in years": "45", "Measured deflection": "11 mm"}, "measured_deflection"),
    ],
)
def test_the_other_questions_give_studies_that_the_server_accepts(tab, server, question, more, section):
    tab.fill(ROOF | {"Question": question} | more)
    if question == "assessment":
        tab.fill({"Load per area that caused it": "1 kPa", "Remaining life in years": "30"})
    study = tab.study()
    assert sorted(study[question][section]) == (["from", "to"] if question == "spacing" else ["load", "value"])
    assert server.http.delete(f"/studies/{server.post(study)}").status_code == 204
