import math
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import nx_misssbm as ms
from nx_misssbm._data.read_covariates import read_covariates
from nx_misssbm._io.graphs import view_of
from tests.graphs.libraries import in_both, in_library
from tests.graphs.planted import ONE_KIND, planted

pytestmark = in_both

NODES = [30, 10, 20, 40]
X = np.array([1.0, 4.0, 6.0, 13.0])
GAPS = abs(X[:, None] - X)


def graph(values=X, kind=nx.Graph):
    G = nx.empty_graph(NODES, kind)
    nx.set_node_attributes(G, dict(zip(NODES, values, strict=False)), "x")
    return G


def matrices(G, library, covariates):
    found = read_covariates(view_of(in_library(G, library)), covariates)
    found, nodes = pickle.loads(pickle.dumps(found)), np.arange(len(G))
    return {
        name: np.where(np.eye(len(G)), 0, function(nodes[:, None], nodes[None]))
        for name, function in found.of_pairs.items()
    }


@pytest.mark.parametrize("kind", [float, int, np.uint8, np.float32])
def test_numbers_give_minus_their_distance(library, kind):
    for covariates in ("x", ["x"], {"x": None}, iter(["x", "x"])):
        np.testing.assert_equal(matrices(graph(map(kind, X)), library, covariates), {"x": -GAPS})


@pytest.mark.parametrize("levels", ["ab", [True, False], [np.True_, np.False_], [[1], [1, 2]]])
def test_categories_give_one_where_they_agree(library, levels):
    found = matrices(graph([*levels, *levels]), library, ["x"])
    np.testing.assert_equal(found, {"x": np.eye(4, k=2) + np.eye(4, k=-2)})


def test_categories_act_on_the_sampling_of_nodes_as_indicators(library):
    found = read_covariates(view_of(in_library(graph("cabc"), library)), ["x"])
    np.testing.assert_equal(found.of_nodes, {"x=b": [0, 0, 1, 0], "x=c": [1, 0, 0, 1]})


def test_a_stray_word_among_numbers_is_named(library):
    with pytest.warns(ms.DataWarning, match="'NA' among its numbers"):
        matrices(graph([1, 2, 3, "NA"]), library, ["x"])


@pytest.mark.parametrize("slip", ["NORD", "Nord.", "Nord ", "Ｎｏｒｄ"])
def test_a_category_typed_in_two_ways_is_named(library, slip):
    with pytest.warns(ms.DataWarning, match="as two categories") as caught:
        matrices(graph(["Nord", "Sud", slip, "Sud"]), library, ["x"])
    assert repr(slip) in str(caught[0].message)


def test_a_node_without_a_value_takes_the_default(library):
    G = graph(X[:3])
    G.graph["node_default"] = {"x": 13}
    np.testing.assert_equal(matrices(G, library, ["x"]), {"x": -GAPS})


@pytest.mark.parametrize("absent", [[], [None], [np.nan], [""], [pd.NA]])
def test_an_absent_value_names_the_attribute_and_the_node(library, absent):
    with pytest.raises(ms.InputError, match=r"'x' has no value on 1 node\(s\), such as 40"):
        matrices(graph([1, 2, 3, *absent]), library, ["x"])


@pytest.mark.parametrize(
    ("values", "similarity"),
    [
        (X, lambda a, b: abs(a - b)),
        (X, lambda a, b: max(a, b) - min(a, b)),  # takes no arrays
        (X, lambda a, b: 1 / (1 / abs(a - b))),  # fails on a node with itself
        ([(x, 0) for x in X], math.dist),
        (["a" * int(x) for x in X], lambda a, b: abs(len(a) - len(b))),
    ],
)
def test_a_similarity_of_ones_own(library, values, similarity):
    np.testing.assert_allclose(matrices(graph(values), library, {"x": similarity})["x"], GAPS)


def test_direction_is_kept_in_a_directed_graph(library):
    lead = X[:, None] - X
    for rule in (np.subtract, lead, sp.csr_array(lead)):
        found = matrices(graph(kind=nx.DiGraph), library, {"x": rule})
        np.testing.assert_equal(found, {"x": lead})
        with pytest.raises(ms.InputError, match="Make it symmetric"):
            matrices(graph(), library, {"x": rule})


def test_every_kind_of_matrix(library):
    frame = pd.DataFrame(GAPS, NODES, NODES)
    shuffled = frame.loc[sorted(NODES), NODES[::-1]]
    for matrix in (
        GAPS.tolist(),
        np.where(np.eye(4), np.nan, GAPS),
        sp.coo_matrix(GAPS),
        pd.DataFrame(GAPS),
        shuffled,
        shuffled.rename(columns=str),  # as pandas reads it from a file
        frame.loc[sorted(NODES), sorted(NODES)].reset_index(drop=True),
        shuffled.reindex(index=[5, *NODES], columns=[*NODES, 5]),
    ):
        np.testing.assert_equal(matrices(graph(), library, {"gap": matrix}), {"gap": GAPS})


def with_edges(values, kind=nx.Graph):
    G = nx.empty_graph(3, kind)
    pairs = [(0, 1), (0, 2), (1, 2), (1, 0)]
    G.add_edges_from((*pair, {"w": value}) for pair, value in zip(pairs, values, strict=False))
    return G


