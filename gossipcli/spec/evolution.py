"""How strategies change in a finite population: by pairwise comparison (the Fermi rule), and by mutation."""

from dataclasses import dataclass
from typing import Any

from ..parsing.domains import PROBABILITY, Number
from .part import Part, paper_parameter


@dataclass(frozen=True, eq=False)
class Evolution(Part):
    """`Evolution()` has neither selection nor mutation."""

    TITLE = "Strategy change"

    omega: Any = paper_parameter(
        "strength of selection", Number("selection", 0, 1e6), 1.0, absent=0.0, aliases=("ω",), label="ω"
    )
    mutation: Any = paper_parameter(
        "probability per individual and generation of adopting a random strategy", PROBABILITY, 0.0
    )
