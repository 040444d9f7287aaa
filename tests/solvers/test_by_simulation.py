"""`by: simulation`, against the solver measure, the theory of types, and fitnesses that are known exactly."""

import json
import math

import numpy as np
import pytest

import gossipcli
from gossipcli import InputError
from gossipcli.analysis import simulated_windows
from gossipcli.analysis.simulated_fitness import Effort, Estimate
from gossipcli.analysis.windows import Fading
from gossipcli.config.load import load
from gossipcli.spec.model import Model
from tests.helpers import solve, write_config

QUICK = {"N": 20, "precision": 0.05}
FLAGS = ("--N", 20, "--precision", 0.05)


def simulated(solver, **params):
    return solve(solver, **{"by": "simulation", **QUICK, **params})


def test_a_fitness_is_the_difference_of_payoffs_that_measure_finds():
    row = simulated("stability", tau=0.8, precision=0.01)
    one, alone = (
        solve("measure", N=20, tau=0.8, mix=mix, generations=40_000) for mix in ("0/5/95", "0/0/100")
    )
    assert row["lambda_alld_se"] <= 0.01
    assert row["lambda_alld"] == pytest.approx(one["payoff_alld"] - one["payoff_disc"], abs=0.04)
    assert row["r_alld"] == pytest.approx(one["r_alld"], abs=0.01)
    for column in ("cooperation", "r_disc", "agreement"):
        assert row[column] == pytest.approx(alone[column], abs=0.01)
    assert row["stable"] and row["decided"]


@pytest.mark.slow
@pytest.mark.parametrize("structure", [{"network": "star"}, {"groups": "75/25", "mixing": 0.05}], ids=str)
def test_the_invader_visits_every_position_in_proportion(structure):
    """`measure` places the boaster at random in each replicate. It gains most by far at the hub."""
    types = {"DISC": {}, "boaster": {"act": "ALLD", "boast": 1}}
    given = {"N": 8, "tau": 1, "types": types, **structure}
    row = simulated("stability", precision=0.01, **given)
    runs = solve("measure", mix=[[7 / 8, 1 / 8]], replicates=4000, generations=30, burn_in=20, **given)
    leads = runs["payoff_boaster"] - runs["payoff_disc"]
    assert abs(row["lambda_boaster"] - leads.mean()) < 3 * math.hypot(0.01, leads.std() / math.sqrt(4000))


@pytest.mark.slow
def test_a_placed_type_is_a_resident_as_in_the_pair_equations():
    types = {"DISC": {}, "liar": {"slander": 1, "at": 33}, "ALLD": {}}
    rows = solve("stability", network="karate", tau=0.4, types=types, by=["theory", "simulation"])
    assert np.isnan(rows["lambda_liar"]).all()
    for column, tolerance in {"cooperation": 0.01, "r_liar": 0.015, "lambda_alld": 0.05}.items():
        assert rows[column][1] == pytest.approx(rows[column][0], abs=tolerance)


def test_the_threshold_is_where_the_simulated_fitness_changes_sign():
    row = simulated("threshold", precision=0.02, against="ALLD")
    tau, error = row["tau_star"][0], row["tau_star_se"][0]
    beside = simulated("stability", tau=[tau - 5 * error, tau + 5 * error], against="ALLD", precision=0.01)
    assert beside["stable"].tolist() == [False, True]
    assert 0 < error < 0.01
    assert (row["tau_max"], row["tau_scanned"], row["decided"]) == (math.inf, 8, True)


def search(monkeypatch, seed=1, **fitnesses):
    """The search for windows, on runs that draw each invader's fitness from a known function of τ."""
    rng = np.random.default_rng(seed)

    class Known:
        def __init__(self, model, invader, effort, number):
            self.fitness = fitnesses[invader](model.transmission.tau)

        def measure(self, precision=0.05):
            return Estimate(rng.normal(self.fitness, precision), precision, 1.0, np.zeros(3))

        glance = measure

    monkeypatch.setattr(simulated_windows, "Trial", Known)
    model = Model.of({"N": 100, "norm_p": 0.0, "norm_q": 1.0})
    return simulated_windows.search(model, list(fitnesses), Effort(0.002, 10**6, 1, 0, "auto", np.zeros(1)))


