"""What is drawn on a laptop, on a phone and on paper, and the page by keyboard alone."""

import re

import pytest
from browsing import LAPTOP, PHONE, SLOW, SMALL_LAPTOP, ink
from playwright.sync_api import expect

TOO_WIDE = """() => [document.documentElement, ...document.querySelectorAll("main > *")]
    .filter(each => each.scrollWidth > each.clientWidth).map(each => each.id || each.tagName)"""


def tab_to(tab, selector, key="Tab"):
    """Press the key until the focus is there. Whatever has the focus on the way must be in view."""
    for _ in range(90):
        tab.page.keyboard.press(key)
        assert tab.is_on_screen(":focus"), tab[":focus"].evaluate("each => each.outerHTML")
        if tab[":focus"].evaluate("(each, selector) => each.matches(selector)", selector):
            return
    pytest.fail(f"the keyboard does not reach {selector}")


@pytest.mark.parametrize("size", [LAPTOP, PHONE])
def test_a_beam_is_checked_by_keyboard_alone(open_tab, size):
    tab = open_tab(size=size)
    keys = tab.page.keyboard
    typed = {"#title": "By keys", "#grade": "D", "#width": "130 mm", "#depth": "456 mm", "#self-weight": "it"}
    typed |= {"#span-1": "8", "#spacing": "2.4 m", "#dead": "1 kPa", "#use": "a", "#snow": "at", "#site": "Ottawa"}
    for field, text in typed.items():
        tab_to(tab, field)
        keys.type(text)
    assert tab.is_on_screen("#sketch") and tab.is_on_screen("#run")
    keys.press("Enter")
    expect(tab["#span-1"]).to_be_focused(timeout=SLOW)
    assert tab.is_on_screen("#span-1-fault")
    keys.press("End")
    keys.type(" m")
    tab_to(tab, "#run")
    keys.press("Enter")
    expect(tab["#report .answer"]).to_contain_text(re.compile(r"PASSES.*Bending\s*73%", re.S), timeout=SLOW)
    expect(tab["#result"]).to_be_focused()
    assert tab.is_on_screen("#status") and tab.is_on_screen("#report .answer .heading")
    assert ink(tab["#report .sketch"]) > 0.05 and tab.page.evaluate(TOO_WIDE) == []

    tab["#result"].focus()  # taking the picture has scrolled the page
    tab_to(tab, "#downloads button:nth-child(2)")
    with tab.page.expect_download() as download:
        keys.press("Enter")
    assert download.value.suggested_filename.startswith("by-keys-run-")
    tab_to(tab, ".head .link", "Shift+Tab")
    keys.press("Enter")
    tab_to(tab, "#tab-editor")
    keys.press("Space")
    tab_to(tab, "#files")


@pytest.mark.parametrize("size", [SMALL_LAPTOP, PHONE])
def test_the_longest_form_fits_and_the_focus_is_never_covered_on_the_way_back(open_tab, size):
    tab = open_tab(size=size)
    tab.load("continuous")
    assert tab.page.evaluate(TOO_WIDE) == []
    tab["#date"].focus()
    tab_to(tab, "#title", "Shift+Tab")
    labels = tab["#sketch text"].evaluate_all("all => all.map(each => each.getBoundingClientRect().toJSON())")
    assert len(labels) == 8 and min(each["height"] for each in labels) >= 11
    for i, a in enumerate(labels):
        for b in labels[:i]:
            overlaps = min(a["right"], b["right"]) - max(a["left"], b["left"]), 9 - abs(a["top"] - b["top"])
            assert min(overlaps) <= 0


def test_printing_gives_the_whole_report_and_nothing_else(tab, server):
    def sheets():
        return len(re.findall(rb"/Type\s*/Page\b", tab.page.pdf(format="A4")))

    tab.load("check")
    tab.run("Check of a roof beam")
    in_page = sheets()
    tab.page.emulate_media(media="print")
    assert not any(tab[each].is_visible() for each in ("header", "#input", "#runs", "#downloads"))
    tab.page.goto(f"{server.url}/studies/{tab.run_id}/report.html")
    assert in_page == sheets() > 2
