"""The approximation `method: counts`. Each function yields a check's name, figures and verdict."""

from itertools import product

import numpy as np

from tests.agents import checks
from tests.agents.checks import MORE
from tests.helpers import by_strategy, solve

WAYS = [{"tau": 0.8}, {"tau": 0.05}, {"tau": 0.8, "noise": 1, "beta": 0.5}, {"consult": 0.6}]
NORMS = ("SJ", "SS", "SH", "SC")
REPUTATIONS = ("r_allc", "r_alld", "r_disc", "r_after")


def counted_reputations():
    """counts against auto at 20/30/50, in four kinds of gossip: within 0.003 beyond three standard errors"""
    for N, norm in product((20, 50, 100), NORMS):
        given = {"N": N, "norm": norm, "mix": checks.MIX, "generations": MORE * 10**6 // N}
        rows = solve("measure", WAYS, method=["auto", "counts"], **given)
        gaps, errors = (np.array([rows[name + end] for name in REPUTATIONS]) for end in ("", "_se"))
        gaps, errors = np.abs(gaps[:, ::2] - gaps[:, 1::2]), np.hypot(errors[:, ::2], errors[:, 1::2])
        beyond = max((gaps - 3 * errors).max(), 0)
        yield f"N={N} norm={norm}", f"largest gap {gaps.max():.4f}; beyond {beyond:.4f}", beyond < 0.003


def counted_fixation():
    """counts against auto from 20/30/50: fixation probabilities within 0.015 beyond three standard errors"""
    settings = [{"N": 20, "norm": "SH", "tau": 5, "omega": 10}]
    for i, (N, norm) in enumerate(product((20, 50, 100), NORMS)):
        ways = WAYS if N == 20 else [WAYS[(i + i // 4) % 4], WAYS[(i + i // 4 + 2) % 4]]
        settings += [{"N": N, "norm": norm} | way for way in ways]
    for given in settings:
        runs = MORE * {20: 1000, 50: 200, 100: 40}[given["N"]]
        exact, counted = (
            by_strategy(
                solve("simulate", method=method, replicates=n, mix=checks.MIX, output="summary", **given), "p"
            )[0]
            for method, n in (("auto", runs), ("counts", 1000 * MORE))
        )
        probability, gaps = (exact + counted) / 2, np.abs(exact - counted)
        errors = np.sqrt(probability * (1 - probability) * (1 / runs + 0.001 / MORE))
        beyond = max((gaps - 3 * errors).max(), 0)
        figures = f"DISC: {runs} runs {exact[2]:.3f}, counts {counted[2]:.3f}; gap {gaps.max():.3f}"
        yield checks.name(given), f"{figures}, beyond {beyond:.3f}", beyond < 0.015


def counted_mutation():
    """counts against auto under mutation: mean frequencies within 0.015 beyond three standard errors"""
    for N, norm, mutation in (
        (20, "SJ", 0.002),
        (20, "SH", 0.2),
        (50, "SS", 0.002),
        (50, "SC", 0.01),
        (100, "SJ", 0.001),
    ):
        given = {"N": N, "norm": norm, "mutation": mutation, "tau": 0.8}
        rows = solve(
            "simulate",
            method=["auto", "counts"],
            mix=checks.MIX,
            generations=MORE * 20_000,
            replicates=20,
            output="summary",
            **given,
        )
        gaps = np.abs(np.diff(by_strategy(rows, "share"), axis=0))[0]
        errors = np.array([np.hypot(*rows[f"share_{s}_se"]) for s in ("allc", "alld", "disc")])
        beyond = max((gaps - 3 * errors).max(), 0)
        yield checks.name(given), f"largest gap {gaps.max():.4f}; beyond {beyond:.4f}", beyond < 0.015


def counted_coverage():
    """Two standard errors of counts must cover a long exact simulation in 90 % of 400 seeds"""
    for given in (
        {"N": 50, "tau": 0.4},
        {"N": 100, "tau": 1, "norm": "SS"},
        {"N": 50, "consult": 0.6},
        {"N": 20, "tau": 1, "norm": "SH"},
    ):
        truth = solve("measure", mix=checks.MIX, generations=300_000, **given)
        rows = solve("measure", mix=checks.MIX, method="counts", replicates=400, **given)
        covered = {
            name: (
                np.abs(rows[name] - truth[name]) < 2 * np.hypot(rows[f"{name}_se"], truth[f"{name}_se"])
            ).mean()
            for name in checks.MEASURED
        }
        worst = min(covered, key=covered.get)
        figures = f"{np.mean([*covered.values()]):.1%} on average; {covered[worst]:.1%} for {worst}"
        yield checks.name(given), figures, covered[worst] >= 0.9
