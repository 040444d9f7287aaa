"""The theory of classes as it is printed, with dense matrices. It shares no code with the package."""

import numpy as np
from scipy.stats import poisson

from tests import paper


def hearing(speaks):
    """From weights with a row for each speaker to the matrix L."""
    heard = np.transpose(speaks).astype(float)
    return heard / np.maximum(heard.sum(axis=1, keepdims=True), 1e-300)


def period(s, L, sizes, u, m, g):
    """Uniformisation of the equations for m and g. Both are means over subjects that have the same u."""
    N = sizes.sum()
    phi, listens, time = 2 * s.noise / N, L.sum(axis=1), s.tau * N / 2

    def with_replacement(m, g):
        return g + np.diag((m - g.diagonal()) / sizes)

    total_m, total_g, heard_u = 0, 0, L @ u
    for weight in poisson.pmf(np.arange(poisson.isf(1e-13, 2 * time) + 2), 2 * time):
        total_m, total_g = total_m + weight * m, total_g + weight * g
        half = np.outer(heard_u, m) + (1 - phi) * L @ with_replacement(m, g) - listens[:, None] * g
        m, g = m + (heard_u + (1 - phi) * L @ m - listens * m) / 2, g + (half + half.T) / 2
    return total_m, with_replacement(total_m, total_g)


def anderson(step, x):
    images, residuals = [], []
    for _ in range(200):
        images, residuals = [*images[-6:], step(x)], residuals[-6:]
        residuals.append((images[-1] - x).ravel())
        if np.abs(residuals[-1]).max() < 1e-10:
            return images[-1]
        weights = np.linalg.lstsq(np.diff(residuals, axis=0).T, residuals[-1], rcond=None)[0]
        x = images[-1] - np.tensordot(weights, np.diff(images, axis=0), 1)
    raise AssertionError("it did not settle")


def settle(s, L, sizes=None, group=None, beta_out=0.0, mix=(0, 0, 1)):
    """Each strategy's reputation before and after gossip, and the agreement."""
    n = len(L)
    sizes = np.ones(n) if sizes is None else np.asarray(sizes, float)
    group, w = np.zeros(n) if group is None else np.asarray(group), sizes / sizes.sum()
    gc, gd, bc, bd = paper.judgements(s)
    present = [i for i in range(3) if mix[i]]

    def gossip(r, shares):
        M, H = 0, 0
        for own in np.unique(group):
            k = group == own
            u = s.noise / sizes.sum() * (1 + np.where(k, s.beta, beta_out))
            parts = [(f, each[:, k], w[k] / w[k].sum()) for f, each in zip(shares, r, strict=True) if f]
            m = sum(f * views @ weight for f, views, weight in parts)
            g = sum(f * (views * weight) @ views.T for f, views, weight in parts)
            m, h = period(s, L, sizes, u, m, g)
            M, H = M + w[k].sum() * m, H + w[k].sum() * h
        return M, H

    def judge(r):
        M, H = gossip(r, [mix[i] for i in present])
        a, b = M[:, None] + 0 * H, M + 0 * H
        disc = H * gc + (a - H) * gd + (b - H) * bc + (1 - a - b + H) * bd
        return np.array([a * gc + (1 - a) * bc, a * gd + (1 - a) * bd, disc]), H

    start = np.full((len(present), n, n), 0.5)
    r = anderson(lambda r: judge(r)[0][present], start)
    r, H = judge(r)
    after = [w @ gossip([each], [1])[0] if s.noise or (L != L.T).any() else w @ each @ w for each in r]
    M = H.diagonal() if (sizes == 1).all() else gossip(r, mix)[0]
    return w @ r @ w, np.array(after), 1 - 2 * (w @ M - w @ H @ w)
