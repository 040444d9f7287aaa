"""Basins and error bars. Each function yields a check's name, its figures, and whether it passed."""

import numpy as np
from scipy.integrate import solve_ivp

from gossipcli.dynamics.basins import even_starts
from gossipcli.dynamics.trajectories import log_rates, shares
from tests import paper
from tests.agents import checks
from tests.helpers import by_strategy, model_of, solve

SEEDS = 200


def basin_settings():
    rng = np.random.default_rng(0)
    for i, (p, q) in enumerate([(0, 1), (1, 1), (0, 0), *rng.random((3, 2)).round(2)] * 2):
        ua, ue = (10 ** rng.uniform(-3, -1, 2)).round(4)
        noise, closure = (0, 0.5, 1)[i % 3] * (i > 3), ("figures", "text", "agents")[i // 4]
        b, tau, beta = rng.uniform([2, 0.3, -1], [8, 2, 1]).round(2)
        yield paper.Point(float(p), float(q), b, ua, ue, tau, noise, beta, closure)
    for error in (0.005, 0.001):
        yield paper.Point(p=1, q=0, ua=error, ue=error, noise=0.5)


def basins():
    """Basins against SciPy's DOP853 from 1597 initial conditions: within 0.01, and summing to 1"""
    for s in basin_settings():
        given = dict(zip(("p", "q", "bc"), s, strict=False)) | {k: getattr(s, k) for k in s._fields[3:]}
        rows, model = solve("rest_points", **given), model_of(s)
        path = solve_ivp(
            lambda _, y, model=model: log_rates(model, y.reshape(3, -1)).ravel(),
            (0, 3000),
            np.log(even_starts(1597, 987)).ravel(),
            "DOP853",
            t_eval=[3000],
            rtol=1e-10,
            atol=1e-10,
        )
        ends, stable = shares(path.y.reshape(3, -1)).T, np.flatnonzero(rows["kind"] == "stable")
        distance = np.linalg.norm(ends[:, None] - by_strategy(rows, "x")[stable], axis=2)
        # A trajectory that still circles a stable focus counts for it. It has stopped once ALLC is lost.
        distance[np.ix_(ends[:, 0] > 1e-12, rows["eigenvalue_imag"][stable] > 0)] = 0
        saddles = rows["x_disc"][(rows["location"] == "edge") & (rows["x_alld"] > 0)]
        if len(saddles):  # above the saddle on the edge without ALLC, ALLC comes back
            distance[np.ix_(ends[:, 2] > saddles[0], rows["eigenvalue_imag"][stable] > 0)] = 0
        known = np.bincount(stable[distance.argmin(axis=1)], minlength=len(rows["basin"])) / len(ends)
        gap, total = np.abs(known - rows["basin"]).max(), rows["basin"].sum() + rows["unsettled"][0]
        yield checks.name(given), f"{gap:.4f} apart", gap < 0.01 and abs(total - 1) < 1e-12


def coverage():
    """Two standard errors about `settled` rows must cover the truth in 88 % of 200 seeds"""
    slow = {"norm": "SC", "ua": 0.002, "ue": 0.002, "N": 30, "tau": 1}
    for given, usual in (
        ({"norm": "SC", "tau": 0.4}, True),
        ({"norm": "SC", "tau": 2, "ua": 0.05}, True),
        ({"norm": "SJ", "tau": 0.4, "mix": [0, 1, 0], "ua": 0.1}, True),
        (slow | {"burn_in": 2000, "generations": 20_000}, True),
        (slow | {"burn_in": 850, "generations": 8500}, False),
        (slow, None),
    ):
        rows = solve("measure", replicates=SEEDS, **given)
        ua, ue = rows["ua"][0], rows["ue"][0]
        # Reputations are linear in the views here, so these hold at any N.
        name, truth = ("r_alld", 0.5) if "mix" in given else ("r_disc", ua / (1 - (1 - 2 * ua) * (1 - ue)))
        covered, settled = np.abs(rows[name] - truth) < 2 * rows[f"{name}_se"], rows["settled"]
        if usual is None:
            yield (
                checks.name(given),
                f"{settled.sum()} settled; {covered.mean():.1%} cover",
                not settled.any(),
            )
        else:
            figures = f"{settled.sum()} settled, of which {covered[settled].mean():.1%} cover"
            yield (
                checks.name(given),
                figures,
                covered[settled].mean() >= 0.88 and settled.mean() > 0.95 * usual,
            )
