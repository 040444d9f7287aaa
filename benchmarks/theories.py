"""The dynamics on any theory, types, observation and opinion-update rules."""

from dataclasses import replace
from unittest.mock import patch

from gossipcli.theories import THEORIES
from tests.custom.test_values import majority, wary
from tests.helpers import solve
from tests.theories.test_types import EVERYTHING

from .beyond import sweep, timed
from .simulator import literal, per_generation
from .timing import megabytes, race, seconds, usage

EIGHT = [f"L{i}" for i in range(1, 9)]


def mixes_asked(**given):
    """Apart from the solves that look for a second equilibrium."""
    asked = []

    def counting(theory):
        def counted(model, mix, request):
            asked.extend(mix if model.population.initial_views is None else [])
            return theory.solve(model, mix, request)

        return replace(theory, solve=counted)

    with patch("gossipcli.theories.choice.THEORIES", list(map(counting, THEORIES))):
        solve("rest_points", jobs=1, **given)
    return len(asked)


def portraits():
    """rest points and basins on one core, at τ = 0.4"""
    for given in (
        *({"norm": norm} for norm in ("L2", "L7", "L8")),
        {"groups": 4, "mixing": 0.01},
        {"network": "karate"},
    ):
        yield f"{given}: {mixes_asked(tau=0.4, **given)} compositions"
    (eight,) = race(sweep("eight.yaml", "rest_points", norm=EIGHT, tau=0.4), rounds=3)
    yield f"the leading eight, whole process: {eight:.1f} s"


def types():
    """on one core, at τ = 0.4"""
    five = {"types": "SJ,SS,SH,ALLC,ALLD", "tau": 0.4}
    (whole,) = race(sweep("five.yaml", "fixation", **five), rounds=3)
    yield f"small-mutation limit, five types: {timed('fixation', **five):.2f} s, whole process {whole:.2f} s"
    small, large = (timed("stability", N=N, **five) for N in (100, 10**6))
    yield f"stability: {small:.3f} s at N = 100, {large:.3f} s at N = 10⁶"
    paper, plain = per_generation(100, 0.4, "auto"), literal(100, 0.4, 2000)
    for norms in ("SJ,SS,SH,SC,ALLD", "SJ,SS,SH,L5,L8"):
        ours = per_generation(100, 0.4, "auto", types=norms, mix="20/20/20/20/20")
        yield f"simulation with {norms}: {paper / ours:.2f} times as fast as the paper's three strategies"
    liars = {"types": {"SJ": {}, "liar": {"act": "ALLD", "boast": 1, "slander": 0.1}}, "mix": "80/20"}
    for name, given in {
        "liars": liars,
        "every trait": {k: v for k, v in EVERYTHING.items() if k != "tau"},
    }.items():
        ours = per_generation(100, 0.4, "auto", **given)
        yield f"simulation with {name}: {plain / ours:.1f} times as fast as plain C"


def observing():
    """on one core"""
    (eight,) = race(sweep("eight.yaml", "threshold", norm=EIGHT, witness="shared"), rounds=3)
    yield f"threshold of the leading eight under simultaneous observation, whole process: {eight:.1f} s"
    every = sweep("all.yaml", "stability", judge="all", act="all", witness="shared", tau=0.4)
    yield f"all 4096 norms under simultaneous observation: {seconds(every):.1f} s, {megabytes(every):.0f} MB"
    ways = [
        {"witness": "shared"},
        {"observe": 0.5},
        {"observe": 0.5, "empathy": 0.3, "misperceive": 0.05, "slip": 0.01},
    ]
    for N in (100, 1000):
        plain = per_generation(N, 0.4, "auto", norm="L2")
        costs = (
            f"{per_generation(N, 0.4, 'auto', norm='L2', **way) / plain:.1f} with {', '.join(way)}"
            for way in ways
        )
        yield f"a generation at N = {N}, against L2 as in the paper: {'; '.join(costs)}"


def hearing():
    """on one core, at N = 100"""
    plain = literal(100, 0.4, 2000)
    for rule in (majority, wary):
        ours = per_generation(100, 0.4, "auto", hearing=rule)
        yield f"simulation with {rule.__name__} at τ = 0.4: {plain / ours:.2f} times as fast as plain C"
    for N in (100, 1000):
        yield f"threshold for majority at N = {N}: {timed('threshold', hearing=majority, N=N):.2f} s"


def combinations():
    """the pair equations with each subject followed: processor time of a whole process, on one core"""
    liar = {"honest": {}, "liar": {"slander": 1, "at": "each"}}
    jobs = {
        "compiling": ("stability", {"network": "ring", "N": 8, "norm": "L5", "tau": 0.4}),
        "threshold for L5 on the karate club": ("threshold", {"network": "karate", "norm": "L5"}),
        "a liar at each position there": ("equilibrium", {"network": "karate", "types": liar, "tau": 0.4}),
        "stability for L5 on a small world of 150": (
            "stability",
            {"network": "small_world", "N": 150, "norm": "L5", "tau": 0.4},
        ),
    }
    for name, (solver, params) in jobs.items():
        processor, memory = usage(sweep("c.yaml", solver, **params))
        yield f"{name}: {processor:.1f} s, {memory:.0f} MB"
