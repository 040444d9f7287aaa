"""Every subset of up to three features, on every solver, is solved or refused with advice that works."""

import re
from itertools import combinations

import pytest

import gossipcli
from gossipcli import InputError
from gossipcli.config.load import load
from gossipcli.config.parameters import PARAMETERS, RIVALS
from gossipcli.solvers import SOLVERS
from gossipcli.spec.model import FEATURES
from gossipcli.spec.transmission import BY_VIEWS

NEEDED = {"mix": "20/30/50", "tau": 0.4, "t": 1, "eta": 1, "generations": 3, "burn_in": 1}
SUBSETS = [
    {name: value for feature in some for name, value in feature.example.items()}
    for size in range(4)
    for some in combinations(FEATURES, size)
]
_REFUSALS = {}


def config(solver, given):
    """With what the solver needs besides, and with few individuals wherever they are counted."""
    declared = SOLVERS[solver]
    declared = (declared.by_simulation if given.get("by") == "simulation" else declared.by_theory) or declared
    takes = declared.takes
    rivals = {rival for name in given for rival in RIVALS.get(name, ())}
    needed = NEEDED | ({"mutation": 0.01} if solver == "stationary" else {})
    params = {name: value for name, value in needed.items() if name in takes and name not in rivals} | given
    if "N" in params or declared.finite or params.keys() & {"types", "groups", "hearing"}:
        params["N"] = 12
    if solver == "threshold" and {"types", "network"} <= params.keys():  # it solves each position at each τ
        params |= {"types": ["SJ", "ALLD"], "N": 3, "degree": 2}
    if solver == "threshold" and "sources" in params:
        params.pop("consult", None)
    return {"solver": solver, "params": {name: value for name, value in params.items() if value is not None}}


def refusal(solver, given):
    asked = config(solver, given)
    key = solver, repr(sorted(asked["params"].items()))
    if key not in _REFUSALS:  # much advice leads to the same configs
        try:
            load(asked)
            _REFUSALS[key] = None
        except InputError as error:
            _REFUSALS[key] = str(error)
    return _REFUSALS[key]


def without(given, *names):
    """Without these parameters, nor those that came with them."""
    gone = {
        other for feature in FEATURES if set(names) & set(feature.example) for other in feature.parameters
    }
    return {name: value for name, value in given.items() if name not in {*names, *gone}}


def ways_out(message, solver, given):
    """Each solver and parameters that the message advises."""
    problem, _, advice = message.split(": ", 1)[1].partition("; ")
    subject, peers = problem.split()[0], without(given, "consult", "sources", "quorum") | {"tau": 0.4}
    if "keep one" in advice:
        return [
            (solver, without(given, name))
            for name in re.match(r"(\w+) cannot go with (\w+)", problem).groups()
        ]

    ways = [(other, given) for other in SOLVERS if re.search(rf"use .*\b{other}\b(?! with)", advice)]
    if "is not taken by" in problem:  # any one of the solvers that take it will do
        ways = ways[-1:]
    for name in re.findall(r"remove (\w+)", advice):
        ways.append((solver, without(given, subject if name == "it" else name)))
    for other, name, value in re.findall(r"solver (\w+) with (\w+): (\w+)", advice):
        ways.append((other, given | {name: value}))
    for name, value in re.findall(r"(?:use|give) (\w+): (\w+)", advice):
        ways += [(solver, given | {name: value})] * (name in PARAMETERS)
    if "place the types with `at`" in advice:
        ways.append((solver, given | {"types": {"SJ": {}, "ALLD": {"at": 0}}, "mix": None}))
    if "use tau" in advice:
        ways.append((solver, without(peers, "process")))
    if "set the noise to 0" in advice:
        ways.append((solver, given | {"noise": 0}))
    if "(views, listener, speaker, subject) works in agent-based simulation" in advice:
        ways.append(("measure", given | BY_VIEWS.example))
    return ways


def leads_somewhere(solver, given, steps=8):
    """Whether following some advice, again and again, ends in a config that is accepted."""
    message = refusal(solver, given)
    if message is None or steps == 0:
        return message is None
    return any(leads_somewhere(*way, steps - 1) for way in ways_out(message, solver, given))


@pytest.mark.slow
@pytest.mark.parametrize("solver", SOLVERS)
def test_each_advice_of_each_refusal_mends_what_was_refused(solver):
    for given in SUBSETS:
        if message := refusal(solver, given):
            ways = ways_out(message, solver, given)
            assert ways, message
            for way in ways:
                assert refusal(*way) != message, (given, message, way)
                assert leads_somewhere(*way), (given, message, way)


@pytest.mark.slow
@pytest.mark.parametrize("solver", SOLVERS)
def test_what_is_not_refused_is_solved(solver):
    """A NumPy warning is an error in every test."""
    accepted = [config(solver, given) for given in SUBSETS if not refusal(solver, given)]
    assert accepted
    for each in {repr(sorted(each["params"].items())): each for each in accepted}.values():
        assert len(gossipcli.sweep(each, jobs=1)[solver]) > 0, each


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["stability", "threshold"])
def test_a_refusal_names_simulation_wherever_that_works(solver):
    for given in SUBSETS:
        if message := refusal(solver, given):
            works = not refusal(solver, given | {"by": "simulation"})
            assert "use by: simulation" in message or not works, (given, message)


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["stability", "threshold"])
def test_every_pair_that_agents_play_gets_a_verdict_by_simulation(solver):
    for one, other in combinations(FEATURES, 2):
        given = {**one.example, **other.example}
        for_agents = {name: value for name, value in given.items() if name != "against"}
        needs_amount = solver == "threshold" and "consult" in given and "sources" not in given
        is_no_model = {"types", "against"} <= given.keys()  # with types, the invaders are the other types
        if not needs_amount and not is_no_model and not refusal("measure", for_agents | {"mix": [[1, 0, 0]]}):
            table = gossipcli.sweep(config(solver, given | {"by": "simulation"}), jobs=1)[solver]
            assert table["decided"].null_count == 0, given


@pytest.mark.parametrize("flags", ["--norm L7 --N 40", "--judge GBBGGBBB --N 40 --tau 1"])
def test_a_third_order_norm_among_few_is_refused_with_advice(gossip, flags):
    status, _, err = gossip("stability", *flags.split())
    assert status == 2
    assert "remove N" in err
    assert gossip("stability", *flags.replace("--N 40", "").split()).status == 0
