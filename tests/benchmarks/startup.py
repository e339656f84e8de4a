"""The wait in a new process, with an empty cache of kernels and with a full one.

python -m tests.benchmarks.startup [--against DIR]
"""

import argparse
import tempfile

from tests.benchmarks.measure import ROOT, best_of, checkout, header, python_in, row

EXAMPLE = "examples/les_miserables.graphml"
COMMAND = "-m", "nx_misssbm"
IMPORTS = "-c", "import networkx, igraph, scipy.sparse, scipy.special, numba, joblib"
FIT = "-c", f"import nx_misssbm as ms; ms.fit_sbm(ms.read_graph({EXAMPLE!r}), seed=0)"
FIRST_STEPS = """
import networkx as nx, nx_misssbm as ms
G = ms.observe(nx.les_miserables_graph(), "node", rho=0.6, seed=0)
ms.fit_sbm(G, design="node", seed=0)
ms.fit_sbm(G, design="node", model="communities", seed=0)
ms.fit_links(G, seed=0)
"""


def seconds(arguments, cache=None, *, repeats=1, folder=ROOT):
    """The least time of some runs. Without a folder as `cache`, the cache is an empty one."""
    with tempfile.TemporaryDirectory() as empty:
        return best_of(repeats, python_in, folder, *arguments, NUMBA_CACHE_DIR=cache or empty)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=checkout, metavar="DIR", help="another checkout")
    other = parser.parse_args().against

    def report(name, cache, taken):
        row(name, cache, f"{taken:.2f}", f"{taken / imports:.1f}")

    header("A new process", "Cache", "s", "Against those imports")
    report("Importing the dependencies", "", imports := seconds(IMPORTS, repeats=5))
    ours = seconds(("-c", FIRST_STEPS))
    report("A plain fit, communities and `fit_links` on a small survey", "empty", ours)
    if other:
        theirs = seconds(("-c", FIRST_STEPS), folder=other)
        report("The same in the other checkout", "empty", theirs)
    report("Importing, reading and fitting the example", "empty", seconds(FIT))
    with tempfile.TemporaryDirectory() as cache:
        report("`nx-misssbm compile`", "empty", seconds((*COMMAND, "compile"), cache))
        for name, arguments in (
            ("Importing, reading and fitting the example", FIT),
            ("`nx-misssbm fit` on the example", (*COMMAND, "fit", EXAMPLE, "--seed", "0")),
            ("`nx-misssbm --help`", (*COMMAND, "--help")),
        ):
            report(name, "full", seconds(arguments, cache, repeats=5))
    if other:
        print(f"\nThe three calls take {ours / theirs:.2f} of the other's time.")


if __name__ == "__main__":
    main()
