"""Seeded random settings across all parameters of the model, for the audit of the checked ranges."""

from typing import NamedTuple

import numpy as np

FAMILIES = (
    *("paper", "third order", "types", "paper", "observing", "groups"),
    *("paper", "network", "types", "sources", "paper", "hearing"),
)
SECOND_ORDER = ("SJ", "SS", "SH", "SC")
THIRD_ORDER = ("L1", "L2", "L4", "L5", "L7", "L8")
COMBINED = 10**6  # from this seed on, a setting combines a structure with other features
LARGE = 300  # agents that stand for the infinite population of a theory that takes no N


class Setting(NamedTuple):
    family: str
    model: dict  # the parameters that theories and agents share, without N and the composition
    counts: list  # the individuals of each type
    omega: float | None  # None if the composition is held fixed
    takes_n: bool = True  # false where the theory is for an infinite population only

    @property
    def N(self):
        return sum(self.counts)

    @property
    def params(self):
        if self.family == "placed":
            return self.model | {"N": self.N}
        return self.model | {"N": self.N, "mix": ",".join(f"{n}/{self.N}" for n in self.counts)}


def conformist(own, share, conformity=0.0):
    """An opinion-update rule, from copying a peer (conformity 0) to favouring the majority's view."""
    weight = share ** (1 + conformity)
    return weight / (weight + (1 - share) ** (1 + conformity))


def draw(seed):
    """Even seeds hold the composition fixed, and odd seeds let it evolve."""
    rng = np.random.default_rng(seed)
    family, evolves = FAMILIES[seed // 2 % len(FAMILIES)], seed % 2 == 1
    model = {
        "bc": _log_uniform(rng, 1.5, 20),
        "ua": _log_uniform(rng, 0.003, 0.1),
        "ue": _log_uniform(rng, 0.003, 0.1),
        "tau": 0 if rng.random() < 0.1 else _log_uniform(rng, 0.03, 3),
    }
    if seed >= COMBINED:
        return _combined(rng, model)
    model |= _norm(rng, family)
    model |= _FEATURES[family](rng)
    if "consult" in model:
        del model["tau"]
    elif rng.random() < 0.3:
        model |= {"noise": _log_uniform(rng, 0.1, 2), "beta": _uniform(rng, -1, 1)}

    takes_n = evolves or not (family in ("third order", "observing") or "quorum" in model)
    N = int(_log_uniform(rng, 8, _largest_n(family, model, evolves))) if takes_n else LARGE
    counts = _counts(rng, N, model, evolves)
    return Setting(family, model, counts, _log_uniform(rng, 0.05, 10) if evolves else None, takes_n)


def _combined(rng, model):
    """Groups or a network at a fixed composition, with a third-order norm, a way of observing or types."""
    structure, N = _one_of(rng, ("groups", "network")), int(_log_uniform(rng, 10, 40))
    model |= _FEATURES[structure](rng) | {"norm": _one_of(rng, ("SJ", "SS", "L4", "L5", "L7", "L8"))}
    if rng.random() < 0.5:
        model |= _observing(rng) | {"witness": "own"}
    if rng.random() < 0.3:
        model |= {"noise": _log_uniform(rng, 0.1, 2), "beta": _uniform(rng, -1, 1)}
    if rng.random() < 0.5:
        return Setting(structure, model, [0, 0, N], None)
    traits = _one_of(rng, ({"norm": "SS"}, {"slander": _uniform(rng, 0, 1)}, {"act": "ALLD", "boast": 1}))
    at = {"group": 2} if structure == "groups" else int(rng.integers(3))
    return Setting("placed", model | {"types": {"first": {}, "placed": traits | {"at": at}}}, [N], None)


def follows_lineages(family, model):
    """Whether agents trace each view through the gossip period, which is many times slower."""
    return family in ("groups", "network", "hearing") or isinstance(model.get("types"), dict)


def _largest_n(family, model, evolves):
    if follows_lineages(family, model):
        return 20 if evolves else 70
    return 44 if evolves else 200


def _counts(rng, N, model, evolves):
    types = len(model.get("types", range(3)))
    if not evolves and rng.random() < 0.25:  # the residents alone, as in `stability`
        return [N] + [0] * (types - 1) if "types" in model else [0, 0, N]
    weights = [3] + [1.5] * (types - 1) if "types" in model else [1.5, 1.5, 3]
    return (1 + rng.multinomial(N - types, rng.dirichlet(weights))).tolist()


def _norm(rng, family):
    if family == "third order" or (family == "observing" and rng.random() < 0.4):
        return {"norm": _one_of(rng, THIRD_ORDER)}
    if rng.random() < 0.15:
        return {"norm_p": _uniform(rng, 0, 1), "norm_q": _uniform(rng, 0, 1)}
    return {"norm": _one_of(rng, ("SJ", "SJ", "SS", *SECOND_ORDER))}


def _types(rng):
    if rng.random() < 0.6:
        norms = rng.choice([*SECOND_ORDER, "L4", "L5", "L7", "L8"], 2, replace=False).tolist()
        return {"types": _one_of(rng, (norms, [*norms, "ALLD"], [norms[0], "ALLC", "ALLD"]))}
    traits = {
        "slander": _uniform(rng, 0, 1),
        "flatter": _uniform(rng, 0, 1),
        "boast": _uniform(rng, 0, 1),
        "listen": _uniform(rng, 0, 2),
        "speak": _uniform(rng, 0, 3),
    }
    trait = _one_of(rng, list(traits))
    other = {trait: traits[trait], "act": _one_of(rng, ("DISC", "ALLD"))}
    circles = {"mixing": _log_uniform(rng, 0.02, 1)} if rng.random() < 0.3 else {}
    return {"types": {"DISC": {}, "other": other}} | circles


def _observing(rng):
    ways = [
        {"witness": "shared"},
        {"observe": _log_uniform(rng, 0.05, 1)},
        {"misperceive": _uniform(rng, 0, 0.1)},
        {"empathy": _uniform(rng, 0, 1)},
        {"slip": _uniform(rng, 0, 0.1)},
        {"looks": 3, "forgive": int(rng.integers(2))},
    ]
    first = int(rng.integers(len(ways)))
    return ways[first] | (_one_of(rng, ways[1:5]) if rng.random() < 0.5 else {})


def _sources(rng):
    quorum = {"quorum": _one_of(rng, (0.3, 0.5, 0.8))} if rng.random() < 0.4 else {}
    return {"consult": _uniform(rng, 0.1, 1), "sources": int(rng.integers(2, 7))} | quorum


_FEATURES = {
    "paper": lambda rng: {"consult": _uniform(rng, 0.1, 1)} if rng.random() < 0.2 else {},
    "third order": lambda rng: {},
    "types": _types,
    "observing": _observing,
    "groups": lambda rng: {"groups": _one_of(rng, (2, 3, "70/30")), "mixing": _log_uniform(rng, 0.01, 1)},
    "network": lambda rng: {"network": _one_of(rng, ("ring", "star", "small_world", "scale_free"))},
    "sources": _sources,
    "hearing": lambda rng: {"hearing": conformist, "hearing_conformity": _uniform(rng, 0, 1)},
}


def _one_of(rng, options):
    return options[rng.integers(len(options))]


def _uniform(rng, low, high):
    return round(float(rng.uniform(low, high)), 2)


def _log_uniform(rng, low, high):
    return float(f"{np.exp(rng.uniform(np.log(low), np.log(high))):.2g}")
