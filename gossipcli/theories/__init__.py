"""The theories. Each finds the equilibrium reputations of a `Model`, and declares what it covers."""

from . import binomial, mean_field
from .distribution import third_order
from .pairs import structured, typed

# The first that covers a point is its theory.
THEORIES = [
    mean_field.THEORY,
    binomial.LINEAR_THEORY,
    binomial.QUORUM_THEORY,
    third_order.WITHOUT_GOSSIP,
    third_order.THEORY,
    structured.THEORY,
    typed.THEORY,
    binomial.UPDATE_RULE_THEORY,
]
