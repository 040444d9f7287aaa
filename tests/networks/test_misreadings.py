"""Totals, columns of yes and no, numbered columns and distances are not taken for what they resemble."""

from itertools import combinations
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

from gossipcli import InputError
from tests.networks.reading import advice_on, network_of, offers_in, read, ties, ties_in

LOG = pd.DataFrame(
    [("Al", "Bea", 2), ("Bea", "Cal", 1), ("Cal", "Al", 4), ("Cal", "Dot", 3), ("Dot", "Al", 1)],
    columns=["giver", "taker", "visits"],
)
SUMS = LOG.pivot_table("visits", "giver", "taker", aggfunc="sum", margins=True)


def relabelled(label):
    return SUMS.rename(index={"All": label}, columns={"All": label})


def advised(text, **options):
    Path("n.csv").write_text(text, "utf-8")
    return [ties_in(network_of(offer)) for offer in advice_on({"file": "n.csv", **options})[0]]


WITH_TOTALS = {
    "crosstab": pd.crosstab(LOG.giver, LOG.taker, margins=True).to_csv(),
    "proportions": pd.crosstab(LOG.giver, LOG.taker, margins=True, normalize=True).round(3).to_csv(),
    "means": LOG.pivot_table("visits", "giver", "taker", margins=True).to_csv(),
    "Excel's": relabelled("Grand Total").to_csv(),
    "an unknown label": relabelled("Yhteensä").to_csv(),
    "no names": SUMS.fillna(0).to_csv(header=False, index=False),
    "first, not last": SUMS.iloc[::-1, ::-1].to_csv(),
    "a line a cell": relabelled("Sum").stack().dropna().rename("Freq").to_csv(),
    "an empty corner": ",Al,Bea,Cal,Sum\nAl,0,1,1,2\nBea,1,0,0,1\nCal,1,0,0,1\nSum,2,1,1,\n",
    "two people": ",Al,Bea,All\nAl,0,1,1\nBea,1,0,1\nAll,1,1,2\n",
    "subtotals": "from,to,n\nAl,Bea,1\nAl,Cal,2\nAl,Total,3\nBea,Cal,4\nBea,Total,4\n",
    "a grand total": "from,to,n\nAl,Bea,1\nBea,Cal,2\nAll,All,3\n",
}


@pytest.mark.parametrize("weighted", [True, False])
@pytest.mark.parametrize("text", WITH_TOTALS.values(), ids=WITH_TOTALS)
def test_totals_are_refused(text, weighted):
    with pytest.raises(InputError, match="remove any total"):
        read(text, weighted=weighted)


def test_no_small_graph_is_taken_for_its_totals():
    for graph in nx.graph_atlas_g()[4:53]:  # all of three to five people
        for last in graph:
            names = {i: "Sum" if i == last else f"P{i}" for i in graph}
            order = sorted(names.values())
            found, note = read(nx.to_pandas_adjacency(nx.relabel_nodes(graph, names), order).to_csv())
            assert (len(found), "total" in note) == (len(graph.edges), False)


def test_sums_that_may_be_an_accident_are_pointed_out():
    found, note = read(",Al,Bea,Cal\nAl,0,2,2\nBea,1,0,1\nCal,1,2,0\n")
    assert (len(found), "warning: 'Cal' is read as a person" in note) == (6, True)
    assert "warning: 'Sum' is read as a person" in read("from,to\nAl,Bea\nBea,Cal\nSum,2\n")[1]


@pytest.mark.parametrize("line", ["Total,3", "TOTAL:,", "All,3", "Sum,17", "Yhteensä,3"])
def test_a_total_in_a_groups_file_is_refused(line):
    Path("g.csv").write_text(f"name,house\nAl,red\nBea,red\nCal,blue\n{line}\n", "utf-8")
    with pytest.raises(InputError, match=r"g.csv:5: .* remove any total"):
        read("Al,Bea\nBea,Cal\n", groups="g.csv")


def test_a_groups_file_may_have_people_called_like_totals():
    Path("g.csv").write_text("name,house\nAl,red\nTotal,blue\nSum,red\n")
    assert read("Al,Total\n", groups="g.csv")[1].startswith("3 people")