@pytest.mark.parametrize(
    "fitnesses",
    [
        {"ALLD": lambda tau: math.log(0.3 / tau), "ALLC": lambda tau: math.log(tau / 0.4)},
        {"ALLD": lambda tau: 4 * math.log(0.3 / tau) * math.log(0.4 / tau)},
    ],
    ids=["between two invaders", "in a dip"],
)
def test_a_window_between_two_points_of_the_scan_is_found(monkeypatch, fitnesses):
    found = search(monkeypatch, **fitnesses)
    assert found.windows.ends == pytest.approx([0.3, 0.4], abs=0.005)
    assert found.decided


def test_the_error_of_a_flat_and_curved_crossing_covers_it(monkeypatch):
    """As that of ALLC under Simple Standing, which levels off only a few standard errors below 0."""
    runs = [
        search(monkeypatch, seed, ALLC=lambda tau: 0.008 * (math.exp(3 - 2 * tau) - 1)) for seed in range(300)
    ]
    assert np.mean([abs(run.start.amount - 1.5) <= 2 * run.start.error for run in runs]) >= 0.9


def test_a_fitness_that_fades_gives_no_threshold(monkeypatch):
    found = search(monkeypatch, ALLD=lambda tau: 0.1 - tau, ALLC=lambda tau: -1.0 * (tau < 1.5))
    start, end = found.windows.ends[:2]
    assert start == pytest.approx(0.1, abs=3 * found.start.error)
    assert isinstance(end, Fading)
    assert not found.decided


def test_a_neutral_invader_cannot_be_told_unless_it_is_a_twin(gossip):
    """An invader that differs only by a trace in its execution error is all but neutral."""
    types = "{SJ: {}, other: {norm: SJ, ue: 0.0201}}"
    assert "cannot tell" in gossip("stability", "--by=simulation", "--tau=1", "--types", types, *FLAGS).out
    twin = simulated("stability", tau=1, types="SJ,L6")
    assert (twin["lambda_l6"], twin["stable"], twin["decided"]) == (0, False, True)


def test_against_all_counts_the_rules_that_have_no_column():
    """Under Scoring with b/c = 5, ALLD is resisted but more generous rules are not."""
    rows = simulated("stability", norm="SC", tau=1, against=["ALLD", "all"], initial_views=1, ua=0.001)
    assert rows["stable"].tolist() == [True, False]
    assert simulated("stability", tau=0.8, against="all", precision=0.02)["lambda_alld"] < 0


def test_rows_depend_on_the_seed_but_not_on_workers_or_neighbours():
    one, two = (simulated("stability", tau=[0.8, 1], seed=[0, 1], jobs=jobs) for jobs in (1, 2))
    assert one["lambda_alld"].tolist() == two["lambda_alld"].tolist()
    assert len(set(one["lambda_alld"])) == 4
    assert simulated("stability", tau=1, seed=1)["lambda_alld"] == one["lambda_alld"][3]


def test_a_sweep_compares_the_methods_reuses_its_rows_and_replays(gossip):
    plot = {"kind": "points", "x": "tau", "y": "lambda_alld", "color": "by"}
    write_config("both.yaml", "stability", plot, tau=[0.8, 2], by=["theory", "simulation"], **QUICK)
    assert "theory and simulation agree at 2 of 2 points" in gossip("sweep", "both.yaml", "--no-plot").err
    assert "reused 4 of 4" in gossip("sweep", "both.yaml", "--no-plot").err
    assert gossip("rerun", "results/both.csv").status == 0
    assert load("both.yaml").sweeps[0].solver.errors["lambda_alld"] == ("lambda_alld_se",)


