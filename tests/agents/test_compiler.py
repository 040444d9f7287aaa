import threading

from gossipcli.numerics import compiler


def test_a_read_only_install_compiles_with_a_word_and_without_a_cache(monkeypatch, caplog):
    def unwritable(*_, **__):
        raise PermissionError

    monkeypatch.setattr("tempfile.TemporaryFile", unwritable)  # how numba tries each folder
    monkeypatch.setattr(compiler._Announcer, "once", threading.Lock())
    with caplog.at_level("INFO", "gossipcli"):
        doubled = compiler.entry(lambda x: 2 * x)
        assert doubled(2) == 4
    assert doubled.stats.cache_path is None
    assert "Compiling the simulator" in caplog.text
