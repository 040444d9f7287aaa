"""The donation game, and the social norm under which it is played."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import nan
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import Refusal
from ..model.norms import DEFAULT_BC, DEFAULT_ERROR, NORMS, Game
from ..numerics.arrays import Array
from ..parsing.domains import ERROR_RATE, PROBABILITY, Choice, number_for
from ..parsing.letters import Letters
from .coded import Coded, Columns
from .norms import (
    ACTION_RULE_NAMES,
    ACTION_RULES,
    ALLC,
    ALLD,
    ASSESSMENT_RULES,
    DISC,
    LEADING_EIGHT,
    NORM_CODES,
    NORM_SPELLINGS,
    SECOND_ORDER,
    as_probabilities,
)
from .part import Feature, Given, Idle, Part, Presence, paper_parameter, parameter

if TYPE_CHECKING:
    from .model import Model
    from .prose.setting import Setting

NORM_NAMES = ", ".join(norm.full_name for norm in NORMS.values())
NORM_WORDS = ("norm", "judge", "act")  # unlike other words, they may vary among the points of one solve

TOWARDS_THE_GOOD = {"norm_gc": 1.0, "norm_gd": 0.0}  # as in every named norm
NORM_ENTRIES = ("norm_p", "norm_q", *TOWARDS_THE_GOOD)

THIRD_ORDER = Feature(
    "a third-order norm",
    ("judge", "act"),
    used=lambda model: model.game.is_third_order,
    example={"norm": "L1"},
    words={"norm": frozenset(LEADING_EIGHT)},
)
STOCHASTIC_NORM = Feature(
    "a stochastic norm with norm_gc or norm_gd",
    tuple(TOWARDS_THE_GOOD),
    used=lambda model: model.in_any_type(lambda own: (own.game.norm_gc != 1) | (own.game.norm_gd != 0)),
    example={"norm_p": 0.9, "norm_q": 0.7, "norm_gd": 0.2},
)
GENEROSITY = Feature(
    "generosity",
    ("generous_assessment", "generous_action"),
    used=lambda model: model.in_any_type(lambda own: own.game.is_generous),
    example={"generous_action": 0.1},
)


@dataclass(frozen=True, eq=False)
class DonationGame(Part):
    """A second-order norm is held as `norm_p` and `norm_q`. For a third-order norm those are NaN."""

    TITLE = "The donation game and its norm"
    FEATURES = (THIRD_ORDER, STOCHASTIC_NORM, GENEROSITY)
    WAYS = ((("norm",), ("norm_p", "norm_q"), ("judge", "act")),)

    norm: Any = paper_parameter(
        f"social norm: {NORM_NAMES}, or one of the leading eight",
        Choice("norm", NORM_SPELLINGS),
        "SJ",
        columns=("norm", "norm_p", "norm_q"),
        of_type=True,
    )
    norm_p: Any = paper_parameter(
        "instead of norm: probability of a good assessment for cooperating with a bad recipient",
        PROBABILITY,
        absent=nan,
        aliases=("p",),
        label="p",
        columns=("norm", "norm_p"),
        of_type=True,
    )
    norm_q: Any = paper_parameter(
        "instead of norm: probability of a good assessment for defecting against a bad recipient",
        PROBABILITY,
        absent=nan,
        aliases=("q",),
        label="q",
        of_type=True,
    )
    norm_gc: Any = parameter(
        "with norm_p: probability of a good assessment for cooperating with a good recipient",
        PROBABILITY,
        TOWARDS_THE_GOOD["norm_gc"],
        label=r"norm$_\mathrm{gc}$",
        of_type=True,
    )
    norm_gd: Any = parameter(
        "with norm_p: probability of a good assessment for defecting against a good recipient",
        PROBABILITY,
        TOWARDS_THE_GOOD["norm_gd"],
        label=r"norm$_\mathrm{gd}$",
        of_type=True,
    )
    judge: Any = parameter(
        "instead of norm: third-order assessment rule, by donor, recipient and action",
        Letters(ASSESSMENT_RULES, "BBD, BBC, BGD, BGC, GBD, GBC, GGD, GGC"),
        presence=Presence.IF_IMPLIED,
        columns=("norm", "judge"),
        of_type=True,
    )
    act: Any = parameter(
        "with judge: action rule of discriminators, by self-image and recipient",
        Letters(ACTION_RULES, "BB, BG, GB, GG", ACTION_RULE_NAMES),
        DISC,
        presence=Presence.IF_IMPLIED,
        of_type=True,
    )
    generous_assessment: Any = parameter(
        "assessment generosity: probability that a bad assessment becomes good",
        PROBABILITY,
        0.0,
        of_type=True,
    )
    generous_action: Any = parameter(
        "action generosity: probability that a discriminator cooperates instead of defecting",
        PROBABILITY,
        0.0,
        of_type=True,
    )
    bc: Any = paper_parameter(
        "benefit-to-cost ratio", number_for("bc"), DEFAULT_BC, aliases=("b/c",), label="b/c"
    )
    ua: Any = paper_parameter(
        "assessment error: probability of assigning the opposite reputation",
        ERROR_RATE,
        DEFAULT_ERROR,
        aliases=("u_a",),
        label="$u_a$",
        of_type=True,
    )
    ue: Any = paper_parameter(
        "execution error: probability that an intended cooperation becomes defection",
        ERROR_RATE,
        DEFAULT_ERROR,
        aliases=("u_e",),
        label="$u_e$",
        of_type=True,
    )

    @classmethod
    def check_given(cls, given: Given) -> None:
        of_types = [f"norm_{key}" for key in given["types"].items[0].keys] if "types" in given else []
        for name, usual in () if "norm_p" in given else TOWARDS_THE_GOOD.items():
            if name in given and name not in of_types and np.any(given[name].extremes != usual):
                problem = f"{name} goes with norm_p and norm_q, in place of norm or judge"
                raise Refusal(f"{problem}; Stern Judging has norm_p: 0 and norm_q: 1", name, "norm", "judge")

    @classmethod
    def derived(cls, columns: Columns) -> Columns:
        """A norm's name and its p and q, from whichever of them was given."""
        if "judge" in columns:
            return _from_letters(columns["judge"].decode(), columns["act"].decode())
        if "norm_p" in columns:
            return {"norm": Coded.of("custom")}
        return _from_names(columns["norm"]) if "norm" in columns else {}

    @classmethod
    def describe(cls, setting: "Setting") -> Iterator[str]:
        from .prose.game import describe

        return describe(setting)

    def idle(self, model: "Model") -> Idle:
        given = model.population.given_traits("generous_action", "ue")
        if not given and not np.any(self.generous_action):
            return
        keys = model.population.types.keys
        rules = {key: set(np.ravel(own.game.act)) for key, own in zip(keys, model.types, strict=True)}
        unconditional = [key for key in keys if rules[key] <= {ALLC, ALLD}]
        names = [f"generous_action_{key}" for key in unconditional]
        if len(unconditional) == len(keys):
            names.append("generous_action")
        yield names, "it does not change the action rules ALLC and ALLD"
        yield [f"ue_{key}" for key in keys if rules[key] == {ALLD}], "ALLD never intends to cooperate"

    def with_letters(self) -> "DonationGame":
        """A copy with `judge` and `act` filled in, if the named norm is of the third order."""
        needs_letters = self.judge is None and np.isnan(self.norm_p).any()
        return self.but(**letters_of(self.norm)) if needs_letters else self

    @property
    def is_third_order(self) -> Any:
        return np.isnan(self.norm_p) & (self.judge is not None)

    @property
    def is_generous(self) -> Any:
        return (self.generous_assessment > 0) | (self.generous_action > 0)

    @property
    def second_order(self) -> Game:
        """The game as the paper's closed forms take it. They have no generosity, norm_gc or norm_gd."""
        return Game(self.norm_p, self.norm_q, self.bc, self.ua, self.ue)

    @property
    def assessment_rule(self) -> Array:
        """The probability of a good assessment, with generosity but before any error.

        The last three axes are the observer's image of the donor, its image of the recipient, and the
        action. Bad and defection are 0; good and cooperation are 1.
        """
        by_recipient = np.broadcast_arrays(self.norm_q, self.norm_p, self.norm_gd, self.norm_gc)
        rule = np.stack(by_recipient * 2, axis=-1)
        if self.judge is not None:
            rule = np.where(self.is_third_order[..., None], as_probabilities(self.judge, "G"), rule)
        rule = _with_generosity(rule, self.generous_assessment)
        return rule.reshape(*rule.shape[:-1], 2, 2, 2)

    @property
    def action_rule(self) -> Array:
        """The probability of intending to cooperate, with generosity, which every rule but ALLD has.

        The last two axes are the self-image and the image of the recipient.
        """
        rule = as_probabilities(self.act, "C")
        if np.any(self.generous_action):
            rule = _with_generosity(rule, self.generous_action * rule.any(axis=-1))
        return rule.reshape(*rule.shape[:-1], 2, 2)

    @property
    def strict_action_rule(self) -> Array:
        """The action rule without generosity: 1 for each C of `act`, and 0 for each D."""
        return self.but(generous_action=0.0).action_rule


