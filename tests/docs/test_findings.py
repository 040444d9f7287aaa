"""The findings that the manual states, at the settings that it gives for them."""

import re

import numpy as np
import pytest

import gossipcli
from gossipcli.solvers import SOLVERS
from tests.helpers import ROOT, solve

RIVALS = ["SJ", "SS", "SH", "ALLC", "ALLD"]


def stated(page, pattern):
    """The numbers that stand at each # of a passage."""
    text = " ".join((ROOT / "docs" / page).read_text("utf-8").split())
    found = re.search(re.escape(pattern).replace(r"\#", r"(\d+(?:\.\d+)?)"), text)
    assert found, f"{page} no longer says: {pattern}"
    return [float(number) for number in found.groups()]


def selection_on(trait, rate, **params):
    """The invasion fitness of a mutant with 2 % more of the trait, less that of one with 2 % less."""
    types = {"resident": {trait: rate}, "mutant": {trait: [0.98 * rate, 1.02 * rate]}}
    less, more = solve("stability", tau=0.4, types=types, **params)["lambda_mutant"]
    return more - less


def test_the_rate_that_speaking_evolves_to_depends_on_the_population():
    usual, dearer = stated("figures.md", "evolves to # times the paper's rate, and at 0.1 to #")
    small, large = stated("figures.md", "the rate is # at N = 30 and # at N = 1000")
    for N, cost, rate in ((100, 0.05, usual), (100, 0.1, dearer), (30, 0.05, small), (1000, 0.05, large)):
        below, above = (selection_on("speak", rate + d, N=N, speak_cost=cost) for d in (-0.005, 0.005))
        assert below > 0 > above
        types = {"resident": {"speak": rate}, "ALLD": {"speak": rate}}
        (fitness,) = solve("stability", tau=0.4, N=N, speak_cost=cost, types=types)["lambda_alld"]
        assert (fitness > 0) == (N == 1000)


@pytest.mark.parametrize("N", [30, 100, 1000])
def test_free_speaking_is_selected_up_and_free_listening_down(N):
    for rate in (0.1, 1, 2):
        assert selection_on("speak", rate, N=N) > 0 > selection_on("listen", rate, N=N)


@pytest.mark.parametrize(
    ("norm", "omega"), [("Stern Judging", 1), ("Simple Standing", 1), ("Shunning", 1), ("Stern Judging", 0.1)]
)
def test_the_share_of_defectors_among_rival_norms(norm, omega):
    (percent,) = stated("types.md", f"| {norm} | {omega} | # % |")
    (share,) = solve("fixation", types=RIVALS, tau=0.4, norm=norm, omega=omega)["stationary_alld"]
    assert round(100 * share, 1) == percent


def test_circles_help_stern_judging_only_with_enough_gossip_and_little_mixing():
    first, last, below = stated("figures.md", "prevails from τ = # to #, but ALLD still does below τ = #")
    rows = solve("fixation", types=RIVALS, mixing=0.02, tau=[0.03, 0.95 * below, first, 1, last])
    assert (rows["stationary_alld"][:2] > 0.5).all()
    assert (rows["stationary_sj"][2:] > 0.5).all()
    (edge,) = stated("figures.md", "only if mixing is below about #")
    rows = solve("fixation", types=RIVALS, tau=0.4, mixing=[edge - 0.01, edge + 0.01])
    assert (rows["stationary_sj"] > 0.5).tolist() == [True, False]


def test_a_larger_benefit_lets_more_norms_through_only_under_long_gossip():
    """From the stored table, which `make check-results` computes again."""
    table = gossipcli.read(ROOT / "results/paper/search.parquet")[0]
    bc, tau, stable, cooperation = (table[c].to_numpy() for c in ("bc", "tau", "stable", "cooperation"))

    def count(benefit, duration):
        return int(np.sum(stable & (cooperation > 0.9) & (bc == benefit) & (tau == duration)))

    assert stated("figures.md", "long gossip leaves # norms") == [count(2, 5)]
    assert stated("figures.md", "at τ = 5 there are # at b/c = 5") == [count(5, 5)]
    stated("figures.md", "at τ = 1 there are eight at b/c = 2 and none at b/c = 5")
    assert [count(2, 1), count(5, 1), count(2, 0.4)] == [8, 0, 0]


def test_shared_acts_save_much_gossip_under_stern_judging_but_not_under_shunning():
    claim = stated("figures.md", "from # to # under Stern Judging, but only from # to # under Shunning")
    rows = solve("threshold", norm=["SJ", "SH"], witness=["own", "shared"])
    assert rows["tau_star"].round(3).tolist() == claim


@pytest.mark.parametrize("parameter", ["judge", "types", "witness", "network", "quorum", "hearing"])
def test_each_variation_in_the_readme_has_thresholds_basins_and_agents(parameter):
    takers = {name for name, solver in SOLVERS.items() if parameter in solver.takes}
    assert {"threshold", "rest_points", "simulate"} <= takers < set(SOLVERS)
