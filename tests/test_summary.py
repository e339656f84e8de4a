"""A summary reads as a finding."""

import pickle
import re
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy.special import expit

import nx_misssbm as ms
from nx_misssbm._cli import main
from nx_misssbm._results.summary import _coefficient, _rate
from tests.graphs.libraries import in_both, in_library

EXPONENT = re.compile(r"\de[-+]\d")


def table(fit, title):
    """The cells of its rows, the header first."""
    (text,) = (part for part in fit.summary().split("\n\n") if part.startswith(title))
    return [re.split(r"\s{2,}", line.strip()) for line in text.splitlines()[1:]]


def club(**attributes):
    """Blocks of 20 and 10 members, in which the last are the best connected."""
    G = nx.disjoint_union(nx.complete_graph(20), nx.complete_graph(10))
    G.add_edges_from([(19, 29), (19, 28), (18, 29)])
    for name, values in attributes.items():
        nx.set_node_attributes(G, dict(enumerate(values)), name)
    return nx.relabel_nodes(G, "m{}".format)


@in_both
def test_the_best_connected_members_lead_each_block(library):
    rows = table(ms.fit_sbm(in_library(club(), library), 2, seed=0), "Blocks")
    assert [row[-1] for row in rows[1:]] == ["m19, m18, m0, m1, m2", "m29, m28, m20, m21, m22"]


def test_a_node_of_which_nothing_was_seen_leads_no_block():
    G = nx.path_graph("abc")
    G.add_node("z", observed=False)
    assert table(ms.fit_sbm(G, 1, reveals="induced"), "Blocks")[1][-1] == "b, a, c"


def test_odd_names_and_many_attributes_keep_the_lines_short():
    G = club(**{name: [name * 30] * 10 + ["other"] * 20 for name in "abcd"})
    G = nx.relabel_nodes(G, lambda node: f"{node}\n\x1b[2J{'long' * 20}")
    lines = ms.fit_sbm(G, 2, seed=0).summary().split("\n")
    assert all(line.isprintable() and len(line) < 100 for line in lines)


@in_both
def test_the_attributes_that_best_tell_the_blocks_apart_come_first(library):
    G = club(
        coin=["heads", "tails"] * 15,
        town=["Ely"] * 15 + ["Rye"] * 13 + [None, ""],
        years=[*range(50, 70), *range(20, 30)],
        floor=[1.0] * 20 + [2.0] * 10,
    )
    fit = ms.fit_sbm(in_library(G, library), 2, seed=0)
    assert table(pickle.loads(pickle.dumps(fit)), "Commonest") == [
        ["block", "floor", "years", "town", "coin"],
        ["0", "1 (100%)", "median 59.5", "Ely (75%)", "heads (50%), tails (50%)"],
        ["1", "2 (100%)", "median 24.5", "Rye (100%)", "heads (50%), tails (50%)"],
        ["all", "1 (67%)", "median 54.5", "Ely (54%), Rye (46%)", "heads (50%), tails (50%)"],
    ]


def test_results_flags_names_and_odd_values_are_not_described():
    G = club(
        email=[f"{k}@club" for k in range(30)],
        country=["UK"] * 30,
        observed=[False] + [True] * 29,
        x=range(30),
        y=range(30),
        tags=[["a"]] * 20 + [np.ones(2)] * 10,
        vast=[10**400 + k for k in range(30)],
    )
    first = ms.fit_sbm(G, 2, "node", seed=0, prefix="first.").summary()
    assert "Commonest" not in first
    assert ms.fit_sbm(G, 2, "node", seed=0).summary() == first


def with_effects(unit=1.0):
    """The odds triple within a town, and halve with each ten years between two people."""
    rng, G = np.random.default_rng(0), nx.empty_graph(150)
    town, age, coin = rng.integers(3, size=150), rng.uniform(20, 60, 150), rng.random(150) < 0.5
    for v in G:
        G.nodes[v].update(town=f"t{town[v]}", age=age[v] * unit, coin=bool(coin[v]))
    for u, v in combinations(G, 2):
        log_odds = np.log(3) * (town[u] == town[v]) - np.log(2) * abs(age[u] - age[v]) / 10
        if rng.random() < expit(log_odds - 1):
            G.add_edge(u, v)
    return G


def odds_ratio(fit, words):
    found = re.search(rf"are {words}: odds ratio (\S+) \((\S+) to (\S+)\)\.", fit.summary())
    return list(map(float, found.groups()))


def test_an_effect_is_given_in_words_and_as_an_odds_ratio():
    apart = {"age": lambda a, b: abs(a - b)}
    fit = ms.fit_sbm(with_effects(), 1, covariates={"town": None, "coin": None} | apart)
    same = odds_ratio(fit, "higher for a pair with the same town")
    assert same == pytest.approx(np.exp([fit.effects["town"], *fit.intervals()["town"]]), 0.005)
    assert same[1] < 3 < same[2]
    assert odds_ratio(fit, "lower for a pair 1 unit higher in age")[0] == pytest.approx(0.93, 0.01)
    _, low, high = odds_ratio(fit, "not clearly different for a pair with the same coin")
    assert low < 1 < high


@pytest.mark.parametrize(("unit", "step"), [(1e6, "10,000,000"), (1e-6, "0.00001")])
def test_an_effect_is_given_for_a_step_that_can_be_read(unit, step):
    fit = ms.fit_sbm(with_effects(unit), 1, covariates=["town", "age"])
    _, low, high = odds_ratio(fit, f"higher for a pair {step} units closer in age")
    assert 1.8 < low < 2 < high < 2.2
    assert not EXPONENT.search(fit.summary())


@pytest.mark.parametrize(
    ("worded", "numbers", "expected"),
    [
        (_rate, (4.69e-10, 1e-16, 0.0089), ["under 0.001", "0 to 0.0089"]),
        (_rate, (4.69e-10, 0, 1), ["(under 0.001)", "not identified"]),
        (_rate, (2.1e-5, 1.9e-5, 2.3e-5), ["0.000021", "0.000019 to 0.000023"]),
        (_coefficient, (4.69e-10, -0.2, 0.2), ["0", "-0.2 to 0.2"]),
    ],
)
def test_a_small_number_keeps_only_the_digits_that_mean_something(worded, numbers, expected):
    assert worded(*numbers) == expected


def test_the_command_prints_no_exponent(tmp_path, capsys):
    G = club(town=["Ely"] * 20 + ["Rye"] * 10)
    G.add_edges_from([("m0", "m1"), ("m2", "m22")], observed=False)
    ms.write_graph(G, path := tmp_path / "club.graphml")
    assert main(["fit", str(path), "--enrich", "town", "--seed", "0"]) == 0
    assert "have 'Ely' (20 in all), q under 0.001" in capsys.readouterr().out

    G = nx.empty_graph(2000)
    G.graph["observed"] = False
    G.add_edges_from([(0, 1, {"present": True}), (0, 2, {"present": False})])
    ms.write_graph(G, path)
    assert main(["describe", str(path)]) == 0
    assert "sampling rate     0.000001001" in capsys.readouterr().out
