"""The theories. Each is a module that finds settled reputations, and declares what it covers."""

from . import by_share, mean_field, quorum
from .distribution import third_order
from .pairs import structured, typed

# The first that covers a point is its theory.
THEORIES = [
    mean_field.THEORY,
    quorum.THEORY,
    third_order.WITHOUT_GOSSIP,
    third_order.THEORY,
    structured.THEORY,
    typed.THEORY,
    by_share.THEORY,
]
