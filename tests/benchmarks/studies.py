"""`estimate_networks` and `regress` on real studies from which some respondents are hidden.

python -m tests.benchmarks.studies {cohorts,people,networks,families,time} [--seeds N] ...

`cohorts` and `networks` read the reference cohorts. With `--held-in`, `cohorts` cuts classes out of
the nomination networks instead, on which the constants were chosen. Outcomes are made up: they rise
by one for each standard deviation of the true statistic, with noise as large.
"""

import warnings
from collections import defaultdict
from unittest.mock import patch

import igraph as ig
import numpy as np
import pandas as pd
from scipy.special import expit

import nx_misssbm as ms
from tests.benchmarks import networks, scores
from tests.benchmarks.measure import header, row, timed, timed_with_memory
from tests.benchmarks.surveys import nominations
from tests.cases import SHARED

OF_NETWORKS = "density", "reciprocity", "transitivity", "clustering", "efficiency"
OF_NODES = {
    "degree": ig.Graph.degree,
    "betweenness": ig.Graph.betweenness,
    "closeness": lambda g: g.harmonic_centrality(mode="out"),
}


def read_cohorts():
    ties, people = (pd.read_csv(SHARED / "cohorts" / f"{x}.csv") for x in ("ties", "people"))
    sizes = people.groupby("cohort").size()
    return {
        name: ig.Graph(sizes[name], rows[["ego", "alter"]].to_numpy() - 1, directed=True)
        for name, rows in ties.groupby("cohort")
    }


def cut_classes(options):
    """The nodes of each large group of the nomination networks."""
    found = {}
    for name, g, groups, _ in networks.chosen(options, networks.DIRECTED):
        groups = pd.Series(groups or [0] * g.vcount())
        for group, nodes in groups.groupby(groups).indices.items():
            if 18 <= len(nodes) <= 80:
                part = g.induced_subgraph(nodes)
                found[f"{name} {group}"] = ig.Graph(len(nodes), part.get_edgelist(), True)
    return found


def surveyed(wholes, seed, rate=0.6):
    """Read from one table of ties and one of people."""
    parts = {k: nominations(g, rate, 1000 * seed + i) for i, (k, g) in enumerate(wholes.items())}
    ties, people = (pd.concat(x[side].assign(at=k) for k, x in parts.items()) for side in (0, 1))
    return ms.read_graphs(ties, "at", nodes=people, directed=True)


def cohorts(options):
    wholes, found = cut_classes(options) if options.held_in else read_cohorts(), defaultdict(list)
    for seed in options.seeds:
        graphs, arguments = surveyed(wholes, seed), {"statistics": OF_NETWORKS, "seed": seed}
        ways = {"together": ms.estimate_networks(graphs, **arguments, n_jobs=1)}
        if not options.together:
            ways["one by one"] = {
                k: ms.estimate(G, **arguments, n_jobs=1) for k, G in graphs.items()
            }
        for way, results in ways.items():
            for name, result in results.items():
                true = scores.statistics(wholes[name])
                for statistic in (x for x in OF_NETWORKS if true[x]):
                    score = scores.estimation(statistic, true[statistic], *result[statistic])
                    found[way, statistic].append(score)
                    found[way, "all"].append(score)
    header("Estimated", "Statistic", "Error", "Holds", "Width")
    for key, each in sorted(found.items()):
        row(*key, *(f"{x:.3f}" for x in np.mean(each, axis=0)))


class Slopes:
    def __init__(self):
        self._found, self._chance = defaultdict(list), defaultdict(list)

    def add(self, name, fit, values, rng, n_outcomes, family="gaussian", term=None):
        """`fit` takes the outcome. Every other one has nothing to do with the `values`."""
        slope = (1 if family == "gaussian" else 0.5) / np.std(values)
        term, linear = term or name, slope * (values - np.mean(values))
        for effect in [1, 0] * n_outcomes:
            if family == "gaussian":
                outcome = effect * linear + rng.normal(size=len(values))
            elif family == "binomial":
                outcome = 1 * (rng.random(len(values)) < expit(effect * linear))
            else:
                outcome = rng.poisson(np.exp(effect * linear))
            result = fit(outcome)
            (low, high), found = result.conf_int().loc[term] / slope, result.params[term] / slope
            if effect:
                plain = result.uncorrected[term] / slope
                self._found[name].append((plain, found, low <= 1 <= high, high - low))
            else:
                self._chance[name].append(result.pvalues[term] < 0.05)

    def show(self):
        header("Slope on", "Uncorrected", "Corrected", "Holds", "Width", "Significant at 0", "Fits")
        for name, each in self._found.items():
            plain, slope, holds, width = np.mean(each, axis=0)
            numbers = f"{plain:.2f}", f"{slope:.2f}", f"{holds:.0%}", f"{width:.2f}"
            row(name, *numbers, f"{np.mean(self._chance[name]):.1%}", len(each))


