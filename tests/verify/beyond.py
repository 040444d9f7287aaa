"""Beyond the paper. Each function yields a check's name, its figures, and whether it passed."""

import numpy as np

from tests.agents import checks
from tests.dynamics.test_spread import AGENTS
from tests.helpers import by_strategy, reference, solve

COMPARED = ("r_disc", "agreement", "cooperation")
EIGHT = [f"L{i}" for i in range(1, 9)]


def random_finite_settings():
    rng = np.random.default_rng(0)
    for i in range(30):
        given = {"norm": ("SJ", "SS", "SH")[i % 3], "N": int(rng.integers(20, 101))}
        given["omega"] = round(float(10 ** rng.uniform(-1, 1)), 2)
        given["tau"] = round(float(rng.uniform(0.15, 2 if given["norm"] == "SH" else 1)), 2)
        yield given | (
            {"noise": round(rng.uniform(0.1, 1.5), 2), "beta": round(rng.uniform(-1, 1), 2)} if i % 2 else {}
        )


def spread_beyond():
    """Fixation with payoff variation on other theories, N = 50: within 0.05 beyond two standard errors"""
    bias = {"noise": 1, "beta_in": 1, "beta_out": -1}
    for given in (
        {"groups": 2, "mixing": 0.01, "tau": 0.4},
        {"groups": 2, "mixing": 0.1, "tau": 0.25},
        {"groups": 5, "mixing": 0.02, "tau": 0.5},
        {"groups": "70/30", "mixing": 0.05, "tau": 0.4, "norm": "SS"},
        {"groups": "80/20", "mixing": 0.1, "tau": 0.6, **bias},
        {"network": "ring", "tau": 0.5},
        {"norm": "L2", "tau": 0.4},
        {"norm": "L8", "tau": 0.4},
    ):
        yield checks.name(given), *checks.near_the_chain(100, N=50, mix=checks.MIX, **given)


def spread():
    """Fixation with payoff variation against simulation: within 0.03 beyond two standard errors"""
    for given in [*(given for given, _ in AGENTS), *random_finite_settings()]:
        chain = solve("fixation", mix=checks.MIX, payoffs=["spread", "mean"], **given)
        near, far = by_strategy(chain, "p")
        cost = chain["mean_generations"][0] * given["N"] ** 2  # where a stable mixture holds, runs are long
        runs = int(np.clip(4e9 / cost, 100, 600)) * checks.MORE
        agents = solve(
            "simulate", mix=checks.MIX, replicates=runs, generations=10**9, output="summary", **given
        )
        found = by_strategy(agents, "p")[0]
        beyond = max(
            0,
            (
                np.abs(found - near) - 2 * np.sqrt(np.maximum(found * (1 - found), near * (1 - near)) / runs)
            ).max(),
        )
        figures = (
            f"DISC: {runs} runs {found[2]:.3f}, spread {near[2]:.3f}, mean {far[2]:.3f}; beyond {beyond:.3f}"
        )
        yield checks.name(given), figures, beyond < 0.03


def three_ways(given, N_fast, generations, compared=COMPARED):
    """Both engines at the given N, and the theory against both, and against the fast engine at N_fast."""
    agents = solve(
        "measure", method=["auto", "events"], generations=generations, burn_in=300, seed=1, **given
    )
    apart = max(abs(np.diff(agents[k])[0]) / np.hypot(*agents[f"{k}_se"]) for k in compared)
    theory = solve("equilibrium", **{k: v for k, v in given.items() if not (N_fast and k == "N")})
    if N_fast:
        large = solve("measure", generations=1500, burn_in=300, **given | {"N": N_fast})
        agents = {k: np.append(agents[k], large[k]) for k in compared}
    gap = max(np.abs(agents[k] - theory[k]).max() for k in compared)
    return (
        checks.name(given),
        f"engines {apart:.1f} standard errors apart, {gap:.4f} from theory",
        apart < 4 and gap < 0.01,
    )


def societies():
    """Groups and networks: the engines within 4 standard errors, and both within 0.01 of the theory"""
    bias = {"noise": 1, "beta_in": 1, "beta_out": -1}
    for given in (
        {"network": "ring", "N": 60},
        {"network": "star", "N": 60},
        {"network": "scale_free", "N": 60},
        {"network": "karate"},
        {"groups": "80/20", "mixing": 0.1, "N": 60, **bias},
    ):
        yield three_ways(given | {"tau": 0.4}, None, 20_000 if given.get("network") == "karate" else 4000)


def combinations():
    """Features combined: the engines within 4 standard errors, and both within 0.01 of the pair equations"""
    karate, groups = {"network": "karate"}, {"groups": "70/30", "mixing": 0.05, "N": 40}
    bias = {"noise": 1, "beta_in": 1, "beta_out": -1}
    for given in (
        karate | {"norm": "L5"},
        karate | {"empathy": 0.3, "observe": 0.5},
        karate | {"looks": 3, "forgive": 1, "misperceive": 0.05, "slip": 0.02},
        karate | {"norm": "L7", "generous_assessment": 0.1, "generous_action": 0.05},
        karate | {"types": {"SJ": {}, "liar": {"slander": 1, "at": 33}}},
        karate | {"ua": 0.1, "types": {"SJ": {}, "observer": {"ua": 0, "listen": 0, "at": 0}}},
        groups | {"norm": "L4", **bias},
        groups | {"observe": 0.5, "mix": "20/30/50"},
        groups | {"types": {"SJ": {}, "SS": {"at": {"group": 2}}}},
        groups | {"types": "SJ,L5,ALLD", "mix": "50/25/25"},
    ):
        generations = 6000 if "types" in given or "groups" in given else 20_000
        yield three_ways(given | {"tau": 0.4}, None, generations, ("r_after", "agreement", "cooperation"))


def third_order():
    """The leading eight and sources, N = 200 and 600: engines within 4 standard errors, theory within 0.01"""
    for norm in EIGHT:
        yield three_ways({"norm": norm, "tau": 0.4, "N": 200}, 600, 1200)
    for given in (
        {"sources": 3},
        {"sources": 10},
        {"sources": 3, "quorum": 0.5},
        {"sources": 3, "quorum": 1},
    ):
        yield three_ways({"consult": 0.7, "N": 200, **given}, 600, 3000)


def murase_and_hilbe():
    """The leading eight without gossip, against Murase and Hilbe's simulator: within 0.01"""
    rows = reference("leading_eight.csv")
    if rows is None:
        yield "GOSSIP_REFERENCE_DIR is not set", "", None
    for row in rows or ():
        given = {"norm": row["norm"], "tau": 0, "mix": [row[f"f_{s}"] for s in ("allc", "alld", "disc")]}
        agents = solve("measure", N=200, burn_in=2000, generations=20_000, **given)["cooperation"][0]
        theory, known = solve("equilibrium", **given)["cooperation"][0], float(row["cooperation"])
        yield (
            checks.name(given),
            f"{agents:.4f} against {known:.4f}; theory {theory:.4f}",
            abs(agents - known) < 0.01,
        )
