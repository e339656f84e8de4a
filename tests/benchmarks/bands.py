"""How often the 95% band of `draw_graphs` holds the true density, on surveys of real networks.

python -m tests.benchmarks.bands [--folder DIR] [--draws N] [--models ...] ...

A survey observes half of the nodes, at random. A directed network is made undirected. "Drawn" is
the mean number of edges that a draw adds, over the true number of hidden edges.
"""

import warnings

import numpy as np

import nx_misssbm as ms
from tests.benchmarks import networks
from tests.benchmarks.measure import header, row

USUAL = *networks.SMALL, "eu_core", "polblogs", "cora_db", "email"


def judged(whole, model, n_draws, seed):
    """Whether the band holds the truth, and the drawn edges over the hidden ones."""
    G = networks.survey(whole, seed)
    fit = ms.fit_sbm(G, design="node", model=model, seed=seed, n_jobs=1, write=False)
    drawn = [H.ecount() - G.ecount() for H in ms.draw_graphs(G, fit, n_draws, seed)]
    low, high = np.quantile(drawn, [0.025, 0.975], method="weibull")
    hidden = whole.ecount() - G.ecount()
    return low <= hidden <= high, np.mean(drawn) / hidden


def main():
    parser = networks.parser(__doc__, n_seeds=10)
    parser.add_argument("--draws", type=int, default=79)
    parser.add_argument("--models", nargs="+", default=["plain", "degree-corrected"])
    options = parser.parse_args()
    warnings.simplefilter("ignore", ms.FitWarning)

    header(
        "Network", *(f"{model}: {what}" for model in options.models for what in ("held", "drawn"))
    )
    everything = []
    for name, whole, *_ in networks.chosen(options, USUAL, undirected=True):
        results = [
            [judged(whole, model, options.draws, seed) for model in options.models]
            for seed in options.seeds
        ]
        everything += results
        row(name, *(f"{mean:.0%}" for mean in np.mean(results, axis=0).ravel()))
    row("all", *(f"{mean:.0%}" for mean in np.mean(everything, axis=0).ravel()))


if __name__ == "__main__":
    main()
