"""Planted communities with heavy-tailed degrees, whose number is left open, against Leiden.

python -m tests.benchmarks.communities [--largest N]
"""

import argparse

import nx_misssbm as ms
from tests.benchmarks.measure import header, row, timed, timed_with_memory
from tests.benchmarks.planted import community_survey


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--largest", type=int, default=1_000_000)
    largest = parser.parse_args().largest
    options = {"design": "node", "model": "communities", "seed": 0}
    ms.fit_sbm(community_survey(10_000, 20), **options)  # compiles

    header("Nodes", "Planted", "Found", "ARI", "s", "µs an edge", "GB", "Times Leiden", "Its ARI")
    for n, n_blocks in ((10_000, 20), (100_000, 200), (1_000_000, 200)):
        if n > largest:
            break
        g = community_survey(n, n_blocks)
        seconds, gigabytes, fit = timed_with_memory(ms.fit_sbm, g, **options)
        theirs, leiden = timed(g.community_leiden, "modularity", n_iterations=-1)
        g.vs["leiden"] = leiden.membership
        row(
            f"{n:,}",
            n_blocks,
            fit.n_blocks,
            f"{ms.adjusted_rand(g, fit, 'planted'):.3f}",
            f"{seconds:.1f}",
            f"{1e6 * seconds / g.ecount():.1f}",
            f"{gigabytes:.2f}",
            f"{seconds / theirs:.1f}",
            f"{ms.adjusted_rand(g, 'leiden', 'planted'):.3f}",
        )


if __name__ == "__main__":
    main()
