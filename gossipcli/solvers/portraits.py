"""What `rest_points` and `destination` share: the replicator dynamics of each setting in a block."""

from collections.abc import Iterator

import numpy as np

from ..dynamics.basins import Portrait
from ..dynamics.field import fields
from ..dynamics.rest_points import rest_points_of_each
from ..model.arrays import ByStrategy, Real
from ..model.payoffs import equilibrium
from .points import Points


def portraits(p: Points) -> Iterator[Portrait]:
    model = p.model()
    for field, found in zip(fields(model, p.size), rest_points_of_each(model, p.size), strict=True):
        p.check_halt()
        yield Portrait(field, found)


def cooperation_at(p: Points, x: ByStrategy) -> Real:
    with np.errstate(invalid="ignore"):
        return equilibrium(p.game(), p.gossip(), x, p["closure"]).cooperation