@pytest.mark.parametrize(("norm", "N"), [("SJ", 20), ("L7", "inf")])
def test_the_row_by_theory_is_the_theorys_own(norm, N):
    both = simulated("stability", norm=norm, tau=0.8, by=["theory", "simulation"], generations=50)
    assert both["lambda_alld"][0] == solve("stability", norm=norm, tau=0.8, N=N)["lambda_alld"][0]
    assert np.isnan(both["lambda_alld_se"][0])


def test_a_capped_run_says_so(gossip):
    out = gossip("stability", "--by=simulation", "--tau=0.8", "--N=20", "--generations=300").out
    assert "reached `generations`" in out


def test_the_command_says_whether_the_methods_agree(gossip):
    flags = ("stability", "--tau=0.8", "--by=theory,simulation", *FLAGS)
    assert "Theory and simulation agree" in gossip(*flags).out
    answer = json.loads(gossip(*flags, "--json").out)
    assert answer["agree"] and answer["theory"]["lambda_alld_se"] is None
    assert answer["simulation"] == json.loads(gossip(*flags[:2], "--by=simulation", *FLAGS, "--json").out)


def test_a_theory_that_is_wrong_is_said_to_disagree(gossip, monkeypatch):
    from gossipcli.solvers import stability

    right = stability.stability
    monkeypatch.setattr(stability, "stability", lambda game, *rest: right(game._replace(bc=10), *rest))
    assert "disagree" in gossip("stability", "--tau=0.8", "--by=theory,simulation", *FLAGS).out


def test_a_long_run_says_so_first(gossip, monkeypatch):
    def stop(*arguments, **instead):
        raise KeyboardInterrupt

    monkeypatch.setattr("gossipcli.cli.simulated.solve_point", stop)
    assert "The simulation will take about" in gossip("stability", "--by=simulation", "--N=3000").err


def test_options_that_are_shared_with_agents_give_a_theory_no_columns():
    shared = {"tau": 0.4, "seed": 3, "generations": 5, "process": "wright_fisher"}
    sweeps = {"theory": {"solver": "stability"}, "agents": {"solver": "measure"}}
    (alone,) = load({"solver": "stability", "params": {"tau": 0.4}}).sweeps
    assert load({"params": shared, "sweeps": sweeps}).sweeps[0].types == alone.types


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"precision": 0.1}, "precision is only for agent"),
        ({"by": "theory", "seed": 1}, "seed is only for agent"),
        ({"by": "simulation", "N": "inf"}, "N is inf"),
        ({"by": "simulation", "precision": 0}, "precision is 0"),
        ({"by": "simulation", "method": "counts"}, "use method: auto"),
        ({"witness": "shared", "groups": 2, "mixing": 0.1}, "use by: simulation"),
        ({"against": "all", "network": "ring"}, "use by: simulation"),
    ],
)
def test_refusals(params, message):
    with pytest.raises(InputError, match=message):
        load({"solver": "threshold", "params": params})


def test_a_rules_argument_may_be_called_precision():
    rule = {"name": lambda own, share, precision=1.0: share**precision, "precision": 2}
    table = gossipcli.sweep({"solver": "stability", "params": {"tau": 0.4, "hearing": rule}})["stability"]
    assert table["hearing_precision"].to_pylist() == [2]
    assert "precision" not in table.column_names


def test_residents_who_never_err_have_no_error():
    row = simulated("stability", tau=0.8, ua=0, ue=0, initial_views=1)
    assert (row["cooperation"], row["cooperation_se"]) == (1, 0)
    assert not row["stable"] and not row["decided"]  # ALLC is neutral among them


def test_a_shared_option_that_no_sweep_uses_is_refused():
    with pytest.raises(InputError, match="seed is only for agent"):
        load({"params": {"seed": 1}, "sweeps": {"only": {"solver": "threshold"}}})
