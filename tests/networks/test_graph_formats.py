"""Details of the graph formats that decide who is a person, and who is tied to whom."""

from pathlib import Path

import pandas as pd
import pytest

from gossipcli import InputError
from tests.networks.reading import network_of, read, ties
from tests.networks.samples import gml, graphml


def test_a_box_in_yeds_gml_is_no_person():
    nodes = 'node [ id 7 label "Choir" isGroup 1 ] node [ id 4 label "Dot" gid 7 ]'
    found, note = read(gml(nodes + " edge [ source 4 target 1 ]"))
    assert (found, note[:8], "1 box" in note) == (ties("Dot-Al"), "4 people", True)
    with pytest.raises(InputError, match="ends at the box '7'"):
        read(gml(nodes + " edge [ source 7 target 1 ]"))


def test_the_parents_of_a_gexf_node_are_boxes():
    member = '<node id="{}"><parents><parent for="{}"/></parents></node>'
    nodes = '<node id="x" label="Choir"/><node id="y" label="Band"/>'
    nodes += member.format("Al", "x") + member.format("Bea", "y") + member.format("Cal", "x")
    edges = '<edge source="Al" target="Bea"/>'
    Path("n").write_text(f"<gexf><graph><nodes>{nodes}</nodes><edges>{edges}</edges></graph></gexf>")
    network = network_of({"file": "n", "groups": "box"})
    assert (network.names, network.groups) == (("Al", "Bea", "Cal"), ("Choir", "Band", "Choir"))


def test_pajeks_matrices_and_partitions_follow_the_numbers_of_the_vertices():
    text = '*Vertices 3\n2 "Bea"\n3 "Cal"\n1 "Al"\n*Matrix\n0 0 4\n0 0 0\n0 1 0\n'
    assert read(text + "*Partition ward\n*Vertices 3\n7\n8\n9\n", "n")[0] == ties("Al>Cal:4 Cal>Bea")
    network = network_of({"file": "n", "groups": "ward"})
    assert dict(zip(network.names, network.groups, strict=True)) == {"Al": "7", "Bea": "8", "Cal": "9"}


@pytest.mark.parametrize(
    ("name", "declared", "saved"),
    [
        ("Žofie", "ISO-8859-2", "iso8859-2"),
        ("Иван", "windows-1251", "cp1251"),
        ("花子", "Shift_JIS", "shift_jis"),
        ("Šárka", "ISO-8859-1", "cp1252"),
        ("Zoé", "ISO-8859-1", "utf-8"),
        ("Zoé", "no-such-encoding", "cp1252"),
    ],
)
def test_xml_is_read_in_the_encoding_that_it_declares(name, declared, saved):
    text = f'<?xml version="1.0" encoding="{declared}"?>' + graphml(f'<edge source="{name}" target="Al"/>')
    assert read(text.encode(saved))[0] == ties(f"{name}-Al")


def test_ucinet_ignores_the_case_of_labels():
    edges = "dl n=3 format=edgelist1\nlabels embedded\ndata:\nAl Bea\nBEA Cal\n"
    assert read(edges)[0] == ties("Al>Bea Bea>Cal")
    assert read("dl n=2 format=nodelist1\nlabels:\nAl,Bea\ndata:\nal bea\n")[0] == ties("Al>Bea")
    assert read("dl n=2 labels embedded\ndata:\nAl Bea\nAL 0 1\nBEA 0 0\n")[0] == ties("Al>Bea")
    assert read("dl n=2 labels embedded\ndata:\nJo JO\nJo 0 1\nJO 0 0\n")[0] == ties("Jo>JO")


def test_ucinets_mark_for_a_missing_weight_is_no_tie():
    found, note = read("dl n=3 format=edgelist1\ndata:\n1 2 3\n2 3 1.0E+38\n")
    assert (found, "warning: 1 missing weight read as no tie" in note) == (ties("1>2:3"), True)


@pytest.mark.parametrize("version", [114, 117, 118])
def test_a_stata_file_is_refused_by_name(version):
    pd.DataFrame({"ego": [1, 2], "alter": [2, 3]}).to_stata("n.dta", version=version)
    with pytest.raises(InputError, match="this is a Stata file"):
        network_of("n.dta")
