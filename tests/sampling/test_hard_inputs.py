"""Ordinary data on which a careless fit gives a confident wrong answer."""

import igraph as ig
import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import expit, log_expit

import nx_misssbm as ms
from nx_misssbm._edge_models.plain import Plain
from tests import oracle
from tests.simulated import (
    ASSORTATIVE,
    MODELS,
    NODE_CENTRED,
    covariates_for,
    in_planted_order,
    planted,
    planted_model,
    sample,
    sample_of_model,
    with_skipped_answers,
)


def logistic_slope(x, y):
    def loss(point):
        eta = point[0] + point[1] * x
        return -np.sum(log_expit(np.where(y, eta, -eta)))

    return minimize(loss, [-2, 0.5], method="Nelder-Mead", tol=1e-6).x[1]


@pytest.mark.parametrize("tail", ["sizes", "ages coded 99999"])
def test_a_heavy_tailed_covariate_gets_the_slope_of_logistic_regression(tail):
    rng, (i, j) = np.random.default_rng(0), np.triu_indices(150, 1)
    if tail == "sizes":
        values = rng.lognormal(0, 1.5, 150)
        similarity, x, intercept = np.multiply, values[i] * values[j], -3
    else:
        values = np.append(rng.uniform(2, 8, 147), [99999] * 3)
        similarity, x, intercept = None, -abs(values[i] - values[j]), 0
    is_edge = rng.random(len(x)) < expit(intercept + x)
    G = ig.Graph(150, np.c_[i, j][is_edge].tolist(), vertex_attrs={"x": values.tolist()})
    fit = ms.fit_sbm(G, range(1, 5), covariates={"x": similarity}, seed=0, n_jobs=1)
    assert (fit.n_blocks, fit.converged) == (1, True)
    assert all(candidate.elbo < 0 < candidate.icl for candidate in fit.candidates)
    assert fit.effects["x"] == pytest.approx(logistic_slope(x, is_edge), rel=1e-3)
    low, high = fit.intervals(0.9999)["x"]
    assert 0.75 < low < 1 < high < 1.25


@pytest.mark.parametrize("loglik", [1e5, np.inf, np.nan])
def test_an_impossible_bound_never_wins(loglik, monkeypatch):
    def broken(edge_model, stats, previous, sound=Plain.maximize):
        estimate = sound(edge_model, stats, previous)
        return estimate._replace(loglik=loglik) if stats.n_blocks == 4 else estimate

    monkeypatch.setattr(Plain, "maximize", broken)
    G, *_ = sample("node", 90, np.random.default_rng(0))
    assert ms.fit_sbm(G, range(2, 6), "node", seed=0, n_jobs=1).n_blocks == 3
    with pytest.raises(ms.InputError, match="No fit had a finite, negative bound"):
        ms.fit_sbm(G, 4, "node", seed=0, n_jobs=1)


@pytest.mark.parametrize("edge_model", ["plain", "degree-corrected"])
def test_skipped_answers_do_not_make_a_random_survey_depend_on_the_degree(edge_model):
    rng, chosen, slopes = np.random.default_rng(0), [], []
    for _ in range(6):
        G = ms.observe(planted_model(edge_model, 200, 40, rng), "node", rng, rho=0.5)
        G = with_skipped_answers(G, 0.1, rng)
        node, degree = (
            ms.fit_sbm(G, 3, d, model=edge_model, init="block") for d in ("node", "degree")
        )
        low, high = degree.intervals(0.6827)["b"]
        chosen.append(degree.icl < node.icl)
        slopes.append((high + low) / (high - low))
    assert sum(chosen) <= 1
    assert abs(np.mean(slopes)) < 4 / 6**0.5  # in standard errors


@pytest.mark.parametrize("design", NODE_CENTRED)
def test_each_survey_keeps_its_parameters_when_answers_are_skipped(design):
    rng = np.random.default_rng(0)
    G, connectivity, sampling = sample(design, 300, rng)
    G = with_skipped_answers(G, 0.3, rng)
    fit = ms.fit_sbm(G, 3, design, init="block", **covariates_for(design))
    truth = {"connectivity": connectivity, **({} if design == "snowball" else sampling)}
    for name, ends in fit.intervals(0.9999).items():
        low, high = (in_planted_order(end, fit, G.vs["block"]) for end in ends)
        assert name not in truth or np.all((low < truth[name]) & (truth[name] < high)), name
    if design == "degree":
        assert fit.intervals()["b"][0] > 0


def test_a_survey_pays_for_its_skipped_answers_beside_a_design_that_explains_them():
    rng = np.random.default_rng(0)
    G = with_skipped_answers(sample("node", 60, rng)[0], 0.2, rng)
    alone, beside = (ms.fit_sbm(G, 3, d, init="block") for d in ("node", ["node", "dyad"]))
    skipped = G.es["observed"].count(False)
    counts = np.array([skipped, oracle.outcomes(G)[:2].sum() / 2])
    price = np.log(counts.sum()) - 2 * counts @ np.log(counts / counts.sum())
    assert (beside.design, beside.icl) == ("node", pytest.approx(alone.icl + price))


@pytest.mark.filterwarnings("ignore:b is not identified")
def test_rows_alone_give_no_false_certainty_of_b():
    """The blocks have one mean degree, so only the degrees' distribution tells of b."""
    rng, covered = np.random.default_rng(0), []
    for _ in range(12):
        whole = planted(160, np.array([[0.3, 0.05], [0.050001, 0.3]]), rng)
        G = ms.observe(whole, "degree", rng, a=-5.6, b=0.2, reveals="row")
        low, high = ms.fit_sbm(G, 2, "degree", init="block").intervals()["b"]
        covered.append(low < 0.2 < high)
    assert sum(covered) >= 10


@pytest.mark.parametrize("edge_model", MODELS[1:])
def test_rows_alone_tell_nothing_of_b_where_nodes_differ(edge_model):
    _, G = sample_of_model(
        edge_model, "degree", 120, 20, np.random.default_rng(0), directed=True, reveals="row"
    )
    with pytest.warns(ms.FitWarning, match="b is not identified, and was held at 0"):
        fit = ms.fit_sbm(G, 3, "degree", model=edge_model, init="block")
    assert (fit.sampling["b"], fit.intervals()["b"]) == (0, (-np.inf, np.inf))


@pytest.mark.filterwarnings("ignore:No pair was observed between")
def test_draws_count_the_error_of_a_covariates_effect():
    """The pairs that are far apart go missing, so their edges rest on the slope."""
    rng, z = np.random.default_rng(0), []
    for _ in range(30):
        whole = planted(60, ASSORTATIVE[:1, :1], rng, effect=0.7)
        G = ms.observe(whole, "covar-dyad", rng, intercept=2, x=4)
        fit = ms.fit_sbm(G, 1, "covar-dyad", covariates=["x"], n_jobs=1)
        counts = [H.ecount() for H in ms.draw_graphs(G, fit, 15, rng)]
        z.append((whole.ecount() - np.mean(counts)) / np.std(counts, ddof=1))
    assert 0.6 < np.std(z) < 1.7
