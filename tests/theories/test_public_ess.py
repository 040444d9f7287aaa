"""The evolutionarily stable norms under public assessment, against Glynatsi, Hilbe and Murase's code."""

from itertools import product

import pytest

from tests.helpers import reference, solve


@pytest.mark.slow
def test_exactly_their_norms_are_stable():
    theirs = reference("public_ess.csv")
    if theirs is None:
        pytest.skip("GOSSIP_REFERENCE_DIR is not set, so the stable norms were not compared")
    assert len(theirs) == 402
    judges, acts = (["".join(rule) for rule in product(*each)] for each in (["BG"] * 8, ["DC"] * 4))
    rows = solve("stability", judge=judges, act=acts, bc=[5, 1.25], ua=0.05, ue=0.1, tau="inf", against="all")
    ours = {key: i for i, key in enumerate(zip(rows["judge"], rows["act"], rows["bc"], strict=True))}
    stable = {key for key, i in ours.items() if rows["stable"][i]}
    expected = {(row["judge"], row["act"], 5) for row in theirs}
    expected |= {(row["judge"], row["act"], 1.25) for row in theirs if row["stable_at_bc_1.25"] == "1"}
    assert stable == expected

    places = [ours[row["judge"], row["act"], 5] for row in theirs]
    for name in ("r_disc", "cooperation"):
        assert rows[name][places] == pytest.approx([float(row[name]) for row in theirs], abs=1e-8)
