"""Random networks, saved by other programs, come back with the same ties."""

import warnings

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from scipy.sparse import coo_array

from tests.networks.reading import network_of


class Drawn:
    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        size, self.directed, self.weighted = int(rng.integers(5, 14)), bool(seed & 1), bool(seed & 2)
        weights = rng.choice([0.5, 1, 2, 7, 1e-5, 1234.25], (size, size)) if self.weighted else 1.0
        matrix = (rng.random((size, size)) < 0.4) * weights * (1 - np.eye(size))
        alone = rng.choice(np.arange(2, size), seed % 3, replace=False)
        matrix[alone], matrix[:, alone], matrix[0, 1] = 0, 0, 1
        self.matrix = matrix if self.directed else np.triu(matrix) + np.triu(matrix).T
        self.names = [f"p{i}é" for i in range(size)]

    def frame(self, named=True):
        names = self.names if named else None
        return pd.DataFrame(self.matrix, names, names)

    def networkx(self):
        graph = nx.from_pandas_adjacency(self.frame(), nx.DiGraph if self.directed else nx.Graph)
        for *_, attributes in () if self.weighted else graph.edges(data=True):
            attributes.clear()
        return graph

    def igraph(self):
        graph = igraph.Graph.Weighted_Adjacency(self.matrix, "directed" if self.directed else "undirected")
        if not self.weighted:
            del graph.es["weight"]
        graph.vs["name"] = [name.replace("é", "e") for name in self.names]
        return graph

    def numbered_ties(self):
        source, target = np.nonzero(self.matrix if self.directed else np.triu(self.matrix))
        return np.column_stack([source, target, self.matrix[source, target]])


# These list everyone in order, and say whether ties have a direction.
WHOLE = {
    "savetxt": lambda d: np.savetxt("n", d.matrix),
    "savetxt with commas": lambda d: np.savetxt("n", d.matrix, "%g", ","),
    "savetxt with names": lambda d: np.savetxt("n", d.matrix, "%g", "\t", header="\t".join(d.names)),
    "mmwrite sparse": lambda d: scipy.io.mmwrite("n.mtx", coo_array(d.matrix)),
    "mmwrite dense": lambda d: scipy.io.mmwrite("n.mtx", d.matrix),
    "pandas matrix": lambda d: d.frame().to_csv("n"),
    "pandas matrix in German": lambda d: d.frame().to_csv("n", sep=";", decimal=","),
    "pandas without index": lambda d: d.frame().to_csv("n", index=False),
    "pandas without header": lambda d: d.frame().to_csv("n", header=False),
    "pandas numbered": lambda d: d.frame(named=False).to_csv("n"),
    "pandas numbered without index": lambda d: d.frame(named=False).to_csv("n", index=False),
    "pandas numbered without header": lambda d: d.frame(named=False).to_csv("n", header=False),
    "networkx GraphML": lambda d: nx.write_graphml(d.networkx(), "n"),
    "networkx GML": lambda d: nx.write_gml(d.networkx(), "n"),
    "networkx GEXF": lambda d: nx.write_gexf(d.networkx(), "n"),
    "networkx Pajek": lambda d: nx.write_pajek(d.networkx(), "n"),
    "igraph GraphML": lambda d: d.igraph().write_graphml("n"),
    "igraph GraphML zipped": lambda d: d.igraph().write_graphmlz("n"),
    "igraph GML": lambda d: d.igraph().write_gml("n"),
    "igraph Pajek": lambda d: d.igraph().write_pajek("n"),
    "igraph matrix": lambda d: d.igraph().write_adjacency("n", attribute="weight" if d.weighted else None),
}
# These leave out direction, and people with no ties.
LISTS = {
    "savetxt": lambda d: np.savetxt("n", d.numbered_ties()),
    "savetxt with a header": lambda d: np.savetxt(
        "n", d.numbered_ties(), "%g", header="source target weight"
    ),
    "pandas": lambda d: nx.to_pandas_edgelist(d.networkx()).to_csv("n"),
    "pandas with tabs": lambda d: nx.to_pandas_edgelist(d.networkx()).to_csv("n", sep="\t", index=False),
    "networkx": lambda d: nx.write_edgelist(d.networkx(), "n"),
    "networkx weighted": lambda d: nx.write_weighted_edgelist(d.networkx(), "n"),
    "igraph ncol": lambda d: d.igraph().write_ncol("n", weights="weight" if d.weighted else None),
    "igraph": lambda d: d.igraph().write_edgelist("n"),
}


def as_matrix(network, places, size):
    matrix, places = np.zeros((size, size)), np.array(places)
    matrix[places[network.source], places[network.target]] = network.weight
    return matrix if network.directed else matrix + matrix.T


@pytest.mark.parametrize("writer", WHOLE)
def test_a_whole_network_comes_back(writer):
    for drawn in map(Drawn, range(24)):
        with warnings.catch_warnings(action="ignore"):
            WHOLE[writer](drawn)
        network, size = network_of("n.mtx" if "mmwrite" in writer else "n"), len(drawn.names)
        assert len(network.names) == size
        assert np.array_equal(as_matrix(network, range(size), size), drawn.matrix)


@pytest.mark.parametrize("writer", LISTS)
def test_a_list_of_ties_comes_back(writer):
    for drawn in map(Drawn, range(24)):
        LISTS[writer](drawn)
        network = network_of({"file": "n", "directed": drawn.directed})
        places = [int(float(name.strip("pée") if name[0] == "p" else name)) for name in network.names]
        meant = drawn.matrix > 0 if writer == "igraph" else drawn.matrix
        assert np.array_equal(as_matrix(network, places, len(drawn.names)), meant)
