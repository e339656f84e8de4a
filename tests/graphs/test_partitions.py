import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_misssbm as ms
from tests.graphs.libraries import column, in_both, in_library

SIDES = {"d": "y", "a": "x", "c": "y", "b": "x"}


def graph(library):
    G = nx.path_graph("abcd")
    nx.set_node_attributes(G, SIDES, "side")
    nx.set_node_attributes(G, {"a": 0, "b": 0, "c": np.nan}, "partial")
    nx.set_node_attributes(G, {"c": "y", "d": "y"}, "defaulted")
    G.graph["node_default"] = {"defaulted": "x"}
    return in_library(G, library)


def labels(partition, library):
    """Of two blocks, shown by a sample that observes all of the second and none of the first."""
    G = ms.observe(graph(library), "block-node", rho=[0, 1], blocks=partition)
    return column(G, "observed").astype(int).tolist()


@in_both
def test_every_form_gives_one_partition(library):
    for partition in (
        "side",
        "defaulted",
        SIDES,
        {"x": {"a", "b"}, "y": ["c", "d"]}.values(),
        pd.Series(SIDES),
        [{"a", "b"}, set(), {"c", "d"}],
        (frozenset(block) for block in ("ab", "cd")),
        [3, 3, 10, 10],
        np.array([0.0, 0.0, 1.0, 1.0]),
        igraph.VertexClustering(igraph.Graph(4), [0, 0, 1, 1]),
    ):
        assert labels(partition, library) == [0, 0, 1, 1]


def test_igraph_users_may_give_indices():
    assert labels([[0, 3], [1, 2]], "igraph") == [0, 1, 1, 0]


@in_both
@pytest.mark.parametrize(
    ("partition", "message"),
    [
        ("sied", r"'sied', which no node has.*'side'"),
        ("partial", r"no block to 2 node\(s\), such as 'c'"),
        ([{"a", "b"}, {"c"}], "such as 'd'"),
        ([{"a", "b"}, {"b", "c", "d"}], "'b' in two blocks"),
        ({node: [0, 1] for node in "abcd"}, "several blocks"),
        ([0, 1], "not a partition of the 4 nodes"),
        (2, "not a partition"),
        ([], "not a partition"),
    ],
)
def test_bad_partitions_are_refused(library, partition, message):
    with pytest.raises(ms.InputError, match=f"init .*{message}"):
        ms.fit_sbm(graph(library), init=partition)
