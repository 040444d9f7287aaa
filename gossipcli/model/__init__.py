"""The mean-field model as pure functions. Every number may be a NumPy array; arrays broadcast."""

from .gossip import Gossip, consult_to_tau, one_source, peers, tau_to_consult
from .invasion import stability
from .norms import Game
from .payoffs import equilibrium
from .windows import threshold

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
