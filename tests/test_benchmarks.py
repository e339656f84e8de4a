"""The benchmarks load a reader's own networks, and their scores follow the definitions."""

from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from scipy.stats import entropy

import nx_misssbm as ms
from tests.benchmarks import networks, scores


def chosen(*flags):
    return networks.chosen(networks.parser("").parse_args(map(str, flags)), networks.SMALL)


@pytest.fixture
def folder(tmp_path):
    G = nx.karate_club_graph()
    nx.write_graphml(G, tmp_path / "club.graphml")
    ms.write_graph(ms.observe(G, "node", rho=0.5, seed=0), tmp_path / "survey.graphml")
    (tmp_path / "ties.csv").write_text("source,target\na,b\nb,c\n")
    (tmp_path / "notes.md").write_text("# Where these came from\n")
    return tmp_path


def test_a_folder_gives_its_whole_networks_and_names_the_rest(folder, capsys):
    club, ties = chosen("--folder", folder, "--groups", "club")
    assert (club.name, club.graph.ecount(), set(club.groups)) == ("club", 78, {"Mr. Hi", "Officer"})
    assert (ties.name, ties.graph.ecount(), ties.groups) == ("ties", 2, None)
    said = capsys.readouterr().err
    assert "notes is left out" in said
    assert "survey is left out" in said


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--networks", "other"), "club, notes"),
        (("--networks", "survey"), "missing"),
        (("--groups", "other"), "attribute 'other'"),
    ],
)
def test_what_was_asked_for_and_cannot_be_had_is_refused(folder, flags, words):
    with pytest.raises(SystemExit, match=words):
        chosen("--folder", folder, *flags)


def test_without_the_reference_networks_a_folder_is_asked_for(tmp_path, monkeypatch):
    monkeypatch.setattr(networks, "REFERENCE", [tmp_path / "absent"])
    with pytest.raises(SystemExit, match="--folder DIR"):
        chosen()


def test_mutual_information_is_adjusted_by_its_mean_over_every_shuffle():
    a, b = (0, 0, 0, 1, 1, 2), (0, 0, 1, 1, 1, 1)

    def H(*labels):
        return entropy(np.unique(labels, axis=1, return_counts=True)[1])

    joint = np.mean([H(a, shuffled) for shuffled in permutations(b)])
    expected = (joint - H(a, b)) / (joint - (H(a) + H(b)) / 2)
    assert scores.adjusted_mutual_information(a, b) == pytest.approx(expected)


def test_the_scores_of_a_ranking_allow_for_ties():
    rng = np.random.default_rng(0)
    is_edge, ratings = rng.random(40) < 0.4, rng.integers(5, size=40)
    wins = (1 + np.sign(ratings[is_edge, None] - ratings[~is_edge])) / 2
    precisions = [is_edge[ratings >= rating].mean() for rating in ratings[is_edge]]
    assert scores.auc(is_edge, ratings) == pytest.approx(wins.mean())
    assert scores.average_precision(is_edge, ratings) == pytest.approx(np.mean(precisions))
