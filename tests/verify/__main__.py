"""The long statistical checks, as a table. Exit status 1 if any fails."""

import sys

from . import agents, outcomes


def main():
    failed = total = 0
    for group in (agents.engines, agents.closure, agents.leads, outcomes.authors, outcomes.chain):
        print(f"\n{group.__doc__}", flush=True)
        for name, figures, passed in group():
            verdict = "skipped" if passed is None else "pass" if passed else "FAIL"
            print(f"  {verdict:<8}{name:<60}{figures}", flush=True)
            failed, total = failed + (verdict == "FAIL"), total + (passed is not None)
    print(f"\n{total - failed} of {total} checks pass")
    return int(failed > 0)


sys.exit(main())
