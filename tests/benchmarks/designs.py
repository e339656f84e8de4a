"""The hidden edges of real networks under five designs, with the design left open.

python -m tests.benchmarks.designs [--folder DIR] [--designs ...] [--route links|MODEL] ...

The route "links" is the fit that `fit_links` and `estimate` make. The error is the mean absolute
log ratio of the expected to the hidden edges, and the width a median, over the hidden edges.
"""

import warnings
from collections import Counter

import numpy as np

import nx_misssbm as ms
from tests.benchmarks import networks
from tests.benchmarks.measure import header, row

USUAL = "dolphins", "football", "school", "celegans", "usair"


def sampling(degree):
    """Each design's parameters, for a network of that mean degree."""
    return {
        "node": {"rho": 0.5},
        "degree": {"a": -1.5, "b": 1.5 / degree},
        "snowball": {"rho": 0.6 / degree, "waves": 2},
        "dyad": {"rho": 0.6},
        "double-standard": {"rho0": 0.4, "rho1": 0.8},
    }


def judged(network, design, route, seed):
    g = ms.observe(network, design, seed, **sampling(np.mean(network.degree()))[design])
    truth = network.ecount() - ms.describe(g).n_edges
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        options = {"seed": seed, "n_jobs": 1}
        fit = (
            ms.fit_sbm(g, model="degree-corrected", write=False, **options)
            if route == "links"
            else ms.fit_sbm(g, model=route, **options)
        )
    (low, high), error = fit._hidden.interval, abs(np.log((fit._hidden.expected + 1) / (truth + 1)))
    is_silent = error > np.log(1.5) and not caught
    return fit.design, (error, low <= truth <= high, bool(caught), is_silent, (high - low) / truth)


def main():
    parser, designs = networks.parser(__doc__), list(sampling(1))
    parser.add_argument("--designs", nargs="+", choices=designs, default=designs)
    parser.add_argument("--route", default="links")
    options = parser.parse_args()
    chosen = networks.chosen(options, USUAL)

    def report(name, results):
        found, scores = Counter(x[0] for x in results), np.array([x[1] for x in results])
        error, *shares, _ = scores.mean(axis=0)
        cells = f"{error:.2f}", *(f"{x:.0%}" for x in shares), f"{np.median(scores[:, -1]):.2f}"
        row(name, *cells, ", ".join(f"{k} {count}" for k, count in found.most_common()))

    header("Design", "Error", "Holds", "Warned", "Off by 1.5, unwarned", "Width", "Taken for")
    everything = []
    for design in options.designs:
        results = [
            judged(network.graph, design, options.route, seed)
            for network in chosen
            for seed in options.seeds
        ]
        everything += results
        report(design, results)
    report("all", everything)


if __name__ == "__main__":
    main()
