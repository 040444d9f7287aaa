import gzip
import json
from pathlib import Path

import networkx as nx
import pytest

import gossipcli
from gossipcli import InputError
from gossipcli.networks import known
from tests.helpers import process, solve, write_config
from tests.networks.reading import read

TIES = [("Zoé", "007", 2), ("007", "Bo", 1.5), ("Bo", "Zoé", 1), ("Bo", "Di", 4)]
MEANT = {frozenset(tie[:2]): tie[2] for tie in TIES}


def lines(mark=",", ties=TIES):
    return "".join(mark.join(map(str, tie)) + "\n" for tie in ties)


SPELLINGS = {
    "commas": lines(),
    "semicolons and decimal commas": lines(";").replace(".", ","),
    "tabs": lines("\t"),
    "spaces": lines("   "),
    "header": "source,target,weight\n" + lines(),
    "own header": "giver,taker,visits\n" + lines(),
    "columns in another order": "Weight;To;From\n" + lines(";", [tie[::-1] for tie in TIES]),
    "comments": "# my village\n% more\n\n" + lines() + "# end\n",
    "title": "Village survey, spring\n" + lines(),
    "padded title": "Village survey,,\nfrom,to,weight\n" + lines() + ",,\n",
    "pandas' index": ",source,target,weight\n" + lines(",", [(i, *tie) for i, tie in enumerate(TIES)]),
    "bare index": lines(",", [(i, *tie) for i, tie in enumerate(TIES, 1)]),
    "R's table": '"a" "b" "w"\n' + "".join(f'"{i}" "{a}" "{b}" {w}\n' for i, (a, b, w) in enumerate(TIES, 1)),
    "BOM and CRLF": b"\xef\xbb\xbf" + ("sep=;\n" + lines(";")).replace("\n", "\r\n").encode(),
    "CR": lines().replace("\n", "\r"),
    "UTF-16": lines("\t").encode("utf-16"),
    "Windows-1252": lines().encode("cp1252"),
    "gzip": gzip.compress(lines().encode()),
    "networkx's": "".join(f"{a} {b} {{'weight': {w}}}\n" for a, b, w in TIES),
    "repeats": lines(",", [(a, b, w / 2) for a, b, w in TIES] + [(b, a, w / 2) for a, b, w in TIES]),
    "matrix": ",Zoé,007,Bo,Di\nZoé,0,2,1,0\n007,2,0,1.5,0\nDi,0,0,4,0\nBo,1,1.5,0,4\n",
    "matrix with a header only": "Zoé,007,Bo,Di\n0,2,1,\n2,0,1.5,\n1,1.5,0,4\n,,4,0\n",
}


@pytest.mark.parametrize("data", SPELLINGS.values(), ids=SPELLINGS)
def test_every_spelling_is_the_same_network(data):
    assert read(data)[0] == MEANT


@pytest.mark.parametrize("format", ["graphml", "gml", "gexf", "pajek"])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_graph_formats_keep_their_direction(format, kind):
    graph = kind()
    graph.add_weighted_edges_from((a, b, float(w)) for a, b, w in TIES)
    getattr(nx, f"write_{format}")(graph, "g")
    assert read(Path("g").read_bytes())[0] == (MEANT if kind is nx.Graph else {(a, b): w for a, b, w in TIES})


def test_direction():
    assert read("0 1 0\n0 0 2\n0 0 0\n")[0] == {("1", "2"): 1, ("2", "3"): 2}
    assert read("a,b\nb,a\nb,c\nc,b\n", directed=True)[0].keys() == {frozenset("ab"), frozenset("bc")}
    read("a,b\na,c\n")
    rows = solve("positions", network={"file": "n.csv", "directed": True}, tau=1)
    assert dict(zip(rows["member"], rows["degree"], strict=True)) == {"a": 0, "b": 1, "c": 1}


def test_a_contact_log_is_refused_until_its_columns_are_named():
    log = "100 1 2\n120 2 3\n140 1 2\n160 3 1\n"
    with pytest.raises(InputError, match=r"n.csv:1: .*time, person, person.*source and target"):
        read(log)
    assert read(log, source="2", target="3")[0][frozenset("12")] == 2
    assert read("time i j\n" + log, weighted=False)[0][frozenset("12")] == 1
    assert read("1 2 3\n2 3 1\n3 4 2\n4 1 1\n")[0][frozenset("12")] == 3


def test_one_line_says_what_was_read():
    note = read("Ann,Bo\nCy,Cy\nDi,Ed\nFay,\n")[1]
    assert note == "6 people, 2 mutual ties, 4 components, 2 people with no ties; 1 self-tie dropped"


