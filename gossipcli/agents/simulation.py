"""The parameters of a finite population, and what follows from them without running it."""

from typing import NamedTuple

import numpy as np

from ..custom.rule import UpdateRule
from ..model.observing import Observing
from ..model.strategies import Customs, GossipTraits
from ..networks.structure import Structure

MORAN, WRIGHT_FISHER, ONE_SOURCE = range(3)
PROCESSES = {"moran": MORAN, "wright_fisher": WRIGHT_FISHER}

# A Moran period leaves an observer's own earlier view the weight e^(−τN/2): here, under 10⁻³.
SHORTCUT_FROM = 14
MOST_DRAWN = 200  # people
_LARGEST_CHAIN = 2000  # people, for the matrix of a rule by share


NEVER, ALWAYS, THE_GOOD = 0b0000, 0b1111, 0b0101


class Type(NamedTuple):
    # By 4 · (donor seen as good) + 2 · (recipient seen as good) + helped: the chance of the verdict "good".
    verdicts: tuple[float, ...]
    rule: int  # a bit for each act, from the highest: to the bad and the good if it feels bad, then if good
    habits: GossipTraits | None = None  # unless all gossip as in the paper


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
    # Beyond the paper
    third_order: str = ""  # `judge` and `act` in a row, in place of norm_p and norm_q
    sources: int = 1
    quorum: int = 0  # sources who must think someone good; 0 if there is no quorum
    structure: Structure | None = None
    nu_out: float = 0.0  # in a society, ν where speaker and subject are in different groups; μ+ν stays
    initial_views: float | None = None  # without it, the first views and the first acts are all random
    types: tuple[Type, ...] = ()  # unless they are the paper's
    customs: Customs | None = None  # if they have habits
    observing: Observing = Observing()
    hearing: UpdateRule | None = None
    counts: bool = False  # method: counts

    @property
    def draws_everyone(self) -> bool:
        """With counts: where errors are so rare that the sums of all views are far from normal."""
        return self.N * self.ua < 1 and self.N <= MOST_DRAWN

    @property
    def looks_as_in_the_paper(self) -> bool:
        """Errors of perception and slips only change a chance."""
        return self.observing._replace(misperceive=0.0, slip=0.0) == Observing()

    @property
    def everyone(self) -> tuple[Type, ...]:
        if self.types:
            return self.types
        verdicts: tuple[float, ...] = (self.norm_q, self.norm_p, 0.0, 1.0) * 2
        rule = THE_GOOD
        if self.third_order:
            verdicts = tuple(float(verdict == "G") for verdict in self.third_order[:8])
            rule = int(self.third_order[8:].replace("C", "1").replace("D", "0"), 2)
        return Type(verdicts, ALWAYS), Type(verdicts, NEVER), Type(verdicts, rule)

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
        if self.hearing:
            return (
                self.hearing.by_share and self.N <= _LARGEST_CHAIN and self._forgets_own_views(self.hearing)
            )
        if self.structure is not None or self.customs:
            return sum(self.flips) <= 1
        if self.process == WRIGHT_FISHER:
            return True
        return self.amount * self.N >= SHORTCUT_FROM - 1e-9 and sum(self.flips) <= 1

    def _forgets_own_views(self, hearing: UpdateRule) -> bool:
        """As well as a Moran period must. A rule may cling to them."""
        if_bad, if_good = hearing.table(*self.flips)
        forgotten = 1 - float(np.abs(if_good - if_bad).max())  # in a conversation
        return forgotten > 0 and forgotten * self.amount * self.N >= SHORTCUT_FROM - 1e-9
