"""Reading a million edges of GraphML, against igraph's own reader. Needs Linux.

python -m tests.benchmarks.graphml [EDGES]
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import igraph
import numpy as np

from tests.benchmarks.measure import header, row

READERS = {
    "igraph's reader": ("igraph", "igraph.Graph.Read_GraphML(path)"),
    "`read_graph`, to igraph": (
        "igraph, nx_misssbm._api.files",
        "read_graph(path, library='igraph')",
    ),
    "`read_graph`, to NetworkX": ("networkx, nx_misssbm._api.files", "read_graph(path)"),
}
# Each reader has a process of its own, whose peak is its memory.
SCRIPT = """
import re, sys, time, {}
read_graph = getattr(sys.modules.get("nx_misssbm._api.files"), "read_graph", None)
path, start = sys.argv[1], time.process_time()
G = {}
seconds = time.process_time() - start
print(seconds, re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def files(folder, m):
    """One graph of `m` edges and a tenth as many named nodes, with more and more on its edges."""
    rng, n = np.random.default_rng(0), m // 10
    g = igraph.Graph(n, rng.integers(n, size=(m, 2)).tolist()).simplify()
    g.vs["name"], g.vs["observed"] = [f"p{i}" for i in range(n)], (rng.random(n) < 0.5).tolist()
    draws = rng.random(g.ecount())
    for title, attributes in (
        ("nothing", {}),
        ("a flag", {"observed": draws < 0.9}),
        ("a flag and a weight", {"weight": draws}),
    ):
        for name, values in attributes.items():
            g.es[name] = values.tolist()
        g.write_graphml(str(path := Path(folder, "graph.graphml")))
        yield title, path


def measure(reader, path):
    """The seconds of CPU time, and the peak in GB."""
    command = [sys.executable, "-c", SCRIPT.format(*reader), path]
    seconds, kilobytes = subprocess.run(command, capture_output=True, check=True).stdout.split()
    return float(seconds), int(kilobytes) / 1e6


def main(m=1_000_000):
    header("On each edge", "Reader", "s", "GB", "Time against igraph's", "Memory against igraph's")
    with tempfile.TemporaryDirectory() as folder:
        for title, path in files(folder, m):
            # The readers take turns, so that a slow spell of the machine falls on all of them.
            rounds = [[measure(reader, path) for reader in READERS.values()] for _ in range(2)]
            best = dict(zip(READERS, np.min(rounds, axis=0), strict=True))
            for name, (seconds, peak) in best.items():
                ratios = best[name] / best["igraph's reader"]
                row(title, name, f"{seconds:.1f}", f"{peak:.2f}", *(f"{r:.1f}" for r in ratios))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
