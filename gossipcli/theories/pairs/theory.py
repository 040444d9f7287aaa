"""The pair equations as one theory, for any types, groups or network, under solitary observation.

It chooses how to solve them. Subjects can be `summed` if all gossip alike and no view outlasts an assessment.
Otherwise each kind of subject is followed, among a few `classes` or among the `individuals` of a network.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from operator import itemgetter
from typing import Any

import numpy as np

from ...errors import Refusal
from ...numerics.arrays import Array, take
from ...spec.contacts import GROUPS, NETWORK
from ...spec.game import GENEROSITY, STOCHASTIC_NORM, THIRD_ORDER
from ...spec.model import Model
from ...spec.norms import uses_self_image
from ...spec.observation import OBSERVING
from ...spec.population import FINITE, TYPES
from ...spec.transmission import BIAS_BY_GROUP
from .. import attractors
from ..assessment import cooperation_by_type
from ..theory import Mixture, Positions, Reputations, Request, Theory
from . import classes, individuals, summed
from .coalescent import states
from .equations import Census, PairEquilibrium

LARGEST = 10**6  # individuals, with types
MOST_CLASSES = 24
_ROOM = 2e7  # numbers in the matrices of one batch
_BY_TYPE = ("before", "after", "given", "received", "discrimination", "with_itself", "cost")


def _solve(model: Model, mix: Array, request: Request) -> Reputations:
    one_by_one = (
        model.contacts.network is not None or model.population.is_placed or request.invader is not None
    )
    pieces = list((_one_by_one if one_by_one else _in_batches)(model, mix, request))
    order = np.argsort(np.concatenate([rows for rows, _ in pieces]))
    return take(_combined(np.concatenate, [found for _, found in pieces]), order)


def _in_batches(model: Model, mix: Array, request: Request) -> Iterator[tuple[Array, Reputations]]:
    """Batches of points that need the same types, and whose matrices fit in memory."""
    which = np.unique((mix > 0) | request.absent_too, axis=0, return_inverse=True)[1].ravel()
    for points in (np.flatnonzero(which == number) for number in range(which.max() + 1)):
        census = _census(take(model, points), mix[points], request)
        room = len(points) * len(census.subject_class) * len(census.type) * states(len(census.type) + 1) ** 2
        for some in np.array_split(np.arange(len(points)), min(1 + int(room / _ROOM), len(points))):
            own = census._replace(counts=census.counts[some], frequency=census.frequency[some])
            part = take(model, points[some])
            yield points[some], _by_type(part, classes.solve(part, own, request))


def _one_by_one(model: Model, mix: Array, request: Request) -> Iterator[tuple[Array, Reputations]]:
    for row in np.arange(model.size)[:, None]:
        yield row, _at_one_point(take(model, row), mix[row], request)


def _at_one_point(model: Model, mix: Array, request: Request) -> Reputations:
    if request.invader is not None:
        return _invaded(model, mix, request.invader, request)
    census = _census(model, mix, request)
    found = _by_type(model, _equilibrium(model, census, request))
    absent = np.setdiff1d(np.arange(mix.shape[1]), census.subject_type)
    for invader in absent.tolist() if request.absent_too else ():
        alone = _invaded(model, mix, invader, request)  # an absent type's values are those of one individual
        found = _combined(partial(_with_type_of_second, invader), [found, alone])
    return found


def _with_type_of_second(type: int, both: list[Array]) -> Array:
    first, second = both
    if first.ndim > 1:
        first[:, type] = second[:, type]
    return first


def _census(model: Model, mix: Array, request: Request) -> Census:
    """Types are placed, or else every position has the `mix`. A well-mixed population is one position."""
    sizes = model.population.N[:, None] if model.structure is None else model.structure.sizes[None]
    positions = np.arange(sizes.shape[1])
    if not model.population.has_types:
        return Census.of_strategies(sizes[0], mix)
    if model.placed_types is not None:
        return Census.of_types(positions, model.placed_types, 1.0 * sizes)
    types = np.flatnonzero(mix.any(axis=0) | (request.absent_too and model.contacts.network is None))
    position, type = np.repeat(positions, len(types)), np.tile(types, len(positions))
    return Census.of_types(position, type, sizes[:, position] * mix[:, type])


def _equilibrium(model: Model, census: Census, request: Request) -> PairEquilibrium:
    if model.contacts.network is None:
        return classes.solve(model, census, request)
    equations = individuals.NetworkEquations(model, census, request)
    return equations.equilibrium(*equations.settled())


def _with_one_invader(
    model: Model, mix: Array, invader: int, request: Request
) -> Iterator[tuple[int, PairEquilibrium]]:
    """Each position that the residents hold, with the equilibrium where one invader takes a place there."""
    resident = 0 if model.placed_types is not None else int(mix.argmax())
    census = _census(model, np.eye(mix.shape[1])[[resident]], request._replace(absent_too=False))
    on_network = model.contacts.network is not None
    near = (
        individuals.NetworkEquations(model, census, request._replace(rough=True)).settled()[0]
        if on_network
        else None
    )
    for position in np.flatnonzero(census.type == resident).tolist():
        is_here = census.position == position
        if on_network:
            invaded = Census.of_types(census.position, np.where(is_here, invader, census.type), census.counts)
            equations = individuals.NetworkEquations(model, invaded, request)
            yield position, equations.equilibrium(*equations.settled(near))
        else:
            counts = np.append(census.counts - is_here, 1.0)[None]
            invaded = Census.of_types(
                np.append(census.position, position), np.append(census.type, invader), counts
            )
            yield position, classes.solve(model, invaded, request)


def _invaded(model: Model, mix: Array, invader: int, request: Request) -> Reputations:
    """The mean over the positions that one invader could take, in proportion to their sizes."""
    assert model.structure is not None
    each = {
        position: _by_type(model, found)
        for position, found in _with_one_invader(model, mix, invader, request)
    }
    sizes = model.structure.sizes[list(each)]
    return _combined(lambda parts: np.average(parts, axis=0, weights=sizes), list(each.values()))


def _by_type(model: Model, solved: PairEquilibrium) -> Reputations:
    """The means over each type's kinds of subject. An absent type is distributed like the population."""
    census, found = solved.census, solved.reputations
    assert found.mixture is not None
    is_of_type = census.subject_type == np.arange(len(model.population.types))[:, None]
    together = census.position[:, None] == census.position[census.subject_class]
    weights = is_of_type * (census.subjects + 1e-200 * census.counts @ together)[:, None]
    weights /= np.maximum(weights.sum(axis=-1, keepdims=True), 1e-300)

    def mean(values: Array) -> Array:
        return np.asarray(np.einsum("ptk,pk->pt", weights, values))

    whole = found._replace(
        **{name: mean(getattr(found, name)) for name in _BY_TYPE},
        d2=np.maximum((census.subjects * found.d2).sum(axis=1), 0),
        multiplier=found.multiplier.astype(complex),
        mixture=Mixture.of(mean(found.mixture.expected), mean(found.mixture.disagreement)),
    )
    if model.population.has_types:
        return whole
    # Strategies share their views, so payoffs vary with plain reputations and each donor's own rule.
    discrimination = np.diff(cooperation_by_type(model))[..., 0]
    return whole._replace(discrimination=discrimination, mixture=Mixture.of(whole.after, mean(found.d2)))


