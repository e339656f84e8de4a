from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms
from nx_misssbm._plots import grid
from nx_misssbm._plots.canvas import INK, PAPER, SAND, shades

colors = pytest.importorskip("matplotlib.colors")

SAMPLES = {
    "node": (False, "node", {"rho": 0.6}, {}),
    "degree": (False, "degree", {"a": -1, "b": 0.1}, {}),
    "double standard": (False, "double-standard", {"rho0": 0.5, "rho1": 0.8}, {}),
    "covariate": (False, "node", {"rho": 0.6}, {"covariates": ["x"]}),
    "directed": (True, "node", {"rho": 0.6}, {}),
    "rows only": (True, "node", {"rho": 0.6, "reveals": "row"}, {}),
}


def coloured(ax, colour):
    return np.isclose(ax.images[0].get_array(), colors.to_rgb(colour)).all(axis=2)


def dense(G, fit):
    """Which pairs are edges, which are missing, and the chances of those, in the graph's order."""
    edges, missing, chance = matrices = np.zeros((3, len(G), len(G)))
    for u, v, flags in G.edges(data=True):
        edges[u, v] = flags.get("observed", True) and flags.get("present", True)
    for u, v, p in fit.predict():
        missing[u, v], chance[u, v] = 1, p
    return matrices if G.is_directed() else matrices + matrices.transpose(0, 2, 1)


def assert_cells_are_sums(G, fit):
    cells = grid.Grid(fit._network)
    assert cells.rows.width > 1
    starts = np.arange(0, len(G), cells.rows.width)
    found = cells.pairs(), cells.edges(), cells.missing(), cells.imputed()
    for sums, matrix in zip(found, [1 - np.eye(len(G)), *dense(G, fit)], strict=True):
        ordered = matrix[np.ix_(cells.rows.order, cells.rows.order)]
        expected = np.add.reduceat(np.add.reduceat(ordered, starts, 0), starts, 1)
        np.testing.assert_allclose(sums, expected, atol=1e-6)


@pytest.fixture
def _coarse(monkeypatch):
    monkeypatch.setattr(grid, "_MOST_UNBINNED", 10)
    monkeypatch.setattr(grid, "_BINS", 7)


def test_each_pair_has_the_colour_of_its_outcome(survey, fit):
    ax, order = ms.plot_adjacency(fit), grid.Grid(fit._network).rows.order
    edges, missing, _ = dense(survey, fit)[:, order][:, :, order]
    assert (np.diff(fit.labels[order]) >= 0).all()
    assert (coloured(ax, INK) == edges).all()
    assert (coloured(ax, SAND) == missing).all()
    assert (coloured(ax, PAPER) == 1 - edges - missing).all()


def test_imputed_pairs_are_shaded_by_their_chance(survey, fit):
    ax, order = ms.plot_adjacency(fit, imputed=True), grid.Grid(fit._network).rows.order
    edges, _, chance = dense(survey, fit)[:, order][:, :, order]
    expected = shades(1).to_rgba(edges + chance)[..., :3]
    np.testing.assert_allclose(ax.images[0].get_array(), expected, atol=0.01)


@pytest.mark.usefixtures("_coarse")
@pytest.mark.parametrize("sample", SAMPLES)
def test_a_cell_sums_its_pairs(sample):
    directed, design, parameters, options = SAMPLES[sample]
    network = nx.planted_partition_graph(2, 30, 0.6, 0.1, seed=0, directed=directed)
    nx.set_node_attributes(network, {node: node % 7 for node in network}, "x")
    G = ms.observe(network, design, seed=0, **parameters)
    assert_cells_are_sums(G, ms.fit_sbm(G, 2, design, seed=0, **options))


@pytest.mark.usefixtures("_coarse")
def test_a_cell_counts_tested_pairs_between_unobserved_nodes():
    G = nx.gnp_random_graph(40, 0.5, seed=0)
    G.graph["observed"] = False
    nx.set_edge_attributes(G, {(u, v): (u < 20) == (v < 20) for u, v in G.edges}, "present")
    assert_cells_are_sums(G, ms.fit_sbm(G, 2, "dyad", seed=0))


@pytest.mark.parametrize("imputed", [False, True])
def test_a_large_graph_is_binned(imputed):
    G = ms.observe(nx.fast_gnp_random_graph(3001, 0.003, seed=0), "node", rho=0.5, seed=0)
    ax = ms.plot_adjacency(ms.fit_sbm(G, 1, "node"), imputed=imputed)
    assert ax.images[0].get_array().shape[0] <= 240
    assert ax.get_xlim() == (0, 3001)
    assert coloured(ax, SAND).mean() == pytest.approx(0 if imputed else 0.25, abs=0.04)


def test_sources_are_rows(one_way):
    edges = coloured(ms.plot_adjacency(one_way), INK)
    assert edges[:6, 6:].all()
    assert edges.sum() == 24


def test_a_complete_observation_has_no_key_for_missing_pairs(one_way):
    key = ms.plot_adjacency(one_way).get_legend()
    assert [text.get_text() for text in key.get_texts()] == ["edge", "non-edge"]


def test_names_are_plain_text(plt, tmp_path):
    names = ["$x$", "a_b", r"$\frac{$", "<b>&", "50%"]
    ax = ms.plot_adjacency(ms.fit_sbm(nx.path_graph([*names, "a\0b", "z" * 50]), 1))
    with plt.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(tmp_path / "names.svg")
    texts = {text.text for text in ElementTree.parse(tmp_path / "names.svg").iterfind(".//{*}text")}
    assert texts >= {*names, "a b", "z" * 19 + "…"}
