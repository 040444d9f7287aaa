"""What `fixation` and `stationary` share: the pairwise comparison process of one setting, on any theory."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...agents.limits import check_flips
from ...analysis.landscape import Landscape
from ...dynamics.fermi_rule import Imitation, by_mean_payoffs
from ...errors import Refusal
from ...model.arrays import ByStrategy
from ...model.gossip import among
from ...model.payoffs import MeanField, equilibrium
from ...model.reputations import acted_on, settle
from ...numerics.arrays import Array, take
from ...spec.evolution import without_self_play
from ...spec.points import Points, Span
from ...theories.assessment import excess_action_variance
from ...theories.binomial import LINEAR_THEORY
from ...theories.theory import Problem
from . import checked_ranges
from .on_theories import Method
from .solver import MEAN_FIELD, Rows, by_type, in_point_order

if TYPE_CHECKING:
    from ...dynamics.members import BinomialStart, Members

TAKES = (*MEAN_FIELD, "omega", "payoffs")
LARGEST_WITH_VARIATION = 1000
_LOG_ERROR = 1e-3  # the most that interpolated payoffs may leave in the logarithm of a probability


class Averages(NamedTuple):
    """Population averages at equilibrium reputations, with one value for each composition."""

    cooperation: Array
    r_mean: Array
    agreement: Array


class Process(NamedTuple):
    """Who copies whom at each state, and what can be observed there."""

    imitation: Imitation
    averages: Callable[[Array], Averages]  # takes compositions as rows
    cooperation_alone: Callable[[], Array]  # the cooperation rate in a population of each type


def payoffs_vary(p: Points) -> bool:
    """Whether payoffs vary within a strategy, rather than being its mean."""
    return p.has("payoffs", "spread")


def method(
    rows_of: Callable[[Points, Process], Rows], solves: Callable[[Span], float], every_state: bool = False
) -> Method:
    """A solver's method. `rows_of` is given the points that share one process.

    Those differ at most in their `mix`. A solver that asks about `every_state` is given one point at a time.
    """

    def settings(p: Points) -> Iterator[tuple[Points, Array]]:
        singly = ((p.one(row), np.array([row])) for row in range(p.size))
        for setting in singly if every_state else p.groups(p.besides_mix()):
            p.check_halt()
            yield setting

    def paper(p: Points) -> Rows:
        return in_point_order([(where, rows_of(each, _of_the_paper(each))) for each, where in settings(p)])

    def general(p: Points, problem: Problem) -> Rows:
        # Payoffs of three types are interpolated, which needs those of absent types on the edges too.
        problem = problem.asking(absent_too=len(p.type_names) == 3)
        pieces = []
        for each, where in settings(p):
            if problem.theory.closed_form and _paper_fits(each):  # though not the rest of its batch
                pieces.append((where, rows_of(each, _of_the_paper(each))))
                continue
            own = take(problem, where[:1]).asking(individuals=each["N"] if payoffs_vary(p) else np.inf)
            landscape = Landscape(own, each["N"], remembers=every_state)
            rows = rows_of(each, _of_a_theory(each, landscape))
            pieces.append((where, rows | landscape.worst_diagnostics()))
        return in_point_order(pieces)

    return Method(
        general,
        paper,
        paper_fits=_paper_fits,
        solves=solves,
        batched=False,
        of_all_mixes=True,
        evolves=True,
        finite=True,
    )


def _paper_fits(p: Points) -> bool:
    """The closed forms have the variation of payoffs under peer gossip and under one source."""
    return not payoffs_vary(p) or bool(np.max(p.model.transmission.n_sources) == 1)


def _of_the_paper(p: Points) -> Process:
    """The pairwise comparison process, with payoffs from the closed forms of the paper's model."""
    N, self_play = p["N"], p.model.evolution.self_play
    model = p.model.but(N=np.inf).mean_field(p["closure"])
    if payoffs_vary(p):
        model = model._replace(gossip=among(model.gossip, N, p.get("consult", 0.0)), closure="agents")

    def as_played(payoffs: Array, mixes: Array) -> Array:
        return payoffs if self_play else without_self_play(payoffs, _payoffs_with_itself(model, mixes), N)

    def mean_payoffs(mixes: Array) -> Array:
        return as_played(np.array(model.relative_payoffs(ByStrategy(*mixes.T))).T, mixes)

    def averages(mixes: Array) -> Averages:
        found = equilibrium(model.game, model.gossip, ByStrategy(*mixes.T), model.closure)
        return Averages(*np.broadcast_arrays(found.cooperation, found.r_mean, found.agreement))

    def cooperation_alone() -> Array:
        among_disc = equilibrium(model.game, model.gossip, (0.0, 0.0, 1.0), model.closure).cooperation
        return np.array([1 - model.game.ue, 0.0, among_disc])

    if not payoffs_vary(p):
        return Process(by_mean_payoffs(mean_payoffs, N, p["omega"]), averages, cooperation_alone)
    from ...dynamics.members import of_the_paper
    from ...dynamics.payoff_variation import VaryingPayoffImitation

    after_gossip = _binomial_start(p)

    def members(mixes: Array) -> "Members":
        found = of_the_paper(model, after_gossip, mixes)
        return found._replace(payoff=as_played(found.payoff, mixes))

    return Process(
        VaryingPayoffImitation(members, N, p["bc"], p["ue"], p["omega"]), averages, cooperation_alone
    )


