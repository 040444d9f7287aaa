"""The theories. Each finds the equilibrium reputations of a `Model`, and declares what it covers."""

from . import binomial, mean_field
from .distribution import third_order
from .pairs import summed
from .pairs import theory as pairs

# The first that covers a point is its theory.
THEORIES = [
    mean_field.THEORY,
    binomial.LINEAR_THEORY,
    binomial.QUORUM_THEORY,
    third_order.WITHOUT_GOSSIP,
    third_order.THEORY,
    summed.THEORY,
    pairs.WELL_MIXED,
    pairs.STRUCTURED,
    pairs.STRUCTURED_WITH_TYPES,
    binomial.UPDATE_RULE_THEORY,
]
