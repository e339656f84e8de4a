import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms
from tests.plots.reading import AMBER, BLUE, PALE, WHITE, key_of, svg_texts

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


def in_order(G, fit):
    """By block and with the observed nodes first. Given as the strip, it settles the rest."""
    seen = [record["observed"] for record in fit.node_records()]
    return np.lexsort((np.arange(len(G)), np.logical_not(seen), fit.labels))


def shaded(ax, values):
    """The colours that the picture's own colour bar gives to `values`."""
    bar = ax.child_axes[0].collections[-1]
    return bar.to_rgba(values)[..., :3]


def assert_cells_are_shares(G, fit):
    """`G` has 804 nodes, so that a cell holds 4 × 4 pairs."""
    order = in_order(G, fit)
    matrices = np.array([1 - np.eye(804), *dense(G, fit)])[:, order][:, :, order]
    pairs, edges, missing, chance = matrices.reshape(4, 201, 4, 201, 4).sum(axis=(2, 4))
    ax = ms.plot_adjacency(fit, imputed=True, strip=list(G))
    expected = shaded(ax, (edges + chance) / pairs)
    np.testing.assert_allclose(ax.images[0].get_array(), expected, atol=0.02)
    ax = ms.plot_adjacency(fit, strip=list(G))
    cells, expected = ax.images[0].get_array(), shaded(ax, edges / np.maximum(pairs - missing, 1))
    np.testing.assert_allclose(cells[missing == 0], expected[missing == 0], atol=0.02)
    bare, share = edges == 0, (missing / pairs)[..., None]
    expected = 1 - share + share * colors.to_rgb(AMBER)
    np.testing.assert_allclose(cells[bare], expected[bare], atol=1e-6)


def test_each_pair_has_the_colour_of_its_outcome(survey, fit):
    ax, order = ms.plot_adjacency(fit, strip=list(survey)), in_order(survey, fit)
    edges, missing, _ = dense(survey, fit)[:, order][:, :, order]
    assert (coloured(ax, BLUE) == edges).all()
    assert (coloured(ax, AMBER) == missing).all()
    assert (coloured(ax, WHITE) == 1 - edges - missing).all()


def test_imputed_pairs_are_shaded_by_their_chance(survey, fit):
    ax, order = ms.plot_adjacency(fit, imputed=True, strip=list(survey)), in_order(survey, fit)
    edges, _, chance = dense(survey, fit)[:, order][:, :, order]
    np.testing.assert_allclose(ax.images[0].get_array(), shaded(ax, edges + chance), atol=0.01)


@pytest.mark.parametrize("sample", SAMPLES)
def test_a_cell_shows_the_shares_of_its_pairs(sample):
    directed, design, parameters, options = SAMPLES[sample]
    network = nx.planted_partition_graph(2, 402, 0.06, 0.01, seed=0, directed=directed)
    nx.set_node_attributes(network, {node: node % 7 for node in network}, "x")
    G = ms.observe(network, design, seed=0, **parameters)
    assert_cells_are_shares(G, ms.fit_sbm(G, 2, design, seed=0, **options))


def screen(n, share):
    """Only this `share` of the pairs was tested, and those within each half are edges."""
    G = nx.fast_gnp_random_graph(n, share, seed=0)
    G.graph["observed"] = False
    nx.set_edge_attributes(G, {(u, v): (u < n / 2) == (v < n / 2) for u, v in G.edges}, "present")
    return G


def test_a_cell_counts_tested_pairs_between_unobserved_nodes():
    G = screen(804, 0.05)
    assert_cells_are_shares(G, ms.fit_sbm(G, 2, "dyad", seed=0))


def test_cells_too_large_to_visit_keep_their_shares():
    """A cell has 2,500 pairs, of which one or two were tested."""
    G = screen(11_800, 0.0006)
    fit = ms.fit_sbm(G, 1, "dyad")
    ax = ms.plot_adjacency(fit, imputed=True)
    assert abs(ax.images[0].get_array() - shaded(ax, fit.connectivity)).max() < 0.02
    ax = ms.plot_adjacency(fit, strip=list(G))
    is_edges = coloured(ax, BLUE)
    assert 0.7 < is_edges[:110, :110].mean() < 0.85
    assert not is_edges[:110, 130:].any()


