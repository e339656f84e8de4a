"""Surveys of real networks, with the number of blocks left open.

python -m tests.benchmarks.real {speed,groups,optima,choices} [--python PATH]

Half of each network's nodes are interviewed. The networks and their scoring are in `shared/`, and
need scikit-learn. graph-tool is not installed by pip, so it runs in the interpreter of `--python`.
"""

import argparse
import json
import runpy
import subprocess
import warnings
from statistics import geometric_mean, median
from types import SimpleNamespace

import numpy as np

import nx_misssbm as ms
from tests.benchmarks.measure import header, row, timed
from tests.cases import SHARED
from tests.simulated import MODELS

real = SimpleNamespace(**runpy.run_path(str(SHARED / "peer" / "real.py")))
STORED = json.loads((SHARED / "peer" / "real.json").read_text())

_GRAPH_TOOL = """
import json, sys, time
import graph_tool.all
graph_tool.seed_rng(1)
n, edges = json.load(sys.stdin)
g = graph_tool.Graph(directed=False)
g.add_vertex(n)
g.add_edge_list(edges)
start = time.perf_counter()
graph_tool.inference.minimize_blockmodel_dl(g)
print(time.perf_counter() - start)
"""


def survey(name, seed=0):
    return real.survey(real.load(name), seed)


def fit(g, n_blocks=None, design="node", **options):
    return ms.fit_sbm(g, n_blocks, design, **options)


def median_seconds(g, **options):
    return median(timed(fit, g, seed=seed, **options)[0] for seed in range(3))


def graph_tool_seconds(g, python):
    given = json.dumps([g.vcount(), g.get_edgelist()])
    return float(subprocess.check_output([python, "-c", _GRAPH_TOOL], input=given, text=True))


def speed(python):
    """Each model against graph-tool, and communities against Leiden."""
    fit(survey("email").graph(), design="auto", model="auto")  # compiles
    header("Network", "Nodes", "Edges", "graph-tool, s", *MODELS, "Leiden, s", "Times Leiden")
    ratios = {}
    for name in [*real.LABELLED, *real.UNLABELLED, *real.LARGE]:
        if (g := survey(name).graph()).vcount() < 1000:
            continue
        theirs = graph_tool_seconds(g, python)
        leiden = median(timed(g.community_leiden, "modularity", n_iterations=-1)[0] for _ in "123")
        ours = [median_seconds(g, model=model) for model in MODELS]
        ratios[name] = [theirs / seconds for seconds in ours]
        cells = [f"{seconds:.2f} s, ×{theirs / seconds:.1f}" for seconds in ours]
        sizes = f"{g.vcount():,}", f"{g.ecount():,}"
        row(name, *sizes, f"{theirs:.1f}", *cells, f"{leiden:.2f}", f"{ours[-1] / leiden:.1f}")
    large = geometric_mean(ratio for name in real.LARGE for ratio in ratios[name])
    print(f"\nGeometric mean on the large networks: ×{large:.1f}")


def choices(_):
    """What it costs to let ICL choose the design or the model."""
    fit(survey("email").graph(), design="auto", model="auto")  # compiles
    header("Network", 'design="auto" over "node"', 'model="auto" over its three apart')
    for name in ("yeast", *real.LARGE):
        g = survey(name).graph()
        apart = [median_seconds(g, model=model) for model in MODELS]
        any_design, any_model = median_seconds(g, design="auto"), median_seconds(g, model="auto")
        row(name, f"{any_design / apart[0]:.2f}", f"{any_model / sum(apart):.2f}")


def groups(_):
    """Agreement with the known groups, at the model's own number of blocks and at the known one."""
    header("Network", *MODELS, "Leiden", "graph-tool")
    table = []
    for name in real.LABELLED:
        found = []
        for seed in real.SEEDS:
            sample = survey(name, seed)
            sizes = None, len(set(sample.whole.groups))
            fits = [fit(sample.graph(), Q, model=m, seed=seed) for m in MODELS for Q in sizes]
            labels = [*(each.labels for each in fits), real.leiden(sample)]
            found.append([real.agreement(sample, each) for each in labels])
        table.append([*np.mean(found, axis=0), *STORED["agreement"][name]["graph_tool"]])
        row(name, *_in_pairs(table[-1]))
    row("Mean", *_in_pairs(np.mean(table, axis=0), 3))


def _in_pairs(scores, digits=2):
    cells = [f"{score:.{digits}f}" for score in scores]
    return *(" / ".join(cells[k : k + 2]) for k in (0, 2, 4)), cells[6], " / ".join(cells[7:])


def optima(_):
    """The plain model's ICL against the first release's, and its spread over five seeds."""
    header("Network", "Against the first release, %", "Spread over seeds, %")
    released = STORED["released_icl"] | {name: [of["icl"]] for name, of in STORED["large"].items()}
    for name, theirs in released.items():
        ours = [fit(survey(name, seed).graph(), seed=seed).icl for seed in range(len(theirs))]
        again = [ours[0], *(fit(survey(name).graph(), seed=seed).icl for seed in range(1, 5))]
        gaps = ", ".join(f"{100 * (a / b - 1):+.2f}" for a, b in zip(ours, theirs, strict=True))
        row(name, gaps, f"{100 * np.ptp(again) / min(again):.2f}")


def main():
    tables = {table.__name__: table for table in (speed, groups, optima, choices)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=tables)
    parser.add_argument("--python", default="/usr/bin/python3")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", ms.FitWarning)
    tables[arguments.table](arguments.python)


if __name__ == "__main__":
    main()
