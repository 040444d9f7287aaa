"""A shortcut for all-DISC on a connected network of mutual ties, without noise (docs/numerics.md).

A period takes the disagreement X before gossip to Φ(X). X is nearly constant, so Φ(X) is nearly a multiple of
S = Φ(1), the probability that two lineages have not coalesced. The remainder is found by defect correction.
`threshold` scans the uncorrected model, and then corrects each end of a stable interval. Where the
corrections do not converge, the full pair equations are solved.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from ...model.arrays import ByStrategy
from ...networks.structure import Structure
from ...numerics.arrays import Array, take
from ...numerics.exponential import series_terms, series_weights
from ...numerics.fixed_point import NotSettled, fixed_point
from ...spec.model import Model
from ..assessment import LinearTerms
from ..mean_field import second_order_assessment
from ..theory import Request

_FEWEST = 50  # individuals, below which the full pair equations are as quick
_MOST_JUMPS = 1e6
_MOST_CORRECTIONS = 12
_ROOM = 2e8  # bytes, for the matrices S of one series
_TILE = 256
_TOLERANCE = 1e-8  # of what is left to correct; the error is then ten times smaller
_ROUGH_MISS = 5e-4  # the mean size of what a rough solve may miss; its signs all but cancel


class MeanViews(NamedTuple):
    before: Array  # by strategy
    after: Array
    d2: float


def strategy_terms(model: Model) -> ByStrategy:
    """The assessment of ALLC, ALLD and DISC at one point, each as `LinearTerms` of plain numbers."""
    terms = np.array(second_order_assessment(model).linear())[:, 0, :, 1]
    return ByStrategy(*(LinearTerms(*own) for own in terms.T.tolist()))


def suits(structure: Structure) -> bool:
    return (
        structure.N == len(structure) >= _FEWEST
        and structure.reversible_measure is not None
        and not structure.circles.any()
    )


def applies(model: Model, mix: Array, request: Request) -> Array:
    """For each point, whether the rank-one shortcut can solve it."""
    assert model.structure is not None
    if request.individuals < np.inf or not suits(model.structure):
        return np.zeros(model.size, bool)
    gossips = (model.transmission.tau > 0) & (model.transmission.tau * model.structure.N < _MOST_JUMPS)
    return np.asarray(gossips & (model.transmission.noise == 0) & (model.game.ua > 0) & (mix[:, -1] == 1))


def solve(model: Model, request: Request) -> Iterator[MeanViews | None]:
    """The mean views of each point, or None where the corrections do not converge."""
    assert model.structure is not None
    kind, accuracy = (np.float32, 1e-6) if request.rough else (np.float64, 1e-12)
    apart = 1 - np.eye(model.structure.N, dtype=kind)
    at_once = max(int(_ROOM / apart.nbytes), 1)
    for first in range(0, model.size, at_once):
        taus, which = np.unique(model.transmission.tau[first : first + at_once], return_inverse=True)
        unmet = _periods(model, request, apart, taus.tolist(), accuracy)
        for row, index in enumerate(which.tolist(), first):
            yield _RankOne(take(model, [row]), request, unmet[index]).settled()


def _periods(
    model: Model, request: Request, differ: Array, taus: Sequence[float], accuracy: float
) -> list[Array]:
    """The disagreement Φ(differ) after a gossip period of each τ, in the precision of `differ`."""
    from scipy.linalg.blas import get_blas_funcs

    assert model.structure is not None
    half_hears = (model.structure.hears / 2).astype(differ.dtype)
    if half_hears.nnz > differ.size / 12:
        half_hears = half_hears.toarray()

    def jump(state: Array) -> Array:
        request.check_halt()
        first = half_hears @ state
        following = _with_transpose(first)
        np.fill_diagonal(following, 0)
        return np.asarray(following)

    each = [series_weights(tau * model.structure.N, True, accuracy) for tau in taus]
    totals, add = [np.zeros(differ.size, differ.dtype) for _ in taus], get_blas_funcs("axpy", (differ,))
    for order, term in zip(range(max(map(len, each))), series_terms(jump, differ, True), strict=False):
        for weights, total in zip(each, totals, strict=True):
            if order < len(weights):
                add(term.ravel(), total, a=weights[order])
    return [total.reshape(differ.shape) for total in totals]


def _with_transpose(matrix: Array) -> Array:
    """matrix + matrix.T, in tiles that fit the CPU's cache."""
    total = np.empty_like(matrix)
    tiles = [slice(first, first + _TILE) for first in range(0, len(matrix), _TILE)]
    for rows, columns in product(tiles, tiles):
        np.add(matrix[rows, columns], matrix[columns, rows].T, out=total[rows, columns])
    return total


