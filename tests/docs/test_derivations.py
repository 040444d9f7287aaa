"""The numbered equations of docs/derivations.md, written afresh as printed, against the product.

Nothing here shares code with the package's theories. Names are the page's symbols, and b = 5 and c = 1.
"""

import re
from itertools import permutations, product
from math import ceil, comb
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from scipy.linalg import expm, null_space
from scipy.special import expit
from scipy.stats import binom

from tests.helpers import ROOT, solve

B = 5
STRATEGIES = ("allc", "alld", "disc")
MIX = np.array([0.15, 0.25, 0.6])
ERRORS = {"ua": 0.06, "ue": 0.09}
NOISE = {"noise": 0.8, "beta": -0.4}
GENEROUS = {"generous_assessment": 0.07, "generous_action": 0.12}
STOCHASTIC = {"norm_gc": 0.93, "norm_gd": 0.15, "norm_p": 0.3, "norm_q": 0.8}
PARTIAL = {"observe": 0.6, "empathy": 0.25, "misperceive": 0.04, "slip": 0.03}
LOOKS = {"looks": 3, "forgive": 1}
L2 = {"judge": "BGBGGBBG", "act": "CCDC"}


def test_equations_are_numbered_in_order_and_each_is_implemented_here():
    page = (ROOT / "docs/derivations.md").read_text("utf-8")
    tags = re.findall(r"\\tag\{(D\d+)\}\n\$\$", page)
    assert tags == [f"D{number + 1}" for number in range(page.count("$$") // 2)]
    assert set(re.findall(r"\bD\d+\b", page)) == set(tags)
    assert set(re.findall(r"\bD\d+\b", Path(__file__).read_text("utf-8"))) == set(tags)


# Assessment


class Individual(NamedTuple):
    """How someone assesses and acts."""

    P: np.ndarray  # by h, x and a
    C: np.ndarray  # by z and y
    E: float
    theta: float
    looks: int
    forgive: int

    @classmethod
    def of(cls, given):
        if "norm_p" in given:
            V = np.array([[[given["norm_q"], given["norm_p"]], [given["norm_gd"], given["norm_gc"]]]] * 2)
        else:
            V = np.reshape([letter == "G" for letter in given.get("judge", "GBBGGBBG")], (2, 2, 2)) * 1.0
        A = np.reshape([letter == "C" for letter in given.get("act", "DCDC")], (2, 2)) * 1.0
        V = V + given.get("generous_assessment", 0) * (1 - V)  # D1
        A = A + given.get("generous_action", 0) * A.any() * (1 - A)
        ua, ue, us, um = (given.get(name, 0) for name in ("ua", "ue", "slip", "misperceive"))
        C = (1 - ue) * A + us * (1 - A)  # D2
        P = ua + (1 - 2 * ua) * ((1 - um) * V + um * V[..., ::-1])
        looks = given.get("looks", 1), given.get("forgive", 0)
        return cls(P, C, given.get("empathy", 0), given.get("observe", 1), *looks)


def the_three_strategies(given):
    return [Individual.of(given | rule) for rule in ({"act": "CCCC"}, {"act": "DDDD"}, {})]


def bernoulli(p, outcome):
    return p if outcome else 1 - p


def good_assessment(observer, C, Mo, Md, H):
    """p by h and z, for a donor who acts by C."""
    J = [[1 - Mo - Md + H, Md - H], [Mo - H, H]]  # D3
    P, E, n = observer.P, observer.E, observer.looks
    v = sum(  # D4
        J[x][y] * np.outer((1 - E) * P[:, x, a] + E * P[:, y, a], bernoulli(C[:, y], a))
        for x, y, a in product((0, 1), repeat=3)
    )
    return sum(comb(n, j) * (1 - v) ** j * v ** (n - j) for j in range(observer.forgive + 1))  # D5


def next_view(p, theta):
    """The constant and the slope κ of D6, by z."""
    return theta * p[0], 1 - theta + theta * (p[1] - p[0])


def fixed_point(step, state):
    for _ in range(3000):
        previous, state = state, step(state)
        if np.abs(state - previous).max() < 1e-9:
            return state
    raise AssertionError("no convergence")


def moment_period(given, order):
    """The matrix that takes the moments S_0 to S_order through gossip, by D15."""
    noise, n = given.get("noise", 0), np.arange(order + 1)
    nu, pairs = noise * (1 + given.get("beta", 0)) / 2, n * (n - 1) / 2
    return expm(given["tau"] * (np.diag((pairs + n * nu)[1:], -1) - np.diag(pairs + n * noise)))


def mean_cooperation(strategies, self_image, reputation):
    """Γ by the donor's and the recipient's strategy, in a well-mixed population."""
    by_view = np.array([[1 - z, z] @ own.C for own, z in zip(strategies, self_image, strict=True)])
    return by_view @ np.array([1 - reputation, reputation])


def mean_payoffs(Gamma, f):
    return B * f @ Gamma - Gamma @ f  # D20


def assert_equilibrium(given, before, S1, S2, Gamma, tolerance=1e-7):
    rows = solve("equilibrium", mix=MIX.tolist(), **given)
    names = [f"{prefix}_{s}" for prefix in ("r", "payoff") for s in STRATEGIES] + ["r_after", "g2"]
    expected = [*before, *mean_payoffs(Gamma, MIX), MIX @ S1, MIX @ S2]
    assert [rows[name][0] for name in names] == pytest.approx(expected, abs=tolerance)


# The mean-field model: peers, sources and opinion-update rules


def mean_field(given, moments, f=MIX):
    """r, E[R], E[R²] and Γ at equilibrium. `moments` gives the second and third from the first."""
    strategies = the_three_strategies(given)

    def generation(r):
        M, H = (f @ S for S in moments(r))  # D7
        return np.array([good_assessment(own, own.C, M, M, H)[0, 0] for own in strategies])

    r = fixed_point(generation, np.full(3, 0.5))
    S1, S2 = moments(r)
    return r, S1, S2, mean_cooperation(strategies, S1, S1)


def among_peers(given):
    period = moment_period(given, 2)
    return lambda r: (period @ [r**0, r, r**2])[1:]


def test_a_stochastic_norm_with_generosity():
    given = ERRORS | NOISE | GENEROUS | STOCHASTIC | {"tau": 0.7}
    assert_equilibrium(given, *mean_field(given, among_peers(given)))


def test_invasion_fitness_at_frequency_zero():
    given, f = ERRORS | NOISE | GENEROUS | STOCHASTIC | {"tau": 0.7}, np.array([0, 0, 1])
    payoff = mean_payoffs(mean_field(given, among_peers(given), f)[-1], f)
    rows = solve("stability", **given)
    assert [*rows["lambda_allc"], *rows["lambda_alld"]] == pytest.approx(payoff[:2] - payoff[2])  # D22


def test_empathy_lowers_the_threshold_down_to_zero():
    without, weak, strong = solve("threshold", empathy=[0, 0.1, 0.6], **ERRORS)["tau_star"]
    assert weak == pytest.approx(without + np.log(1 - 0.1), abs=1e-6)
    assert without + np.log(1 - 0.6) < 0 == strong


def test_several_sources():
    Q, n = 0.7, 3
    given = ERRORS | {"consult": Q, "sources": n}
    assert_equilibrium(given, *mean_field(given, lambda r: (r, r - (1 - Q**2 / n) * r * (1 - r))))  # D17


def test_a_quorum():
    Q, n, quorum = 0.6, 5, 0.7

    def moments(r):  # D18
        good = sum(comb(n, j) * r**j * (1 - r) ** (n - j) for j in range(ceil(n * quorum), n + 1))
        return [sum(bernoulli(good, Y) * ((1 - Q) * r + Q * Y) ** power for Y in (0, 1)) for power in (1, 2)]

    given = ERRORS | STOCHASTIC | {"consult": Q, "sources": n, "quorum": quorum}
    assert_equilibrium(given, *mean_field(given, moments))


def good_views_after_gossip(F, given):
    """A function from each strategy's r to its distribution of j, by D19."""
    N = given["N"]
    R, phi = np.arange(N + 1) / N, 2 * given["noise"] / N
    if_bad, if_good = ((1 - phi) * F(h, R) + phi * (1 + given["beta"]) / 2 for h in (0, 1))
    rates = np.diag(((1 - R) * if_bad)[:-1], 1) + np.diag((R * (1 - if_good))[1:], -1)
    period = expm((rates - np.diag(rates.sum(axis=1))) * given["tau"] * N**2 / 2)
    return lambda r: binom.pmf(np.arange(N + 1), N, r[:, None]) @ period


def stubborn(own, share):
    return 0.3 * own + 0.05 + 0.6 * share**2


def test_an_opinion_update_rule():
    given = ERRORS | NOISE | GENEROUS | {"tau": 0.15, "N": 11, "hearing": stubborn}
    after, R = good_views_after_gossip(stubborn, given), np.arange(12) / 11
    assert_equilibrium(given, *mean_field(given, lambda r: (after(r) @ R, after(r) @ R**2)))


# The whole distribution of a reputation, as signed weights on a few values of R that have its moments

ORDER = 10
NODES = (1 + np.polynomial.chebyshev.chebpts1(ORDER + 1)) / 2
POWERS = np.arange(ORDER + 1)


def weights_of(S):
    return np.linalg.solve(NODES ** POWERS[:, None], S[..., None])[..., 0]


def outcomes_of_a_round(own, z, everyone, is_shared):
    """Each outcome's probability, R′ at each node, and the donor's probability of approving of itself."""
    if not is_shared:
        M, H = everyone[1:3]
        constant, kappa = next_view(good_assessment(own, own.C, M, M, H), own.theta)
        yield 1, constant[z] + kappa[z] * NODES, good_assessment(own, own.C, M, M, M)[z, z]
        return
    X, R = NODES[:, None], NODES
    for y, a in product((0, 1), repeat=2):  # D8
        W = [(1 - own.E) * ((1 - X) * P[0, a] + X * P[1, a]) + own.E * P[y, a] for P in own.P]
        following = (1 - own.theta) * R + own.theta * ((1 - R) * W[0] + R * W[1])
        probability = weights_of(everyone)[:, None] * bernoulli(X, y) * bernoulli(own.C[z, y], a)
        yield probability, following, own.P[z, y, a]


@pytest.mark.parametrize("tau", [0, 0.7])
@pytest.mark.parametrize("observation", [LOOKS, {"witness": "shared"}], ids=["solitary", "simultaneous"])
def test_a_third_order_norm(observation, tau):
    given = ERRORS | GENEROUS | PARTIAL | L2 | observation | {"tau": tau} | (NOISE if tau else {})
    strategies, period = the_three_strategies(given), moment_period(given, ORDER)

    def assessed(weights):
        """From weights by strategy, self-image and node, to moments by strategy and self-image: D16."""
        everyone = MIX @ weights.sum(axis=1) @ NODES[:, None] ** POWERS
        S = np.zeros((3, 2, ORDER + 1))
        for s, z in product(range(3), (0, 1)):
            for probability, R, approves in outcomes_of_a_round(
                strategies[s], z, everyone, "witness" in given
            ):
                moments = np.ravel(probability * weights[s, z]) @ R.reshape(-1, 1) ** POWERS
                S[s] += np.outer([1 - approves, approves], moments)
        return S / S[..., :1].sum(axis=1, keepdims=True)

    def generation(weights):
        if tau == 0:
            return weights_of(assessed(weights))
        return weights_of(assessed(weights).sum(axis=1) @ period.T)[:, None] * [1 - NODES, NODES]

    weights = fixed_point(generation, np.full((3, 2, ORDER + 1), 0.5 / (ORDER + 1)))
    S1, S2 = weights.sum(axis=1) @ NODES, weights.sum(axis=1) @ NODES**2
    Gamma = mean_cooperation(strategies, weights[:, 1].sum(axis=1), S1)
    assert_equilibrium(given, assessed(weights)[..., 1].sum(axis=1), S1, S2, Gamma, tolerance=1e-6)


def test_stern_judging_under_simultaneous_observation():
    ua, ue, um, tau = 0.06, 0.09, 0.04, 0.3
    chi = (1 - 2 * ua) * (1 - 2 * um)
    Z = (1 - np.exp(-tau)) / (1 - chi**2 * np.exp(-tau))  # D9
    rows = solve("stability", witness="shared", ua=ua, ue=ue, misperceive=um, tau=tau)
    assert rows["agreement"][0] == pytest.approx((1 + Z) / 2)
    assert 2 * rows["r_disc"][0] - 1 == pytest.approx(chi * (1 - ue) * Z / (1 + chi * ue))


# The pair equations


def pair_period(w, alpha, zeta, time):
    """The matrix that takes 1 and the flattened g, whose diagonal is m, through gossip about one subject."""
    N = len(w)

    def derivative(state):  # D12
        one, g = state[0], state[1:].reshape(N, N)
        m = g.diagonal()
        first = np.outer(w @ alpha, m) + (w * zeta) @ g - w.sum(axis=1)[:, None] * g
        second = np.outer(m, w @ alpha) + g @ (w * zeta).T - w.sum(axis=1) * g
        change = first + second
        np.fill_diagonal(change, w @ (alpha * one + zeta * m) - w.sum(axis=1) * m)
        return np.append(0, change)

    return expm(time * np.column_stack([derivative(unit) for unit in np.eye(N * N + 1)]))


def pair_equations(traits, L, given):
    """Each individual's reputation before gossip, and its payoff. `traits` has a mapping for each."""
    N, people = len(L), [Individual.of(given | own) for own in traits]

    def trait(name, default=0):
        return np.array([(given | own).get(name, default) for own in traits], float)

    w = trait("listen", 1)[:, None] * trait("speak", 1) * L  # D10
    phi, periods = 2 * trait("noise") / N, []
    for is_subject in np.eye(N, dtype=bool):
        up, down = np.where(is_subject, trait("boast"), trait("flatter")), ~is_subject * trait("slander")
        alpha, zeta = (1 - phi) * up + phi * (1 + trait("beta")) / 2, (1 - phi) * (1 - up - down)  # D11
        periods.append(pair_period(w, alpha, zeta, given["tau"] * N / 2)[1:])

    def gossiped(g):
        return np.reshape(
            [period @ np.append(1, own) for period, own in zip(periods, g, strict=True)], g.shape
        )

    def generation(before):
        g, following = gossiped(before), np.empty_like(before)
        H = g.mean(axis=0)  # D13; its diagonal is M
        for k in range(N):
            constant, kappa = np.transpose(
                [
                    next_view(
                        good_assessment(own, people[k].C, H[i, i], H[k, k], H[i, k])[:, 0],
                        own.theta ** (i != k),
                    )
                    for i, own in enumerate(people)
                ]
            )
            m = g[k].diagonal()
            new_m = constant + kappa * m
            following[k] = np.outer(new_m, new_m) + np.outer(kappa, kappa) * (g[k] - np.outer(m, m))  # D14
            np.fill_diagonal(following[k], new_m)
        return following

    before = fixed_point(generation, np.tile((1 + np.eye(N)) / 4, (N, 1, 1)))
    views = gossiped(before).diagonal(axis1=1, axis2=2).T
    Gamma = np.array([own.C[0] @ [1 - m, m] for own, m in zip(people, views, strict=True)])
    payoff = mean_payoffs(Gamma, np.full(N, 1 / N))
    if not given.get("self_play", True):
        payoff = (N * payoff - (B - 1) * Gamma.diagonal()) / (N - 1)  # D21
    cost = given["listen_cost"] * w.sum(axis=1) + given["speak_cost"] * w.sum(axis=0)
    return before.diagonal(axis1=1, axis2=2).mean(axis=1), payoff - given["tau"] * cost


PAIRS = ERRORS | NOISE | PARTIAL | {"tau": 0.6, "listen_cost": 0.1, "speak_cost": 0.04}
RESIDENT = {"judge": "GGBGGBBG", "act": "DCDC", "flatter": 0.05}
LIAR = (
    STOCHASTIC
    | GENEROUS
    | {"slander": 0.3, "boast": 0.6, "listen": 0.5, "speak": 1.7, "ua": 0.11, "beta": 0.7}
)


def test_a_placed_liar_on_a_weighted_network():
    ties = {(0, 1): 1, (1, 2): 3, (2, 0): 2, (2, 3): 0.5, (3, 4): 1.5}
    Path("ties.txt").write_text("".join(f"p{i} p{j} {weight}\n" for (i, j), weight in ties.items()))
    L = np.zeros((5, 5))
    for (i, j), weight in ties.items():
        L[i, j] = L[j, i] = weight
    given, is_liar = PAIRS | LOOKS, np.arange(5) == 2
    r, payoff = pair_equations(
        [LIAR if own else RESIDENT for own in is_liar], L / L.sum(axis=1)[:, None], given
    )
    rows = solve(
        "equilibrium", network="ties.txt", types={"rest": RESIDENT, "liar": LIAR | {"at": "p2"}}, **given
    )
    found = [rows[name][0] for name in ("r_liar", "r_rest", "payoff_liar", "payoff_rest")]
    assert found == pytest.approx([r[2], r[~is_liar].mean(), payoff[2], payoff[~is_liar].mean()], abs=1e-6)


def test_one_invader_in_unequal_groups_without_self_play():
    given, group, mixing = PAIRS | {"self_play": False}, np.array([0, 0, 0, 1, 1]), 0.2
    together = group[:, None] == group
    L = mixing / 5 + (1 - mixing) * together / together.sum(axis=1)[:, None]
    fitness = []
    for position in (0, 4):
        _, payoff = pair_equations([LIAR if i == position else RESIDENT for i in range(5)], L, given)
        fitness.append(payoff[position] - np.delete(payoff, position).mean())
    types = {"rest": RESIDENT, "liar": LIAR}
    rows = solve("stability", groups="60/40", mixing=mixing, N=5, types=types, **given)
    assert rows["lambda_liar"][0] == pytest.approx(np.average(fitness, weights=[3, 2]), abs=1e-6)


# Finite populations

FINITE = ERRORS | NOISE | {"tau": 0.7, "N": 6, "omega": 1.3, "closure": "agents"}


def imitation_with_mean_payoffs(given, f):
    """Φ by learner and role model."""
    N, Gamma = given["N"], mean_field(given, among_peers(given), f)[-1]
    payoff = mean_payoffs(Gamma, f)
    if not given.get("self_play", True):
        payoff = (N * payoff - (B - 1) * Gamma.diagonal()) / (N - 1)
    return expit(given["omega"] * (payoff - payoff[:, None]))  # D23


def imitation_with_payoff_variation(given, f):
    """Φ by learner and role model."""
    N, R, peers = given["N"], np.linspace(0, 1, given["N"] + 1), among_peers(given)

    def moments(r):
        S1, S2 = peers(r)
        return S1, S1 - (1 - 1 / N) * (S1 - S2)

    r, _, _, Gamma = mean_field(given, moments, f)
    probability = good_views_after_gossip(lambda _, R: R, given)(r)
    C = np.array([own.C[0] for own in the_three_strategies(given)])
    delta, G = C[:, 1] - C[:, 0], (Gamma @ f)[:, None]
    payoff = mean_payoffs(Gamma, f)[:, None] + B * (f @ delta) * (R - (probability @ R)[:, None])  # D24
    holders = N / (N - 1) * R * (1 - R) * (f @ delta**2 - (f @ delta) ** 2)
    variance = (B**2 * (holders + f @ (C * (1 - C)) @ [1 - R, R]) + G * (1 - G)) / N  # D25

    normal, weights = np.polynomial.hermite_e.hermegauss(40)
    gap = payoff - payoff[..., None, None]  # by the learner and its R, then the role model and its R
    deviation = np.sqrt(pooled(variance + variance[..., None, None], probability))
    copies = (
        expit(given["omega"] * (gap[..., None] + deviation[..., None] * normal)) @ weights / weights.sum()
    )
    return np.einsum("si,sitj,tj->st", probability, copies, probability)


def pooled(variance, probability):
    """The mean variance among the pairs that have the same difference in R, as the page says below D25."""
    j, weight = np.arange(probability.shape[1]), np.multiply.outer(probability, probability)
    difference = j[:, None] - j
    is_alike = difference[..., None, None] == difference
    return np.einsum("sitj,ijkl->sktl", weight * variance, is_alike) / np.einsum(
        "sitj,ijkl->sktl", weight, is_alike
    )


def balanced(rates):
    """The stationary distribution of these rates, by the state left and the state reached."""
    (weights,) = null_space((rates - np.diag(rates.sum(axis=1))).T).T
    return weights / weights.sum()


@pytest.mark.parametrize(
    ("imitation", "more", "tolerance"),
    [
        (imitation_with_mean_payoffs, {"self_play": False}, 1e-6),
        (imitation_with_payoff_variation, {"payoffs": "spread"}, 5e-4),
        (imitation_with_payoff_variation, {"payoffs": "spread"} | GENEROUS | STOCHASTIC, 5e-4),
    ],
    ids=["mean", "spread", "spread with generosity"],
)
def test_fixation_and_the_small_mutation_limit(imitation, more, tolerance):
    """The product approximates the logistic function to 5e-5 where payoffs vary."""
    given, N, alone = FINITE | more, FINITE["N"], np.eye(3)
    rows, rho = solve("fixation", **given), np.zeros((3, 3))
    for s, t in permutations(range(3), 2):
        phi = [imitation(given, alone[s] + j / N * (alone[t] - alone[s])) for j in range(1, N)]
        rho[s, t] = 1 / np.cumprod([1, *(each[t, s] / each[s, t] for each in phi)]).sum()  # D26
        assert rows[f"rho_{STRATEGIES[t]}_in_{STRATEGIES[s]}"][0] == pytest.approx(rho[s, t], rel=tolerance)
    assert [rows[f"stationary_{s}"][0] for s in STRATEGIES] == pytest.approx(
        balanced(rho), rel=tolerance
    )  # D29


def test_the_stationary_distribution_under_both_conventions_of_mutation():
    N, K, xi = FINITE["N"], 3, 0.07
    U = K * xi * (N - 1) / ((K - 1) * (1 - xi) * N**2)  # D28
    states = [counts for counts in product(range(N + 1), repeat=K) if sum(counts) == N]
    ours, theirs = np.zeros((2, len(states), len(states)))
    for row, counts in enumerate(states):
        f = np.array(counts) / N
        phi = imitation_with_mean_payoffs(FINITE, f)
        for s, t in permutations(range(K), 2):
            if counts[s]:
                reached = states.index(tuple(n - (i == s) + (i == t) for i, n in enumerate(counts)))
                ours[row, reached] = f[s] * (f[t] * phi[s, t] + N * U / K)  # D27
                theirs[row, reached] = f[s] * ((1 - xi) * f[t] * phi[s, t] * N / (N - 1) + xi / (K - 1))
    for rates, mutation in ((ours, {"mutation": U}), (theirs, {"exploration": xi})):
        rows = solve("stationary", **FINITE, **mutation)
        assert [rows[f"share_{s}"][0] for s in STRATEGIES] == pytest.approx(balanced(rates) @ states / N)


# The figures that the page gives for the theories


def stated(pattern):
    """The numbers that stand at each # of a passage of the page."""
    text = " ".join((ROOT / "docs/derivations.md").read_text("utf-8").split())
    found = re.search(re.escape(pattern).replace(r"\#", r"(\d+(?:[.,]\d+)?)"), text)
    assert found, f"the page no longer says: {pattern}"
    return [float(number.replace(",", "")) for number in found.groups()]


@pytest.mark.parametrize(
    ("norm", "N"), [("Stern Judging", 20), ("Simple Standing", 48), ("Simple Standing", 10), ("Shunning", 10)]
)
def test_the_table_of_fixation_probabilities(norm, N):
    tau, omega, _, _, *predicted = stated(f"| {norm}, {N}, #, # | # | # | # | # |")
    rows = solve("fixation", norm=norm, N=N, tau=tau, omega=omega, mix="20/30/50", payoffs=["spread", "mean"])
    assert rows["p_disc"].round(3).tolist() == predicted


def test_the_cooperation_rate_on_a_star():
    N, xi = stated(r"On a star of #, with $\xi=#$ and no self-play")
    (predicted,) = stated("the stationary cooperation rate with `spread` is #")
    rows = solve(
        "stationary", network="star", N=int(N), tau=0.4, exploration=xi, self_play=False, payoffs="spread"
    )
    assert rows["cooperation"][0].round(3) == predicted


@pytest.mark.slow
def test_the_gap_between_ten_sources_and_a_large_population():
    N, Q, simulated, predicted = stated(
        "with $N=n=#$ and $Q=#$, the simulated reputation is # and the theory's #"
    )
    given = {"sources": int(N), "consult": Q}
    assert solve("equilibrium", **given)["r_disc"][0].round(2) == predicted
    assert solve("measure", N=int(N), generations=20_000, **given)["r_disc"][0] == pytest.approx(
        simulated, abs=0.01
    )
