"""The `Links` that df95870 pickled."""

import json
import pickle
from pathlib import Path

import pytest

import nx_misssbm as ms

HERE = Path(__file__).parent


@pytest.mark.parametrize("name", ["nominations", "weighted"])
def test_they_predict_as_they_did_and_can_be_drawn_from(name):
    expected = json.loads((HERE / "df95870" / "expected.json").read_text())[name]["links"]
    stored = pickle.loads((HERE / "df95870" / f"{name}.links").read_bytes())
    for links in stored, pickle.loads(pickle.dumps(stored)):
        assert links.top_missing(3) == [(u, v, pytest.approx(p)) for u, v, p in expected]
    G = ms.read_graph(HERE / "df95870" / f"{name}.graphml")
    value, *_ = ms.estimate(G, stored, statistics="mean_degree", n_draws=20, seed=0)["mean_degree"]
    edges = ms.describe(G).n_edges + sum(p for *_, p in stored.predict())
    assert value == pytest.approx(edges / len(G) * (1 if G.is_directed() else 2), rel=0.05)
