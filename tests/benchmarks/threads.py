"""The speed-up of a whole search on two threads. `scale` has that of one large fit.

python -m tests.benchmarks.threads

Two processes that each make the same one-thread fit show what the machine's two cores can give.
"""

import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from statistics import median

import nx_misssbm as ms
from tests import cases
from tests.benchmarks.measure import header, row, timed

graph = cache(cases.graph)


def seconds(designs, seed, n_jobs=1):
    warnings.simplefilter("ignore", ms.FitWarning)
    G = graph("esr1_35", "igraph")
    return timed(ms.fit_sbm, G, range(1, 16), designs, seed=seed, n_jobs=n_jobs)[0]


def main():
    header("ESR1, 1 to 15 blocks", "1 thread, s", "2 threads, s", "Speed-up", "Two processes")
    with ProcessPoolExecutor(2) as processes:
        for designs in (["dyad"], ["double-standard"], ["dyad", "double-standard"]):
            rows = []
            for seed in range(12):
                one, two = seconds(designs, seed), seconds(designs, seed, 2)
                apart = max(processes.map(seconds, [designs] * 2, [seed] * 2))
                rows.append((one, two, one / two, 2 * one / apart))
            medians = map(median, zip(*rows[1:], strict=True))  # the first may compile
            row(" and ".join(designs), *(f"{x:.2f}" for x in medians))


if __name__ == "__main__":
    main()
