"""An example of a new theory, for a quorum of a single source. See docs/extending.md."""

import numpy as np

from gossipcli.model.arrays import Share
from gossipcli.numerics.arrays import Array, take
from gossipcli.numerics.fixed_point import fixed_point
from gossipcli.spec.model import Model
from gossipcli.spec.population import EVERY_RULE
from gossipcli.spec.transmission import BY_SOURCE, QUORUM, SOURCES
from gossipcli.theories.mean_field import reputations_among
from gossipcli.theories.theory import Reputations, Request, Theory


def generation(model: Model, mix: Array, r: Array) -> Reputations:
    """One gossip period and one round of assessment, from the reputations r by point and type."""
    mean = (mix * r).sum(axis=1)
    d2 = (1 - model.transmission.consult**2) * (mix * r * (1 - r)).sum(axis=1)
    return reputations_among(model, mix, Share(mean, 1 - mean), d2, after=lambda r: r)


def solve(model: Model, mix: Array, request: Request) -> Reputations:
    def step(r: Array, rows: Array) -> Array:
        return generation(take(model, rows), mix[rows], r).before

    settled = fixed_point(step, np.full(mix.shape, 0.5), tolerance=1e-13, anderson_from=1e-4)
    return generation(model, mix, settled)


THEORY = Theory(
    name="one voice",
    covers=(BY_SOURCE, SOURCES, QUORUM, EVERY_RULE),
    needs=(QUORUM,),
    applies=lambda model: model.transmission.n_sources == 1,
    solve=solve,
)
