"""What each solver computes, and with which options, in words."""

from collections.abc import Callable, Iterator

from ..parsing.values import Frequencies
from ..spec.prose.population import type_name
from ..spec.prose.setting import Case
from ..spec.prose.text import authors_of, cite, listing
from .study import Study
from .theories import extensions

_REPLICATOR = f"the replicator dynamics {cite('taylor1978dynamics')}"
_METHODS = {
    "auto": "an engine that draws a whole gossip period in one step wherever that is exact or nearly so",
    "events": "an engine that plays every conversation",
    "counts": "an approximation that follows the moments of reputations in place of the image matrix",
}
_PAYOFFS = {
    "mean": "gave every individual the mean payoff of its {kind}",
    "spread": "allowed approximately for the variation of payoffs within a {kind}",
}


def _kinds(study: Study) -> str:
    return "types" if study.sweep.solver.type_names.given else "strategies"


def _kind(study: Study) -> str:
    return "type" if study.sweep.solver.type_names.given else "strategy"


def _residents(study: Study) -> str:
    types = study.sweep.solver.type_names
    if not types.given:
        return "a population of discriminators"
    if study.setting.where(lambda case: case.model.population.is_placed):
        return f"a resident population of type {type_name(types.names[0])} and the placed types"
    return f"a resident population of type {type_name(types.names[0])}"


def _invaders(study: Study) -> str:
    """The invaders that `against` names, as alternatives."""
    types, setting = study.sweep.solver.type_names, study.setting
    placed = set.intersection(*(set(case.model.population.places) for case in setting.cases))
    names = {name: type_name(name) for name in types.invaders if name.lower() not in placed}
    together = {"both": listing(names.values()), "all": "all 15 other action rules"}
    return ", or by ".join((names | together)[word] for word in setting.items("against"))


def _invasion_fitness(study: Study) -> Iterator[str]:
    types = study.sweep.solver.type_names
    residents = f"type {type_name(types.names[0])}" if types.given else "the residents"
    yield (
        "Stability requires a negative invasion fitness, which is the invader's payoff less that of "
        f"{residents}, for each invader considered."
    )
    yield from _one_invader(study)


def _one_invader(study: Study) -> Iterator[str]:
    invader = "In the theory, an invader" if study.setting.having("by", "simulation") else "An invader"
    if study.theories and study.sweep.solver.type_names.given:
        yield f"{invader} was one individual among the $N$."
    elif study.theories:
        yield f"{invader} was taken to be too rare to affect the residents."


def _composition(study: Study, initial: bool = False) -> Iterator[str]:
    """The sentence that gives `mix`."""
    if some := study.setting.having("mix"):
        names = listing(map(type_name, study.sweep.solver.type_names.names))
        frequencies = "initial frequencies" if initial else "frequencies"
        rounding = ", rounded to whole individuals" if study.sweep.solver.finite else ""
        yield some.sentence(f"the {frequencies} of {names} were {some['mix']}{rounding}")


def _threshold(study: Study) -> Iterator[str]:
    by_source = study.setting.where(lambda case: case.model.transmission.by_source)
    amounts = ["the gossip duration $τ$"] if study.setting.besides(by_source) else []
    amounts += ["the probability $Q$"] if by_source else []
    yield (
        f"We determined the values of {listing(amounts, 'or')} at which {_residents(study)} is stable "
        f"against invasion by {_invaders(study)}, and so the critical amount of gossip."
    )
    yield from _invasion_fitness(study)
    if extensions(study) or study.setting.having("by", "simulation"):
        yield (
            "Where no closed form was available, stable ranges were located by a scan and then refined, so a "
            "very narrow range could have been missed."
        )
    yield from _by_simulation(study)
    if study.setting.having("by", "simulation"):
        yield (
            "A simulated threshold and its standard error came from a line through the invasion fitness near "
            "its change of sign. Stability was not tested beyond the end of the scan, which each row records."
        )


def _stability(study: Study) -> Iterator[str]:
    yield (
        f"We tested whether {_residents(study)} is stable against invasion by {_invaders(study)}, and "
        "computed its reputation and its cooperation rate."
    )
    yield from _invasion_fitness(study)
    yield from _by_simulation(study)