def regression(name, graphs, index, results, **options):
    """`regress` as a function of the outcome. All outcomes share the same `results`."""

    def fit(outcome):
        with patch("nx_misssbm._api.regress.estimate_views", return_value=results):
            return ms.regress(f"y ~ {name}", graphs, pd.DataFrame({"y": outcome}, index), **options)

    return fit


def people(options):
    slopes = Slopes()
    for _, whole, *_ in networks.chosen(options, networks.DIRECTED):
        named = np.array(whole.indegree())
        rate = expit(1.5 * named / named.mean() - 1.5) if options.popular else options.rate
        for seed in options.seeds:
            ties, everyone = nominations(whole, rate, seed)
            G = ms.read_graph(ties, nodes=everyone, directed=not options.undirected)
            truth = whole.as_undirected() if options.undirected else whole
            results = ms.estimate_networks([G], statistics=OF_NODES.keys(), seed=seed, n_jobs=1)
            for name, function in OF_NODES.items():
                fit, rng = (
                    regression(name, G, everyone.name, results),
                    np.random.default_rng([seed, 1]),
                )
                slopes.add(name, fit, np.array(function(truth)), rng, options.outcomes)
    slopes.show()


def of_networks(options):
    wholes, slopes = read_cohorts(), Slopes()
    true = pd.DataFrame(map(scores.statistics, wholes.values()), list(wholes))
    for seed in options.seeds:
        graphs = surveyed(wholes, seed)
        results = ms.estimate_networks(graphs, statistics=OF_NETWORKS, seed=seed, n_jobs=1)
        for name in OF_NETWORKS:
            fit, rng = (
                regression(name, graphs, true.index, results),
                np.random.default_rng([seed, 1]),
            )
            slopes.add(name, fit, true[name].to_numpy(), rng, options.outcomes)
    slopes.show()


def classrooms(count, seed):
    """Pupils name some of those who are nearest to them."""
    rng, made = np.random.default_rng(seed), {}
    for k in range(count):
        n, names = int(rng.integers(20, 35)), rng.uniform(3, 5)
        place = rng.random((n, 2))
        nearest = np.argsort(
            np.linalg.norm(place[:, None] - place, axis=2)
            + 0.3 * rng.random((n, n))
            + 9 * np.eye(n)
        )
        ties = [(i, j) for i in range(n) for j in nearest[i, : rng.poisson(names)] if i != j]
        made[k] = ig.Graph(n, ties, directed=True)
    return made


def families(options):
    slopes = Slopes()
    for seed in options.seeds:
        wholes = classrooms(25, seed)
        graphs, rng = surveyed(wholes, seed), np.random.default_rng([seed, 1])
        results = ms.estimate_networks(graphs, statistics="degree", n_draws=40, seed=seed, n_jobs=1)
        index = pd.MultiIndex.from_tuples(
            (k, v) for k, g in wholes.items() for v in range(g.vcount())
        )
        degree = np.concatenate([g.degree() for g in wholes.values()])
        for family in "gaussian", "binomial", "poisson":
            fit = regression("degree", graphs, index, results, family=family)
            slopes.add(family, fit, degree, rng, options.outcomes, family, "degree")
    slopes.show()


def time(options):
    graphs = surveyed(classrooms(400, 0), 0)
    ms.estimate_networks([graphs[0], graphs[1]], seed=0)  # compiles
    alone = sum(timed(ms.estimate, graphs[k], seed=0, n_jobs=options.jobs)[0] for k in range(200))
    header("Classrooms", "s", "ms each", "Against one by one", "kB each")
    for count in 50, 200, 400:
        some = {k: graphs[k] for k in range(count)}
        seconds, memory, _ = timed_with_memory(
            ms.estimate_networks, some, seed=0, n_jobs=options.jobs
        )
        each = seconds / count
        row(
            count,
            f"{seconds:.1f}",
            f"{1000 * each:.0f}",
            f"{each * 200 / alone:.2f}",
            f"{1e6 * memory / count:.0f}",
        )


def main():
    parts = {"cohorts": cohorts, "people": people, "networks": of_networks}
    parts |= {"families": families, "time": time}
    parser = networks.parser(__doc__, parts)
    parser.add_argument("--held-in", action="store_true")
    parser.add_argument("--together", action="store_true", help="and not also one by one")
    parser.add_argument("--undirected", action="store_true")
    parser.add_argument("--rate", type=float, default=0.5, help="of response, for `people`")
    parser.add_argument("--popular", action="store_true", help="those often named respond more")
    parser.add_argument("--outcomes", type=int, default=20, help="for each survey")
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    warnings.simplefilter("ignore", ms.FitWarning)
    warnings.simplefilter("ignore", ms.DataWarning)
    parts[options.table](options)


if __name__ == "__main__":
    main()
