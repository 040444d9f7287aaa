"""Runs of a population: to fixation, or at a fixed mix."""

import ctypes
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array
from .engines import World, engine
from .estimates import BatchMeans
from .evolution import COOPERATION, logged
from .simulation import Simulation
from .state import allocate, rules

_CHUNK = 4096  # generations in one call of the compiled loop
_GO_ON = np.zeros(0, int)
Play = Callable[[Array, Array, int, bool], int]  # see `engines.generations`


class Outcome(NamedTuple):
    generation: int  # the last
    counts: list[float]  # of the strategies then
    cooperation: float  # the mean over the run
    shares: list[float]  # the strategies' means over the run
    fixed: bool


class Run:
    """One population's arrays. `restart` begins another run in them."""

    def __init__(
        self, simulation: Simulation, counts: Array, seed: list[int] | Array, burn_in: int, halt: Array
    ) -> None:
        self.simulation, self.counts, self.burn_in, self.halt = (
            simulation,
            np.array(counts, int),
            burn_in,
            halt,
        )
        self.generator = np.random.Generator(np.random.SFC64(0))
        address = self.generator.bit_generator.ctypes.state_address
        self.rng = np.ctypeslib.as_array((ctypes.c_uint64 * 4).from_address(address))
        self.play = self._by_counts() if simulation.by_counts else self._by_agents()
        self.log = np.zeros((1 + _CHUNK, len(logged(("",) * len(counts)))))
        self.restart(seed)

    def _by_agents(self) -> Play:
        simulation = self.simulation
        self.population, self.matrices, self.bits = allocate(simulation)
        generations, plan = engine(simulation, self.population, self.generator)
        world = World(rules(simulation), self.population, self.bits, self.matrices, plan, self.rng, self.halt)

        def play(log: Array, counts: Array, burn_in: int, evolve: bool) -> int:
            played = generations(world, log, counts, burn_in, evolve)
            if simulation.model.update_rule and hasattr(plan, "failure"):
                from .gossip_period.update_rules import report_failure

                report_failure(simulation.model.update_rule, plan)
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
        """The series of each logged quantity."""
        series = BatchMeans(length, self.log.shape[1])
        for log in self._live(length, evolve=False):
            series.add(log[1:])
        return series

    def image(self, length: int) -> Array:
        """The share of generations in which each observer thought each subject good, after gossip."""
        N = self.simulation.N
        good = np.zeros((N, N), np.int64)
        for _ in self._live(length, evolve=False, chunk=1):
            packed = self.bits.views.astype("<u2", copy=False).view(np.uint8)
            good += (
                self.matrices.views if self.simulation.by_events else np.unpackbits(packed, 1, N, "little")
            )
        return good / length

    def evolve(self, cap: int) -> Outcome:
        """Until one strategy is left, or for `cap` generations."""
        types, played, helped = len(self.counts), 0, 0.0
        heads = np.zeros(types)  # summed over the generations
        for log in self._live(cap, evolve=True):
            played += len(log) - 1
            helped += log[1:, COOPERATION].sum()
            heads += np.add.reduce(log[1:, :types])
        last = log[-1].tolist()
        counts, N = last[:types], self.simulation.N
        if played:
            cooperation, shares = helped / played, [total / (N * played) for total in heads.tolist()]
        else:  # one strategy had the whole population from the start
            cooperation, shares = last[COOPERATION], [count / N for count in counts]
        return Outcome(
            generation=played, counts=counts, cooperation=cooperation, shares=shares, fixed=self.fixed(counts)
        )

    def trace(self, cap: int, every: int) -> Array:
        """`evolve`, as rows of generation, head counts and cooperation: the start, some between, the end."""
        records, played = [], 0
        for log in self._live(cap, evolve=True):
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

    def _live(self, length: int, evolve: bool, chunk: int = _CHUNK) -> Iterator[Array]:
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
