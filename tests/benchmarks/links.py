"""The figures of docs/links.md: python -m tests.benchmarks.links PART [NETWORK ...]

The parts are surveys, lost, designs, time and scale. All but the last read the real networks, and
the module that scores a prediction on them, from ../shared. That module needs scikit-learn.
The last takes a number of nodes, and a number of blocks that spares its fit the search.
"""

import resource
import sys
import time
import warnings
from functools import partial
from importlib import import_module
from pathlib import Path

import igraph
import numpy as np

import nx_misssbm as ms
from tests.benchmarks.measure import header, row
from tests.benchmarks.planted import survey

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


def scoring():
    sys.path.append(str(Path(__file__).parents[3] / "shared" / "peer"))
    return import_module("real")


def rater(result):
    return lambda pairs: [p for *_, p in result.predict(pairs.tolist())]


def cpu_seconds(function, *args, **kwargs):
    start = time.process_time()
    result = function(*args, **kwargs)
    return time.process_time() - start, result


def table(titles, names, measure, seeds):
    header("Network", *titles)
    means = []
    for name in names:
        means.append(np.mean([measure(name, seed) for seed in seeds], axis=0))
        row(name, *(f"{x:.3f}" for x in means[-1]))
    row("mean", *(f"{x:.3f}" for x in np.mean(means, axis=0)))


def surveys(*names):
    real = scoring()

    def measure(name, seed):
        sample = real.survey(real.load(name), seed)
        links = fit_links(sample.graph(), seed=seed)
        index = partial(real.resource_allocation, sample.whole.n, sample.seen)
        ours, rival = (real.prediction(sample, rate) for rate in (rater(links), index))
        ranks = [each[key] for key in ("auc", "precision") for each in (ours, rival)]
        return [*ranks, ours["gain"], ours["count"], links.scores["links"]["auc"]]

    titles = "AUC", "RA", "Precision", "RA", "Log loss saved", "Expected / true", "AUC in scores"
    table(titles, names or real.LABELLED + real.UNLABELLED, measure, real.SEEDS)


def lost(*names):
    real = scoring()

    def measure(name, seed):
        def learn(g):  # with nothing marked, the fit's blocks play no part in a non-edge's rank
            return rater(fit_links(g, fit_sbm(g, 1), seed=seed))

        return real.lost_edges(real.load(name), seed, learn), SEAL[name]

    table(("AUC", "SEAL"), names or SEAL, measure, real.SEEDS)


def designs(*names):
    real, metrics = scoring(), import_module("sklearn.metrics")

    def measure(design, name, seed):
        network = real.load(name)
        g = ms.observe(igraph.Graph(network.n, network.edges), design, seed, **DESIGNS[design])
        links = fit_links(g, seed=seed)
        *ends, p = map(np.array, zip(*links.predict(), strict=True))
        is_edge = real.adjacency(network.n, network.edges)[*ends] > 0
        seen = np.array([edge.tuple for edge in g.es if edge["observed"]])
        rival = real.resource_allocation(network.n, seen, np.transpose(ends))
        scores = metrics.roc_auc_score, metrics.average_precision_score
        ranks = [score(is_edge, rating) for score in scores for rating in (p, rival)]
        return [*ranks, p.sum() / is_edge.sum(), links.fit.design == design]

    for design in DESIGNS:
        print(f"\n{design}")
        titles = "AUC", "RA", "Precision", "RA", "Expected / true", "Design found"
        smaller = "karate", "dolphins", "football", "celegans"
        table(titles, names or smaller, partial(measure, design), real.SEEDS)


def times(*names):
    real = scoring()
    fit_links(real.survey(real.load("dolphins"), 0).graph())  # loads the kernels

    def measure(name, seed):
        g = real.survey(real.load(name), seed).graph()
        own, _ = cpu_seconds(fit_links, g, seed=seed)
        fit, _ = cpu_seconds(fit_sbm, g, design="node", seed=seed)
        return own, fit, own / fit

    some = "karate", "football", "eu_core"
    table(("fit_links, s", "fit_sbm, s", "Ratio"), names or some, measure, [0])


def scale(n="100000", blocks=None):
    g, _ = survey(int(n), heavy_tailed=True)
    of_fit, fit = cpu_seconds(fit_sbm, g, blocks and int(blocks), "node", seed=0)
    rest, links = cpu_seconds(fit_links, g, fit, seed=0)
    of_top, _ = cpu_seconds(links.top_missing, 1000)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    header("Nodes", "Its fit, s", "The rest of fit_links, s", "top_missing(1000), s", "Peak GB")
    row(f"{int(n):,}", *(f"{x:.1f}" for x in (of_fit, rest, of_top)), f"{peak:.2f}")
    print(f"\n{links}")


if __name__ == "__main__":
    warnings.simplefilter("ignore", ms.FitWarning)
    parts = {"surveys": surveys, "lost": lost, "designs": designs, "time": times, "scale": scale}
    if len(sys.argv) < 2 or sys.argv[1] not in parts:
        sys.exit(__doc__)
    parts[sys.argv[1]](*sys.argv[2:])
