"""Properties of the loop, on generated graphs."""

import igraph as ig
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_misssbm as ms
from nx_misssbm import _vem
from tests.simulated import DESIGNS, PAPER_DESIGNS, covariates_for, sample

quick = settings(max_examples=40, deadline=None, derandomize=True, database=None)
seeds = st.integers(0, 2**32)
pytestmark = pytest.mark.filterwarnings("ignore::nx_misssbm.FitWarning")


@quick
@given(st.sampled_from(DESIGNS), st.booleans(), st.booleans(), st.integers(2, 10), seeds)
def test_the_bound_rises_until_it_is_flat(design, directed, mean_field, Q, seed):
    rng = np.random.default_rng(seed)
    G, *_ = sample(design, 40, rng, directed=directed)
    method = "mean-field" if mean_field and design in PAPER_DESIGNS else "collapsed"
    model = ms.fit_sbm(G, 1, design, method=method, **covariates_for(design))._model

    # One iteration at a time, so that a fall, which would end a climb, cannot pass for its top.
    solution = _vem.begin(model, _vem.tally_labels(model, rng.integers(Q, size=40), Q, 0.1, 1))
    for _ in range(10):
        solution = _vem.climb(model, solution, _vem.Schedule(0, 1))
    gains = np.diff(solution.trace)
    assert (gains >= 0).all()
    assert len(gains) == 10 or gains[-1] < 0.01


@quick
@given(st.sampled_from(DESIGNS), st.booleans(), seeds)
def test_both_libraries_give_one_answer(design, directed, seed):
    G, *_ = sample(design, 30, np.random.default_rng(seed), directed=directed, library="networkx")
    first, second = (
        ms.fit_sbm(graph, range(1, 4), design, seed=seed, **covariates_for(design))
        for graph in (ig.Graph.from_networkx(G), G)
    )
    assert first.icl == second.icl
    assert np.array_equal(first.membership, second.membership)


def test_stopping_early_warns():
    G, *_ = sample("node", 60, np.random.default_rng(0))
    with pytest.warns(ms.ConvergenceWarning, match="max_iter"):
        fit = ms.fit_sbm(G, 5, "node", max_iter=1, seed=0)
    assert not fit.converged
