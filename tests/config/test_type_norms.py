"""A type that changes one entry of a named norm."""

import pytest

from gossipcli import InputError
from gossipcli.config.load import load


def with_type(name, **traits):
    return load({"solver": "stability", "params": {"tau": 1, "types": {name: traits, "ALLD": {}}}})


@pytest.mark.parametrize("entry", ["norm_p", "norm_q", "norm_gc", "norm_gd"])
def test_a_norm_with_one_of_its_entries_is_refused_with_a_way_that_works(entry):
    with pytest.raises(InputError, match=r"name the type after the norm .* SS: \{norm_gd: 0.1\}"):
        with_type("a", norm="SS", **{entry: 0.1})
    game = with_type("SS", **{entry: 0.1}).sweeps[0].grids[0].span.model.types[0].game
    simple_standing = {"norm_p": 1, "norm_q": 1, "norm_gc": 1, "norm_gd": 0}
    assert {name: getattr(game, name) for name in simple_standing} == simple_standing | {entry: 0.1}
