"""Surveys of real networks, with the number of blocks left open.

python -m tests.benchmarks.real {small,speed,choices,cliffs,groups,optima} [--folder DIR] ...

Half of each network's nodes are interviewed, and a directed network is made undirected. A time is
the median over the seeds, once compiled, on the survey of seed 0.
"""

import json
import os
import pickle
import random
import subprocess
import sys
import warnings
from statistics import geometric_mean, median

import numpy as np

import nx_misssbm as ms
from tests.benchmarks import networks
from tests.benchmarks.measure import ROOT, checkout, header, python_in, row, timed
from tests.benchmarks.networks import LABELLED, LARGE, SMALL, UNLABELLED, survey
from tests.benchmarks.scores import agreement
from tests.cases import SHARED
from tests.simulated import DESIGNS, MODELS, NODE_CENTRED, covariates_for, sampled, sampling_of

MIDDLING = "polblogs", "cora_db", "cora", "email", "netscience", "yeast", "power"
#: A network with fewer nodes is a small one.
MANY_NODES = 1000
N_RESTARTS = 5

_GRAPH_TOOL = """
import json, sys, time
import graph_tool.all, numpy
n, edges, seeds = json.load(sys.stdin)
g = graph_tool.Graph(directed=False)
g.add_vertex(n)
g.add_edge_list(edges)
for seed in seeds:
    graph_tool.seed_rng(seed + 1)
    numpy.random.seed(seed)
    start = time.perf_counter()
    graph_tool.inference.minimize_blockmodel_dl(g)
    print(time.perf_counter() - start)
"""
_ICLS = """
import pickle, sys
import nx_misssbm as ms
for g, model, seed in pickle.load(sys.stdin.buffer):
    print(ms.fit_sbm(g, design="node", model=model, seed=seed, write=False).icl)
"""


def chosen(options, usual):
    return networks.chosen(options, usual, undirected=True)


def our_seconds(g, seeds, design="node", **options):
    def once(seed):
        return timed(ms.fit_sbm, g.copy(), design=design, seed=seed, **options)[0]

    once(0)  # compiles
    return median(map(once, seeds))


def graph_tool_seconds(g, python, seeds, **environment):
    """The time for each seed, in one process."""
    given = json.dumps([g.vcount(), g.get_edgelist(), seeds])
    try:
        printed = subprocess.check_output(
            [python, "-Wignore", "-c", _GRAPH_TOOL],
            input=given,
            text=True,
            env=os.environ | environment,
        )
    except (OSError, subprocess.CalledProcessError):
        sys.exit(f"graph-tool did not run in {python}. Pass --python PATH, a Python that has it.")
    return [float(line) for line in printed.split()]


def small(options, some=None):
    """Each model, with the design open too, against graph-tool. Both have one thread."""
    header("Network", "Nodes", "Edges", "graph-tool, s", *MODELS, "Two threads over one")
    table = []
    for network in some or chosen(options, SMALL):
        g, seeds = survey(network.graph, 0), options.seeds
        _, *theirs = graph_tool_seconds(g, options.python, [0, *seeds], OMP_NUM_THREADS="1")
        one, two = np.transpose(
            [[our_seconds(g, seeds, "auto", model=m, n_jobs=k) for k in (1, 2)] for m in MODELS]
        )
        table.append([*(median(theirs) / one), geometric_mean(two / one)])
        cells = (f"{seconds:.3f} s, ×{median(theirs) / seconds:.2f}" for seconds in one)
        row(network.name, *_sizes(g), f"{median(theirs):.3f}", *cells, f"{table[-1][-1]:.2f}")
    *ratios, threads = map(geometric_mean, np.transpose(table))
    row("Geometric mean", "", "", "", *(f"×{ratio:.2f}" for ratio in ratios), f"{threads:.2f}")
    print(f"\nGeometric mean over the three models: ×{geometric_mean(ratios):.2f}")


