import math
import pickle
from itertools import combinations, cycle, permutations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from scipy.spatial.distance import squareform
from scipy.special import logit

import nx_misssbm as ms
from tests.graphs.libraries import in_both, in_library
from tests.graphs.planted import ONE_KIND, planted

pytestmark = in_both

NODES = [30, 10, 20, 40]
X = np.array([1.0, 4.0, 6.0, 13.0])
GAPS = abs(X[:, None] - X)


def graph(values=X, kind=nx.Graph):
    G = nx.empty_graph(NODES, kind)
    G.add_edges_from([(30, 10), (30, 20)])  # which no covariate here separates from the non-edges
    nx.set_node_attributes(G, dict(zip(NODES, values, strict=False)), "x")
    return G


def club(values):
    G = nx.karate_club_graph()
    nx.set_node_attributes(G, dict(zip(G, cycle(values))), "x")
    return G


def fitted(G, library, covariates):
    return ms.fit_sbm(in_library(G, library), 1, covariates=covariates, n_jobs=1)


def assert_read_as(G, library, covariates, expected):
    """With one block, each pair's log odds show its covariates. They must survive a pickle."""
    fit = pickle.loads(pickle.dumps(fitted(G, library, covariates)))
    assert fit.effects.keys() == expected.keys()
    assert min(map(abs, fit.effects.values())) > 0.01
    found = logit([p for *_, p in fit.predict(permutations(G, 2))])
    shifts = sum(fit.effects[name] * x for name, x in expected.items())
    intercepts = found - shifts[~np.eye(len(G), dtype=bool)]
    assert np.ptp(intercepts) < 1e-9
    # The prior on the one cell draws its log odds a little toward 0.
    assert intercepts[0] == pytest.approx(logit(fit.connectivity.item()), abs=0.1)


@pytest.mark.parametrize("kind", [float, int, np.uint8, np.float32])
def test_numbers_give_minus_their_distance(library, kind):
    for covariates in ("x", ["x"], {"x": None}, iter(["x", "x"])):
        assert_read_as(graph(map(kind, X)), library, covariates, {"x": -GAPS})


@pytest.mark.parametrize("levels", ["ab", [True, False], [np.True_, np.False_], [[1], [1, 2]]])
def test_categories_give_one_where_they_agree(library, levels):
    agree = np.eye(4, k=2) + np.eye(4, k=-2)
    assert_read_as(graph([*levels, *levels]), library, ["x"], {"x": agree})


def test_categories_act_on_the_sampling_of_nodes_as_indicators(library):
    G = nx.empty_graph(12)
    for node, (level, flag) in enumerate(zip("ccccaaaabbbb", "111010001100", strict=True)):
        G.nodes[node].update(x=level, observed=flag == "1")
    G.add_edges_from((0, node) for node in range(1, 12, 2))
    options = {"covariates": ["x"], "covariates_in": "sampling"}
    fit = ms.fit_sbm(in_library(G, library), 1, "covar-node", **options)
    a, b, c = logit([1 / 4, 2 / 4, 3 / 4])
    assert fit.sampling == pytest.approx({"intercept": a, "x=b": b - a, "x=c": c - a}, abs=1e-4)


def test_a_stray_word_among_numbers_is_named(library):
    with pytest.warns(ms.DataWarning, match="'NA' among its numbers"):
        fitted(club([1, 2, 3, "NA"]), library, ["x"])


@pytest.mark.parametrize("slip", ["NORD", "Nord.", "Nord ", "Ｎｏｒｄ"])
def test_a_category_typed_in_two_ways_is_named(library, slip):
    with pytest.warns(ms.DataWarning, match="as two categories") as caught:
        fitted(club(["Nord", "Sud", slip, "Sud"]), library, ["x"])
    assert repr(slip) in str(caught[0].message)


def test_a_node_without_a_value_takes_the_default(library):
    G = graph(X[:3])
    G.graph["node_default"] = {"x": 13}
    assert_read_as(G, library, ["x"], {"x": -GAPS})


@pytest.mark.parametrize("absent", [[], [None], [np.nan], [""], [pd.NA]])
def test_an_absent_value_names_the_attribute_and_the_node(library, absent):
    with pytest.raises(ms.InputError, match=r"'x' has no value on 1 node\(s\), such as 40"):
        fitted(graph([1, 2, 3, *absent]), library, ["x"])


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
    assert_read_as(graph(values), library, {"x": similarity}, {"x": GAPS})


def test_direction_is_kept_in_a_directed_graph(library):
    lead = X[:, None] - X
    for rule in (np.subtract, lead, sp.csr_array(lead)):
        assert_read_as(graph(kind=nx.DiGraph), library, {"x": rule}, {"x": lead})
        with pytest.raises(ms.InputError, match="Make it symmetric"):
            fitted(graph(), library, {"x": rule})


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
        assert_read_as(graph(), library, {"gap": matrix}, {"gap": GAPS})


W = [2, 3.5, -1, 4, 1, 0.5, 3, -2, 6, 5]


def with_edges(values, kind=nx.Graph):
    """The first pairs of five nodes are listed, and the first three of them are edges."""
    G = nx.empty_graph(5, kind)
    for k, (pair, value) in enumerate(zip(combinations(G, 2), values, strict=False)):
        G.add_edge(*pair, w=value, present=k < 3)
    return G


def test_an_edge_attribute(library):
    assert_read_as(with_edges(W), library, ["w"], {"w": squareform(W)})
    levels = "bacabbcccc"
    indicators = {f"w={level}": squareform([x == level for x in levels]) for level in "bc"}
    assert_read_as(with_edges(levels), library, ["w"], indicators)


def test_pairs_without_a_value_are_counted_and_taken_as_zero(library):
    expected = {"w": squareform([*W[:8], 0, 0])}
    with pytest.warns(ms.DataWarning, match="'w' has no value on 2 pair"):
        assert_read_as(with_edges([*W[:8], np.nan]), library, ["w"], expected)


def test_parallel_edges_must_agree(library):
    G = with_edges(W, nx.MultiGraph)
    G.add_edge(1, 0, "again", w=W[0], present=True)
    assert_read_as(G, library, ["w"], {"w": squareform(W)})
    G.edges[1, 0, "again"]["w"] += 1
    with pytest.raises(ms.InputError, match=r"two values on the pair \(0, 1\)"):
        fitted(G, library, ["w"])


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
        fitted(graph(), library, covariates)


@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_a_similarity_that_is_not_finite_names_the_attribute(library, value):
    G = nx.karate_club_graph()
    nx.set_node_attributes(G, {node: node for node in G}, "x")
    covariates = {"x": lambda a, b: np.where(a + b == 3, value, a + b)}
    with pytest.raises(ms.InputError, match="'x'"):
        ms.fit_sbm(in_library(G, library), 1, covariates=covariates)


def test_a_category_with_gaps_is_offered_a_way_on(library):
    with pytest.raises(ms.InputError, match=r"'x' has no value on 2 .*'unknown'.*adjusted_rand"):
        fitted(graph("ab"), library, ["x"])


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
