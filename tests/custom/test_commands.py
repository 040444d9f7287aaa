"""What the cache and the commands without a config make of a rule."""

import pytest

from tests.custom.test_files import SHARE, write_rule
from tests.custom.test_identity import hiding, mean_reputation


@pytest.mark.slow
def test_no_cached_row_outlives_an_edit_that_the_source_does_not_show():
    assert mean_reputation(hiding(1.0)) > 0.5
    assert mean_reputation(hiding(0.25)) < 0.05


@pytest.mark.parametrize("command", ["stability", "simulate --tau 0.4 --mix 20/30/50 --N 10 --replicates 2"])
def test_a_command_says_that_a_rule_is_not_used(gossip, command):
    write_rule(SHARE, "return share")
    assert "give --hearing rule" in gossip(*command.split(), "--rules", "rules.py").err


def test_simulate_says_that_it_will_take_long(gossip, monkeypatch):
    def stop(pipeline):
        raise KeyboardInterrupt

    monkeypatch.setattr("gossipcli.runner.pipeline.Pipeline.batches", stop)
    write_rule(SHARE, "return share")
    flags = ["--rules", "rules.py", "--hearing", "rule", "--N", 3000, "--tau", 0.5, "--mix", "20/30/50"]
    assert "will take roughly" in gossip("simulate", *flags).err
