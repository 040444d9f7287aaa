"""The models that the agent-based simulation refuses, and why."""

import numpy as np

from ..errors import Refusal
from ..spec.model import Model
from ..spec.transmission import NOISES


def check_flips(model: Model, moran: bool) -> None:
    """Refuse a noise at which a view's probability of changing as it is copied would pass 1."""
    gossip, N = model.transmission, np.min(model.population.N)
    bias = max(np.abs(beta).max() for beta in gossip.biases)
    rate = np.max(gossip.noise) * (1 + bias) / 2
    if gossip.mu is not None:
        rate = max(np.max(gossip.mu), np.max(gossip.nu))
    flip = (2 if moran else 1) * rate / N
    if flip > 1:
        raise Refusal(
            f"noise {np.max(gossip.noise):g} is too large for N = {N:g}: the flip probability per copy, "
            f"{'2μ/N or 2ν/N' if moran else 'μ/N or ν/N'}, would be {flip:g}, above 1; "
            "lower the noise or raise N",
            *(*NOISES, "N"),
        )


def check_playable(model: Model, by_events: bool) -> None:
    """Refuse gossip whose events have no probabilities, or would never end."""
    gossip = model.transmission
    if gossip.by_source:
        return
    for name in [*model.unusual_gossip(), *["hearing"] * (gossip.hearing is not None)]:
        if gossip.is_endless or model.is_too_noisy:
            problem = f"with {name}, a simulation needs a finite tau, and a noise of at most N/2"
            raise Refusal(problem, name, "tau", "noise")
    processes = set(np.ravel(gossip.process))
    check_flips(model, moran="moran" in processes)
    if not gossip.is_endless:
        return

    in_rounds = "wright_fisher" in processes and model.contacts.network is not None
    may_cycle = in_rounds and np.min(gossip.noise) == 0
    if model.contacts.is_structured and (
        by_events or may_cycle or np.max(gossip.noise) > np.min(model.population.N)
    ):
        raise Refusal(
            "in groups or on a network, tau: inf may never end with method: events or in wright_fisher's "
            "rounds; give a finite tau, or use process: moran with method: auto",
            *("tau", "method", "process"),
        )
    if np.any(gossip.noise) and (by_events or ("moran" in processes and model.is_too_noisy)):
        raise Refusal(
            "noisy gossip with tau: inf never ends when every event is played (as with method: events, "
            "or a noise above N/2); give a finite tau",
            *("tau", "method"),
        )
