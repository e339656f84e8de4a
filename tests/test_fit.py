import io
import json
import sys
from collections import Counter

import igraph
import networkx as nx
import numpy as np
import pytest
from tqdm import tqdm

import nx_misssbm as ms
from tests.graphs.libraries import column, contents, in_both, matrix
from tests.simulated import DESIGNS, covariates_for, sample

ON_THE_GRAPH = {"design", "model", "n_blocks", "icl", "connectivity", "proportions", "sampling"}


def sampled(library="networkx", design="double-standard", n=90, **options):
    return sample(design, n, np.random.default_rng(0), library=library, **options)[0]


@in_both
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n_blocks": 0}, "n_blocks is 0. Give a whole number"),
        ({"n_blocks": 2.5}, "n_blocks is 2.5"),
        ({"n_blocks": "3"}, "n_blocks is '3'"),
        ({"n_blocks": np.array(0)}, "Give a whole number"),
        ({"n_blocks": []}, "empty. Give a number"),
        ({"n_blocks": range(1, 10**12)}, "31 blocks, but the graph has 30 nodes. Ask for fewer"),
        ({"design": "dyda"}, "Unknown design 'dyda'. Choose from dyad, "),
        ({"design": []}, "empty. Name one"),
        ({"design": ["dyad", "node"]}, "'node' cannot have produced this graph"),
        ({"design": "covar-dyad"}, "needs a covariate"),
        ({"method": "gibbs"}, "Unknown method 'gibbs'. Choose"),
        ({"method": "mean-field", "design": "block-dyad"}, "Use the default method"),
        ({"covariates": ["age"]}, "'age'"),
        ({"covariates_in": "edges"}, "covariates_in is 'edges'"),
        ({"reveals": "column"}, "reveals is 'column'"),
        ({"init": "colour"}, "init names 'colour'"),
        ({"effort": 0}, "effort is 0"),
        ({"max_iter": None}, "max_iter is None"),
        ({"seed": -1}, "seed is -1"),
        ({"n_jobs": 0}, "n_jobs is 0"),
        ({"prefix": None}, "prefix is None"),
    ],
)
def test_bad_arguments_are_refused_and_change_nothing(library, options, message):
    G = sampled(library, n=30)
    before = contents(G)
    with pytest.raises(ValueError, match=message) as error:
        ms.fit_sbm(G, **options)
    assert error.type is ms.InputError
    assert contents(G) == before


@pytest.mark.parametrize(
    ("G", "message"),
    [
        (nx.Graph(), "empty. Add"),
        (igraph.Graph(), "empty. Add"),
        (nx.empty_graph(1), "one node"),
        (np.eye(3), "not ndarray. Use from_adjacency"),
        ("survey.graphml", "read_graph for a file"),
    ],
)
def test_what_is_no_graph_to_fit_is_refused(G, message):
    with pytest.raises(ms.InputError, match=message):
        ms.fit_sbm(G)


@in_both
@pytest.mark.parametrize("n_jobs", [1, 2])
def test_an_interrupted_search_changes_nothing(library, n_jobs, monkeypatch):
    G = sampled(library, n=40)
    expected = ms.fit_sbm(G, 2, seed=0)
    before = contents(G)

    def interrupt(bar):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(tqdm, "update", interrupt)
        with pytest.raises(KeyboardInterrupt):
            ms.fit_sbm(G, n_jobs=n_jobs)
    assert contents(G) == before
    assert ms.fit_sbm(G, 2, seed=0, n_jobs=n_jobs).icl == expected.icl


