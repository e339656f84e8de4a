import re
import tracemalloc
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms
from tests.benchmarks import planted

LIMIT = "NX_MISSSBM_MAX_GB"


@pytest.fixture(scope="module")
def survey():
    G = ms.observe(nx.gnp_random_graph(300, 0.2, seed=0), "node", rho=0.2, seed=0)
    nx.set_node_attributes(G, {node: str(node) for node in G}, "word")
    return G, ms.fit_sbm(G, 1, "node")


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        (lambda G, fit: ms.fit_sbm(G, 20), "Fitting 20 blocks to 300 nodes"),
        (lambda G, fit: ms.fit_sbm(G, init=range(300)), "Fitting 300 blocks"),
        (lambda G, fit: ms.fit_sbm(G, 1, init=range(300)), "Fitting 300 blocks"),
        (lambda G, fit: ms.fit_sbm(G, 1, "degree", method="mean-field"), "mean-field"),
        (lambda G, fit: ms.fit_sbm(G, 1, covariates={"word": str.__eq__}), "similarity of 'word'"),
        (lambda G, fit: fit.top_missing(10**9), "missing pairs"),
        (lambda G, fit: ms.impute(G, fit, threshold=0), "higher threshold"),
        (lambda G, fit: ms.observe(G, "dyad", rho=0.5), "Listing up to"),
        (lambda G, fit: ms.from_adjacency(np.ones((99, 99))), "listed pairs"),
    ],
)
def test_a_request_past_the_limit_is_refused(survey, request_, message, monkeypatch):
    monkeypatch.setenv(LIMIT, "0.0005")
    with pytest.raises(ms.InputError, match=f"{message}.*{LIMIT}"):
        request_(*survey)


def test_what_is_lazy_or_small_stays_possible(survey, monkeypatch):
    G, fit = survey
    monkeypatch.setenv(LIMIT, "0.0005")
    assert sum(1 for _ in fit.predict()) == ms.describe(G).n_missing
    assert len(fit.top_missing(10)) == 10
    assert ms.fit_sbm(G, design="node", seed=0, write=False).n_blocks == 1


def test_a_draw_past_the_limit_is_refused(monkeypatch):
    G = ms.observe(nx.gnp_random_graph(600, 0.8, seed=0), "node", rho=0.2, seed=0)
    fit = ms.fit_sbm(G, 1, "node")
    monkeypatch.setenv(LIMIT, "0.02")
    with pytest.raises(ms.InputError, match=f"Drawing.*{LIMIT}"):
        next(ms.draw_graphs(G, fit, 1))


@pytest.mark.parametrize(("installed", "limit"), [(64e9, "8"), (4e9, "3")])
def test_the_default_limit_refuses_before_allocating(installed, limit, monkeypatch):
    monkeypatch.delenv(LIMIT, raising=False)
    monkeypatch.setattr("psutil.virtual_memory", lambda: SimpleNamespace(total=installed))
    with pytest.raises(ms.InputError, match=f"the limit is {limit} GB"):
        ms.fit_sbm(nx.empty_graph(20_000), 20_000)


@pytest.mark.parametrize("text", ["lots", "0", "-1", "nan"])
def test_an_unreadable_limit_is_refused(text, monkeypatch):
    monkeypatch.setenv(LIMIT, text)
    with pytest.raises(ms.InputError, match=f"{LIMIT} is '{text}'"):
        ms.fit_sbm(nx.path_graph(3))


def sparse_survey(n):
    """With so few edges that the nodes take most of the memory."""
    edges = planted.planted_edges(n, 2 * n, 2, np.random.default_rng(0))
    return ms.observe(planted.as_igraph(n, *edges, 2), "node", 0, rho=0.7)


@pytest.mark.filterwarnings(
    "ignore::nx_misssbm.ConvergenceWarning", "ignore::nx_misssbm.FitWarning"
)
@pytest.mark.parametrize(
    ("model", "design", "Q"),
    [("plain", "node", 2), ("degree-corrected", "node", 9), ("communities", "double-standard", 10)],
)
def test_the_estimate_of_memory_is_above_the_peak(model, design, Q, monkeypatch):
    options = {"model": model, "max_iter": 1, "n_jobs": 1, "seed": 0}
    ms.fit_sbm(sparse_survey(60), 2, design, **options)  # loads the kernels
    G = sparse_survey(8000) if design == "node" else planted.survey(6000)[0]
    # The estimate is of what comes after the graph has been read, when the limit is looked up.
    installed = SimpleNamespace(total=64e9)
    monkeypatch.delenv(LIMIT, raising=False)
    monkeypatch.setattr("psutil.virtual_memory", lambda: tracemalloc.start() or installed)
    ms.fit_sbm(G, Q, design, write=False, **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()

    monkeypatch.setenv(LIMIT, str(peak / 1e9))
    with pytest.raises(ms.InputError, match=f"{Q} blocks.*{LIMIT}") as refusal:
        ms.fit_sbm(G, Q, design, **options)
    needed = float(re.search(r"(\S+) GB", str(refusal.value))[1]) * 1e9
    # The estimate leaves room for splits, which a search may or may not make.
    assert peak < needed < 4 * peak
