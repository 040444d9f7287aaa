"""Tables of people: missing cells, several names in a cell, and columns that are never guessed at."""

import json
from pathlib import Path

import networkx as nx
import pytest

import gossipcli
from gossipcli import InputError
from gossipcli.networks import known
from tests.helpers import write_config
from tests.networks.reading import advice_on, network_of, offers_in, read, source_of, ties, ties_in

WIDE = {"source": 1, "target": [2, 3], "directed": True}
CHAIN = "from,to\nAl,Bea\nBea,Cal\n"


def advised(text, **options):
    """The ties that each offer of a refusal gives, and the refusal."""
    Path("n.csv").write_text(text, "utf-8")
    offers, message = advice_on({"file": "n.csv", **options})
    return [ties_in(network_of(offer)) for offer in offers], message


def following(note):
    (offer,) = offers_in(note)
    return network_of(offer)


@pytest.mark.parametrize("gap", ["NA", ".", ".r", "-", "none", "N/A", "#N/A", "NaN", "-99", "−99", "-99.0"])
def test_a_missing_cell_is_nobody(gap):
    found, note = read(f"kid,first,second\n7,8,9\n8,9,{gap}\n9,{gap},{gap}\n", **WIDE)
    assert (found, note[:8], "3 missing cells" in note) == (ties("7>8 7>9 8>9"), "3 people", True)
    found, note = read(f"ego,alter\nAl,Bea\nCal,{gap}\nDot,{gap}\n{gap},{gap}\n")
    assert (found, note[:8]) == (ties("Al-Bea"), "4 people")


def test_missing_replaces_the_defaults():
    text = "from,to\nAl,NA\nBea,88\nCal,88.0\nDot,\n"
    assert read(text, missing=[88])[0] == read(text, missing=88)[0] == ties("Al-NA")
    found, note = read("from,to\nAl,NA\nBea,NA\n", missing=[])
    assert (found, "warning" in note) == (ties("Al-NA Bea-NA"), False)
    assert read(",Al,Bea\nAl,0,x\nBea,2,0\n", missing="x")[0] == ties("Bea>Al:2")


def test_a_missing_source_is_refused_and_the_advice_keeps_that_name_alone():
    assert advised("from,to\nNA,Al\nAl,Bea\nBea,NA\nCal,-\n")[0] == [ties("NA-Al Al-Bea Bea-NA")]


@pytest.mark.parametrize(
    "text",
    [
        "kid,first,second\n1,2,99\n2,3,1\n3,1,2\n",
        "kid,first,second\n1,2,ill\n2,3,1\n3,1,2\n",
        '"kid","first","second"\n"1","2","NA"\n"2","3","1"\n"3","1","2"\n',
        "name,first,second\nAl,Bea,keiner\nBea,keiner,keiner\nCal,keiner,keiner\n",
    ],
)
def test_a_name_that_may_be_a_code_is_pointed_out(text):
    note = read(text, **WIDE)[1]
    assert (note[:8], "warning: read as people" in note) == ("4 people", True)
    assert len(following(note).names) == 3


def test_in_an_edge_list_only_a_name_far_ahead_of_the_rest_is_pointed_out():
    assert "'Zed' (5 times)" in read(CHAIN + "".join(f"{name},Zed\n" for name in "abcde"))[1]
    nx.write_edgelist(nx.karate_club_graph(), "club", data=False)
    assert "warning" not in source_of("club").note


def test_a_missing_group_is_refused_and_numbered_groups_have_one_spelling():
    Path("g.csv").write_text("name,region\nAl,EU\nBea,NA\nCal,none\n")
    Path("n.csv").write_text(CHAIN)
    (offer,), message = advice_on({"file": "n.csv", "groups": "g.csv"})
    assert "g.csv:3: no group is given for 'Bea'" in message
    assert network_of(offer).groups == ("EU", "NA", "none")
    assert advised(CHAIN + "Cal,NA\n", groups="g.csv")[0] == []  # it would make NA a person too

    Path("g.csv").write_text("name,form\nAl,5.0\nBea,5\nCal,6.0\n")
    assert network_of({"file": "n.csv", "groups": "g.csv"}).groups == ("5", "5", "6.0")


