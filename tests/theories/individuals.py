"""The pair equations for individuals as they are printed, with dense matrices and plain iteration.

It shares no code with the package. Index 0 is bad or defection, and index 1 is good or cooperation.
"""

from itertools import product

import numpy as np
from scipy.linalg import expm
from scipy.stats import binom

PLAIN = {"listen": 1, "speak": 1, "boast": 0, "slander": 0, "flatter": 0, "noise": 0, "beta": 0}
PLAIN |= {"ua": 0.02, "ue": 0.02, "slip": 0, "misperceive": 0, "empathy": 0, "observe": 1}


def gossip_period(people, L, k, tau, beta):
    """The matrix that takes (g, 1) about subject k through gossip. The diagonal of g is m."""
    N = len(people)
    A = np.zeros((N * N + 1, N * N + 1))
    for (a, listener), (c, speaker) in product(enumerate(people), repeat=2):
        w, redraw = listener["listen"] * speaker["speak"] * L[a, c], 2 * speaker["noise"] / N
        up, down = (speaker["boast"], 0) if c == k else (speaker["flatter"], speaker["slander"])
        u, v = (1 - redraw) * up + redraw * (1 + beta(c, k)) / 2, (1 - redraw) * (1 - up - down)
        for column, rate in ((-1, u), (c * N + c, v), (a * N + a, -1)):
            A[a * N + a, column] += w * rate
        for b in (b for b in range(N) if b != a):
            for row in (a * N + b, b * N + a):
                for column, rate in ((b * N + b, u), (c * N + b, v), (row, -1)):
                    A[row, column] += w * rate
    return expm(A * tau * N / 2)


def cooperates(person):
    """By its view of the recipient."""
    intends = np.array(person["intends"], float)
    return intends * (1 - person["ue"]) + (1 - intends) * person["slip"]


def assessment(observer, donor):
    """By the observer's image of the donor, its view of the recipient, and the donor's view of that one."""
    good = np.zeros((2, 2, 2))
    for image, own, donors, action, seen in product((0, 1), repeat=5):
        chance = cooperates(donor)[donors] if action else 1 - cooperates(donor)[donors]
        chance *= observer["misperceive"] if seen != action else 1 - observer["misperceive"]
        for view, weight in ((own, 1 - observer["empathy"]), (donors, observer["empathy"])):
            judged = observer["judges"][image][view][seen]
            good[image, own, donors] += chance * weight * (observer["ua"] + (1 - 2 * observer["ua"]) * judged)
    return good


def solve(people, L, tau, beta=None, looks=1, forgive=0, bc=5):
    """Each individual's reputation before gossip, its cooperation and its payoff, and the agreement."""
    N, beta = len(people), beta or (lambda speaker, subject: people[speaker]["beta"])
    periods = np.array([gossip_period(people, L, k, tau, beta) for k in range(N)])
    rules = np.array([[assessment(observer, donor) for observer in people] for donor in people])
    observe = np.where(np.eye(N), 1, [person["observe"] for person in people])

    before = np.tile(0.25 + 0.25 * np.eye(N), (N, 1, 1))  # by subject and two observers
    for _ in range(50_000):
        flat = np.column_stack([before.reshape(N, -1), np.ones(N)])
        g = np.einsum("kij,kj->ki", periods, flat)[:, :-1].reshape(N, N, N)
        m, H = np.einsum("kaa->ka", g), g.mean(axis=0)
        M = H.diagonal()
        joint = np.array([[1 - M - M[:, None] + H, M[:, None] - H], [M - H, H]])
        p = binom.cdf(forgive, looks, np.clip(1 - np.einsum("kaxod,odka->xka", rules, joint), 0, 1))
        kept = 1 - observe + observe * (p[1] - p[0])
        new_m = observe * p[0] + kept * m
        new = outer(new_m) + outer(kept) * (g - outer(m))
        new[:, range(N), range(N)] = new_m
        if np.abs(new - before).max() < 1e-11:
            break
        before = (before + new) / 2
    else:
        raise AssertionError("it did not settle")

    if_bad, if_good = np.transpose([cooperates(person) for person in people])
    helped = if_bad + (if_good - if_bad) * m  # by recipient and donor
    given = helped.mean(axis=0)
    return new_m.mean(axis=1), given, bc * helped.mean(axis=1) - given, 1 - 2 * (M.mean() - H.mean())


def outer(values):
    return values[:, :, None] * values[:, None, :]
