import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gossipcli import InputError
from tests.helpers import write_config
from tests.networks.reading import advice_on, network_of, read, ties, ties_in
from tests.networks.samples import ADVISED, NODES, READ, REFUSED, TRIO, gml, graphml


@pytest.mark.parametrize("sample", READ.values(), ids=READ)
def test_each_format_is_read_by_its_own_rules(sample):
    text, people, meant, *words = sample
    found, note = read(text)
    assert (found, note.split()[0]) == (ties(meant), str(people))
    assert all(word in note for word in words), note


@pytest.mark.parametrize(("data", "message"), REFUSED.items(), ids=REFUSED.values())
def test_what_is_no_network_of_people_is_refused_by_name(data, message):
    with pytest.raises(InputError, match=message):
        read(data)


@pytest.mark.parametrize(("text", "meant"), ADVISED.values(), ids=ADVISED)
def test_each_piece_of_advice_gives_the_network_that_it_promises(gossip, text, meant):
    Path("my ties, new.txt").write_text(text)
    offers, message = advice_on("my ties, new.txt")
    assert [ties_in(network_of(offer)) for offer in offers] == list(map(ties, meant))
    for flag in re.findall(r"--network '(.*?)'\)", message):
        assert gossip("stability", "--network", flag, "--json").status == 0


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (TRIO + "*Edges\n1 2\n", {"source": 1}),
        (",Al,Bea\nAl,0,1\nBea,1,0\n", {"weight": "x"}),
        ("Al,Bea\n", {"layer": 2}),
        ("from,to\nAl,Bea\n", {"source": 1, "target": 1}),
    ],
)
def test_an_option_that_cannot_apply_is_refused_with_advice(text, options):
    Path("n").write_text(text)
    (offer,), _ = advice_on({"file": "n", **options})
    assert ties_in(network_of(offer)) == ties("Al-Bea")


def test_options_choose_among_what_a_file_holds():
    relations = ADVISED["relations"][0]
    assert read(relations, layer="Likes")[0] == read(relations, layer=2)[0] == ties("Bea-Cal")
    assert read(ADVISED["DL's matrices"][0], layer="y")[0] == ties("2>1:5")
    multiplex = "from,to,layer\na,b,kin\nb,c,work\n"
    assert (read(multiplex, layer="work")[0], "added up" in read(multiplex)[1]) == (ties("b-c"), True)
    assert read(READ["GML's value"][0], weight="value")[0] == ties("Al>Bea:6")
    assert read(READ["SNAP"][0], directed=False)[0] == ties("0-1 1-2")
    assert read(TRIO + "*Edges\n2 1\n", directed=True)[0] == ties("Bea>Al")
    assert read("ego,alter,knows\na,b,3\na,c,0\nb,c,1\n", weighted=False)[0] == ties("a-b b-c")
    assert read(gml("edge [ source 1 target 2 weight 0 ]"), weighted=False)[0] == {}
    assert read(ADVISED["nominations"][0], source="pupil", target=["pal2"])[0] == ties("Al-Cal")


def test_a_quoted_name_may_hold_a_line_break():
    assert read('from,to\nAl,"Bea\nB, Jr"\n"Bea\nB, Jr",Cal\n')[0].keys() == {
        frozenset([name, "Bea\nB, Jr"]) for name in ("Al", "Cal")
    }


def test_groups_come_from_attributes_partitions_and_any_column():
    def groups(text, given):
        Path("n").write_text(text)
        return " ".join(network_of({"file": "n", "groups": given}).groups)

    key = '<key id="k" for="node" attr.name="side"><default>left</default></key>'
    one_differs = NODES.replace('"Bea"/>', '"Bea"><data key="k">right</data></node>')
    assert groups(graphml(one_differs, key), "side") == "left right left"
    assert groups(READ["Pajek project"][0], "ward") == "1 2 2"

    Path("wide.csv").write_text("pupil,year,house\n1,7,red\n2,7,blue\n3,8,blue\n")
    Path("swapped.csv").write_text("house,pupil\nred,1\nRed,2\nred,3\n")
    path = "1.0,2.0\n2.0,3.0\n"
    assert groups(path, {"file": "wide.csv", "person": "pupil", "group": "house"}) == "red blue blue"
    offers, _ = advice_on({"file": "n", "groups": "wide.csv"})
    assert [network_of(offer).groups for offer in offers] == [("7", "7", "8"), ("red", "blue", "blue")]
    assert groups(path, "swapped.csv") == "red Red red"
    assert "warning: 'red' and 'Red' are read as two groups" in read(path, groups="swapped.csv")[1]


TEXTS = [sample[0].encode() for sample in (*READ.values(), *ADVISED.values())]
PIECES = b', \n " - \0 \xff 1e999 1e-320 # < > ] [ $ * % : 0 9 99999999999999999999 NA = ; / &#0; !'.split(
    b" "
)
EDITS = st.tuples(st.floats(0, 1), st.integers(0, 9), st.sampled_from([b"", b" ", *PIECES]))


@pytest.mark.slow
@settings(max_examples=700)
@given(st.sampled_from(TEXTS), st.lists(EDITS, min_size=1, max_size=4))
def test_a_mangled_file_gives_a_result_or_a_refusal(gossip, data, edits):
    for place, cut, piece in edits:
        at = int(place * len(data))
        data = data[:at] + piece + data[at + cut :]
    Path("n.csv").write_bytes(data)
    config = write_config("c.yaml", "positions", network="n.csv", tau=0.3)
    status, out, err = gossip("sweep", config, "-o", "-")
    assert (status == 0 and "lambda_alld" in out) or (status == 2 and "n.csv" in err), err
