"""The rarer things that the release 5d7a859 could store. Never change a sample."""

import gzip
import pickle
from pathlib import Path

import pytest

import nx_misssbm as ms

FORMAT_3 = Path(__file__).with_name("format3")


def test_gexf_with_times_lists_and_a_drawing_opens_whole():
    G = ms.read_graph(FORMAT_3 / "spells.gexf")
    assert G.graph == {
        "name": "Seeds & loans",
        "title": "Two waves",
        "description": "Made up",
        "mode": "dynamic",
    }
    assert G.nodes["Ana"] == {
        "spells": [(2001, 2003), (2005, None)],
        "age": [(30, 2001, 2002), (31, 2002, None)],
        "tags": ["x", "y, z"],
        "viz": {
            "color": {"r": 1, "g": 2, "b": 3, "a": 0.5},
            "position": {"x": 1, "y": 2, "z": 0},
            "shape": "square",
            "size": 2,
        },
        "observed": True,
    }
    assert G.nodes["007"] == {"start": 2001, "end": 2004, "rooms": [1, 2], "observed": False}
    assert list(G.edges.values()) == [
        {"kind": "kin", "weight": 2.5, "spells": [(None, 2002)]},
        {"kind": "loan", "weight": 1, "label": "May"},
    ]


def test_a_fit_with_a_similarity_of_the_users_predicts_as_it_did():
    first, pairs = pickle.loads(
        gzip.decompress((FORMAT_3 / "own_similarity.pickle.gz").read_bytes())
    )
    for fit in first, pickle.loads(pickle.dumps(first)):
        chances = [p for *_, p in fit.predict(pair[:2] for pair in pairs)]
        assert chances == pytest.approx([p for *_, p in pairs])