def _by_simulation(study: Study) -> Iterator[str]:
    some = study.setting.having("by", "simulation")
    study.setting.items("by")  # marks it as stated, since these sentences or their absence give its value
    if not some:
        return
    also = "also " if some.having("by", "theory") else ""
    yield some.sentence(
        f"invasion fitness was {also}estimated by agent-based simulation of one invader among $N - 1$ "
        f"residents, with a target standard error of {some['precision']}, a burn-in of {some['burn_in']} "
        f"generations and at most {some['generations']} measured generations per run"
    )
    yield some.sentence(
        f"the simulations used the random seed {some['seed']} and {some.either('method', _METHODS)}"
    )
    yield "A sign within two standard errors of zero was recorded as undecided."


def _equilibrium(study: Study) -> Iterator[str]:
    yield (
        f"We computed the equilibrium reputations, the agreement between observers, the payoffs and the "
        f"cooperation rate at fixed frequencies of the {_kinds(study)}."
    )
    yield from _composition(study)


def _equivalence(study: Study) -> Iterator[str]:
    yield (
        "We computed the duration $τ$ of peer-to-peer gossip and the probability $Q$ of consulting a single "
        "source that lead to the same agreement between observers."
    )


def _relaxation(study: Study) -> Iterator[str]:
    yield (
        f"We integrated the differential equations for the reputations from the initial reputation "
        f"$r_0$ = {study.setting['r0']}, and evaluated them at the time $t$ = {study.setting['t']}."
    )
    yield from _composition(study)


def _replicator(study: Study) -> Iterator[str]:
    yield (
        f"We integrated {_REPLICATOR}, with reputations at their equilibrium for each composition, and "
        f"recorded the frequencies at the time $η$ = {study.setting['eta']}."
    )
    yield from _composition(study, initial=True)


def _rest_points(study: Study) -> Iterator[str]:
    yield (
        f"We located the rest points of {_REPLICATOR}, with reputations at their equilibrium for each "
        "composition, and classified them by their eigenvalues."
    )
    yield "A basin of attraction was measured as a fraction of evenly spread initial conditions."
    yield from _interpolation(study)


def _destination(study: Study) -> Iterator[str]:
    yield (
        f"We followed {_REPLICATOR} to their long-run outcome, with reputations at their equilibrium for "
        "each composition."
    )
    yield from _composition(study, initial=True)
    yield from _interpolation(study)


def _interpolation(study: Study) -> Iterator[str]:
    if len(study.sweep.solver.type_names) == 3 and any(not each.closed_form for each in study.theories):
        yield "Where no closed form was available, payoffs were interpolated over the simplex."


def _markov_chain(study: Study) -> Iterator[str]:
    payoffs = study.setting.either("payoffs", _PAYOFFS) or _PAYOFFS["mean"]
    yield f"We assumed that reputations equilibrate between updates, and {payoffs.format(kind=_kind(study))}."
    if set(study.setting.peek("payoffs")) != {"spread"} and study.setting.peek("omega") != [0]:
        yield (
            "With mean payoffs, the chain can differ from an agent-based simulation when the population is "
            "small or selection is strong."
        )


def _starts_mixed(case: Case) -> bool:
    """Whether any of a case's initial conditions can have several types. The default one has only one."""
    return any(not isinstance(mix, Frequencies) or max(mix) != 1 for mix in case.items("mix"))


def _fixation(study: Study) -> Iterator[str]:
    yield (
        f"We solved this Markov chain numerically for the fixation probability of a single mutant of each "
        f"{_kind(study)} in a population of each other, and for the stationary distribution in the "
        f"small-mutation limit {cite('fudenberg2006imitation')}."
    )
    if some := study.setting.where(_starts_mixed):
        yield some.sentence(
            "we also computed fixation probabilities and the mean time to fixation from an initial condition"
        )
        yield from _composition(study, initial=True)
    yield from _markov_chain(study)


def _stationary(study: Study) -> Iterator[str]:
    outputs = {
        "summary": f"the mean frequencies and the mean cooperation rate in it {cite('santos2016smallscale')}",
        "states": "the probability, the cooperation rate and the gradient of selection in each state",
    }
    yield (
        "We computed the stationary distribution of this Markov chain over all compositions of the "
        f"population, by the elimination method of {authors_of('grassmann1985gth')}, and report "
        f"{study.setting.either('output', outputs)}."
    )
    yield from _markov_chain(study)


