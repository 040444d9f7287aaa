from math import inf

import pytest

from gossipcli.analysis.windows import Fading, Windows
from gossipcli.cli.flags import read_flags
from gossipcli.cli.point import one_point, solve_point
from tests.helpers import solve


def test_gaps_reach_from_no_gossip_to_the_most():
    assert Windows(((0.1, 0.2), (0.4, inf))).gaps().intervals == ((0, 0.1), (0.2, 0.4))
    assert Windows(((0, 0.2),), by_source=True).gaps().intervals == ((0.2, 1),)
    assert Windows().gaps().intervals == ((0, inf),)
    assert not Windows(((0, 2), (2.001, inf))).gaps(min_width=1e-3)


def test_a_fading_end_stays_marked_in_the_gaps_and_not_in_the_text():
    windows = Windows(((0.1, 15.0),)).fading_at([15.0, inf])
    assert [isinstance(end, Fading) for end in windows.gaps().ends] == [False, False, True, False]
    assert str(windows) == "0.1 to 15.0"


@pytest.mark.parametrize(
    "params", [{"noise": 2, "beta": 1, "closure": "text"}, {"norm": "scoring"}, {"sources": 3}]
)
def test_commands_get_the_windows_that_a_table_holds(params):
    given = read_flags({name: [str(value)] for name, value in params.items()})
    windows = solve_point(one_point("stability", "threshold", given))["windows"]
    cell = solve("threshold", **params)["windows"][0]
    assert str(windows) == cell
    assert Windows.from_cell(cell).intervals == windows.intervals
    assert windows.by_source == ("sources" in params)