@pytest.mark.parametrize("imputed", [False, True])
def test_a_large_graph_is_binned(imputed):
    G = ms.observe(nx.fast_gnp_random_graph(3001, 0.003, seed=0), "node", rho=0.5, seed=0)
    ax = ms.plot_adjacency(ms.fit_sbm(G, 1, "node"), imputed=imputed)
    assert ax.images[0].get_array().shape[0] <= 240
    assert ax.get_xlim() == (0, 3001)
    assert coloured(ax, AMBER).mean() == pytest.approx(0 if imputed else 0.25, abs=0.04)


def test_sources_are_rows(one_way):
    edges = coloured(ms.plot_adjacency(one_way), BLUE)
    assert edges[:6, 6:].all()
    assert edges.sum() == 24


def test_a_complete_observation_has_no_key_for_missing_pairs(one_way):
    assert key_of(ms.plot_adjacency(one_way)) == ["edge", "non-edge"]


def test_names_are_plain_text():
    names = ["$x$", "a_b", r"$\frac{$", "<b>&", "50%"]
    ax = ms.plot_adjacency(ms.fit_sbm(nx.path_graph([*names, "a\0b", "z" * 50]), 1))
    assert svg_texts(ax) >= {*names, "a b", "z" * 19 + "…"}


@pytest.mark.parametrize("imputed", [False, True])
@pytest.mark.parametrize("binned", [False, True])
def test_an_edge_that_the_fit_left_out_has_a_colour_in_the_key(survey, binned, imputed):
    G = survey.copy()
    G.add_nodes_from(range(60, 900 if binned else 60), observed=True)
    G.add_edge(0, 30)
    with pytest.warns(ms.DataWarning, match="Left out 1 edge"):
        ax = ms.plot_adjacency(ms.fit_sbm(G, 1, "node"), imputed=imputed)
    mark = ax.get_legend().get_patches()[key_of(ax).index("edge left out")]
    assert coloured(ax, mark.get_facecolor()).sum() == 2
    assert "edge left out" not in key_of(ms.plot_adjacency(ms.fit_sbm(G, 1, "dyad")))


def test_no_cell_is_darker_than_the_colour_bar():
    G = nx.gnp_random_graph(900, 0.02, seed=0)
    G.graph["observed"] = False
    nx.set_edge_attributes(G, {(u, v): v < 450 for u, v in G.edges}, "present")
    cells = ms.plot_adjacency(ms.fit_sbm(G, 1, "dyad")).images[0].get_array()
    darkest = min(cells.reshape(-1, 3), key=sum)
    np.testing.assert_allclose(darkest, colors.to_rgb(BLUE), atol=0.01)


def test_pairs_between_blocks_that_were_never_compared_are_unknown():
    G = nx.disjoint_union(nx.complete_graph(8), nx.complete_graph(6))
    G.graph["observed"] = False
    nx.set_edge_attributes(G, {(u, v): u < 8 for u, v in G.edges}, "present")
    with pytest.warns(ms.FitWarning, match="are unknown"):
        fit = ms.fit_sbm(G, design="block-dyad", init=[range(8), range(8, 14)])
    ax = ms.plot_adjacency(fit, imputed=True)
    assert (coloured(ax, AMBER)[:8, 8:].all(), coloured(ax, AMBER).sum()) == (True, 96)
    assert key_of(ax) == ["unknown"]


def test_nodes_of_which_nothing_was_seen_are_in_no_block(roster):
    ax = ms.plot_adjacency(roster)
    assert [tick.get_text() for tick in ax.get_xticklabels()] == ["0", "1", "2", "?"]
    missing = coloured(ax, AMBER) | np.eye(60, dtype=bool)
    assert (missing[40:].all(), missing[:40, :40].sum()) == (True, 40)


