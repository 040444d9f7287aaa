"""The pair equations, apart from the gossip period: who is there, one round of assessment, and the games.

For one subject, m_a is the probability that observer a views it as good, and g_ab that two distinct observers
both do. M and H are their means over all subjects (docs/derivations.md). Arrays are by point, then
by kind of subject, and then by class of observer.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Array
from ...spec.model import Model
from ..assessment import Assessment, JointViews, after_looks, assessment_rule, cooperation_by_type, next_view
from ..theory import Mixture, Reputations


class Census(NamedTuple):
    """Who is there. A class holds individuals who are alike in position, in assessment and in gossip.

    With types, each class is one kind of subject. Without them, the members of a class differ in their
    strategy, so each class has a kind of subject for each strategy.
    """

    position: Array  # of each class: its group, or its node of the network
    type: Array  # of each class
    counts: Array  # of individuals, by point and class
    subject_class: Array
    subject_type: Array
    frequency: Array  # by point and kind of subject, within its class

    @classmethod
    def of_types(cls, position: Array, type: Array, counts: Array) -> "Census":
        return cls(position, type, counts, np.arange(len(type)), type, np.ones(counts.shape))

    @classmethod
    def of_strategies(cls, sizes: Array, mix: Array) -> "Census":
        """Where every position has the same composition, and all strategies assess and gossip alike."""
        (points, strategies), position = mix.shape, np.arange(len(sizes))
        subject_type, subject_class = np.divmod(np.arange(strategies * len(sizes)), len(sizes))
        counts = np.tile(sizes, (points, 1))
        return cls(
            position, np.zeros_like(position), counts, subject_class, subject_type, mix[:, subject_type]
        )

    @property
    def subjects(self) -> Array:
        """The fraction of all individuals who are of each kind of subject, by point."""
        fractions = self.counts / self.counts.sum(axis=1, keepdims=True)
        return np.asarray(fractions[:, self.subject_class] * self.frequency)

    @property
    def within_classes(self) -> Array:
        """By point, class and kind of subject: the fraction of the class that is of that kind."""
        belongs = np.arange(len(self.type))[:, None] == self.subject_class
        return np.asarray(belongs * self.frequency[:, None])


class Reports(NamedTuple):
    """What a speaker says about a subject, by point, kind of subject and the speaker's class."""

    to_good: Array  # the probability of reporting "good", whatever the speaker's view
    to_bad: Array
    speaks: Array  # 0 where a subject does not talk about itself


class Observers(NamedTuple):
    """The observers of each kind of subject. The subject is one of them, in a class of its own."""

    census: Census
    classes: Array  # by kind of subject and class of observer: the class of the census that it stands for
    is_subject: Array  # the probability of reporting "bad", whatever the speaker's view

    def of(self, by_type: Array) -> Array:
        """Each observer's value of a quantity that is given by point and type."""
        return np.asarray(by_type[:, self.census.type[self.classes]])

    def parameter(self, model: Model, name: str) -> Array:
        return self.of(model.by_type(lambda own: own[name]))

    def reports(self, model: Model) -> Reports:
        """A speaker may boast about itself, or flatter or slander another. Noise then redraws the report."""
        group = np.zeros(1, int) if model.structure is None else model.structure.group
        group = group[self.census.position]
        shares_group = group[self.classes] == group[self.census.subject_class, None]
        beta_in = self.of(model.by_type(lambda own: own.transmission.biases[0]))
        beta_out = self.of(model.by_type(lambda own: own.transmission.biases[1]))
        beta = np.where(shares_group, beta_in, beta_out)

        up = np.where(self.is_subject, self.parameter(model, "boast"), self.parameter(model, "flatter"))
        down = np.where(self.is_subject, 0.0, self.parameter(model, "slander"))
        redraw = 2 * self.parameter(model, "noise") / model.population.N[:, None, None]
        return Reports(
            to_good=(1 - redraw) * up + redraw * (1 + beta) / 2,
            to_bad=(1 - redraw) * down + redraw * (1 - beta) / 2,
            speaks=np.where(self.is_subject, model.population.self_reports[:, None, None], 1.0),
        )


