"""The numbers in the manual's prose, computed at the settings that it gives for them."""

import re

import numpy as np
import pytest

import gossipcli
from gossipcli import InputError
from gossipcli.config.layers import MOST_CASES
from gossipcli.config.load import MOST_SWEEPS, load
from gossipcli.parsing.values import MOST_ROWS
from gossipcli.solvers import SOLVERS
from tests.docs.examples import examples, save
from tests.helpers import ROOT, solve


def states(page, passage, *values):
    """Check that the page has this passage, with each # standing for a value, rounded as it is printed."""
    text = " ".join((ROOT / "docs" / page).read_text("utf-8").split())
    found = re.search(re.escape(passage).replace(r"\#", r"(\d+(?:\.\d+)?)"), text)
    assert found, f"{page} no longer says: {passage}"
    pairs = zip(values, found.groups(), strict=True)
    assert [f"{value:.{len(shown.partition('.')[2])}f}" for value, shown in pairs] == list(found.groups())


def ends_of_windows(**params):
    (windows,) = solve("threshold", **params)["windows"]
    return [float(end) for end in re.split("; | to ", windows)]


def test_the_tutorial():
    bc = np.round(np.arange(1.1, 7, 0.01), 2)
    needed = {norm: solve("threshold", norm=norm, bc=bc)["tau_star"] for norm in ("SJ", "SS", "SH")}
    least = needed["SS"].argmin()
    states("tutorial.md", "lengthens it beyond b/c = #,", bc[least])
    assert (np.diff(needed["SS"][least:]) > 0).all()
    assert (np.diff(needed["SJ"]) < 0).all()
    assert (np.diff(needed["SH"][np.isfinite(needed["SH"])]) < 0).all()
    runs = solve("simulate", tau=0.4, mix="20/30/50", replicates=100, output="summary")
    states("tutorial.md", "DISC fixes in about # runs of 10", 10 * runs["p_disc"][0])


def test_the_tutorials_network():
    for _, text in examples(ROOT / "docs/tutorial.md"):
        save(text)
    (table,) = gossipcli.sweep("village.yaml").values()
    best = table.sort_by("lambda_alld").to_pylist()[-1]
    states("tutorial.md", f"Defection pays best for {best['member']}, who has only one tie")
    assert best["degree"] == 1


def test_the_worked_example():
    ua = ue = 0.02
    gc, gd, bc, bd = (ua + (1 - 2 * ua) * x for x in (1 - ue, 0, ue, 1))
    states("model.md", "$P_{GC}=#$, $P_{GD}=#$, $P_{BC}=#$ and $P_{BD}=#$", gc, gd, bc, bd)
    row = {name: column[0] for name, column in solve("equilibrium", tau=0.4).items()}
    r = row["r_disc"]
    states("model.md", r"$\tilde d_2=#r(1-r)$", row["d2"] / (r * (1 - r)))
    curvature = np.exp(-0.4) * (gc - gd - bc + bd)
    states("model.md", "$r=#-#r-#r(1-r)$, whose root below 1 is $r=#$", bd, bd - gc, curvature, r)
    states("model.md", "$0.02r+0.98(1-r)=#$", row["r_alld"])
    states("model.md", r"\cdot0.3048=#$", row["payoff_alld"])
    states("model.md", r"\cdot0.7033=#$", row["payoff_disc"])


def test_the_closures():
    states("model.md", "| above # |", ends_of_windows(noise=2)[0])
    states("model.md", "| # to # |", *ends_of_windows(noise=2, closure="text"))
    assert solve("threshold", noise=2, closure="agents")["n_windows"] == 0


def test_the_misprinted_derivative():
    rows = solve("threshold", ua=[0.02 - 1e-6, 0.02 + 1e-6])
    slope = (rows["tau_star"][1] - rows["tau_star"][0]) / 2e-6
    states("model.md", "The derivative is # at the defaults", slope)


def test_the_jump_at_no_gossip():
    rates = 100 * solve("stability", norm="L2", tau=[0, 1e-6])["cooperation"]
    states("norms.md", "is # % at τ = 0 and # % after", *rates)


def test_what_to_expect_of_observation():
    ends = ends_of_windows(norm="L3", bc=2.84, witness="shared")
    states("observing.md", "stable below τ = # and above #", *ends[1:3])
    rows = solve("stability", tau=0, looks=3, forgive=1, initial_views=[0.5, 1])
    states("observing.md", "the reputation is # from random views, and # from good ones", *rows["r_disc"])


