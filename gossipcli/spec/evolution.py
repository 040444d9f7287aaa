"""How strategies change in a finite population: by pairwise comparison (the Fermi rule), and by mutation."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import Refusal
from ..model.strategies import PAPER_TYPES
from ..numerics.arrays import Array
from ..parsing.domains import PROBABILITY, Number, Switch
from .coded import Coded, Columns
from .part import Part, Presence, paper_parameter, parameter

if TYPE_CHECKING:
    from .model import Model
    from .prose.setting import Setting


@dataclass(frozen=True, eq=False)
class Evolution(Part):
    """`Evolution()` has neither selection nor mutation.

    `mutation` is always the effective rate: where a sweep gives `exploration`, it is derived from that.
    """

    TITLE = "Strategy updating"
    WAYS = ((("mutation",), ("exploration",)),)

    omega: Any = paper_parameter(
        "strength of selection",
        Number("the strength of selection", 0, 1e6),
        1.0,
        absent=0.0,
        aliases=("ω", "selection"),
        label="ω",
    )
    mutation: Any = paper_parameter(
        "probability of adopting a random strategy, per individual and generation", PROBABILITY, 0.0
    )
    exploration: Any = parameter(
        "instead of mutation: probability that a strategy update is a mutation",
        PROBABILITY,
        presence=Presence.IF_IMPLIED,
    )
    self_play: Any = parameter(
        "whether payoffs include the donation game with oneself",
        Switch(),
        True,
    )

    @classmethod
    def derived(cls, columns: Columns) -> Columns:
        if "exploration" not in columns:
            return {}
        types = columns["types"].decode() if "types" in columns else PAPER_TYPES
        mutation = mutation_for(columns["exploration"].decode(), columns["N"].decode(), len(types))
        return {"mutation": Coded.of(mutation)}

    @classmethod
    def describe(cls, setting: "Setting") -> Iterator[str]:
        from .prose.evolution import describe

        return describe(setting)

    def check(self, model: "Model") -> None:
        if self.exploration is not None and np.max(self.mutation) > 1:
            raise Refusal(
                f"exploration {np.max(self.exploration):g} is equivalent to a "
                "mutation probability above 1; lower it",
                "exploration",
            )


def mutation_for(exploration: Any, N: Any, types: int) -> Any:
    """The `mutation` that gives the same stationary distribution as this `exploration`.

    With exploration μ, an update is a mutation to one of the other types with the probability μ.
    Otherwise the learner compares itself with one of the N − 1 other individuals.
    """
    with np.errstate(divide="ignore"):
        odds = np.divide(exploration, 1 - exploration)
    return odds * types / (types - 1) * (N - 1) / N**2


def without_self_play(mean: Array, with_itself: Array, N: Any) -> Array:
    """A mean over the games with all N individuals, once the game with oneself is left out."""
    return np.asarray(mean + (mean - with_itself) / (N - 1))