def test_a_small_rectangle_names_its_columns_as_text():
    G = nx.relabel_nodes(nx.davis_southern_women_graph(), {"E8": "$E_8$"})
    ax = ms.plot_adjacency(ms.fit_sbm(G, 2, bipartite="bipartite"))
    names = [label.get_text() for label in ax.child_axes[0].get_xticklabels()]
    edges_in_column = (ax.images[0].get_array()[..., 0] < 0.5).sum(axis=0)
    assert edges_in_column.tolist() == [G.degree[name] for name in names]
    assert svg_texts(ax) >= set(G)


def test_a_bipartite_graph_is_a_rectangle(web):
    ax = ms.plot_adjacency(web)
    assert coloured(ax, BLUE).shape == (4, 12)
    assert sorted(coloured(ax, BLUE).sum(axis=1)) == [3, 3, 12, 12]
    assert svg_texts(ax) >= {"$plant$, by block", "_insect, by block"}


@pytest.mark.parametrize(("back", "shape", "void"), [([], (5, 3), 0), ([(0, 3)], (8, 8), 34)])
def test_a_directed_rectangle_has_the_sources_as_rows_or_gives_way_to_the_square(back, shape, void):
    G = nx.DiGraph([*((u, v) for u in range(3, 8) for v in range(3)), *back])
    nx.set_node_attributes(G, {node: node >= 3 for node in G}, "kind")
    ax = ms.plot_adjacency(ms.fit_sbm(G, 2, bipartite="kind"))
    assert (coloured(ax, BLUE).shape, coloured(ax, BLUE).sum()) == (shape, len(G.edges))
    assert coloured(ax, PALE).sum() == void


@pytest.mark.parametrize("form", ["mapping", "view", "list", "series"])
def test_the_strip_has_each_nodes_colour_in_the_key(survey, fit, form):
    G, words = survey.copy(), ["$a$", "_b", None]
    nx.set_node_attributes(G, {node: words[node % 2] for node in range(50)}, "word")
    view = G.nodes(data="word")
    strip = {
        "mapping": lambda: nx.get_node_attributes(G, "word"),
        "view": lambda: view,
        "list": lambda: [word for _, word in view],
        "series": lambda: pytest.importorskip("pandas").Series(dict(view))[::-1],
    }[form]()
    ax = ms.plot_adjacency(fit, strip=strip)
    assert svg_texts(ax) >= {"$a$", "_b", "no value"}
    marks = (patch.get_facecolor()[:3] for patch in ax.get_legend().get_patches())
    colour = dict(zip(key_of(ax), marks, strict=True))
    # By block, the observed nodes first, and then by value.
    order = sorted(G, key=lambda v: (fit.labels[v], v % 3 == 0, v % 2))
    expected = [colour[view[node] or "no value"] for node in order]
    for image in ax.images[1:3]:
        np.testing.assert_allclose(image.get_array().reshape(-1, 3), expected)
    assert len(ax.images) == 3


def test_a_strip_of_many_values_keeps_a_short_key(survey, fit):
    assert str(max(dict(survey.degree).values())) in key_of(
        ms.plot_adjacency(fit, strip=survey.degree)
    )
    quantity = ms.plot_adjacency(fit, strip=[10 * node for node in range(60)])
    assert set(key_of(quantity)) >= {"0", "590"}
    assert len(np.unique(quantity.images[1].get_array()[:, 0], axis=0)) == 60
    assert "48 more" in key_of(ms.plot_adjacency(fit, strip=list(map(str, range(60)))))


@pytest.mark.parametrize("strip", ["block", [1, 2], {"x": 1}, 3, [None] * 60])
def test_a_strip_that_is_not_of_these_nodes_is_refused(fit, strip, plt):
    with pytest.raises(ms.InputError, match=r"^strip"):
        ms.plot_adjacency(fit, strip=strip)
    assert plt.get_fignums() == []
