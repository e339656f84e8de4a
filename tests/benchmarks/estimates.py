"""`estimate` on real networks of which a part is hidden, and its time and memory.

python -m tests.benchmarks.estimates {surveys,related,time,growth,million} [--sample S] ...

The samples are the usual survey, or a share of respondents ("30", "90"), a roster of 70% ("roster")
or a survey that the popular answer more often ("popular"). Errors and widths are shares of the
truth. "Subgraph" is the error of the respondents' own subgraph. `related` takes `--networks` in
pairs: one to survey, and another relation among the same people. `time` also runs the checkout
`--against`, and then takes as many draws as that. `growth` and `million` make small worlds.
"""

import pickle
import sys
import warnings
from collections import defaultdict

import igraph as ig
import numpy as np

import nx_misssbm as ms
from tests.benchmarks import networks, scores
from tests.benchmarks.measure import ROOT, checkout, header, python_in, row, timed_with_memory
from tests.benchmarks.networks import chosen, survey

RELATED = "coleman_spring", "coleman_fall", "lazega_friendship", "lazega_advice"


def sampled(network, kind, seed):
    reveals = "row" if network.is_directed() else "both"
    if kind == "usual":
        return survey(network, seed)
    if kind == "roster":
        return ms.observe(network, "node", seed, rho=0.7, reveals="induced")
    if kind != "popular":
        return ms.observe(network, "node", seed, rho=int(kind) / 100, reveals=reveals)
    named = np.array(network.indegree())
    answers = np.random.default_rng(seed).logistic(size=len(named)) < 1.5 * named / named.mean() - 1
    return networks.answered_by(network, answers)


def estimated(network, result):
    """The scores of each statistic."""
    ends = {name.partition(":")[0]: interval for name, interval in result.items()}
    truths = scores.statistics(network)
    return {name: scores.estimation(name, truth, *ends[name]) for name, truth in truths.items()}


def judged(network, g, links, seed):
    """The scores of each statistic, the centralities' rank correlation, and their coverage."""
    result = ms.estimate(g, links, homophily=scores.homophily_attributes(network), seed=seed)
    own = scores.statistics(g.induced_subgraph(np.flatnonzero(g.vs["observed"])))
    rival = estimated(network, {name: (value,) * 3 for name, value in own.items()})
    found = {name: (*x, rival[name][0]) for name, x in estimated(network, result).items()}
    held = {}
    for name, f in (scores.CENTRALITIES | {"degree": ig.Graph.degree}).items():
        truth, (_, low, high) = np.array(f(network)), result[name]
        held[name] = np.mean((low <= truth * (1 + 1e-6)) & (truth * (1 - 1e-6) <= high))
    return found, scores.ranking(network, {name: x.value for name, x in result.items()}), held


def surveys(options):
    graphs = [each.graph for each in chosen(options, networks.UNDIRECTED + networks.DIRECTED)]
    for directed in sorted({network.is_directed() for network in graphs}):
        found, ranks, held = defaultdict(list), [], []
        for network in (each for each in graphs if each.is_directed() == directed):
            for seed in options.seeds:
                own, rank, nodes = judged(
                    network, sampled(network, options.sample, seed), None, seed
                )
                for statistic, score in own.items():
                    found[statistic].append(score)
                ranks.append(rank)
                held.append(nodes)
        header("Directed" if directed else "Undirected", "Error", "Holds", "Width", "Subgraph")
        for statistic, each in [*found.items(), ("all", np.vstack(list(found.values())))]:
            row(statistic, *(f"{x:.3f}" for x in np.mean(each, axis=0)))
        print(f"\nRank correlation {np.mean(ranks):.3f}. The nodes' intervals hold:")
        print(*(f"{name} {np.mean([x[name] for x in held]):.3f}" for name in held[0]), flush=True)


