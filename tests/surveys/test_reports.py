"""Where respondents disagree, the answer is what a full survey would have found."""

import json
import pickle
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_misssbm as ms
from nx_misssbm._cli import main
from tests.surveys.samples import (
    density,
    double_survey,
    people,
    survey,
    who_names_whom,
    without_reporters,
)

pytestmark = pytest.mark.filterwarnings("ignore:The (sample is too thin|number of hidden)")
NAMED = who_names_whom()
EITHER, BOTH = NAMED.to_undirected(), NAMED.to_undirected(reciprocal=True)


def case(kind):
    if kind == "double":
        return double_survey()
    G = survey(NAMED)
    if kind == "lost":
        without_reporters(G).graph["reveals"] = "row"
    return EITHER, G


KINDS = pytest.mark.parametrize("kind", ["remembered", "lost", "double"])


@KINDS
def test_the_estimates_are_of_the_full_survey(kind):
    network, G = case(kind)
    result = ms.estimate(G, statistics=["density", "transitivity"], n_draws=30, seed=0)
    truths = {"density": nx.density(network), "transitivity": nx.transitivity(nx.Graph(network))}
    for name, truth in truths.items():
        assert result[name].value == pytest.approx(truth, rel=0.1)
        assert result[name].low < truth < result[name].high


def test_the_direction_of_double_reports_is_completed_too():
    network, G = double_survey()
    value, *_ = ms.estimate(G, statistics="reciprocity", n_draws=20, seed=0)["reciprocity"]
    assert value == pytest.approx(nx.reciprocity(network), abs=0.05)


@KINDS
@pytest.mark.parametrize("call", [ms.fit_sbm, ms.fit_links])
def test_chances_and_draws_add_up_to_the_hidden_ties(kind, call):
    network, G = case(kind)
    result, counts = call(G, seed=0), ms.describe(G)
    chances = {(u, v): p for u, v, p in result.predict()}
    pairs = (permutations if G.is_directed() else combinations)(G, 2)
    open_pairs = [(u, v) for u, v in pairs if (u % 2 or v % 2) and not G.has_edge(u, v)]
    assert len(chances) == len(open_pairs) == counts.n_missing + counts.n_half_seen

    hidden = np.array([network.has_edge(*pair) for pair in chances])
    p, is_half = np.array([*chances.values()]), np.array([(u + v) % 2 == 1 for u, v in chances])
    for part in is_half, ~is_half:
        assert p[part].sum() == pytest.approx(hidden[part].sum(), rel=0.3)
    assert [x for *_, x in result.top_missing(9)] == pytest.approx(np.sort(p)[:-10:-1])
    assert ms.impute(G, result).number_of_edges() == counts.n_edges + np.sum(p > 0.5)
    for H in ms.draw_graphs(G, result, 2, seed=0):
        assert H.is_directed() == G.is_directed()
        assert all(H.has_edge(*edge) for edge in G.edges)
        assert H.number_of_edges() == pytest.approx(network.number_of_edges(), rel=0.15)


@KINDS
def test_a_fit_speaks_of_ties_and_survives_a_pickle(kind):
    network, G = case(kind)
    fit = ms.fit_sbm(G, 1, "node", seed=0)
    low, high = fit.intervals()["connectivity"]
    assert fit.directed == G.is_directed()
    assert low[0, 0] < fit.connectivity[0, 0] == pytest.approx(nx.density(network), rel=0.1)
    assert high[0, 0] < 1.3 * fit.connectivity[0, 0]
    assert json.loads(G.graph["sbm_connectivity"]) == fit.connectivity.tolist()
    opened = pickle.loads(pickle.dumps(fit))
    assert (str(opened), opened.top_missing(5)) == (str(fit), fit.top_missing(5))


def test_an_undirected_pair_has_one_chance():
    G = survey(NAMED)
    fit = ms.fit_sbm(G, 4, model="degree-corrected", seed=0)
    np.testing.assert_allclose(fit.connectivity, fit.connectivity.T)
    pairs = list(combinations(range(20), 2))
    for result in fit, ms.fit_links(G, fit, seed=0):
        there, back = ([p for *_, p in result.predict(x[::k] for x in pairs)] for k in (1, -1))
        assert there == pytest.approx(back)


def test_the_best_of_very_many_pairs_come_from_a_shortlist():
    G = survey(who_names_whom(800, 0.07))
    fit = ms.fit_sbm(G, 12, "node", model="degree-corrected", seed=0)
    best = sorted((p for *_, p in fit.predict()), reverse=True)[:50]
    assert [p for *_, p in fit.top_missing(50)] == pytest.approx(best)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("rule", ["either", "both"])
def test_each_rule_makes_its_own_ties(directed, rule):
    ratios, mine = [], {"density": "density", "own": nx.density}
    for named in (who_names_whom(seed=seed) for seed in range(6)):
        G = survey(named, directed)
        result = ms.estimate(G, statistics=mine, symmetrize=rule, n_draws=6, seed=0)
        assert result["own"].value == pytest.approx(result["density"].value)
        truth = nx.density(named.to_undirected(reciprocal=rule == "both"))
        ratios.append(result["density"].value / truth)
    assert np.mean(ratios) == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("library", ["networkx", "igraph"])
@pytest.mark.parametrize("directed", [False, True])
def test_mutual_ties_of_a_full_survey_are_exact(library, directed):
    ties = pd.DataFrame(NAMED.edges, columns=["ego", "alter"])
    G = ms.read_graph(
        ties, nodes=people(150).assign(interviewed=True), directed=directed, library=library
    )
    own = {"directed": lambda H: H.is_directed(), "density": "density"}
    for fit in None, ms.fit_sbm(G, 1, write=False):
        result = ms.estimate(G, fit, statistics=own, symmetrize="both")
        assert result["density"] == pytest.approx([nx.density(BOTH)] * 3)
        assert result["directed"].value == 0


