from tests.helpers import solve


def test_wins_are_counted_for_a_name_that_grows_in_lower_case():
    run = {"N": 6, "tau": 1, "burn_in": 1, "mix": [0.5, 0.5], "replicates": 10, "output": "summary"}
    rows = solve("simulate", types={"a": {}, "DELİ": {}}, **run)
    assert rows["won_a"] + rows[f"won_{'DELİ'.lower()}"] == 10
