"""The theories. Each is a module that finds settled reputations, and declares what it covers."""

from . import by_share, classes, quorum, second_order, third_order, typed

# The first that covers a point is its theory.
THEORIES = [
    second_order.THEORY,
    quorum.THEORY,
    third_order.WITHOUT_GOSSIP,
    third_order.THEORY,
    classes.THEORY,
    typed.THEORY,
    by_share.THEORY,
]
