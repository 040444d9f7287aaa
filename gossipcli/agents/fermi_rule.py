"""Strategy change: pairwise comparison by the Fermi rule, and mutation (docs/simulator.md)."""

import math

from ..numerics.arrays import Array
from ..numerics.compiler import inline, step
from .recording import COOPERATION, payoff
from .state import Agents, Params
from .stream import anyone, shuffle, uniform


@step
def place(params: Params, agents: Agents, counts: Array, line: Array, rng: Array) -> None:
    """Give individuals their first strategies: in order, as placed, or at random where positions differ."""
    placed = 0
    for s in range(len(counts)):
        for i in range(placed, placed + counts[s]):
            agents.strategy[i] = s
        placed += counts[s]
        line[s] = counts[s]
    if len(params.placement):
        for i in range(params.N):
            agents.strategy[i] = params.placement[i]
    elif params.shuffled:
        shuffle(rng, agents.strategy, params.N, params.N)
    line[COOPERATION] = math.nan


@inline
def has_fixed(params: Params, line: Array) -> bool:
    """Whether one strategy has taken over for good, which never happens with mutation."""
    most = 0.0
    for s in range(len(params.rule)):
        most = max(most, line[s])
    return params.mutation == 0 and most == params.N


@step
def update(params: Params, agents: Agents, counts: Array, rng: Array) -> None:
    """A random i may copy a random j by the Fermi rule. Then each individual may mutate."""
    N, strategy = params.N, agents.strategy
    given, received, gossip_cost = agents.given, agents.received, agents.gossip_cost
    i, j = anyone(rng, N), anyone(rng, N)
    own, other = (agents.to_self[i], agents.to_self[j]) if len(agents.to_self) else (0, 0)
    difference = payoff(params, given[i], received[i], own) - payoff(params, given[j], received[j], other)
    if len(gossip_cost):
        difference -= gossip_cost[i] - gossip_cost[j]
    if uniform(rng) < 1 / (1 + math.exp(params.omega * difference)):
        _adopt(strategy, counts, int(i), strategy[j])
    passed = 0.0
    while params.mutation > 0:
        passed += math.log1p(-uniform(rng)) // math.log1p(-params.mutation) if params.mutation < 1 else 0.0
        if not passed < N:
            break
        _adopt(strategy, counts, int(passed), int(len(params.rule) * uniform(rng)))
        passed += 1


@inline
def _adopt(strategy: Array, counts: Array, i: int, new: int) -> None:
    counts[strategy[i]] -= 1
    counts[new] += 1
    strategy[i] = new