def _binomial_start(p: Points) -> "BinomialStart":
    """The exact distribution of reputations after peer gossip, or after gossip from one source."""
    from ...dynamics.members import BinomialStart, after_one_source, after_peers

    if "tau" in p:
        return BinomialStart(after_peers(p["N"], p["tau"], p["noise"], p["beta"]))
    return BinomialStart(after_one_source(p["N"], p["consult"]))


def _payoffs_with_itself(model: MeanField, mixes: Array) -> Array:
    """What ALLC, ALLD and DISC earn in the game with themselves, by composition."""
    reputations = settle(model.P, model.gossip, ByStrategy(*mixes.T), model.closure)
    disc = acted_on(reputations.disc, model.gossip, model.closure).good
    intends = np.column_stack(np.broadcast_arrays(1.0, 0.0, disc))
    return np.asarray((model.game.bc - 1) * (1 - model.game.ue) * intends)


def _of_a_theory(p: Points, landscape: Landscape) -> Process:
    """The process with payoffs from any theory, which is interpolated if there are many states."""
    N, omega = p["N"], p["omega"]
    tolerance = _LOG_ERROR / (N * max(omega, 1))
    interpolated_averages = landscape.cheaply(landscape.averages, tolerance)

    def averages(mixes: Array) -> Averages:
        return Averages(*np.clip(interpolated_averages(mixes), 0, 1))

    if not payoffs_vary(p):
        payoffs = landscape.cheaply(lambda mixes: (landscape.payoffs(mixes),), tolerance)
        imitation = by_mean_payoffs(lambda mixes: payoffs(mixes)[0], N, omega)
    else:
        from ...dynamics.payoff_variation import VaryingPayoffImitation

        members = _members_of_a_theory(p, landscape, tolerance)
        excess = excess_action_variance(landscape.problem.model)[0]
        imitation = VaryingPayoffImitation(members, N, p["bc"], p["ue"], omega, excess)
    return Process(imitation, averages, landscape.cooperation_of_each_type_alone)


def _members_of_a_theory(p: Points, landscape: Landscape, tolerance: float) -> Callable[[Array], "Members"]:
    """The members at any compositions, with the exact distribution of reputations where that is known.

    A stochastic norm and generosity leave gossip as it is in the paper, and so share its distribution.
    The other theories give only means and variances, to which beta distributions are fitted.
    """
    from ...dynamics.members import Members, from_moments

    moments = landscape.cheaply(landscape.members, tolerance)
    if landscape.problem.theory is not LINEAR_THEORY or not _paper_fits(p):
        return lambda mixes: from_moments(p["N"], *moments(mixes))
    gossip, after_gossip = landscape.problem.model.gossip, _binomial_start(p)

    def members(mixes: Array) -> Members:
        payoff, given, received, discrimination, _, mean, _ = moments(mixes)
        # The mean after gossip is up + kept · r. Where next to nothing is kept, any r will do.
        before = (mean[..., 0] - gossip.up) / np.maximum(gossip.kept, 1e-300)
        return Members(payoff, given, received, discrimination, *after_gossip(np.clip(before, 0, 1)))

    return members


def check(span: Span) -> None:
    """Refuse what `payoffs: spread` cannot do."""
    if not payoffs_vary(span):
        return
    check_flips(span.model, moran=True)
    if span.most("N") > LARGEST_WITH_VARIATION:
        raise Refusal(
            f"N is {span.most('N'):g}, past the limit of {LARGEST_WITH_VARIATION} for payoffs: spread; "
            "use payoffs: mean, or the solver simulate",
            *("N", "payoffs"),
        )


def warnings_in_the_long_run(p: Points, frequencies: Array) -> Rows:
    """The warnings of the checked ranges for a setting that has no `mix`, from the mean frequencies.

    The warnings for a mix of only one type refer to the stationary distribution, so such a mix stands in.
    """
    first, *others = p.type_names.mix_columns
    one_type = p.but(**{first: 1.0}, **dict.fromkeys(others, 0.0))
    rows = by_type(p.type_names.keys, p=frequencies[None], stationary=frequencies[None])
    return checked_ranges.of_chain(one_type, rows)