class Encounters(NamedTuple):
    """How each kind of subject acts, and how each class of observer assesses it and acts towards it."""

    assessment: Assessment  # with a last axis for the observer's image of the subject
    observe: Array
    looks: Array
    forgive: Array
    cooperates: Array  # the probability that the subject does, by its view of the recipient
    receives: Array  # the probability that an observer cooperates with the subject, by its view of it

    @classmethod
    def of(cls, model: Model, observers: Observers) -> "Encounters":
        census = observers.census
        rules = observers.of(model.by_type(assessment_rule, axes=3))
        cooperates = cooperation_by_type(model)[:, census.subject_type]
        empathy = observers.parameter(model, "empathy")[..., None]
        return cls(
            assessment=Assessment.of(rules, cooperates[:, :, None, None], empathy),
            observe=np.where(observers.is_subject, 1.0, observers.parameter(model, "observe")),
            looks=model.observation.looks[:, None, None, None],
            forgive=model.observation.forgive[:, None, None, None],
            cooperates=cooperates,
            receives=(census.within_classes @ cooperates)[:, observers.classes],
        )

    def next_view(self, observer: Array, donor: Array, both: Array) -> tuple[Array, Array]:
        """`anyway` and `kept`, from the observer's M, the subject's M, and the H of the two."""
        views = JointViews.of(observer[..., None], donor[..., None], both[..., None])
        good = after_looks(self.assessment.among(views), self.looks, self.forgive)
        return next_view(good[..., 0], good[..., 1], self.observe)


def assessed_pairs(g: Array, m: tuple[Array, Array], new_m: tuple[Array, Array], kept: Array) -> Array:
    """g after a round of assessment. Two observers assess independently, so only kept views stay correlated.

    `m` and `new_m` are the two observers' means before and after the round. `kept` is the product of theirs.
    """
    return np.asarray(new_m[0] * new_m[1] + kept * (g - m[0] * m[1]))


class PairEquilibrium(NamedTuple):
    """The solved equations, as far as anything else needs them."""

    census: Census
    reputations: Reputations  # by point and kind of subject, in place of type
    seen: Array  # after gossip, by point, kind of subject and the census's class of observer
    agreement: Array  # by point and two classes


def played_by_subjects(
    encounters: Encounters,
    fractions: Array,
    before: Array,
    after: Array,
    own: tuple[Array, Array],
    variance: Callable[[Array], Array],
) -> Reputations:
    """The reputations of each kind of subject, and the cooperation that it gives and receives.

    Args:
        encounters: How it acts, and is acted towards.
        fractions: Of the population, in each of its classes of observers.
        before: m before gossip.
        after: m after gossip.
        own: The subject's own M, and its view of itself.
        variance: Gives that of the mean over all observers of their view times its worth.
    """
    reputation = (fractions * after).sum(axis=-1)
    if_bad, discrimination = encounters.receives[..., 0], np.diff(encounters.receives)[..., 0]
    given, with_itself = (
        encounters.cooperates[..., 0] + np.diff(encounters.cooperates)[..., 0] * view for view in own
    )
    # For the variation of payoffs, R is the fraction of all views that bring cooperation, each weighted by
    # how much the observer's action depends on it.
    mean_discrimination = (fractions * np.abs(discrimination)).sum(axis=-1)
    worth = discrimination / np.maximum(mean_discrimination, 1e-300)[..., None]
    favoured = (fractions * (worth * after - np.minimum(worth, 0))).sum(axis=-1)
    return Reputations(
        before=np.clip((fractions * before).sum(axis=-1), 0, 1),
        after=np.clip(reputation, 0, 1),
        given=given,
        received=(fractions * (if_bad + discrimination * after)).sum(axis=-1),
        discrimination=mean_discrimination,
        with_itself=with_itself,
        d2=reputation * (1 - reputation) - variance(np.ones_like(worth)),
        multiplier=np.zeros(len(after)),
        mixture=Mixture.of(favoured, favoured * (1 - favoured) - variance(worth)),
    )


def gossip_cost(model: Model, census: Census, hears: Array) -> Array:
    """The cost of gossip for each unit of τ, by point and kind of subject.

    `hears[a, c]` is the rate at which one individual of class a hears one of class c.
    """
    listening = np.einsum("pac,pc->pa", hears, census.counts)
    speaking = np.einsum("pac,pa->pc", hears, census.counts)
    costs = (
        model.population.listen_cost[:, None] * listening + model.population.speak_cost[:, None] * speaking
    )
    return np.asarray(costs[:, census.subject_class])


def hearing_rates(model: Model, census: Census) -> Array:
    """The rate w at which one individual hears a given other, by point and their two classes."""
    if model.structure is not None:
        by_position = model.structure.hears.toarray() / model.structure.sizes
        meets = by_position[np.ix_(census.position, census.position)]
    else:
        circle = np.array(model.population.circles)[census.type]
        together, mixing = circle[:, None] == circle, model.contacts.mixing[:, None, None]
        in_circle = np.maximum(census.counts @ together, 1)[..., None]
        meets = mixing / model.population.N[:, None, None] + (1 - mixing) * together / in_circle
    listen = model.by_type(lambda own: own.population.listen)[:, census.type, None]
    speak = model.by_type(lambda own: own.population.speak)[:, None, census.type]
    return np.asarray(listen * speak * meets)
