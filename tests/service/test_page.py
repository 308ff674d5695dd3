import io
import re
import tomllib

import pandas as pd
import pytest
from matplotlib.image import imread
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

SLOW = 120_000  # ms; the first study compiles the kernel
SCRIPT = "<script>alert(1)</script>"


@pytest.fixture
def page(browser):
    page, surprises = browser.new_page(), []
    page.on("dialog", lambda dialog: (surprises.append(dialog.message), dialog.dismiss()))
    page.on("pageerror", surprises.append)
    page.on(
        "request",
        lambda request: request.url.startswith(("http://127.0.0.1", "data:", "blob:")) or surprises.append(request.url),
    )
    yield page
    page.close()
    assert not surprises


def drawn(page, title):
    """Wait for the report of this title, and return it once its answer and its figure take up room and have ink."""
    report = page.frame_locator("#report")
    expect(report.locator("h1")).to_have_text(title, timeout=SLOW)
    for part in (report.locator(".answer"), report.locator("#main, .sketch")):
        assert part.bounding_box()["height"] > 80
        assert imread(io.BytesIO(part.screenshot()))[5:-5, 10:-5, :3].std() > 0.05
    return report


def saved(page, text):
    """By keyboard: just after a scroll, Chromium may give a click to the frame that was there before."""
    link = page.locator(f"#output >> text={text}")
    expect(link).to_be_visible()
    with page.expect_download() as download:
        link.press("Enter")
    return download.value.path().read_bytes()


def test_the_form_runs_studies_in_a_row_and_gives_each_back(page, server):
    page.goto(server.url)
    expect(page.locator("#section rect")).to_have_count(12)
    assert page.locator("#sites option").count() == 680
    page.fill("#site", "Whistlr")
    page.click("#run")
    expect(page.locator("[data-key='loads.snow']")).to_contain_text("Whistler", timeout=SLOW)
    page.fill("#site", "Whistler")
    page.fill("#title", SCRIPT)
    page.click("#run")
    expect(drawn(page, SCRIPT).locator(".answer")).to_contain_text(
        re.compile(r"CSA O86 / NBC 2020: FAILS.*Bending\s*219%", re.S)
    )
    for title in (page.locator("#shown"), page.locator("#studies button").first):
        expect(title).to_have_text(SCRIPT)
    assert tomllib.loads(saved(page, "Study file").decode())["loads"]["snow"] == {"site": "Whistler"}
    assert CalamineWorkbook.from_filelike(io.BytesIO(saved(page, "Workbook"))).sheet_names[0] == "Answer"
    expect(page.locator("text=check.parquet")).to_be_hidden()

    page.select_option("#basis", "us")
    page.select_option("#question", "sizing")
    page.fill("#title", "Sized")
    page.fill("#pg", "55 psf")
    page.fill("#target", "3,2")
    page.click("#run")
    expect(drawn(page, "Sized").locator(".answer")).to_contain_text(
        re.compile(r"for β = 3.2: .* × [\d.]+ in.*roof snow 38.5 psf", re.S)
    )

    page.select_option("#basis", "canada")
    page.select_option("#question", "spacing")
    page.select_option("#occupancy", "storage")
    study = tomllib.loads(page.evaluate("import('./form.js').then((form) => form.formStudy())"))
    assert study["deflection"] == {} and study["loads"]["occupancy"] == {"model": "storage"}  # no limits of its own
    page.select_option("#kind", "layup")
    page.fill("#layup", "T1 X 8*D")
    expect(page.locator("#section rect")).to_have_count(10)
    page.click("#run")
    expect(page.locator("label:has(#layup) .fault")).to_contain_text('unknown grade "X"', timeout=SLOW)

    page.click("#studies >> text=Sized")
    for field, value in {
        "basis": "us",
        "question": "sizing",
        "grade": "Douglas-fir 24F-V4",
        "pg": "55 psf",
        "target": "3.2",
    }.items():
        expect(page.locator(f"#{field}")).to_have_value(value)
    page.locator("#studies button", has_text="script").click()
    page.reload()
    drawn(page, SCRIPT)
    for field, value in {"basis": "canada", "question": "check", "site": "Whistler", "target": ""}.items():
        expect(page.locator(f"#{field}")).to_have_value(value)


def test_an_uploaded_study_on_a_server_with_a_token(page, start, tmp_path):
    server = start("--token", "open-sesame")
    assert server.http.get("/studies").status_code == 401
    assert server.http.get("/studies", headers={"Authorization": "Bearer wrong"}).status_code == 401
    (tmp_path / "s.toml").write_text('title = "=1+1"\n\n[fits.f]\nfile = "x.csv"\ncolum = "x"\n', encoding="utf-16")
    (tmp_path / "x.csv").write_text("x\n1\n2\n6\n")
    page.goto(server.url)
    page.fill("#token", "open-sesame")
    page.click("#tab-editor")
    page.select_option("#example", "problem")
    assert "[problems.rod]" in page.input_value("#text")
    page.set_input_files("#open", tmp_path / "s.toml")
    page.set_input_files("#files", tmp_path / "x.csv")
    page.click("#run")
    expect(page.locator("#faults")).to_contain_text("Line 5, fits.f.colum: unknown key", timeout=SLOW)

    page.fill("#text", page.input_value("#text").replace("colum", "column"))
    page.click("#run")
    drawn(page, "=1+1")
    page.press("summary", "Enter")
    assert pd.read_parquet(io.BytesIO(saved(page, "fits.parquet")))["mean"][0] == 3

    page.reload()
    page.fill("#token", "open-sesame")
    page.keyboard.press("Tab")
    expect(page.locator("#text")).to_have_value(re.compile('column = "x"'))
    assert page.evaluate("document.getElementById('files').files[0].text()") == "x\n1\n2\n6\n"
