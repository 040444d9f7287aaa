"""How actions are observed. The defaults are the paper's, and docs/observing.md has the model."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import Refusal
from ..parsing.domains import ERROR_RATE, PROBABILITY, Choice, Number, count
from .part import Feature, Part, parameter

if TYPE_CHECKING:
    from .model import Model
    from .prose.setting import Setting


@dataclass(frozen=True, eq=False)
class Observation(Part):
    TITLE = "Observation"

    witness: Any = parameter(
        "own for solitary observation, or shared for simultaneous observation",
        Choice("witness", ["own", "shared"]),
        "own",
    )
    observe: Any = parameter(
        "probability that an observer assesses a given donor in a generation",
        Number("a probability", 0, 1, above_low=True),
        1.0,
        of_type=True,
    )
    misperceive: Any = parameter(
        "perception error: probability of seeing an action as its opposite", ERROR_RATE, 0.0
    )
    empathy: Any = parameter(
        "probability of assessing with the donor's view of the recipient", PROBABILITY, 0.0, of_type=True
    )
    looks: Any = parameter("observations per assessment", count("a number of observations", 1, 100), 1)
    forgive: Any = parameter(
        "with looks: number of bad observations tolerated in a good assessment",
        count("a number of tolerated observations", 0, 99),
        0,
    )
    slip: Any = parameter("probability that an intended defection becomes cooperation", ERROR_RATE, 0.0)

    @property
    def is_simultaneous(self) -> bool:
        """Whether all observers see the same action of a donor."""
        return "shared" in np.ravel(self.witness)

    def differs_from_paper(self, apart_from: tuple[str, ...] = ()) -> Any:
        """Whether any parameter but these is off its default: one answer for all points, or for each."""
        others = (each for each in fields(self) if each.name not in apart_from)
        return reduce(np.logical_or, (getattr(self, each.name) != each.default for each in others))

    @classmethod
    def describe(cls, setting: "Setting") -> Iterator[str]:
        from .prose.observation import describe

        return describe(setting)

    def check(self, model: "Model") -> None:
        forgive, looks = np.max(self.forgive), np.min(self.looks)
        if forgive >= looks:
            raise Refusal(
                f"forgive is {forgive}, but must be less than looks, which is {looks}, or no assessment is "
                "ever bad; to pair several values of the two, use cases",
                *("forgive", "looks"),
            )


OBSERVING = Feature(
    "a variant of observation",
    tuple(each.name for each in fields(Observation)),
    used=lambda model: model.in_any_type(lambda own: own.observation.differs_from_paper()),
    example={"witness": "shared"},
)
Observation.FEATURES = (OBSERVING,)
