"""Simulation at a fixed composition. Each function yields a check's name, figures and result."""

import numpy as np

from tests.agents import checks


def engines():
    """auto against events: the largest gap among nine quantities must be under 4 standard errors"""
    runs = [{"N": 20, **gossip} for gossip in checks.GOSSIP]
    runs += [{"N": 100, "tau": tau, "noise": noise} for tau in (0.13, 0.14, 0.4) for noise in (0, 2)]
    runs += [{"N": 300, "tau": 0.047}]
    for run in runs:
        length = {20: 10_000 if run.get("tau") == "inf" else 100_000, 100: 5000, 300: 1500}[run["N"]]
        gap = checks.engines_apart(generations=length, seed=1, **run)
        yield checks.name(run), f"{gap:.1f}", gap < 4


def closure():
    """measure against the closure `agents`: the gap beyond 4 standard errors must be under 2/N"""
    kinds = [
        {"tau": 0.4},
        {"tau": 0.4, "norm": "SS"},
        {"tau": 0.4, "norm": "SH"},
        {"tau": 0.3, "noise": 2, "beta": -0.5},
        {"tau": 1.5, "noise": 2, "beta": 1, "process": "wright_fisher"},
        {"consult": 0.6},
    ]
    for N, generations in ((100, 40_000), (1000, 1500)):
        for gossip in kinds:
            gap = checks.beyond_theory(N, generations, **gossip)
            yield checks.name({"N": N, **gossip}), f"{gap:.2f}/N", gap < 2


def leads():
    """The payoff of rare ALLD minus that of DISC, against an independent simulation"""
    for tau, noise, beta, known in checks.LEADS:
        found, error = checks.lead_of_alld(tau, noise, beta, 40_000)
        passed = found > 4 * error and abs(found - known) < 3 * np.hypot(error, 0.03)
        yield (
            f"tau={tau} noise={noise} beta={beta}",
            f"{found:+.3f} ± {error:.3f} against {known:+.3f}",
            passed,
        )