def _combined(combine: Callable[[list[Array]], Array], pieces: list[Reputations]) -> Reputations:
    """One answer, each of whose arrays is made from the same array of every piece."""

    def one(parts: Any) -> Any:
        if isinstance(parts[0], np.ndarray):
            return combine(list(parts))
        return type(parts[0])(*map(one, zip(*parts, strict=True)))

    whole: Reputations = one(pieces)
    return whole


def _positions(model: Model, mix: Array, request: Request) -> Positions:
    if model.structure is None:
        solved = classes.solve(model, _census(model, mix, request._replace(absent_too=True)), request)
        views = np.stack([np.clip(solved.seen[0].T, 0, 1)] * mix.shape[1])
        return Positions(model.population.types.names, views, solved.agreement[0], _by_type(model, solved))

    solved = _equilibrium(model, _census(model, mix, request._replace(absent_too=False)), request)
    census, found, sizes = solved.census, solved.reputations, model.structure.sizes
    observers = (census.position == np.arange(len(sizes))[:, None]) * census.counts / sizes[:, None]
    subjects = observers[:, census.subject_class]  # by position and kind of subject
    if model.population.has_types:  # whoever is there stands for the position
        subjects = np.stack([subjects] * mix.shape[1])
    else:
        subjects = subjects * (census.subject_type == np.arange(mix.shape[1])[:, None, None])

    agreement = observers @ solved.agreement[0] @ observers.T
    agreement[np.diag_indices(len(sizes))] += (1 - agreement.diagonal()) / sizes  # two members may be one
    seen = np.clip(observers @ solved.seen[0].T @ subjects.swapaxes(1, 2), 0, 1)
    fields = found.before, found.after, found.given, found.received, found.cost
    before, after, given, received, cost = (subjects @ each[0] for each in fields if each is not None)
    invaders = model.population.invaders if model.population.has_types and request.absent_too else ()
    invaded = {
        (invader, position): _by_type(model, with_invader)
        for invader in invaders
        for position, with_invader in _with_one_invader(model, mix, invader, request)
    }
    agreement, overall = np.clip(agreement, 0, 1), _by_type(model, solved)
    return Positions(
        model.structure.names, seen, agreement, overall, before, after, given, received, cost, invaded
    )


