"""Theories beyond the paper. Each is a module that says where it applies, and finds settled reputations."""

from . import classes, no_gossip, quorum, second_order, third_order

# The first that applies to a point is its theory.
THEORIES = (
    classes.THEORY,
    no_gossip.THEORY,
    third_order.THEORY,
    quorum.THEORY,
    second_order.THEORY,
)
