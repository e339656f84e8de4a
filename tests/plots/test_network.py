import random
from itertools import combinations

import igraph
import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms
from tests.plots.reading import GREY, WHITE, key_of, svg_texts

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


def in_key(ax):
    return hexes(patch.get_facecolor() for patch in ax.get_legend().get_patches())


def test_nodes_have_their_blocks_colour_and_the_unobserved_are_hollow(survey, fit):
    ax = ms.plot_network(fit, pos=LINE)
    (nodes,), expected = dots(ax), [in_key(ax)[q] for q in fit.labels]
    assert len(set(expected)) == 3
    assert hexes(nodes.get_edgecolors()) == expected
    assert hexes(nodes.get_facecolors()) == [c if v % 3 else WHITE for v, c in enumerate(expected)]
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
    assert set(hexes(dots(ax)[0].get_facecolors())) == set(in_key(ax))


def test_the_layout_repeats_and_leaves_the_users_generators_alone(fit):
    own, state = random.Random(1), random.getstate()
    igraph.set_random_number_generator(own)
    try:
        first, second = (dots(ms.plot_network(fit))[0].get_offsets() for _ in range(2))
        assert (own.getstate(), random.getstate()) == (random.Random(1).getstate(), state)
        igraph.Graph.Erdos_Renyi(10, 0.5)
        assert own.getstate() != random.Random(1).getstate()  # igraph still draws from it
    finally:
        igraph.set_random_number_generator(random)
    np.testing.assert_array_equal(first, second)


def test_the_layout_parts_the_blocks(fit):
    xy = dots(ms.plot_network(fit))[0].get_offsets()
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
    ax = ms.plot_network(ms.fit_sbm(G, model="communities", init={v: v // 5 for v in G}), names=0)
    assert [text.get_text() for text in ax.texts] == list(map(str, range(25)))
    assert ax.get_legend() is None


def test_blocks_that_lie_side_by_side_differ_in_colour():
    """Blocks whose numbers are a palette's length apart are put next to each other."""
    G, n = nx.ring_of_cliques(40, 5), 20
    fit = ms.fit_sbm(G, model="communities", init={v: v // 5 for v in G})
    place = 2 * (fit.labels % n) + fit.labels // n
    ax = ms.plot_network(fit, pos=[(x, 0.01 * v) for v, x in enumerate(place)])
    row = np.array(hexes(dots(ax)[0].get_facecolors()))[place.argsort()[::5]]
    assert len(set(row)) == n
    assert all(len(set(row[k : k + 3])) == 3 for k in range(2 * n - 2))


@pytest.mark.filterwarnings("error")
def test_a_small_network_has_every_name_as_text_and_none_covers_another():
    from matplotlib.text import Text

    G = nx.relabel_nodes(nx.les_miserables_graph(), {"Valjean": "$\\jean$"})
    ax = ms.plot_network(ms.fit_sbm(G, 5, seed=0))
    assert svg_texts(ax) >= set(G)
    ax.figure.draw_without_rendering()
    boxes = [Text.get_window_extent(text).padded(-1) for text in ax.texts]
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))


def test_a_large_network_names_the_leaders_of_each_block_beside_them():
    G = nx.disjoint_union(nx.barabasi_albert_graph(100, 4, seed=0), nx.star_graph(5))
    fit = ms.fit_sbm(G, model="communities", init={v: v // 100 for v in G})
    ax, hub = ms.plot_network(fit, names=2), max(G, key=G.degree)
    assert [text.get_text() for text in ax.texts] == [str(hub), "100"]
    np.testing.assert_equal([text.xy for text in ax.texts], dots(ax)[0].get_offsets()[[hub, 100]])
    assert len(ms.plot_network(fit).texts) == 15


def test_of_a_large_graph_the_best_connected_part_is_drawn_and_the_key_says_so():
    G = nx.empty_graph(5_010)
    G.update(nx.circulant_graph(5_000, range(1, 10)))
    G = nx.relabel_nodes(G, {v: 5_009 - v for v in G})
    ax = ms.plot_network(ms.fit_sbm(G, 1), pos={v: (v, v % 5) for v in G}, names=0)
    assert sorted(dots(ax)[0].get_offsets()[:, 0]) == list(range(10, 5_010))
    assert len({pair for pair in pairs(ax)[0] if G.has_edge(*pair)}) == 40_000
    title = ax.get_legend().get_title().get_text()
    assert title == "Showing 5,000 of 5,010 nodes, 40,000 of 45,000 edges"


def test_igraphs_own_layout_is_taken():
    g = igraph.Graph.Ring(7)
    g.vs["name"] = list("gfedcba")
    ax = ms.plot_network(ms.fit_sbm(g, 1), pos=g.layout_circle())
    np.testing.assert_allclose(dots(ax)[0].get_offsets(), g.layout_circle().coords)


@pytest.mark.parametrize(
    "options",
    [
        {"pos": {0: (0, 0)}},
        {"pos": range(60)},
        {"pos": "spring"},
        {"top_missing": -1},
        {"names": "all"},
    ],
)
def test_bad_arguments_are_named(fit, options):
    with pytest.raises(ms.InputError, match=f"^{next(iter(options))}"):
        ms.plot_network(fit, **options)
