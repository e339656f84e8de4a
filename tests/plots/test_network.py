import random

import igraph
import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms
from nx_misssbm._plots import network
from nx_misssbm._plots.canvas import GREY, PALETTE, PAPER
from tests.plots.reading import key_of, svg_texts

collections = pytest.importorskip("matplotlib.collections")
colors = pytest.importorskip("matplotlib.colors")
quiver = pytest.importorskip("matplotlib.quiver")

#: A node's first coordinate is its name.
LINE = {node: (node, node % 5) for node in range(60)}


def of_kind(ax, kind):
    return [each for each in ax.collections if isinstance(each, kind)]


def dots(ax):
    return of_kind(ax, collections.PathCollection)


def pairs(ax):
    """Those that each set of lines joins, given `LINE`."""
    lines = of_kind(ax, collections.LineCollection)
    return [sorted(tuple(ends[:, 0]) for ends in each.get_segments()) for each in lines]


def hexes(rows):
    return list(map(colors.to_hex, rows))


def test_nodes_have_their_blocks_colour_and_the_unobserved_are_hollow(survey, fit):
    ax = ms.plot_network(fit, pos=LINE)
    (nodes,), expected = dots(ax), [PALETTE[q] for q in fit.labels]
    assert hexes(nodes.get_edgecolors()) == expected
    assert hexes(nodes.get_facecolors()) == [c if v % 3 else PAPER for v, c in enumerate(expected)]
    assert pairs(ax) == [sorted(survey.edges)]
    assert key_of(ax) == ["block 0", "block 1", "block 2", "unobserved"]


def test_the_likeliest_missing_edges_are_dashed_and_move_no_node(fit):
    ax = ms.plot_network(fit, top_missing=7, pos=LINE)
    assert pairs(ax)[1] == sorted(pair[:2] for pair in fit.top_missing(7))
    styles = [each.get_linestyle()[0][1] for each in of_kind(ax, collections.LineCollection)]
    assert list(map(bool, styles)) == [False, True]
    without, beside = (dots(ms.plot_network(fit, top_missing=k))[0].get_offsets() for k in (0, 7))
    np.testing.assert_array_equal(without, beside)


def test_placeholders_and_tested_non_edges_are_no_lines_and_tested_nodes_are_filled():
    G = nx.path_graph(5)
    G.graph["observed"] = False
    G.edges[0, 1]["present"] = G.edges[1, 2]["observed"] = False
    ax = ms.plot_network(ms.fit_sbm(G, 1, "dyad"), pos=LINE)
    assert (pairs(ax), key_of(ax)) == ([[(2, 3), (3, 4)]], ["block 0"])
    assert set(hexes(dots(ax)[0].get_facecolors())) == {PALETTE[0]}


def test_the_layout_parts_the_blocks_and_leaves_the_users_generator_alone(fit):
    state = random.getstate()
    xy = dots(ms.plot_network(fit))[0].get_offsets()
    assert random.getstate() == state
    centres = np.array([xy[fit.labels == q].mean(axis=0) for q in range(3)])
    assert (np.linalg.norm(xy[:, None] - centres, axis=2).argmin(axis=1) == fit.labels).all()


def test_nodes_of_which_nothing_was_seen_are_grey_and_outside(roster):
    ax = ms.plot_network(roster)
    grey = np.array(hexes(dots(ax)[0].get_edgecolors())) == GREY
    radius = np.hypot(*dots(ax)[0].get_offsets().T)
    assert np.flatnonzero(grey).tolist() == list(range(0, 60, 3))
    assert radius[grey].min() > radius[~grey].max()
    assert key_of(ax)[3:] == ["no pair observed"]


def test_arrows_point_at_the_targets(one_way):
    (heads,) = of_kind(ms.plot_network(one_way, pos=LINE), quiver.Quiver)
    assert (len(heads.U), (heads.U > 0).all()) == (24, True)


def test_heavier_edges_are_wider():
    G = nx.Graph((v, v + 1, {"w": w}) for v, w in enumerate([5, 1e6, 0.1]))
    ax = ms.plot_network(ms.fit_sbm(G, 1, weight="w"))
    assert np.argsort(ax.collections[0].get_linewidths()).tolist() == [2, 0, 1]


def test_the_sides_have_their_own_shapes_and_names(web):
    ax = ms.plot_network(web)
    assert [len(each.get_offsets()) for each in dots(ax)] == [4, 12]
    assert svg_texts(ax) >= {"$plant$", "_insect"}


def test_many_blocks_are_numbered_in_place_of_a_key():
    G = nx.ring_of_cliques(25, 5)
    ax = ms.plot_network(ms.fit_sbm(G, model="communities", init={v: v // 5 for v in G}))
    assert [text.get_text() for text in ax.texts] == list(map(str, range(25)))
    assert ax.get_legend() is None


def test_of_a_large_graph_the_best_connected_part_is_drawn_and_the_key_says_so(monkeypatch):
    monkeypatch.setattr(network, "_MOST_NODES", 6)
    monkeypatch.setattr(network, "_MOST_EDGES", 10)
    G = nx.compose(nx.path_graph(20), nx.complete_graph(range(14, 20)))
    ax = ms.plot_network(ms.fit_sbm(G, 1), pos=LINE)
    assert dots(ax)[0].get_offsets()[:, 0].tolist() == list(range(14, 20))
    assert len(set(pairs(ax)[0]) & set(G.subgraph(range(14, 20)).edges)) == 10
    assert ax.get_legend().get_title().get_text() == "Showing 6 of 20 nodes, 10 of 29 edges"


def test_igraphs_own_layout_is_taken():
    g = igraph.Graph.Ring(7)
    g.vs["name"] = list("gfedcba")
    ax = ms.plot_network(ms.fit_sbm(g, 1), pos=g.layout_circle())
    np.testing.assert_allclose(dots(ax)[0].get_offsets(), g.layout_circle().coords)


@pytest.mark.parametrize(
    "options", [{"pos": {0: (0, 0)}}, {"pos": range(60)}, {"pos": "spring"}, {"top_missing": -1}]
)
def test_bad_arguments_are_named(fit, options):
    with pytest.raises(ms.InputError, match=f"^{next(iter(options))}"):
        ms.plot_network(fit, **options)
