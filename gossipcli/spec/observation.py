"""How actions are observed. The defaults are the paper's, and docs/observing.md has the model."""

from dataclasses import dataclass, fields
from functools import reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import Refusal
from ..parsing.domains import ERROR_RATE, PROBABILITY, Choice, Number, count
from .part import Feature, Part, parameter

if TYPE_CHECKING:
    from .model import Model


@dataclass(frozen=True, eq=False)
class Observation(Part):
    TITLE = "Observation"

    witness: Any = parameter(
        "own for solitary observation; shared if all observers see the same action of a donor",
        Choice("witness", ["own", "shared"]),
        "own",
    )
    observe: Any = parameter(
        "probability of assessing a donor in a generation",
        Number("a probability", 0, 1, above_low=True),
        1.0,
        of_type=True,
    )
    misperceive: Any = parameter("probability of seeing an action as its opposite", ERROR_RATE, 0.0)
    empathy: Any = parameter(
        "probability of assessing by the donor's own view of the recipient", PROBABILITY, 0.0, of_type=True
    )
    looks: Any = parameter("observations per assessment", count("a number of looks", 1, 100), 1)
    forgive: Any = parameter(
        "with looks: bad observations that still leave a good assessment", count("forgiveness", 0, 99), 0
    )
    slip: Any = parameter("probability that an intended defection becomes cooperation", ERROR_RATE, 0.0)

    @property
    def is_simultaneous(self) -> bool:
        """Whether all observers see the same action of a donor."""
        return "shared" in np.ravel(self.witness)

    def differs_from_paper(self, apart_from: tuple[str, ...] = ()) -> Any:
        """True or false, for all points or for each."""
        others = (each for each in fields(self) if each.name not in apart_from)
        return reduce(np.logical_or, (getattr(self, each.name) != each.default for each in others))

    def check(self, model: "Model") -> None:
        forgive, looks = np.max(self.forgive), np.min(self.looks)
        if forgive >= looks:
            raise Refusal(
                f"forgive is {forgive}, but must be less than looks, which is {looks}, or nobody is ever "
                "thought bad; to pair several values of the two, use cases",
                *("forgive", "looks"),
            )


OBSERVING = Feature(
    "another way of observing",
    tuple(each.name for each in fields(Observation)),
    used=lambda model: model.in_any_type(lambda own: own.observation.differs_from_paper()),
    example={"witness": "shared"},
)
Observation.FEATURES = (OBSERVING,)
