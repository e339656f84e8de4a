import json
import pickle
from functools import cache
from itertools import count, islice
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_misssbm as ms
from tests.graphs.libraries import in_both, in_library, is_pair, matrix
from tests.inside import variational_fit
from tests.simulated import DESIGNS, NODE_CENTRED, covariates_for, sample

N = 60
CASES = [
    *((design, reveals, 0) for design in DESIGNS for reveals in (None, "both")),
    *((design, "row", 0) for design in NODE_CENTRED),
    ("double-standard", None, 1),
    ("covar-node", "both", 1),
]
every_case = pytest.mark.parametrize("case", CASES, ids=lambda case: "-".join(map(str, case)))


@cache
def fitted(design, reveals=None, effect=0):
    rng = np.random.default_rng(0)
    G, *_ = sample(design, N, rng, directed=bool(reveals), effect=effect, reveals=reveals)
    return G, ms.fit_sbm(G, 3, design, seed=0, **covariates_for(design, effect))


@every_case
def test_predict_yields_each_missing_pair_once(case):
    G, fit = fitted(*case)
    missing = np.argwhere(np.isnan(matrix(G)) & is_pair(N, fit.directed)).tolist()
    predicted = sorted(fit.predict())
    assert [[u, v] for u, v, _ in predicted] == missing
    assert list(fit.predict(missing)) == predicted
    assert all(type(p) is float and 0 <= p <= 1 for *_, p in predicted)


@pytest.mark.parametrize("reveals", [None, "both"])
@pytest.mark.parametrize("design", ["dyad", "double-standard", "block-node", "block-dyad"])
def test_predict_follows_from_the_parameters(design, reveals):
    G, _ = fitted(design, reveals)
    fit = variational_fit(G, 3, design, seed=0, write=False)
    tau, pi = fit.membership, fit.connectivity
    edge, non_edge = (1 - fit.sampling.get(name, 0) for name in ("rho1", "rho0"))
    if_missing = edge * pi / (edge * pi + non_edge * (1 - pi))
    expected = np.where(np.isnan(matrix(G)), tau @ if_missing @ tau.T, tau @ pi @ tau.T)
    pairs = is_pair(N, True)
    predicted = [p for *_, p in fit.predict(np.argwhere(pairs))]
    np.testing.assert_allclose(predicted, expected[pairs], atol=1e-8)


def test_predict_reads_a_generator_lazily():
    _, fit = fitted("dyad")
    endless = ((0, 1 + k % 9) for k in count())
    assert [v for _, v, _ in islice(fit.predict(endless), 3)] == [1, 2, 3]


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ([(0, "z")], "'z' was not fitted"),
        ([(1, 1)], "with itself"),
        ((0, 1), "pairs of nodes"),
        (7, "pairs of nodes"),
    ],
)
def test_bad_pairs_are_refused(pairs, message):
    with pytest.raises(ms.InputError, match=message):
        list(fitted("dyad")[1].predict(pairs))


