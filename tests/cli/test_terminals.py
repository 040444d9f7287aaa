"""Real processes, in the surroundings that users give them."""

import os
import pty
import re
import subprocess
from contextlib import suppress

import pytest

import gossipcli
from tests.helpers import GOSSIP, process, write_config


def test_a_terminal_that_is_not_utf8():
    done = process("stability", "--noise", "2", env={"PYTHONIOENCODING": "ascii"})
    assert (done.returncode, "tau > 0.176" in done.stdout) == (0, True)


def test_a_pipe_that_closes_early(start):
    write_config("c.yaml", "stability", tau={"from": 0, "to": 1, "num": 1e8})
    running = start(*GOSSIP, "sweep", "c.yaml", "-o", "-", stdout=subprocess.PIPE)
    assert running.stdout.readline() == "# format: 1\n"
    running.stdout.close()
    assert (running.wait(60), running.stderr.read()) == (0, "")


def test_a_terminal_gets_a_progress_bar_and_no_colour_if_asked():
    ours, theirs = pty.openpty()
    command = [*GOSSIP, "sweep", write_config("c.yaml", "threshold")]
    with subprocess.Popen(
        command, stderr=theirs, env=os.environ | {"NO_COLOR": "1", "TERM": "xterm-256color"}
    ):
        os.close(theirs)
        shown = b""
        with suppress(OSError):
            while more := os.read(ours, 4096):
                shown += more
    os.close(ours)
    assert b"1/1" in shown
    assert b"left" in shown
    assert not re.search(rb"\x1b\[3[0-8]", shown)


def test_stability_imports_nothing_heavy():
    done = process("stability", "--noise", "2", env={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert imported & {"numpy", "scipy", "numba", "pyarrow", "matplotlib", "distributed"} == {"numpy"}


def test_version_and_completion(gossip):
    assert gossip("--version").out == f"gossip {gossipcli.__version__}\n"
    asked = {"_GOSSIP_COMPLETE": "complete_bash", "COMP_WORDS": "gossip sta", "COMP_CWORD": "1"}
    assert process(env=asked).stdout.split() == ["stability"]


@pytest.mark.parametrize("debug", [[], ["--debug"]])
def test_a_traceback_only_when_asked(gossip, debug):
    assert ("Traceback" in gossip("stability", "--bc", "x", *debug).err) == bool(debug)
