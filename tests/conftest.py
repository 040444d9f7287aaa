import os
import signal
import subprocess
import sys
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from gossipcli.cli.app import app

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def gossip(monkeypatch, capsys):
    """The command line, inside this process."""

    def run(*arguments):
        capsys.readouterr()
        with monkeypatch.context() as patch, pytest.raises(SystemExit) as ended:
            patch.setattr(sys, "argv", ["gossip", *map(str, arguments)])
            patch.setattr(os, "_exit", sys.exit)
            app(prog_name="gossip")
        return Outcome(ended.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def start():
    """Start a process that the test may signal. Whatever is left of it ends with the test."""
    started = []

    def run(*command, **options):
        # A test run in the background would pass on its deafness to Ctrl-C.
        options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
        started.append(subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **options))
        return started[-1]

    yield run
    for each in started:
        each.kill()
        each.wait()
