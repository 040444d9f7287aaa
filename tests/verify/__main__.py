"""The long statistical checks, as a table. Name groups to run only those. Exit status 1 if any fails."""

import sys
from concurrent.futures import ProcessPoolExecutor

from gossipcli.runner.workers import cores

from . import agents, audit, beyond, convergence, counts, long_run, outcomes, people, simulated, stochastic
from .timed import run

GROUPS = (
    audit.audit,  # the longest, so it starts first
    agents.engines,
    agents.closure,
    agents.leads,
    outcomes.authors,
    convergence.basins,
    convergence.coverage,
    beyond.spread,
    beyond.spread_beyond,
    beyond.societies,
    beyond.combinations,
    beyond.third_order,
    beyond.murase_and_hilbe,
    people.traits,
    people.rivals,
    people.drift,
    people.observing,
    people.hearing,
    stochastic.stochastic_norms,
    stochastic.exploring,
    stochastic.empathy,
    stochastic.institutions,
    simulated.fitness_coverage,
    simulated.threshold_coverage,
    counts.counted_reputations,
    counts.counted_fixation,
    counts.counted_mutation,
    counts.counted_coverage,
    long_run.long_run,
)


def main():
    """Groups run side by side, since a single long run takes only one core."""
    failed = total = 0
    chosen = [group for group in GROUPS if group.__name__ in sys.argv or not sys.argv[1:]]
    with ProcessPoolExecutor(min(cores(), 4)) as pool:
        for group, (checks, seconds) in zip(chosen, pool.map(run, chosen), strict=True):
            print(f"\n{group.__name__} ({seconds:.0f} s): {group.__doc__}")
            for name, figures, passed in checks:
                verdict = "skipped" if passed is None else "pass" if passed else "FAIL"
                print(f"  {verdict:<8}{name:<60} {figures}", flush=True)
                failed, total = failed + (verdict == "FAIL"), total + (passed is not None)
    print(f"\n{total - failed} of {total} checks pass")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
