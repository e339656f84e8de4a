"""`estimate` on real networks of which a part is hidden, and its time and memory.

python -m tests.benchmarks.estimates {surveys,related,time,million} [--sample S] [--seeds N]

The samples are the usual survey, or a share of respondents ("30", "90"), a roster of 70% ("roster")
or a survey that the popular answer more often ("popular"). Errors and widths are shares of the
truth. "Subgraph" is the error of the respondents' own subgraph.
"""

import argparse
import importlib
import sys
import warnings
from collections import defaultdict

import numpy as np

import nx_misssbm as ms
from tests.benchmarks.measure import header, row, timed, timed_with_memory
from tests.cases import SHARED

sys.path.append(str(SHARED / "peer"))
whole = importlib.import_module("whole")


def sampled(network, kind, seed):
    reveals = "row" if network.is_directed() else "both"
    if kind == "usual":
        return whole.survey(network, seed)
    if kind == "roster":
        return ms.observe(network, "node", seed, rho=0.7, reveals="induced")
    if kind != "popular":
        return ms.observe(network, "node", seed, rho=int(kind) / 100, reveals=reveals)
    named = np.array(network.indegree())
    answers = np.random.default_rng(seed).logistic(size=len(named)) < 1.5 * named / named.mean() - 1
    ends = answers[np.array(network.get_edgelist())]
    shown = np.flatnonzero(ends[:, 0] if network.is_directed() else ends.any(axis=1))
    g = network.subgraph_edges(shown, delete_vertices=False)
    g.vs["observed"], g["reveals"] = answers.tolist(), reveals
    return g


def judged(network, g, links, seed):
    """The scores of each statistic, the centralities' rank correlation, and their coverage."""
    attribute = network.vertex_attributes()[:1]
    result = ms.estimate(g, links, homophily=attribute, seed=seed)
    ends = {name.partition(":")[0]: interval for name, interval in result.items()}
    respondents = g.induced_subgraph(np.flatnonzero(g.vs["observed"]))
    own = {name: (f(respondents),) * 3 for name, f in whole.statistics_of(network).items()}
    rival = whole.score(network, own)
    scores = {k: (*x, rival[k][0]) for k, x in whole.score(network, ends).items()}
    held = {}
    for name, f in (whole.CENTRALITIES | {"degree": lambda g: g.degree()}).items():
        truth, (_, low, high) = np.array(f(network)), ends[name]
        held[name] = np.mean((low <= truth * (1 + 1e-6)) & (truth * (1 - 1e-6) <= high))
    return scores, whole.ranking(network, {name: x.value for name, x in ends.items()}), held


def surveys(options):
    for names in whole.UNDIRECTED, whole.DIRECTED:
        scores, ranks, held = defaultdict(list), [], []
        for name in names:
            network = whole.load(name)
            for seed in options.seeds:
                own, rank, nodes = judged(
                    network, sampled(network, options.sample, seed), None, seed
                )
                for statistic, score in own.items():
                    scores[statistic].append(score)
                ranks.append(rank)
                held.append(nodes)
        header("Statistic", "Error", "Holds", "Width", "Subgraph")
        for statistic, each in [*scores.items(), ("all", np.vstack(list(scores.values())))]:
            row(statistic, *(f"{x:.3f}" for x in np.mean(each, axis=0)))
        print(f"\nRank correlation {np.mean(ranks):.3f}. The nodes' intervals hold:")
        print(*(f"{name} {np.mean([x[name] for x in held]):.3f}" for name in held[0]), flush=True)


def related(options):
    header("Network", "Rank correlation", "with the other", "Error", "with the other")
    for name, other in whole.RELATED.items():
        network, results = whole.load(name), []
        for seed in options.seeds:
            g = whole.survey(network, seed)
            for links in None, ms.fit_links(g, related=[whole.load(other)], seed=seed):
                scores, rank, _ = judged(network, g, links, seed)
                results.append((rank, np.mean([score[0] for score in scores.values()])))
        row(name, *(f"{x:.3f}" for x in np.reshape(results, (-1, 2, 2)).mean(axis=0).T.ravel()))


def time(options):
    small, large = (whole.survey(whole.load(name), 0) for name in ("addhealth_71", "astro_ph"))
    ms.estimate(small, ms.fit_links(small, seed=0), seed=0)  # compiles
    ours, links = (
        sum(timed(function, small, seed=seed)[0] for seed in options.seeds)
        for function in (ms.estimate, ms.fit_links)
    )
    header("Survey", "Seconds", "Ratio", "Peak GB")
    row("addhealth_71", f"{ours / len(options.seeds):.1f}", f"{ours / links:.1f} fit_links", "")
    fit, _ = timed(ms.fit_sbm, large, design="node", model="degree-corrected", seed=0, write=False)
    seconds, memory, result = timed_with_memory(ms.estimate, large, seed=0)
    row("astro_ph", f"{seconds:.0f}", f"{seconds / fit:.1f} degree-corrected fits", f"{memory:.2f}")
    print(whole.score(whole.load("astro_ph"), result))


def million(options):
    import igraph

    network = igraph.Graph.Watts_Strogatz(1, options.nodes, 5, 0.15)
    g, statistics = whole.survey(network, 0), ["density", "transitivity", "degree"]
    seconds, memory, result = timed_with_memory(ms.estimate, g, statistics=statistics, seed=0)
    print(f"{result}\n\n{seconds:.0f} s and {memory:.1f} GB.")
    print(f"True: {network.density():.4g}, {network.transitivity_undirected():.4g}")
    degree, (_, low, high) = np.array(network.degree()), result["degree"]
    print(f"The degrees' intervals hold: {np.mean((low <= degree) & (degree <= high)):.3f}")


def main():
    parts = {part.__name__: part for part in (surveys, related, time, million)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--sample", default="usual")
    parser.add_argument("--seeds", type=lambda n: range(int(n)), default=whole.SEEDS)
    parser.add_argument("--nodes", type=int, default=1_000_000)
    options = parser.parse_args()
    warnings.simplefilter("ignore", ms.FitWarning)
    parts[options.part](options)


if __name__ == "__main__":
    main()
