import doctest

import numpy as np
import pandas as pd
import pytest

from gossipcli import InputError, model
from gossipcli.model import Game, equilibrium, gossip, norms, one_source, peers, public, stability, threshold
from tests import paper
from tests.helpers import solve

GAME = Game(0, 1, 5, 0.02, 0.02)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: equilibrium(GAME, peers(1), (10, 10, 80)), r"sums to 100.*\(0.1, 0.1, 0.8\)"),
        (lambda: equilibrium(GAME, peers(1), (0.5, 0.5, 0.5)), "sums to 1.5"),
        (lambda: equilibrium(GAME, peers(1), (0.5, 0.5)), "three frequencies"),
        (lambda: equilibrium(GAME, peers(1), {"dsc": 1}), 'did you mean "disc"'),
        (lambda: stability(GAME, 0.4), "must be a Gossip"),
        (lambda: stability(GAME, peers(1), "figure"), 'did you mean "figures"'),
        (lambda: threshold(GAME._replace(ua=np.array([0.1, 0.7]))), "ua is 0.7"),
        (lambda: threshold(GAME._replace(bc=[1, 2]), noise=[1, 2, 3]), "do not broadcast"),
        (lambda: peers(-1), "tau is -1"),
        (lambda: peers(1, noise=20, N=10), "too large for N"),
        (lambda: one_source(np.nan), "not a number"),
        (lambda: Game.named("SJJ"), 'did you mean "SJ"'),
        (lambda: Game.named("SJ", ue=2), "ue is 2"),
    ],
)
def test_arguments_are_checked(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_arguments_are_read_as_a_config_reads_them():
    assert stability(GAME, peers([0.1, 0.4]), against="alld").stable.tolist() == [False, True]
    labelled = pd.Series({"DISC": 0.6, "ALLC": 0.1, "ALLD": 0.3})
    assert equilibrium(GAME, peers(1), labelled) == equilibrium(GAME, peers(1), (0.1, 0.3, 0.6))


def test_stability_comes_with_the_cooperation_that_it_protects():
    for s in paper.random_points(3, 20):
        given = {"p": s.p, "q": s.q, "bc": s.b, "ua": s.ua, "ue": s.ue, "noise": s.noise, "beta": s.beta}
        given["closure"] = s.closure
        rows, limit = solve("stability", tau=[s.tau, 1e4], **given), solve("threshold", **given)
        r = paper.iterate(s, (0, 0, 1))[2]
        acted_on = paper.moments(s, r)[0] if s.closure == "agents" else r
        assert rows["cooperation"][0] == pytest.approx((1 - s.ue) * acted_on)
        assert limit["cooperation_limit"][0] == pytest.approx(rows["cooperation"][1])
        if s.closure != "agents":
            assert limit["bc_star_max"][0] == pytest.approx(rows["bc_max"][1], nan_ok=True)


@pytest.mark.parametrize("module", [public, norms, gossip])
def test_the_examples_in_help_run(module):
    outcome = doctest.testmod(module, extraglobs=vars(model))
    assert (outcome.failed, outcome.attempted > 0) == (0, True)
