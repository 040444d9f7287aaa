"""The networks, opinion-update rules and placements that a sweep's points need.

Each is built and checked once for each setting of the few parameters that shape it, however large the sweep.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any

from ..custom.rule import Arguments, Rule, UpdateRule
from ..errors import InputError, Refusal
from ..networks import known
from ..networks.families import FAMILIES
from ..parsing.network import Source
from ..spec.contacts import OF_FAMILIES
from ..spec.model import Model
from ..spec.placement import placing
from .grid import Grid

MOST_NETWORKS = MOST_UPDATE_RULES = 20_000
SHAPING = ("network", "N", *OF_FAMILIES)  # the parameters that decide which network a point has
_PLACING = (*SHAPING, "types", "groups", "mixing")  # and with `at`, who is where


class Resources:
    """What a sweep builds from its grids, its `hearing` (`rules`) and its `network` (`sources`)."""

    def __init__(self, grids: list[Grid], rules: list[Rule], sources: list[Source]) -> None:
        self._grids, self._rules, self._sources = grids, rules, sources

    def _grids_of(self, name: str, shaping: Callable[[str], bool]) -> list[Grid]:
        """The grids that use the parameter `name`, each reduced to the parameters that shape it."""
        grids = {}
        for grid in (grid for grid in self._grids if name in grid.values):
            own = grid.only(filter(shaping, grid.values))
            grids[tuple((key, values.items) for key, values in own.values.items())] = own
        return list(grids.values())

    @cached_property
    def _network_grids(self) -> list[Grid]:
        return self._grids_of("network", SHAPING.__contains__)

    def check_networks(self) -> None:
        """Refuse a sweep that has too many different networks."""
        if sum(grid.size for grid in self._network_grids) > MOST_NETWORKS:
            where = self._network_grids[0].values["network"].where
            raise InputError(f"{where}: the sweep is past the limit of {MOST_NETWORKS:,} networks")

    def network_keys(self) -> Iterator[str]:
        """The key of every network that the sweep uses. Each network is built when its key is reached."""
        return (model.network_key for model in _models(self._network_grids))

    @cached_property
    def networks(self) -> dict[str, str]:
        """Every network by its key, packed as a result's header holds it."""
        return {key: known.packed(key) for key in self.network_keys()}

    def disconnected_networks(self) -> list[str]:
        """A note, if any of the generated networks has several components."""
        families = {s.key for s in self._sources if not s.people and FAMILIES[s.key].may_split}
        made = [key for key in self.networks if key.split()[0] in families] if families else []
        split = [key for key in made if known.recall(key).components > 1]
        if not split:
            return []
        others = f"; {len(split) - 1:,} more of the {len(made):,} also fall apart" if len(split) > 1 else ""
        return [f"Made {split[0]}: {known.recall(split[0]).summary()}{others}"]

    @cached_property
    def update_rules(self) -> list[UpdateRule]:
        """Each opinion-update rule, with each N and each setting of its arguments."""
        grids = self._grids_of("hearing", lambda key: key in ("N", "network") or key.startswith("hearing"))
        if sum(grid.size for grid in grids) > MOST_UPDATE_RULES:
            where = grids[0].values["hearing"].where
            raise InputError(
                f"{where}: the sweep is past the limit of {MOST_UPDATE_RULES:,} settings of a rule"
            )
        return list(filter(None, (model.update_rule for model in _models(grids))))

    @cached_property
    def rule_records(self) -> dict[str, Any]:
        """What a result's header records of each rule, by the hash of its source.

        This tabulates or compiles every rule, and so raises an error for any mistake in one.
        """
        for update_rule in (each for each in self.update_rules if not each.has_well_mixed_form):
            from ..custom.compiled import player

            player(update_rule)
        settings: dict[str, list[tuple[int, Arguments]]] = {rule.sha256: [] for rule in self._rules}
        for update_rule in self.update_rules:
            settings[update_rule.rule.sha256].append((update_rule.N, update_rule.arguments))
        return {rule.sha256: rule.record(settings[rule.sha256]) for rule in self._rules}

    def check_places(self, names: Iterable[str]) -> None:
        """Refuse an `at` that names nobody, or someone whom another type has. `names` are as `at_liar`."""
        for name in names:
            for grid in self._grids_of(name, lambda key: key in _PLACING or bool(placing([key]))):
                try:
                    for model in _models([grid]):
                        _ = model.placed_types
                except Refusal as refusal:
                    raise grid.located(refusal) from None


def _models(grids: list[Grid]) -> Iterator[Model]:
    """The model at each point of these grids."""
    for grid in grids:
        points = grid.points(0, grid.size)
        yield from (points.one(row).model for row in range(grid.size))