def related(options):
    named = chosen(options, RELATED)
    if len(named) % 2 or (options.folder and not options.networks):
        sys.exit("Pass --networks in pairs: one to survey, and another among the same people.")
    header("Network", "Rank correlation", "with the other", "Error", "with the other")
    for (name, network, *_), other in zip(named[::2], named[1::2], strict=True):
        results = []
        for seed in options.seeds:
            g = survey(network, seed)
            for links in None, ms.fit_links(g, related=[other.graph], seed=seed):
                found, rank, _ = judged(network, g, links, seed)
                results.append((rank, np.mean([score[0] for score in found.values()])))
        row(name, *(f"{x:.3f}" for x in np.reshape(results, (-1, 2, 2)).mean(axis=0).T.ravel()))


_ELSEWHERE = """
import pickle, sys, time, warnings, nx_misssbm as ms
warnings.simplefilter("ignore")
small, g, options = pickle.load(sys.stdin.buffer)
ms.estimate(small, n_draws=2, seed=0)  # compiles
start = time.perf_counter()
result = ms.estimate(g, seed=0, **options)
print(time.perf_counter() - start, result.n_draws)
"""


def timed_in(folder, g, **options):
    """The seconds and the draws of `estimate`, in a new process."""
    small = survey(ig.Graph.Watts_Strogatz(1, 200, 5, 0.15), 0)
    seconds, n_draws = python_in(
        folder, "-c", _ELSEWHERE, given=pickle.dumps((small, g, options))
    ).split()
    return float(seconds), int(n_draws)


def as_nominations(g):
    """Each end names a tie with the chance 0.65."""
    g = g.as_directed()
    g.delete_edges(np.flatnonzero(np.random.default_rng(0).random(g.ecount()) < 0.35))
    return g


def time(options):
    graphs = {name: g for name, g, *_ in chosen(options, ("email", *networks.LARGE))}
    first = next(iter(graphs))
    graphs[f"{first}, directed"] = as_nominations(graphs[first])
    header("Half survey", "Draws", "One thread, s", "Times as fast on two", "and as `--against`")
    for name, whole in graphs.items():
        g, before, n_draws = survey(whole, 0), np.nan, None
        if options.against:
            before, n_draws = timed_in(options.against, g, n_jobs=1)
        (one, n_draws), (two, _) = (timed_in(ROOT, g, n_jobs=k, n_draws=n_draws) for k in (1, 2))
        row(name, n_draws, f"{one:.1f}", f"{one / two:.2f}", f"{before / one:.1f}")


def growth(options):
    header("Nodes", "Draws", "s", "Times the last", "With 20 draws, s", "Times the last")
    before = np.full(2, np.nan)
    for n in 300, 3_000, 30_000, 300_000:
        g = survey(ig.Graph.Watts_Strogatz(1, n, 5, 0.15), 0)
        usual, n_draws = timed_in(ROOT, g)
        seconds = np.array([usual, timed_in(ROOT, g, n_draws=20)[0]])
        row(
            f"{n:,}", n_draws, *(f"{x:.1f}" for x in np.transpose([seconds, seconds / before]).flat)
        )
        before = seconds


def million(options):
    network = ig.Graph.Watts_Strogatz(1, options.nodes, 5, 0.15)
    g, statistics = survey(network, 0), ["density", "transitivity", "degree"]
    seconds, memory, result = timed_with_memory(
        ms.estimate, g, statistics=statistics, seed=0, n_jobs=options.jobs
    )
    print(f"{result}\n\n{seconds:.0f} s and {memory:.1f} GB.")
    print(f"True: {network.density():.4g}, {network.transitivity_undirected():.4g}")
    degree, (_, low, high) = np.array(network.degree()), result["degree"]
    print(f"The degrees' intervals hold: {np.mean((low <= degree) & (degree <= high)):.3f}")


def main():
    parts = {part.__name__: part for part in (surveys, related, time, growth, million)}
    parser = networks.parser(__doc__, parts, n_seeds=5)
    parser.add_argument("--sample", default="usual")
    parser.add_argument("--against", type=checkout, metavar="DIR")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--nodes", type=int, default=1_000_000)
    options = parser.parse_args()
    warnings.simplefilter("ignore", ms.FitWarning)
    parts[options.table](options)


if __name__ == "__main__":
    main()