class _RankOne:
    """The solver of one point. The disagreement after gossip is D + c·S, with D = Φ(X) for a known X."""

    def __init__(self, model: Model, request: Request, unmet: Array) -> None:
        assert model.structure is not None and model.structure.reversible_measure is not None
        self.model, self.request, self.N = model, request, model.structure.N
        self.tau, self.terms = model.transmission.tau.item(), strategy_terms(model)
        reversible_measure = model.structure.reversible_measure / model.structure.reversible_measure.sum()
        rates, self.modes = model.structure.modes
        self.left = np.exp(-np.maximum(rates, 0) * self.tau * self.N / 2)
        self.root = np.sqrt(reversible_measure)
        self.left[0] = 1  # the consensus lasts, whatever the rounding of its rate

        # W weighs each pair by its part in the slowest mode of Φ, which is all that c has to match.
        self.S = unmet
        W = np.maximum(unmet, 0) * np.outer(reversible_measure, reversible_measure)
        self.W = (W / max(W.sum(), 1e-300)).astype(unmet.dtype)
        self.W_rows = self.W.sum(axis=1, dtype=float)
        self.WS = self.W @ self.S
        self.S_rows, self.S_weighted = self.S.sum(axis=1, dtype=float), self.W_rows @ self.S
        self.SWS = _dot(self.S, self.WS)

        self.X: Array | float = 0.0
        self.D: Array | float = 0.0
        self.D_rows = self.D_weighted = np.zeros(self.N)
        self.DWD = self.DWS = self.WX = 0.0

    def settled(self) -> MeanViews | None:
        state = np.append(np.full(self.N, 0.5), 0.45)[None]
        tolerance = 1e-6 if self.request.rough else 1e-12
        found: list[MeanViews] = []
        for _ in range(_MOST_CORRECTIONS):
            try:
                state = fixed_point(self._step, state, tolerance, anderson_from=np.inf, bounds=(-1, 1))
            except NotSettled:
                return None
            m, c = state[0, :-1], float(state[0, -1])
            differ = self.D + c * self.S
            by_observer, by_donor = (part.astype(differ.dtype) for part in self._parts(m))
            views = by_observer[:, None] + by_donor - self.terms.disc.both / 2 * differ
            before = views.mean(axis=1)

            found.append(self._summary(float(before.mean(dtype=float)), m, float(differ.mean(dtype=float))))
            if (limit := _limit(found)) is not None:
                return limit
            X = before[:, None] + before - 2 / self.N * (views @ views.T)
            missed = X - self.X - c
            np.fill_diagonal(missed, 0)
            size = float(np.abs(missed).max())
            roughly = self.request.rough and np.abs(missed).mean() * self.S_rows.mean() / self.N < _ROUGH_MISS
            if roughly or size < _TOLERANCE:
                return found[-1]
            # A correction is small, so half the digits will do for it.
            accuracy = 1e-3 if self.request.rough else float(np.clip(_TOLERANCE / 10 / size, 1e-7, 1e-2))
            missed = missed.astype(np.float32)
            (correction,) = _periods(self.model, self.request, missed, [self.tau], accuracy)
            self._start_from(X, differ + correction)
            state[0, -1] = 0
        return None

    def _start_from(self, X: Array, D: Array) -> None:
        self.X, self.D, WD = X, D, self.W @ D
        self.D_rows, self.D_weighted = D.sum(axis=1, dtype=float), self.W_rows @ D
        self.DWD, self.DWS, self.WX = _dot(D, WD), _dot(self.S, WD), _dot(self.W, X)

    def _parts(self, m: Array) -> tuple[Array, Array]:
        """A view of DISC is a part by the observer and one by the donor, less k/2 · their disagreement."""
        disc = self.terms.disc
        return disc.constant + (disc.observer + disc.both / 2) * m, (disc.donor + disc.both / 2) * m

    def _step(self, state: Array, _: Array) -> Array:
        """From the mean views m and the factor c to the next, with no product of two matrices."""
        N, m, c, h = self.N, state[0, :-1], state[0, -1], self.terms.disc.both / 2
        x, y = self._parts(m)
        rows, weighted = self.D_rows + c * self.S_rows, self.D_weighted + c * self.S_weighted
        before, Wx = x + y.mean() - h * rows / N, self.W @ x.astype(self.W.dtype)

        # Summed over subjects, the probability that both of a pair view them as good.
        both = N * x @ Wx + 2 * (x @ self.W_rows) * y.sum() + y @ y * self.W_rows.sum()
        both -= 2 * h * (Wx @ rows + weighted @ y)
        both += h**2 * (self.DWD + 2 * c * self.DWS + c**2 * self.SWS)
        return np.append(self._gossiped(before), 2 * self.W_rows @ before - 2 * both / N - self.WX)[None]

    def _gossiped(self, views: Array) -> Array:
        return np.asarray(self.modes @ (self.left * ((self.root * views) @ self.modes)) / self.root)

    def _summary(self, before: float, m: Array, differ: float) -> MeanViews:
        def of_strategies(mean: float, disc: float) -> Array:
            allc, alld = (terms.at(mean, 0.0, 0.0) for terms in self.terms[:2])
            return np.array([allc, alld, disc])

        after = of_strategies(self._gossiped(m).mean(), m.mean())
        return MeanViews(of_strategies(m.mean(), before), after, differ / 2)


def _limit(found: list[MeanViews]) -> MeanViews | None:
    """Aitken's extrapolation of the corrections, once what remains of them is within the tolerance."""
    if len(found) < 3:
        return None
    first, second, third = found[-3:]
    earlier = np.hstack(second) - np.hstack(first)
    later = np.hstack(third) - np.hstack(second)
    factor = later @ earlier / max(earlier @ earlier, 1e-300)
    if not 0 < factor < 0.3:
        return None
    to_come = factor / (1 - factor)  # times the last correction
    if np.abs(later).max() * to_come >= _TOLERANCE:
        return None
    return MeanViews(
        before=third.before + to_come * (third.before - second.before),
        after=third.after + to_come * (third.after - second.after),
        d2=float(third.d2 + to_come * (third.d2 - second.d2)),
    )


def _dot(a: Array, b: Array) -> float:
    return float(np.einsum("ij,ij->i", a, b).sum(dtype=float))
