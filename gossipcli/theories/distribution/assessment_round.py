"""One round of judging under any norm, however acts are observed. docs/observing.md has the equations.

It takes the share R who think a donor good, at each of Chebyshev's nodes, to the moments of the next share.
"""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Array, take
from ...model.norms import Game
from ...model.observing import Observing
from ..rules import HELPS, verdicts_of_norms
from ..theory import Problem
from . import moments

_LEAST_UA = 1e-9  # without errors a chain of views can have several ends; this picks the limit ua → 0
# What a rule does at one self-image, by recipient: its "acts". Rule r has r // 4 if bad, and r % 4 if good.
_HELPS = HELPS[:4, 1]
# The chance of each pair of views of a recipient is a sum of three terms: 1, the mean view and d2.
# By term, the observer's view and the donor's.
_PAIRS = np.array([[[1, 0], [0, 0]], [[-1, 0], [0, 1]], [[-1, 1], [1, -1]]], float)


def acts_of(rules: Array) -> Array:
    """By self-image, along a new last axis."""
    return np.stack(np.divmod(rules, 4), axis=-1)


def _mixed(verdicts: Array, to_help: Array | float, to_refusal: Array | float) -> Array:
    """Where a refusal may count as help, and help as a refusal. The act is the last axis."""
    refused, helped = verdicts[..., 0], verdicts[..., 1]
    gain = (helped - refused).T  # with the points last
    return np.stack([refused + (to_help * gain).T, helped - (to_refusal * gain).T], axis=-1)


def _erring(verdicts: Array, game: Game) -> Array:
    ua = np.maximum(game.ua, _LEAST_UA)
    return np.asarray((ua + (1 - 2 * ua) * verdicts.T).T)


def with_errors(verdicts: Array, game: Game) -> Array:
    """From a norm's verdicts, by point and lastly by act, to the chances of "good" by intention."""
    return _mixed(_erring(verdicts, game), 0.0, game.ue)


class Judged(NamedTuple):
    """The next share's moments, by moment, point, acts and node."""

    moments: Array
    # Without gossip: the same, counting only rounds after which the donor thinks itself good.
    if_content: Array | None = None


class Judging(NamedTuple):
    """Each array has a row for each point."""

    verdict: Array  # P, the chance of "good", by the donor's image, the recipient's and the act
    help: Array  # its chance, by the donor's acts and its view of the recipient
    earning: Array  # the chance of "good" after one look, by term of _PAIRS, the donor's acts and its image
    observing: Observing
    # With shared acts: by the donor's view y, the act, moment, R and X. One row, if all points are alike.
    kernel: Array | None

    @classmethod
    def of(cls, problem: Problem, order: int) -> "Judging":
        observing, game = problem.observing, problem.game
        verdict = _erring(verdicts_of_norms(problem.spelt, game.norm_p, game.norm_q), game)
        verdict = _mixed(verdict, observing.misperceive, observing.misperceive)
        # An observer who is the donor has the donor's view anyway.
        observing = observing._replace(empathy=1 - (1 - observing.empathy) * problem.distinct)
        kernel = _kernel(verdict, observing, order) if observing.shared else None
        by_intention = np.column_stack([observing.slip, 1 - game.ue])
        help = by_intention[:, _HELPS.astype(int)]
        return cls(verdict, help, _earning(verdict, help), observing, kernel)

    def at(self, points: Array) -> "Judging":
        if self.kernel is None or len(self.kernel) > 1:
            return take(self, points)
        return take(self._replace(kernel=None), points)._replace(kernel=self.kernel)

    def judged(self, everyone: Array, acts: Array, images: Array | None = None) -> Judged:
        """`everyone` has the moments of the whole mix. `acts` is by point and donor, and so are `images`."""
        if self.observing.shared:
            return self._by_shared_acts(everyone, acts, images)
        mean, d2 = moments.mean(everyone), moments.disagreement(everyone)
        each, order = np.arange(len(acts))[:, None], everyone.shape[1] - 1
        R, q = moments.nodes(order)[0], self.observing.observe[:, None, None]

        earned = self._after_looks(self._earned(mean, d2 * (1 - self.observing.empathy)))[each, acts]
        verdict = earned[..., :1] + (earned[..., 1:] - earned[..., :1]) * R
        found = moments.polynomials(R + q * (verdict - R), order)
        if images is None:
            return Judged(found)
        own = self._earned(mean, np.zeros_like(d2))[each, acts, images]
        return Judged(found, found * self._after_looks(own[..., None]))

    def _earned(self, mean: Array, d2: Array) -> Array:
        """The chance of "good" after one look, by point, the donor's acts, and the donor's image."""
        always, by_mean, by_d2 = self.earning.swapaxes(0, 1)
        return np.asarray(always + mean[:, None, None] * by_mean + d2[:, None, None] * by_d2)

    def _after_looks(self, good: Array) -> Array:
        looks, forgive = self.observing.looks[:, None, None], self.observing.forgive[:, None, None]
        if (looks == 1).all():
            return good
        from scipy.special import betainc

        return np.asarray(betainc(looks - forgive, forgive + 1, np.clip(good, 0, 1)))

    def _by_shared_acts(self, everyone: Array, acts: Array, images: Array | None) -> Judged:
        assert self.kernel is not None
        (points, donors), size = acts.shape, everyone.shape[1]
        X, to_weights = moments.nodes(size - 1)
        recipients = (everyone @ to_weights)[:, None] * np.stack([1 - X, X])  # by point, y and X
        by_event = (self.kernel @ recipients[:, :, None, :, None]).reshape(points, 4, -1)

        def expected(chances: Array) -> Array:
            found = (chances.reshape(points, donors, 4) @ by_event).reshape(points, donors, size, size)
            return np.asarray(np.moveaxis(found, 2, 0))

        each = np.arange(points)[:, None]
        help = self.help[each, acts]
        chances = np.stack([1 - help, help], axis=-1)  # of each act, by donor and y
        if images is None:
            return Judged(expected(chances))
        return Judged(expected(chances), expected(chances * self.verdict[each, images]))


def _earning(verdict: Array, help: Array) -> Array:
    """The letters are point, term, the donor's acts and image, the observer's view x and the donor's y."""
    refused, helped = verdict[..., 0], verdict[..., 1]
    if_refusing = np.einsum("txy,pix->pti", _PAIRS, refused)
    gain = np.einsum("txy,pix->ptyi", _PAIRS, helped - refused)
    return np.asarray(if_refusing[:, :, None] + help[:, None] @ gain)


def _kernel(verdict: Array, observing: Observing, order: int) -> Array:
    settings = np.column_stack([verdict.reshape(-1, 8), observing.observe, observing.empathy])
    points = slice(1 if (settings == settings[0]).all() else None)
    # The axes are point, the donor's image, y, the act, R and X.
    P = verdict[points, ..., None, None]
    E, q = (values[points].reshape(-1, 1, 1, 1, 1, 1) for values in (observing.empathy, observing.observe))
    X = moments.nodes(order)[0]
    R = X[:, None]
    v = (1 - X) * P[:, :, :1] + X * P[:, :, 1:]
    if E.any():  # or else y plays no part, which halves the work
        v = v + E * (P - v)
    next_R = R + q[:, 0] * ((1 - R) * v[:, 0] + R * v[:, 1] - R)
    found = np.moveaxis(moments.polynomials(next_R, order), 0, 3)
    return np.asarray(found.reshape(*found.shape[:3], -1, order + 1))
