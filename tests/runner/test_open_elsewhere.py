"""Windows cannot replace a file that another program has open. Its errors are simulated here."""

import errno
from pathlib import Path

from tests.helpers import write_config


def refusing(winerror):
    def refuse(*_):
        error = PermissionError(errno.EACCES, "Access is denied")
        error.winerror = winerror
        raise error

    return refuse


def test_an_open_result_is_refused_before_any_work(gossip, monkeypatch):
    gossip("sweep", write_config("c.yaml", "threshold"))
    monkeypatch.setattr(Path, "rename", refusing(32))
    status, _, err = gossip("sweep", "c.yaml")
    assert (status, "close it there" in err, "Computing" in err) == (2, True, False)


def test_a_result_that_is_opened_during_the_run_is_kept_and_so_is_the_work(gossip, monkeypatch):
    gossip("sweep", write_config("c.yaml", "threshold"))
    before = Path("results/c.csv").read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", refusing(5))
        status, _, err = gossip("sweep", "c.yaml")
    assert (status, "close it there" in err, Path("results/c.csv").read_bytes()) == (1, True, before)
    assert "resuming from 1 finished" in gossip("sweep", "c.yaml").err
