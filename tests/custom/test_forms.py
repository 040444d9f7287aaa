"""Ways of writing a rule that must run, ways that must not, and what a run says about its rule."""

import functools
import json
import sys
from pathlib import Path

import numpy as np
import pytest

import gossipcli
from gossipcli import InputError
from gossipcli.config.load import load
from gossipcli.custom.rule import Rule
from gossipcli.workbench.run import forecast
from tests.custom.test_files import SHARE, SMALL, VIEWS, write_rule
from tests.custom.test_values import majority, repeat, sceptic, stubborn
from tests.helpers import solve, write_config


def reputations(rule, **given):
    return solve("stability", hearing=rule, N=12, tau=0.3, **given)["r_disc"].tolist()


def with_keywords(function):
    return functools.wraps(function)(lambda *first, **later: function(*first, **later))


def without_keywords(function):
    return functools.wraps(function)(lambda *arguments: function(*arguments))


@pytest.mark.parametrize("decorator", [with_keywords, without_keywords, functools.cache, functools.partial])
def test_a_decorated_rule_keeps_its_arguments(decorator):
    gossipcli.hearing(decorator(sceptic))
    trust = {"hearing_trust": [0.5, 0.9]}
    assert reputations("sceptic", **trust) == reputations(sceptic, **trust)


def test_a_partial_is_named_by_its_variable(gossip):
    Path("rules.py").write_text(
        "import functools, gossipcli\n"
        "def doubt(kind, own, share, trust, floor=None): return share if own else trust * share\n"
        "low = gossipcli.hearing(functools.partial(doubt, 'plain', trust=0.5, floor='none'))\n"
        "high = gossipcli.hearing(functools.partial(doubt, 'plain', trust=0.9))\n"
    )
    write_config("c.yaml", "stability", hearing=["low", "high"], N=12, tau=0.3)
    assert gossip("sweep", "c.yaml", "--rules", "rules.py").status == 0
    assert gossip("rerun", "results/c.csv").status == 0
    rows = gossipcli.read("results/c.csv")[0].to_pydict()
    assert rows["r_disc"] == reputations(sceptic, hearing_trust=[0.5, 0.9])


def test_a_switch_is_passed_as_true_or_false():
    def rule(own, share, wary=False):
        return sceptic(own, share, 0.5 if wary is True else 0.9)

    assert reputations({"name": rule, "wary": [True, "false"]}) == reputations(
        sceptic, hearing_trust=[0.5, 0.9]
    )


@pytest.mark.slow
def test_a_rule_by_views_may_be_a_partial_with_a_switch():
    def heed(level, views, listener, speaker, subject, deaf=False):
        return 0.0 if deaf is True else level * views[speaker, subject]

    rule = gossipcli.hearing(functools.partial(heed, 1.0))
    hearing, deaf = solve("measure", **SMALL | {"hearing": {"name": rule, "deaf": [False, True]}})["r_after"]
    assert (hearing > 0.5, deaf < 0.01) == (True, True)


@pytest.mark.skipif(sys.version_info < (3, 14), reason="earlier versions evaluate annotations at once")
def test_an_annotation_need_not_be_defined(gossip):
    above = "\nimport typing\nif typing.TYPE_CHECKING:\n    from numbers import Real"
    above += "\ndef half(x: Real): return x / 2"
    write_rule("own: bool, share: Real", "return half(share)", above)
    assert gossip("stability", "--rules", "rules.py", "--hearing", "rule", "--tau", 0.3).status == 0


@pytest.mark.parametrize("N", [2, 50])
def test_a_rule_that_draws_random_numbers_is_refused(N):
    generator = np.random.default_rng(0)

    def poll(own, share):
        return np.mean(generator.random(3) < share)

    def toss(views, listener, speaker, subject):
        return views[speaker if generator.random() < 0.9 else listener, subject]

    for rule in (poll, toss):
        with pytest.raises(InputError, match="return the probability"):
            Rule.of(rule).behaviour(N, ())


@pytest.mark.parametrize(
    ("arguments", "command"),
    [
        (SHARE, "stability --N 4 --tau 0.1"),
        pytest.param(
            VIEWS, "simulate --N 4 --tau 0.1 --mix 25/25/50 --generations 2", marks=pytest.mark.slow
        ),
    ],
)
def test_what_a_rule_prints_goes_to_standard_error(gossip, arguments, command):
    write_rule(arguments, "print('called'); return 0.5", "\nprint('imported')")
    _, out, err = gossip(*command.split(), "--rules", "rules.py", "--hearing", "rule", "--json")
    assert (json.loads(out)["hearing"], "imported" in err, "called" in err) == ("rule", True, True)


def test_a_sweep_and_a_rerun_say_that_a_rule_is_not_used(gossip):
    write_rule(SHARE, "return share")
    write_config("plain.yaml", "threshold")
    write_config("own.yaml", "stability", hearing="rule", N=10, tau=1)
    assert "`hearing: rule`" in gossip("sweep", "plain.yaml", "--rules", "rules.py").err
    assert "rule is not used" in gossip("rerun", "results/plain.csv", "--rules", "rules.py").err
    assert "not used" not in gossip("sweep", "plain.yaml", "own.yaml", "--rules", "rules.py").err
    assert "not used" not in gossip("rerun", "results/own.csv", "--rules", "rules.py").err


def test_python_says_once_that_a_marked_rule_is_not_used(caplog):
    reputations(gossipcli.hearing(sceptic))
    caplog.clear()  # of the warning that its population is small
    solve("threshold")
    assert not caplog.text
    gossipcli.hearing(majority)
    solve("threshold")
    solve("threshold")
    assert caplog.text.count('add "hearing": "majority"') == 1


def estimate(rule, **params):
    return forecast(
        load({"solver": "measure", "params": {"hearing": rule, **params}}).sweeps[0], None, False
    )[1]


@pytest.mark.parametrize(("rule", "N", "tau"), [(majority, 3000, 0.2), (stubborn, 500, 0.4)])
def test_the_estimate_counts_conversations_where_there_is_no_shortcut(rule, N, tau):
    conversations = 1000 * tau * N**3 / 2
    assert 1e-9 < estimate(rule, N=N, tau=tau, generations=1000, burn_in=0) / conversations < 1e-7
    assert estimate(majority, N=500, tau=0.4, generations=1000) < 60


@pytest.mark.slow
def test_the_estimate_follows_the_measured_time_of_a_rule_by_views(monkeypatch):
    monkeypatch.setattr("gossipcli.custom.compiled.conversation_seconds", lambda hearing: 1e-6)
    conversations = 10 * 100**3 / 2
    assert estimate(repeat, tau=1, generations=10, burn_in=0) == pytest.approx(1e-6 * conversations, rel=0.05)


def test_a_long_run_says_so_before_it_starts(gossip, monkeypatch, caplog):
    def stop(pipeline):
        raise KeyboardInterrupt

    monkeypatch.setattr("gossipcli.runner.pipeline.Pipeline.batches", stop)
    write_rule(SHARE, "return share")
    for N, is_long in ((4000, True), (100, False)):
        write_config("c.yaml", "measure", hearing="rule", N=N, tau=0.5)
        assert ("days on 1 core" in gossip("sweep", "c.yaml", "--rules", "rules.py").err) == is_long
    caplog.clear()
    with pytest.raises(KeyboardInterrupt):
        solve("measure", hearing=majority, N=4000, tau=0.5)
    assert "will take roughly" in caplog.text
