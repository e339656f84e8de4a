"""Made-up surveys whose respondents disagree, as tables."""

import networkx as nx
import numpy as np
import pandas as pd

import nx_misssbm as ms


def who_names_whom(n=150, radius=None, chance=0.55, seed=0):
    """Each end of an acquaintance names the other by chance.

    With no `radius` they sit on a ring, where every second node is a balanced sample.
    """
    rng, named = np.random.default_rng(seed), nx.empty_graph(n, nx.DiGraph)
    known = nx.watts_strogatz_graph(n, 12, 0.1, seed)
    known = (nx.random_geometric_graph(n, radius, seed=seed) if radius else known).to_directed()
    named.add_edges_from(edge for edge in known.edges if rng.random() < chance)
    return named


def people(n):
    return pd.DataFrame({"name": range(n), "interviewed": np.arange(n) % 2 == 0})


def survey(named, directed=False, **options):
    """The even nodes respond."""
    ties = pd.DataFrame([(u, v) for u, v in named.edges if u % 2 == 0], columns=["ego", "alter"])
    G = ms.read_graph(ties, nodes=people(len(named)), directed=directed, **options)
    if directed:
        G.graph["reveals"] = "row"
    return G


def without_reporters(G):
    for *_, attributes in G.edges(data=True):
        del attributes["reporter"]
    return G


def double_survey(seed=0):
    """Both ends are asked about each directed tie. The network that all reports make, and half."""
    rng = np.random.default_rng(seed)
    true = who_names_whom(chance=0.8, seed=seed)
    rows = [(end, u, v) for u, v in true.edges for end in (u, v) if rng.random() < 0.55]
    reports = pd.DataFrame(rows, columns=["reporter", "source", "target"])
    network = nx.empty_graph(len(true), nx.DiGraph)
    network.add_edges_from(row[1:] for row in rows)
    given = reports[reports.reporter % 2 == 0]
    return network, ms.read_graph(given, nodes=people(len(true)), directed=True)


def density(G, *arguments, **options):
    return ms.estimate(G, *arguments, statistics="density", n_draws=20, seed=0, **options)[
        "density"
    ]
