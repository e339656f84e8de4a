"""Recovery under random-dyad sampling (section 4.1 of the paper)

Simulated affiliation networks have 200 nodes in 3 equally likely blocks, and edges are ten times
as likely within a block as between two. The number of blocks is known. The paper's text gives
neither the densities nor the sampling rates, so these are round numbers over the whole range.
"Error" is the Frobenius error of the connectivity, relative to its norm.
"""

from itertools import product

import numpy as np
from common import Study, curves, fit, mean_and_error, panels, planted_graph, recovery

import nx_misssbm as ms

DENSITIES = 0.02, 0.05, 0.1, 0.2
RATES = 0.05, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1.0


def draw(density, rho, seed):
    rng = np.random.default_rng(seed)
    shape = np.where(np.eye(3), 10.0, 1.0)
    connectivity = density * shape / shape.mean()
    G = planted_graph(200, np.full(3, 1 / 3), connectivity, rng)
    sample = ms.observe(G, "dyad", rng, rho=rho)
    yield recovery(G, fit(sample, 3, "dyad", rng), connectivity)


def main():
    study = Study("mar", __doc__, draws=100)
    rates = RATES[1::3] if study.quick else RATES
    records = study.repeat(draw, [{"density": c, "rho": r} for c, r in product(DENSITIES, rates)])

    figure, (row,) = panels(1, 2)
    labels = {"error": "Error of the connectivity", "ARI": "Adjusted Rand index"}
    for axes, (measure, label) in zip(row, labels.items(), strict=True):
        cells = records.groupby(["rho", "density"])[measure].agg(mean_and_error).unstack()
        study.table(f"{label} (mean ± standard error)", cells.add_prefix("density "))
        curves(axes, records, "rho", measure, "density", "density {}")
        axes.set(xlabel="Sampling rate ρ", ylabel=label)
    row[0].set_yscale("log")
    study.save(figure)
    study.finish()


if __name__ == "__main__":
    main()
