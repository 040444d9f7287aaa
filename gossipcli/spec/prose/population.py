"""The population in words: its size, and its strategies or its types with their traits."""

from collections.abc import Iterator
from math import inf

from ...model.strategies import TypeNames
from ..game import NORM_ENTRIES
from ..model import TRAITS, trait_columns
from ..norms import ALLC, ALLD, LEADING_EIGHT
from ..types import implied_by, says_what_it_is
from . import game
from .setting import Setting
from .text import cite, code, listing, named, verbatim

# What follows a type's name, with {} for the trait's values.
_TRAITS = {
    "norm_p": "assessed cooperation with a bad recipient as good with probability {}",
    "norm_q": "assessed defection against a bad recipient as good with probability {}",
    "norm_gc": "assessed cooperation with a good recipient as good with probability {}",
    "norm_gd": "assessed defection against a good recipient as good with probability {}",
    "generous_assessment": "had an assessment generosity of {}",
    "generous_action": "had an action generosity of {}",
    "ua": "had the assessment error $u_a$ = {}",
    "ue": "had the execution error $u_e$ = {}",
    "observe": "assessed each donor with probability {} per generation",
    "empathy": "assessed with empathy with probability {}",
    "listen": "asked for gossip at the relative rate {}",
    "speak": "was heard at the relative rate {}",
    "boast": "reported itself as good regardless of its self-image with probability {}",
    "slander": "reported others as bad regardless of its view with probability {}",
    "flatter": "reported others as good regardless of its view with probability {}",
    "noise": "spoke with the transmission noise $μ+ν$ = {}",
    "beta": "spoke with the bias $β$ = {}",
}
# The works that a trait comes from. They are cited unless it is 0.
_WORKS = {
    "generous_assessment": game.GENEROSITY,
    "generous_action": game.GENEROSITY,
    "empathy": cite("radzvilavicius2019empathy"),
}
_UNCONDITIONAL = {ALLC: "always intended to cooperate", ALLD: "always intended to defect"}


def describe(setting: Setting) -> Iterator[str]:
    yield from _size(setting)
    if setting.having("types"):
        yield from _types(setting, setting.items("types")[0])
    elif setting.has_game:
        with_own_rule = setting.where(
            lambda case: case.items("judge") or LEADING_EIGHT.keys() & set(case.items("norm"))
        )
        rule = "follow the norm's action rule" if with_own_rule else "cooperate with those they view as good"
        yield (
            "Individuals could be unconditional cooperators (ALLC), unconditional defectors (ALLD) or "
            f"discriminators (DISC), who {rule}."
        )


def _size(setting: Setting) -> Iterator[str]:
    subject = "the population"
    if all(case.is_well_mixed for case in setting.cases):
        subject += " was well mixed and"
    others = setting.besides(setting.having("network"))  # a network's sentence gives its size
    counted = others.where(lambda case: case.counts_individuals)
    if counted:
        # A network that has no effect on gossip still sets N.
        set_by_network = (
            N for case in counted.cases if "N" not in case.values for N in case.span.distinct("N")
        )
        sizes = counted.words_for("N", dict.fromkeys([*counted.items("N"), *set_by_network]))
        yield counted.sentence(f"{subject} consisted of $N$ = {sizes} individuals")
    large = others.besides(counted)
    if sized := large.where(lambda case: set(case.items("N")) - {inf}):
        yield sized.sentence(
            f"{subject} was treated as large; its size $N$ = {sized['N']} entered only through the dynamics "
            "of gossip"
        )
    if infinite := large.besides(sized):
        yield infinite.sentence(f"{subject} was taken to be infinite")


def type_name(name: str) -> str:
    """A type's name, in quotation marks unless it is that of a norm or an action rule."""
    return verbatim(name) if says_what_it_is(name) else named(name)


def _types(setting: Setting, types: TypeNames) -> Iterator[str]:
    yield f"There were {len(types)} types of individual: {listing(map(type_name, types.names))}."
    columns = trait_columns(types.keys)
    for name, key in zip(types.names, types.keys, strict=True):
        own = {trait: column for column, (trait, its_key) in columns.items() if its_key == key}
        clauses = [*_implied(setting, name, own), *(_trait(setting, trait, own[trait]) for trait in own)]
        if any(clauses):
            yield f"Type {type_name(name)} {listing(clauses)}."
    yield (
        "Except as stated, each type was a discriminator who gossiped truthfully, and had the parameter "
        "values of the population as a whole."
    )
    if placed := setting.where(lambda case: case.model.population.is_placed):
        yield placed.sentence(f"all individuals not so placed were of type {type_name(types.names[0])}")

    if some := setting.using("listen_cost", "speak_cost"):
        costs = [
            some.clause("listen_cost", "listening at the standard rate cost {}"),
            some.clause("speak_cost", "being heard at the standard rate cost {}"),
        ]
        yield some.sentence(f"{listing(costs)} per unit of gossip duration")
    if some := setting.using("self_reports"):
        phrases = {True: "could", False: "could not"}
        yield some.sentence(f"individuals {some.either('self_reports', phrases)} gossip about themselves")


def _implied(setting: Setting, name: str, own: dict[str, str]) -> Iterator[str]:
    """What a type's name says about it, as SJ and ALLD do, where its traits do not say otherwise."""
    implied = implied_by(name, {})

    def without(*traits: str) -> Setting:
        return setting.where(lambda case: not any(own.get(trait) in case.values for trait in traits))

    if "norm" in implied:
        replaced = setting.having(own.get("norm_p", "")).having(own.get("norm_q", ""))
        if some := without("norm", "judge").besides(replaced):
            has_entries = any(some.having(own.get(entry, "")) for entry in NORM_ENTRIES)
            variant = "a variant of " * has_entries
            yield setting.within(some, f"followed {variant}{game.norm_names([implied['norm']])}")
    elif "act" in implied and (some := without("act")):
        yield setting.within(some, _acting([implied["act"]]))


def _acting(rules: list[str]) -> str:
    if len(rules) == 1 and rules[0] in _UNCONDITIONAL:
        return _UNCONDITIONAL[rules[0]]
    return f"followed {game.action_rules(rules)}"


def _trait(setting: Setting, trait: str, column: str) -> str:
    """What one trait says about its type. It is empty if the trait is at its default or has no effect."""
    if not setting.using(column):
        return ""
    some = setting.having(column)
    if trait == "norm":
        phrase = f"followed {game.norm_names(some.items(column))}"
    elif trait == "judge":
        phrase = f"assessed by {game.assessment_rules(some.items(column))}"
    elif trait == "act":
        phrase = _acting(some.items(column))
    elif trait == "circle":
        phrase = f"belonged to the gossip circle {listing(map(named, some.items(column)), 'or')}"
    elif trait == "at":
        phrase = f"was placed on {_places(some, column)}"
    else:
        declared = f"had the trait {code(trait)} ({verbatim(TRAITS[trait].meaning)}) at {{}}"
        phrase = _TRAITS.get(trait, declared).replace("{}", some[column])
    if trait in _WORKS and some.peek(column) != [0]:
        phrase += f" {_WORKS[trait]}"
    return setting.within(some, phrase)


def _places(setting: Setting, column: str) -> str:
    places = setting.items(column)
    if len(places) == 1:
        return setting[column]
    sizes = {size for case in setting.cases for size in case.span.distinct("N")}
    are_single = all(len(place.people) == 1 for place in places)
    if are_single and sizes == {len(places)}:
        return f"each of the {len(places)} individuals in turn"
    return f"{setting[column]}, in turn"