def _classes(model: Model) -> int:
    """The largest number of classes at any point."""
    positions = model.contacts.most_classes(model.population.N)
    if model.contacts.network is not None or not model.population.has_types:
        return positions
    return positions + 1 if model.population.is_placed else positions * len(model.population.types)


def _objection(model: Model) -> Refusal | None:
    if model.observation.is_simultaneous:
        return Refusal("the pair equations are for solitary observation, not witness: shared", "witness")
    for name, own in zip(model.population.types.names, model.types, strict=True):
        if any(map(uses_self_image, np.ravel(own.game.act))):
            whose = name if model.population.has_types else "this norm"
            reason = (
                f"the pair equations have no rule that depends on the self-image, as that of {whose} does"
            )
            return Refusal(reason, "types", "norm", "act")
    if model.contacts.network is not None and _classes(model) > individuals.LARGEST:
        reason = f"the network has {_classes(model):,} individuals, past the limit of {individuals.LARGEST}"
        return Refusal(f"{reason} for a theory that must follow each subject", "network", "N")
    if model.contacts.groups is not None and _classes(model) > MOST_CLASSES:
        reason = f"groups and types make {_classes(model)} classes, past the limit of {MOST_CLASSES}"
        return Refusal(f"{reason} for a theory that must follow each subject", "groups", "types")
    if np.max(model.population.N) > LARGEST:
        return Refusal(
            f"here N counts individuals, up to {LARGEST:,} in theory (by default 100)", "N", "types"
        )
    return None


def _fastest(model: Model) -> float:
    return float(model.by_type(itemgetter("observe")).min() / model.population.N.max())


def _slowest(model: Model) -> float:
    """The τ in which gossip runs its course: that of the structure, or of the rarest lie or noise."""

    def least(*names: str) -> float:
        values = np.stack([model.by_type(itemgetter(name)) for name in names])
        return float(values[values > 0].min(initial=1.0))

    if model.structure is None:
        mixing = model.contacts.mixing * model.population.N / 2
        meeting = 1 / mixing[mixing > 0].min(initial=1.0)
    else:
        meeting = summed.THEORY.slowest(model)
    if not model.population.has_types:
        return float(meeting)
    longest = max(meeting, 2 / least("boast", "slander", "flatter"), 1 / least("noise"))
    return float(longest / (least("listen") * least("speak")))


def _seconds(model: Model) -> float:
    size, invaders = _classes(model), len(model.population.invaders) * model.population.has_types
    if model.contacts.network is not None:
        return float((0.02 + 2e-6 * size**3) * (1 + invaders * size))
    if model.contacts.groups is not None:
        return float(5e-3 + 1e-3 * size**2.5 * (1 + invaders))
    return float(3e-4 * (size / 2) ** 4.5)


_ANYWHERE = (THIRD_ORDER, STOCHASTIC_NORM, GENEROSITY, OBSERVING, FINITE)
WELL_MIXED = Theory(
    name="the pair equations, for types",
    covers=(TYPES, *_ANYWHERE),
    solve=_solve,
    needs=(TYPES,),
    objection=_objection,
    diagnostics=attractors.DIAGNOSTICS,
    positions=_positions,
    seconds=_seconds,
    fastest=_fastest,
    slowest=_slowest,
    one_invader=True,
)
# In groups and on networks a point costs more, and is solved to fewer digits.
STRUCTURED = replace(
    WELL_MIXED,
    name="the pair equations, in groups and on networks",
    covers=(*_ANYWHERE, GROUPS, NETWORK, BIAS_BY_GROUP),
    needs=(GROUPS, NETWORK),
    costly=True,
    tie=1e-9,
    one_invader=False,
)
# Each invader is solved at every position, so on a network this takes about N times as long.
STRUCTURED_WITH_TYPES = replace(
    STRUCTURED,
    name="the pair equations, for types in groups and on networks",
    covers=(TYPES, *STRUCTURED.covers),
    one_invader=True,
)
