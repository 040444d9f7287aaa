"""A cache that is damaged, locked or only looked at."""

import sqlite3
import threading
from contextlib import closing
from pathlib import Path

import pytest

from gossipcli.runner import cache, records
from gossipcli.runner.records import Records
from tests.helpers import write_config

FOLDER = Path("cache")


@pytest.fixture
def path():
    cache = Records(FOLDER, 10**7)
    cache.add([b"key"], b"rows")
    cache.close()
    return cache.path


def test_no_flipped_bit_in_the_schema_stops_a_run_or_outlasts_it(path, caplog):
    sound = path.read_bytes()
    for at in range(sound.index(b"CREATE INDEX") - 40, 4096, 5):
        for bit in (0x80, 0x02):
            path.write_bytes(sound[:at] + bytes([sound[at] ^ bit]) + sound[at + 1 :])
            with closing(Records(FOLDER, 10**7)) as cache:
                assert cache.find([b"key"], use=True) in ([], [(b"rows", [b"key"])])
                cache.add([b"other"], b"more")
                assert not cache.given_up
    assert "is damaged" in caplog.text


def test_closing_ends_the_wait_for_a_lock(path, monkeypatch, caplog):
    """Ctrl-C closes the cache while a worker waits."""
    monkeypatch.setattr(records, "_PATIENCE", 3600)
    cache, waiting, transact = Records(FOLDER, 10**7), threading.Event(), Records._transact
    monkeypatch.setattr(Records, "_transact", lambda *given: waiting.set() or transact(*given))
    with closing(sqlite3.connect(path)) as other_run:
        other_run.execute("BEGIN EXCLUSIVE")
        threading.Thread(target=cache.add, args=([b"other"], b"more"), daemon=True).start()
        assert waiting.wait(60)
        closer = threading.Thread(target=cache.close, daemon=True)
        closer.start()
        closer.join(60)
        assert not closer.is_alive()
    assert not caplog.text


def test_a_lock_is_waited_for_and_is_not_taken_for_damage(path, monkeypatch, caplog):
    with closing(sqlite3.connect(path, check_same_thread=False)) as other_run:
        other_run.execute("BEGIN EXCLUSIVE")
        with monkeypatch.context() as patch, closing(Records(FOLDER, 10**7)) as cache:
            patch.setattr(records, "_PATIENCE", 0)
            assert cache.find([b"key"], use=True) == []
        assert "cannot be used: database is locked" in caplog.text
        threading.Timer(0.5, other_run.rollback).start()
        with closing(Records(FOLDER, 10**7)) as cache:
            assert cache.find([b"key"], use=True) == [(b"rows", [b"key"])]


@pytest.mark.parametrize("damaged", [False, True])
def test_a_dry_run_leaves_the_cache_as_it_is(gossip, damaged):
    gossip("sweep", write_config("c.yaml", "fixation", N=6, tau=1, mix="0/50/50"))
    kept = Path("results", cache.FOLDER, "rows.sqlite")
    if damaged:
        kept.write_bytes(kept.read_bytes().replace(b"CREATE TABLE", b"CREATE T\xc1BLE"))
    before = kept.read_bytes()
    status, out, _ = gossip("sweep", "c.yaml", "--dry-run")
    assert (status, "1 reused" in out, kept.read_bytes()) == (0, not damaged, before)
