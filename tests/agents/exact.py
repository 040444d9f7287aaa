"""One gossip period for one subject, as a Markov chain on the count of good views."""

import numpy as np
from scipy.stats import binom, chi2


def period(process, N, tau, mu, nu):
    """Written from the paper's rules, with no lineages and no shortcut."""
    n = np.arange(N + 1)
    r, scale = n / N, (2 if process == "moran" else 1) / N
    hears_good = r * (1 - scale * mu) + (1 - r) * scale * nu
    if process == "wright_fisher":
        return np.linalg.matrix_power(binom.pmf(n, N, hears_good[:, None]), round(tau * N))
    up, down = (1 - r) * hears_good / N, r * (1 - hears_good) / N  # 1/N of the events are about this subject
    event = np.diag(1 - up - down) + np.diag(up[:-1], 1) + np.diag(down[1:], -1)
    return np.linalg.matrix_power(event, round(tau * N**3 / 2))


def fit(seen, expected):
    """The p-value of Pearson's test, with thin cells pooled."""
    full = expected >= 10
    if expected[~full].sum() > 0:
        seen, expected = (np.append(x[full], x[~full].sum()) for x in (seen, expected))
    else:
        assert not seen[~full].any()
        seen, expected = seen[full], expected[full]
    return chi2.sf(((seen - expected) ** 2 / expected).sum(), len(seen) - 1)
