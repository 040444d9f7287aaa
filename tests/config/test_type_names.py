"""A result replays whatever its types are called."""

import re
import sys

from gossipcli.config.parameters import NAMES
from tests.helpers import write_config


def test_a_trait_is_recognised_with_any_letter_in_its_types_name():
    letters = re.findall(r"\w", "".join(map(chr, range(sys.maxunicode + 1))))
    for letter in (letter for letter in letters if letter != letter.lower()):
        column = f"slander_x{letter.lower()}"
        assert NAMES.get(column) == column


def test_a_name_that_grows_in_lower_case_replays(gossip):
    types = {"DÜRÜST": {}, "HAİN": {"slander": 0.5}, "ΚΑΚΟΣ": {"boast": 1}}
    mix = {"DÜRÜST": 0.5, "HAİN": 0.25, "ΚΑΚΟΣ": 0.25}
    plot = {"x": "slander_HAİN", "y": "r_HAİN"}
    config = write_config("c.yaml", "equilibrium", plot, tau=0.3, N=20, types=types, mix=mix)
    assert gossip("sweep", config).status == 0
    assert gossip("rerun", "results/c.csv").status == 0
    assert gossip("plot", "results/c.csv").status == 0