def test_an_edge_attribute(library):
    found = matrices(with_edges([2, 3.5, -1]), library, ["w"])
    np.testing.assert_equal(found, {"w": [[0, 2, 3.5], [2, 0, -1], [3.5, -1, 0]]})
    found = matrices(with_edges("bac"), library, ["w"])
    assert {name: np.argwhere(np.triu(x)).tolist() for name, x in found.items()} == {
        "w=b": [[0, 1]],
        "w=c": [[1, 2]],
    }


def test_pairs_without_a_value_are_counted_and_taken_as_zero(library):
    with pytest.warns(ms.DataWarning, match="'w' has no value on 2 pair"):
        found = matrices(with_edges([2, np.nan]), library, ["w"])
    np.testing.assert_equal(found, {"w": [[0, 2, 0], [2, 0, 0], [0, 0, 0]]})


def test_parallel_edges_must_agree(library):
    assert matrices(with_edges([2, 3, 4, 2], nx.MultiGraph), library, ["w"])["w"][0, 1] == 2
    with pytest.raises(ms.InputError, match=r"two values on the pair \(0, 1\)"):
        matrices(with_edges([2, 3, 4, 5], nx.MultiGraph), library, ["w"])


@pytest.mark.parametrize(
    ("covariates", "message"),
    [
        (["age"], r"'age' is an attribute of no node.*'x'"),
        (GAPS, "needs a name"),
        (["rho"], "cannot be called 'rho'"),
        ({"m": GAPS[:3]}, "'m' is not a 4×4 matrix"),
        ({"m": "distance"}, "'m' is not a 4×4 matrix"),
        ({"m": np.where(GAPS == 3, np.nan, GAPS)}, "'m' is NaN or infinite"),
        ({"m": np.ma.masked_equal(GAPS, 3)}, "'m' is NaN or infinite"),
        ({"m": pd.DataFrame(GAPS, [10, 20, 30, 41], [10, 20, 30, 41])}, "'m' has no.* 40"),
        ({"m": pd.DataFrame(GAPS, [10, 10, 30, 40], NODES)}, "'m' has .* 10"),
        ({"x": lambda a, b: a + "b"}, "similarity of 'x' failed on the values"),
    ],
)
def test_bad_covariates_are_refused(library, covariates, message):
    with pytest.raises(ms.InputError, match=message):
        matrices(graph(), library, covariates)


@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_a_similarity_that_is_not_finite_names_the_attribute(library, value):
    G = nx.karate_club_graph()
    nx.set_node_attributes(G, {node: node for node in G}, "x")
    covariates = {"x": lambda a, b: np.where(a + b == 3, value, a + b)}
    with pytest.raises(ms.InputError, match="'x'"):
        ms.fit_sbm(in_library(G, library), 1, covariates=covariates)


def test_a_category_with_gaps_is_offered_a_way_on(library):
    with pytest.raises(ms.InputError, match=r"'x' has no value on 2 .*'unknown'.*adjusted_rand"):
        matrices(graph("ab"), library, ["x"])


@pytest.mark.parametrize(
    ("covariates", "message"),
    [
        (["village", "block"], "'village': its 29 categories are too many"),
        ({"near": np.eye(120), "block": None}, "'near': it has a value for each pair"),
    ],
)
def test_a_covariate_that_covar_node_cannot_use_is_refused(library, covariates, message):
    G = ms.observe(planted(ONE_KIND), "node", 0, rho=0.6)
    nx.set_node_attributes(G, {node: f"v{i % 29}" for i, node in enumerate(G)}, "village")
    for design in ("covar-node", "auto"):
        with pytest.raises(ms.InputError, match=message):
            ms.fit_sbm(
                in_library(G, library), 2, design, covariates=covariates, covariates_in="sampling"
            )


def seasons(rng):
    """Two sides with every pair listed, and an edge at log odds 0 in one season, else at -2."""
    G = nx.complete_bipartite_graph(40, 40)
    for *_, data in G.edges(data=True):
        same = rng.random() < 0.5
        data.update(season="same" if same else "other", present=rng.random() < [0.12, 0.5][same])
    return G


def test_two_nodes_of_one_side_need_no_value(library):
    G = seasons(np.random.default_rng(0))
    matrix = np.full((80, 80), np.nan)
    for u, v, season in G.edges(data="season"):
        matrix[u, v] = matrix[v, u] = season == "same"
    listed, dense, few = (
        ms.fit_sbm(in_library(G, library), 2, bipartite="bipartite", covariates=each).effects
        for each in (["season"], {"x": matrix}, {"x": sp.csr_array(matrix)})
    )
    assert listed == {"season": pytest.approx(2, abs=0.4)}
    assert dense == few == {"x": pytest.approx(listed["season"])}


def test_missing_pairs_without_a_category_are_no_category_of_their_own(library):
    G = seasons(np.random.default_rng(0))
    G.graph["observed"] = False
    with pytest.warns(ms.DataWarning, match="1,560 missing pair.*taken as 'other'"):
        fit = ms.fit_sbm(in_library(G, library), 1, "dyad", covariates=["season"])
    assert fit.effects == {"season": pytest.approx(2, abs=0.4)}
