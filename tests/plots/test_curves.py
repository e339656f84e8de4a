import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms
from tests.plots.reading import key_of


def test_each_design_has_a_line_and_the_winner_a_ring(fit):
    ax = ms.plot_icl(fit)
    drawn = {
        (line.get_label().split()[0], Q, icl) for line in ax.lines for Q, icl in line.get_xydata()
    }
    assert drawn == {(c.design, c.n_blocks, c.icl) for c in fit.candidates}
    assert ax.collections[0].get_offsets().tolist() == [[fit.n_blocks, fit.icl]]


def test_the_lines_differ_without_colour_and_the_loser_shows_its_gap(fit):
    lines = ms.plot_icl(fit).lines
    gap = min(c.icl for c in fit.candidates if c.design == "block-node") - fit.icl
    assert {line.get_label() for line in lines} == {"node", f"block-node (+{gap:.1f})"}
    assert len({line.get_marker() for line in lines}) == 2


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
    assert [text.split()[0] for text in key_of(ax)] == ["plain", "communities", "chosen:"]


def test_the_legend_is_clear_of_the_curves(fit):
    ax = ms.plot_icl(fit)
    ax.figure.draw_without_rendering()
    legend = ax.get_legend().get_window_extent()
    assert 0 <= legend.y0 < legend.y1 < ax.xaxis.label.get_window_extent().y0