def _runs(study: Study) -> Iterator[str]:
    """The sentences on placement, replicates, the engine and the seed, for every solver that runs agents."""
    setting = study.setting
    structured = setting.having("mix").where(lambda case: case.items("groups") or case.items("network"))
    if structured:
        yield structured.sentence(f"{_kinds(study)} were assigned to positions at random, once for each run")
    is_single = setting.peek("replicates") == [1]
    runs = "one run" if is_single else f"{setting['replicates']} independent runs"
    yield f"We performed {runs} for each parameter setting, with the random seed {setting['seed']}."
    yield f"The simulations used {setting.either('method', _METHODS)}."


def _simulate(study: Study) -> Iterator[str]:
    setting = study.setting
    yield (
        "We ran agent-based simulations, in which each generation consisted of assessment, a gossip period, "
        "donation games between all individuals, and an update."
    )
    yield from _composition(study, initial=True)
    mutates = setting.using("mutation", "exploration")
    rates = (case.span.least("mutation") for case in setting.cases)
    until = f"until one {_kind(study)} had fixed, or for at most {setting['generations']} generations"
    if all(rate > 0 for rate in rates):
        until = f"for {setting['generations']} generations"
    elif mutates:
        until = f"for {setting['generations']} generations, or without mutation until any earlier fixation"
    yield f"After a burn-in of {setting['burn_in']} generations without updates, a run continued {until}."
    yield from _runs(study)
    outputs = {
        "runs": "the outcome and the mean cooperation rate of each run",
        "summary": "the mean cooperation rate with its standard error across runs",
    }
    if setting.where(lambda case: case.span.least("mutation") == 0):
        outputs["summary"] += (
            f", and the fraction of runs in which each {_kind(study)} fixed, with its 95% Wilson interval"
        )
    if setting.having("output", "trajectory"):
        outputs["trajectory"] = (
            f"the composition and the cooperation rate of each run at intervals of {setting['record_every']} "
            f"generation{'s' * (setting.peek('record_every') != [1])}"
        )
    yield f"We recorded {setting.either('output', outputs)}."


def _at_fixed_composition(study: Study, quantities: str) -> Iterator[str]:
    setting = study.setting
    yield (
        f"We ran agent-based simulations in which {_kinds(study)} were held fixed, and each generation "
        "consisted of assessment, a gossip period and donation games between all individuals."
    )
    yield from _composition(study)
    yield (
        f"After a burn-in of {setting['burn_in']} generations, we averaged {quantities} over "
        f"{setting['generations']} generations."
    )
    yield from _runs(study)


def _measure(study: Study) -> Iterator[str]:
    yield from _at_fixed_composition(study, "reputations, agreement, payoffs and the cooperation rate")
    yield (
        "Standard errors allow for autocorrelation by the initial monotone sequence estimator "
        f"{cite('geyer1992mcmc')}."
    )


def _image(study: Study) -> Iterator[str]:
    yield from _at_fixed_composition(study, "each observer's view of each individual (the image matrix)")


def _views(study: Study) -> Iterator[str]:
    yield (
        "For each pair of groups, types or network nodes, we computed the equilibrium probability that an "
        "observer in one views an individual in the other as good, and the probability that the two agree."
    )
    yield from _composition(study)


def _positions(study: Study) -> Iterator[str]:
    yield (
        f"For each group or network node in {_residents(study)}, we computed the resident's equilibrium "
        "reputation and the invasion fitness of each invader at that position."
    )
    yield from _one_invader(study)


def _every_rule(study: Study) -> Iterator[str]:
    yield (
        "We computed the equilibrium reputation and the invasion fitness of each of the 16 action rules, "
        "when it is rare in a population of discriminators."
    )


# The sentences of each solver, by its name.
DESCRIPTIONS: dict[str, Callable[[Study], Iterator[str]]] = {
    "threshold": _threshold,
    "stability": _stability,
    "equilibrium": _equilibrium,
    "equivalence": _equivalence,
    "relaxation": _relaxation,
    "replicator": _replicator,
    "rest_points": _rest_points,
    "destination": _destination,
    "fixation": _fixation,
    "stationary": _stationary,
    "simulate": _simulate,
    "measure": _measure,
    "image": _image,
    "views": _views,
    "positions": _positions,
    "invaders": _every_rule,
}
