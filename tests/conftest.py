import gc
import shutil

import pytest
from hypothesis import settings

gc.set_threshold(100_000)  # as the command does; looking for cycles among the libraries took a tenth of the time
settings.register_profile("quick", max_examples=25, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="module")
def unvaried():
    """Spare a calibration its variants, which take most of a small one's time and have tests of their own."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("reliab.calibration.factors.varied", lambda *_, **__: {})
        yield


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=quiet)
