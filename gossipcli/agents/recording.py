"""What is recorded of each generation: a line of the log."""

from ..numerics.arrays import Array
from ..numerics.compiler import inline, step
from .state import Agents, Params


def logged(keys: tuple[str, ...]) -> list[str]:
    """The names of the entries in a line of the log. The counts of the types come first."""
    by_type = (f"{name}_{key}" for name in ("n", "r", "payoff") for key in keys)
    return [*by_type, "r_after", "agreement", "cooperation"]


R_AFTER, AGREEMENT, COOPERATION = -3, -2, -1


@inline
def payoff(params: Params, given: int, received: int, left_out: int) -> float:
    """The payoff per co-player. Summed, as the paper prints it, selection would be N times too strong.

    `left_out` is how many of the cooperative actions were in games with oneself that do not count.
    """
    return (params.b * (received - left_out) - (given - left_out)) / params.co_players


@step
def record(params: Params, agents: Agents, line: Array) -> None:
    N, types = params.N, len(params.rule)
    cooperated = after = disagreeing = 0
    for s in range(types):
        n = good = given = received = 0
        for i in range(N):
            has = agents.strategy[i] == s
            n += has
            good += has * agents.before[i]
            given += has * agents.given[i]
            received += has * agents.received[i]
        left_out, cost = 0, 0.0
        for i in range(len(agents.to_self)):
            left_out += (agents.strategy[i] == s) * agents.to_self[i]
        for i in range(len(agents.gossip_cost)):
            cost += (agents.strategy[i] == s) * agents.gossip_cost[i]
        line[s] = n
        line[types + s] = good / (n * N)
        line[2 * types + s] = (payoff(params, given, received, left_out) - cost) / n
        cooperated += given
    for i in range(N):
        after += agents.after[i]
        disagreeing += agents.after[i] * (N - agents.after[i])
    line[R_AFTER] = after / N**2
    line[AGREEMENT] = 1 - 2 * disagreeing / N**3
    line[COOPERATION] = cooperated / N**2
