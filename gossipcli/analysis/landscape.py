"""The payoffs and cooperation of one setting at every composition, as the dynamics ask for them."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import combinations_with_replacement
from math import prod

import numpy as np

from ..numerics.arrays import Array, take
from ..numerics.chebyshev import Series
from ..theories.theory import Mixture, Problem, Reputations
from . import outcomes
from .corners import Corners

_CHUNK = 2048  # compositions at a time
_USUAL_SOLVES = 300
_LATTICE = 6  # steps along an edge
_FEW, _MOST_NODES = 1000, 129 * 65
Quantities = Callable[[Array], tuple[Array, ...]]  # from rows of frequencies to arrays with a row for each

Solved = tuple[Problem, Array, Reputations]  # some compositions, with their problem and its answer


class Landscape:
    """A problem with one point, solved at any compositions. Arrays are by composition and type.

    `N` is the number of individuals, for payoffs without self-play under the theory of a large population.
    If it `remembers`, a second question about the same compositions does not solve the theory again.
    """

    def __init__(self, problem: Problem, N: int | None = None, remembers: bool = False) -> None:
        self.N, self.remembers = N, remembers
        self._known: dict[bytes, Reputations] = {}
        self.problem = problem.asking(solves=_USUAL_SOLVES)
        self.scale = 1 + float(problem.model.game.bc[0])  # of payoffs: b + c
        self.tie = float(outcomes.ties(problem)[0]) * self.scale
        self._corners = Corners(self.problem)

    def payoffs(self, mixes: Array) -> Array:
        solved = self._solved(mixes)
        return np.concatenate([outcomes.payoffs(problem, found, self.N) for problem, _, found in solved])

    def replicator_payoffs(self, mixes: Array) -> Array:
        """As `payoffs`, but whole individuals decide the direction of selection near a vertex."""
        return np.concatenate([self._corners.payoffs(np.zeros(len(m), int), m) for m in self._chunks(mixes)])

    def cooperation(self, mixes: Array) -> Array:
        return np.concatenate([outcomes.mean(mix, found.given) for _, mix, found in self._solved(mixes)])

    def averages(self, mixes: Array) -> tuple[Array, ...]:
        """By composition: the cooperation rate, the mean reputation before gossip, and the agreement."""
        pieces = [
            (outcomes.mean(mix, found.given), outcomes.mean(mix, found.before), 1 - 2 * found.d2)
            for _, mix, found in self._solved(mixes)
        ]
        return tuple(map(np.concatenate, zip(*pieces, strict=True)))

    def members(self, mixes: Array) -> tuple[Array, ...]:
        """For payoff variation: payoff, given, received, discrimination and the fields of `Mixture`."""
        pieces = []
        for problem, mix, found in self._solved(mixes):
            payoffs = outcomes.payoffs(problem, found, self.N)
            pieces.append(
                (
                    payoffs,
                    found.given,
                    found.received,
                    found.discrimination,
                    *_distribution_within_types(mix, found),
                )
            )
        return tuple(map(np.concatenate, zip(*pieces, strict=True)))

    def worst_diagnostics(self, also: Sequence[Array] = ()) -> dict[str, float]:
        """Each diagnostic at its worst, over a coarse lattice and the compositions `also`."""
        if not self.problem.theory.diagnostics:
            return {}
        surveyed = self._survey(also) if len(also) else self._on_lattice
        pieces = [outcomes.diagnostics(*each) for each in surveyed]
        return {key: float(max(piece[key].max() for piece in pieces)) for key in pieces[0]}

    def cooperation_of_each_type_alone(self) -> Array:
        """The cooperation rate at each vertex. Diagnostics need the vertices too, and share the solve."""
        if not self.problem.theory.diagnostics:
            return self.cooperation(np.eye(len(self.problem.model.population.types)))
        mixes = np.concatenate([mix for _, mix, _ in self._on_lattice])
        given = np.concatenate([found.given for _, _, found in self._on_lattice])
        return np.asarray((given * (mixes == 1)).sum(axis=0))

    @cached_property
    def _on_lattice(self) -> list[Solved]:
        return self._survey(())

    def _survey(self, also: Sequence[Array]) -> list[Solved]:
        """The theory on a coarse lattice and at the compositions `also`, for the types that are present."""
        types = len(self.problem.model.population.types)
        lattice = combinations_with_replacement(np.eye(types), _LATTICE if types <= 3 else 2)
        mixes = np.unique([*(np.mean(corners, axis=0) for corners in lattice), *also], axis=0)
        return list(Landscape(self.problem.asking(absent_too=False))._solved(mixes))

    def cheaply(self, quantities: Quantities, tolerance: float) -> Quantities:
        """`quantities`, but interpolated for many compositions of three types, if that converges."""
        series: list[Series] = []
        shapes: list[tuple[int, ...]] = []

        def flat(mixes: Array) -> Array:
            found = quantities(mixes)
            shapes[:] = [part.shape[1:] for part in found]
            return np.hstack([part.reshape(len(mixes), -1) for part in found])

        def interpolated(mixes: Array) -> tuple[Array, ...]:
            if not series and len(mixes) > _FEW and mixes.shape[1] == 3:
                series.append(Series(flat, tolerance, most=min(len(mixes), _MOST_NODES)))
            if not (series and series[0].converged):
                return quantities(mixes)
            parts = np.split(series[0](mixes), np.cumsum([prod(shape) for shape in shapes])[:-1], axis=1)
            return tuple(part.reshape(-1, *shape) for part, shape in zip(parts, shapes, strict=True))

        return interpolated

    def _solved(self, mixes: Array) -> Iterator[Solved]:
        for mix in self._chunks(mixes):
            problem = take(self.problem, np.zeros(len(mix), int))
            if not self.remembers:
                yield problem, mix, problem.solve(mix)
                continue
            key = mix.tobytes()
            if key not in self._known:
                self._known[key] = problem.solve(mix)
            yield problem, mix, self._known[key]

    def _chunks(self, mixes: Array) -> Iterator[Array]:
        for first in range(0, len(mixes), _CHUNK):
            self.problem.request.check_halt()
            yield mixes[first : first + _CHUNK]


def _distribution_within_types(mix: Array, found: Reputations) -> Mixture:
    if found.mixture is not None:
        return found.mixture
    disputable = found.after * (1 - found.after)
    left = found.d2 / np.maximum(outcomes.mean(mix, disputable), 1e-300)
    return Mixture.of(found.after, disputable * np.minimum(left, 1)[:, None])
