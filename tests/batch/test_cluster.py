import os
import re
import signal
import socket
import sys
from pathlib import Path

import psutil
import pytest

from tests.batch.support import LASTING_AGENTS, lasting_text, rows_in, wait_for

distributed = pytest.importorskip("distributed")

ROWS = Path("rows.csv")
ON_LOOPBACK = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    """Two worker processes in a folder of their own, where the batch's paths lead nowhere."""
    elsewhere = tmp_path_factory.mktemp("cluster")
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            env={"FAIRPOSET_KERNELS": "interpreted"},
            local_directory=elsewhere,
            **ON_LOOPBACK,
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        client.run(os.chdir, elsewhere)
        yield client


def busy_workers(client):
    counts = client.run(lambda dask_worker: dask_worker.state.executing_count)
    return [address for address, count in counts.items() if count]


def test_a_cluster_gives_the_rows_of_the_pool(cli, client):
    Path("weights.csv").write_text("item,weight\npiano,2.5\n")
    Path("cycle.txt").write_text("a > b > a\n")

    def rows(path, *place):
        words = ["easy.txt", "cycle.txt", "--agents", "2..4", "--weights", "weights.csv"]
        assert cli("batch", *words, "--output", path, *place).returncode == 2
        return {tuple((row | {"seconds": ""}).values()) for row in rows_in(path)}

    remote = rows(ROWS, "--scheduler", client.scheduler.address)
    assert remote == rows(Path("local.csv"))
    assert sorted(row[2] for row in remote) == 3 * ["error"] + 3 * ["optimal"]


def test_a_worker_without_fairposet_is_reported(cli, client):
    def hide():
        sys.modules["fairposet.batch.work"] = None

    client.run(hide)
    run = cli("batch", "easy.txt", "--agents", 3, "--scheduler", client.scheduler.address)
    client.run(lambda: sys.modules.pop("fairposet.batch.work"))
    assert (run.returncode, run.stdout, "on every worker" in run.stderr) == (2, "", True)


def test_ctrl_c_frees_the_cluster(client, start):
    Path("hard.txt").write_text(lasting_text())
    place = ["--scheduler", client.scheduler.address, "--output", ROWS]
    batch = start("hard.txt", "--agents", LASTING_AGENTS, "--time-limit", 600, *place)
    wait_for(lambda: busy_workers(client))
    batch.send_signal(signal.SIGINT)
    assert "Traceback" not in batch.communicate()[1]
    assert (batch.returncode, rows_in(ROWS)) == (130, [])
    assert wait_for(lambda: not busy_workers(client))


def test_a_worker_lost_midway_costs_no_row(client, start):
    Path("hard.txt").write_text(lasting_text())
    place = ["--scheduler", client.scheduler.address, "--output", ROWS]
    process_ids = client.run(os.getpid)
    counts = [LASTING_AGENTS - 1, LASTING_AGENTS]
    batch = start("hard.txt", "--agents", "{}..{}".format(*counts), "--time-limit", 2, *place)
    victim, *_ = wait_for(lambda: busy_workers(client))
    psutil.Process(process_ids[victim]).kill()
    assert "Traceback" not in batch.communicate()[1]
    assert batch.returncode == 0
    assert sorted(int(row["agents"]) for row in rows_in(ROWS)) == counts


def test_a_lost_scheduler_ends_the_batch_in_one_line(start):
    with distributed.LocalCluster(n_workers=0, **ON_LOOPBACK) as cluster:
        batch = start("easy.txt", "--agents", 3, "--scheduler", cluster.scheduler_address)
        assert "no workers" in batch.stderr.readline()
    assert re.fullmatch("error: lost the scheduler.*\n", batch.communicate()[1])
    assert batch.returncode == 2


def test_an_address_without_a_scheduler_is_named(cli, monkeypatch):
    monkeypatch.setattr("fairposet.batch.cluster._CONNECT_SECONDS", 0.3)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = "tcp://{}:{}".format(*unanswered.getsockname())
        run = cli("batch", "easy.txt", "--agents", 3, "--scheduler", address)
    assert (run.returncode, run.stdout, run.stderr.count("\n")) == (2, "", 1)
    assert address in run.stderr


def test_a_missing_extra_gives_the_install_command(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "fairposet.batch.cluster", raising=False)
    run = cli("batch", "easy.txt", "--agents", 3, "--scheduler", "unused")
    assert (run.returncode, 'pip install ".[cluster]"' in run.stderr) == (2, True)
