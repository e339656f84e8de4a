"""How often the 95% band of `draw_graphs` holds the true density, on surveys of real networks.

python -m tests.benchmarks.bands [--surveys N] [--draws N] [--models ...] [--networks ...]

A survey observes half of the nodes, at random. "Drawn" is the mean number of edges that a draw
adds, over the true number of hidden edges.
"""

import argparse
import json
import warnings

import igraph as ig
import numpy as np

import nx_misssbm as ms
from tests.benchmarks.measure import header, row
from tests.cases import SHARED

NETWORKS = SHARED / "networks"
MOST_NODES = 1300


def judged(n, edges, model, n_draws, seed):
    """Whether the band holds the truth, and the drawn edges over the hidden ones."""
    observed = np.random.default_rng(seed).random(n) < 0.5
    seen = edges[observed[edges].any(axis=1)]
    G = ig.Graph(n, seen.tolist(), vertex_attrs={"observed": observed.tolist()})
    fit = ms.fit_sbm(G, design="node", model=model, seed=seed, n_jobs=1, write=False)
    counts = [H.ecount() for H in ms.draw_graphs(G, fit, n_draws, seed)]
    low, high = np.quantile(counts, [0.025, 0.975], method="weibull")
    return low <= len(edges) <= high, (np.mean(counts) - len(seen)) / (len(edges) - len(seen))


def main():
    sizes = {k: v["n"] for k, v in json.loads((NETWORKS / "index.json").read_text()).items()}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--surveys", type=int, default=10)
    parser.add_argument("--draws", type=int, default=79)
    parser.add_argument("--models", nargs="+", default=["plain", "degree-corrected"])
    parser.add_argument(
        "--networks", nargs="+", default=[k for k in sizes if sizes[k] < MOST_NODES]
    )
    options = parser.parse_args()
    warnings.simplefilter("ignore", ms.FitWarning)

    header(
        "Network", *(f"{model}: {what}" for model in options.models for what in ("held", "drawn"))
    )
    everything = []
    for name in options.networks:
        edges = np.loadtxt(NETWORKS / f"{name}.csv.gz", int, delimiter=",", skiprows=1)
        results = [
            [judged(sizes[name], edges, model, options.draws, seed) for model in options.models]
            for seed in range(options.surveys)
        ]
        everything += results
        row(name, *(f"{mean:.0%}" for mean in np.mean(results, axis=0).ravel()))
    row("all", *(f"{mean:.0%}" for mean in np.mean(everything, axis=0).ravel()))


if __name__ == "__main__":
    main()
