import subprocess
from contextlib import ExitStack, contextmanager

import httpx
import pytest
from browsing import Tab
from support import RELIAB, wait_for


class Server:
    """A real `reliab serve` on a free port of loopback."""

    def __init__(self, process):
        self.process, self.url = process, process.stdout.readline().split()[-1]
        self.http = httpx.Client(base_url=self.url, timeout=120, trust_env=False)

    def post(self, study):
        response = self.http.post("/studies", json=study)
        assert response.status_code == 202, response.text
        return response.json()["id"]

    def state(self, name, *statuses):
        """Return the study's state, once its status is one of these."""

        def reached():
            state = self.http.get(f"/studies/{name}").json()
            return state if state["status"] in (statuses or ("done", "failed")) else None

        return wait_for(reached, 240)


@contextmanager
def running(data, *options):
    words = [*RELIAB, "serve", "--port", "0", "--data", str(data), *options]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield Server(process)
        finally:
            process.terminate()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with running(tmp_path_factory.mktemp("data"), "--max-upload-mb", "1") as server:
        yield server


@pytest.fixture
def start(tmp_path):
    """Start servers with options of their own, all on one folder."""
    with ExitStack() as stack:
        yield lambda *options: stack.enter_context(running(tmp_path / "data", *options))


@pytest.fixture
def open_tab(browser, server):
    """Open the page. A script error, a request to another host, or a question that no test expects, is a failure."""
    tabs = []

    def opened(url=server.url, size=(1366, 768)):
        tabs.append(Tab(browser, url, size))
        return tabs[-1]

    yield opened
    for each in tabs:
        each.page.context.close()
    assert [each.surprises for each in tabs if each.surprises] == []


@pytest.fixture
def tab(open_tab):
    return open_tab()