@in_both
@pytest.mark.parametrize("fitted_before", [False, True])
def test_an_interrupt_at_any_attribute_restores_the_graph(library, fitted_before, monkeypatch):
    left = Counter()

    def interrupting(write):
        def write_and_count(holder, name, value):
            write(holder, name, value)
            left[name] -= 1
            if left[name] == 0:
                raise KeyboardInterrupt

        return write_and_count

    class Attributes(dict):
        __setitem__ = interrupting(dict.__setitem__)

    class Graph(nx.Graph):
        graph_attr_dict_factory = node_attr_dict_factory = edge_attr_dict_factory = Attributes

    for kind in (igraph.Graph, igraph.VertexSeq, igraph.EdgeSeq):
        monkeypatch.setattr(kind, "__setitem__", interrupting(kind.__setitem__))
    G = Graph(sampled(n=30)) if library == "networkx" else sampled(library, n=30)
    if fitted_before:
        ms.fit_sbm(G, 2, "dyad", covariates=["x"], seed=0)
    before = contents(G)
    for name in sorted(ON_THE_GRAPH | {"block", "confidence", "probability"}):
        # NetworkX takes a column one value at a time, and is stopped part of the way through.
        left[f"sbm_{name}"] = 15 if library == "networkx" and name not in ON_THE_GRAPH else 1
        with pytest.raises(KeyboardInterrupt):
            ms.fit_sbm(G, 1, "dyad")
        assert contents(G) == before


@in_both
@pytest.mark.parametrize("design", DESIGNS)
def test_results_are_written_as_plain_values(library, design, tmp_path):
    G = sampled(library, design)
    fit = ms.fit_sbm(G, np.int64(3), design, seed=0, **covariates_for(design))
    graph, nodes, edges = contents(G)

    assert graph.keys() - {"reveals"} == {f"sbm_{name}" for name in ON_THE_GRAPH}
    assert (graph["sbm_design"], graph["sbm_n_blocks"], graph["sbm_icl"]) == (design, 3, fit.icl)
    for name in ("connectivity", "proportions", "sampling"):
        np.testing.assert_equal(json.loads(graph[f"sbm_{name}"]), getattr(fit, name))
    np.testing.assert_equal(column(G, "sbm_block"), fit.labels)
    np.testing.assert_equal(column(G, "sbm_confidence"), fit.membership.max(axis=1))
    predicted = [p for *_, p in fit.predict(edge[:2] for edge in edges)]
    assert [data["sbm_probability"] for *_, data in edges] == predicted
    every = [graph, *(element[-1] for element in nodes + edges)]
    kinds = {type(data[name]) for data in every for name in data if name.startswith("sbm_")}
    assert kinds == {int, float, str}

    path = str(tmp_path / "fit.graphml")
    nx.write_graphml(G, path) if library == "networkx" else G.write_graphml(path)
    np.testing.assert_equal(column(nx.read_graphml(path), "sbm_block"), fit.labels)


@in_both
def test_fitting_again_leaves_nothing_stale(library):
    G, fresh = sampled(library), sampled(library)
    fit = ms.fit_sbm(G, 3, "dyad", covariates=["x"], seed=0)
    assert json.loads(contents(G)[0]["sbm_effects"]) == fit.effects
    for graph in (G, fresh):
        ms.fit_sbm(graph, 2, "double-standard", seed=0)
    assert contents(G) == contents(fresh)


@in_both
@pytest.mark.filterwarnings("ignore:The number of hidden edges is in doubt")  # with too few blocks
def test_a_prefix_keeps_two_fits_apart_and_write_false_keeps_none(library):
    G = sampled(library)
    before = contents(G)
    ms.fit_sbm(G, 1, write=False)
    assert contents(G) == before
    first, second = ms.fit_sbm(G, 3, seed=0), ms.fit_sbm(G, 2, seed=0, prefix="two_")
    assert contents(G)[0].keys() == {p + name for p in ("sbm_", "two_") for name in ON_THE_GRAPH}
    np.testing.assert_equal(column(G, "sbm_block"), first.labels)
    np.testing.assert_equal(column(G, "two_block"), second.labels)
    assert contents(G)[2][0][2].keys() == {"observed", "sbm_probability", "two_probability"}


