"""The parameters of a finite population, and what follows from them without running it."""

from typing import NamedTuple

import numpy as np

MORAN, WRIGHT_FISHER, ONE_SOURCE = range(3)
PROCESSES = {"moran": MORAN, "wright_fisher": WRIGHT_FISHER}

# A Moran period leaves an observer's own earlier view the weight e^(−τN/2): here, under 10⁻³.
SHORTCUT_FROM = 14


class Setting(NamedTuple):
    """`amount` is τ, or Q for one source."""

    N: int
    norm_p: float
    norm_q: float
    bc: float
    ua: float
    ue: float
    process: int
    amount: float
    mu: float
    nu: float
    plain: bool  # method: events
    omega: float = 0.0
    mutation: float = 0.0

    @property
    def flips(self) -> tuple[float, float]:
        """The chances that a copy turns good to bad and bad to good. Moran time runs twice as fast."""
        scale = (2 if self.process == MORAN else 1) / self.N
        return scale * self.mu, scale * self.nu

    @property
    def steps(self) -> float:
        """Moran triplets or Wright–Fisher rounds in one period."""
        if self.process == ONE_SOURCE:
            return 0.0
        return float(np.floor(self.amount * (self.N**3 / 2 if self.process == MORAN else self.N) + 0.5))

    @property
    def shortcut(self) -> bool:
        """Whether the end of a period is drawn in one step."""
        if self.plain or self.steps == 0:
            return False
        if self.process == WRIGHT_FISHER:
            return True
        return self.amount * self.N >= SHORTCUT_FROM - 1e-9 and sum(self.flips) <= 1
