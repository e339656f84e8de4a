"""`estimate` on samples, as a user calls it."""

import csv
import json
import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import igraph as ig
import joblib
import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms
from nx_misssbm._base.types import EDGE, MISSING
from nx_misssbm._cli import main
from nx_misssbm._imputation.imputer import resampled
from nx_misssbm._imputation.pooling import of_network, of_nodes
from tests.imputation.networks import nominations, quick_fit, school
from tests.links.samples import geometric, seen_in, two_sided

NETWORK = school(60)


@pytest.fixture
def G():
    return nominations(NETWORK)


@pytest.fixture(scope="module")
def fit():
    return quick_fit(nominations(NETWORK))


@pytest.fixture(scope="module")
def result(fit):
    return ms.estimate(nominations(NETWORK), fit, homophily="colour", n_draws=40, seed=0)


def test_the_intervals_hold_where_the_observed_values_are_far_off():
    truth, held, gains = ms.estimate(network := geometric(100)), [], []
    for seed in range(8):
        G = ms.observe(network, "node", rho=0.5, seed=seed)
        result = ms.estimate(G, quick_fit(G, n_blocks=6), n_draws=24, seed=seed)
        for each in result.records():
            right = truth[each["statistic"]].value
            held.append(each["low"] <= right <= each["high"])
            gains.append((abs(each["value"] / right - 1), abs(each["observed"] / right - 1)))
    ours, as_observed = np.mean(gains, axis=0)
    assert np.mean(held) >= 0.85
    assert ours < as_observed / 4


def test_the_check_takes_off_a_bias_and_widens_by_what_it_missed():
    rng = np.random.default_rng(0)
    draws = rng.normal(10, 1, 4000)
    (value, low, high), check = of_network(draws, rng.normal(0, 2**0.5, 4000), 1, 1, 0.95)
    assert (value, high - low, check.held) == pytest.approx((10, 3.92, 0.95), rel=0.05)
    (value, low, high), check = of_network(draws, rng.normal(2, 10**0.5, 4000), 1, 0.5, 0.95)
    assert (value, high - low) == pytest.approx((8, 3.92 * (9 + 4) ** 0.5), rel=0.05)
    assert check.held < 0.6


@pytest.mark.parametrize("n_draws", [8, 100])
def test_the_nodes_intervals_hold_however_few_the_draws(n_draws):
    truth, *draws = np.random.default_rng(0).normal(size=(n_draws + 1, 5000))
    _, low, high = of_nodes(np.array(draws), 0.95)
    assert np.mean((low <= truth) & (truth <= high)) == pytest.approx(0.95, abs=0.015)


@pytest.mark.parametrize("design", ["node", "dyad"])
@pytest.mark.parametrize("make", [school, two_sided])
def test_another_sample_has_the_same_shape_and_shows_the_truth(design, make):
    whole, seen = seen_in(make()), seen_in(ms.observe(make(), design, rho=0.6, seed=0))
    other = resampled(seen, np.array(whole.listed(EDGE)), np.random.default_rng(0))
    pairs = np.indices((seen.n_nodes,) * 2).reshape(2, -1)
    pairs = pairs[:, seen.is_pair(*pairs)]
    outcomes = other.outcome_of(*pairs)
    assert other.totals[MISSING] == seen.totals[MISSING]
    assert ((outcomes == MISSING) != (seen.outcome_of(*pairs) == MISSING)).any()
    assert (outcomes == whole.outcome_of(*pairs))[outcomes != MISSING].all()


def test_own_functions_agree_with_the_named_statistics(G, fit):
    own = {
        "mine": nx.reciprocity,
        "by view": lambda H: H.in_degree,
        "by list": lambda H: [degree for _, degree in H.in_degree],
        "needs them all": lambda H: 1 / min(dict(H.out_degree).values()),
    }
    named = {"theirs": "reciprocity", "in": "in_degree"}
    result = ms.estimate(G, fit, statistics=own | named, n_draws=6, seed=0)
    assert list(result) == [*own, *named]
    assert result["mine"] == pytest.approx(result["theirs"])
    assert np.array_equal([result["by view"], result["by list"]], [result["in"]] * 2)
    assert np.isnan(result.records()[1]["observed"])


