"""The pair equations with random traits for each individual, against a plain solver of individuals."""

from pathlib import Path

import numpy as np
import pytest

from tests.helpers import solve
from tests.theories import individuals

# By the observer's image of the donor, its view of the recipient, and the action.
JUDGES = {
    "SJ": [[[1, 0], [0, 1]], [[1, 0], [0, 1]]],
    "SS": [[[1, 1], [0, 1]], [[1, 1], [0, 1]]],
    "L4": [[[1, 0], [0, 1]], [[1, 1], [0, 1]]],
    "L5": [[[1, 1], [0, 1]], [[1, 0], [0, 1]]],
    "L7": [[[0, 0], [0, 1]], [[1, 1], [0, 1]]],
}
INTENDS = {"DISC": [0, 1], "ALLC": [1, 1], "ALLD": [0, 0]}
RANGES = {"listen": 2, "speak": 2, "boast": 1, "slander": 0.3, "flatter": 0.3, "noise": 1, "beta": 1}
RANGES |= {"ua": 0.2, "ue": 0.2, "empathy": 1, "observe": 1}


def random_traits(rng, without=()):
    traits = {
        name: round(rng.uniform(0.2, 1) * top, 3) for name, top in RANGES.items() if name not in without
    }
    traits = {name: value for name, value in traits.items() if rng.random() < 0.5}
    return traits | {
        "norm": str(rng.choice(list(JUDGES))),
        "act": str(rng.choice(["DISC"] * 4 + list(INTENDS))),
    }


def person(traits):
    return individuals.PLAIN | traits | {"judges": JUDGES[traits["norm"]], "intends": INTENDS[traits["act"]]}


def written(speaks, directed, groups=None):
    """A network with these weights by speaker and listener, and its matrix L."""
    import networkx as nx

    graph = nx.from_numpy_array(speaks, create_using=nx.DiGraph if directed else nx.Graph)
    nx.set_node_attributes(graph, dict(enumerate(groups or [])), "club")
    path = Path(f"network{len(list(Path().iterdir()))}.graphml")
    nx.write_graphml(graph, path)
    network = {"file": str(path)} | ({"groups": "club"} if groups else {})
    return network, speaks.T / np.maximum(speaks.T.sum(axis=1, keepdims=True), 1e-300)


def random_network(rng, N, directed, groups=None):
    speaks = rng.integers(1, 5, (N, N)) * (rng.random((N, N)) < 0.6) * (1 - np.eye(N))
    speaks[range(N - 1), range(1, N)] += 1
    return written(speaks if directed else speaks + speaks.T, directed, groups)


def column(rows, prefix, names):
    return [rows[f"{prefix}_{name}"][0] for name in names]