def test_a_group_that_pandas_left_as_nan_is_refused():
    graph = nx.path_graph(2)
    nx.set_node_attributes(graph, {0: 1.0, 1: float("nan")}, "form")
    with pytest.raises(InputError, match="no group is given for '1'"):
        network_of({"graph": graph, "groups": "form"})


@pytest.mark.parametrize(
    "text",
    [
        'Pupil,Nominees\nAl,"Bea, Cal"\nBea,"Cal,Dot"\nCal,Al\nDot,none\n',
        "Pupil,Nominees\nAl,Bea;Cal\nBea,Cal;Dot\nCal,Al\nDot,\n",
        "Nominees;Pupil\nBea Cal;Al\nCal Dot;Bea\nAl;Cal\nN/A;Dot\n",
        "name\tfriends\nAl\t['Bea', 'Cal']\nBea\t['Cal', 'Dot']\nCal\tAl\nDot\t\n",
        "Al Bea Cal\nBea Cal Dot\nCal Al\nDot\n",
        "name,friends\nAl,Bea,Cal\nBea,Cal,Dot\nCal,Al\nDot\n",
    ],
)
def test_several_names_for_one_source_are_refused_until_they_are_split(text):
    assert advised(text)[0] == [ties("Al>Bea Al>Cal Bea>Cal Bea>Dot Cal>Al")]


def test_names_with_commas_or_spaces_stay_whole():
    assert len(read('from,to\n"Roe, Al","Poe, Bea"\nRoe,"Roe, Poe"\nPoe,Roe\n')[0]) == 3
    assert len(read("from,to\nMary,Ann\nAnn,Mary Ann\n")[0]) == 2
    assert len(read('from,to\nAl,Bea\nBea,"Al, Bea"\n', split="")[0]) == 2


def test_a_header_is_known_by_its_words_or_pointed_out():
    body = "Al,Bea\nBea,Cal\nCal,Al\n"
    assert read("Student,Best friend\n" + body)[0] == ties("Al-Bea Bea-Cal Cal-Al")
    assert "warning: no other line names 'Kind' or 'Freund'" in read("Kind,Freund\n" + body)[1]
    assert len(read("Kind,Freund\n" + body, source="Kind", target="Freund")[0]) == 3


def test_a_surveys_line_may_stop_after_its_last_name():
    assert read("name,friend1,friend2\nAl,Bea\nBea,Cal\nCal\n", **WIDE)[0] == ties("Al>Bea Bea>Cal")
    with pytest.raises(InputError, match="'Total' is no person"):
        read("name,friend1,friend2\nAl,Bea\nBea,Al\nTotal,2\n", **WIDE)


def test_a_pair_of_names_outranks_another_word_for_an_end():
    assert read("ego,from,to\nAl,Bea,Cal\nBea,Al,Cal\n")[0] == ties("Bea-Cal Al-Cal")
    assert read("nominator,u,v\nAl,Bea,Cal\nBea,Al,Cal\n")[0] == ties("Bea-Cal Al-Cal")


