import re

import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms
from tests.inference.test_large_graphs import geometric
from tests.plots.reading import key_of


def test_each_design_has_a_line_and_the_winner_a_ring(fit):
    ax = ms.plot_icl(fit)
    drawn = {
        (line.get_label().split()[0], Q, gap) for line in ax.lines for Q, gap in line.get_xydata()
    }
    assert drawn == {(c.design, c.n_blocks, c.icl - fit.icl) for c in fit.candidates}
    assert ax.collections[0].get_offsets().tolist() == [[fit.n_blocks, 0]]


def test_the_lines_differ_without_colour_and_the_loser_shows_its_gap(fit):
    lines = ms.plot_icl(fit).lines
    gap = min(c.icl for c in fit.candidates if c.design == "block-node") - fit.icl
    assert {line.get_label() for line in lines} == {"node", f"block-node (+{gap:.1f})"}
    assert len({line.get_marker() for line in lines}) == 2


def test_a_close_rival_stands_clear_of_the_winner_and_the_axis_reads_its_gap(fit):
    ax, icl = ms.plot_icl(fit), np.sort([c.icl for c in fit.candidates])
    assert icl[1] - icl[0] < 0.02 * (icl[-1] - icl[0])
    height = (ax.transData - ax.transAxes).transform([(1, y - fit.icl) for y in icl])[:, 1]
    assert 0 < height[0] < height[1] - 0.1 < height[-1] < 1
    gaps = [float(x.get_text().replace(",", "").replace("−", "-")) for x in ax.get_yticklabels()]
    assert ax.get_yticks() == pytest.approx(gaps)


def test_the_noise_of_the_search_is_a_band():
    """The summary gives the noise wherever a rival lies within it."""
    fits = [ms.fit_sbm(geometric(1000), seed=seed) for seed in range(3)]
    stated = [(fit, re.search(r"noise of the search, about (\d+)", fit.summary())) for fit in fits]
    noisy = [(fit, int(found[1])) for fit, found in stated if found and int(found[1])]
    assert noisy
    for fit, noise in noisy:
        ax = ms.plot_icl(fit)
        assert [(band.get_y(), round(band.get_height())) for band in ax.patches] == [(0, noise)]
        assert key_of(ax)[-1] == "noise of the search"


def test_the_bound_is_drawn_by_iteration(fit):
    ax = ms.plot_elbo(fit)
    np.testing.assert_array_equal(ax.lines[0].get_ydata(), fit.elbo_trace)
    assert ax.get_xlabel() == "Iteration"


def test_a_fit_that_stopped_early_says_so():
    with pytest.warns(ms.ConvergenceWarning):
        fit = ms.fit_sbm(nx.karate_club_graph(), init="club", max_iter=1)
    assert "not converged" in ms.plot_elbo(fit).get_xlabel()


def test_each_model_has_a_line_and_a_full_observation_names_no_design():
    fit = ms.fit_sbm(nx.karate_club_graph(), [1, 2], model=["plain", "communities"], seed=0)
    ax = ms.plot_icl(fit)
    assert [line.get_xdata().tolist() for line in ax.lines] == [[1, 2], [1, 2]]
    assert {text.split()[0] for text in key_of(ax)} - {"noise"} == {
        "plain",
        "communities",
        "chosen:",
    }


def test_the_legend_is_clear_of_the_curves(fit):
    ax = ms.plot_icl(fit)
    ax.figure.draw_without_rendering()
    legend = ax.get_legend().get_window_extent()
    assert 0 <= legend.y0 < legend.y1 < ax.xaxis.label.get_window_extent().y0
