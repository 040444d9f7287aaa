"""Gossip in words: among peers or from sources, the opinion-update rule, and transmission noise."""

from collections.abc import Iterator
from math import inf

from .setting import Setting
from .text import cite, code, either, listing

_PROCESSES = {
    "moran": "$τN^3/2$ conversations, one at a time (Moran gossip, a voter model)",
    "wright_fisher": "$τN$ synchronous rounds (Wright–Fisher process)",
}
_RULE_FORMS = {
    "share": "the listener's view and the fraction of good views of the subject",
    "views": "the image matrix and the identities of listener, speaker and subject",
}


def describe(setting: Setting) -> Iterator[str]:
    by_source = setting.where(lambda case: case.model.transmission.by_source)
    peers = setting.besides(by_source)
    silent = peers.where(lambda case: case.items("tau") == (0,))
    if silent:
        yield silent.sentence(f"there was no gossip ($τ$ = {silent['tau']}), so assessment was private")
    if peers := peers.besides(silent):
        yield from _peers(peers)
        yield from _noise(peers)
    if by_source:
        yield from _sources(by_source)


def _peers(setting: Setting) -> Iterator[str]:
    duration = f"$τ$ = {setting['tau']}" if setting.having("tau") else "$τ$"
    limit = " ($∞$ is the limit of long gossip)" if inf in setting.peek("tau") else ""
    ruled = setting.having("hearing")
    copying = "listeners adopted speakers' reports about randomly chosen individuals"
    yield setting.sentence(
        f"each round of assessment was followed by peer-to-peer gossip of scaled duration {duration}{limit}"
        + ("" if ruled else f", in which {copying}")
    )
    if some := setting.having("process"):
        yield some.sentence(f"a simulated gossip period consisted of {some.either('process', _PROCESSES)}")
    if ruled:
        yield from _rules(ruled)
        if others := setting.besides(ruled):
            yield others.sentence(copying)


def _rules(setting: Setting) -> Iterator[str]:
    rules = (
        f"{code(rule.name)} (a function of {_RULE_FORMS[rule.form]})" for rule in setting.items("hearing")
    )
    yield setting.sentence(
        "the probability that a listener thought the subject good after a conversation was given by our "
        f"opinion-update rule {either(rules)}, whose source code is stored with the results"
    )
    for rule in setting.peek("hearing"):
        some = setting.having("hearing", rule)
        arguments = []
        for name, default in rule.defaults.items():
            column = f"hearing_{name.lower()}"
            values = some.items(column)
            if len(some.having(column).cases) < len(some.cases):
                values = list(dict.fromkeys([*values, default]))
            arguments.append(f"{code(name)} = {some.words_for(column, values)}")
        if arguments:
            yield f"The rule {code(rule.name)} was used with {listing(arguments)}."


def _noise(setting: Setting) -> Iterator[str]:
    if "noise" not in setting.declared:
        yield setting.sentence("gossip was transmitted without noise")
        return
    noisy = setting.where(lambda case: case.model.is_noisy)
    if noiseless := setting.besides(noisy):
        yield noiseless.sentence("gossip was transmitted without noise")
    change = "transmission noise turned good reports bad at the scaled rate $μ$"
    if some := noisy.having("mu"):
        yield some.sentence(f"{change} = {some['mu']}, and bad reports good at the rate $ν$ = {some['nu']}")
    if some := noisy.having("noise"):
        by_group = some.having("beta_in")
        biases = [some.clause("beta", "{}", always=True)]
        if by_group:
            within = f"{by_group['beta_in']} when speaker and subject shared a group"
            biases.append(some.within(by_group, f"{within} and {by_group['beta_out']} when they did not"))
        bias = f" and bias $β = (ν - μ)/(μ + ν)$ of {either(biases)}" if any(biases) else ""
        if some.where(lambda case: case.model.population.given_traits("noise", "beta")):
            bias += ", unless the speaker's type had its own"
        yield some.sentence(
            f"{change} and bad reports good at the rate $ν$, with total noise $μ+ν$ = {some['noise']}{bias}"
        )


def _sources(setting: Setting) -> Iterator[str]:
    several = setting.using("sources", "quorum")
    if single := setting.besides(several):
        yield single.sentence(f"{_replaced(single)} the view of a single, randomly chosen gossip source")
    if not several:
        return
    # Without a quorum, `quorum` is absent or NaN.
    quorums = [quorum for quorum in several.items("quorum") if quorum == quorum]
    lacks_quorum = several.where(
        lambda case: not case.items("quorum") or any(q != q for q in case.items("quorum"))
    )
    ways = ["the view of one of the sources, chosen anew for each view"] if lacks_quorum else []
    if quorums:
        ways.append(
            f"the sources' joint assessment {cite('radzvilavicius2021institutions')}, which was good if a "
            f"fraction of at least {several.words_for('quorum', quorums)} of them viewed the subject as good"
        )
    yield several.sentence(
        f"the number of gossip sources, drawn at random in each period, was {several['sources']}"
    )
    yield several.sentence(f"{_replaced(several)} {', or by '.join(ways)}")


def _replaced(setting: Setting) -> str:
    probability = f"$Q$ = {setting['consult']}" if setting.having("consult") else "$Q$"
    return f"after each round of assessment, each view was replaced with probability {probability} by"
