import io
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import psutil
import pytest
from pytest import approx
from support import A8U, command, margin, normal, wait_for

# Sampling that never meets a failure, and so runs for minutes.
ENDLESS = {
    "problems": {"p": {"formula": "20 - x", "variables": {"x": normal()}, "methods": ["monte-carlo"], "budget": 10**9}}
}
FIT = '[fits.f]\nfile = "{}"\ncolumn = "x"\ndistributions = ["normal"]\n'


def table(server, name, table):
    response = server.http.get(f"/studies/{name}/{table}.parquet")
    assert response.status_code == 200
    return pd.read_parquet(io.BytesIO(response.content))


def upload(server, study, name="x.csv"):
    return server.http.post("/studies", files=[("study", ("s.toml", study)), ("files", (name, b"x\n1\n2\n6\n"))])


def test_20_studies_posted_at_once_each_get_their_own_answer(server):
    with ThreadPoolExecutor(20) as pool:
        names = list(pool.map(lambda i: server.post(margin(3 + i / 10)), range(20)))
    for i, name in enumerate(names):
        assert server.state(name)["progress"] == 1
        assert table(server, name, "problems")["beta"][0] == approx((1 + i / 10) / 2**0.5)
    assert set(names) <= {study["id"] for study in server.http.get("/studies").json()}


@pytest.mark.oldest
def test_a_study_comes_with_its_files_and_can_be_deleted(server):
    name = upload(server, FIT.format("data/x.csv")).json()["id"]
    assert server.state(name)["status"] == "done" and table(server, name, "fits")["mean"][0] == 3
    assert server.http.get(f"/studies/{name}/spacing.parquet").status_code == 404
    assert server.http.delete(f"/studies/{name}").status_code == 204
    assert server.http.get(f"/studies/{name}").status_code == 404


def test_a_study_reads_only_the_files_that_came_with_it(server, tmp_path):
    (tmp_path / "mine.csv").write_text("x\n1\n2\n3\n")
    for path in ((tmp_path / "mine.csv").as_posix(), "../study.toml", "other.csv"):
        response = upload(server, FIT.format(path))
        assert response.status_code == 422 and "came with" in response.text.replace("come", "came")
    assert upload(server, f'[snow_records.r]\ndaily = "{tmp_path.as_posix()}/*"').status_code == 422
    assert upload(server, FIT.format("x.csv"), "../x.csv").status_code == 422
    assert "JSON object" in server.http.post("/studies", json=str(tmp_path / "mine.csv")).text


def test_a_bad_study_is_refused_at_once_with_its_key(server):
    response = server.http.post("/studies", json={"beams": {"b": A8U | {"layup": "T1 X"}}})
    assert response.status_code == 422 and response.json()["faults"][0]["key"] == "beams.b.layup"
    assert server.http.post("/studies", content=b"[", headers={"Content-Type": "application/toml"}).status_code == 422


def test_uploads_are_limited_with_or_without_a_stated_length(server):
    for content in (b" " * 1_100_000, iter([b" " * 100_000] * 11)):
        assert (
            server.http.post("/studies", content=content, headers={"Content-Type": "application/json"}).status_code
            == 413
        )


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.example"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Host": "other.example"},
    ],
)
def test_another_sites_page_cannot_drive_it(server, headers):
    assert server.http.post("/studies", json=margin(), headers=headers).status_code == 403
    assert server.http.get("/studies", headers=headers).status_code == 403


@pytest.mark.oldest
def test_openapi_describes_the_routes_and_the_study(server):
    document = server.http.get("/openapi.json").json()
    assert {"/studies", "/studies/{id}", "/studies/{id}/cancel", "/studies/{id}/{name}.parquet"} <= set(
        document["paths"]
    )
    assert "spacing" in document["components"]["schemas"]["Study"]["properties"]


def test_any_other_address_needs_a_token(tmp_path):
    refused = command("serve", "--host", "0.0.0.0", "--data", tmp_path)
    assert refused.returncode == 2 and "needs a token" in refused.stderr


def test_the_queue_is_bounded_and_studies_can_be_cancelled(start):
    server = start("--workers", "1", "--max-queue", "1")
    first = server.post(ENDLESS)
    server.state(first, "running")
    second = server.post(margin())
    assert server.http.post("/studies", json=margin()).status_code == 429
    assert server.http.get(f"/studies/{first}/report.html").status_code == 409
    assert server.http.post(f"/studies/{first}/cancel").json()["error"] == "cancelled"
    assert server.state(second)["status"] == "done"


def test_time_is_limited(start):
    server = start("--max-seconds", "1")
    state = server.state(server.post(ENDLESS))
    assert "time limit of 1 s" in state["error"] and state["faults"] == [{"key": "", "message": state["error"]}]


def test_memory_is_limited(start):
    server, large = start("--max-memory-mb", "450"), margin()
    grid = {"k": {"from": 1, "to": 2, "count": 10**6}}
    large["problems"]["margin"] |= {"formula": "R - k*S", "methods": ["form", "sorm", "sorm-tvedt"], "sweep": grid}
    assert "memory limit of 450 MB" in server.state(server.post(large))["error"]


def test_a_killed_server_loses_nothing_and_runs_the_rest_again(start):
    server = start("--workers", "1")
    finished = server.post(margin(5))
    server.state(finished)
    report = server.http.get(f"/studies/{finished}/report.html").content
    cut, waiting = server.post(ENDLESS), server.post(margin(6))
    server.state(cut, "running")
    children = psutil.Process(server.process.pid).children(recursive=True)
    server.process.kill()
    wait_for(lambda: not any(child.is_running() and child.status() != "zombie" for child in children))

    server = start()
    assert server.http.get(f"/studies/{finished}/report.html").content == report
    assert server.state(cut, "running")["attempts"] == 2
    numbers = {each["id"]: each["number"] for each in server.http.get("/studies").json()}
    assert numbers == {finished: 1, cut: 2, waiting: 3}
    assert server.state(waiting)["status"] == "done" and table(server, waiting, "problems")["beta"][0] == approx(
        4 / 2**0.5
    )


def test_a_study_gives_back_what_was_posted_and_nothing_else(server):
    name = server.post(margin())
    server.state(name)
    assert server.http.get(f"/studies/{name}/inputs").json() == ["study.json"]
    assert server.http.get(f"/studies/{name}/inputs/study.json").json() == margin()
    for other in ("state.json", "results/report.html", "files/..%2Fstate.json"):
        assert server.http.get(f"/studies/{name}/inputs/{other}").status_code == 404
    assert server.http.get(f"/studies/{name}/results.xlsx").content.startswith(b"PK")


@pytest.mark.parametrize(("query", "kept"), [("", ["files/other.csv"]), ("?keep_unused=false", [])])
def test_a_file_that_the_study_does_not_read_is_named_and_may_be_left_out(server, query, kept):
    files = [("files", (name, b"x\n1\n2\n6\n")) for name in ("other.csv", "x.csv")]
    state = server.http.post(f"/studies{query}", files=[("study", FIT.format("data/x.csv")), *files]).json()
    assert state["unused_files"] == server.state(state["id"], "done")["unused_files"] == ["other.csv"]
    assert server.http.get(f"/studies/{state['id']}/inputs").json() == ["study.toml", *kept, "files/x.csv"]
