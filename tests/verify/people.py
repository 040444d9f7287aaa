"""Types, observation and opinion-update rules. Each function yields a check's name, figures and result."""

import numpy as np

from tests.agents import checks
from tests.custom.test_values import wary
from tests.helpers import solve
from tests.theories.test_observing import ALL_OWN, ALL_SHARED
from tests.theories.test_types import EVERYTHING


def against_theory(agents, theory, columns):
    return max(abs(agents[name][0] - theory[name][0]) for name in columns)


def traits():
    """Types at N = 100 and τ = 0.4, a fifth of them with one trait: reputations within 0.01 of the theory"""
    alone = [
        *({name: value} for name, value in (("norm", "SS"), ("norm", "L8"), ("act", "pDISC"), ("listen", 0))),
        *({name: value} for name, value in (("speak", 3), ("boast", 1), ("slander", 0.2), ("flatter", 0.2))),
        {"noise": 2, "beta": -0.5},
    ]
    settings = {checks.name(own): {"types": {"DISC": {}, "odd": own}} for own in alone}
    settings["a circle, mixing=0.02"] = {"types": "SJ,SS", "mixing": 0.02}
    settings["listen=0 without self-reports"] = settings["listen=0"] | {"self_reports": False}
    for name, given in (*settings.items(), ("all at once", EVERYTHING)):
        given = {"mix": "80/20", "tau": 0.4} | given
        agents, theory = solve("measure", generations=4000, **given), solve("equilibrium", **given)
        reputations, payoffs = (
            against_theory(agents, theory, [c for c in theory if c.startswith(prefix) and c in agents])
            for prefix in ("r_", "payoff_")
        )
        yield name, f"reputations {reputations:.4f}, payoffs {payoffs:.4f}", reputations < 0.01


def rivals():
    """Fixation probabilities of rival norms and liars, at N = 20: within 0.05 beyond two standard errors"""
    for name, given in {
        "SJ, SS": {"types": "SJ,SS", "mix": "50/50"},
        "SJ, SS in circles": {"types": "SJ,SS", "mix": "50/50", "mixing": 0.1},
        "SJ, SH, ALLD": {"types": "SJ,SH,ALLD", "mix": "40/30/30"},
        "SJ, boasting ALLD": {"types": {"SJ": {}, "ALLD": {"boast": 1}}, "mix": "70/30"},
        "SJ, slanderers": {"types": {"SJ": {}, "liar": {"slander": 0.3}}, "mix": "80/20"},
    }.items():
        yield name, *checks.near_the_chain(2000, N=20, tau=0.75, **given)


def observing():
    """Kinds of observation at 20/30/50: engines within 4 standard errors, N = 200 within 0.012 of theory"""
    alone = {
        "witness": "shared",
        "observe": 0.3,
        "misperceive": 0.05,
        "empathy": 0.3,
        "looks": 2,
        "slip": 0.05,
    }
    ways = [{name: value} for name, value in alone.items()]
    for way in (*ways, {"looks": 3, "forgive": 1}, ALL_OWN | {"norm": "L2"}, ALL_SHARED | {"norm": "L5"}):
        given = way | {"tau": 0.4, "mix": checks.MIX}
        apart = checks.engines_apart(N=40, generations=6000, burn_in=300, **given)
        agents = solve("measure", N=200, generations=8000, burn_in=300, **given)
        columns = ("r_allc", "r_alld", "r_disc", "agreement", "cooperation")
        gap = against_theory(agents, solve("equilibrium", **given), columns)
        figures = f"engines {apart:.1f} standard errors apart, {gap:.4f} from theory"
        yield checks.name(way), figures, bool(np.less([apart, gap], [4, 0.012]).all())


def tabled(heights):
    """An opinion-update rule that interpolates five probabilities for each of the listener's views."""

    def rule(own, share):
        return np.interp(share, np.linspace(0, 1, 5), heights[int(own)])

    return rule


def hearing():
    """Random opinion-update rules at N = 50 and 20/30/50: within 0.01 of the theory; and the rule `wary`"""
    rng = np.random.default_rng(0)
    for tau in (0.02, 0.05, 0.1, 0.3, 0.6, 1, 2, 4):
        heights = np.sort(rng.uniform(0, 1, (2, 5)))
        given = {"hearing": tabled(heights), "tau": tau, "N": 50, "mix": checks.MIX}
        agents, theory = solve("measure", generations=10_000, **given), solve("equilibrium", **given)
        gap = against_theory(agents, theory, ("r_allc", "r_alld", "r_disc", "agreement", "cooperation"))
        yield f"tau={tau}, by {agents['method_used'][0]}", f"{gap:.4f} from theory", gap < 0.01
    row = solve("measure", hearing=wary, tau=0.4, generations=8000)
    found, error = row["cooperation"][0], row["cooperation_se"][0]
    yield (
        "wary",
        f"{found:.4f} ± {error:.4f} against 0.565 ± 0.001",
        abs(found - 0.565) < 3 * np.hypot(error, 0.001),
    )


def drift():
    """Under mutation, at N = 30 and τ = 0.5: rival norms at least double the mean frequency of ALLD"""
    given, found = {"N": 30, "tau": 0.5}, []
    for types in ("SJ,ALLC,ALLD", "SJ,SS,SH,ALLC,ALLD"):
        runs = {"mutation": 5e-5, "generations": 10**6 * checks.MORE, "replicates": 8, "output": "summary"}
        agents = solve("simulate", types=types, **given, **runs)
        chain = solve("fixation", types=types, payoffs="spread", **given)["stationary_alld"][0]
        share, error = agents["share_alld"][0], agents["share_alld_se"][0]
        found.append(share)
        yield (
            types,
            f"ALLD {share:.3f} ± {error:.3f}, spread {chain:.3f}",
            abs(share - chain) < 0.05 + 3 * error,
        )
    yield "with rivals against without", f"{found[1] / found[0]:.1f} times", found[1] > 2 * found[0]