def assert_top_is_best(fit):
    chance = {(u, v): p for u, v, p in fit.predict()}
    best = sorted(chance.values(), reverse=True)
    for k in (0, 1, 7, len(best) // 2, len(best) + 5):
        top = fit.top_missing(k)
        assert len({pair[:2] for pair in top}) == min(k, len(best))
        np.testing.assert_allclose([p for *_, p in top], best[:k], rtol=1e-8, atol=1e-12)
        np.testing.assert_allclose([chance[u, v] for u, v, _ in top], best[:k], 1e-8, 1e-12)


@every_case
def test_top_missing_matches_brute_force(case):
    assert_top_is_best(fitted(*case)[1])


@pytest.mark.parametrize(
    "G", [nx.empty_graph(20), nx.complete_graph(20), nx.caveman_graph(2, 40)], ids=str
)
@pytest.mark.parametrize("design", ["node", "dyad"])
@pytest.mark.filterwarnings("ignore:No edge was observed")
def test_top_missing_where_chances_are_zero_or_one(G, design):
    assert_top_is_best(ms.fit_sbm(ms.observe(G, design, 0, rho=0.5), design=design, seed=0))


def test_top_missing_needs_no_list_of_a_billion_pairs():
    G = nx.empty_graph(50_000)
    G.add_edges_from((0, leaf) for leaf in range(1, 501))
    G.nodes[0]["observed"] = True
    top = ms.fit_sbm(G, 1, "node").top_missing(3)
    assert [p for *_, p in top] == pytest.approx(
        [500 / 49_999] * 3, rel=1 / 500
    )  # the prior's edge


@every_case
def test_a_fit_is_consistent_and_pickles(case):
    _, fit = fitted(*case)
    sizes = np.bincount(fit.labels)
    assert sizes.tolist() == sorted(sizes, reverse=True)
    np.testing.assert_equal(fit.labels, fit.membership.argmax(axis=1))
    np.testing.assert_equal(fit.labels, fit.candidates[0].labels)
    np.testing.assert_allclose(fit.proportions, fit.membership.mean(axis=0))
    assert fit.elbo == fit.elbo_trace[-1]

    top, summary = fit.top_missing(5), fit.summary()
    copy = pickle.loads(pickle.dumps(fit))
    assert (copy.top_missing(5), copy.summary()) == (top, summary)
    assert "nan" not in summary


def test_a_fit_with_a_lambda_pickles():
    G, _ = fitted("dyad")
    fit = ms.fit_sbm(G, 2, "dyad", covariates={"x": lambda a, b: a * b}, seed=0, write=False)
    predicted = list(fit.predict())
    assert list(pickle.loads(pickle.dumps(fit)).predict()) == predicted


@in_both
def test_communities_and_the_vertex_clustering(library):
    G = in_library(nx.complete_bipartite_graph("abcd", "efghij"), library)
    fit = ms.fit_sbm(G, seed=0)
    assert fit.communities() == [set("efghij"), set("abcd")]
    if library == "networkx":
        with pytest.raises(ms.InputError, match="Use communities"):
            fit.vertex_clustering(G)
        return
    assert fit.vertex_clustering(G).graph is G
    assert list(fit.vertex_clustering(G)) == [[4, 5, 6, 7, 8, 9], [0, 1, 2, 3]]
    with pytest.raises(ms.InputError, match="other nodes"):
        fit.vertex_clustering(G.permute_vertices(list(range(9, -1, -1))))


def test_the_summary_and_the_records_show_what_was_compared():
    G, _ = fitted("node")
    fit = ms.fit_sbm(G, range(1, 5), ["node", "block-node"], seed=0, write=False)
    table = pd.DataFrame(json.loads(json.dumps(fit.candidate_records()))).sort_values("icl")
    assert len(table) == 8
    assert table.iloc[0].tolist()[:3] == [fit.design, fit.n_blocks, fit.icl]
    margin = table[table.design != fit.design].icl.min() - fit.icl
    opening = str(fit).splitlines()[:4]
    assert f"ICL {fit.icl:,.1f}" in opening[0]
    assert f"{ms.describe(G).n_missing:,} missing pairs" in opening[1]
    assert opening[3].endswith(f"{margin:,.1f} behind")

    assert pd.DataFrame(json.loads(json.dumps(fit.node_records()))).to_dict("list") == {
        "node": list(range(N)),
        "block": fit.labels.tolist(),
        "confidence": fit.membership.max(axis=1).tolist(),
        "observed": G.vs["observed"],
    }


def test_the_summary_tells_a_rate_near_one_from_one():
    G = nx.path_graph(100)
    G.edges[0, 1]["observed"] = False
    assert " 0.9998 " in ms.fit_sbm(G, 1, "dyad").summary()  # 4,949 pairs of 4,950


def test_the_notebook_shows_the_summary_with_names_as_text():
    G = fitted("dyad")[0].copy()
    G.vs["<i>x & y"] = G.vs["x"]
    fit = ms.fit_sbm(G, [1, 2], "dyad", covariates=["<i>x & y"], seed=0)
    page = ElementTree.fromstring(fit._repr_html_().replace("<br>", "<br/>"))
    assert " ".join(page.itertext()).split() == fit.summary().split()
    assert "<i>x & y" in page.itertext()


@pytest.mark.parametrize("level", [0, 1, 95, "0.95"])
def test_a_bad_level_is_refused(level):
    with pytest.raises(ms.InputError, match="between 0 and 1"):
        fitted("dyad")[1].intervals(level)