@pytest.mark.parametrize("lists", ["both ways", "once"])
def test_respondents_who_agree_leave_no_pair_half_seen(lists):
    named = EITHER.to_directed()
    if lists == "once":
        named.remove_edges_from([(u, v) for u, v in named.edges if u > v and v % 2 == 0 == u % 2])
    G = survey(named, observed_nodes="sources")
    assert ms.describe(G).n_half_seen == 0
    assert density(G).value == pytest.approx(nx.density(EITHER), rel=0.06)


def test_a_table_that_lists_each_tie_once_has_lost_its_reporters():
    named = NAMED.copy()
    named.remove_edges_from([(u, v) for u, v in BOTH.edges if u % 2 == v % 2 == 0])
    G = survey(named, observed_nodes="sources")
    G.graph["reveals"] = "row"
    assert density(G).value == pytest.approx(nx.density(EITHER), rel=0.1)


@pytest.mark.parametrize("library", ["networkx", "igraph"])
def test_parallel_edges_pool_their_reporters(library):
    ties = pd.DataFrame([(u, v, u) for u, v in NAMED.edges if u % 2 == 0])
    ties.columns = ["ego", "alter", "note"]
    G = ms.read_graph(ties, nodes=people(150), directed=False, library=library)
    assert ms.describe(G) == ms.describe(survey(NAMED))


def test_a_user_may_say_that_every_tie_of_a_respondent_is_listed():
    assert ms.describe(survey(NAMED), reveals="both").n_half_seen == 0


def test_renaming_the_nodes_loses_the_reporters_and_not_the_answer():
    G = nx.relabel_nodes(survey(NAMED), "pupil {}".format)
    assert density(G).value == pytest.approx(nx.density(EITHER), rel=0.1)
    with pytest.raises(ms.InputError, match="renamed"):
        ms.describe(nx.relabel_nodes(double_survey()[1], "pupil {}".format))


def test_rows_from_non_respondents_are_no_survey():
    ties = pd.DataFrame([(u, v) for u, v in NAMED.edges if u * v % 2 == 0], columns=["from", "to"])
    assert ms.describe(ms.read_graph(ties, nodes=people(150), directed=False)).n_half_seen == 0


def test_an_interval_spans_both_readings_of_a_survey_that_lost_its_reporters():
    G = without_reporters(survey(NAMED))
    result = ms.estimate(G, statistics="density", n_draws=20, seed=0)
    assert result["density"].value < 0.85 * nx.density(EITHER) < result["density"].high / 1.15
    assert "reveals='row'" in str(result)
    assert density(G, design="node").high < 0.85 * nx.density(EITHER)


def test_the_summaries_say_how_the_sample_was_read():
    G = survey(NAMED)
    returned = nx.reciprocity(NAMED.subgraph(range(0, 150, 2)))
    line = f"75 of 150 responded. {returned:.0%} of their names were returned. Two are tied if"
    links = ms.fit_links(G, seed=0)
    for result in links, links.fit, ms.estimate(G, links, statistics="density", n_draws=2, seed=0):
        assert f"{line} either" in str(result)


def test_weights_covariates_and_pictures_take_reports(tmp_path):
    pytest.importorskip("matplotlib")
    G = survey(NAMED)
    nx.set_edge_attributes(G, {(u, v): 1 + (u + v) % 3 for u, v in G.edges}, "weight")
    nx.set_node_attributes(G, {v: v % 7 for v in G}, "age")
    assert ms.fit_sbm(G, 2, "node", covariates=["age"], seed=0).effects["age"] < 0.1
    weights = ms.fit_sbm(G, 1, "node", weight="weight", seed=0, write=False).weights
    assert weights[0, 0] == pytest.approx(6 ** (1 / 3), rel=0.1)
    ms.write_graph(G, path := tmp_path / "survey.graphml")
    picture = tmp_path / "fit.png"
    assert main(["fit", str(path), "--model", "communities", "--plot", str(picture)]) == 0
    assert picture.stat().st_size


def test_the_command_takes_the_rule(tmp_path, capsys):
    ms.write_graph(survey(NAMED), path := tmp_path / "survey.gml")
    flags = "--symmetrize both --statistics density --n-draws 20 --seed 0 --json"
    assert main(["estimate", str(path), *flags.split()]) == 0
    (row,) = json.loads(capsys.readouterr().out)["statistics"]
    assert row["value"] == pytest.approx(density(survey(NAMED), symmetrize="both").value, rel=0.1)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"symmetrize": "mutual"}, "Use 'either'"),
        ({"symmetrize": True}, "Use 'either'"),
        ({"symmetrize": "both"}, "who named whom"),
        ({"design": "node", "links": ms.fit_sbm}, "Fit already settles design"),
        ({"cap": 5, "links": ms.fit_links}, "Links already settles cap"),
    ],
)
def test_what_cannot_be_done_is_refused(options, words):
    G = nx.karate_club_graph()
    options = {name: x(G) if callable(x) else x for name, x in options.items()}
    with pytest.raises(ms.InputError, match=words):
        ms.estimate(G, **options)


def test_estimate_takes_what_a_fit_and_a_links_would():
    G = survey(NAMED)
    nx.set_node_attributes(G, {v: v % 7 for v in G}, "age")
    helps = {"design": "covar-node", "covariates": "age", "related": EITHER, "cap": 30}
    text = " ".join(str(ms.estimate(G, statistics="density", n_draws=5, seed=0, **helps)).split())
    for words in "'covar-node'", "Helped by 'age', a related graph", "capped at 30":
        assert words in text
