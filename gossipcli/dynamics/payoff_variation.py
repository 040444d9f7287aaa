"""The Fermi rule, averaged over the payoff variation within each type (docs/derivations.md).

A member's payoff is linear in the fraction R who view it as good, plus a small, nearly normal term.
Pairs of members with the same difference in R share their mean variance, so the average is one convolution.
"""

from collections.abc import Callable

import numpy as np
from scipy import fft
from scipy.special import ndtr

from ..numerics.arrays import Array
from .members import Members, steps_of

_CHUNK = 4096  # states at a time
# The logistic function as three normal ones, to 5e-5 (Monahan and Stefanski 1992).
_WEIGHTS = (0.252201578098282, 0.585225059235736, 0.162573362665982)
_SLOPES = (0.907930837449693, 0.577787276140136, 0.364037729479770)


class VaryingPayoffImitation:
    """An `Imitation` with payoff variation. `members` takes compositions as rows.

    `excess` is the variance of an action beyond what `ue` gives, by the donor's type and its view of the
    recipient.
    """

    def __init__(
        self,
        members: Callable[[Array], Members],
        N: int,
        b: float,
        ue: float,
        omega: float,
        excess: Array | None = None,
    ) -> None:
        self.members, self.N, self.b, self.ue, self.omega = members, N, b, ue, omega
        self.R, self.excess = steps_of(N), excess

    def __call__(self, counts: Array, pairs: list[tuple[int, int]]) -> dict[tuple[int, int], Array]:
        firsts = range(0, counts.shape[1], _CHUNK)
        chunks = [self._probabilities(counts[:, first : first + _CHUNK], pairs) for first in firsts]
        whole = {way: np.concatenate([chunk[way] for chunk in chunks]) for way in chunks[0]}
        return {way: np.log(np.maximum(copies, 1e-300)) for way, copies in whole.items()}

    def _probabilities(self, counts: Array, pairs: list[tuple[int, int]]) -> dict[tuple[int, int], Array]:
        N, R, mixes = self.N, self.R, (counts / self.N).T
        members = self.members(mixes)
        # The slope in R of the cooperation that a member receives
        slope = (mixes * members.discrimination).sum(axis=1, keepdims=True)
        worth = self.b * slope
        mean = members.distribution @ R
        if_shunned = members.payoff - worth * mean  # the payoff at R = 0

        # Cooperation received also varies with who holds the good views, and with execution errors.
        unlike = (mixes * members.discrimination**2).sum(axis=1, keepdims=True) - slope**2
        holders = unlike * R * (1 - R) * N / (N - 1)
        by_rules = 0.0 if self.excess is None else mixes @ self.excess @ np.stack([1 - R, R])

        differences = np.concatenate([R - 1, R[1:]])
        size = fft.next_fast_len(len(differences), real=True)
        spectra = {}
        for s in {s for pair in pairs for s in pair}:
            probability, given = members.distribution[:, s], members.given[:, [s]]
            errors = self.ue * (members.received[:, [s]] + slope * (R - mean[:, [s]]))
            variance = (self.b**2 * (holders + errors + by_rules) + given * (1 - given)) / N
            variance -= worth**2 * members.blur[:, [s]]
            spectra[s] = fft.rfft(np.stack([probability, probability * variance]), size)

        found = {}
        for a, b in pairs:
            (own, own_variance), (other, other_variance) = spectra[a], spectra[b].conj()
            both = fft.irfft(np.stack([own * other, own_variance * other + own * other_variance]), size)
            probability, variance = np.roll(both, len(R) - 1, axis=-1)[..., : len(differences)]
            state, step = np.nonzero(probability > 1e-14)  # what lies below is the transform's rounding
            probability = probability[state, step]
            gap = worth[state, 0] * differences[step] + (if_shunned[:, a] - if_shunned[:, b])[state]
            noise = np.maximum(variance[state, step] / probability, 0)
            unlikely = _logistic_normal(-np.abs(self.omega * gap), self.omega**2 * noise)
            found[a, b] = np.bincount(state, probability * np.where(gap < 0, unlikely, 1 - unlikely))
            found[b, a] = np.bincount(state, probability * np.where(gap < 0, 1 - unlikely, unlikely))
        return found


def _logistic_normal(mean: Array, variance: Array) -> Array:
    """E[1/(1 + e^−X)] for a normal X with mean ≤ 0. Far out, an exact reflection keeps its digits."""
    far = mean < -variance / 2
    centre = np.where(far, -mean - variance, mean)
    terms = (
        w * ndtr(slope * centre / np.sqrt(1 + slope**2 * variance))
        for w, slope in zip(_WEIGHTS, _SLOPES, strict=True)
    )
    return np.asarray(sum(terms) * np.exp(np.minimum(mean + variance / 2, 0)))
