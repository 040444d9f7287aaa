"""The structure of gossip: a well-mixed population, groups, or a network.

docs/ties.md has the model.
"""

from collections.abc import Iterator, Set
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import Refusal
from ..networks import known
from ..networks.families import FAMILIES, Recipe, key_of, objection
from ..networks.structure import Structure, in_groups
from ..numerics.apportionment import head_counts
from ..parsing.domains import PROBABILITY, SEED, count
from ..parsing.groups import Groups
from ..parsing.network import NetworkDomain
from .coded import Coded, Columns
from .part import Feature, Given, Idle, Part, Presence, parameter, parameters_in

if TYPE_CHECKING:
    from .model import Model
    from .prose.setting import Setting

OF_FAMILIES = ("degree", "rewiring", "network_seed")
_LARGEST_GROUPS = 10**9  # individuals
_IMPLIED = Presence.IF_IMPLIED

GROUPS = Feature(
    "groups",
    ("groups", "mixing"),
    used=lambda model: model.contacts.groups is not None,
    example={"groups": 2, "mixing": 0.1},
    counts_individuals=True,
)
NETWORK = Feature(
    "a network",
    ("network", *OF_FAMILIES),
    used=lambda model: model.contacts.network is not None,
    example={"network": "ring", "N": 12},
    counts_individuals=True,
)


