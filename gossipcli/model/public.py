"""The functions that users call. Each checks its arguments before the equations see them."""

import numpy as np

from ..numerics.arrays import Real
from . import checks, invasion, payoffs, windows
from . import gossip as kinds
from .gossip import Gossip
from .norms import Game
from .reputations import CLOSURES


def peers(tau: Real, noise: Real = 0.0, beta: Real = 0.0, N: Real = np.inf) -> Gossip:
    """Gossip among peers: τN rounds, in each of which everyone copies a random other's views.

    Args:
        tau: The duration τ, from 0 to infinity.
        noise: The rate μ+ν at which a view changes as it is passed on. It must be below N.
        beta: The bias β of that noise, from −1 (only good turns bad) to 1 (only bad turns good).
        N: The size of the population. A finite one gives the exact Wright–Fisher moments.

    Returns:
        A `Gossip`, to hand to `stability` or `equilibrium`.

    Raises:
        InputError: If a number is out of range, or the arrays do not broadcast.

    >>> round(float(peers(0.4).private), 4)  # the fraction of disagreement that is left
    0.6703
    """
    tau, beta = checks.number("tau", tau), checks.number("beta", beta)
    noise, N = checks.noise_and_size(noise, N)
    checks.broadcast(tau=tau, noise=noise, beta=beta, N=N)
    return kinds.peers(tau, noise, beta, N)


def one_source(consult: Real) -> Gossip:
    """Gossip from one source, whose view replaces each other view with some probability.

    Args:
        consult: That probability, Q, from 0 to 1.

    Returns:
        A `Gossip`, to hand to `stability` or `equilibrium`.

    Raises:
        InputError: If `consult` is out of range.

    >>> float(one_source(0.5).private)
    0.75
    """
    return kinds.one_source(checks.number("consult", consult))


def tau_to_consult(tau: Real, N: Real = np.inf) -> Real:
    """The probability of consulting one source that brings as much agreement as noiseless peer gossip.

    Args:
        tau: The duration τ of the peer gossip.
        N: The size of the population.

    Returns:
        Q, which is √(1 − e^(−τ)) at N = ∞.

    Raises:
        InputError: If a number is out of range, or the arrays do not broadcast.

    >>> round(float(tau_to_consult(0.4)), 4)
    0.5742
    """
    tau, N = checks.number("tau", tau), checks.number("N", N)
    checks.broadcast(tau=tau, N=N)
    return kinds.tau_to_consult(tau, N)


def consult_to_tau(consult: Real, N: Real = np.inf) -> Real:
    """The duration of noiseless peer gossip that brings as much agreement as one source.

    Args:
        consult: The probability Q of consulting the source.
        N: The size of the population.

    Returns:
        τ, which is −log(1 − Q²) at N = ∞.

    Raises:
        InputError: If a number is out of range, or the arrays do not broadcast.

    >>> round(float(consult_to_tau(0.5)), 4)
    0.2877
    """
    consult, N = checks.number("consult", consult), checks.number("N", N)
    checks.broadcast(consult=consult, N=N)
    return kinds.consult_to_tau(consult, N)


def equilibrium(game: Game, gossip: Gossip, mix: object, closure: str = "figures") -> payoffs.Equilibrium:
    """Reputations, agreement and payoffs once reputations have settled, at any mix of strategies.

    Args:
        game: The norm, b/c and the error rates.
        gossip: What `peers` or `one_source` returned.
        mix: The frequencies of ALLC, ALLD and DISC, which sum to 1. Labels count, as in a dict or a
            pandas Series; without labels the frequencies are in that order.
        closure: The reading of the paper under noise: "figures", "text" or "agents".

    Returns:
        A named tuple. `r` is each strategy's reputation before gossip (`r.allc`, `r.alld`, `r.disc`),
        and `r_mean` and `r_after` are the mean before and after it. `g2`, `b2` and `d2` are the
        probabilities that two observers both think someone good, both think them bad, or differ in one
        given way; `agreement` is g2 + b2. `payoff` and `df`, the gradient of selection, are by strategy.
        `cooperation` is the cooperation rate.

    Raises:
        InputError: If a number is out of range, a word is unknown, or the mix does not sum to 1.

    >>> found = equilibrium(Game.named("SJ"), peers(0.4), {"disc": 1})
    >>> round(float(found.cooperation), 4)
    0.6892
    """
    game, gossip, shares = checks.game(game), checks.gossip(gossip), checks.mix(mix)
    checks.broadcast(**game._asdict(), **gossip._asdict(), **shares._asdict())
    return payoffs.equilibrium(game, gossip, shares, checks.word("closure", closure, CLOSURES))


def stability(
    game: Game, gossip: Gossip, closure: str = "figures", against: str = "both"
) -> invasion.Stability:
    """Whether a population of discriminators (all-DISC) resists rare invaders.

    Args:
        game: The norm, b/c and the error rates.
        gossip: What `peers` or `one_source` returned.
        closure: The reading of the paper under noise: "figures", "text" or "agents".
        against: The invaders to resist: "both", "ALLD" or "ALLC".

    Returns:
        A named tuple. `r` is each strategy's reputation, and `agreement` the probability that two observers
        agree. `lambda_allc` and `lambda_alld` are the invasion fitnesses. `stable` says whether
        those named by `against` shrink, which they do for `bc_min` < b/c < `bc_max`. The attribute
        `cooperation` is the cooperation rate: a stable population need not cooperate much.

    Raises:
        InputError: If a number is out of range, or a word is unknown.

    >>> found = stability(Game.named("SH"), peers(0.4))
    >>> bool(found.stable), round(float(found.cooperation), 3)
    (True, 0.029)
    """
    game, gossip = checks.game(game), checks.gossip(gossip)
    checks.broadcast(**game._asdict(), **gossip._asdict())
    closure = checks.word("closure", closure, CLOSURES)
    return invasion.stability(game, gossip, closure, checks.word("against", against, invasion.INVADERS))


def threshold(
    game: Game,
    noise: Real = 0.0,
    beta: Real = 0.0,
    N: Real = np.inf,
    closure: str = "figures",
    against: str = "both",
) -> windows.Threshold:
    """Every window of τ, the duration of peer gossip, in which all-DISC is stable.

    Args:
        game: The norm, b/c and the error rates.
        noise: The rate μ+ν at which a view changes as it is passed on. It must be below N.
        beta: The bias β of that noise, from −1 to 1.
        N: The size of the population.
        closure: The reading of the paper under noise: "figures", "text" or "agents".
        against: The invaders to resist: "both", "ALLD" or "ALLC".

    Returns:
        A named tuple. The first window runs from `tau_star` (infinite if there is none) to `tau_max`.
        There are `n_windows`, and `windows[..., i, :]` has the ends of window i, or NaN. `consult_star`
        is the Q that equals `tau_star`. As τ → ∞, b/c must lie between `bc_star` and the attribute
        `bc_star_max`, and the attribute `cooperation_limit` is the cooperation rate.

    Raises:
        InputError: If a number is out of range, or a word is unknown.

    >>> round(float(threshold(Game.named("SJ", bc=5)).tau_star), 4)
    0.1184
    """
    game, beta = checks.game(game), checks.number("beta", beta)
    noise, N = checks.noise_and_size(noise, N)
    checks.broadcast(**game._asdict(), noise=noise, beta=beta, N=N)
    closure = checks.word("closure", closure, CLOSURES)
    against = checks.word("against", against, invasion.INVADERS)
    return windows.threshold(game, noise, beta, N, closure, against)
