"""A rule is what it does: edits that its source hides, and changes of source that change nothing."""

import importlib
import json
import sys
from collections import namedtuple
from pathlib import Path

import numba
import numpy as np
import pytest

import gossipcli
from gossipcli.custom import compiled, functions
from gossipcli.custom.rule import Rule, UpdateRule
from gossipcli.custom.samples import samples, weighted_sums
from tests.custom.test_files import PLOT, SHARE, SMALL, VIEWS, write_rule
from tests.helpers import write_config

SWEEP = ("sweep", "c.yaml", "--rules", "rules.py")
RERUN = ("rerun", "results/c.csv", "--rules", "rules.py")


def mean_reputation(rule, out="results"):
    config = {"solver": "measure", "params": SMALL | {"hearing": rule}}
    return gossipcli.sweep(config, out=out)["measure"]["r_after"][0].as_py()


@pytest.fixture
def module(monkeypatch):
    """Write a module of the user's, and import it."""
    monkeypatch.syspath_prepend(".")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def write(text):
        Path("mine.py").write_text(text)
        sys.modules.pop("mine", None)
        importlib.invalidate_caches()
        return importlib.import_module("mine")

    yield write
    sys.modules.pop("mine", None)


def hiding(number):
    """A rule by views whose source is the same for any number, since a long array prints with gaps."""
    weights = np.ones(2001)
    weights[1000] = number
    held = np.array([(weights,)], dtype=[("weights", "f8", 2001)])

    def rule(views, listener, speaker, subject, heed=1.0):
        return (1 - heed + heed * held[0]["weights"][1000]) * views[speaker, subject]

    return rule


@pytest.mark.slow
def test_swapping_the_fields_of_a_named_tuple_brings_back_no_row():
    def rule_with(fields):
        trust = namedtuple("Trust", fields)(1.0, 0.25)

        def rule(views, listener, speaker, subject):
            return trust.friend * views[speaker, subject]

        return rule

    assert mean_reputation(rule_with("friend foe")) > 0.5
    assert mean_reputation(rule_with("foe friend")) < 0.05


@pytest.mark.slow
@pytest.mark.parametrize("signatures", [[], ["f8(f8)"]])
def test_a_constant_behind_vectorize_is_taken_as_it_is_now(signatures):
    trust = 1.0

    @numba.vectorize(signatures)
    def damped(view):
        return trust * view

    def rule(views, listener, speaker, subject):
        return damped(views[speaker, subject])

    assert mean_reputation(rule) > 0.5
    trust = 0.25
    assert mean_reputation(rule) < 0.05


def test_a_rule_by_share_warns_of_a_helper_that_was_compiled_before_an_edit(caplog):
    trust = 1.0
    damped = numba.njit(lambda share: trust * share)

    def rule(own, share):
        return damped(share)

    Rule.of(rule).behaviour(10, ())
    assert not caplog.text
    trust = 0.25
    Rule.of(rule).behaviour(10, ())
    assert "define it again" in caplog.text


@pytest.mark.slow
def test_behaviour_tells_apart_rules_by_views_with_one_source():
    rules = [Rule.of(hiding(number)) for number in (1.0, 0.25, 0.25)]
    assert len({rule.key for rule in rules}) == 1
    assert len({UpdateRule(rule, 10, (("heed", 0.0),)).key for rule in rules}) == 1
    first, edited, again = (UpdateRule(rule, 10, (("heed", 1.0),)) for rule in rules)
    assert first.key != edited.key == again.key
    assert compiled.player(first) is not compiled.player(edited)
    assert compiled.player(edited) is compiled.player(again)


def test_the_sampled_conversations_never_change():
    """Stored results hold sums over them."""
    sums = weighted_sums(lambda views, i, j, k: (views[j, k] + i / 7) / 2, samples(7))
    assert sums.tolist() == pytest.approx(
        [0.3903292879205, 0.7344277789565, 0.9659309660213, 0.7246181854811], abs=1e-12
    )


def test_a_constant_imported_inside_the_rule_moves_the_result_aside(gossip, module):
    write_config("c.yaml", "stability", PLOT, hearing="rule", N=10, tau=2)
    write_rule(SHARE, "from mine import TRUST; return TRUST * share")
    module("TRUST = 1")
    gossip(*SWEEP)
    assert "moved aside" not in gossip(*SWEEP).err
    earlier = Path("results/c.csv").read_bytes()
    module("TRUST = 0.5")
    status, _, err = gossip(*RERUN)
    assert (status, "something that it imports" in err) == (2, True)
    assert gossip(*SWEEP).err.count("other probabilities, so it was moved aside") == 2  # and the picture
    assert [path.read_bytes() for path in Path("results").glob("c.*.csv")] == [earlier]


def test_only_what_the_rule_reads_is_recorded(module):
    helpers = module("size = 'a private note'\nLEVEL = 0.375")
    scope = {"shape": "another private note", "helpers": helpers}
    exec(f"def rule({VIEWS}): return helpers.LEVEL * views.shape[0] / views.size", scope)
    source = Rule.of(scope["rule"]).source
    assert ("helpers.LEVEL = 0.375" in source, "private" in source) == (True, False)


@pytest.mark.parametrize(
    ("old", "new"), [("0.375", "0.62"), ("heed=1.0", "heed=0.62"), ("return", "0.62 +* (")]
)
def test_source_that_did_not_run_is_not_recorded(module, caplog, old, new):
    text = f"def rule({SHARE}, heed=1.0):\n    return heed * share * 0.375\n"
    mine = module(text)
    functions._warn_of_edit.cache_clear()
    recorded = Rule.of(mine.rule).source
    Path("mine.py").write_text(f"def other(): return 0.62\n\n\n{text}")
    assert (Rule.of(mine.rule).source, caplog.text) == (recorded, "")
    Path("mine.py").write_text(text.replace(old, new))
    assert "0.62" not in Rule.of(mine.rule).source
    assert "mine.py was edited after it was imported" in caplog.text


@pytest.mark.parametrize("arguments", [SHARE, pytest.param(VIEWS, marks=pytest.mark.slow)])
def test_an_upgrade_does_not_block_a_rerun(gossip, monkeypatch, arguments):
    """The upgrade is simulated: a function's module has another name, and its last digit is another."""
    if arguments == SHARE:
        write_config("c.yaml", "stability", hearing="rule", N=10, tau=2)
    else:
        write_config("c.yaml", "measure", **SMALL)
    heard = "share" if arguments == SHARE else "views[speaker, subject]"
    write_rule(arguments, f"return exp(-0.01) * {heard}", "\nfrom numpy import exp")
    gossip(*SWEEP)
    monkeypatch.setattr("gossipcli.custom.frozen.home_of", lambda value: "numpy._newer")
    write_rule(arguments, f"return exp(-0.01) * {heard} * (1 - 1e-15)", "\nfrom numpy import exp")
    status, out, _ = gossip(*RERUN, "-o", "copy")
    assert (status, "the same" in out) == (0, True)
    assert "numpy._newer" in json.dumps(gossipcli.read("copy/c.csv")[1]["rules"])
    write_rule(arguments, f"return exp(-0.011) * {heard}", "\nfrom numpy import exp")
    status, _, err = gossip(*RERUN)
    assert (status, "behaves differently" in err) == (2, True)
