"""Whole processes, timed in turns so that a noisy machine treats them alike."""

import os
import subprocess
import sys
import time
from statistics import median

from tests.helpers import ROOT

# Installed packages have their bytecode, so a checkout must be allowed to keep its own.
ENV = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"} | {"PYTHONPATH": str(ROOT)}

# A child's peak memory starts from its parent's, so a small process stands in between.
_PEAK = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
    "used = resource.getrusage(resource.RUSAGE_CHILDREN); "
    "print(used.ru_utime + used.ru_stime, used.ru_maxrss)"
)


def seconds(command, status=0):
    began = time.perf_counter()
    done = subprocess.run(command, env=ENV, capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return time.perf_counter() - began


def printed(command):
    """The number that a command prints last."""
    return float(subprocess.check_output(command, env=ENV, stderr=subprocess.DEVNULL).split()[-1])


def race(*commands, rounds=5):
    """The median seconds of each."""
    return [
        median(each) for each in zip(*([seconds(c) for c in commands] for _ in range(rounds)), strict=True)
    ]


def usage(command):
    """The seconds of processor time that a command takes, and its peak memory in megabytes."""
    output = subprocess.check_output(
        [sys.executable, "-c", _PEAK, *command], env=ENV, stderr=subprocess.DEVNULL
    )
    processor, peak = map(float, output.split()[-2:])
    return processor, peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def megabytes(command):
    return usage(command)[1]