@pytest.mark.filterwarnings("ignore:The chances of")  # a block of the small view may be unseen
def test_views_of_a_graph_are_fitted_as_their_copies():
    G = sampled(directed=True, design="node")
    for view in (G.subgraph(range(80, 40, -1)), G.reverse(False), G.to_undirected(as_view=True)):
        expected = ms.fit_sbm(view.copy(), 2, "node", seed=0)
        for _, attributes in G.nodes(data=True):
            for name in [name for name in attributes if name.startswith("sbm_")]:
                del attributes[name]
        fit = ms.fit_sbm(view, 2, "node", seed=0)
        assert fit.icl == pytest.approx(expected.icl, abs=0.01)
        assert "sbm_icl" not in G.graph
        assert [G.nodes[node]["sbm_block"] for node in view] == fit.labels.tolist()
        np.testing.assert_equal(matrix(ms.impute(view, fit)), matrix(ms.impute(view.copy(), fit)))


@in_both
@pytest.mark.parametrize("design", ["double-standard", "block-node", "degree"])
def test_a_fit_resumes_from_its_blocks(library, design):
    G = sampled(library, design, n=210)
    first = ms.fit_sbm(G, 3, design, seed=0)
    for init in ("sbm_block", first, first.communities(), first.labels):
        fit = ms.fit_sbm(G, design=design, init=init, write=False)
        assert [candidate.n_blocks for candidate in fit.candidates] == [3]
        np.testing.assert_equal(fit.labels, first.labels)
        assert fit.elbo == pytest.approx(first.elbo, abs=0.02)  # what the search calls no gain


@pytest.mark.parametrize("given", [1, 2, 7, 90])
@pytest.mark.parametrize("n_blocks", [[3], [1, 4]])
def test_init_may_have_another_number_of_blocks(given, n_blocks):
    fit = ms.fit_sbm(sampled(), n_blocks, "dyad", init=np.arange(90) % given, seed=0)
    assert [candidate.n_blocks for candidate in fit.candidates] == n_blocks
    assert fit.membership.shape == (90, fit.n_blocks)


def test_stopping_early_warns_at_the_callers_line():
    G = sampled()
    with pytest.warns(ms.ConvergenceWarning, match="Raise max_iter") as caught:
        fit = ms.fit_sbm(G, design="dyad", init=np.arange(90) // 30, max_iter=1)
    assert [warning.filename for warning in caught] == [__file__]
    assert not fit.converged
    assert "stopped before it had converged" in fit.summary()
    assert ms.fit_sbm(G, design="dyad", init="sbm_block").converged


def test_an_open_search_that_meets_its_ceiling_warns(monkeypatch):
    monkeypatch.setenv("NX_MISSSBM_MAX_GB", "0.000045")
    with pytest.warns(ms.FitWarning, match=r"stopped at 2 blocks"):
        ms.fit_sbm(nx.ring_of_cliques(4, 10), seed=0)


@pytest.mark.parametrize(
    ("terminal", "asked", "shown"),
    [(False, None, False), (True, None, True), (True, False, False), (False, True, True)],
)
def test_the_bar_shows_only_where_it_is_watched(terminal, asked, shown, monkeypatch, capsys):
    ms.fit_sbm(nx.karate_club_graph(), 2, seed=0)  # any notice of compiling comes here
    stream, start = io.StringIO(), tqdm.__init__
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    monkeypatch.setattr(tqdm, "__init__", lambda bar, **o: start(bar, **o | {"delay": 0}))
    ms.fit_sbm(nx.karate_club_graph(), 2, seed=0, progress=asked)
    assert "Fitting" in stream.getvalue() if shown else stream.getvalue() == ""
    assert capsys.readouterr().out == ""


def test_fitting_a_view_keeps_the_results_of_its_parent():
    G = nx.planted_partition_graph(3, 15, 0.7, 0.03, seed=0)
    ms.fit_sbm(G, seed=0)
    before = dict(G.nodes(data="sbm_block"))
    with pytest.warns(ms.DataWarning, match="view.*were kept"):
        ms.fit_sbm(G.subgraph(range(15, 45)), seed=0)
    assert dict(G.nodes(data="sbm_block")) == before