@dataclass(frozen=True, eq=False)
class Contacts(Part):
    """`Contacts()` is a well-mixed population."""

    TITLE = "Groups and networks"
    FEATURES = (GROUPS, NETWORK)
    WAYS = (((), ("groups", "mixing"), ("network",)),)

    groups: Any = parameter(
        "number of equal gossip groups, or their percentages, as in 80/20", Groups(), presence=_IMPLIED
    )
    mixing: Any = parameter(
        "with groups or types: fraction of conversations with the whole population",
        PROBABILITY,
        absent=1.0,
        presence=_IMPLIED,
    )
    network: Any = parameter(
        "instead of groups: the network along whose ties gossip spreads",
        NetworkDomain(),
        presence=_IMPLIED,
        columns=("N", "network"),
    )
    degree: Any = parameter(
        "mean degree of a generated network",
        count("a degree", 1, 4999),
        4,
        absent=None,
        presence=_IMPLIED,
    )
    rewiring: Any = parameter(
        "rewiring probability of a small-world network", PROBABILITY, 0.1, absent=None, presence=_IMPLIED
    )
    network_seed: Any = parameter(
        "random seed of a generated network", SEED, 0, absent=None, presence=_IMPLIED
    )

    @classmethod
    def implied(cls, given: Given, used: Set[str], defaults: dict[str, Any]) -> None:
        if "types" in given and not given.keys() & {"groups", "network"}:  # `mixing` is then between circles
            defaults.pop("groups", None)
            defaults |= dict.fromkeys(used & {"mixing"}, 1.0)
        if "mixing" in defaults and ("groups" not in given or set(given["groups"].items) == {"1"}):
            defaults["mixing"] = 1.0
        if "network" in given:
            families = [FAMILIES[source.key] for source in given["network"].items if not source.people]
            declared = parameters_in(cls)
            defaults |= {name: declared[name].default for family in families for name in family.takes}
            if not families:
                defaults.pop("N", None)

    @classmethod
    def check_given(cls, given: Given) -> None:
        sources = given["network"].items if "network" in given and "N" in given else ()
        for source in sources if all(source.people for source in sources) else ():
            if np.any(given["N"].extremes != source.people):
                problem = f"{source.label} has {source.people} individuals, and so sets N itself; remove N"
                raise Refusal(problem, "N", "network")

    @classmethod
    def derived(cls, columns: Columns) -> Columns:
        """A network that is read from a file sets N."""
        if "network" not in columns:
            return {}
        people = columns["network"].map(lambda source: source.people).decode()
        N = np.where(people > 0, people, columns["N"].decode() if "N" in columns else 0)
        return {"N": Coded.of(N.astype(np.int64) if np.isfinite(N).all() else N)}

    @property
    def is_structured(self) -> bool:
        return self.groups is not None or self.network is not None

    @property
    def has_groups(self) -> bool:
        """Whether every individual belongs to a group, which a network's file can also say."""
        if self.network is None:
            return self.groups is not None
        return all(source.has_groups for source in np.ravel(self.network))

    def network_key(self, N: int) -> str:
        """The key of the network in `networks.known`. All points must have the same network."""
        if self.network.people:
            return str(self.network.key)
        degree, rewiring, seed = (_shared(getattr(self, name)) for name in OF_FAMILIES)
        return key_of(self.network.key, Recipe(N, degree or 0, rewiring or 0.0, seed or 0))

    def structure(self, N: int) -> Structure:
        """The gossip network or groups for N individuals. All points must have the same ones."""
        if self.network is not None:
            return known.recall(self.network_key(N)).structure
        return in_groups(_group_sizes(self.groups, N), _shared(self.mixing))

    def most_classes(self, N: Any) -> int:
        """The largest number of groups, or of individuals on a network, at any point."""
        if self.network is not None:
            return int(np.max(N))
        groups = np.ravel("1" if self.groups is None else self.groups).tolist()
        return max(text.count("/") + 1 if "/" in text else int(text) for text in groups)

    def check(self, model: "Model") -> None:
        if self.groups is not None:
            self._check_groups(model.population.N)
        self._check_families(model.population.N)

    @classmethod
    def describe(cls, setting: "Setting") -> Iterator[str]:
        from .prose.contacts import describe

        return describe(setting)

    def idle(self, model: "Model") -> Idle:
        if self.groups is not None and set(np.ravel(self.groups)) == {"1"}:
            yield ["mixing"], "there is only one group"
        if model.transmission.by_source:
            yield parameters_in(self), "all individuals consult the sources, whatever their ties"

    def _check_groups(self, N: Any) -> None:
        if np.max(N) > _LARGEST_GROUPS:
            problem = f"with groups, N counts individuals, up to {_LARGEST_GROUPS:,}; by default it is 100"
            raise Refusal(problem, "N", "groups")
        for groups in np.ravel(self.groups):
            if 0 in _group_sizes(groups, int(np.min(N))):
                problem = f"groups is {groups}, which leaves a group of N = {np.min(N):g} empty"
                raise Refusal(problem, "groups", "N")

    def _check_families(self, N: Any) -> None:
        sources = np.ravel([] if self.network is None else self.network).tolist()
        families = sorted({source.key for source in sources if not source.people})
        for name in (name for name in OF_FAMILIES if getattr(self, name) is not None):
            takers = [family for family, each in FAMILIES.items() if name in each.takes]
            if not set(takers) & set(families):
                problem = f"{name} is only for these networks: {', '.join(takers)}; remove it"
                raise Refusal(problem, name, "network")
        if not families:
            return
        is_family = np.vectorize(lambda source: not source.people)(self.network)
        sizes = np.unique(np.extract(*np.broadcast_arrays(is_family, N)))
        if sizes.max() == np.inf:
            raise Refusal("a network needs a finite N; by default it is 100", "N", "network")
        degrees = np.unique(0 if self.degree is None else self.degree)
        for family, size, degree in product(families, sizes, degrees):
            if flaw := objection(family, int(size), int(degree)):
                raise Refusal(flaw, "network", "N", "degree")


def _shared(value: Any) -> Any:
    """The one value of a parameter that all points share."""
    return np.ravel(value).item(0)


def _group_sizes(groups: str, N: int) -> tuple[int, ...]:
    if "/" in groups:
        fractions = [float(part) / 100 for part in groups.split("/")]
    else:
        fractions = [1 / int(groups)] * int(groups)
    return tuple(head_counts(fractions, N).tolist())
