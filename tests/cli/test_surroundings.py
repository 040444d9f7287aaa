import errno
import os
import sys
import time
import tomllib
from pathlib import Path

import filelock
import numpy as np
import pytest
import threadpoolctl
from packaging.requirements import Requirement

from gossipcli import identity
from gossipcli.cli import guard, terminal
from gossipcli.runner import workers
from gossipcli.tables.provenance import describe_run
from tests.helpers import ROOT, process, solve, write_config


def test_a_notebooks_backend_does_not_stop_the_picture():
    write_config("c.yaml", "threshold", {"x": "bc", "y": "tau_star"}, bc=[2, 3])
    assert process("sweep", "c.yaml", env={"MPLBACKEND": "not_installed_here"}).returncode == 0
    assert Path("results/c.png").exists()


def test_a_quick_answer_waits_for_no_heavy_import():
    timings = process("stability", env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    imported = {line.split("|")[-1].strip() for line in timings.splitlines()}
    heavy = {"scipy", "numba", "pyarrow", "matplotlib", "networkx"}
    if not np.__version__.startswith("1."):  # which always imports it
        heavy.add("numpy.ma")
    assert "numpy" in imported
    assert not heavy & imported


def test_a_log_gets_a_first_line_and_then_progress(monkeypatch, capsys):
    monkeypatch.setattr(terminal, "_FIRST_REPORT", 0.01)
    seen = ""
    with terminal.progress("c.csv", 10, quiet=False) as advance:
        advance(4, 0)
        for _ in range(2000):
            time.sleep(0.005)
            if "4 of 10" in (seen := seen + capsys.readouterr().err):
                break
    assert seen.startswith("Computing c.csv: 10 points\n")
    assert "c.csv: 4 of 10 done" in seen


def test_files_that_macos_leaves_are_no_source(monkeypatch):
    monkeypatch.setattr(identity, "_ROOT", Path.cwd())
    Path("a.py").write_text("1")
    before = identity._hash.__wrapped__(""), identity._files()
    Path("._a.py").write_bytes(b"\0\5")
    assert (identity._hash.__wrapped__(""), identity._files()) == before


@pytest.mark.parametrize(
    "argument", ["C:/Users/ann/c.yaml", "C:\\Users\\ann\\c.yaml", "network=/home/ann/n.csv"]
)
def test_no_home_folder_reaches_the_header(argument):
    assert "ann" not in describe_run({}, "", ["sweep", argument], {})["command"]


@pytest.mark.parametrize("reader_left", [True, False])
@pytest.mark.parametrize(("platform", "code"), [("win32", errno.EINVAL), ("linux", errno.EPIPE)])
def test_a_failure_is_silent_only_if_the_reader_has_left(platform, code, reader_left, monkeypatch, capsys):
    """Windows is simulated: a write to a closed pipe fails with its error code."""
    real_write = os.write

    def write(descriptor, data):
        try:
            return real_write(descriptor, data)
        except BrokenPipeError:
            raise OSError(code, os.strerror(code)) from None

    def command():
        raise OSError(code, os.strerror(code))

    reading, writing = os.pipe()
    with os.fdopen(reading) as reader, os.fdopen(writing, "w") as pipe, monkeypatch.context() as patch:
        if reader_left:
            reader.close()
        patch.setattr("sys.platform", platform)
        patch.setattr("sys.stdout", pipe)
        patch.setattr(os, "write", write)
        patch.setattr(os, "_exit", sys.exit)
        with pytest.raises(SystemExit) as ended:
            guard.guarded(command)()
    assert ended.value.code == (0 if reader_left else 1)
    assert ("The run failed" in capsys.readouterr().err) != reader_left


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({"cpu.max": "250000 100000"}, 3),
        ({"cpu.max": "max 100000", "job/cpu.max": "100000 100000"}, 1),
        ({"cpu/cpu.cfs_quota_us": "200000", "cpu/cpu.cfs_period_us": "100000"}, 2),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
    ],
)
def test_a_cpu_quota_is_respected(files, cores, monkeypatch):
    for name, text in (files | {"own": "0::/job/step"}).items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text)
    monkeypatch.setattr(workers, "_CGROUPS", Path())
    monkeypatch.setattr(workers, "_OWN_CGROUPS", Path("own"))
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert workers.cores() == cores


def test_one_job_is_one_blas_thread(monkeypatch):
    seen, compute = [], workers.compute

    def watched(*given):
        seen.extend(
            pool["num_threads"] for pool in threadpoolctl.threadpool_info() if pool["user_api"] == "blas"
        )
        return compute(*given)

    monkeypatch.setattr(workers, "compute", watched)
    solve("fixation", jobs=1, tau=1, N=10, mix="20/30/50")
    assert set(seen) == {1}


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.EOPNOTSUPP, 524])
def test_a_file_system_without_locks_is_a_warning(gossip, monkeypatch, code):
    def refuse(*_):
        raise OSError(code, "no locks")

    monkeypatch.setattr("fcntl.flock", refuse)
    status, _, err = gossip("sweep", write_config("c.yaml", "threshold"))
    assert (status, "has no locks" in err) == (0, True)
    assert list(Path("results").iterdir()) == [Path("results/c.csv")]


def test_a_lock_left_by_another_host_is_named(gossip, monkeypatch):
    monkeypatch.setattr(filelock, "FileLock", filelock.SoftFileLock)
    lock = Path("results/.c.csv.partial/lock")
    lock.parent.mkdir(parents=True)
    lock.write_text("1\nanother-host\n")
    status, _, err = gossip("sweep", write_config("c.yaml", "threshold"))
    assert (status, f"delete the lock {lock.resolve()}" in err) == (2, True)
    lock.unlink()
    assert gossip("sweep", "c.yaml").status == 0


@pytest.mark.parametrize(("machine", "allowed"), [("x86_64", False), ("arm64", True)])
def test_an_intel_mac_gets_a_numba_that_has_wheels(machine, allowed):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    mac = {"sys_platform": "darwin", "platform_machine": machine}
    numba = [each for each in map(Requirement, project["dependencies"]) if each.name == "numba"]
    applying = [each.specifier for each in numba if not each.marker or each.marker.evaluate(mac)]
    assert all("0.62" in versions for versions in applying)
    assert all("0.63" in versions for versions in applying) == allowed
