"""Simulation with mutation, against the stationary distribution of the pairwise comparison process."""

import numpy as np

from tests.agents import checks
from tests.helpers import solve

TOLERANCE = 0.02
SETTINGS = (
    {"N": 30, "norm": "SJ", "tau": 0.8, "mutation": 0.003},
    {"N": 30, "norm": "SJ", "tau": 0.8, "mutation": 0.033},  # about the most mutants that draw no warning
    {"N": 30, "norm": "SS", "tau": 0.4, "exploration": 0.1, "omega": 2},
    {"N": 50, "norm": "SC", "tau": 0, "exploration": 0.1, "bc": 3},
    {"N": 30, "norm": "L7", "tau": 0.8, "mutation": 0.005},
    {"N": 30, "norm": "SJ", "consult": 0.8, "mutation": 0.005},
    {"N": 30, "types": "SJ,ALLD", "tau": 0.8, "mutation": 0.005},
    {"N": 20, "norm": "SS", "tau": 1, "mutation": 0.005, "self_play": False},
    {"N": 20, "types": "SJ,SS,ALLD", "tau": 1, "exploration": 0.05, "self_play": False},
)


def long_run():
    """Long simulations against `stationary` with payoff variation: within 0.02 beyond two standard errors"""
    for given in SETTINGS:
        mix = "50/50" if given.get("types") == "SJ,ALLD" else "30/30/40"
        agents = solve("simulate", **given, mix=mix, generations=80_000, replicates=16, output="summary")
        chain = solve("stationary", **given, payoffs=["spread", "mean"])
        names = [name for name in chain if name == "cooperation" or name.startswith("share_")]
        by_spread, by_mean = np.abs([chain[name] - agents[name] for name in names]).T
        errors = np.concatenate([agents[f"{name}_se"] for name in names])
        has_mixed = errors.max() < TOLERANCE
        yield (
            checks.name(given),
            f"largest gap {by_spread.max():.3f} ± {errors.max():.3f}; with mean payoffs {by_mean.max():.3f}",
            bool(has_mixed and (by_spread - 2 * errors).max() < TOLERANCE),
        )