def test_a_flag_that_is_read_as_the_weight_is_pointed_out():
    found, note = read("from,to,kin\nAl,Bea,1\nBea,Cal,0\n")
    assert (found, ties_in(following(note))) == (ties("Al-Bea"), ties("Al-Bea Bea-Cal"))
    assert "warning" not in read("from,to,weight\nAl,Bea,1\nBea,Cal,0\n")[1]


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("code,partner,site,years1,years2\nA,B,x,30,41\nC,D,y,41,30\n", "4 'years1' ('30', '41')"),
        ("1 3 4 1\n1 4 5 1\n2 3 5 1\n2 5 6 1\n2 3 6 1\n", "1 ('1', '2'), 2 ('3', '4', '5')"),
        ("Al -> Bea\nBea -> Cal\nCal -> Al\nAl -> Dot\n", "2 ('->')"),
        ("100 1 2\n120 2 3\n140 1 2\n160 3 1\n", "1 ('100', '120', '140')"),
        ("7 8 1500000000\n8 9 1500000001\n8 7 1500000002\n7 9 1500000003\n", "looks like times"),
        ("pupil,mood,amis\nAl,glad,Bea;Cal\nBea,sad,\nCal,glad,\n", "nobody is in both 'pupil' and 'mood'"),
        ("a,b,c\nb,c,a\n", "3 ('c', 'a')"),
        ("1,2,3\n2,3,NA\n3,4,1\n4,1,NA\n", "n.csv:2: the weight 'NA' is missing"),
        ("id,best,second\n1,2,3\n2,3,1\n3,4,2\n4,1,2\n", "'id' could hold people too"),
        ("id,code,friend1,friend2\n1,3,1,2\n2,1,2,3\n3,2,3,1\n", "2 'code' ('3', '1', '2')"),
        ("ego,alter1,alter2\n1,2,3\n1,3,4\n2,1,3\n2,3,4\n", "3 'alter2' ('3', '4')"),
        ("name,age,friend\nAl,11,Bea\nBea,12,Cal\n", "'age' may describe people"),
        (",Al,Bea,Height\nAl,0,1,160\nBea,1,0,172\n", "only one of the two: 'Height'"),
        ("1 2 3\n2 1\n3 1\n4 1\n", "set split to the separator"),
    ],
)
def test_where_the_header_does_not_settle_the_columns_nothing_is_offered(text, shown):
    offered, message = advised(text)
    assert (offered, shown in message) == ([], True), message


def test_the_offer_for_a_survey_passes_over_its_dummies():
    text = "sid,male1,male2,choice1,choice2\n21,0,1,22,23\n22,1,1,23,\n23,1,0,,\n"
    assert advised(text)[0] == [ties("21>22 21>23 22>23")]


def test_a_dash_between_two_names_is_no_person():
    assert read("Al - Bea\nBea - Cal\nCal - Dot\nDot - Bea\n")[0] == ties("Al-Bea Bea-Cal Cal-Dot Dot-Bea")


def test_blanks_and_dislikes_make_no_ties():
    waves = "ego,alter,spring,autumn\nAl,Bea,2,\nBea,Cal,NA,1\n"
    assert advised(waves)[0] == [ties("Al-Bea:2"), ties("Bea-Cal")]
    found, note = read(waves, weight="autumn", weighted=False)
    assert (found, "1 missing weight read as no tie" in note) == (ties("Bea-Cal"), True)
    found, note = read("ego,alter,liking\nAl,Bea,3\nBea,Cal,-2\n", weighted=False)
    assert (found, "1 negative weight read as no tie" in note) == (ties("Al-Bea"), True)
    assert read("ego,alter,knows\nAl,Bea,Yes\nBea,Cal,No\n", weight="knows")[0] == ties("Al-Bea")


@pytest.mark.parametrize("option", [{"split": ";"}, {"missing": ["x"]}])
def test_a_format_that_is_no_table_refuses_these_options(option):
    assert advised("*Vertices 2\n*Edges\n1 2\n", **option)[0] == [ties("1-2")]


def test_the_options_work_as_flags_and_are_stored_and_replayed(gossip, monkeypatch):
    Path("n.csv").write_text("name,friends\nAl,Bea NA\nBea,Al 0\nNA,Al\n")
    assert "3 people" in gossip("stability", "--network", "{file: n.csv, split: ' ', missing: [0]}").out
    networks = [{"file": "n.csv", "split": " ", "missing": missing} for missing in ([], ["0"])]
    assert gossip("sweep", write_config("c.yaml", "stability", network=networks, tau=1)).status == 0
    table = gossipcli.read("results/c.csv")[0]
    assert table["network"].to_pylist() == ["n.csv (missing [])", "n.csv (missing 0)"]
    assert table["N"].to_pylist() == [4, 3]
    assert '"missing": [], ' in json.dumps(json.loads(gossip("info", "results/c.csv", "--json").out))

    Path("n.csv").unlink()
    monkeypatch.setattr(known, "_packed", {})
    assert gossip("rerun", "results/c.csv").status == 0
