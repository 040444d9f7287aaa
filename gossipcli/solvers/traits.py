"""From the columns of a sweep to each type's traits. One that is not given is the sweep's, or a default."""

from collections.abc import Iterator

import numpy as np

from ..errors import Refusal
from ..model.arrays import Array
from ..model.strategies import PAPER_TYPES, Customs, GossipTraits
from ..theories.features import Settings, has_society
from ..theories.rules import (
    DISC,
    RULE_NAMES,
    RULES,
    SPELT,
    heeds_self_image,
    residents,
    verdicts,
    verdicts_of_norms,
)
from .points import Points, Span, type_names_of

MOST_TYPES = 12
DEFAULTS = {"listen": 1.0, "speak": 1.0, "boast": 0.0, "slander": 0.0, "flatter": 0.0}
HABITS = (*DEFAULTS, "circle", "noise", "beta")
_RULE_WORDS = {rule: rule for rule in RULES} | {name.upper(): rule for rule, name in RULE_NAMES.items()}


def says_what_it_is(name: str) -> bool:
    """As SJ or ALLD do."""
    return name.upper() in SPELT or name.upper() in _RULE_WORDS


def _own_words(given: Settings, name: str) -> tuple[list[str], list[str]]:
    """The values of a type's judge and of its act. A list is empty where they are the sweep's."""

    def values(trait: str) -> list[str]:
        return np.atleast_1d(given.get(f"{trait}_{name.lower()}", [])).tolist()  # type: ignore[no-any-return]

    word = name.upper()
    if judges := values("judge"):
        acts = [RULES[DISC]]
    else:
        spelt = [SPELT[norm] for norm in values("norm") or [word] if norm in SPELT]
        judges, acts = [each[:8] for each in spelt], [each[8:] for each in spelt]
    named_act = [_RULE_WORDS[word]] if word in _RULE_WORDS and word != "DISC" else []
    return judges, values("act") or named_act or acts


def rules_of(p: Points) -> Array:
    """By point and type, an index into RULES."""
    sweeps = residents(np.broadcast_to(np.asarray(p.get("spelt", "")), p.size))
    own = (_own_words(p, name)[1] for name in type_names_of(p).names)
    return np.column_stack([np.full(p.size, RULES.index(acts[0])) if acts else sweeps for acts in own])


def verdicts_of(p: Points) -> Array:
    """Before any error, the chance of "good" by point, type, donor, recipient and act."""
    spelt = np.broadcast_to(np.asarray(p.get("spelt", "")), p.size)
    sweeps = verdicts_of_norms(spelt, p.each("norm_p"), p.each("norm_q"))
    own = (_own_words(p, name)[0] for name in type_names_of(p).names)
    each = [np.broadcast_to(verdicts(np.array(judges)), sweeps.shape) if judges else sweeps for judges in own]
    return np.stack(each, axis=1)


def habits_of(p: Points) -> GossipTraits:
    keys = type_names_of(p).keys

    def by_type(trait: str, default: object) -> Array:
        return np.column_stack([np.broadcast_to(p.get(f"{trait}_{key}", default), p.size) for key in keys])

    circles = [p.get(f"circle_{key}", key).lower() for key in keys]
    beta = p.get("beta_in", p.get("beta", 0.0))
    return GossipTraits(
        **{trait: by_type(trait, default) for trait, default in DEFAULTS.items()},
        circle=np.tile([circles.index(circle) for circle in circles], (p.size, 1)),
        noise=by_type("noise", p["noise"]),
        beta=by_type("beta", beta),
        beta_out=by_type("beta", p.get("beta_out", beta)),
    )


def customs_of(p: Points) -> Customs:
    """Where there are groups, `mixing` is theirs."""
    given = Customs(*(p.get(name, default) for name, default in Customs._field_defaults.items()))
    return given._replace(mixing=1.0) if has_society(p) else given


def columns_of_trait(span: Span, *traits: str) -> Iterator[str]:
    """Those that the sweep gives."""
    keys = type_names_of(span).keys if "types" in span else ()
    return (column for trait in traits for key in keys if (column := f"{trait}_{key}") in span)


def most_noise(span: Span) -> float:
    return max(span.most(name) for name in ("noise", *columns_of_trait(span, "noise")))


def habits_in(span: Span) -> list[str]:
    """The parameters that make gossip other than the paper's."""
    usual = Customs._field_defaults | {
        column: default for trait, default in DEFAULTS.items() for column in columns_of_trait(span, trait)
    }
    if has_society(span):
        del usual["mixing"]
    unusual = [
        name for name, default in usual.items() if name in span and (span.values[name] != default).any()
    ]
    return [*unusual, *columns_of_trait(span, "noise", "beta")]


def self_regarding(span: Span) -> list[str]:
    """The types whose rule looks at their self-image."""
    spelt = [SPELT.get(norm, "") for norm in span.get("norm", [])]
    sweeps = [*span.get("act", [])] or [each[8:] for each in spelt if each]
    acts = {name: _own_words(span, name)[1] or sweeps for name in type_names_of(span).names}
    return [name for name in acts if any(map(heeds_self_image, acts[name]))]


def check_types(span: Span) -> None:
    """Values that make no sense together, whatever the solver."""
    if type_names_of(span) == PAPER_TYPES:
        for name in span.values.keys() & set(Customs._fields) - {"mixing"}:
            raise Refusal(f"{name} goes with types; for the paper's, give types: [DISC, ALLC, ALLD]", name)
        return
    for key in type_names_of(span).keys:
        norm, judge, slander, flatter = (
            f"{trait}_{key}" for trait in ("norm", "judge", "slander", "flatter")
        )
        if norm in span and judge in span:
            raise Refusal(f"{norm} cannot go with {judge}; keep one", norm, judge)
        if slander in span and flatter in span and span.most(slander) + span.most(flatter) > 1 + 1e-12:
            total = span.most(slander) + span.most(flatter)
            raise Refusal(
                f"{slander} and {flatter} sum to {total:g}, but together they are a chance of at most 1",
                *(slander, flatter),
            )
    for name in columns_of_trait(span, "noise"):
        if 2 * span.most(name) > span.least("N"):
            raise Refusal(f"{name} is {span.most(name):g}, but a type's noise is at most N/2", name, "N")
    costs = [name for name in ("listen_cost", "speak_cost") if name in span and span.most(name) > 0]
    if costs and "tau" in span and span.most("tau") == np.inf:
        raise Refusal("endless gossip would cost without end; give a finite tau", "tau", *costs)
