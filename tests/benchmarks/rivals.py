"""A fully observed planted graph, with each program choosing its own number of blocks.

python -m tests.benchmarks.rivals [--python PATH]

graph-tool is not installed by pip, so it runs in the interpreter that `--python` names.
"""

import argparse
import json
import subprocess

import igraph as ig
import numpy as np

import nx_misssbm as ms
from tests.benchmarks.measure import header, row, timed
from tests.benchmarks.planted import as_igraph, planted_edges

N_NODES, N_BLOCKS, MEAN_DEGREE = 20_000, 10, 20

_GRAPH_TOOL = """
import json, sys, time
import graph_tool, graph_tool.inference
graph_tool.seed_rng(1)
g = graph_tool.Graph(directed=False)
g.add_edge_list(json.load(sys.stdin))
start = time.perf_counter()
state = graph_tool.inference.minimize_blockmodel_dl(g)
print(json.dumps([time.perf_counter() - start, state.get_blocks().a.tolist()]))
"""


def graph_tool(g, python):
    edges = json.dumps(g.get_edgelist())
    done = subprocess.run([python, "-c", _GRAPH_TOOL], input=edges, capture_output=True, text=True)
    if done.returncode:
        print(f"graph-tool is left out: {done.stderr.strip().splitlines()[-1]}")
        return None
    return json.loads(done.stdout)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--python", default="/usr/bin/python3")
    python = parser.parse_args().python
    edges = planted_edges(N_NODES, N_NODES * MEAN_DEGREE // 2, N_BLOCKS, np.random.default_rng(0))
    g = as_igraph(N_NODES, *edges, N_BLOCKS)
    ms.fit_sbm(g, 2, write=False)  # compiles

    ours, fit = timed(ms.fit_sbm, g, seed=0)
    seconds, clustering = timed(g.community_leiden, "modularity", n_iterations=-1)
    results = {
        "nx-misssbm": (ours, fit.labels.tolist()),
        "igraph's Leiden": (seconds, clustering.membership),
        "graph-tool": graph_tool(g, python),
    }
    header("Program", "Blocks", "ARI", "s", "Against nx-misssbm")
    for name, result in results.items():
        if result:
            seconds, labels = result
            labels = np.unique(labels, return_inverse=True)[1].tolist()
            ari = ig.compare_communities(labels, g.vs["planted"], "adjusted_rand")
            row(name, max(labels) + 1, f"{ari:.4f}", f"{seconds:.2f}", f"{seconds / ours:.2f}")


if __name__ == "__main__":
    main()
