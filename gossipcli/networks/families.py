"""Families of networks, and the networks that networkx has by name."""

from collections.abc import Callable
from math import isqrt
from typing import Any, NamedTuple

import numpy as np

from ..numerics.arrays import Array
from . import known
from .network import MOST_PEOPLE, MOST_TIES, Network

Ends = tuple[Array, Array]  # of each tie


class Recipe(NamedTuple):
    N: int
    degree: int
    rewiring: float
    network_seed: int


def _scale_free(nx: Any, r: Recipe) -> Any:
    """A Barabási–Albert network, grown from a clique so that its mean degree is exactly as asked."""
    return nx.barabasi_albert_graph(r.N, r.degree // 2, r.network_seed, nx.complete_graph(r.degree + 1))


def _from_networkx(make: Callable[[Any, Recipe], Any]) -> Callable[[Recipe], Ends]:
    def ends(recipe: Recipe) -> Ends:
        import networkx

        graph = make(networkx, recipe)
        number = {node: i for i, node in enumerate(sorted(graph))}
        pairs = np.array([[number[a], number[b]] for a, b in graph.edges], int).reshape(-1, 2)
        return pairs[:, 0], pairs[:, 1]

    return ends


def _ring(r: Recipe) -> Ends:
    node, step = np.divmod(np.arange(r.N * r.degree // 2), r.degree // 2)
    return node, (node + step + 1) % r.N


class Family(NamedTuple):
    ends: Callable[[Recipe], Ends]
    takes: tuple[str, ...] = ()
    may_split: bool = False  # into several components


# The first three take a line each, which is less than importing networkx costs.
FAMILIES = {
    "complete": Family(lambda r: np.triu_indices(r.N, 1)),
    "star": Family(lambda r: (np.zeros(r.N - 1, int), np.arange(1, r.N))),
    "ring": Family(_ring, ("degree",)),
    "lattice": Family(_from_networkx(lambda nx, r: nx.grid_2d_graph(isqrt(r.N), isqrt(r.N), periodic=True))),
    "random": Family(
        _from_networkx(lambda nx, r: nx.gnm_random_graph(r.N, r.N * r.degree // 2, r.network_seed)),
        ("degree", "network_seed"),
        may_split=True,
    ),
    "small_world": Family(
        _from_networkx(lambda nx, r: nx.watts_strogatz_graph(r.N, r.degree, r.rewiring, r.network_seed)),
        ("degree", "rewiring", "network_seed"),
        may_split=True,
    ),
    "scale_free": Family(_from_networkx(_scale_free), ("degree", "network_seed")),
}
# The families' names in the literature. A file with such a name takes precedence.
ALIASES = {
    "random": ("erdos_renyi", "Erdős–Rényi"),
    "small_world": ("watts_strogatz",),
    "scale_free": ("barabasi_albert", "Barabási–Albert"),
}
NAMED = {
    "karate": "karate_club_graph",
    "florentine": "florentine_families_graph",
    "les_miserables": "les_miserables_graph",
}


def objection(name: str, N: int, degree: int) -> str | None:
    """Why this family has no network of this size and degree, or None if it has one."""
    has_degree = "degree" in FAMILIES[name].takes
    ties = N * (N - 1) // 2 if name == "complete" else N * degree // 2 * has_degree
    most_ties = MOST_TIES if name == "complete" else MOST_TIES // 4
    if N > MOST_PEOPLE or ties > most_ties:
        limit = f"{MOST_PEOPLE:,} individuals" if N > MOST_PEOPLE else f"{most_ties:,} ties, with {ties:,}"
        return f"{name} with N = {N:,} is past the limit of {limit}; groups take any N"
    if name == "lattice" and (isqrt(N) ** 2 != N or N < 9):
        side = max(isqrt(N), 3)
        return (
            f"a lattice is square, with a side of at least 3, but N is {N}; "
            f"take {side**2} or {(side + 1) ** 2}"
        )
    if has_degree and degree >= N:
        return f"degree is {degree}, but must be below N = {N}"
    if has_degree and degree % 2 and name != "random":
        return f"degree is {degree}, but {name} needs an even one"
    return None


def key_of(name: str, recipe: Recipe) -> str:
    """The key of this family's network, which is built and added to `known` if it is new."""
    key = " ".join([name, *(f"{part}={getattr(recipe, part)}" for part in ("N", *FAMILIES[name].takes))])
    if not known.has(key):
        source, target = FAMILIES[name].ends(recipe)
        names = [str(i) for i in range(recipe.N)]
        known.remember(key, Network.of(names, source, target, np.ones(len(source)), directed=False))
    return key
