"""The editor and the list of runs in a real browser: nothing is lost unasked, and nothing stays that should go."""

import io
import json
import re
import tomllib

import pandas as pd
from browsing import FIT, ROD, SLOW
from playwright.sync_api import expect
from support import margin

import reliab

TYPED = "# an hour's work\n"


def data(name, content=b"x\n1\n2\n6\n"):
    return {"name": name, "mimeType": "text/plain", "buffer": content}


def test_typed_text_is_never_lost_without_a_question(open_tab, server):
    earlier, tab = server.post(margin(title="Earlier")), open_tab()
    tab.press("Editor")
    tab.load("problem")  # nothing is typed yet, so nothing is asked
    tab["#text"].fill(TYPED)
    tab[f"#runs a[href='#{earlier}']"].click()
    tab.report("Earlier")
    expect(tab["#stale"]).to_contain_text("not for the input that is now in the editor")
    for action in (
        lambda: tab.press("Load the input of this run"),
        lambda: tab.press("Load"),
        lambda: tab.press("Clear"),
        lambda: tab["#open"].set_input_files(data("s.toml", FIT.encode())),
        lambda: (tab.press("Form"), tab.press("Open in the editor"), tab.press("Editor")),
    ):
        with tab.asked(agree=False):
            action()
        expect(tab["#text"]).to_have_value(TYPED)
    with tab.asked(agree=True) as questions:
        tab.page.reload()
    tab.report("Earlier")
    assert questions == ["beforeunload"] and tab["#text"].input_value() == TYPED

    tab["#text"].fill(ROD.format("Mine"))
    tab.run("Mine")
    tab[f"#runs a[href='#{earlier}']"].click()  # the text is in a run now
    expect(tab["#text"]).to_have_value(re.compile("Earlier"))
    tab.page.go_back()
    expect(tab["#text"]).to_have_value(ROD.format("Mine"))
    tab.report("Mine")
    with tab.asked(agree=True):
        tab.press("Delete")
    expect(tab["#empty"]).to_be_visible()
    with tab.asked(agree=False):  # and now it is in none again
        tab.press("Load")


def test_data_files_belong_to_their_study(tab, server):
    names = tab[".files .link"]
    tab.press("Editor")
    tab.load("schedule")
    expect(names).to_have_text(["beams.csv"])
    tab.load("problem")
    expect(names).to_have_count(0)
    tab["#open"].set_input_files([data("s.toml", FIT.encode("utf-16")), data("x.csv", b"x\n0\n")])
    expect(tab["#text"]).to_have_value(FIT)
    for count, added in ((2, [data("a.csv")]), (3, [data("b.csv"), data("x.csv")])):
        tab["#files"].set_input_files(added)
        expect(names).to_have_count(count)
    tab.press("Remove a.csv")
    tab["#files"].set_input_files(data("large.csv", b"1" * 1_100_000))
    expect(tab["#notice"]).to_contain_text("limit of 1 MB")
    with tab.asked(agree=True):
        tab.page.reload()
    expect(names).to_have_text(["b.csv", "x.csv"])

    tab.run("Fit")
    expect(tab["#notice"]).to_contain_text("does not read b.csv")
    expect(tab["#stale"]).to_be_empty()
    assert server.http.get(f"/studies/{tab.run_id}/inputs").json() == ["study.toml", "files/x.csv"]
    tab["#downloads summary"].click()
    name, content = tab.saved("fits")
    assert re.fullmatch(r"fit-run-\d+-fits.parquet", name) and pd.read_parquet(io.BytesIO(content))["mean"][0] == 3
    tab["#files"].set_input_files(data("x.csv", b"x\n1\n2\n7\n"))
    expect(tab["#stale span"]).to_be_visible()


def test_a_message_follows_its_line_and_goes_with_it(tab):
    wrong = FIT.replace("column", "colum")
    tab.press("Editor")
    tab["#text"].fill(wrong)
    tab["#text"].press("Control+Enter")
    expect(tab["#faults"]).to_contain_text("Line 5: fits.f.colum: unknown key", timeout=SLOW)
    expect(tab["#faults"]).to_be_focused()
    tab["#text"].fill(TYPED + wrong)
    tab.press("Line 6")
    assert tab["#text"].evaluate("area => area.value.slice(area.selectionStart, area.selectionEnd)") == 'colum = "x"'
    tab["#text"].fill(FIT)
    expect(tab["#faults"]).to_be_empty()


def test_a_link_opens_its_run_in_an_open_tab_and_progress_is_in_view(tab, server):
    endless = margin(20, title="Endless")
    endless["problems"]["margin"] |= {"methods": ["monte-carlo"], "budget": 10**9}
    tab.page.goto(f"{server.url}/#{server.post(endless)}")
    expect(tab["#status"]).to_have_text("Running", timeout=SLOW)
    assert tab.is_on_screen("#result progress") and "Endless" in tab["#text"].input_value()
    tab.press("Cancel")
    expect(tab["#status"]).to_have_text("Cancelled")
    expect(tab["#result"]).to_be_focused()
    for unknown in ("0" * 24, "../openapi.json"):
        tab.page.goto(f"{server.url}/#{unknown}")
        expect(tab["#error"]).to_contain_text("no such run")
    tab.page.go_back(), tab.page.go_back()
    expect(tab["#status"]).to_have_text("Cancelled")
    expect(tab["#error"]).to_be_empty()


def test_a_server_with_a_token_and_with_the_runs_of_an_earlier_release(open_tab, start, tmp_path):
    done, failed = "b" * 24, "a" * 24
    for name, day, ending in ((done, 1, {"status": "done"}), (failed, 2, {"status": "failed", "error": "it ran out"})):
        (folder := tmp_path / "data" / name / "results").mkdir(parents=True)
        state = {"id": name, "title": "Secret", "created": f"2026-01-0{day}T00:00:00+00:00", **ending}
        (folder.parent / "state.json").write_text(json.dumps(state))
        (folder.parent / "study.toml").write_text(ROD.format("Secret"))
    reliab.run(tomllib.loads(ROD.format("Secret")), tmp_path / "data" / done / "results")
    server = start("--token", "open-sesame")
    assert server.http.get("/studies").status_code == 401
    assert server.http.get("/studies", headers={"Authorization": "Bearer wrong"}).status_code == 401
    assert json.loads((folder.parent / "state.json").read_text())["number"] == 2

    tab = open_tab(f"{server.url}/#{done}")
    expect(tab["#trouble"]).to_contain_text("needs its token")
    tab.press("Editor")
    for wrong in ("sesame", "sésame€"):
        tab["#token"].fill(wrong)
        tab.press("Run")
        expect(tab["#trouble"]).to_contain_text("does not accept this token")
        expect(tab["#token"]).to_be_focused()
    tab["#token"].fill("open-sesame")
    tab.report("Secret")
    expect(tab["#trouble"]).to_be_empty()
    expect(tab["#runs a"]).to_have_text(["Run 2: Secret", "Run 1: Secret"])
    tab.page.reload()
    tab.report("Secret")
    tab["#runs a"].first.click()
    expect(tab["#failure"]).to_have_text("It ran out")

    server.process.terminate()
    server.process.wait()
    tab.press("Run")
    expect(tab["#trouble"]).to_contain_text("does not answer")
    expect(tab["#text"]).to_have_value(ROD.format("Secret"))
