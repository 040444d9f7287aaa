"""Invasion fitness by agent-based simulation: the payoff of one invader less the mean of the residents'.

The invader visits the residents' positions in turn. Each visit gives one mean, and the standard error comes
from how these vary at each position. docs/numerics.md has the method.
"""

import math
from typing import NamedTuple

import numpy as np

from ..agents.estimates import standard_errors
from ..agents.recording import AGREEMENT, COOPERATION
from ..agents.run import Run
from ..agents.seeds import seeds_of
from ..agents.simulation import Simulation
from ..custom.printing import printing
from ..model.invasion import INVADERS
from ..numerics.arrays import Array
from ..spec.model import Model
from ..spec.norms import ACTION_RULES, ALLC, ALLD

DECISIVE = 2  # standard errors from 0, beyond which a sign counts as known
_GLANCE_VISITS, _PILOT_VISITS, _MAIN_VISITS = 32, 64, 128  # in all, unless there are more positions
_FIRST_STRETCH = 128  # generations, from which the correlation time is first estimated
_TIMES_PER_STRETCH = 20  # correlation times that a stretch must hold for that estimate to be trusted
_SPARE = 1.5  # the main run is this much longer than its pilot suggests, so that it seldom falls short
_MOST_HELD = 2**16  # generations of a visit that are in memory at once
_GO_ON = np.zeros(0, int)


class Effort(NamedTuple):
    """The solver's options that say how the simulation is run."""

    precision: float
    generations: int  # the most that are measured for one estimate
    burn_in: int
    seed: int
    method: str
    halt: Array


class Estimate(NamedTuple):
    """The result of one run. Without an invader, `mean` and `error` are those of the cooperation rate."""

    mean: float
    error: float
    agreement: float
    reputations: Array  # by type, before gossip; NaN for a type that is absent
    capped: bool = False  # whether `generations` kept it from the precision that was wanted
    too_short: bool = False  # whether it kept the run from outlasting the correlation time

    def sign(self, errors: float = DECISIVE) -> int:
        """1 or −1 if the mean is more than so many standard errors from 0, and otherwise 0."""
        return int(np.sign(self.mean)) if abs(self.mean) > errors * self.error else 0


def invaders_to_resist(model: Model, against: str) -> list[str]:
    """The names of the types or action rules that `against` stands for."""
    types = model.population.types
    if against == "both":
        return [types.names[index] for index in model.population.invaders]
    if against != "all":
        return [against]
    own = model.types[types.resident].game.act
    named = dict(zip((ALLC, ALLD), INVADERS["both"], strict=True))
    return [named.get(rule, rule) for rule in ACTION_RULES if rule != own]


def is_twin(model: Model, invader: str) -> bool:
    """Whether an invader differs from the residents in name only, so that it is neutral for certain."""
    names = model.population.types.names
    return invader in names and bool(model.by_point(1).twins()[0, names.index(invader)])


