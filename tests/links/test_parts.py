"""The folds, the samples, the kernels and the scores, against dense versions."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms
from nx_misssbm._base.types import EDGE, MISSING, NON_EDGE
from nx_misssbm._data.context import Context
from nx_misssbm._links.folds import without_nodes, without_pairs
from nx_misssbm._links.learning import Setting, hold_out, of_log_odds
from nx_misssbm._links.neighbourhoods import Neighbourhoods
from tests.graphs.libraries import is_pair
from tests.links.samples import geometric, seen_in, two_sided

SURVEYS = [
    (geometric(), "both"),
    (geometric(), "induced"),
    (two_sided(), "both"),
    (nx.DiGraph(geometric()), "row"),
]


def every_pair(seen):
    source, target = np.nonzero(is_pair(seen.n_nodes, seen.directed))
    exists = seen.is_pair(source, target)
    return source[exists], target[exists]


@pytest.mark.parametrize(("network", "reveals"), SURVEYS)
@pytest.mark.parametrize("size", [100, 10_000])
def test_a_folds_samples_stand_for_just_what_it_hid(network, reveals, size):
    seen = seen_in(ms.observe(network, "node", rho=0.6, reveals=reveals, seed=0))
    rng, pairs = np.random.default_rng(0), every_pair(seen)
    fold = next(without_nodes(seen, rng))
    before, hidden = seen.outcome_of(*pairs), fold.seen.outcome_of(*pairs) == MISSING
    assert np.array_equal(fold.edges, np.array(pairs)[:, hidden & (before == EDGE)])
    assert np.array_equal(fold.seen.outcome_of(*pairs)[~hidden], before[~hidden])

    samples = [fold.non_edges.sample(Neighbourhoods(fold.seen), size, rng) for _ in range(20)]
    for source, target, _ in samples:
        assert (seen.outcome_of(source, target) == NON_EDGE).all()
        assert (fold.seen.outcome_of(source, target) == MISSING).all()
    total = np.mean([sample.weight.sum() for sample in samples])
    assert total == pytest.approx(np.sum(hidden & (before == NON_EDGE)), rel=0.05)


@pytest.mark.parametrize("hiding", [without_nodes, without_pairs])
def test_what_a_fold_hides_changes_nothing_that_it_sees(hiding):
    """The hidden edges get other weights, and their features stay the same to the last digit."""
    seen = seen_in(ms.observe(geometric(), "node", rho=0.6, seed=0))
    seen = replace(seen, weight=np.random.default_rng(0).random(len(seen.source)) + 0.1)
    fold = next(hiding(seen, np.random.default_rng(0)))
    is_hidden = fold.seen.outcome_of(seen.source, seen.target) != EDGE
    assert is_hidden.sum() == len(fold.edges[0]) > 0
    altered = replace(seen, weight=np.where(is_hidden, 100.0, seen.weight))
    folds = fold, next(hiding(altered, np.random.default_rng(0)))
    rows = [hold_out(Setting(10, None, Context()), (each, 0)).rows for each in folds]
    assert np.array_equal(*rows)


def test_a_screen_hides_its_listed_non_edges_too():
    G = nx.Graph(observed=False)
    tested = nx.gnm_random_graph(100, 1000, seed=0).edges
    G.add_edges_from((u, v, {"present": (u + v) % 3 == 0}) for u, v in tested)
    seen, rng = seen_in(G), np.random.default_rng(0)
    fold = next(without_pairs(seen, rng))
    source, target, weight = fold.non_edges.sample(Neighbourhoods(fold.seen), 1000, rng, fold.worth)
    assert weight.sum() + len(fold.edges[0]) == 100
    assert (fold.seen.outcome_of(source, target) == MISSING).all()


def test_overlaps_match_dense_products():
    G = nx.gnp_random_graph(40, 0.08, seed=0, directed=True)
    seen, D = seen_in(G), nx.to_numpy_array(G)
    A = np.maximum(D, D.T)
    degree = A.sum(axis=1).clip(1)
    two, pairs = (A / degree[:, None]) @ (A / degree[:, None]), every_pair(seen)
    sums, marked = Neighbourhoods(seen).shared(*pairs)
    three = two / degree @ A
    by_busier = np.where(degree[:, None] > degree, three, three.T)
    dense = A @ A, A / degree @ A, by_busier, two / degree @ two.T
    assert sums[:, :4] == pytest.approx(np.array([each[pairs] for each in dense]).T, abs=1e-6)
    assert marked[:, 0, 1] == pytest.approx((D / degree @ D)[pairs])  # source → w → target


def test_weights_count_by_their_ranks():
    G = nx.Graph()
    G.add_weighted_edges_from([(0, 1, 1.0), (1, 2, 30.0), (2, 3, 1e9), (3, 4, 2.0)])
    _, marked = Neighbourhoods(seen_in(G, weight="weight")).shared(np.arange(3), np.arange(2, 5))
    assert marked.ravel() == pytest.approx(np.array([1 * 3, 3 * 4, 4 * 2]) * (2 / 4) ** 2 / 2)


def test_near_pairs_are_the_closest_strangers():
    G = nx.gnp_random_graph(60, 0.1, seed=0)
    A = nx.to_numpy_array(G)
    step = A / A.sum(axis=1)[:, None]
    reach = (step @ step + step @ step @ step) / A.sum(axis=1) ** 0.5 * (1 - A - np.eye(60))
    source, target = Neighbourhoods(seen_in(G)).near_pairs(np.arange(60), np.ones(60, bool), 5)
    found = np.sort(reach[source, target].reshape(60, 5))
    assert found == pytest.approx(np.sort(reach)[:, -5:])


def test_scores_weigh_pairs_and_count_ties():
    log_odds, is_edge = np.array([2.0, 0, 0, -1]), np.array([True, True, False, False])
    scores = of_log_odds(log_odds, is_edge, np.array([1.0, 1, 2, 6]))
    assert scores["auc"] == pytest.approx((8 + 7) / 16)
    assert scores["average_precision"] == pytest.approx((1 + 2 / 4) / 2)
    losses = np.log1p(np.exp(-2)) + 3 * np.log(2) + 6 * np.log1p(np.exp(-1))
    assert scores["log_loss"] == pytest.approx(losses / 10)