def test_the_frequency_of_defectors_among_competing_norms():
    def percent(types=("SJ", "SS", "SH", "ALLC", "ALLD"), **params):
        return 100 * solve("fixation", types=list(types), tau=0.4, **params)["stationary_alld"]

    states("types.md", "frequency is # %, # % or # % if", *percent(norm=["SJ", "SS", "SH"]))
    states("types.md", "falls to # % at ω = 0.1", *percent(omega=0.1))
    assert percent(("SJ", "ALLC", "ALLD")) < 1


def test_the_three_well_mixed_populations():
    ways = {"N": 100}, {"groups": 1}, {"types": "DISC,ALLC,ALLD"}
    alone, grouped, typed = (solve("threshold", **way)["tau_star"][0] for way in ways)
    states("ties.md", "τ* is # with `N: 100` alone, but # with `groups: 1`", alone, grouped)
    states("ties.md", "affects the residents, and τ* is #.", typed)


def test_the_cooperation_indices():
    scoring = {"norm": "SC", "N": 50, "bc": 3, "ua": 0.01, "ue": 0.01, "tau": 0}
    rare = solve("fixation", **scoring)["cooperation"][0]
    usual = solve("stationary", exploration=0.02, **scoring)["cooperation"][0]
    states("long-run.md", "a cooperation rate of #, where `exploration: 0.02` gives #", rare, usual)
    stern = {"N": 30, "tau": 0.4, "exploration": 0.02, "self_play": [True, False]}
    states("long-run.md", "is # with self-play and # without", *solve("stationary", **stern)["cooperation"])
    states("long-run.md", "these become # and #", *solve("stationary", groups=1, **stern)["cooperation"])


def test_the_values_that_find_finds():
    (config,) = (text for _, text in examples(ROOT / "docs/find.md"))
    (table,) = gossipcli.sweep(save(config)).values()
    states("find.md", "τ = # under Stern Judging, and # under Simple Standing", *table["tau"].to_pylist())


@pytest.mark.parametrize(
    ("passage", "solver", "params", "key"),
    [
        ("simulated individuals | 20,000;", "measure", {"N": 20_000}, "N"),
        ("10⁶ with `counts`", "measure", {"N": 10**6, "method": "counts"}, "N"),
        ("5000 on a network", "measure", {"N": 5000, "network": "ring"}, "N"),
        ("2000 in `image`", "image", {"N": 2000}, "N"),
        ("in theory | 2000 individuals", "stability", {"N": 2000, "network": "ring"}, "N"),
        ("200 with types, a third-order norm", "stability", {"N": 200, "network": "ring", "norm": "L5"}, "N"),
        ("groups, in theory | 500;", "stability", {"groups": 500, "N": 10**4, "mixing": 0.1}, "groups"),
        ("24 groups times types", "stability", {"groups": 24, "norm": "L5", "mixing": 0.1}, "groups"),
        ("`fixation` | 2000 from", "fixation", {"N": 2000, "mix": "20/30/50"}, "N"),
        ("1500 with three types", "stationary", {"N": 1500, "mutation": 1e-4}, "N"),
        ("20,000 with two", "stationary", {"N": 20_000, "mutation": 1e-5, "types": "SJ,SS"}, "N"),
        ("opinion-update rule | 1000", "fixation", {"N": 1000, "payoffs": "spread"}, "N"),
    ],
)
def test_a_limit_is_allowed_and_one_more_is_refused(passage, solver, params, key):
    states("configs.md", passage)
    load({"solver": solver, "params": {"tau": 0.4, **params}})
    with pytest.raises(InputError):
        load({"solver": solver, "params": {"tau": 0.4, **params, key: params[key] + 1}})


def test_the_limits_of_a_config():
    states("configs.md", "# sweeps, 10,000 cases in a sweep, 10⁹ rows", MOST_SWEEPS)
    assert (MOST_CASES, MOST_ROWS) == (10_000, 10**9)


@pytest.mark.parametrize("parameter", ["judge", "types", "witness", "network", "quorum", "hearing"])
def test_each_variation_in_the_readme_has_thresholds_basins_and_simulations(parameter):
    takers = {name for name, solver in SOLVERS.items() if parameter in solver.takes}
    assert {"threshold", "rest_points", "simulate"} <= takers < set(SOLVERS)