def test_a_shuffled_graph_has_its_results_in_its_own_order(G, fit):
    H = nx.DiGraph(**G.graph)
    H.add_nodes_from(list(G.nodes(data=True))[::-1])
    H.add_edges_from(G.edges(data=True))
    result = ms.estimate(H, fit, statistics=["out_degree"], n_draws=4, seed=0, write=True)
    assert result.nodes == list(H)
    for record in filter(lambda record: record["observed"], result.node_records()):
        names = NETWORK.out_degree[record["node"]]
        assert record["out_degree_low"] == H.nodes[record["node"]]["sbm_out_degree_high"] == names


def test_top_gives_chances_and_shares_ties(result):
    assert ms.estimate(nx.star_graph(4)).top("degree", 3) == [(0, 1), (1, 0.5), (2, 0.5)]
    nodes, chances = zip(*result.top("in_degree", 5), strict=True)
    assert list(chances) == sorted(chances, reverse=True)
    assert NETWORK.in_degree[nodes[0]] >= sorted(dict(NETWORK.in_degree).values())[-8]
    with pytest.raises(ms.InputError, match="statistics of the nodes"):
        result.top("density", 3)


def test_it_prints_and_pickles(result):
    text, copy = str(result), pickle.loads(pickle.dumps(result))
    assert all(words in text for words in ("homophily:colour", "capped at 5", "Check: 13 times"))
    assert max(map(len, text.splitlines())) <= 100
    assert (str(copy), copy.node_records()) == (text, result.node_records())
    assert b"_estimates" not in pickle.dumps(result).replace(b"load_estimates", b"")
    assert "&lt;b&gt;" in ms.estimate(nx.path_graph(["a", "<b>", "c"]))._repr_html_()


def test_what_it_writes_survives_graphml(G, fit, tmp_path):
    result = ms.estimate(G, fit, homophily="colour", n_draws=20, seed=0, write=True, prefix="x_")
    nx.write_graphml(G, path := tmp_path / "g.graphml")
    g = ig.Graph.Read_GraphML(str(path))
    assert g["x_homophily:colour_low"] == pytest.approx(result["homophily:colour"].low)
    assert g.vs["x_pagerank"] == pytest.approx(result["pagerank"].value)


def test_a_thin_sample_says_so():
    G = ms.observe(geometric(), "node", rho=0.1, reveals="induced", seed=0)
    with pytest.warns(ms.FitWarning, match="too thin to answer"):
        result = ms.estimate(G, n_draws=6, seed=0)
    assert "too thin to answer" in str(result)


def test_one_seed_gives_one_answer_on_any_workers(G, fit):
    def answer(**options):
        own = {"own": lambda H: H.size(), "density": "density", "pagerank": "pagerank"}
        result = ms.estimate(G, fit, statistics=own, n_draws=6, seed=0, **options)
        return result.records(), result.node_records()

    assert (expected := answer(n_jobs=1)) == answer(n_jobs=3)
    for backend in "loky", "multiprocessing":
        with joblib.parallel_config(backend=backend, n_jobs=2):
            assert answer() == expected
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with distributed.Client(n_workers=2, **local), joblib.parallel_config(backend="dask"):
        assert answer() == expected


