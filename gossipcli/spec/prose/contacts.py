"""Gossip groups and networks, in words."""

from collections.abc import Iterator
from typing import Any

from ...networks import known
from ...networks.families import FAMILIES
from ...networks.network import counted
from ...parsing.network import Source
from .setting import Case, Setting
from .text import cite, code, either, listing, named
from .values import IN_HEADER, MOST_LISTED, in_words

_FAMILIES = {
    "complete": "complete graph",
    "star": "star",
    "ring": "ring lattice",
    "lattice": "periodic square lattice",
    "random": "Erdős–Rényi random graph",
    "small_world": "Watts–Strogatz small-world network",
    "scale_free": "Barabási–Albert scale-free network",
}
_WORKS = {"small_world": "watts1998smallworld", "scale_free": "barabasi1999scaling"}
_NAMED = {
    "karate": f"the karate club network {cite('zachary1977karate')}",
    "florentine": "the network of Florentine families",
    "les_miserables": "the network of characters in Les Misérables",
}
_OF_FAMILIES = {
    "degree": "the mean degree was {}",
    "rewiring": "the rewiring probability was {}",
    "network_seed": "the random seed was {}",
}
_MIXING = "the fraction of conversations held with the whole population, rather than within the listener's"
_NO_OPTIONS = ("file", "name", "graph", "label")


def describe(setting: Setting) -> Iterator[str]:
    networks, groups = setting.having("network"), setting.having("groups")
    others = setting.besides(networks).besides(groups)
    circles = others.using("mixing")
    if networks:
        yield from _networks(networks)
    if groups:
        mixing = groups.clause("mixing", f", and {_MIXING} group, was {{}}", always=True)
        yield groups.sentence(f"individuals formed {_groups(groups.items('groups'))}{mixing}")
    if circles:
        yield circles.sentence(circles.clause("mixing", f"{_MIXING} gossip circle, was {{}}"))
        yield "A type with no stated circle formed a circle of its own."
    if any(_has_gossip(case) and not case.is_well_mixed for case in setting.cases):
        if well_mixed := others.besides(circles):
            yield well_mixed.sentence("gossip was well mixed")
        yield "Only gossip was structured: any individual could meet and observe any other."


def _groups(items: list[Any]) -> str:
    """Values of `groups`, each of which is a number of equal groups or their sizes in percent."""
    counts = [int(item) for item in items if "/" not in item]
    phrases = [f"{in_words(counts)} gossip groups of equal size"] if counts else []
    if counts == [1]:
        phrases = ["a single gossip group"]
    if sizes := [item for item in items if "/" in item]:
        phrases.append(f"gossip groups whose sizes had the ratio {in_words(sizes)}")
    return either(phrases)


def _networks(setting: Setting) -> Iterator[str]:
    sources = setting.items("network")
    if len(sources) > MOST_LISTED:
        yield setting.sentence(f"individuals were the nodes of one of {len(sources):,} networks, {IN_HEADER}")
    else:
        yield setting.sentence(f"individuals were the nodes of {either(map(network_phrase, sources))}")
    families = [source.key for source in sources if not source.people]
    if families:
        generated = setting.where(lambda case: any(not each.people for each in case.items("network")))
        clauses = [
            f"{'generated networks' if len(sources) > 1 else 'the network'} had $N$ = {generated['N']} nodes"
        ]
        for name, pattern in _OF_FAMILIES.items():
            takers = [_family(family) for family in families if name in FAMILIES[family].takes]
            if takers:
                which = f" for the {listing(takers)}" if len(takers) < len(families) else ""
                clauses.append(pattern.format(generated[name]) + which)
        yield generated.sentence(listing(clauses))
    if gossiping := setting.where(_has_gossip):
        weighted = any(_is_weighted(source) for source in gossiping.peek("network"))
        chosen = "in proportion to the weight of the tie" if weighted else "at random"
        yield gossiping.sentence(f"a listener heard gossip from a neighbour, chosen {chosen}")


def _has_gossip(case: Case) -> bool:
    return case.items("tau") != (0,)


def _family(name: str) -> str:
    return _FAMILIES.get(name, f"{code(name)} network")


def _is_weighted(source: Source) -> bool:
    return bool(source.people) and len(set(known.recall(source.key).weight.tolist())) > 1


def network_phrase(source: Source) -> str:
    """A network with its origin. One that was not generated also has its size, and how it was read."""
    if not source.people:
        work = f" {cite(_WORKS[source.key])}" if source.key in _WORKS else ""
        return f"{'an' if source.key == 'random' else 'a'} {_family(source.key)}{work}"
    network, spec = known.recall(source.key), source.spec
    if "name" in spec:
        origin = f"{_NAMED.get(spec['name'], named(spec['name']))}, as distributed with NetworkX"
    elif "file" in spec:
        origin = f"the network in the file {named(spec['file'])}"
    else:
        origin = f"the NetworkX graph {named(spec['graph'])}"
    kind = "weighted " * _is_weighted(source) + ("directed" if network.directed else "undirected")
    facts = [counted(len(network.names), "individual"), counted(len(network.weight), f"{kind} tie")]
    if network.groups:
        facts.append(counted(len(set(network.groups)), "group"))
    details = [f"{', '.join(facts[:-1])} and {facts[-1]}"]
    if "label" in spec:
        details.insert(0, f"labelled {named(spec['label'])}")
    if options := [code(f"{key}: {_option(spec[key])}") for key in spec if key not in _NO_OPTIONS]:
        details.append(f"read with {listing(options)}")
    return f"{origin} ({'; '.join(details)})"


def _option(value: Any) -> str:
    """An option of `network` as a config would give it."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {each}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(value)}]"
    return str(value).lower() if isinstance(value, bool) else str(value)
