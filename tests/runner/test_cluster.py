"""A real scheduler and real workers, all on 127.0.0.1 with no dashboard."""

import json
import shutil
import signal
import socket
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from distributed import Client

import gossipcli
from tests.helpers import GOSSIP, ROOT, kept_blocks, until, write_config

LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []
        self.scheduler = self.launch("scheduler", "--port", "0", "--scheduler-file", "s.json")
        until(lambda: (folder / "s.json").exists() and (folder / "s.json").read_text().endswith("}"))
        self.address = json.loads((folder / "s.json").read_text())["address"]
        self.client = Client(self.address, set_as_default=False)

    def launch(self, *arguments, cwd=None):
        command = [sys.executable, "-m", "dask", *arguments, *LOCAL]
        self.processes.append(subprocess.Popen(command, cwd=cwd or self.folder, stderr=subprocess.DEVNULL))
        return self.processes[-1]

    def add_workers(self, count, cwd=None):
        wanted = len(self.client.nthreads()) + count
        added = [
            self.launch("worker", self.address, "--nthreads", "1", "--no-nanny", cwd=cwd)
            for _ in range(count)
        ]
        until(lambda: len(self.client.nthreads()) == wanted)
        return added


@pytest.fixture
def cluster(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    yield cluster
    cluster.client.close(timeout=1)
    for each in cluster.processes:
        each.kill()
        each.wait()


@pytest.mark.slow
def test_the_rows_are_those_of_a_local_run_though_a_worker_is_killed(cluster, start):
    victim, _ = cluster.add_workers(2)
    agents = {"tau": 0.4, "mix": [0.2, 0.3, 0.5], "replicates": 80}
    sweeps = {
        "agents": {"solver": "simulate", "params": agents},
        "theory": {"solver": "threshold", "params": {"noise": [0, 2], "norm": ["SJ", "SC"]}},
        "tied": {
            "solver": "stability",
            "variables": {"x": [0.07, 0.2]},
            "params": {"tau": "1 - x"},
            "derive": {"rate": "cooperation / x"},
        },
    }
    Path("c.yaml").write_text(json.dumps({"sweeps": sweeps}))
    running = start(*GOSSIP, "sweep", "c.yaml", "--scheduler", cluster.address)
    until(lambda: len(kept_blocks()) >= 2)
    running.send_signal(signal.SIGSTOP)
    assert not Path("results/c-agents.csv").exists()
    victim.kill()
    running.send_signal(signal.SIGCONT)
    assert running.wait(120) == 0, running.stderr.read()
    for name, table in gossipcli.sweep("c.yaml").items():
        stored, header = gossipcli.read(f"results/c-{name}.csv")
        assert stored.equals(table)
        assert "127.0.0.1" not in header["command"]
    assert not list(cluster.folder.glob("**/*.block"))


def test_a_lost_scheduler_is_named_without_a_traceback(cluster, start):
    cluster.add_workers(1)
    write_config("c.yaml", "measure", tau=0.4, generations=[1, 1e9])
    running = start(*GOSSIP, "sweep", "c.yaml", "--scheduler", cluster.address)
    until(lambda: cluster.client.processing().popitem()[1])
    cluster.scheduler.kill()
    err = running.communicate(timeout=120)[1]
    assert (running.returncode, "was lost" in err, "Traceback" in err) == (1, True, False), err


def test_a_worker_with_another_version_is_refused(cluster, gossip):
    copy = shutil.copytree(
        ROOT / "gossipcli", "other/gossipcli", ignore=shutil.ignore_patterns("__pycache__")
    )
    identity = Path(copy) / "identity.py"
    identity.write_text(identity.read_text().replace(gossipcli.__version__, "0.0.1"))
    cluster.add_workers(1, cwd="other")
    status, _, err = gossip("sweep", write_config("c.yaml", "threshold"), "--scheduler", cluster.address)
    assert (status, "another version of gossipcli (0.0.1" in err) == (1, True)
    assert not Path("results").exists()


def test_a_missing_scheduler_is_named(gossip, monkeypatch):
    monkeypatch.setattr("gossipcli.runner.cluster._CONNECT_SECONDS", 0.5)
    with socket.socket() as held:  # bound and not listening, so nothing else can have the port
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        status, _, err = gossip("sweep", write_config("c.yaml", "threshold"), "--scheduler", address)
    assert (status, f"no Dask scheduler answers at {address}" in err) == (1, True)


def test_the_default_needs_no_dask(gossip, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert gossip("sweep", write_config("c.yaml", "threshold")).status == 0
    status, _, err = gossip("sweep", "c.yaml", "--scheduler", "tcp://127.0.0.1:1")
    assert (status, ".[cluster]" in err) == (2, True)


def test_a_worker_needs_no_network_file(cluster, gossip):
    cluster.add_workers(1)
    Path("n.csv").write_text("Ann,Bo\nBo,Cy\n")
    write_config("c.yaml", "positions", network=["n.csv", "ring"], N=6, tau=1)
    assert gossip("sweep", "c.yaml", "--scheduler", cluster.address).status == 0
    assert gossipcli.read("results/c.csv")[0].equals(gossipcli.sweep("c.yaml")["c"])


def test_other_libraries_or_another_python_are_refused(cluster, gossip, monkeypatch):
    cluster.add_workers(1)
    command = ("sweep", write_config("c.yaml", "threshold"), "--scheduler", cluster.address)
    monkeypatch.setattr("gossipcli.tables.provenance._libraries", lambda: {"numpy": "0.1"})
    status, _, err = gossip(*command)
    assert (status, "numpy 0.1" in err) == (1, True)
    monkeypatch.setattr("gossipcli.runner.cluster.sys", SimpleNamespace(version_info=(3, 99)))
    monkeypatch.delattr(Client, "run")  # no code may be sent
    status, _, err = gossip(*command)
    assert (status, "and this machine 3.99" in err) == (1, True)


@pytest.mark.slow
def test_lost_workers_and_a_silent_scheduler_are_named(cluster, start):
    (worker,) = cluster.add_workers(1)
    write_config("c.yaml", "measure", tau=0.4, generations=1e9)
    impatient = "from gossipcli.runner import cluster as c; c._ANSWER_SECONDS, c._SILENT_SECONDS = 1, 4"
    program = f"{impatient}; from gossipcli.cli import main; main()"
    running = start(sys.executable, "-c", program, "sweep", "c.yaml", "--scheduler", cluster.address)
    until(lambda: cluster.client.processing().popitem()[1])
    worker.kill()
    assert any("has lost all its workers" in line for line in running.stderr)
    cluster.scheduler.send_signal(signal.SIGSTOP)
    err = running.communicate(timeout=120)[1]
    cluster.scheduler.send_signal(signal.SIGCONT)
    assert (running.returncode, "has stopped answering" in err) == (1, True), err


@pytest.mark.slow
@pytest.mark.parametrize("arguments", ["own, share", "views, listener, speaker, subject"])
def test_a_worker_needs_no_file_of_rules(gossip, cluster, arguments):
    cluster.add_workers(1)
    heard = "share" if "share" in arguments else "views[speaker, subject]"
    trust = "class Trust(typing.NamedTuple):\n    level: float\nTRUST = Trust(0.9)"
    Path("helpers.py").write_text(f"import typing\n{trust}\ndef damped(value): return TRUST.level * value\n")
    mood = "class Mood(enum.Enum):\n    CALM = 0.95"
    rule = f"@gossipcli.hearing\ndef rule({arguments}): return Mood.CALM.value * helpers.damped({heard})\n"
    Path("rules.py").write_text(f"import enum, gossipcli, helpers\n{mood}\n{rule}")
    types = {"SJ": {}, "odd": {"norm": ["SS", "SH"]}}
    write_config("c.yaml", "measure", hearing="rule", types=types, mix="50/50", tau=0.5, N=10, generations=20)
    assert gossip("sweep", "c.yaml", "--rules", "rules.py", "--scheduler", cluster.address).status == 0
    assert gossip("rerun", "results/c.csv", "--rules", "rules.py").status == 0
    without_code = gossip("rerun", "results/c.csv", "--scheduler", cluster.address)
    assert without_code.status == (0 if "share" in arguments else 2)
