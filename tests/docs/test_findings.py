"""The findings that the manual states, at the settings that it gives for them."""

import re

import pytest

from gossipcli.solvers import SOLVERS
from tests.helpers import ROOT, solve

RIVALS = ["SJ", "SS", "SH", "ALLC", "ALLD"]


def stated(page, pattern):
    """The numbers that stand at each # of a passage."""
    text = " ".join((ROOT / "docs" / page).read_text("utf-8").split())
    found = re.search(re.escape(pattern).replace(r"\#", r"(\d+(?:\.\d+)?)"), text)
    assert found, f"{page} no longer says: {pattern}"
    return [float(number) for number in found.groups()]


@pytest.mark.parametrize(
    ("norm", "omega"), [("Stern Judging", 1), ("Simple Standing", 1), ("Shunning", 1), ("Stern Judging", 0.1)]
)
def test_the_share_of_defectors_among_rival_norms(norm, omega):
    (percent,) = stated("types.md", f"| {norm} | {omega} | # % |")
    (share,) = solve("fixation", types=RIVALS, tau=0.4, norm=norm, omega=omega)["stationary_alld"]
    assert round(100 * share, 1) == percent


@pytest.mark.parametrize("parameter", ["judge", "types", "witness", "network", "quorum", "hearing"])
def test_each_variation_in_the_readme_has_thresholds_basins_and_agents(parameter):
    takers = {name for name, solver in SOLVERS.items() if parameter in solver.takes}
    assert {"threshold", "rest_points", "simulate"} <= takers < set(SOLVERS)
