"""Default calls on real surveys, handed over as tables from which some respondents are hidden.

python -m tests.benchmarks.surveys {estimates,links,time} [--folder DIR] [--kinds ...] ...

The truth is what the whole survey found, and errors and widths are shares of it. The networks are
directed ones of who named whom. The kind "villages" reads the reference villages instead, where
both ends were asked about each directed tie.
"""

import warnings
from collections import defaultdict

import igraph as ig
import numpy as np
import pandas as pd

import nx_misssbm as ms
from tests.benchmarks import networks, scores
from tests.benchmarks.measure import header, row, timed
from tests.cases import SHARED

UNDIRECTED = "density", "transitivity", "clustering", "efficiency", "degree_spread"
DIRECTED = "density", "reciprocity", "transitivity", "efficiency"
#: A survey with no roster needs more people than this.
FEWEST_PEOPLE = 150


def tables(reports, n, rate, seed):
    """The rows that the respondents gave, and the table of everyone."""
    responded = np.random.default_rng(seed).random(n) < rate
    people = pd.DataFrame({"name": range(n), "interviewed": responded})
    return reports[responded[reports.iloc[:, 0]]], people


def nominations(network, rate, seed):
    reports = pd.DataFrame(network.get_edgelist(), columns=["ego", "alter"])
    return tables(reports, network.vcount(), rate, seed)


def either(network, seed):
    ties, people = nominations(network, 0.5, seed)
    return network.as_undirected(), ms.read_graph(ties, nodes=people, directed=False), {}


def both(network, seed):
    return network.as_undirected("mutual"), either(network, seed)[1], {"symmetrize": "both"}


def unsaid(network, seed):
    """Who named whom is lost, and nobody says so."""
    truth, G, _ = either(network, seed)
    for *_, attributes in G.edges(data=True):
        attributes.pop("reporter", None)
    return truth, G, {"statistics": ["density"]}


def lost(network, seed):
    truth, G, options = unsaid(network, seed)
    G.graph["reveals"] = "row"
    return truth, G, options


def no_roster(network, seed):
    ties, _ = nominations(network, 0.2, seed)
    G = ms.read_graph(ties, observed_nodes="sources", directed=False)
    return network.as_undirected(), G, {"statistics": ["density"]}


def villages(village, seed):
    n, reports = village
    ties, people = tables(reports, n, 0.6, seed)
    truth = ig.Graph(n, reports[["source", "target"]].to_numpy(), directed=True).simplify()
    return truth, ms.read_graph(ties, nodes=people, directed=True), {}


def read_villages():
    """Each one's number of interviewed people, and their reports of one another."""
    ties, people = (pd.read_csv(SHARED / "villages" / f"{x}.csv") for x in ("ties", "people"))
    for name, own in people[people.didsurv == 1].groupby("village"):
        numbers = pd.Index(np.unique(own.pid))
        rows = ties.loc[ties.village == name, ["respondent", "i", "j"]].drop_duplicates()
        rows = rows.apply(numbers.get_indexer).set_axis(["reporter", "source", "target"], axis=1)
        yield len(numbers), rows[(rows >= 0).all(axis=1) & (rows.source != rows.target)]


KINDS = {kind.__name__: kind for kind in (either, both, lost, unsaid, villages, no_roster)}


def cases(kind, options):
    """The whole network, its survey, the arguments of `estimate` and the seed."""
    if kind == "villages":
        wholes = list(read_villages())
    else:
        wholes = [each.graph for each in networks.chosen(options, networks.DIRECTED)]
        wholes = [g for g in wholes if kind != "no_roster" or g.vcount() > FEWEST_PEOPLE]
    return [(*KINDS[kind](whole, seed), seed) for whole in wholes for seed in options.seeds]


def estimates(options):
    header("Survey", "Statistic", "Error", "Holds", "Width")
    for kind in options.kinds:
        found = defaultdict(list)
        for truth, G, arguments, seed in cases(kind, options):
            arguments = {"statistics": DIRECTED if truth.is_directed() else UNDIRECTED} | arguments
            result, true = ms.estimate(G, **arguments, seed=seed), scores.statistics(truth)
            for name, interval in result.items():
                found[name].append(scores.estimation(name, true[name], *interval))
        if len(found) > 1:
            found["all"] = np.vstack(list(found.values()))
        for name, each in found.items():
            row(kind, name, *(f"{x:.3f}" for x in np.mean(each, axis=0)))


def links(options):
    header("Survey", "Expected over hidden ties: fit_sbm", "fit_links", "draw_graphs", "Its AUC")
    for kind in (each for each in options.kinds if each in ("either", "lost", "villages")):
        found = []
        for truth, G, _, seed in cases(kind, options):
            n_seen = ms.describe(G).n_edges
            fit, predictor = ms.fit_sbm(G, seed=seed), ms.fit_links(G, seed=seed)
            drawn = np.mean([H.number_of_edges() for H in ms.draw_graphs(G, fit, 5, seed=seed)])
            table = np.array(list(predictor.predict()))
            counts = sum(p for *_, p in fit.predict()), table[:, 2].sum(), drawn - n_seen
            is_tie = scores.are_edges(truth, table[:, :2].astype(int))
            ratios = np.divide(counts, truth.ecount() - n_seen)
            found.append([*ratios, scores.auc(is_tie, table[:, 2])])
        row(kind, *(f"{x:.3f}" for x in np.mean(found, axis=0)))


def time(options):
    header("Network", "Directed, s", "Undirected with reports, times that")
    for name, network, *_ in networks.chosen(options, networks.DIRECTED):
        ties, people = nominations(network, 0.5, 0)
        graphs = [ms.read_graph(ties, nodes=people, directed=way) for way in (True, False)]
        graphs[0].graph["reveals"] = "row"
        ms.estimate(graphs[1], n_draws=2, seed=0)  # compiles
        directed, undirected = (timed(ms.estimate, G, seed=0)[0] for G in graphs)
        row(name, f"{directed:.2f}", f"{undirected / directed:.2f}")


def main():
    parts = {part.__name__: part for part in (estimates, links, time)}
    parser = networks.parser(__doc__, parts)
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS))
    options = parser.parse_args()
    warnings.simplefilter("ignore", ms.FitWarning)
    parts[options.table](options)


if __name__ == "__main__":
    main()