def speed(options):
    """`small`, and then each model against graph-tool, and communities against Leiden."""
    every = chosen(options, SMALL + MIDDLING + LARGE)
    if smaller := [each for each in every if each.graph.vcount() < MANY_NODES]:
        small(options, smaller)
    if not (larger := [each for each in every if each.graph.vcount() >= MANY_NODES]):
        return
    header("Network", "Nodes", "Edges", "graph-tool, s", *MODELS, "Leiden, s", "Times Leiden")
    ratios = {}
    for network in larger:
        g = survey(network.graph, 0)
        (theirs,) = graph_tool_seconds(g, options.python, [0])
        rival = median(timed(leiden, g, seed)[0] for seed in options.seeds)
        ours = [our_seconds(g, options.seeds, model=model) for model in MODELS]
        ratios[network.name] = geometric_mean(theirs / seconds for seconds in ours)
        cells = [f"{seconds:.2f} s, ×{theirs / seconds:.1f}" for seconds in ours]
        cells += [f"{rival:.2f}", f"{ours[-1] / rival:.1f}"]
        row(network.name, *_sizes(g), f"{theirs:.1f}", *cells)
    print(f"\nGeometric mean: ×{geometric_mean(ratios.values()):.1f}")
    if set(LARGE) < set(ratios):
        print(f"On {' and '.join(LARGE)}: ×{geometric_mean(map(ratios.get, LARGE)):.1f}")


def _sizes(g):
    return f"{g.vcount():,}", f"{g.ecount():,}"


def leiden(g, seed=0):
    random.seed(seed)  # igraph draws from Python's generator
    return g.community_leiden("modularity", n_iterations=-1).membership


def choices(options):
    """What it costs to let ICL choose the design or the model."""
    header("Network", 'design="auto" over "node"', 'model="auto" over its three apart')
    for network in chosen(options, ("yeast", *LARGE)):
        g, seeds = survey(network.graph, 0), options.seeds
        apart = [our_seconds(g, seeds, model=model) for model in MODELS]
        any_design, any_model = our_seconds(g, seeds, "auto"), our_seconds(g, seeds, model="auto")
        row(network.name, f"{any_design / apart[0]:.2f}", f"{any_model / sum(apart):.2f}")


