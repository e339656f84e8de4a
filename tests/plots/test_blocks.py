"""The two pictures of the connectivity."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms
from tests.plots.reading import key_of, svg_texts

patches = pytest.importorskip("matplotlib.patches")


def discs(ax):
    return [patch for patch in ax.patches if isinstance(patch, patches.Circle)]


def links(ax):
    arrows = (patch for patch in ax.patches if isinstance(patch, patches.FancyArrowPatch))
    return [(discs(ax).index(arrow.patchA), discs(ax).index(arrow.patchB)) for arrow in arrows]


def test_the_matrix_is_the_connectivity_under_the_sizes(fit):
    ax = ms.plot_connectivity(fit)
    np.testing.assert_array_equal(ax.images[0].get_array(), fit.connectivity)
    written = [float(text.get_text()) for text in ax.texts]
    np.testing.assert_allclose(written, fit.connectivity.ravel(), atol=0.005)
    assert [bar.get_height() for bar in ax.child_axes[-1].patches] == [30, 20, 10]


def test_a_block_of_one_node_has_no_known_connectivity_within():
    ax = ms.plot_connectivity(ms.fit_sbm(nx.star_graph(20), init=[set(range(1, 21)), {0}]))
    assert ax.images[0].get_array().mask.tolist() == [[False, False], [False, True]]
    assert key_of(ax) == ["unknown"]


def test_areas_follow_sizes_and_only_linked_blocks_are_joined(fit):
    ax = ms.plot_blocks(fit)
    areas = np.array([disc.radius for disc in discs(ax)]) ** 2
    np.testing.assert_allclose(areas / areas[-1], [3, 2, 1])
    assert links(ax) == [(0, 2)]


def test_direction_goes_from_row_to_column(one_way):
    assert links(ms.plot_blocks(one_way)) == [(0, 1)]
    matrix = ms.plot_connectivity(one_way).images[0].get_array()
    np.testing.assert_allclose(matrix, [[0, 1], [0, 0]], atol=1e-6)


def test_one_block_is_one_disc():
    ax = ms.plot_blocks(ms.fit_sbm(nx.cycle_graph(9), 1))
    assert (len(discs(ax)), links(ax), ax.get_legend()) == (1, [], None)


@pytest.mark.parametrize("Q", [2, 3, 4, 7, 15, 60])
def test_discs_do_not_overlap(Q):
    rng = np.random.default_rng(0)
    for _ in range(3):
        sizes = 4 + (5 * rng.pareto(1, Q)).clip(0, 60).astype(int)
        G = nx.random_partition_graph(sizes.tolist(), 1, 0.002, seed=0)
        drawn = discs(ms.plot_blocks(ms.fit_sbm(G, model="communities", init="block")))
        assert len(drawn) > Q / 2
        for first, second in combinations(drawn, 2):
            assert np.linalg.norm(first.center - second.center) > first.radius + second.radius


def test_sizes_count_only_the_nodes_of_which_something_was_seen(roster):
    bars = ms.plot_connectivity(roster).child_axes[-1].patches
    assert [bar.get_height() for bar in bars] == [20, 13, 7]
    areas = np.array([disc.radius for disc in discs(ms.plot_blocks(roster))]) ** 2
    np.testing.assert_allclose(areas / areas[0], [1, 13 / 20, 7 / 20])


def test_a_bipartite_graph_has_no_cells_or_shades_within_a_side(web):
    ax = ms.plot_connectivity(web)
    np.testing.assert_allclose(ax.images[0].get_array(), [[1, 1], [0, 1]], atol=1e-3)
    assert (ax.get_legend(), ax.get_ylabel(), ax.get_xlabel()) == (None, "$plant$", "_insect")
    ax = ms.plot_blocks(web)
    assert (ax.child_axes, svg_texts(ax) >= {"$plant$", "_insect"}) == ([], True)


def test_communities_are_joined_where_edges_were_seen(survey):
    fit = ms.fit_sbm(survey, design="node", model="communities", init="block", write=False)
    assert links(ms.plot_blocks(fit)) == [(0, 2)]


def test_a_faint_cell_beside_strong_ones_has_no_exponent():
    G = nx.disjoint_union(nx.cycle_graph(40), nx.complete_graph(40))
    G.add_edge(0, 40)
    ax = ms.plot_connectivity(ms.fit_sbm(G, init={v: v // 40 for v in G}))
    assert [text.get_text() for text in ax.texts] == ["0.051", "<0.001", "<0.001", "1"]
