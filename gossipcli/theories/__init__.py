"""The theories. Each is a module that finds settled reputations, and declares what it covers."""

from . import classes, no_gossip, quorum, second_order, third_order, typed

# The first that covers a point is its theory.
THEORIES = [
    second_order.THEORY,
    quorum.THEORY,
    no_gossip.THEORY,
    third_order.THEORY,
    classes.THEORY,
    typed.THEORY,
]
