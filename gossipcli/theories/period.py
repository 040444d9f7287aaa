"""One period of gossip among classes: what it does to the mean views, and to the disagreement.

With D_ab = m_a + m_b − 2 g_ab, the chance that two distinct people differ, the pair equation of
docs/beyond.md is linear in D, the means and a constant. So all subjects are summed into one matrix.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ..model.arrays import Array
from ..networks.society import Society
from ..numerics.exponential import Flow

_USUAL_TAU = 8


class Period:
    """Subjects are of one kind, or of one for each group if the bias depends on that."""

    def __init__(
        self,
        society: Society,
        tau: float,
        noise: float,
        betas: tuple[float, float],
        check_halt: Callable[[], None],
    ) -> None:
        self.society, self.tau, self.check_halt = society, tau, check_halt
        self.redraw = 2 * noise / society.N
        self.listens = (society.degree > 0) * 1.0
        hears = society.hears
        if len(society) <= 64 or hears.nnz > len(society) ** 2 / 12:
            hears = hears.toarray()

        biased = noise > 0 and betas[0] != betas[1]
        self.kind = society.group if biased else np.zeros(len(society), int)  # of each class, as a subject
        shares_group = self.kind[:, None] == np.arange(self.kind.max() + 1)
        self.share = shares_group * society.sizes[:, None] / society.N  # of all subjects, by class and kind
        self.fresh_good = hears @ (self.redraw * (1 + np.where(shares_group, *betas)) / 2)

        self.copies = (1 - self.redraw) * hears
        self.distinct = 1 - 1 / society.sizes  # the chance that two members of one class are two people

    def means(self, views: Array, kinds: Array) -> Array:
        """From views[observer, subject] before gossip to those after it. Each subject has a kind."""
        if self.tau == np.inf and self._has_closed_limit:
            return self._consensus(views)
        size = len(views)
        if size <= 64 < views.shape[1] or size > 64:
            return self._mean_flow(kinds)(np.append(views, 1.0))[:-1].reshape(views.shape)
        flows = {kind: self._mean_flow(np.array([kind])) for kind in set(kinds.tolist())}
        columns = [
            flows[kind](np.append(column, 1.0))[:-1]
            for kind, column in zip(kinds.tolist(), views.T, strict=True)
        ]
        return np.column_stack(columns)

    def pairs(self, views: Array, weights: Array, means: Array) -> tuple[Array, Array]:
        """Each class's mean view after gossip, and the chance that members of two classes then differ.

        Subjects are the columns of `views`, with these weights. `means[observer, kind]` sums their views.
        """
        if self.tau == np.inf and self._has_closed_limit:
            views, means = self._consensus(views), self._consensus(means)
        total = means.sum(axis=1)
        differ = total[:, None] + total - 2 * (views * weights) @ views.T
        if self.tau == np.inf and self._has_closed_limit:
            return total, differ * (self.society.circles[:, None] != self.society.circles)
        differ[np.diag_indices(len(differ))] *= self.distinct > 0
        differ, means, _ = self._split(
            self._pair_flow(np.concatenate([differ.ravel(), means.ravel(), [1.0]]))
        )
        differ[np.diag_indices(len(differ))] *= self.distinct
        return means.sum(axis=1), differ

    @cached_property
    def _has_closed_limit(self) -> bool:
        return self.redraw == 0 and self.society.circles.min() >= 0

    def _consensus(self, views: Array) -> Array:
        circles = self.society.circles
        sums = np.zeros((circles.max() + 1, views.shape[1]))
        np.add.at(sums, circles, self.society.sway[:, None] * views)
        return np.asarray(sums[circles])

    def _flow(self, jump: Callable[[Array], Array], size: int, rate: float) -> Flow:
        N = self.society.N
        return Flow(
            jump, size, rate, self.tau * N / 2, _USUAL_TAU * N / 2, real=self.society.balance is not None
        )

    def _mean_flow(self, kinds: Array) -> Flow:
        def jump(state: Array) -> Array:
            self.check_halt()
            views = state[:-1].reshape(-1, len(kinds))
            heard = self.copies @ views + state[-1] * self.fresh_good[:, kinds]
            return np.append(heard + (1 - self.listens[:, None]) * views, state[-1])

        return self._flow(jump, len(self.society) * len(kinds) + 1, rate=1)

    def _split(self, state: Array) -> tuple[Array, Array, float]:
        size = len(self.society)
        return state[: size * size].reshape(size, size), state[size * size : -1].reshape(size, -1), state[-1]

    @cached_property
    def _pair_flow(self) -> Flow:
        size, deaf = len(self.society), np.flatnonzero(self.listens == 0)
        half_copies, weights = self.copies / 2, self.share.sum(axis=0)
        alone, in_groups = self.distinct == 0, self.distinct.any()
        diagonal = np.diag_indices(size)

        def jump(state: Array) -> Array:
            """One of the two people, picked at random, hears someone."""
            self.check_halt()
            differ, means, one = self._split(state)
            if in_groups:
                drawn = differ.copy()
                drawn[diagonal] *= self.distinct
            first = half_copies @ (drawn if in_groups else differ)
            first[deaf] = differ[deaf] / 2
            if self.redraw:
                left = np.column_stack([self.fresh_good, self.redraw * self.listens])
                first += left @ np.vstack([one * weights[:, None] - 2 * means.T, means.sum(axis=1)]) / 2

            following = np.empty_like(state)
            new_differ, new_means, _ = self._split(following)
            np.add(first, first.T, out=new_differ)
            new_differ[alone, alone] = 0
            heard = self.copies @ means + one * self.fresh_good * weights
            new_means[:] = means + (heard - self.listens[:, None] * means) / 2
            following[-1] = one
            return following

        return self._flow(jump, size * size + self.share.size + 1, rate=2)
