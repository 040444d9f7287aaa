import resource
import signal
from dataclasses import replace
from pathlib import Path

import pytest

import gossipcli
from gossipcli.runner import workers
from gossipcli.solvers import SOLVERS
from tests.helpers import GOSSIP, kept_blocks, process, until, write_config


@pytest.fixture
def computed(monkeypatch):
    """The blocks that this process computes."""
    blocks, compute = [], workers.compute
    monkeypatch.setattr(workers, "compute", lambda *given: blocks.append(given[1]) or compute(*given))
    return blocks


def same_as_undisturbed(path="results/c.csv"):
    return gossipcli.read(path)[0].equals(gossipcli.sweep("c.yaml")["c"])


@pytest.mark.parametrize(
    ("stop", "given"),
    [
        (signal.SIGINT, {}),
        (signal.SIGKILL, {}),
        (signal.SIGKILL, {"method": "counts", "generations": 400_000}),
    ],
    ids=["ctrl-c", "kill", "counts"],
)
def test_a_stopped_run_goes_on(stop, given, start, gossip, computed):
    write_config("c.yaml", "measure", **{"tau": 0.4, "generations": 8000, "replicates": 14} | given)
    running = start(*GOSSIP, "sweep", "c.yaml", "--jobs", "1")
    until(lambda: len(kept_blocks()) >= 3)
    running.send_signal(signal.SIGSTOP)
    second = gossip("sweep", "c.yaml")
    assert (second.status, "another gossip run is writing it" in second.err) == (2, True)
    running.send_signal(stop)
    running.send_signal(signal.SIGCONT)
    err = running.communicate(timeout=60)[1]
    if stop == signal.SIGINT:
        assert running.returncode == 130
        assert "Run the same command again" in err
    assert not Path("results/c.csv").exists()
    status, _, err = gossip("sweep", "c.yaml")
    assert (status, "resuming" in err) == (0, True)
    assert 0 < len(computed) <= 12
    assert same_as_undisturbed()
    assert {path.name for path in Path("results").iterdir()} == {"c.csv", ".gossip-rows"}


def test_ctrl_c_ends_a_generation_that_would_take_days(start):
    write_config("c.yaml", "measure", N=[10, 3000], tau=1e4, method="events", generations=1, burn_in=0)
    running = start(*GOSSIP, "sweep", "c.yaml")
    until(kept_blocks)
    running.send_signal(signal.SIGINT)
    assert running.wait(60) == 130


@pytest.mark.parametrize("format", ["csv", "parquet"])
def test_a_full_disk_loses_nothing(format, gossip, computed):
    write_config("c.yaml", "stability", tau={"from": 0, "to": 1, "num": 200_000})
    command = ("sweep", "c.yaml", "--format", format)
    full = process(*command, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (6 * 10**6,) * 2))
    assert full.returncode == 1
    assert "writing failed" in full.stderr
    assert "Traceback" not in full.stderr
    assert not Path(f"results/c.{format}").exists()
    assert gossip(*command).status == 0
    assert len(computed) < 4
    assert same_as_undisturbed(f"results/c.{format}")


@pytest.fixture
def failed(gossip, monkeypatch):
    """A run of four blocks whose last has failed."""
    solver = SOLVERS["stability"]

    def solve(p):
        if (p.each("bc") == 8).any():
            raise ArithmeticError("no luck")
        return solver.solve(p)

    write_config("c.yaml", "stability", tau=1, bc=[1, 2, 3, 4, 5, 6, 7, 8])
    monkeypatch.setattr("gossipcli.runner.blocks.LARGEST", 2)
    with monkeypatch.context() as patch:
        patch.setitem(SOLVERS, "stability", replace(solver, by_theory=replace(solver.by_theory, solve=solve)))
        return gossip("sweep", "c.yaml", "--jobs", 1)


def test_a_failing_point_is_named_and_the_rest_kept(failed):
    assert failed.status == 1
    assert "bc = 8.0" in failed.err
    assert "no luck" in failed.err
    assert len(kept_blocks()) == 3


def test_torn_blocks_are_computed_again(failed, gossip, computed):
    short, flipped, _ = sorted(kept_blocks())
    short.write_bytes(short.read_bytes()[:-1])
    flipped.write_bytes(flipped.read_bytes()[:-9] + b"\x55" * 9)
    assert gossip("sweep", "c.yaml").status == 0
    assert sorted(block.start for block in computed) == [0, 2, 6]
    assert same_as_undisturbed()


@pytest.mark.parametrize("other", ["config", "version", "library"])
def test_blocks_of_another_config_or_version_are_not_used(other, failed, gossip, computed, monkeypatch):
    if other == "config":
        write_config("c.yaml", "stability", tau=2, bc=[1, 2, 3, 4, 5, 6, 7, 8])
    elif other == "version":
        monkeypatch.setattr("gossipcli.runner.code.VERSION", "9.9")
    else:
        monkeypatch.setattr("gossipcli.tables.provenance._libraries", lambda: {"numpy": "9"})
    assert gossip("sweep", "c.yaml").status == 0
    assert len(computed) == 4
    assert same_as_undisturbed()
