import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import nx_misssbm as ms

A = np.array([[np.nan, 1, np.nan, 0], [1, 0, 0, 0], [np.nan, 0, 0, 1], [0, 0, 1, 0]])
EDGES = [(0, 1, True), (0, 2, False), (2, 3, True)]


def listed(G):
    if isinstance(G, nx.Graph):
        return list(G.edges(data="observed"))
    return [(*edge.tuple, edge["observed"]) for edge in G.es]


@pytest.mark.parametrize("library", ["networkx", "igraph"])
@pytest.mark.parametrize(
    "matrix",
    [
        A,
        np.where(np.isnan(A), None, A).tolist(),
        np.ma.array(np.nan_to_num(A, nan=7).astype(int), mask=np.isnan(A)),
        sp.csr_array(A),
        sp.lil_matrix(A),
        sp.coo_array((A.ravel(), np.indices(A.shape).reshape(2, -1))),  # with stored zeros
    ],
    ids=lambda matrix: type(matrix).__name__,
)
def test_every_kind_of_matrix_gives_one_graph(matrix, library):
    assert listed(ms.from_adjacency(matrix, library=library)) == EDGES


def test_a_data_frame_is_matched_by_its_labels():
    frame = pd.DataFrame(A, index=list("abcd"), columns=list("abcd")).astype("Int64")
    expected = [("a", "b", True), ("a", "c", False), ("c", "d", True)]
    assert listed(ms.from_adjacency(frame[list("dcab")])) == expected
    assert listed(ms.from_adjacency(frame.reset_index(drop=True))) == expected
    with pytest.raises(ms.InputError, match="different nodes"):
        ms.from_adjacency(frame.rename(columns={"a": "z"}))


def test_direction_is_never_guessed():
    with pytest.raises(ms.InputError, match=r"\(0, 1\) and \(1, 0\) differ.*directed=True"):
        ms.from_adjacency([[0, 1], [np.nan, 0]])
    assert listed(ms.from_adjacency([[0, 1], [1, 0]], directed=True)) == [
        (0, 1, True),
        (1, 0, True),
    ]


def test_a_survey_is_evident_from_its_placeholders():
    survey = np.eye(5, k=1) + np.eye(5, k=-1)
    survey[2:, 2:] = np.nan
    assert ms.describe(ms.from_adjacency(survey)).n_unobserved_nodes == 3


@pytest.mark.parametrize(
    ("matrix", "options", "message"),
    [
        (np.zeros((2, 3)), {}, r"shape \(2, 3\)"),
        ([[0, 1], [1]], {}, "equal length"),
        ([[0, "x"], ["x", 0]], {}, "'x'"),
        ([[0, -9], [-9, 0]], {"nodes": "ab"}, r"\('a', 'b'\) is -9"),
        ([[0, np.inf], [np.inf, 0]], {}, "is inf"),
        ([[0, 2], [3, 0]], {}, "not symmetric"),
        (A, {"nodes": "abca"}, "3 distinct names"),
        (A, {"library": "graph-tool"}, "'networkx' or 'igraph'"),
    ],
)
def test_bad_matrices_are_refused(matrix, options, message):
    with pytest.raises(ms.InputError, match=message):
        ms.from_adjacency(matrix, **options)


def test_counts_and_strengths_become_weights():
    counts = np.array([[7, 3, np.nan], [3, 1, 0], [np.nan, 0, 0]])
    assert list(ms.from_adjacency(counts).edges(data=True)) == [
        (0, 1, {"observed": True, "weight": 3}),
        (0, 2, {"observed": False}),
    ]
    assert ms.from_adjacency(counts / 2, library="igraph").es["weight"] == [1.5, None]


def test_a_matrix_of_chances_is_pointed_out():
    with pytest.warns(ms.DataWarning, match="No entry is 0"):
        ms.from_adjacency(np.full((4, 4), 0.2))


