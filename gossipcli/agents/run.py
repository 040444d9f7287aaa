"""Runs of a population: until a strategy fixes, or at a fixed composition."""

import ctypes
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array
from .engines import engine
from .estimates import BatchMeans
from .recording import COOPERATION, logged
from .simulation import Simulation

_CHUNK = 4096  # generations in one call of the compiled loop
_GO_ON = np.zeros(0, int)
Play = Callable[[Array, Array, int, bool], int]  # see `engines.generations`


class Outcome(NamedTuple):
    generation: int  # the last
    counts: list[float]  # of the strategies then
    cooperation: float  # the mean over the run
    frequencies: list[float]  # of the strategies, averaged over the run
    fixed: bool


class Run:
    """One population's arrays. `restart` begins another run in them."""

    def __init__(
        self, simulation: Simulation, counts: Array, seed: list[int] | Array, burn_in: int, halt: Array
    ) -> None:
        self.simulation, self.burn_in, self.halt = simulation, burn_in, halt
        self.counts = np.array(counts, int)
        self.generator = np.random.Generator(np.random.SFC64(0))
        address = self.generator.bit_generator.ctypes.state_address
        self.rng = np.ctypeslib.as_array((ctypes.c_uint64 * 4).from_address(address))
        self.play = self._by_counts() if simulation.by_counts else self._by_agents()
        self.log = np.zeros((1 + _CHUNK, len(logged(("",) * len(counts)))))
        self.restart(seed)

    def _by_agents(self) -> Play:
        generations, self.world = engine(self.simulation, self.generator, self.rng, self.halt)
        rule, plan = self.simulation.model.update_rule, self.world.gossip_plan
        if rule is None or rule.has_well_mixed_form or not self.simulation.steps:
            return partial(generations, self.world)
        from .gossip_period.update_rules import report_failure

        def play(log: Array, counts: Array, burn_in: int, evolve: bool) -> int:
            played = generations(self.world, log, counts, burn_in, evolve)
            report_failure(rule, plan if self.simulation.by_events else plan[1])
            return played

        return play

    def _by_counts(self) -> Play:
        from .counts import generation, plan

        arguments = plan.plan_of(self.simulation), generation.allocate(), self.rng, self.halt
        return partial(generation.generations, *arguments)

    def restart(self, seed: list[int] | Array) -> None:
        self.rng[:] = np.random.SFC64(seed).state["state"]["state"]
        self.fresh = True

    def measure(self, length: int) -> BatchMeans:
        """Run for `length` generations without strategy change, and give each logged quantity's series."""
        series = BatchMeans(length, self.log.shape[1])
        for log in self._stretches(length, evolve=False):
            series.add(log[1:])
        return series

    def image(self, length: int) -> Array:
        """The fraction of generations in which each observer viewed each subject as good, after gossip."""
        N = self.simulation.N
        good = np.zeros((N, N), np.int64)
        for _ in self._stretches(length, evolve=False, chunk=1):
            views = self.world.images.views
            if not self.simulation.by_events:
                views = np.unpackbits(views.astype("<u2", copy=False).view(np.uint8), 1, N, "little")
            good += views
        return good / length

    def evolve(self, cap: int) -> Outcome:
        """Let strategies change until one is left, or for `cap` generations."""
        types, played, cooperated = len(self.counts), 0, 0.0
        totals = np.zeros(types)  # summed over the generations
        for log in self._stretches(cap, evolve=True):
            played += len(log) - 1
            cooperated += log[1:, COOPERATION].sum()
            totals += np.add.reduce(log[1:, :types])
        last = log[-1].tolist()
        counts, N = last[:types], self.simulation.N
        if played:
            cooperation = cooperated / played
            frequencies = [total / (N * played) for total in totals.tolist()]
        else:  # one strategy had the whole population from the start
            cooperation, frequencies = last[COOPERATION], [count / N for count in counts]
        return Outcome(
            generation=played,
            counts=counts,
            cooperation=cooperation,
            frequencies=frequencies,
            fixed=self.fixed(counts),
        )

    def trace(self, cap: int, every: int) -> Array:
        """`evolve`, as rows of generation, counts and cooperation: the start, some between, the end."""
        records, played = [], 0
        for log in self._stretches(cap, evolve=True):
            generations = played + np.arange(len(log), dtype=np.int64)
            lines = np.column_stack([generations, log[:, : len(self.counts)], log[:, COOPERATION]])
            is_new = (generations > played) | (played == 0)  # the stretch before ended on the first line
            records.append(lines[is_new & (generations % every == 0)])
            played += len(log) - 1
        if played % every:
            records.append(lines[-1:])
        return np.concatenate(records)

    def fixed(self, counts: list[float]) -> bool:
        return self.simulation.model.evolution.mutation == 0 and max(counts) == self.simulation.N

    def _stretches(self, length: int, evolve: bool, chunk: int = _CHUNK) -> Iterator[Array]:
        """Stretches of the log. The first line of each is the generation before it."""
        for done in range(0, length, chunk):
            log = self.log[: 1 + min(chunk, length - done)]
            counts, burn_in = (self.counts, self.burn_in) if self.fresh else (_GO_ON, 0)
            self.fresh = False
            played = self.play(log, counts, burn_in, evolve)
            if self.halt[0]:
                raise InterruptedError("the run was stopped")
            yield log[: 1 + played]
            if played < len(log) - 1:
                return
            log[0] = log[-1]
