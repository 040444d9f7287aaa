"""The audit of the checked ranges: every approximation against exact agents, at seeded random settings.

docs/verification.md has the method. `python -m tests.verify.audit 5000` runs it from another first seed.
"""

import logging
import sys
from concurrent.futures import ProcessPoolExecutor
from logging.handlers import BufferingHandler
from typing import NamedTuple

import numpy as np

from gossipcli.runner.workers import cores
from gossipcli.solvers.framework.checked_ranges import (
    COUNTS_TOLERANCE,
    FIXATION_TOLERANCE,
    REPUTATION_TOLERANCE,
)
from tests.helpers import solve

from .random_settings import COMBINED, draw, follows_lineages

SETTINGS = 216
COMBINED_SETTINGS = 24
MOST_NEEDLESS = 0.25  # of the answers within tolerance, the fraction that may warn
# Warnings that reputations cycle or are bistable are findings about the model, and not about a range.
_OF_THE_MODEL = ("`cycles` is true", "`unique` is false")
_STANDARD_ERRORS = 2  # allowed for sampling, beyond the tolerance
_MICROSECONDS = 700_000  # about what the agents of one setting may take


class Answer(NamedTuple):
    seed: int
    approximation: str
    gap: float  # the largest from exact agents, beyond their sampling error
    tolerance: float
    warnings: list

    @property
    def warned(self):
        """Whether it was said to be outside a checked range."""
        return any(not any(words in each for words in _OF_THE_MODEL) for each in self.warnings)

    @property
    def within(self):
        return self.gap <= self.tolerance


def audit(first_seed=0):
    """Random settings against simulation: each answer is within tolerance or warns, and few others warn"""
    with ProcessPoolExecutor(min(cores(), 4)) as pool:
        seeds = [*range(SETTINGS), *range(COMBINED, COMBINED + COMBINED_SETTINGS)]
        by_setting = pool.map(answers_at, [first_seed + seed for seed in seeds])
        yield from verdicts([answer for answers in by_setting for answer in answers])


def verdicts(answers):
    for name in sorted({answer.approximation for answer in answers}):
        own = [answer for answer in answers if answer.approximation == name]
        outside = [answer for answer in own if not answer.within]
        silent = [f"seed {each.seed} by {each.gap:.3f}" for each in outside if not each.warned]
        needless = sum(answer.warned and answer.within for answer in own)
        figures = f"{len(own)} answers, {len(outside)} outside tolerance; {needless} of the others warn"
        yield name, "; missed without a warning: ".join([figures, *silent]), not silent
    within = [answer for answer in answers if answer.within]
    of_range = np.mean([answer.warned for answer in within])
    of_any_kind = np.mean([bool(answer.warnings) for answer in within])
    figures = f"{of_range:.1%} of {len(within)}; {of_any_kind:.1%} with warnings of cycles and bistability"
    yield "warnings among answers within tolerance", figures, bool(of_range <= MOST_NEEDLESS)


def answers_at(seed):
    setting = draw(seed)
    exact, _ = _with_warnings(agents, setting, "auto")
    return compare(seed, exact)


def compare(seed, exact):
    """The answer of each approximation that takes this seed's setting, beside the rows of exact agents."""
    setting = draw(seed)
    given = setting.params | {"closure": "agents", "jobs": 1}
    if setting.omega is None:
        if not setting.takes_n:
            del given["N"]
        gap = _gap_in_reputations
        name = "theories" if seed < COMBINED else "the pair equations, features combined"
        found = {(name, REPUTATION_TOLERANCE): _with_warnings(solve, "equilibrium", **given)}
        by_counts = ("counts, reputations", COUNTS_TOLERANCE)
    else:
        gap, found = _gap_in_fixation, {}
        for payoffs in ("mean", "spread"):
            chain = _with_warnings(solve, "fixation", payoffs=payoffs, omega=setting.omega, **given)
            found[f"payoffs: {payoffs}", FIXATION_TOLERANCE] = chain
        by_counts = ("counts, fixation", FIXATION_TOLERANCE)
    if setting.family == "paper":
        found[by_counts] = _with_warnings(agents, setting, "counts")
    return [
        Answer(seed, name, gap(rows, exact), tolerance, warnings)
        for (name, tolerance), (rows, warnings) in found.items()
    ]