@pytest.mark.parametrize("directed", [False, True])
def test_a_graph_is_built_as_networkx_would_build_it(directed):
    pairs = [(2, 0), (1, 1), (0, 3), (0, 1), (3, 2)]
    ties = pd.DataFrame(pairs, columns=["from", "to"]).assign(w=[1, 2, 3, 4, 5])
    G = ms.read_graph(ties, nodes=pd.DataFrame({"id": range(5), "age": 9}), directed=directed)
    H = nx.DiGraph() if directed else nx.Graph()
    H.add_edges_from((u, v, {"w": k}) for k, (u, v) in enumerate(pairs, 1))
    H.add_node(4)
    for side in ("succ", "pred") if directed else ("adj",):
        assert repr(getattr(G, side)) == repr(getattr(H, side))
    assert G[2][0] is (G.pred if directed else G.adj)[0][2]


def star(scores):
    return nx.Graph((0, leaf, {"score": score}) for leaf, score in enumerate(scores, 1))


@pytest.mark.parametrize("kind", [float, np.float32, str])
def test_both_thresholds_are_inclusive_at_every_gamma(kind):
    for g in range(10, 501, 5):
        G = star(kind(thousandths / 1000) for thousandths in (g - 1, g, 1000 - g, 1001 - g))
        assert listed(ms.from_scores(G, g / 1000)) == [(0, 2, False), (0, 3, False), (0, 4, True)]


def test_scores_give_a_copy_in_the_same_library():
    igraph = pytest.importorskip("igraph")
    G = igraph.Graph([(0, 1), (1, 2), (2, 3)], edge_attrs={"p": [0.1, 0.5, 0.9]})
    H = ms.from_scores(G, 0.3, score="p")
    assert (H.vcount(), listed(H)) == (4, [(1, 2, False), (2, 3, True)])
    assert (G.ecount(), G.es.attributes()) == (3, ["p"])


def test_a_low_score_stays_listed_where_unlisted_pairs_are_missing():
    G = star([0.1, 0.9])
    G.graph["observed"] = False
    counts = ms.describe(ms.from_scores(G, 0.3))
    assert (counts.n_edges, counts.n_missing) == (1, 1)
    assert "present" not in G.edges[0, 1]


def test_two_scores_of_one_pair_must_agree():
    G = nx.MultiGraph([(0, 1, {"score": 0.1}), (0, 1, {"score": 0.9})])
    with pytest.raises(ms.InputError, match="both as an edge and as a non-edge"):
        ms.describe(ms.from_scores(G, 0.3))


@pytest.mark.parametrize(
    ("G", "gamma", "message"),
    [
        (star([0.5]), 0.65, "at most 0.5"),
        (star([0.5]), float("nan"), "gamma is nan"),
        (star([0.5, 900]), 0.3, r"edge \(0, 2\) is 900.*1000"),
        (star([0.5, None]), 0.3, r"edge \(0, 2\) is None"),
        (nx.path_graph(2), 0.3, "No edge has the attribute 'score'"),
    ],
)
def test_bad_scores_are_refused(G, gamma, message):
    with pytest.raises(ms.InputError, match=message):
        ms.from_scores(G, gamma)


def test_scores_replace_earlier_flags_with_a_warning():
    G = ms.from_scores(star([0.5, 0.7]), 0.1)
    with pytest.warns(ms.DataWarning, match="1 pair"):
        assert listed(ms.from_scores(G, 0.4)) == [(0, 1, False), (0, 2, True)]


def test_strengths_may_differ_as_single_precision_does_and_counts_may_not():
    near = np.nextafter(np.float32(0.3), np.float32(1))
    assert ms.from_adjacency(np.array([[0, 0.3], [near, 0]], "float32")).size() == 1
    with pytest.raises(ms.InputError, match="not symmetric"):
        ms.from_adjacency([[0, 1_000_000], [1_000_001, 0]])
