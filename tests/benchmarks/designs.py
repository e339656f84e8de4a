"""The hidden edges of real networks under five designs, with the design left open.

python -m tests.benchmarks.designs [--networks ...] [--seeds N] [--route links|MODEL]

The route "links" is the fit that `fit_links` and `estimate` make. The error is the mean absolute
log ratio of the expected to the hidden edges, and the width a median, over the hidden edges.
"""

import argparse
import warnings
from collections import Counter

import numpy as np

import nx_misssbm as ms
from nx_misssbm._links.design import default_fit
from tests.benchmarks.estimates import whole
from tests.benchmarks.measure import header, row

NETWORKS = ["dolphins", "football", "school", "celegans", "usair"]


def judged(network, design, route, seed):
    g = ms.observe(network, design, seed, **whole.DESIGNS[design](np.mean(network.degree())))
    truth = network.ecount() - ms.describe(g).n_edges
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        options = {"seed": seed, "n_jobs": 1}
        fit = (
            default_fit(g, **options) if route == "links" else ms.fit_sbm(g, model=route, **options)
        )
    (low, high), error = fit._hidden.interval, abs(np.log((fit._hidden.expected + 1) / (truth + 1)))
    is_silent = error > np.log(1.5) and not caught
    return fit.design, (error, low <= truth <= high, bool(caught), is_silent, (high - low) / truth)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--networks", nargs="+", default=NETWORKS)
    parser.add_argument("--designs", nargs="+", default=list(whole.DESIGNS))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--route", default="links")
    options = parser.parse_args()

    def report(name, results):
        found, scores = Counter(x[0] for x in results), np.array([x[1] for x in results])
        error, *shares, _ = scores.mean(axis=0)
        cells = f"{error:.2f}", *(f"{x:.0%}" for x in shares), f"{np.median(scores[:, -1]):.2f}"
        row(name, *cells, ", ".join(f"{k} {count}" for k, count in found.most_common()))

    header("Design", "Error", "Holds", "Warned", "Off by 1.5, unwarned", "Width", "Taken for")
    everything = []
    for design in options.designs:
        results = [
            judged(whole.load(name), design, options.route, seed)
            for name in options.networks
            for seed in range(options.seeds)
        ]
        everything += results
        report(design, results)
    report("all", everything)


if __name__ == "__main__":
    main()
