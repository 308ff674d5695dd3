"""A tab of a real browser with the page in it, and what a user does there."""

import io
import tomllib
from contextlib import contextmanager

from matplotlib.image import imread
from playwright.sync_api import expect

SLOW = 120_000  # ms; the first study compiles the kernel
LAPTOP, SMALL_LAPTOP, PHONE = (1366, 768), (1024, 640), (360, 700)
# A study that runs in a moment, with one that reads a file.
ROD = """title = "{}"

[problems.rod]
formula = "R - 2"
methods = ["form"]
variables.R = {{ distribution = "normal", mean = 5, sd = 1 }}
"""
FIT = 'title = "Fit"\n\n[fits.f]\nfile = "x.csv"\ncolumn = "x"\ndistributions = ["normal"]\n'
_ON_TOP = """element => {
    const box = element.getBoundingClientRect(), y = box.top + Math.min(box.height, 24) / 2;
    return [y - 5, y + 5].every(y => element.contains(element.getRootNode().elementFromPoint(box.left + 8, y)));
}"""


class Tab:
    def __init__(self, browser, url, size):
        self.page = browser.new_context(viewport=dict(zip(("width", "height"), size))).new_page()
        self.surprises, self._answer, self._asked = [], None, []
        self.page.on("dialog", self._on_dialog)
        self.page.on("pageerror", lambda error: self.surprises.append(error))
        self.page.on("request", lambda request: self._on_request(request.url))
        self.page.goto(url)
        self.page.wait_for_selector("#run")

    def __getitem__(self, selector):
        return self.page.locator(selector)

    def _on_request(self, url):
        if not url.startswith(("http://127.0.0.1", "data:", "blob:")):
            self.surprises.append(url)

    def _on_dialog(self, dialog):
        (self.surprises if self._answer is None else self._asked).append(dialog.message or dialog.type)
        dialog.accept() if self._answer else dialog.dismiss()

    @contextmanager
    def asked(self, *, agree):
        """Expect one question, and yield the list that will hold it."""
        self._answer, self._asked = agree, []
        with self.page.expect_event("dialog"):
            yield self._asked
        self.page.evaluate("0")  # the dialog is closed once the page answers again
        self._answer = None

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def fill(self, values):
        """Type or choose each value, in the field that has this label."""
        for label, value in values.items():
            group, _, label = label.rpartition(" > ")
            within = self.page.get_by_role("group", name=group, exact=True) if group else self["#input"]
            field = within.get_by_label(label, exact=True).and_(self["input, select, textarea"])
            is_list = field.evaluate("element => element.tagName") == "SELECT"
            field.select_option(value) if is_list else field.fill(value)

    def load(self, example):
        title = self[f".start option[value={example}]"].inner_text()
        self[".start select"].select_option(example)
        self.press("Load")
        self.page.wait_for_function("title => document.querySelector('#title, #text').value.includes(title)", arg=title)

    def study(self):
        """Return the study of the form, as the editor shows it."""
        self.press("Open in the editor")
        text = self["#text"].input_value()
        self.press("Form")
        return tomllib.loads(text)

    def report(self, title):
        """Wait for the report of this title, and return its answer once that takes up room and has ink."""
        expect(self["#report h1"]).to_have_text(title, timeout=SLOW)
        answer = self["#report .answer"]
        assert answer.bounding_box()["height"] > 50 and ink(answer) > 0.05
        return answer

    def run(self, title):
        self.press("Run")
        return self.report(title)

    def saved(self, button):
        with self.page.expect_download() as download:
            self.press(button)
        return download.value.suggested_filename, download.value.path().read_bytes()

    def is_on_screen(self, selector):
        """Whether its start is in the window, with nothing drawn over it."""
        return self[selector].evaluate(_ON_TOP)

    @property
    def run_id(self):
        return self.page.url.partition("#")[2]


def ink(element):
    return imread(io.BytesIO(element.screenshot()))[5:-5, 10:-5, :3].std()
