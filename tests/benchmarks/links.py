"""The figures of docs/links.md.

python -m tests.benchmarks.links {surveys,lost,designs,time,scale} [--folder DIR] ...

A directed network is made undirected. "RA" is resource allocation. `scale` makes its own graph.
"""

import resource
import warnings
from functools import partial

import igraph as ig
import numpy as np

import nx_misssbm as ms
from tests.benchmarks import networks, planted, scores
from tests.benchmarks.measure import cpu_timed, header, row

#: The AUC that Zhang and Chen (2018) publish for SEAL.
SEAL = {
    "usair": 0.966,
    "netscience": 0.989,
    "polblogs": 0.947,
    "yeast": 0.979,
    "celegans": 0.903,
    "power": 0.876,
}
DESIGNS = {"dyad": {"rho": 0.5}, "double-standard": {"rho0": 0.4, "rho1": 0.7}}

fit_links = partial(ms.fit_links, n_jobs=1)
fit_sbm = partial(ms.fit_sbm, model="degree-corrected", n_jobs=1, write=False)


def chosen(options, usual):
    """The networks, undirected and without names, so that a pair is two numbers."""
    some = networks.chosen(options, usual, undirected=True)
    return [x._replace(graph=ig.Graph(x.graph.vcount(), x.graph.get_edgelist())) for x in some]


def rater(result):
    return lambda pairs: [p for *_, p in result.predict(pairs.tolist())]


def table(titles, some, measure, seeds):
    """Means over the seeds. A cell is blank where `measure` gives NaN."""

    def report(name, values):
        row(name, *("" if np.isnan(x) else f"{x:.3f}" for x in values))

    header("Network", *titles)
    means = []
    for network in some:
        means.append(np.mean([measure(network, seed) for seed in seeds], axis=0))
        report(network.name, means[-1])
    report("mean", np.mean(means, axis=0))


def surveys(options):
    def measure(network, seed):
        g = networks.survey(network.graph, seed)
        links = fit_links(g, seed=seed)
        raters = rater(links), partial(scores.resource_allocation, g)
        ours, rival = (scores.prediction(network.graph, g, rate) for rate in raters)
        ranks = [each[key] for key in ("auc", "precision") for each in (ours, rival)]
        return [*ranks, ours["gain"], ours["count"], links.scores["links"]["auc"]]

    titles = "AUC", "RA", "Precision", "RA", "Log loss saved", "Expected / true", "AUC in scores"
    table(titles, chosen(options, networks.LABELLED + networks.UNLABELLED), measure, options.seeds)


def lost(options):
    some = chosen(options, SEAL)
    published = {x.name: SEAL[x.name] for x in some if x.is_reference and x.name in SEAL}
    titles = ("AUC", "SEAL") if published else ("AUC",)

    def measure(network, seed):
        def learn(g):  # with nothing marked, the fit's blocks play no part in a non-edge's rank
            return rater(fit_links(g, fit_sbm(g, 1), seed=seed))

        both = scores.lost_edges(network.graph, seed, learn), published.get(network.name, np.nan)
        return both[: len(titles)]

    table(titles, some, measure, options.seeds)


def designs(options):
    def measure(design, network, seed):
        g = ms.observe(network.graph, design, seed, **DESIGNS[design])
        links = fit_links(g, seed=seed)
        *ends, p = map(np.array, zip(*links.predict(), strict=True))
        pairs = np.transpose(ends)
        is_edge = scores.are_edges(network.graph, pairs)
        seen = ig.Graph(g.vcount(), [edge.tuple for edge in g.es if edge["observed"]])
        ratings = p, scores.resource_allocation(seen, pairs)
        ranks = [f(is_edge, x) for f in (scores.auc, scores.average_precision) for x in ratings]
        return [*ranks, p.sum() / is_edge.sum(), links.fit.design == design]

    some = chosen(options, ("karate", "dolphins", "football", "celegans"))
    for design in DESIGNS:
        print(f"\n{design}")
        titles = "AUC", "RA", "Precision", "RA", "Expected / true", "Design found"
        table(titles, some, partial(measure, design), options.seeds)


def times(options):
    def measure(network, seed):
        g = networks.survey(network.graph, seed)
        fit_links(g, seed=seed)  # compiles
        own, _ = cpu_timed(fit_links, g, seed=seed)
        fit, _ = cpu_timed(fit_sbm, g, design="node", seed=seed)
        return own, fit, own / fit

    some = chosen(options, ("karate", "football", "eu_core"))
    table(("fit_links, s", "fit_sbm, s", "Ratio"), some, measure, [0])


def scale(options):
    g, _ = planted.survey(options.nodes, heavy_tailed=True)
    of_fit, fit = cpu_timed(fit_sbm, g, options.blocks, "node", seed=0)
    rest, links = cpu_timed(fit_links, g, fit, seed=0)
    of_top, _ = cpu_timed(links.top_missing, 1000)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    header("Nodes", "Its fit, s", "The rest of fit_links, s", "top_missing(1000), s", "Peak GB")
    row(f"{options.nodes:,}", *(f"{x:.1f}" for x in (of_fit, rest, of_top)), f"{peak:.2f}")
    print(f"\n{links}")


def main():
    parts = {"surveys": surveys, "lost": lost, "designs": designs, "time": times, "scale": scale}
    parser = networks.parser(__doc__, parts)
    parser.add_argument("--nodes", type=int, default=100_000, help="for scale")
    parser.add_argument("--blocks", type=int, help="for scale: spares its fit the search")
    options = parser.parse_args()
    warnings.simplefilter("ignore", ms.FitWarning)
    parts[options.table](options)


if __name__ == "__main__":
    main()
