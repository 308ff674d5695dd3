import os
import time
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import psutil
import pytest
from distributed import Client, LocalCluster
from support import A8U, command, wait_for

import reliab

STUDY = {
    "beams": {"b": A8U | {"count": 300_000}},
    "fire": {"load": "8 kN/m", "rating": "20 min"},
    "parameter_studies": {"p": {"beam": "b", "span": ["5 m", "6 m", "7 m"], "count": 20_000}},
    "layups": {
        "s": {key: A8U[key] for key in ("stock", "width", "span")}
        | {
            "laminations": 6,
            "require": {"specified_strength": "31 MPa"},
            "supply": {"T1": 1, "Cc": 1, "D": 6},
            "count": 2000,
        }
    },
    "calibration": {
        "sites": "Ottawa",
        "occupancies": ["none", "office"],
        "dead_ratios": [0.5],
        "load_duration": "madison",
        "lifetimes": 1024,
    },
}


@pytest.fixture(scope="module")
def client():
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with cluster, Client(cluster) as client:
        yield client


def test_a_worker_killed_in_mid_run_changes_no_table(client):
    local = reliab.run(STUDY)
    pids = client.run(os.getpid)
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(reliab.run, STUDY, client=client)
        busy = wait_for(lambda: [worker for worker, tasks in client.processing().items() if tasks])
        time.sleep(0.2)
        assert not running.done()
        psutil.Process(pids[busy[0]]).kill()
        spread = running.result(timeout=300)
    assert list(spread) == list(local)
    for name, table in local.items():
        pd.testing.assert_frame_equal(spread[name], table, check_exact=True)


@pytest.mark.oldest
def test_the_command_line_uses_the_scheduler(client, tmp_path):
    (tmp_path / "s.toml").write_text(
        "[beams.b]\ncount = 50_000\n" + "\n".join(f'{key} = "{value}"' for key, value in A8U.items())
    )
    local = reliab.simulate(**A8U, count=50_000)  # first, so that the workers find the kernel compiled
    before = client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks)
    assert (
        command("run", tmp_path / "s.toml", "--out", tmp_path, "--scheduler", client.scheduler.address).returncode == 0
    )
    assert client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks) > before
    assert reliab.load(tmp_path)["simulated_beams"]["mor_mpa"].equals(local["mor_mpa"])


def test_a_lost_scheduler_is_a_plain_error_and_writes_nothing(tmp_path):
    cluster = LocalCluster(n_workers=0, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None)
    with (
        cluster,
        Client(cluster.scheduler_address, timeout=1, set_as_default=False) as client,
        ThreadPoolExecutor(1) as pool,
    ):
        running = pool.submit(reliab.run, {"beams": {"b": A8U}}, tmp_path / "out", client=client)
        wait_for(lambda: cluster.scheduler.tasks)
        cluster.close()
        with pytest.raises(reliab.InputError, match="cluster was lost"):
            running.result(timeout=120)
    assert not (tmp_path / "out").exists()


def test_the_command_says_so_when_its_scheduler_goes_before_a_worker_comes(tmp_path):
    cluster = LocalCluster(n_workers=0, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None)
    with cluster, ThreadPoolExecutor(1) as pool:
        running = pool.submit(command, "run", tmp_path / "s.toml", "--scheduler", cluster.scheduler_address)
        wait_for(lambda: cluster.scheduler.client_comms)
        cluster.close()
        done = running.result(timeout=120)
    assert done.returncode == 2 and "scheduler" in done.stderr and "Traceback" not in done.stderr
