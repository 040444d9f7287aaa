"""Stochastic norms and each type's own errors among agents, and two other groups' simulations."""

import numpy as np

from tests.agents import checks
from tests.helpers import reference, solve

STOCHASTIC = {"norm_gc": 0.95, "norm_gd": 0.2, "norm_p": 0.9, "norm_q": 0.7}
GENEROUS = [{"generous_assessment": 0.1}, {"generous_action": 0.1}]
OWN = [{"ua": 0.2}, {"ue": 0.2}, {"empathy": 0.5}, {"observe": 0.3}]
ALL_TRAITS = {name: value for each in (STOCHASTIC, *GENEROUS, *OWN) for name, value in each.items()}
COMPOSITIONS = {"equal": (16, 17, 17), "AllC": (46, 2, 2), "AllD": (2, 46, 2), "Disc": (2, 2, 46)}


def against_theory(name, given, N):
    agents, theory = solve("measure", N=N, generations=6000, **given), solve("equilibrium", **given)
    gaps = {
        column: abs(agents[column][0] - theory[column][0]) for column in theory if f"{column}_se" in agents
    }
    payoffs = max(gap for column, gap in gaps.items() if column.startswith("payoff"))
    others = max(gap for column, gap in gaps.items() if not column.startswith("payoff"))
    return name, f"{others:.4f}, payoffs {payoffs:.4f}", others < 0.01 and payoffs < 0.05


def stochastic_norms():
    """Each parameter (N = 200) and trait (N = 100) at τ = 0.4: within 0.01 of the theory, payoffs 0.05"""
    entries = [{"norm_p": 0, "norm_q": 1, name: value} for name, value in STOCHASTIC.items()]
    for own in (*entries, *GENEROUS, *({"norm": "L1"} | each for each in GENEROUS)):
        yield against_theory(checks.name(own), {"tau": 0.4, "mix": checks.MIX} | own, N=200)
    for own in (*entries, *GENEROUS, *OWN, ALL_TRAITS):
        name = "all traits" if own is ALL_TRAITS else f"a fifth with {checks.name(own)}"
        yield against_theory(name, {"types": {"DISC": {}, "odd": own}, "tau": 0.4, "mix": "80/20"}, N=100)
    given = {"types": "DISC,ALLC,ALLD", "tau": 0.4, "mix": "50/30/20", "self_play": False}
    yield against_theory("self_play=False", given, N=100)


def exploring():
    """With exploration, SS at N = 30: cooperation within 0.02 of `stationary`, beyond 3 standard errors"""
    for self_play in (True, False):
        given = {"norm": "SS", "N": 30, "tau": 0.5, "exploration": 0.05, "self_play": self_play}
        runs = {"mix": "30/30/40", "generations": 250_000 * checks.MORE, "replicates": 8, "output": "summary"}
        agents = solve("simulate", **given, **runs)
        chain = solve("stationary", payoffs="spread", **given)["cooperation"][0]
        found, error = agents["cooperation"][0], agents["cooperation_se"][0]
        figures = f"{found:.3f} ± {error:.3f}, spread {chain:.3f}"
        yield f"self_play={self_play}", figures, abs(found - chain) < 0.02 + 3 * error


def against_reference(file, columns, setting_of, generations, tolerances):
    """The largest gaps of agents and of the theory to a file. `columns` are its own and ours."""
    rows = reference(file)
    if rows is None:
        yield "GOSSIP_REFERENCE_DIR is not set", "", None
        return
    cases, known = [setting_of(row) for row in rows], np.array([float(row[columns[0]]) for row in rows])
    agents = solve("measure", cases, N=50, burn_in=500, generations=generations)
    theory = solve("equilibrium", cases)
    for name, found, tolerance in zip(("simulation", "theory"), (agents, theory), tolerances, strict=True):
        gap = np.abs(found[columns[1]] - known).max()
        yield f"{name}, in {len(rows)} settings", f"largest gap {gap:.4f}", gap < tolerance


def empathy():
    """Mean reputations against Radzvilavicius et al. (2021): simulation within 0.0008, theory 0.009"""

    def setting_of(row):
        mix = [count / 50 for count in COMPOSITIONS[row["population"]]]
        return {"norm": row["norm"], "empathy": float(row["empathy"]), "tau": 0, "mix": mix}

    yield from against_reference(
        "empathy_reputations.csv", ("r_mean", "r_after"), setting_of, 40_000, (0.0008, 0.009)
    )


def institutions():
    """Cooperation rates against the same authors' institutions: simulation within 0.004, theory 0.02"""

    def setting_of(row):
        sources = {"consult": 1, "sources": int(row["sources"]), "quorum": float(row["quorum"])}
        return {"norm": row["norm"], "mix": "20/30/50", **sources}

    yield from against_reference(
        "institutions.csv", ("cooperation", "cooperation"), setting_of, 100_000, (0.004, 0.02)
    )
