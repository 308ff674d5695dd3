import io

import pandas as pd
import pytest
from matplotlib.image import imread
from playwright.sync_api import expect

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


def test_the_form_from_a_mistake_to_the_report(page, server):
    page.goto(server.url)
    expect(page.locator("#section rect")).to_have_count(8)
    page.fill("#layup", "T1 X 8*D")
    expect(page.locator("#section rect")).to_have_count(10)
    page.click("#run")
    expect(page.locator("label:has(#layup) .fault")).to_contain_text('unknown grade "X"', timeout=SLOW)

    page.fill("#layup", "T1 C 4*D C Cc")
    page.fill("#title", SCRIPT)
    page.click("#run")
    expect(page.locator("#progress")).to_be_visible(timeout=SLOW)
    report = page.frame_locator("#report")
    expect(report.locator(".answer")).to_contain_text("apart for β = 3", timeout=SLOW)
    for title in (report.locator("h1"), page.locator("#shown"), page.locator("#studies button").first):
        expect(title).to_have_text(SCRIPT)
    assert report.locator("img").first.evaluate("image => image.naturalWidth") > 0

    page.fill("#title", "The second study")
    page.click("#run")
    expect(report.locator("h1")).to_have_text("The second study", timeout=SLOW)
    assert report.locator("body").bounding_box()["height"] > 500
    page.locator("#report").scroll_into_view_if_needed()
    assert imread(io.BytesIO(page.locator("#report").screenshot()))[5:-5, 5:-5, :3].std() > 0.05  # not one colour
    page.reload()
    expect(page.locator("#downloads")).to_contain_text("spacing.parquet")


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
    with page.expect_download(timeout=SLOW) as download:
        page.click("#downloads >> text=fits.parquet", timeout=SLOW)
    assert pd.read_parquet(download.value.path())["mean"][0] == 3