def agents(setting, method):
    """The rows of an agent-based simulation, with as many generations or runs as the time allows."""
    generations = _MICROSECONDS / _microseconds_a_generation(setting)
    given = {"jobs": 1, "method": method, **setting.params}
    if setting.omega is None:
        is_arranged = setting.family in ("groups", "network") and max(setting.counts) < setting.N
        replicates = 24 if is_arranged else 4
        length = int(np.clip(generations / 2, 4000, 60_000)) // replicates
        return solve("measure", replicates=replicates, burn_in=300, generations=length, **given)
    given |= {"omega": setting.omega, "generations": 10 * setting.N**2}
    pilot = solve("simulate", replicates=10, seed=1, **given)
    runs = int(np.clip(generations / (100 + pilot["generation"].mean()), 200, 2000))
    return solve("simulate", replicates=runs, output="summary", **given)


def _microseconds_a_generation(setting):
    """A formula and not a clock, so that every machine makes the same runs."""
    N, tau = setting.N, setting.model.get("tau", 0)
    if follows_lineages(setting.family, setting.model):
        return 1 + 0.02 * N**2
    return 1 + 0.0007 * N**2 * (1 + (tau * N < 14) * tau * N)


def _with_warnings(function, *arguments, **options):
    """The function's rows, and the warnings that a user would have seen about them."""
    handler, logger = BufferingHandler(capacity=1000), logging.getLogger("gossipcli")
    logging.disable(logging.NOTSET)
    logger.addHandler(handler)
    try:
        rows = function(*arguments, **options)
    finally:
        logger.removeHandler(handler)
    messages = [record.getMessage() for record in handler.buffer]
    warnings = [message for message in messages if message.startswith("Warning from")]
    # These two are about the input and the length of the run, and would excuse no error of an approximation.
    return rows, [each for each in warnings if "no effect" not in each and "run is too short" not in each]


def _gap_in_reputations(rows, exact):
    columns = [name for name in exact if name.startswith("r_") or name in ("agreement", "cooperation")]
    gaps = []
    for name in columns:
        if name in rows and not name.endswith("_se") and np.isfinite(exact[name]).all():
            error = np.hypot(_standard_error(rows, name), _standard_error(exact, name))
            gaps.append(abs(rows[name].mean() - exact[name].mean()) - _STANDARD_ERRORS * error)
    return max(gaps)


def _standard_error(rows, name):
    """Of the mean over replicates, from their scatter or their own errors, whichever is larger."""
    if f"{name}_se" not in rows:
        return 0.0
    variance = max(rows[name].var(ddof=1), np.mean(rows[f"{name}_se"] ** 2))
    return np.sqrt(variance / len(rows[name]))


def _gap_in_fixation(rows, exact):
    gaps = []
    for name in (f"p_{column[4:]}" for column in exact if column.startswith("won_") and column != "won_none"):
        error = np.hypot(_binomial_error(rows, name), _binomial_error(exact, name))
        # A run that reached the cap could have been won by any type.
        least, most = exact[name][0], exact[name][0] + exact["p_none"][0]
        low, high = rows[name][0], rows[name][0] + rows.get("p_none", [0])[0]
        gaps.append(max(least - high, low - most) - _STANDARD_ERRORS * error)
    return max(gaps)


def _binomial_error(rows, name):
    if "replicates" not in rows:
        return 0.0
    runs, p = rows["replicates"][0], rows[name][0]
    return np.sqrt((p * (1 - p) + 1 / runs) / runs)


if __name__ == "__main__":
    checks = list(audit(int(sys.argv[1])))
    for name, figures, passed in checks:
        print(f"{'pass' if passed else 'FAIL':<6}{name:<46}{figures}")
    sys.exit(not all(passed for _, _, passed in checks))
