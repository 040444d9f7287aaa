"""The paper's mean-field model of indirect reciprocity with gossip, as pure functions.

The strategies are ALLC (always cooperate), ALLD (always defect) and DISC (cooperate with recipients viewed as
good). Every number may be a NumPy array, and arrays broadcast. For models beyond the paper, and for
agent-based simulation, use `gossipcli.sweep`.
"""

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