def test_it_shows_progress(G, fit, capsys):
    ms.estimate(G, fit, statistics="density", n_draws=3, progress=True, seed=0)
    assert "Estimating" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"statistics": ["densty"]}, "Unknown statistic 'densty'. Choose from density"),
        ({"statistics": [len]}, "needs a name"),
        ({"statistics": []}, "is empty"),
        ({"statistics": {"f": lambda H: 1 / 0}}, "'f' failed.*ZeroDivisionError"),
        ({"statistics": {"f": lambda H: [1, 2]}}, "one for each of the 60 nodes"),
        ({"statistics": {"f": lambda H: "3"}}, "returned '3'"),
        ({"statistics": {"f": lambda H: {"p0": 1}}}, "one for each"),
        ({"statistics": {"f": lambda H: H.clear()}}, "returned None"),
        ({"homophily": "color"}, "no node has a value"),
        ({"level": 95}, "between 0 and 1"),
        ({"n_draws": 1}, "2 or more"),
        ({"links": "links"}, "Expected a Fit or a Links"),
    ],
)
def test_bad_input_is_refused_and_changes_nothing(G, fit, options, words):
    with pytest.raises(ms.InputError, match=words):
        ms.estimate(G, **{"links": fit, "n_draws": 3, "write": True} | options)
    assert nx.utils.graphs_equal(G, nominations(NETWORK))


def test_what_does_not_apply_is_refused(fit):
    with pytest.raises(ms.InputError, match="the graph is undirected"):
        ms.estimate(geometric(), statistics=["reciprocity"])
    with pytest.raises(ms.InputError, match="other edges"):
        ms.estimate(nominations(NETWORK, seed=1), fit)


def test_the_picture_shows_the_intervals(result):
    figure = pytest.importorskip("matplotlib.figure").Figure()
    network, leaders = figure.subplots(2)
    ms.plot_estimates(result, ax=network)
    assert [x.get_text() for x in network.get_yticklabels()][-1] == "homophily:colour"
    ms.plot_estimates(result, "betweenness", k=1, ax=leaders)
    first = result.nodes.index(result.top("betweenness", 1)[0][0])
    ends = [end[first] for end in result["betweenness"][1:]]
    assert leaders.collections[0].get_segments()[0][:, 0].tolist() == ends


def test_the_command_gives_what_python_does(G, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    nx.write_graphml(G, "in.graphml")
    Path("before.csv").write_text("from,to\n" + "".join(f"{u},{v}\n" for u, v in NETWORK.edges))
    command = ["estimate", "in.graphml", "--homophily=colour", "--n-draws=24", "--seed=0"]
    assert main([*command, "--json", "-o", "out.csv", "--nodes-csv", "nodes.csv"]) == 0
    expected = ms.estimate(ms.read_graph("in.graphml"), homophily="colour", n_draws=24, seed=0)
    assert json.loads(capsys.readouterr().out)["statistics"] == expected.records()
    first, *_ = csv.DictReader(Path("out.csv").read_text().splitlines())
    assert float(first["high"]) == expected["density"].high
    assert len(Path("nodes.csv").read_text().splitlines()) == 61

    assert main([*command, "--related", "before.csv", "--cap=6", "--plot=p.png"]) == 0
    assert "a related graph on 60 of the nodes" in capsys.readouterr().out
    assert Path("p.png").stat().st_size > 5000
    assert main([*command, "--related", "before.csv", "-o", "before.csv"]) == 2


def test_calls_in_threads_leave_the_warning_filters_alone():
    G = ms.observe(nx.gnp_random_graph(60, 0.2, seed=0), "node", 0, rho=0.7)
    options = {"statistics": "density", "n_draws": 10, "n_jobs": 1}
    ms.estimate(G, seed=0, **options)  # imports may add filters
    before = list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda seed: ms.estimate(G, seed=seed, **options), range(12)))
    assert warnings.filters == before


def test_the_frames_have_standard_errors(result):
    network, nodes = result.to_frame().set_index("statistic"), result.node_frame()
    assert tuple(network.loc["density", ["value", "low", "high"]]) == result["density"]
    spread = result.draws("transitivity").std()
    assert 0.9 * spread < network.standard_error["transitivity"] < 3 * spread
    assert result.draws("degree").shape == (40, 60)
    assert nodes.degree.to_numpy() == pytest.approx(result.draws("degree").mean(axis=0))
    assert (nodes.out_degree_standard_error[nodes.observed] == 0).all()
    assert (nodes.in_degree_standard_error > 0).mean() > 0.9
