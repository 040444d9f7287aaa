"""Which strategy fixes. Each function yields a check's name, its figures, and whether it passed."""

import numpy as np
from scipy.stats import fisher_exact

from tests.helpers import reference, solve

RUNS = 300


def authors():
    """The authors' simulator: wins, median generation and cooperation must each have p > 0.001"""
    rows, rng = reference("simulation_outcomes.csv"), np.random.default_rng(0)
    if rows is None:
        yield "GOSSIP_REFERENCE_DIR is not set", "", None
    for row in rows or ():
        mix, n = [row[f"f_{s}"] for s in ("allc", "alld", "disc")], int(row["runs"])
        ours = solve("simulate", norm=row["norm"], tau=row["tau"], mix=mix, replicates=RUNS)
        wins = {
            s: (int((ours["winner"] == s).sum()), int(row[f"won_{s.lower()}"]))
            for s in ("ALLC", "ALLD", "DISC")
        }
        p = [fisher_exact([[a, RUNS - a], [b, n - b]]).pvalue for a, b in wins.values()]
        figures = [f"DISC {wins['DISC'][0] / RUNS:.2f} against {wins['DISC'][1] / n:.2f}"]
        for column, statistic, theirs in (
            ("generation", np.median, float(row["median_generation"])),
            ("cooperation", np.mean, float(row["cooperation"])),
        ):
            # How far apart a sample of their size and one of ours fall, when both come from our runs.
            small, large = (statistic(rng.choice(ours[column], (20_000, k)), axis=1) for k in (n, RUNS))
            own = statistic(ours[column])
            p.append(np.mean(np.abs(small - large) >= abs(theirs - own)))
            figures.append(f"{column} {own:.4g} against {theirs:.4g}")
        yield (
            f"mix={'/'.join(mix)} tau={row['tau']}",
            f"{', '.join(figures)}; least p {min(p):.3f}",
            min(p) > 1e-3,
        )
