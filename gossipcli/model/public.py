"""The functions that users call. Each checks its arguments before the equations see them."""

import numpy as np

from ..numerics.arrays import Real
from . import checks, invasion, payoffs, windows
from . import gossip as kinds
from .gossip import Gossip
from .norms import Game
from .reputations import CLOSURES


def peers(tau: Real, noise: Real = 0.0, beta: Real = 0.0, N: Real = np.inf) -> Gossip:
    """Peer-to-peer gossip: τN rounds, in each of which everyone copies the views of a random individual.

    Args:
        tau: The duration τ of gossip, from 0 (private assessment) to infinity.
        noise: The rate μ+ν at which a view changes as it is passed on. It must be below N.
        beta: The bias β of that noise, from −1 (only good turns bad) to 1 (only bad turns good).
        N: The size of the population, infinite by default. A finite N gives Wright–Fisher moments,
            which are exact for a whole number τN of rounds, and interpolated between.

    Returns:
        A `Gossip`, which `stability` and `equilibrium` take.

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
    """Gossip from a single source, whose views the others adopt with some probability.

    Args:
        consult: The probability Q that an individual consults the source, from 0 (private assessment) to
            1 (public information).

    Returns:
        A `Gossip`, which `stability` and `equilibrium` take.

    Raises:
        InputError: If `consult` is out of range.

    >>> float(one_source(0.5).private)
    0.75
    """
    return kinds.one_source(checks.number("consult", consult))


def tau_to_consult(tau: Real, N: Real = np.inf) -> Real:
    """The probability of consulting one source that gives the same agreement as noiseless peer gossip.

    Args:
        tau: The duration τ of the peer gossip, from 0 to infinity.
        N: The size of the population, infinite by default.

    Returns:
        The probability Q, which is √(1 − e^(−τ)) at N = ∞.

    Raises:
        InputError: If a number is out of range, or the arrays do not broadcast.

    >>> round(float(tau_to_consult(0.4)), 4)
    0.5742
    """
    tau, N = checks.number("tau", tau), checks.number("N", N)
    checks.broadcast(tau=tau, N=N)
    return kinds.tau_to_consult(tau, N)


def consult_to_tau(consult: Real, N: Real = np.inf) -> Real:
    """The duration of noiseless peer gossip that gives the same agreement as consulting one source.

    Args:
        consult: The probability Q of consulting the source, from 0 to 1.
        N: The size of the population, infinite by default.

    Returns:
        The duration τ, which is −log(1 − Q²) at N = ∞.

    Raises:
        InputError: If a number is out of range, or the arrays do not broadcast.

    >>> round(float(consult_to_tau(0.5)), 4)
    0.2877
    """
    consult, N = checks.number("consult", consult), checks.number("N", N)
    checks.broadcast(consult=consult, N=N)
    return kinds.consult_to_tau(consult, N)


def equilibrium(game: Game, gossip: Gossip, mix: object, closure: str = "figures") -> payoffs.Equilibrium:
    """The equilibrium reputations, agreement and payoffs in a population of a given composition.

    Args:
        game: A `Game`, which holds the social norm, b/c and the error rates.
        gossip: A `Gossip`, as `peers` or `one_source` returns it.
        mix: The frequencies of ALLC, ALLD and DISC, which sum to 1. Give them in that order, or by name in
            a dict or a pandas Series.
        closure: Which form of the equations to use when gossip is noisy. "figures" reproduces the paper's
            figures, "text" follows its equations as printed, and "agents" matches agent-based simulation.

    Returns:
        A named tuple with these fields.

        - `r`: each strategy's reputation before gossip, as `r.allc`, `r.alld` and `r.disc`.
        - `r_mean`, `r_after`: the mean reputation before and after gossip.
        - `g2`, `b2`: the probabilities that two observers both view someone as good, and both as bad,
          after gossip.
        - `d2`: the probability that the first views them as good and the second as bad. Two observers
          disagree with twice this probability.
        - `agreement`: the probability that two observers agree, g2 + b2.
        - `payoff`: each strategy's mean payoff per co-player, in units of the cost c.
        - `cooperation`: the cooperation rate.
        - `df`: the gradient of selection, which is each frequency's rate of change in the replicator
          dynamics.

    Raises:
        InputError: If a number is out of range, the closure is unknown, or `mix` does not sum to 1.

    >>> found = equilibrium(Game.named("SJ"), peers(0.4), {"disc": 1})
    >>> round(float(found.cooperation), 4)
    0.6892
    """
    game, gossip, frequencies = checks.game(game), checks.gossip(gossip), checks.mix(mix)
    checks.broadcast(**game._asdict(), **gossip._asdict(), **frequencies._asdict())
    return payoffs.equilibrium(game, gossip, frequencies, checks.word("closure", closure, CLOSURES))


def stability(
    game: Game, gossip: Gossip, closure: str = "figures", against: str = "both"
) -> invasion.Stability:
    """Whether a population of discriminators (all-DISC) resists rare invaders.

    Args:
        game: A `Game`, which holds the social norm, b/c and the error rates.
        gossip: A `Gossip`, as `peers` or `one_source` returns it.
        closure: Which form of the equations to use when gossip is noisy. "figures" reproduces the paper's
            figures, "text" follows its equations as printed, and "agents" matches agent-based simulation.
        against: The invaders that must be resisted: "ALLC", "ALLD" or "both".

    Returns:
        A named tuple with these fields.

        - `r`: each strategy's reputation at all-DISC before gossip, as `r.allc`, `r.alld` and `r.disc`.
        - `agreement`: the probability that two observers agree about someone, after gossip.
        - `lambda_allc`, `lambda_alld`: the invasion fitnesses of ALLC and ALLD.
        - `stable`: whether the invaders named by `against` are all resisted. A neutral one is not.
        - `bc_min`, `bc_max`: the range of b/c in which all-DISC is stable. If there is none, they are
          infinite and NaN.

        It also has the attribute `cooperation`, the cooperation rate, which can be low even in a stable
        population.

    Raises:
        InputError: If a number is out of range, or the value of `closure` or `against` is unknown.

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
    """The durations τ of peer gossip for which a population of discriminators (all-DISC) is stable.

    These durations form stable intervals. Without noise there is at most one. With noise there can be
    several, since too much gossip can also make all-DISC unstable.

    Args:
        game: A `Game`, which holds the social norm, b/c and the error rates.
        noise: The rate μ+ν at which a view changes as it is passed on. It must be below N.
        beta: The bias β of that noise, from −1 (only good turns bad) to 1 (only bad turns good).
        N: The size of the population, infinite by default.
        closure: Which form of the equations to use when gossip is noisy. "figures" reproduces the paper's
            figures, "text" follows its equations as printed, and "agents" matches agent-based simulation.
        against: The invaders that must be resisted: "ALLC", "ALLD" or "both".

    Returns:
        A named tuple with these fields.

        - `tau_star`: the threshold τ*, where the first interval starts. It is infinite if there is none.
        - `tau_max`: where that interval ends. It is infinite if it never does, and NaN if there is none.
        - `n_windows`: the number of stable intervals.
        - `windows`: an array in which `windows[..., i, :]` holds the two ends of interval i, or NaN.
        - `consult_star`: without noise, the probability Q of consulting one source that is equivalent to τ*.
        - `bc_star`: the lowest stable b/c as τ → ∞. It is infinite if there is none.

        It also has two attributes for the limit τ → ∞: `bc_star_max` is the highest stable b/c, and
        `cooperation_limit` is the cooperation rate.

    Raises:
        InputError: If a number is out of range, or the value of `closure` or `against` is unknown.

    >>> round(float(threshold(Game.named("SJ", bc=5)).tau_star), 4)
    0.1184
    """
    game, beta = checks.game(game), checks.number("beta", beta)
    noise, N = checks.noise_and_size(noise, N)
    checks.broadcast(**game._asdict(), noise=noise, beta=beta, N=N)
    closure = checks.word("closure", closure, CLOSURES)
    against = checks.word("against", against, invasion.INVADERS)
    return windows.threshold(game, noise, beta, N, closure, against)
