"""The pair equations for N individuals of any types, each with its own norm and traits (docs/types.md).

Gossip is followed for one subject of each type. Its classes of observers are the types without it, and last
the subject itself. Arrays are by point, then by the subject's type k, and then by class.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from ...errors import Refusal
from ...numerics.arrays import Array, take
from ...numerics.fixed_point import NotSettled, attractor
from ...spec.game import GENEROSITY, STOCHASTIC_NORM, THIRD_ORDER
from ...spec.model import Model
from ...spec.norms import heeds_self_image
from ...spec.observation import OBSERVING
from ...spec.population import FINITE, TYPES
from .. import attractors
from ..assessment import Assessment, JointViews, after_looks, assessment_rule, cooperation, next_view
from ..theory import Mixture, Positions, Reputations, Request, Theory
from .coalescent import Lineages, pairs_of, states

LARGEST = 10**6  # individuals
_ENDLESS = 1e40  # conversations per individual
_SMALL = 4  # below so many individuals, the equations may diverge for fractions of one
_ROOM = 2e7  # numbers in the matrices of one batch


class _Views(NamedTuple):
    m: Array  # the probability of a good view
    g: Array  # and that two distinct individuals, of two classes, both have one

    def packed(self) -> Array:
        first, second, _ = pairs_of(self.m.shape[-1])
        return np.concatenate([self.m, self.g[..., first, second]], axis=-1).reshape(len(self.m), -1)

    @classmethod
    def unpacked(cls, state: Array, types: int) -> "_Views":
        state = state.reshape(len(state), types, -1)
        first, second, _ = pairs_of(types + 1)
        g = np.empty((*state.shape[:2], types + 1, types + 1))
        g[..., first, second] = g[..., second, first] = state[..., types + 1 :]
        return cls(state[..., : types + 1], g)


def _by_class(values: Array) -> Array:
    """Values by point and type, rearranged by point, the subject's type and the observer's class."""
    return np.asarray(values[:, _type_of_class(values.shape[1])])


@cache
def _type_of_class(types: int) -> Array:
    return np.column_stack([np.tile(np.arange(types), (types, 1)), np.arange(types)])


def _rescaled(counts: Array, total: Array) -> Array:
    """Counts that sum to `total`, with none negative, as one can be once a fractional count loses one."""
    counts = np.maximum(counts, 0)
    return np.asarray(counts * total / np.maximum(counts.sum(axis=-1, keepdims=True), 1e-300))


class _PairEquations(NamedTuple):
    """The constants of the pair equations, which stay the same from round to round."""

    sizes: Array  # of the classes, as fractions of N
    strangers: Array  # by point, two observers' types and type: the fractions of N who are neither of them
    lineages: Lineages
    assessment: Assessment  # by class and the donor's image
    observe: Array  # by class: the probability of assessing the subject in a round
    looks: Array
    forgive: Array
    cooperating: Array  # by class and view of the recipient: the probability of cooperating
    cost: Array  # for each unit of τ

    @classmethod
    def of(cls, model: Model, mix: Array) -> "_PairEquations":
        N, one = model.population.N[:, None, None], np.eye(mix.shape[1])
        counts = N * mix[:, None]
        others = _rescaled(counts - one, N - 1)
        sizes = np.concatenate([others, np.ones_like(others[..., :1])], axis=-1)
        strangers = _rescaled(counts[:, None] - one[:, None] - one, N[..., None] - 2)

        cooperates = np.stack(  # by point, type and view of the recipient
            [cooperation(own, model.action_rules[:, k, 0]) for k, own in enumerate(model.types)], axis=1
        )
        observe = _trait(model, "observe")
        observe[..., -1] = 1  # a donor always assesses itself
        rules = _by_class(model.by_type(assessment_rule, axes=3))
        hears = _rates(model, counts[:, 0])
        return cls(
            sizes=sizes / N,
            strangers=strangers / N[..., None],
            lineages=_lineages(model, hears, sizes),
            assessment=Assessment.of(
                rules, cooperates[:, :, None, None], _trait(model, "empathy")[..., None]
            ),
            observe=observe,
            looks=model.observation.looks[:, None, None, None],
            forgive=model.observation.forgive[:, None, None, None],
            cooperating=_by_class(cooperates),
            cost=_cost(model, hears, sizes),
        )

    def gossiped(self, before: _Views) -> _Views:
        return _Views(self.lineages.means(before.m), self.lineages.pairs(*before))

    def overall(self, after: _Views) -> tuple[Array, Array]:
        """The means of m and g over all subjects: M by point and type, and H by point and two types."""
        others, one = self.sizes[..., :-1], self.sizes[..., -1]
        M = np.einsum("pak,pka->pa", others, after.m[..., :-1]) + one * after.m[..., -1]
        about_the_first = one[..., None] * after.g[..., -1, :-1]
        H = np.einsum("pabk,pkab->pab", self.strangers, after.g[..., :-1, :-1])
        return M, H + about_the_first + about_the_first.swapaxes(1, 2)

    def assessed(self, after: _Views) -> _Views:
        M, H = self.overall(after)
        observer, donor = _by_class(M), M[..., None]
        both = np.concatenate([H, donor], axis=-1)  # a donor agrees with itself
        # A type of at most one individual has no pair of members. Nothing else depends on that pair's views,
        # but in a tiny population they would feed on themselves and diverge, so they count as independent.
        tiny = self.sizes[..., -1:] > 1 / _SMALL
        no_pair = tiny & (self.sizes == 0) & np.eye(both.shape[1], both.shape[2], dtype=bool)
        both = np.where(no_pair, observer * donor, both)
        good = self.assessment.among(JointViews.of(observer[..., None], donor[..., None], both[..., None]))
        good = after_looks(good, self.looks, self.forgive)
        anyway, kept = next_view(good[..., 0], good[..., 1], self.observe)
        m = anyway + kept * after.m
        covariance = after.g - _outer(after.m)
        return _Views(m, _outer(m) + _outer(kept) * covariance)


def _outer(values: Array) -> Array:
    return np.asarray(values[..., :, None] * values[..., None, :])


def _trait(model: Model, name: str) -> Array:
    """One of the types' numeric traits, by point, the subject's type and class."""
    return _by_class(model.by_type(lambda own: own[name]))


def _rates(model: Model, counts: Array) -> Array:
    """The rate w at which one individual hears another, by the listener's class and the speaker's."""
    circles, mixing = np.array([model.population.circles]), model.contacts.mixing[:, None, None, None]
    in_circle = ((circles[:, :, None] == circles[:, None]) * counts[:, None]).sum(axis=-1)
    circle, size = _by_class(circles), _by_class(np.maximum(in_circle, 1))
    together = circle[..., :, None] == circle[..., None, :]
    meets = mixing / model.population.N[:, None, None, None] + (1 - mixing) * together / size[..., None]
    return np.asarray(_trait(model, "listen")[..., :, None] * _trait(model, "speak")[..., None, :] * meets)


def _lineages(model: Model, hears: Array, sizes: Array) -> Lineages:
    up, down = _trait(model, "flatter"), _trait(model, "slander")
    up[..., -1], down[..., -1] = _trait(model, "boast")[..., -1], 0
    redraw = _by_class(model.by_type(lambda own: 2 * own.transmission.noise / own.population.N))
    beta = _by_class(model.by_type(lambda own: own.transmission.beta))
    to_good = (1 - redraw) * up + redraw * (1 + beta) / 2
    to_bad = (1 - redraw) * down + redraw * (1 - beta) / 2

    heard = hears * np.minimum(model.transmission.tau * model.population.N / 2, _ENDLESS)[:, None, None, None]
    heard[..., -1] *= model.population.self_reports[:, None, None]
    return Lineages.of(heard, sizes, to_good, to_bad, time=1.0)


def _cost(model: Model, hears: Array, sizes: Array) -> Array:
    population = model.population
    listening, speaking = (hears[..., -1, :] * sizes).sum(axis=-1), (hears[..., -1] * sizes).sum(axis=-1)
    return np.asarray(population.listen_cost[:, None] * listening + population.speak_cost[:, None] * speaking)


def _settle(model: Model, equations: _PairEquations) -> tuple[_Views, Array]:
    """The equilibrium views before gossip, and the dominant eigenvalue of a round."""
    types = len(model.population.types)

    def step(state: Array, rows: Array) -> Array:
        some = take(equations, rows) if len(rows) != model.size else equations
        return some.assessed(some.gossiped(_Views.unpacked(state, types))).packed()

    m = np.broadcast_to(np.reshape(model.population.initial_probability, (-1, 1, 1)), equations.sizes.shape)
    start, slowness = _Views(m, _outer(m)).packed(), float(equations.observe.min())
    try:
        state, multipliers = attractor(step, start, tolerance=1e-13, anderson_from=1e-3 * slowness)
    except NotSettled as error:
        counts = equations.sizes * model.population.N[:, None, None]
        only_the_subject = (counts == 0) & np.eye(types, types + 1, dtype=bool)
        if model.population.N.min() >= _SMALL or not ((counts < 1 - 1e-9) & ~only_the_subject).any():
            raise
        raise NotSettled(
            f"reputations have not settled: among only N = {model.population.N.min():g}, the pair "
            "equations can fail for a type that is absent or has a fraction of an individual; use a larger "
            "N, give each type whole individuals, or use the solver measure"
        ) from error
    return _Views.unpacked(state, types), attractors.largest(multipliers)


def _variance(equations: _PairEquations, after: _Views, worth: Array) -> Array:
    """The variance, over subjects, of the mean over all observers of their view times its `worth`."""
    weights = equations.sizes * worth
    between = np.einsum("pka,pkab,pkb->pk", weights, after.g - _outer(after.m), weights)
    alone = after.m - np.diagonal(after.g, axis1=-2, axis2=-1)
    return np.asarray(between + equations.sizes[..., -1] * (weights * worth * alone).sum(axis=-1))


def _of_all_types(model: Model, mix: Array) -> Reputations:
    equations = _PairEquations.of(model, mix)
    before, multiplier = _settle(model, equations)
    after = equations.gossiped(before)
    reputation = (equations.sizes * after.m).sum(axis=-1)
    split = reputation * (1 - reputation) - _variance(equations, after, np.ones(1))

    to_the_bad = equations.cooperating[..., 0]
    heeds = equations.cooperating[..., 1] - to_the_bad
    # For the variation of payoffs, R is the fraction of all views that bring cooperation, each weighted by
    # how much it is heeded.
    heeded = (equations.sizes * np.abs(heeds)).sum(axis=-1)
    worth = heeds / np.maximum(heeded, 1e-300)[..., None]
    favoured = (equations.sizes * (worth * after.m - np.minimum(worth, 0))).sum(axis=-1)
    return Reputations(
        before=np.clip((equations.sizes * before.m).sum(axis=-1), 0, 1),
        after=np.clip(reputation, 0, 1),
        given=to_the_bad[..., -1] + heeds[..., -1] * equations.overall(after)[0],
        received=(equations.sizes * (to_the_bad + heeds * after.m)).sum(axis=-1),
        heeds=heeded,
        with_itself=to_the_bad[..., -1] + heeds[..., -1] * after.m[..., -1],
        d2=np.maximum((mix * split).sum(axis=1), 0),
        multiplier=multiplier,
        mixture=Mixture.of(favoured, favoured * (1 - favoured) - _variance(equations, after, worth)),
        cost=equations.cost,
    )


def _batches(mix: Array, request: Request) -> Iterator[tuple[Array, Array]]:
    """Batches of points that fit in memory, each with the types that its points need."""
    needed, which = np.unique((mix > 0) | request.absent_too, axis=0, return_inverse=True)
    for number, types in enumerate(map(np.flatnonzero, needed)):
        points = np.flatnonzero(which.ravel() == number)
        room = len(points) * len(types) ** 2 * states(len(types) + 1) ** 2
        for some in np.array_split(points, min(1 + int(room / _ROOM), len(points))):
            request.check_halt()
            yield some, types


def _solve(model: Model, mix: Array, request: Request) -> Reputations:
    def blank() -> Array:
        return np.zeros(mix.shape)

    mixture = Mixture.of(blank(), blank())
    d2, multiplier = np.zeros(model.size), np.zeros(model.size, complex)
    whole = Reputations(
        blank(), blank(), blank(), blank(), blank(), blank(), d2, multiplier, mixture, blank()
    )
    for points, types in _batches(mix, request):
        names = [model.population.types.names[each] for each in types]
        part = _of_all_types(take(model, points).among(names), mix[np.ix_(points, types)])
        for into, found in zip(_arrays(whole), _arrays(part), strict=True):
            into[np.ix_(points, types) if into.ndim > 1 else points] = found
    return whole


def _arrays(found: Reputations) -> list[Array]:
    assert found.mixture is not None
    return [*(field for field in found if isinstance(field, np.ndarray)), *found.mixture]


def _positions(model: Model, mix: Array, request: Request) -> Positions:
    equations = _PairEquations.of(model, mix)
    after = equations.gossiped(_settle(model, equations)[0])
    (M,), (H,) = equations.overall(after)
    views = np.clip(after.m[0, :, :-1].T, 0, 1)
    agreement = 1 - M[:, None] - M + 2 * H
    return Positions(model.population.types.names, np.stack([views] * len(M)), agreement)


def _objection(model: Model) -> Refusal | None:
    if np.max(model.population.N) > LARGEST:
        reason = f"with types, N counts individuals, up to {LARGEST:,} in theory (by default 100)"
        return Refusal(reason, "N", "types")
    if model.observation.is_simultaneous:
        return Refusal(
            "the theory of types is for solitary observation, not witness: shared", "types", "witness"
        )
    for name, own in zip(model.population.types.names, model.types, strict=True):
        if any(map(heeds_self_image, np.ravel(own.game.act))):
            reason = f"the theory of types has no rule that looks at the self-image, as that of {name} does"
            return Refusal(reason, "types", "norm", "act")
    return None


def _slowest(model: Model) -> float:
    def least(*values: Array) -> float:
        return float(min(each[each > 0].min(initial=1.0) for each in values))

    lies = least(*(_trait(model, name) for name in ("boast", "slander", "flatter"))) / 2
    noise = least(model.by_type(lambda own: own.transmission.noise))
    rarest = min(lies, noise, least(model.contacts.mixing * model.population.N / 2))
    return 1 / (rarest * least(_trait(model, "listen")) * least(_trait(model, "speak")))


THEORY = Theory(
    name="types",
    covers=(TYPES, THIRD_ORDER, FINITE, OBSERVING, STOCHASTIC_NORM, GENEROSITY),
    solve=_solve,
    needs=(TYPES,),
    objection=_objection,
    diagnostics=attractors.DIAGNOSTICS,
    positions=_positions,
    seconds=lambda model: 3e-4 * (len(model.population.types) / 2) ** 4.5,
    fastest=lambda model: float(_trait(model, "observe").min() / model.population.N.max()),
    slowest=_slowest,
    one_invader=True,
)
