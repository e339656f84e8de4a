"""Time and memory against size, as multiples of one SciPy product on the same matrix.

python -m tests.benchmarks.scale [--largest N]
"""

import argparse

import numpy as np

import nx_misssbm as ms
from nx_misssbm._base.threads import thread_pool
from nx_misssbm._inference.vem import Stopping, run_vem
from tests.benchmarks.measure import best_of, header, row, timed, timed_with_memory
from tests.benchmarks.planted import screen, survey
from tests.inside import model_of, started


def product_seconds(A):
    tau = np.random.default_rng(0).random((A.shape[0], 10))
    return best_of(3, A.__matmul__, tau)


def report(name, g, product, n_blocks, design):
    for attributes in (g.vs, g.es):
        for earlier in (a for a in attributes.attributes() if a.startswith("sbm_")):
            del attributes[earlier]
    seconds, gigabytes, fit = timed_with_memory(ms.fit_sbm, g, n_blocks, design, seed=0)
    row(
        name,
        f"{g.vcount():,}",
        design,
        fit.n_blocks if isinstance(n_blocks, int) else f"{fit.n_blocks} of {len(fit.candidates)}",
        f"{ms.adjusted_rand(g, fit, 'planted'):.3f}",
        f"{seconds:.1f}",
        f"{seconds / product:.0f}",
        f"{1e6 * seconds / g.ecount():.1f}",
        f"{gigabytes:.2f}",
    )
    return fit


def iteration_seconds(model, start, n_threads):
    """One whole iteration, E-step and M-step."""
    with thread_pool(n_threads):
        runs = [timed(run_vem, model, start, Stopping(0, 3)) for _ in range(3)]
    return min(seconds / (len(solution.trace) - 1) for seconds, solution in runs)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--largest", type=int, default=1_000_000)
    largest = parser.parse_args().largest
    middle = min(largest, 100_000)
    ms.fit_sbm(survey(100_000)[0], 10, seed=0)  # compiles every kernel

    header("Graph", "Nodes", "Design", "Blocks", "ARI", "s", "Products", "µs a pair", "GB")
    for n in sorted({10_000, middle, largest}):
        g, A = survey(n)
        product = product_seconds(A)
        fit = report("survey", g, product, 10, "node")
    for design in ("block-node", "degree", "auto"):
        report("survey", g, product, 10, design)
    model = model_of(g, "node")
    start = started(model, fit.labels, smoothing=0.5)
    one, two = (iteration_seconds(model, start, n_threads) for n_threads in (1, 2))
    del g, A, fit, model, start

    for name, (g, A), requests in (
        ("survey", survey(middle), [(None, "node"), (range(1, 21), "node")]),
        ("heavy-tailed", survey(middle, heavy_tailed=True), [(10, "node")]),
        ("50 blocks", survey(middle, 50), [(50, "node")]),
        ("mostly untested", screen(middle), [(10, "dyad")]),
    ):
        for n_blocks, design in requests:
            report(name, g, product_seconds(A), n_blocks, design)

    header("Nodes", "Product, s", "Iteration, 1 thread", "2 threads", "In products", "Speed-up")
    row(f"{largest:,}", *(f"{x:.2f}" for x in (product, one, two, two / product, one / two)))


if __name__ == "__main__":
    main()