@pytest.mark.parametrize("seed", range(8))
def test_everyone_differs(seed):
    rng = np.random.default_rng(seed)
    N, by_group, looks = int(rng.integers(4, 8)), seed % 4 == 3, 1 + 2 * (seed % 3 == 2)
    groups = [f"g{each % 2}" for each in range(N)] if by_group else None
    network, L = random_network(rng, N, directed=seed % 2, groups=groups)
    traits = [random_traits(rng, without=["beta"] * by_group) for _ in range(N)]
    types = {f"t{each}": own | ({"at": each} if each else {}) for each, own in enumerate(traits)}
    shared = {"tau": rng.uniform(0.05, 1), "looks": looks, "forgive": looks // 2}
    biases = {"noise": 0, "beta_in": 0.8, "beta_out": -0.5} if by_group else {}
    beta = (
        (lambda speaker, subject: 0.8 if groups[speaker] == groups[subject] else -0.5) if by_group else None
    )

    errors = {"slip": 0.03 * (seed % 2), "misperceive": 0.05 * (seed % 3)}
    rows = solve("equilibrium", network=network, types=types, **shared, **biases, **errors)
    traits = [own | errors for own in traits]
    reputation, given, payoff, agreement = individuals.solve(
        list(map(person, traits)), L, beta=beta, **shared
    )
    assert column(rows, "r", types) == pytest.approx(reputation, abs=1e-8)
    assert column(rows, "payoff", types) == pytest.approx(payoff, abs=1e-7)
    assert (rows["cooperation"][0], rows["agreement"][0]) == pytest.approx(
        (given.mean(), agreement), abs=1e-8
    )


def test_an_invader_takes_each_place_of_the_first_type_in_turn():
    rng = np.random.default_rng(11)
    network, L = random_network(rng, 6, directed=True)
    first, placed, invader = (random_traits(rng) for _ in range(3))
    types = {"first": first, "placed": placed | {"at": {"people": [0, 1]}}, "invader": invader}

    fitness = []
    for position in range(2, 6):
        everyone = [placed] * 2 + [invader if each == position else first for each in range(2, 6)]
        payoff = individuals.solve(list(map(person, everyone)), L, tau=0.3)[2]
        fitness.append(payoff[position] - np.delete(payoff, [0, 1, position]).mean())
    by_position = solve("positions", network=network, types=types, tau=0.3)["lambda_invader"]
    assert by_position == pytest.approx([np.nan, np.nan, *fitness], abs=1e-7, nan_ok=True)
    rows = solve("stability", network=network, types=types, tau=0.3)
    assert rows["lambda_invader"][0] == pytest.approx(np.mean(fitness), abs=1e-7)
    assert np.isnan(rows["lambda_placed"][0])


def in_groups(sizes, mixing):
    """The groups as a network, in which one may also hear oneself."""
    group = np.repeat(range(len(sizes)), sizes)
    return mixing / len(group) + (1 - mixing) * (group[:, None] == group) / np.array(sizes)[group]


@pytest.mark.parametrize("seed", range(3))
def test_types_mixed_in_every_group(seed):
    rng = np.random.default_rng(seed)
    a, b = random_traits(rng), random_traits(rng)
    rows = solve(
        "equilibrium", groups="60/40", N=10, mixing=0.2, types={"a": a, "b": b}, mix="50/50", tau=0.3
    )
    payoff = individuals.solve([person(a), person(b)] * 5, in_groups([6, 4], 0.2), tau=0.3)[2]
    assert column(rows, "payoff", "ab") == pytest.approx(payoff.reshape(5, 2).mean(axis=0), abs=1e-7)


def test_groups_agree_with_the_same_population_as_a_network():
    # Two equal groups make the weights symmetric. A network has no ties to oneself, which change no view.
    hears = in_groups([5, 5], 0.2)
    network, _ = written(hears * (1 - np.eye(10)), directed=False)
    given = {"norm": "L5", "observe": 0.7, "empathy": 0.2}
    groups = solve("stability", groups=2, N=10, mixing=0.2, tau=0.3, **given)
    ties = solve("stability", network=network, tau=0.3 * (1 - hears[0, 0]), **given)
    for name in ("r_allc", "r_alld", "r_disc", "agreement", "lambda_allc", "lambda_alld"):
        assert groups[name] == pytest.approx(ties[name], abs=1e-8), name


@pytest.mark.parametrize("solver", ["equilibrium", "positions", "views"])
def test_the_shortcut_that_sums_subjects_gives_the_same(solver):
    given = {"network": "star", "N": 9, "tau": 0.3, "noise": 0.5, "beta": 0.4, "norm": "SS"}
    given |= {} if solver == "positions" else {"mix": "20/30/50"}
    summed, followed = solve(solver, **given), solve(solver, empathy=1e-12, **given)
    for name in (name for name, values in summed.items() if values.dtype.kind == "f"):
        assert followed[name] == pytest.approx(summed[name], abs=1e-8), name


@pytest.mark.slow
@pytest.mark.parametrize(
    ("solver", "given", "columns"),
    [
        ("fixation", {"mix": "20/30/50", "payoffs": "spread"}, ["p_disc", "rho_alld_in_disc"]),
        ("stationary", {"mutation": 0.01}, ["share_disc", "cooperation"]),
    ],
)
def test_the_dynamics_are_those_of_the_shortcut(solver, given, columns):
    given = given | {"network": "star", "N": 4, "tau": 0.3}
    summed, followed = solve(solver, **given), solve(solver, empathy=1e-12, **given)
    for name in columns:
        assert followed[name] == pytest.approx(summed[name], rel=1e-5), name


def test_the_shortcut_for_groups_neglects_terms_of_order_one_over_n_squared():
    given = {"groups": "70/30", "mixing": 0.2, "N": [10, 100], "tau": 0.3, "mix": "20/30/50"}
    summed, followed = solve("equilibrium", **given), solve("equilibrium", empathy=1e-12, **given)
    gaps = np.abs(summed["r_disc"] - followed["r_disc"])
    assert (gaps < 0.1 / summed["N"] ** 2).all()


def test_absent_types_in_small_groups_settle():
    given = {"norm": "L1", "types": "SJ,SS,ALLD", "tau": 0.4, "N": 12, "groups": 2, "mixing": 0.1}
    rows = solve("equilibrium", mix="0/0/100", **given)
    defector = person({"norm": "SS", "act": "ALLD"})  # L1 assesses a defection as Simple Standing does,
    defector["judges"] = [[[0, 1], [0, 1]], [[1, 1], [0, 1]]]  # unless donor and recipient are both bad
    reputation = individuals.solve([defector] * 12, in_groups([6, 6], 0.1), tau=0.4)[0]
    assert rows["r_alld"][0] == pytest.approx(reputation.mean(), abs=1e-8)