def _with_generosity(rule: Array, generosity: Any) -> Array:
    """Probabilities along the last axis, where each "no" becomes "yes" with the probability `generosity`."""
    return rule + np.asarray(generosity)[..., None] * (1 - rule) if np.any(generosity) else rule


def entries_of(norm: str) -> dict[str, float]:
    """The four entries of a named norm. Its p and q are NaN if it is of the third order."""
    p_and_q = {name: column.decode() for name, column in _from_names(Coded.of(norm)).items()}
    return p_and_q | TOWARDS_THE_GOOD


def letters_of(norm: Any) -> dict[str, Any]:
    """`judge` and `act` of a named norm, or of an array of them."""
    if not np.ndim(norm):
        return NORM_CODES[norm]._asdict()
    names, which = np.unique(norm, return_inverse=True)
    which = which.reshape(norm.shape)
    judges = np.array([NORM_CODES[name].judge for name in names])
    acts = np.array([NORM_CODES[name].act for name in names])
    return {"judge": judges[which], "act": acts[which]}


def _from_names(norm: Coded) -> Columns:
    """The p and q of named norms, or NaN. L3 and L6 are second-order norms under other names."""
    paper_names = {code: name for name, code in SECOND_ORDER.items()}
    same = norm.map(lambda name: paper_names.get(NORM_CODES[name], ""))
    return {
        "norm_p": same.map(lambda name: NORMS[name].p if name else nan),
        "norm_q": same.map(lambda name: NORMS[name].q if name else nan),
    }


def _from_letters(judge: Any, act: Any) -> Columns:
    shape = np.broadcast_shapes(np.shape(judge), np.shape(act))
    names, p, q = np.full(shape, "custom"), np.full(shape, nan), np.full(shape, nan)
    for name, code in NORM_CODES.items():
        matches = np.equal(judge, code.judge) & np.equal(act, code.act)
        names[matches] = name
        if name in NORMS:
            p[matches], q[matches] = NORMS[name].p, NORMS[name].q
    return {"norm": Coded.of(names), "norm_p": Coded.of(p), "norm_q": Coded.of(q)}