def cliffs(options):
    """Each model's time under each design, over its time under "dyad" or "node". One thread."""
    for network in chosen(options, ["football"]):
        whole, rng = network.graph, np.random.default_rng(0)
        n, labels = whole.vcount(), ms.fit_sbm(whole, seed=0, write=False).labels
        # The sampling rates are for three blocks, so the network's own are laid out and cut.
        whole.vs["block"] = (3 * labels.argsort(kind="stable").argsort() // n).tolist()
        whole.vs["x"] = rng.normal(size=n).tolist()
        header(f"{network.name}: design", "Observed", *MODELS)
        for designs in [d for d in DESIGNS if d not in NODE_CENTRED], NODE_CENTRED:
            settings = {d: sampling_of(d, np.mean(whole.degree())) for d in designs}
            samples = {d: sampled(whole, d, rng, **settings[d]) for d in designs}
            # The designs take turns, so that a drift in the machine's speed meets them all alike.
            turns = [
                [[_seconds_under(g, d, m, seed) for d, g in samples.items()] for m in MODELS]
                for seed in (0, *options.seeds)
            ]
            times = np.median(turns[1:], axis=0).T
            for (design, g), own in zip(samples.items(), times, strict=True):
                if design in NODE_CENTRED:
                    share = f"{np.mean(g.vs['observed']):.0%} of nodes"
                else:
                    share = f"{ms.describe(g).sampling_rate:.0%} of pairs"
                pairs = zip(own, own / times[0], strict=True)
                row(design, share, *(f"{seconds:.3f} s, ×{ratio:.1f}" for seconds, ratio in pairs))


def _seconds_under(g, design, model, seed):
    given = {"model": model, "seed": seed, "n_jobs": 1, **covariates_for(design)}
    return timed(ms.fit_sbm, g.copy(), design=design, **given)[0]


def groups(options):
    """Agreement with the known groups, at the model's own number of blocks and at the known one."""
    if not (labelled := [each for each in chosen(options, LABELLED) if each.groups]):
        sys.exit("No network has known groups. Pass --groups ATTRIBUTE.")
    stored = [_stored_agreement(network) for network in labelled]
    header("Network", *MODELS, "their groups", "Leiden", *["graph-tool, stored"] * any(stored))

    def report(name, scores, theirs, digits=2):
        cells = [*np.reshape(scores[:-1], (-1, 2)), scores[-1:], *[theirs] * any(stored)]
        row(name, *(" / ".join(f"{x:.{digits}f}" for x in cell) for cell in cells))

    table = []
    for network, theirs in zip(labelled, stored, strict=True):
        found, sizes = [], (None, len(set(network.groups) - {None}))
        for seed in options.seeds:
            g = survey(network.graph, seed)
            fits = [
                ms.fit_sbm(g, size, "node", model=model, seed=seed, write=False)
                for model in MODELS
                for size in sizes
            ]
            broad = (_group_labels(fits[-2], size) for size in sizes)
            partitions = [*(fit.labels for fit in fits), *broad, leiden(g)]
            found.append([agreement(network.groups, g, labels) for labels in partitions])
        table.append(np.mean(found, axis=0))
        report(network.name, table[-1], theirs)
    report("Mean", np.mean(table, axis=0), np.mean(stored, axis=0) if all(stored) else [], 3)


def _group_labels(fit, size):
    groups = fit.groups(size and min(size, len(fit.communities()) - len(fit.background)))
    place = {node: k for k, group in enumerate(groups) for node in group}
    return [place[node] for node in fit.nodes]


def _stored_agreement(network):
    if not (network.is_reference and (file := SHARED / "peer" / "real.json").exists()):
        return []
    return json.loads(file.read_text())["agreement"].get(network.name, {}).get("graph_tool", [])


def optima(options):
    """The spread of ICL over five seeds of the fit, and each survey's ICL against a checkout's."""
    others = [options.against] if options.against else []
    titles = ["Their spread, %", "ICL against theirs, %"] * len(others)
    header("Network", "Model", "Spread over seeds, %", *titles)
    spreads, gaps = [], []
    for network in chosen(options, LABELLED + UNLABELLED + LARGE):
        surveys = [survey(network.graph, seed) for seed in options.seeds]
        runs = [(surveys[0], seed) for seed in range(1, N_RESTARTS)]
        runs += zip(surveys, options.seeds, strict=True)
        given = pickle.dumps([(g, model, seed) for model in MODELS for g, seed in runs])
        printed = [python_in(each, "-c", _ICLS, given=given).split() for each in (ROOT, *others)]
        by_model = np.array(printed, float).reshape(len(printed), len(MODELS), -1).swapaxes(0, 1)
        for model, icls in zip(MODELS, by_model, strict=True):
            restarts, (ours, *theirs) = icls[:, :N_RESTARTS], icls[:, N_RESTARTS - 1 :]
            spreads.append(100 * np.ptp(restarts, axis=1) / restarts.min(axis=1))
            gaps += (own := [100 * (ours / each - 1) for each in theirs])
            cells = (", ".join(f"{gap:+.2f}" for gap in each) for each in own)
            row(network.name, model, *(f"{x:.2f}" for x in spreads[-1]), *cells)
    summary = [f"{np.mean(gaps):+.2f}, and at worst {np.max(gaps):+.2f}"] if others else []
    row("Mean", "", *(f"{x:.2f}" for x in np.mean(spreads, axis=0)), *summary)


def main():
    tables = {table.__name__: table for table in (small, speed, choices, cliffs, groups, optima)}
    lines = "".join(f"\n{name:9}{table.__doc__}" for name, table in tables.items())
    parser = networks.parser(__doc__ + lines, tables)
    parser.add_argument("--python", default="/usr/bin/python3", help="one that has graph-tool")
    parser.add_argument("--against", type=checkout, metavar="DIR", help="another checkout")
    options = parser.parse_args()
    warnings.simplefilter("ignore", ms.FitWarning)
    tables[options.table](options)


if __name__ == "__main__":
    main()
