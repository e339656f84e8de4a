"""`fit_links` and `Links`, as a user meets them."""

import pickle
import pickletools

import igraph
import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms
from nx_misssbm._links import predictor
from tests.graphs.libraries import contents, in_library
from tests.links.samples import geometric, quick_links


@pytest.fixture(scope="module")
def survey():
    return ms.observe(nx.relabel_nodes(geometric(), "p{}".format), "node", rho=0.5, seed=0)


@pytest.fixture(scope="module")
def links(survey):
    return quick_links(survey, "node")


def test_one_answer_in_both_libraries_on_any_threads(survey, links):
    other = quick_links(in_library(survey, "igraph"), "node", n_jobs=3)
    assert list(other.predict()) == list(links.predict())
    assert other.scores == links.scores


def test_the_graph_is_left_as_it_was_and_warned_of_once():
    G = ms.observe(nx.les_miserables_graph(), "node", rho=0.8, seed=0)
    G.add_edge("Valjean", "Valjean")
    before = contents(G)
    with pytest.warns(ms.DataWarning, match="self-loop") as caught:
        ms.fit_links(G, seed=0, n_jobs=1)
    assert len(caught) == 1
    assert contents(G) == before


def test_pairs_are_read_as_a_fit_reads_them(survey, links):
    u, v, p = links.top_missing(1)[0]
    assert list(links.predict(pair for pair in [(u, v), (v, u)])) == [(u, v, p), (v, u, p)]
    i, j = map(list(survey).index, (u, v))
    assert list(links.predict([(i, j)], indices=True)) == [(i, j, p)]
    edge = [next(iter(survey.edges))]
    assert list(links.predict(edge)) == list(links.fit.predict(edge))
    with pytest.raises(ms.InputError, match="'nobody' was not fitted"):
        list(links.predict([(u, "nobody")]))


def test_top_missing_is_the_head_of_all_predictions(links):
    everything = sorted(links.predict(), key=lambda triple: -triple[2])
    assert links.top_missing(30) == everything[:30]
    assert len(links.top_missing(10**9)) == len(everything)
    assert links.top_missing(0) == []


@pytest.mark.parametrize("directed", [False, True])
def test_a_shortlist_finds_the_best_of_many_pairs_despite_a_hub(directed, monkeypatch):
    network = geometric(800)
    network.add_edges_from((-1, node) for node in list(network))
    if directed:
        network = nx.DiGraph(network)
        network.remove_edges_from(list(network.edges)[::3])
    G = ms.observe(network, "node", rho=0.7, reveals="row" if directed else None, seed=0)
    links = quick_links(G, "node", 1)
    everything = np.sort([p for *_, p in links.predict()])[::-1]
    visited, rate = [], predictor.Predictor.__call__
    monkeypatch.setattr(predictor, "SHORTLIST", 0)
    monkeypatch.setattr(
        predictor.Predictor, "__call__", lambda *call: visited.append(len(call[1])) or rate(*call)
    )
    top = links.top_missing(50)
    assert sum(p >= everything[49] for *_, p in top) >= 49  # a shortlist can miss one
    assert len({triple[:2] for triple in top}) == 50
    assert sum(visited) < len(everything) / 5


def test_a_pickle_is_plain_data(links):
    stored = pickle.dumps(links)
    loaded = pickle.loads(stored)
    assert list(loaded.predict()) == list(links.predict())
    assert str(loaded) == str(links)
    words = {word for _, word, _ in pickletools.genops(stored) if isinstance(word, str)}
    assert {word for word in words if word.startswith("nx_misssbm")} == {"nx_misssbm._stored"}
    load, (record,) = links.__reduce__()
    with pytest.raises(ms.InputError, match="later release"):
        load(record | {"format": record["format"] + 1})


def test_the_printed_result_has_the_scores(links):
    rows = str(links).splitlines()[-3:]
    for row, scores in zip(rows, links.scores.values(), strict=True):
        printed = list(map(float, row.split()[-len(scores) :]))
        assert printed == pytest.approx(list(scores.values()), abs=6e-4)
    assert list(links.scores["resource_allocation"]) == ["auc", "average_precision"]
    assert f"{links.scores['links']['auc']:.3f}" in repr(links)


def one_respondent():
    G = nx.star_graph(80)
    G.nodes[0]["observed"] = True
    G.add_node("stranger")
    return G


@pytest.mark.filterwarnings("ignore:The chances of")
@pytest.mark.parametrize(
    ("G", "n_pairs"),
    [
        (nx.path_graph(2), 0),
        (nx.path_graph(6), 10),
        (nx.empty_graph(20), 190),
        (nx.complete_graph(12), 0),
        (one_respondent(), 81 * 80 // 2),
    ],
)
def test_a_graph_too_small_falls_back_on_the_block_model(G, n_pairs):
    with pytest.warns(ms.FitWarning, match="too few observed"):
        links = quick_links(G, n_blocks=1)
    triples = list(links.predict())
    own = links.fit.predict(triple[:2] for triple in triples)
    assert len(triples) == n_pairs
    assert [p for *_, p in triples] == pytest.approx([p for *_, p in own], abs=1e-6)
    assert all(0 < p < 1 for *_, p in triples + links.top_missing(3))
    assert len(links.top_missing(3)) == min(n_pairs, 3)
    assert np.isnan(links.scores["links"]["auc"])
    assert "block model's own" in str(links)


def test_bad_input_is_refused(survey, links):
    other = survey.copy()
    other.remove_edge(*next(iter(other.edges)))
    for call, cause in [
        (lambda: ms.fit_links([(0, 1)]), "NetworkX or igraph"),
        (lambda: ms.fit_links(igraph.Graph()), "empty"),
        (lambda: ms.fit_links(survey, "node"), "Expected a Fit"),
        (lambda: ms.fit_links(other, links.fit), "other edges"),
        (lambda: ms.fit_links(survey, links.fit, n_jobs=0), "n_jobs"),
        (lambda: ms.fit_links(survey, links.fit, seed="x"), "seed"),
        (lambda: links.top_missing(-1), "whole number"),
    ]:
        with pytest.raises(ms.InputError, match=cause):
            call()
