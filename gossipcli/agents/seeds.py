"""The seed of each run: a hash of the user's seed, the replicate's number and the model's values.

The lists below are frozen, because any change to them changes the rows of stored results. A new parameter
need not be in them: runs that differ only in it then share their random numbers. What decides how long a run
lasts, which exact engine plays it and what is recorded stays out on purpose.
"""

import hashlib
import json
from collections.abc import Iterable, Iterator

import numpy as np

from ..numerics.arrays import Array
from .simulation import Simulation

_OBSERVATION = ("witness", "observe", "misperceive", "empathy", "looks", "forgive", "slip")
_AS_IN_THE_PAPER = ["own", 1.0, 0.0, 0.0, 1, 0, 0.0]
_TRAITS = ("listen", "speak", "circle", "boast", "slander", "flatter", "noise", "beta", "beta_out")


def seeds_of(s: Simulation, counts: Array, seed: int, replicates: Iterable[int]) -> Iterator[Array]:
    """Eight words for each replicate, from which its random stream starts."""
    closing = json.dumps([_values(s), counts.tolist()]).removeprefix("[")
    for replicate in replicates:
        digest = hashlib.sha256(f"[{seed}, {replicate}, {closing}".encode()).digest()
        yield np.frombuffer(digest, "<u4").astype(np.uint32)


def _values(s: Simulation) -> list[object]:
    game, gossip, structure = s.model.game, s.model.transmission, s.model.structure
    third_order = game.judge + game.act if game.is_third_order else ""
    values: list[object] = [s.N, *([0.0, 0.0] if third_order else [game.norm_p, game.norm_q])]
    values += [game.bc, game.ua, game.ue, s.process, gossip.amount, *s.noise_rates(), False]
    values += [s.model.evolution.omega, s.model.evolution.mutation]
    if structure is not None or third_order or gossip.n_sources > 1 or gossip.votes_needed:
        nu_out = 0.0 if structure is None else s.noise_rates(same_group=False)[1]
        values += [third_order, gossip.n_sources, int(gossip.votes_needed), None, nu_out]
    if structure is not None:
        values.append(structure.key)
    return values + [[name, value] for name, value in _named(s).items() if value is not None]


def _named(s: Simulation) -> dict[str, object]:
    """The entries of a seed that were added later, by their frozen names. One that is None stays out."""
    population, rule = s.model.population, s.model.update_rule
    observation = [getattr(s.model.observation, name) for name in _OBSERVATION]
    gossip_terms = [s.circle_mixing, population.listen_cost, population.speak_cost, population.self_reports]
    return {
        "initial_views": population.initial_views,
        "types": _of_types(s) if s.has_own_types else None,
        "customs": gossip_terms if s.has_gossip_traits else None,
        "observing": None if observation == _AS_IN_THE_PAPER else observation,
        "hearing": rule and [rule.rule.name, rule.arguments],
        "counts": s.by_counts or None,
    }


def _of_types(s: Simulation) -> list[object]:
    traits = [
        [getattr(own, name) for name in _TRAITS] if s.has_gossip_traits else None for own in s.gossip_traits
    ]
    return [[own.assessment, own.action, each] for own, each in zip(s.types, traits, strict=True)]
