"""Properties of the loop, on generated graphs."""

import igraph as ig
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_misssbm as ms
from nx_misssbm._inference import vem
from tests.inside import model_of, started
from tests.simulated import DESIGNS, MODELS, PAPER_DESIGNS, covariates_for, sample

quick = settings(max_examples=40, deadline=None, derandomize=True, database=None)
seeds = st.integers(0, 2**32)
pytestmark = pytest.mark.filterwarnings("ignore::nx_misssbm.FitWarning")


@quick
@given(
    st.sampled_from(DESIGNS),
    st.sampled_from([*MODELS, "mean-field"]),
    st.booleans(),
    st.integers(2, 10),
    seeds,
)
def test_a_step_never_lowers_the_bound(design, kind, directed, Q, seed):
    rng = np.random.default_rng(seed)
    G, *_ = sample(design, 40, rng, directed=directed)
    options = {"model": kind}
    if kind == "mean-field":
        options = {"method": kind} if design in PAPER_DESIGNS else {}
    model = model_of(G, design, **options, **covariates_for(design))

    # `run_vem` keeps only gains, so the steps are taken here. Those that shift the missing pairs
    # take their gradient at the last memberships, and may overshoot a little.
    slack = 0.5 if design in ("degree", "double-standard") or kind == "mean-field" else 1e-6
    solution = first = started(model, rng.permutation(40) % Q)
    for _ in range(10):
        before, (stats, estimate) = solution.elbo, (solution.stats, solution.estimate)
        solution = vem.iterate(model, stats, estimate, estimate.field, 1.0)
        assert solution.elbo >= before - slack
    assert solution.elbo > first.elbo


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
