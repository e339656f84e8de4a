"""What holds for every picture, and for the page of them."""

import subprocess
import sys
from functools import partial

import networkx as nx
import pytest

import nx_misssbm as ms
from nx_misssbm._cli import main

PLOTS = {name: getattr(ms, name) for name in ms.__all__ if name.startswith("plot_")}
del PLOTS["plot_estimates"]  # it takes no fit, and is tested beside the estimates
PLOTS["imputed"] = partial(ms.plot_adjacency, imputed=True)
every_plot = pytest.mark.parametrize("plot", PLOTS.values(), ids=PLOTS)


@every_plot
def test_it_draws_on_the_given_axes_alone(plot, fit, plt):
    figure, (given, other) = plt.subplots(1, 2)
    assert plot(fit, ax=given) is given
    assert (given.has_data(), other.has_data()) == (True, False)
    assert plt.get_fignums() == [figure.number]


@every_plot
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("G", [nx.empty_graph(5), nx.complete_graph(2)], ids=["empty", "one pair"])
def test_the_plainest_graphs_render_without_a_warning(plot, G):
    ax = plot(ms.fit_sbm(G, 1, write=False))
    ax.figure.draw_without_rendering()
    assert ax.has_data()


@every_plot
def test_a_graph_in_place_of_a_fit_is_refused(plot, survey):
    with pytest.raises(ms.InputError, match="result of fit_sbm"):
        plot(survey)


@every_plot
def test_without_matplotlib_the_error_names_the_remedy(plot, fit, monkeypatch):
    for module in ("matplotlib", "matplotlib.pyplot"):
        monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ms.InputError, match="pip install matplotlib"):
        plot(fit)


def test_the_package_imports_without_matplotlib():
    code = "import sys; sys.modules['matplotlib'] = None; from nx_misssbm import *"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_page_imputes_only_if_pairs_are_missing(survey, plt, tmp_path):
    titles = {"Network", "Observed", "Imputed", "Connectivity", "Blocks", "Model choice"}
    graph, picture = tmp_path / "g.graphml", tmp_path / "page.svg"
    for G, expected in ((nx.Graph(survey.edges), titles - {"Imputed"}), (survey.copy(), titles)):
        G.graph.clear()
        ms.write_graph(G, graph)
        with plt.rc_context({"svg.fonttype": "none"}):
            assert main(["fit", str(graph), "--blocks=3", "--seed=0", f"--plot={picture}"]) == 0
        page = picture.read_text(encoding="utf-8")
        assert {title for title in titles if f">{title}<" in page} == expected
    assert plt.get_fignums() == []
