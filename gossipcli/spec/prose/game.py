"""The donation game, its errors and its social norm, in words."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...model.norms import NORMS
from ..norms import ACTION_RULE_NAMES, ACTION_RULES, ASSESSMENT_RULES, LEADING_EIGHT
from .setting import Case, Setting
from .text import cite, either, listing
from .values import in_words

GENEROSITY = cite("schmid2021generosity")
JUDGE_ORDER = (
    "G or B for the donor's reputation, the recipient's reputation and the action, "
    "in the order BBD, BBC, BGD, BGC, GBD, GBC, GGD, GGC"
)
ACT_ORDER = "C or D for the self-image and the recipient's reputation, in the order BB, BG, GB, GG"
_ENTRIES = {
    "norm_p": "$p$ = {} for cooperating with a bad recipient",
    "norm_q": "$q$ = {} for defecting against a bad recipient",
    "norm_gc": "{} for cooperating with a good recipient",
    "norm_gd": "{} for defecting against a good recipient",
}


def describe(setting: Setting) -> Iterator[str]:
    if not setting.has_game:
        return
    ratio = setting.clause("bc", " with benefit-to-cost ratio $b/c$ = {}", always=True)
    yield f"Individuals played the donation game{ratio}, and privately viewed one another as good or bad."
    yield from _norm(setting)
    errors = [
        setting.clause("ue", "intended cooperation failed with probability $u_e$ = {}", always=True),
        setting.clause("ua", "an assessment was reversed by error with probability $u_a$ = {}", always=True),
    ]
    if any(errors):
        yield setting.sentence(", and ".join(filter(None, errors)))
    if some := setting.using("generous_assessment", "generous_action"):
        kinds = [
            some.clause("generous_assessment", "a bad assessment became good with probability {}"),
            some.clause(
                "generous_action",
                "a discriminator who would have defected intended to cooperate with probability {}",
            ),
        ]
        yield some.sentence(f"individuals were generous {GENEROSITY}: before any error, {listing(kinds)}")


def _norm(setting: Setting) -> Iterator[str]:
    has_own = setting.where(lambda case: any("norm" in own for own in _own_values(case)))
    observers = "observers whose type had no norm of its own" if has_own else "observers"
    if some := setting.having("norm"):
        yield some.sentence(f"{observers} assessed donors by {norm_names(some.items('norm'))}")
    if some := setting.having("norm_p"):
        entries = [some.clause(name, pattern, always=True) for name, pattern in _ENTRIES.items()]
        usual = {"norm_gc": "1", "norm_gd": "0"}
        entries += [_ENTRIES[name].format(usual[name]) for name in usual if not some.having(name)]
        yield some.sentence(
            f"{observers} assessed donors by a second-order norm, under which the probability of a good "
            f"assessment was {listing(entries)}"
        )
    if some := setting.having("judge"):
        judge, act = assessment_rules(some.items("judge")), action_rules(some.items("act"))
        yield some.sentence(f"{observers} assessed donors by {judge}, and discriminators followed {act}")


def _own_values(case: Case) -> list[dict[str, Any]]:
    """For each type, the parameters in which it differs from the sweep."""
    population = case.model.population
    return [population.own_values(name) for name in population.types.names]


def norm_names(norms: Sequence[str]) -> str:
    """Named norms as alternatives, with the works that introduced those beyond the paper."""
    of_the_paper = [NORMS[norm].full_name for norm in norms if norm in NORMS and norm != "SC"]
    phrases = [f"the {either(of_the_paper)} norm"] if of_the_paper else []
    if "SC" in norms:
        phrases.append(f"the {NORMS['SC'].full_name} norm {cite('nowak1998scoring')}")
    if leading := [norm for norm in norms if norm in LEADING_EIGHT]:
        which = f"the norm {either(leading)} of the leading eight"
        if len(leading) == len(LEADING_EIGHT):
            which = "each of the leading eight norms"
        phrases.append(f"{which} {cite('ohtsuki2004goodness', 'ohtsuki2006leading')}")
    return either(phrases)


def assessment_rules(rules: Sequence[str]) -> str:
    work = cite("ohtsuki2004goodness")
    if len(rules) == len(ASSESSMENT_RULES):
        return f"each of the {len(rules)} third-order assessment rules {work}"
    return f"the third-order {work} assessment rule {in_words(rules)} ({JUDGE_ORDER})"


def action_rules(rules: Sequence[str]) -> str:
    if len(rules) == len(ACTION_RULES):
        return f"each of the {len(rules)} action rules"
    names = either(ACTION_RULE_NAMES.get(rule, rule) for rule in rules)
    in_letters = any(rule not in ACTION_RULE_NAMES for rule in rules)
    return f"the action rule {names}" + f" ({ACT_ORDER})" * in_letters
