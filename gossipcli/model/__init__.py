"""The mean-field model as pure functions. Every number may be a NumPy array; arrays broadcast."""

from .gossip import Gossip
from .norms import Game
from .public import consult_to_tau, equilibrium, one_source, peers, stability, tau_to_consult, threshold

__all__ = [
    "Game",
    "Gossip",
    "consult_to_tau",
    "equilibrium",
    "one_source",
    "peers",
    "stability",
    "tau_to_consult",
    "threshold",
]
