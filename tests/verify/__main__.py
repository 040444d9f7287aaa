"""The long statistical checks, as a table. Name groups to run only those. Exit status 1 if any fails."""

import logging
import sys

from . import agents, beyond, convergence, counts, outcomes, people

GROUPS = (
    agents.engines,
    agents.closure,
    agents.leads,
    outcomes.authors,
    convergence.basins,
    convergence.coverage,
    beyond.spread,
    beyond.spread_beyond,
    beyond.societies,
    beyond.third_order,
    beyond.murase_and_hilbe,
    people.traits,
    people.rivals,
    people.observing,
    people.hearing,
    counts.counted_reputations,
    counts.counted_fixation,
    counts.counted_mutation,
    counts.counted_coverage,
)


def main():
    failed = total = 0
    logging.disable(logging.WARNING)  # some runs are short on purpose
    for group in (group for group in GROUPS if group.__name__ in sys.argv or not sys.argv[1:]):
        print(f"\n{group.__doc__}", flush=True)
        for name, figures, passed in group():
            verdict = "skipped" if passed is None else "pass" if passed else "FAIL"
            print(f"  {verdict:<8}{name:<60} {figures}", flush=True)
            failed, total = failed + (verdict == "FAIL"), total + (passed is not None)
    print(f"\n{total - failed} of {total} checks pass")
    return int(failed > 0)


sys.exit(main())
