"""What the releases df95870 and 5d7a859 stored opens in every later one. Never change a sample."""

import json
import pickle
from dataclasses import asdict
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import nx_misssbm as ms

HERE = Path(__file__).parent


def stored(pattern):
    paths = [*(HERE / "df95870").glob(pattern), *(HERE / "5d7a859").glob(pattern)]
    return pytest.mark.parametrize(
        "path", sorted(paths), ids=lambda path: f"{path.parent.name}/{path.name}"
    )


def expected_of(path):
    return json.loads(path.with_name("expected.json").read_text())[path.stem]


def opened_and_stored_again(path):
    first = pickle.loads(path.read_bytes())
    return first, pickle.loads(pickle.dumps(first))


@stored("*.pickle")
def test_a_fit_opens_and_still_works(path):
    expected, G = expected_of(path), ms.read_graph(path.with_suffix(".graphml"))
    for fit in opened_and_stored_again(path):
        assert (fit.design, fit.icl) == (expected["design"], expected["icl"])
        assert fit.model == expected["options"].get("model", "plain")
        assert fit.labels.tolist() == expected["labels"]
        chances = [p for *_, p in fit.predict(row[:2] for row in expected["predict"])]
        assert chances == pytest.approx([row[2] for row in expected["predict"]], rel=1e-9)
        assert f"{fit.icl:,.1f}" in fit.summary()
        drawn = [len(H.edges) - len(G.edges) for H in ms.draw_graphs(G, fit, 30, seed=0)]
        hidden = sum(p for *_, p in fit.predict())
        assert abs(np.mean(drawn) - hidden) < 4 * np.std(drawn) / 30**0.5


@stored("*.links")
def test_links_predict_as_they_did_and_can_be_drawn_from(path):
    top = [(u, v, pytest.approx(p)) for u, v, p in expected_of(path)["links"]]
    for links in opened_and_stored_again(path):
        assert links.top_missing(3) == top
    G = ms.read_graph(path.with_suffix(".graphml"))
    value, *_ = ms.estimate(G, links, statistics="mean_degree", n_draws=20, seed=0)["mean_degree"]
    edges = ms.describe(G).n_edges + sum(p for *_, p in links.predict())
    assert value == pytest.approx(edges / len(G) * (1 if G.is_directed() else 2), rel=0.05)


@stored("*.estimates")
def test_estimates_open_whole(path):
    for estimates in opened_and_stored_again(path):
        for name, interval in expected_of(path)["estimates"].items():
            np.testing.assert_allclose(estimates[name], interval, rtol=1e-12)
        assert "density" in str(estimates)
        assert len(estimates.node_records()) == len(estimates.node_frame()) == 48
        assert (estimates.to_frame().set_index("statistic").standard_error["density"]) > 0
        with pytest.raises(ms.InputError, match="kept no draws"):
            estimates.draws("density")


@pytest.mark.parametrize("library", ["networkx", "igraph"])
@stored("*.g*[lf]")
def test_a_graph_file_opens_and_resumes(path, library):
    expected, G = expected_of(path), ms.read_graph(path, library=library)
    assert expected["counts"].items() <= asdict(ms.describe(G)).items()
    blocks = G.vs["sbm_block"] if library == "igraph" else dict(G.nodes(data="sbm_block")).values()
    assert list(blocks) == expected["labels"]
    fit = ms.fit_sbm(G, design=expected["design"], init="sbm_block", **expected["options"])
    assert fit.icl == pytest.approx(expected["icl"], abs=0.5)


@stored("*.g*[lf]")
def test_a_graph_file_keeps_every_attribute(path):
    """NetworkX's own reader of the GraphML is the witness."""
    G, whole = ms.read_graph(path), nx.read_graphml(path.with_suffix(".graphml"))
    for node, attributes in whole.nodes(data=True):
        assert attributes.items() <= G.nodes[node].items()
    for u, v, attributes in whole.edges(data=True):
        assert attributes.items() <= G.edges[u, v].items()


def test_a_stored_rosters_candidates_leave_out_their_guesses():
    path = HERE / "df95870" / "roster.pickle"
    G, fit = ms.read_graph(path.with_suffix(".graphml")), pickle.loads(path.read_bytes())
    with pytest.warns(ms.DataWarning, match="the 34 of 48 nodes"):
        ms.adjusted_rand(G, fit.candidates[0], expected_of(path)["labels"])