class Trial:
    """A burnt-in population of residents with one invader, or with none. Each estimate continues its run.

    `model` has one point. Trials that differ in `number` have independent random numbers.
    """

    def __init__(self, model: Model, invader: str | None, effort: Effort, number: int = 0) -> None:
        types = model.population.types
        if invader is not None and invader not in types.names:
            model = model.among([*types.names, invader], types.resident)
        names = model.population.types.names
        self.effort, self.n_types, self.resident = effort, len(names), types.resident
        self.invader = None if invader is None else names.index(invader)

        simulation = Simulation(model, effort.method)
        self.residents = np.full(simulation.N, self.resident) if model.placement is None else model.placement
        self.positions, self.weights = self._positions(model)
        counts = np.bincount(self._layout(self.positions[0]), minlength=self.n_types)
        (seed,) = seeds_of(simulation, counts, effort.seed, [number])
        self.run = Run(simulation, counts, [*seed.tolist(), *(invader or "").encode()], 0, effort.halt)
        self.play = printing.to_standard_error()(self.run.play) if model.update_rule else self.run.play
        self.play(self.run.log[:1], counts, 0, False)  # makes the population, and plays no generation
        self._move_to(self.positions[0])
        self._mean(0, after=effort.burn_in)
        self.unit_variance: float | None = None  # the last estimate's variance, times its generations
        self.correlation_time, self.settled = self._correlation_time()

    def glance(self) -> Estimate:
        """A rough estimate, from a short visit to each position."""
        return self._estimate(self._visits(_GLANCE_VISITS, least=1), self._shortest_visit)

    def measure(self, precision: float) -> Estimate:
        """An estimate with a standard error of at most `precision`, as far as `generations` allows.

        A run that stopped once its own error looked small enough would understate that error. So a pilot
        fixes the length of the main run, and is then discarded. A main run that falls short of the
        precision serves as the pilot of a longer one.
        """
        if self.unit_variance is None:  # otherwise this trial's last estimate is the pilot
            self._estimate(self._visits(_PILOT_VISITS), self._shortest_visit)
        visits = self._visits(_MAIN_VISITS)
        while True:
            needed = _SPARE * (self.unit_variance or 0.0) / precision**2
            length = max(math.ceil(needed / visits.sum()), self._shortest_visit)
            found = self._estimate(visits, length)
            if found.error <= precision or length >= self._longest_visit(visits):
                return found._replace(capped=found.error > precision)

    def _positions(self, model: Model) -> tuple[Array, Array]:
        """One member of each set of the first type's individuals who are alike, and each set's weight."""
        N = len(self.residents)
        kinds = np.zeros(N, int)
        if self.invader is not None and model.update_rule and not model.update_rule.has_well_mixed_form:
            kinds = np.arange(N)  # a rule in the general form may treat each individual differently
        elif self.invader is not None and model.structure is not None:
            kinds = np.repeat(np.arange(len(model.structure)), model.structure.sizes)
        held = np.flatnonzero(self.residents == self.resident)
        _, first, sizes = np.unique(kinds[held], return_index=True, return_counts=True)
        return held[first], sizes / len(held)

    def _layout(self, position: int) -> Array:
        """Each individual's type, with the invader at this position."""
        layout = self.residents.copy()
        if self.invader is not None:
            layout[position] = self.invader
        return layout

    def _move_to(self, position: int) -> None:
        self.run.world.agents.strategy[: len(self.residents)] = self._layout(position)

    def _series(self, length: int) -> Array:
        """Play so many generations. Each gives a row with the fields of `Estimate`, but for the error."""
        chunk, K = len(self.run.log) - 1, self.n_types
        series = np.empty((length, 2 + K))
        for done in range(0, length, chunk):
            log = self.run.log[: 1 + min(chunk, length - done)]
            self.play(log, _GO_ON, 0, False)
            if self.effort.halt[0]:
                raise InterruptedError("the run was stopped")
            lines, rows = log[1:], series[done : done + chunk]
            if self.invader is None:
                rows[:, 0] = lines[:, COOPERATION]
            else:
                rows[:, 0] = lines[:, 2 * K + self.invader] - lines[:, 2 * K + self.resident]  # payoffs
            rows[:, 1], rows[:, 2:] = lines[:, AGREEMENT], lines[:, K : 2 * K]
        return series

    def _mean(self, length: int, after: int = 0) -> Array:
        """The mean of `_series` over so many generations, `after` some that are not measured."""
        total = np.zeros(2 + self.n_types)
        for done in range(0, after + length, _MOST_HELD):
            series = self._series(min(_MOST_HELD, after + length - done))
            total += series[max(after - done, 0) :].sum(axis=0)
        return total / max(length, 1)

    def _correlation_time(self) -> tuple[float, bool]:
        """The longest integrated autocorrelation time of any series, and whether the run could tell it.

        Ever longer stretches are played until one is long enough, so a slow transient is also waited out.
        """
        length = max(min(_FIRST_STRETCH, self.effort.generations), 4)
        while True:
            series = self._series(length)
            series = series[:, series.std(axis=0) > 1e-12]
            time = float(np.max(length * standard_errors(series) ** 2 / series.var(axis=0), initial=1.0))
            if length >= _TIMES_PER_STRETCH * time or 2 * length > self.effort.generations:
                return time, length >= _TIMES_PER_STRETCH * time
            length *= 2

    @property
    def _shortest_visit(self) -> int:
        return math.ceil(2 * self.correlation_time)

    def _longest_visit(self, visits: Array) -> int:
        return max(self.effort.generations // int(visits.sum()), 1)

    def _visits(self, total: int, least: int = 2) -> Array:
        """How often each position is visited: in proportion to its weight, and at least `least` times."""
        total = max(min(total, self.effort.generations // self._shortest_visit), 4)
        return np.asarray(np.maximum(np.round(total * self.weights), least), int)

    def _visit_means(self, visits: Array, length: int) -> list[Array]:
        """Go round the positions until each has had its visits. Gives each one's means, by visit."""
        if len(visits) == 1 and visits[0] * length <= _MOST_HELD:  # one stretch is quicker than many
            return [self._series(visits[0] * length).reshape(visits[0], length, -1).mean(axis=1)]
        # After a move, reputations must forget where the invader was.
        settling = 2 + math.ceil(3 * self.correlation_time) if len(visits) > 1 else 0
        by_position: list[list[Array]] = [[] for _ in visits]
        for turn in range(visits.max()):
            for index in np.flatnonzero(visits > turn):
                self._move_to(self.positions[index])
                by_position[index].append(self._mean(length, after=settling))
        return [np.array(own) for own in by_position]

    def _estimate(self, visits: Array, length: int) -> Estimate:
        """An estimate from so many visits to each position, each measured for `length` generations."""
        length = min(length, self._longest_visit(visits))
        each = self._visit_means(visits, length)
        mean, agreement, *reputations = self.weights @ np.array([own.mean(axis=0) for own in each])
        variances = [_variance_of_mean(own[:, 0], mean) for own in each]
        error = math.sqrt(self.weights**2 @ variances)
        self.unit_variance = error**2 * int(visits.sum()) * length
        return Estimate(float(mean), error, agreement, np.array(reputations), too_short=not self.settled)


def _variance_of_mean(means: Array, overall: float) -> float:
    """The variance of one position's mean over its visits."""
    if len(means) == 1:  # the difference between positions then counts as noise, which overstates it
        return float((means[0] - overall) ** 2)
    if len(means) < _GLANCE_VISITS:
        return float(means.var(ddof=1) / len(means))
    return float(standard_errors(means[:, None])[0] ** 2)  # enough to show a correlation between visits