ENTITIES = (
    '<?xml version="1.0"?>\n<!DOCTYPE g [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]>\n<graphml>&b;</graphml>'
)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("a,b,1\nb,c,-2\n", "n.csv:2: the weight '-2' is negative"),
        ("a,b,1\n\nb,c,often\n", "n.csv:3: the weight 'often' cannot be read"),
        ("a,b,often\nb,c,1\nc,d,1\n", "n.csv:1: the weight 'often' cannot be read"),
        ("a,b,1\nb,c,nan\n", "n.csv:2: the weight 'nan'"),
        ("a,b,1\nb,c,1\nc,d\nd,e,1\n", "n.csv:3: this line has 2 cells"),
        ("a,b\nb,c,1\nc,d,1\nd,e,1\n", "n.csv:1: this line has 2 cells"),
        ("", "n.csv:1: it is empty"),
        (b"PK\3\4", "spreadsheet's own format"),
        (ENTITIES, "defines entities"),
        ("graph [\nnode [ id 1 ]\nedge [ source 1 target @ ] ]", "n.csv:3: it cannot be read as GML"),
        ("".join(f"p{i},q{i}\n" for i in range(2501)), "n.csv:2501: the network is past the limit of 5,000"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals_name_the_file_and_line(data, message):
    with pytest.raises(InputError, match=message):
        read(data)


def test_groups_from_a_file():
    Path("g.txt").write_text("name\tward\nZoé\tnorth\n007\tnorth\nBo\tsouth\n", "utf-8")
    with pytest.raises(InputError, match=r"g.txt:4: no group is given for 'Di'"):
        read(lines(), groups="g.txt")
    Path("g.txt").write_text(Path("g.txt").read_text("utf-8") + "Di\tsouth\nEd\tsouth\n", "utf-8")
    assert "5 people, 4 weighted mutual ties, 2 components, 2 groups" in read(lines(), groups="g.txt")[1]


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: gzip.compress(b"a,b\n" * 2**20) * 60, "100 MB when unzipped"),
        (lambda: b"a,b\n" * 2_000_001, "2,000,000 lines"),
        (lambda: (b"0," * 6000 + b"0\n") * 6001, "5,000 people"),
        (lambda: b"<graphml>" + b"<node/>" * 2_000_000, "12 MB"),
        (lambda: b"".join(b"p%d,p%d\n" % (i, i + 1) for i in range(2000)), "limit of 2,000"),
    ],
)
def test_each_limit_is_refused_within_a_gigabyte(make, limit):
    resource = pytest.importorskip("resource")
    Path("n").write_bytes(make())
    cap = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_AS, (10**9,) * 2)}
    done = process("stability", "--network", "n", env={"OPENBLAS_NUM_THREADS": "1"}, **cap)
    assert (done.returncode, limit in done.stderr) == (2, True), done.stderr


def test_a_result_holds_its_network_and_names_stay_text(gossip, monkeypatch):
    names = ["007", "Smith, Jo", 'the "boss"', "#1 $x$", "NA"]
    Path("data").mkdir()
    quoted = ['"{}"'.format(name.replace('"', '""')) for name in names]
    Path("data/n.csv").write_text("".join(f"{quoted[0]},{other}\n" for other in quoted[1:]))
    config = {"network": ["n.csv", "small_world"], "N": 8, "tau": 0.4}
    write_config("data/c.yaml", "positions", {"kind": "network"}, **config)
    assert "Read n.csv: 5 people" in gossip("sweep", "data/c.yaml").err
    table = gossipcli.read("results/c.csv")[0]
    assert table["member"].to_pylist()[:5] == names

    Path("data/n.csv").unlink()
    monkeypatch.setattr(known, "_packed", {})
    monkeypatch.setattr("gossipcli.networks.families.Network", None)
    assert gossip("rerun", "results/c.csv").status == 0
    assert gossip("plot", "results/c.csv", "--format", "svg").status == 0
    assert "#1 $x$" in Path("results/c.svg").read_text("utf-8")
    assert len(json.loads(gossip("info", "results/c.csv", "--json").out)["networks"]) == 2


def test_a_changed_file_is_a_changed_parameter(gossip):
    write_config("c.yaml", "measure", network="n.csv", tau=1)
    found = []
    for text in (lines(), lines(ties=TIES[1:])):
        Path("n.csv").write_text(text, "utf-8")
        err = gossip("sweep", "c.yaml").err
        found.append(gossipcli.read("results/c.csv")[0]["r_disc"])
    assert ("reused" in err, "moved aside" in err, found[0] == found[1]) == (False, True, False)


@pytest.mark.parametrize("family", ["ring", "random", "small_world", "scale_free"])
def test_a_family_has_the_mean_degree_asked_for(family):
    rows = solve("positions", network=family, N=30, degree=6, tau=0)
    assert (rows["degree"].mean(), rows["mean_degree"][0]) == (6, 6)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (",Ann,Bo,Cy\nAnn,0,1,2\nBo,1,0,0\nCy,2,0,0\nTotal,3,1,2\n", "not the same people"),
        (",ANN,Bo,Cy\nAnn,0,1,2\nBo,1,0,0\nCy,2,0,0\n", "not the same people"),
        ("a;b;1.200\nb;c;2,5\n", "n.csv:2: .* between thousands"),
        ('a,b,"1,200"\nb,c,2\n', "n.csv:1: .* between thousands"),
        ("from,to,visits,km\na,b,1,2\nb,c,2,3\n", "several columns could be the weight"),
    ],
)
def test_what_could_be_misread_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        read(data)


def test_a_trailing_delimiter_and_a_column_of_remarks_change_nothing():
    assert read(SPELLINGS["matrix"].replace("\n", ",\n"))[0] == MEANT
    assert read("from,to,visits,remark\n" + lines().replace("\n", ",met at market\n"))[0] == MEANT


def test_slips_in_names_are_mended_or_pointed_out():
    assert len(read("Zo\u00e9,Bo\nBo,Zoe\u0301\n")[0]) == 1
    assert "'Bo' and 'BO' are read as two people" in read("Ann,Bo\nBO,Cy\n")[1]
    with pytest.raises(InputError, match=r"n.csv:5: .* total"):
        read(lines() + "Total,,8.5\n")
