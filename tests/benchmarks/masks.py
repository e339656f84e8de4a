"""Quality against missSBM, on real networks sampled under each design that has a score.

python -m tests.benchmarks.masks [--samples N]

Each cell is our worst score over five seeds less missSBM's best, so that below 0 is better.
"""

import argparse

import networkx as nx
import numpy as np

import nx_misssbm as ms
from tests import cases
from tests.benchmarks import misssbm
from tests.benchmarks.measure import header, row

DESIGNS = "dyad", "double-standard", "block-dyad", "node", "block-node"
MAX_BLOCKS = 12


def networks():
    yield "karate", nx.karate_club_graph()
    yield "florentine", nx.florentine_families_graph()
    yield "southern_women", nx.davis_southern_women_graph()
    yield "les_miserables", nx.les_miserables_graph()
    for case in ("french_blogs", "war_alliance", "war_belligerent"):
        yield case, cases.graph(case)


def sampled(G, design, rng):
    whole = ms.fit_sbm(G, seed=rng, write=False)
    rates = rng.uniform(0.4, 0.9, whole.connectivity.shape)
    parameters = {
        "double-standard": {"rho0": 0.5, "rho1": 0.8},
        "block-dyad": {"rho": np.triu(rates) + np.triu(rates, 1).T, "blocks": whole},
        "block-node": {"rho": rates[0], "blocks": whole},
    }
    return ms.observe(G, design, rng, **parameters.get(design, {"rho": 0.6}))


def gap(G, design):
    A, max_blocks = cases.as_matrix(G), min(MAX_BLOCKS, len(G) // 4)
    if not (theirs := misssbm.fit(A, design, max_blocks)):
        return None
    ours = [ms.fit_sbm(G, range(1, max_blocks + 1), design, seed=s).labels for s in range(5)]
    worst = max(cases.score(A, labels, design) for labels in ours)
    return worst - min(cases.score(A, labels, design) for labels in theirs[1])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1)
    n_samples, rng = parser.parse_args().samples, np.random.default_rng(0)
    if not misssbm.available():
        raise SystemExit("This benchmark needs Rscript, with the package missSBM.")
    header("Network", *DESIGNS)
    for name, G in networks():
        for _ in range(n_samples):
            gaps = (gap(sampled(G, design, rng), design) for design in DESIGNS)
            row(name, *("missSBM fails" if x is None else f"{x:+.0f}" for x in gaps))


if __name__ == "__main__":
    main()
