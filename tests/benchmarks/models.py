"""Each model under each design, on planted graphs of 900 nodes with Gamma(2) propensities.

python -m tests.benchmarks.models [--directed] [--seed N]

"Hidden" is the expected number of edges among the missing pairs, over the true one.
"""

import argparse

import numpy as np

import nx_misssbm as ms
from tests.benchmarks.measure import header, row
from tests.simulated import DESIGNS, MODELS, covariates_for, sample_of_model


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--directed", action="store_true")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    rng = np.random.default_rng(options.seed)
    header("Design", "Planted", "Chosen", "ARI", "Hidden")
    for design in DESIGNS:
        for model in MODELS:
            whole, G = sample_of_model(model, design, 900, 40, rng, directed=options.directed)
            fit = ms.fit_sbm(G, 3, design, model="auto", seed=rng, **covariates_for(design))
            hidden = sum(p for *_, p in fit.predict()) / (whole.ecount() - ms.describe(G).n_edges)
            row(
                design,
                model,
                fit.model,
                f"{ms.adjusted_rand(G, fit, 'block'):.2f}",
                f"{hidden:.2f}",
            )


if __name__ == "__main__":
    main()