@pytest.mark.parametrize("options", [{}, {"weighted": False}])
@pytest.mark.parametrize("column", ["tie", "married"])
@pytest.mark.parametrize("words", ["True,False", "yes,No", "T,F", "Y,N", "WAHR,FALSCH", "x,", "TRUE,NA"])
def test_pairs_marked_yes_or_no_are_refused_with_both_readings(words, column, options):
    yes, no = words.split(",")
    meant, pairs = ties("Al-Bea Bea-Cal Bea-Dot"), list(combinations(["Al", "Bea", "Cal", "Dot"], 2))
    lines = "".join(f"{a},{b},{yes if frozenset((a, b)) in meant else no}\n" for a, b in pairs)
    everyone = dict.fromkeys(map(frozenset, pairs), 1)
    assert advised(f"from,to,{column}\n{lines}", **options) == [meant, everyone]


def test_a_no_is_found_however_late_it_comes():
    lines = [f"p{a},p{b},{'yes' if a < 90 else 'no'}\n" for a, b in combinations(range(110), 2)]
    assert list(map(len, advised("from,to,met\n" + "".join(lines)))) == [5995 - 190, 5995]


def test_other_columns_of_yes_and_no_leave_every_line_a_tie():
    lines, chain = "\nAl,Bea,yes\nBea,Cal,no\n", ties("Al-Bea Bea-Cal")
    assert advised("from,to,knows" + lines) == [ties("Al-Bea"), chain]
    found, note = read("from,to,kin" + lines)
    assert (found, [ties_in(network_of(offer)) for offer in offers_in(note)]) == (chain, [ties("Al-Bea")])
    for text in ("from,to,female" + lines, "from,to,tie" + lines.replace("no", "yes")):
        found, note = read(text)
        assert (found, "warning" in note) == (chain, False)


@pytest.mark.parametrize("diagonal", ["0", ".", "", "1"])
@pytest.mark.parametrize(
    ("header", "ids"),
    [
        ("id,v1,v2,v3,v4", "1 2 3 4"),
        ("pid,var1,var2,var3,var4", "11 12 15 19"),
        ("name,v1,v2,v3,v4", "Al Bea Cal Dot"),
        ("id,friend21,friend22,friend25,friend29", "21 22 25 29"),
    ],
)
def test_the_advice_on_a_matrix_with_numbered_columns_gives_that_matrix(header, ids, diagonal):
    a, b, c, d = ids.split()
    text = f"{header}\n{a},*,1,0,1\n{b},0,*,1,0\n{c},0,1,*,0\n{d},1,1,0,*\n".replace("*", diagonal)
    meant = ties(f"{a}>{b} {a}>{d} {b}>{c} {c}>{b} {d}>{a} {d}>{b}")
    assert advised(text) == advised(text, weight=4) == [meant]


def test_numbered_columns_go_by_the_ids_where_the_rows_are_in_another_order():
    assert advised("id,v1,v2,v3\n3,0,1,0\n1,0,0,1\n2,0,0,0\n") == [ties("3>2 1>3")]


def test_numbered_columns_that_are_no_matrix():
    assert advised("id,v1,v2,v3,v4\n1,0,1,1,0\n2,1,0,1,0\n3,1,1,0,1\n") == []
    assert read("id,v1,v2,v3\n1,7,8,2\n2,8,9,1\n3,9,6,5\n")[0] == ties("7-8:2 8-9 9-6:5")
    with pytest.raises(InputError, match="not the same people"):
        read("id,a,b\nx,0,1\ny,1,0\n", shape="named_matrix")


@pytest.mark.parametrize("column", ["rank", "Distance", "friend_rank", "distKm", "RANK2", "order"])
def test_a_distance_that_is_read_as_the_weight_is_pointed_out(column):
    text = f"ego,alter,{column}\nAl,Bea,1\nAl,Cal,2\n"
    found, note = read(text)
    assert (found, "a larger number is a stronger tie" in note) == (ties("Al-Bea Al-Cal:2"), True)
    assert [ties_in(network_of(offer)) for offer in offers_in(note)] == [ties("Al-Bea Al-Cal")]
    assert "warning" not in read(text, weight=column)[1] + read(text, weighted=False)[1]
    assert "warning" not in read(text.replace(column, "drank_together"))[1]
