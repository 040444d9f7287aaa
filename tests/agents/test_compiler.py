import json
import threading
from pathlib import Path

import pytest

import gossipcli
from gossipcli.numerics import compiler
from tests.helpers import process


def test_a_read_only_install_compiles_with_a_word_and_without_a_cache(monkeypatch, caplog):
    def unwritable(*_, **__):
        raise PermissionError

    monkeypatch.setattr("tempfile.TemporaryFile", unwritable)  # how numba tries each folder
    monkeypatch.setattr(compiler._Announcer, "once", threading.Lock())
    with caplog.at_level("INFO", "gossipcli"):
        doubled = compiler.entry(lambda x: 2 * x)
        assert doubled(2) == 4
    assert doubled.stats.cache_path is None
    assert "Compiling" in caplog.text


@pytest.fixture
def tripled(monkeypatch):
    monkeypatch.setattr("numba.config.CACHE_DIR", str(Path("cache").resolve()))
    return lambda: compiler.entry(lambda x: 3 * x)


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_an_empty_file_in_the_cache_is_compiled_again(tripled, caplog, suffix):
    tripled()(1)
    (file,) = Path("cache").rglob(f"*.{suffix}")
    file.write_bytes(b"")
    assert tripled()(2) == 6
    assert "compiled again" in caplog.text
    assert file.stat().st_size


def test_a_full_disk_does_not_stop_the_run(tripled, monkeypatch, caplog):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("numba.core.caching.IndexDataCacheFile._save_data", full)
    assert tripled()(2) == 6
    assert "without a cache" in caplog.text


def test_other_source_shares_no_file_of_the_cache(tripled, monkeypatch):
    tripled()(1)
    monkeypatch.setattr(compiler, "_build", compiler._build.__wrapped__)
    monkeypatch.setattr(compiler, "fingerprint", lambda folder: "changed")
    tripled()(1)
    assert len(list(Path("cache").rglob("*.nbi"))) == 2


@pytest.mark.slow
def test_code_that_two_processes_compiled_is_never_confused():
    """Each compiles one way of judging, and a third loads both."""

    sweeps = {
        "one_norm": {"solver": "measure", "params": {"norm": "L8", "consult": 0.5}},
        "rivals": {
            "solver": "measure",
            "params": {"types": {"L1": {}, "SJ": {"boast": 1}}, "mix": "50/50", "tau": 1},
        },
    }

    def reputations(*names):
        config = {"params": {"N": 20, "generations": 50}, "sweeps": {name: sweeps[name] for name in names}}
        Path("c.yaml").write_text(json.dumps(config))
        process("sweep", "c.yaml", "--recompute", env={"NUMBA_CACHE_DIR": "cache"}, check=True)
        return [gossipcli.read(f"results/c-{name}.csv")[0]["r_after"][0].as_py() for name in names]

    apart = reputations("one_norm") + reputations("rivals")
    assert reputations("one_norm", "rivals") == apart
