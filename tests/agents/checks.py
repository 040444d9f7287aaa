"""Statistical comparisons that the quick tests run briefly and `make verify` runs at length."""

import os

import numpy as np

from tests.helpers import solve

MORE = int(os.environ.get("GOSSIP_MORE_RUNS", "1"))  # multiplies the runs of the long checks
MIX = [0.2, 0.3, 0.5]
MEASURED = [f"{k}_{s}" for k in ("r", "payoff") for s in ("allc", "alld", "disc")]
MEASURED += ["r_after", "agreement", "cooperation"]

# At N = 20 the switch, τN = 14, lies at τ = 0.7.
GOSSIP = [
    *(
        {"tau": tau, **noise}
        for tau in (0.65, 0.7)
        for noise in ({}, {"noise": 1}, {"noise": 2, "beta": 0.7})
    ),
    *(
        {"process": "wright_fisher", "tau": tau, **noise}
        for tau in (0.05, 0.5)
        for noise in ({}, {"noise": 1}, {"noise": 2, "beta": -0.7})
    ),
    {"tau": 0},
    {"tau": 0.1, "p": 0.3, "q": 0.6, "ua": 0.1, "ue": 0.2},
    {"tau": "inf", "norm": "SS"},
    {"tau": "inf", "process": "wright_fisher"},
    {"consult": 0.6},
    {"consult": 1, "norm": "SH"},
]

# τ, noise, β, and the payoff of ALLD minus that of DISC in an independent simulation, good to ±0.03.
LEADS = [(0.3, 2, 0, 0.236), (0.3, 2, -1, 0.417), (1.5, 2, 1, 0.749)]


def name(params):
    return " ".join(f"{key}={value}" for key, value in params.items())


def engines_apart(mix=MIX, **params):
    """The largest gap between `auto` and `events`, in standard errors."""
    rows = solve("measure", mix=mix, method=["auto", "events"], **params)
    gaps = [abs(np.diff(rows[k])[0]) / (np.hypot(*rows[f"{k}_se"]) + 1e-12) for k in MEASURED]
    return np.nanmax(gaps)


def beyond_theory(N, generations, **params):
    """N times the largest gap to the `agents` closure that four standard errors do not cover.

    Payoffs count in units of b.
    """
    agents = solve("measure", mix=MIX, N=N, generations=generations, **params)
    theory = solve(
        "equilibrium", mix=MIX, closure="agents", **{k: params[k] for k in params.keys() - {"process"}}
    )
    gaps = (
        (abs(agents[k] - theory[k]) - 4 * agents[f"{k}_se"])[0] / (5 if "payoff" in k else 1)
        for k in MEASURED
    )
    return N * max(0, *gaps)


def lead_of_alld(tau, noise, beta, generations):
    rows = solve(
        "measure", N=200, mix=[0.01, 0.01, 0.98], tau=tau, noise=noise, beta=beta, generations=generations
    )
    return (rows["payoff_alld"] - rows["payoff_disc"])[0], np.hypot(
        rows["payoff_alld_se"], rows["payoff_disc_se"]
    )[0]


def near_the_chain(runs, **params):
    """Figures, and whether each chance of winning is within 0.05 of the spread's, beyond sampling error."""
    runs *= MORE
    chain = solve("fixation", payoffs="spread", **params)
    agents = solve("simulate", replicates=runs, generations=10**9, output="summary", **params)
    names = [name for name in chain if name.startswith("p_")]
    theory, found = (np.array([rows[name][0] for name in names]) for rows in (chain, agents))
    gaps, errors = np.abs(found - theory), np.sqrt(theory * (1 - theory) / runs)
    figures = (
        f"{names[-1]}: {runs} runs {found[-1]:.3f}, spread {theory[-1]:.3f}; largest gap {gaps.max():.3f}"
    )
    return figures, (gaps - 2 * errors).max() < 0.05
