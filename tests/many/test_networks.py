"""`estimate_networks`, and `estimate --by`."""

import pickle

import joblib
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_misssbm as ms
from nx_misssbm._cli import main
from tests.many.samples import classes, surveyed

pytestmark = pytest.mark.filterwarnings("ignore:Of the .* networks")
WHOLES = classes(12)
QUICK = {"statistics": ["density", "degree"], "n_draws": 4, "seed": 0, "n_jobs": 1}


@pytest.fixture(scope="module")
def results():
    return ms.estimate_networks(surveyed(WHOLES), n_draws=24, seed=0, n_jobs=1)


def test_the_intervals_hold(results):
    held = [
        results[name][statistic].low <= true[statistic].value <= results[name][statistic].high
        for name, true in ms.estimate_networks(WHOLES).items()
        for statistic in ("density", "reciprocity", "transitivity", "efficiency")
    ]
    assert np.mean(held) >= 0.85


def test_a_class_too_small_to_learn_from_borrows_the_rule():
    """Alone, it has too few edges for any rule, and its drawn ties would be placed at random."""
    G = nx.DiGraph(reveals="row")
    G.add_nodes_from((k, {"observed": k < 3, "colour": "rg"[k % 2]}) for k in range(20))
    G.add_edges_from((k, k + step) for k in range(3) for step in (4, 6, 8))
    others = {
        name: nx.DiGraph(
            (u, v)
            for u in range(20)
            for v in range(u % 2, 20, 2)
            if u != v and (u + name) * v % 5 < 2
        )
        for name in range(4)
    }
    for H in others.values():
        nx.set_node_attributes(H, {k: "rg"[k % 2] for k in H}, "colour")
    options = {"statistics": "density", "homophily": "colour", "n_draws": 20, "seed": 0}
    found = ms.estimate_networks({"small": G} | surveyed(others), **options)
    assert found["small"].draws("homophily:colour").mean() > 0.7


def test_a_density_is_drawn_toward_the_others():
    """All are as dense, so what sets their samples apart is chance."""
    wholes = {k: nx.gnp_random_graph(20, 0.15, seed=k, directed=True) for k in range(25)}
    graphs = surveyed(wholes, 0.4)
    found = ms.estimate_networks(graphs, statistics="density", n_draws=12, seed=0, n_jobs=1)
    own = [ms.describe(G).n_edges / ms.describe(G).sampling_rate / 380 for G in graphs.values()]
    slope = np.polyfit(own, [each["density"].value for each in found.values()], 1)[0]
    assert 0.3 < slope < 0.8


def test_the_tables_name_the_network_first(results):
    frame, nodes = results.to_frame(), results.node_frame()
    assert list(frame)[:6] == ["network", "statistic", "value", "standard_error", "low", "high"]
    assert (
        frame.set_index(["network", "statistic"]).value["c3", "density"]
        == results["c3"]["density"].value
    )
    assert nodes.groupby("network").size().to_dict() == {k: len(G) for k, G in WHOLES.items()}
    copy = pickle.loads(pickle.dumps(results))
    assert (str(copy), "c11" in str(copy)) == (str(results), True)


def test_networks_that_cannot_be_estimated_get_a_note():
    silent = nx.empty_graph(9, nx.DiGraph)
    nx.set_node_attributes(silent, False, "observed")
    odd = {
        "empty": nx.DiGraph(),
        "one": nx.empty_graph(1),
        "silent": silent,
        "whole": nx.path_graph(3),
    }
    with pytest.warns(ms.FitWarning, match="3 got no estimates"):
        found = ms.estimate_networks(odd | surveyed(classes(2)), **QUICK, write=True)
    frame = found.to_frame().set_index("network")
    assert frame.value.isna().tolist() == [True] * 3 + [False] * 3
    for name, words in {"empty": "empty", "one": "no pair", "silent": "no respondent"}.items():
        assert words in frame.note[name]
        assert "Not estimated" in str(found[name])
    assert odd["whole"].graph["sbm_density"] == 2 / 3
    assert "sbm_density" not in silent.graph


