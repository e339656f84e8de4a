"""The hidden edges of snowball samples of real networks, with and without their correction.

python -m tests.benchmarks.snowballs [--folder DIR] ...

A sample has two waves, and reaches about half of the nodes. Each cell has the mean of
log(drawn / hidden edges), the mean of its absolute value, how often the 95% band held the truth,
and the band's median width over the truth.
"""

import warnings

import numpy as np

import nx_misssbm as ms
from tests.benchmarks import networks
from tests.benchmarks.measure import header, row

DESIGNS = "node", "snowball"


def judged(whole, seed):
    degree, rng = np.mean(whole.outdegree()), np.random.default_rng(seed)
    reveals = "row" if whole.is_directed() else None
    while True:  # it can fizzle out
        G = ms.observe(whole, "snowball", rng, rho=0.6 / degree, reveals=reveals)
        if any(G.vs["observed"]):
            break
    options = {"model": "degree-corrected", "seed": rng, "n_jobs": 1, "write": False}
    found, hidden = ms.fit_sbm(G, design="node", **options), whole.ecount() - G.ecount()
    for fit in found, ms.fit_sbm(G, design="snowball", init=found.labels, **options):
        drawn = (
            np.array([H.ecount() - G.ecount() for H in ms.draw_graphs(G, fit, 39, rng)]) / hidden
        )
        yield np.log(drawn.mean()), drawn.min() <= 1 <= drawn.max(), np.ptp(drawn)


def cells(results):
    for error, held, width in np.transpose(results, (1, 2, 0)):
        bias, size = error.mean(), abs(error).mean()
        yield f"{bias:+.2f}, {size:.2f}, {held.mean():.0%}, {np.median(width):.2f}"


def main():
    options = networks.parser(__doc__, n_seeds=10).parse_args()
    warnings.simplefilter("ignore", ms.FitWarning)

    header("Network", *DESIGNS)
    everything = []
    for name, whole, *_ in networks.chosen(options, networks.UNDIRECTED):
        results = [list(judged(whole, [seed, 1])) for seed in options.seeds]
        everything += results
        row(name, *cells(results))
    row("all", *cells(everything))


if __name__ == "__main__":
    main()
