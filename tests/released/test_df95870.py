"""Fits and graph files of the release df95870 open in every later one. Never change a sample."""

import json
import pickle
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest

import nx_misssbm as ms

STORED = Path(__file__).with_name("df95870")
EXPECTED = json.loads((STORED / "expected.json").read_text())


def stored_fit(name):
    return pickle.loads((STORED / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize("name", EXPECTED)
def test_a_pickled_fit_opens_and_still_works(name):
    expected, first = EXPECTED[name], stored_fit(name)
    G = ms.read_graph(STORED / f"{name}.graphml")
    for fit in (first, pickle.loads(pickle.dumps(first))):
        assert (fit.design, fit.icl) == (expected["design"], expected["icl"])
        assert fit.model == expected["options"].get("model", "plain")
        assert fit.labels.tolist() == expected["labels"]
        chances = [p for *_, p in fit.predict(row[:2] for row in expected["predict"])]
        assert chances == pytest.approx([row[2] for row in expected["predict"]], rel=1e-9)
        assert f"{fit.icl:,.1f}" in fit.summary()
        drawn = [len(H.edges) - len(G.edges) for H in ms.draw_graphs(G, fit, 30, seed=0)]
        hidden = sum(p for *_, p in fit.predict())
        assert abs(np.mean(drawn) - hidden) < 4 * np.std(drawn) / 30**0.5


@pytest.mark.parametrize("library", ["networkx", "igraph"])
@pytest.mark.parametrize("path", sorted(STORED.glob("*.g*l")), ids=lambda path: path.name)
def test_a_graph_file_opens_and_resumes(path, library):
    expected, G = EXPECTED[path.stem], ms.read_graph(path, library=library)
    assert expected["counts"].items() <= asdict(ms.describe(G)).items()
    assert ms.adjusted_rand(G, "sbm_block", expected["labels"]) == 1
    fit = ms.fit_sbm(G, design=expected["design"], init="sbm_block", **expected["options"])
    assert fit.icl == pytest.approx(expected["icl"], abs=0.5)


def test_a_stored_rosters_candidates_leave_out_their_guesses():
    G, fit = ms.read_graph(STORED / "roster.graphml"), stored_fit("roster")
    with pytest.warns(ms.DataWarning, match="the 34 of 48 nodes"):
        ms.adjusted_rand(G, fit.candidates[0], EXPECTED["roster"]["labels"])