def test_a_network_may_lack_an_attribute_or_a_tie():
    graphs = surveyed(classes(3))
    nx.set_node_attributes(graphs["c1"], None, "colour")
    graphs["c2"].clear_edges()
    frame = ms.estimate_networks(graphs, **QUICK, homophily="colour").to_frame()
    values = frame.pivot(index="network", columns="statistic", values="value")
    assert values.density.notna().all()
    assert values["homophily:colour"].notna().tolist()[:2] == [True, False]
    assert "No tie" in frame.note.iloc[-1]


def test_a_small_class_is_read_as_the_whole_study_is():
    graphs = surveyed(classes(3))
    graphs["small"] = nx.DiGraph([(0, 2), (1, 3), (0, 4)])
    nx.set_node_attributes(graphs["small"], {k: k < 2 for k in range(5)}, "observed")
    for G in graphs.values():
        G.graph.pop("reveals", None)
    with pytest.warns(ms.DataWarning, match="reveals='row'"):
        found = ms.estimate_networks(graphs, **QUICK)
    assert "12 missing pairs" in " ".join(str(found["small"]).split())


def test_each_network_has_its_own_population():
    graphs = surveyed(classes(2))
    found = ms.estimate_networks(graphs, statistics={"n": len}, population={"c1": 30}, n_draws=2)
    assert [each["n"].value for each in found.values()] == [24, 30]


def test_one_seed_gives_one_answer_on_any_workers():
    def answer(n_jobs=None):
        options = QUICK | {
            "n_jobs": n_jobs,
            "statistics": {"own": lambda H: H.size(), "d": "degree"},
        }
        found = ms.estimate_networks(surveyed(classes(3)), **options)
        return found.to_frame().to_dict(), found.node_frame().to_dict()

    assert (expected := answer(1)) == answer(2)
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with distributed.Client(n_workers=2, **local), joblib.parallel_config(backend="dask"):
        assert answer() == expected


@pytest.mark.parametrize(
    ("graphs", "options", "words"),
    [
        (nx.path_graph(3), {}, "Put it in a list"),
        ({}, {}, "no graphs"),
        (WHOLES, {"statistics": "densty"}, "Unknown statistic"),
        (WHOLES, {"homophily": "color"}, "no node has a value"),
        (WHOLES, {"population": 40}, "mapping from their names"),
        (WHOLES, {"draws": 4}, "no option 'draws'"),
    ],
)
def test_bad_input_is_refused(graphs, options, words):
    with pytest.raises(ms.InputError, match=words):
        ms.estimate_networks(graphs, **options)


def test_the_picture_has_the_networks_in_order(results):
    ax = pytest.importorskip("matplotlib.figure").Figure().subplots()
    ms.plot_estimates(results, "reciprocity", ax=ax)
    names = [label.get_text() for label in ax.get_yticklabels()]
    assert names == sorted(results, key=lambda name: -results[name]["reciprocity"].value)
    assert tuple(ax.collections[0].get_segments()[0][:, 0]) == results[names[0]]["reciprocity"][1:]


def test_the_command_writes_one_table(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    graphs = surveyed(classes(2))
    ties = [(k, u, v) for k, G in graphs.items() for u, v in G.edges]
    people = [(k, *x) for k, G in graphs.items() for x in G.nodes(data="observed")]
    people += [("=closed", "p0", False), ("=closed", "p1", False)]
    pd.DataFrame(ties, columns=["class", "ego", "alter"]).to_csv("t.csv", index=False)
    pd.DataFrame(people, columns=["class", "name", "observed"]).to_csv("p.csv", index=False)
    command = "estimate t.csv --nodes p.csv --by class --directed --n-draws 4 --drop p23 -o out.csv"
    assert main([*command.split(), "--nodes-csv", "n.csv", "--statistics", "density,degree"]) == 0
    table = pd.read_csv("out.csv")
    assert table.network.tolist() == ["c0", "c1", "'=closed"]
    assert table.value.notna().tolist() == [True, True, False]
    assert len(pd.read_csv("n.csv")) == 23 + 24 + 2
    assert "3 network(s)" in capsys.readouterr().out
