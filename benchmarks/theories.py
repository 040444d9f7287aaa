"""The dynamics on any theory."""

from dataclasses import replace
from unittest.mock import patch

from gossipcli.theories import THEORIES
from tests.helpers import solve

from .beyond import sweep
from .timing import race

EIGHT = [f"L{i}" for i in range(1, 9)]


def mixes_asked(**given):
    """Apart from the solves that look for a second equilibrium."""
    asked = []

    def counting(theory):
        def standing(case, mix):
            asked.extend(mix[case.initial_views == 0.5])
            return theory.standing(case, mix)

        return replace(theory, standing=standing)

    with patch("gossipcli.theories.choice.THEORIES", list(map(counting, THEORIES))):
        solve("rest_points", jobs=1, **given)
    return len(asked)


def portraits():
    """rest points and basins on one core, at τ = 0.4"""
    for given in (
        *({"norm": norm} for norm in ("L2", "L7", "L8")),
        {"groups": 4, "mixing": 0.01},
        {"network": "karate"},
    ):
        yield f"{given}: {mixes_asked(tau=0.4, **given)} mixes"
    (eight,) = race(sweep("eight.yaml", "rest_points", norm=EIGHT, tau=0.4), rounds=3)
    yield f"the leading eight, whole process: {eight:.1f} s"
