"""The cost of a covariate in the block model, which visits every pair.

python -m tests.benchmarks.covariates
"""

import numpy as np

import nx_misssbm as ms
from tests.benchmarks.measure import header, row, timed, timed_with_memory
from tests.simulated import ASSORTATIVE, planted


def main():
    rng = np.random.default_rng(0)
    header("Nodes", "Effect (true: 0.7)", "s", "Against a fit without it", "GB")
    for n in (200, 1000, 2000, 4000, 8000):
        network = planted(n, ASSORTATIVE * 200 / n, rng, effect=0.7)
        G = ms.observe(network, "node", rng, rho=0.5)
        plain, _ = timed(ms.fit_sbm, G, 3, "node", seed=0)
        seconds, gigabytes, fit = timed_with_memory(
            ms.fit_sbm, G, 3, "node", covariates=["x"], seed=0
        )
        if n > 200:  # the first is there to compile
            cells = f"{fit.effects['x']:.2f}", f"{seconds:.1f}", f"{seconds / plain:.0f}"
            row(f"{n:,}", *cells, f"{gigabytes:.2f}")


if __name__ == "__main__":
    main()
