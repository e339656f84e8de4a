"""The speed-up of a whole search on two threads. `scale` has that of one large fit.

python -m tests.benchmarks.threads
"""

from statistics import median

import nx_misssbm as ms
from tests import cases
from tests.benchmarks.measure import header, row, timed


def main():
    header("ESR1, 1 to 15 blocks", "Library", "1 thread, s", "2 threads, s", "Speed-up")
    for library in ("igraph", "networkx"):
        G = cases.graph("esr1_35", library)
        for designs in (["dyad"], ["double-standard"], ["dyad", "double-standard"]):
            ms.fit_sbm(G, 2, designs)  # compiles
            times = [
                [timed(ms.fit_sbm, G, range(1, 16), designs, seed=s, n_jobs=j)[0] for j in (1, 2)]
                for s in range(5)
            ]
            one, two = map(median, zip(*times, strict=True))
            speed_up = median(one / two for one, two in times)
            row(" and ".join(designs), library, f"{one:.2f}", f"{two:.2f}", f"{speed_up:.2f}")


if __name__ == "__main__":
    main()
