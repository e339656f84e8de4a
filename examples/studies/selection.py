"""Choosing the number of blocks and the design by ICL (Tables 1 and 2 of the paper)

Simulated networks have 100 nodes. Where the paper is silent, this study reads it plainly:

- (ρ0, ρ1) is uniform on the grid of section 4.2, 0.1 to 0.9. An NMAR draw has ρ0 ≠ ρ1, and a MAR
  draw has ρ0 = ρ1. Table 1 has NMAR draws only.
- The sampling rate is the share of pairs that a draw observed.
- Each table asks one question. Table 1 knows the design and chooses among 1 to 6 blocks. Table 2
  knows the number of blocks and chooses between "dyad" and "double-standard".

A setting is a cell, and takes the first draws of one random stream that fall in its bin. The two
tables and the two methods therefore share draws, and each cell is a fair sample of its bin.

Cells give the mean ± its standard error. The paper's figures are for ε = 0.05 alone. A ▼ marks a
cell where `collapsed`, the default method, is below the paper by more than 1.96 standard errors
of the difference, after allowing 0.005 for the paper's rounding.
"""

from collections import Counter
from itertools import product

import numpy as np
import pandas as pd
from common import EPSILONS, GRID, TOPOLOGIES, Study, fit, mean_and_error, panels, paper_model

import nx_misssbm as ms

N_NODES, SIZES = 100, range(1, 7)
METHODS = "mean-field", "collapsed"
BINS = {
    1: pd.IntervalIndex.from_breaks([0.154, 0.405, 0.656, 0.908]),
    2: pd.IntervalIndex.from_breaks([0.096, 0.367, 0.638, 0.909]),
}
#: The published figures, by table, sampling and measure: a row a bin, and a column a topology.
PAPER = {
    (1, "NMAR", "correct"): [[0.58, 0.46, 0.45], [0.95, 0.87, 0.90], [1, 0.99, 0.99]],
    (1, "NMAR", "ARI"): [[0.96, 0.84, 0.84], [0.99, 0.98, 0.98], [1, 1, 1]],
    (2, "MAR", "correct"): [[0.73, 0.67, 0.63], [1, 1, 1], [1, 1, 1]],
    (2, "NMAR", "correct"): [[0.72, 0.75, 0.75], [0.91, 0.78, 0.82], [0.91, 0.80, 0.95]],
}
PAPER_EPSILON, PAPER_DRAWS = 0.05, 500
TITLES = {
    (1, "correct"): "Table 1, right number of blocks",
    (1, "ARI"): "Table 1, adjusted Rand index",
    (2, "correct"): "Table 2, right design",
}


def simulate(topology, epsilon, rho0, rho1, seed):
    """The blocks, the adjacency matrix with NaN where missing, and the sampling rate.

    Planning rejects many draws, and on matrices it need not build a graph for any of them.
    """
    rng = np.random.default_rng(seed)
    proportions, connectivity = paper_model(topology, epsilon)
    blocks = rng.choice(len(proportions), N_NODES, p=proportions)
    i, j = np.triu_indices(N_NODES, 1)
    edge = rng.random(len(i)) < connectivity[blocks[i], blocks[j]]
    seen = rng.random(len(i)) < np.where(edge, rho1, rho0)
    A = np.zeros((N_NODES, N_NODES))
    A[i, j] = A[j, i] = np.where(seen, edge, np.nan)
    return blocks, A, seen.mean()


def plan(topology, epsilon, sampling, draws, rng):
    """Yield the draws that fill the bins, each with its bin in either table, or None."""
    tables = (1, 2) if sampling == "NMAR" else (2,)
    grid = [(a, b) for a, b in product(GRID, GRID) if (a == b) == (sampling == "MAR")]
    room = Counter({(table, k): draws for table in tables for k in range(3)})
    while room.total():
        rho0, rho1 = grid[rng.integers(len(grid))]
        task = {"topology": topology, "epsilon": epsilon, "rho0": rho0, "rho1": rho1}
        task["seed"] = int(rng.integers(2**32))
        rate = simulate(**task)[2]
        bins = {table: k for table, k in +room if rate in BINS[table][k]}
        if bins:
            room.subtract(bins.items())
            yield {**task, "bin1": bins.get(1), "bin2": bins.get(2)}


def draw(topology, epsilon, rho0, rho1, seed, bin1, bin2):
    blocks, A, rate = simulate(topology, epsilon, rho0, rho1, seed)
    G, Q = ms.from_adjacency(A, library="igraph"), len(paper_model(topology, epsilon)[0])
    sampling, design = ("MAR", "dyad") if rho0 == rho1 else ("NMAR", "double-standard")
    questions = {1: (bin1, SIZES, design), 2: (bin2, Q, ["dyad", "double-standard"])}
    for (table, (k, sizes, designs)), method in product(questions.items(), METHODS):
        if k is not None:
            fitted = fit(G, sizes, designs, seed + 1, method=method)
            yield {
                "table": table,
                "bin": k,
                "sampling": sampling,
                "rate": rate,
                "method": method,
                "n_blocks": fitted.n_blocks,
                "design": fitted.design,
                "correct": float((fitted.n_blocks, fitted.design) == (Q, design)),
                "ARI": ms.adjusted_rand(G, fitted, blocks),
            }


def is_worse(values, published, measure):
    """Whether the mean of `values` is below a published mean, beyond the error of both."""
    n, lowest = len(values), published - 0.005
    if measure == "correct":
        pooled = (values.sum() + PAPER_DRAWS * lowest) / (n + PAPER_DRAWS)
        variance = pooled * (1 - pooled)
    else:
        variance = values.var()  # the paper gives no spread, so ours stands in for it
    return values.mean() < lowest - 1.96 * np.sqrt(variance * (1 / n + 1 / PAPER_DRAWS))


def cells(records, table, measure, published):
    rows = []
    for (k, sampling, topology), cell in records.groupby(["bin", "sampling", "topology"]):
        values = {method: cell[measure][cell.method == method] for method in METHODS}
        row = {"sampling rate": str(BINS[table][k]), "sampling": sampling, "topology": topology}
        if published:
            row["paper"] = PAPER[table, sampling, measure][k][TOPOLOGIES.index(topology)]
        row |= {method: mean_and_error(values[method]) for method in METHODS}
        if published and is_worse(values["collapsed"], row["paper"], measure):
            row["collapsed"] += " ▼"
        rows.append(row)
    overall = {"sampling rate": "overall", **records.groupby("method")[measure].agg(mean_and_error)}
    if published:
        overall["paper"] = np.mean([row["paper"] for row in rows])
    return pd.DataFrame([*rows, overall]).set_index("sampling rate")


def overall(records):
    """Rates alone: the tables share draws, so the usual standard error would be too small."""
    rates = records.groupby(["epsilon", "method"]).correct.mean().unstack()[list(METHODS)]
    published = [figures for key, figures in PAPER.items() if key[2] == "correct"]
    rates.insert(0, "paper", pd.Series({PAPER_EPSILON: np.mean(published)}))
    return rates


def plot(records):
    figure, grid = panels(records.epsilon.nunique(), 3, sharex=True, sharey=True)
    for row, (epsilon, level) in zip(grid, records.groupby("epsilon"), strict=True):
        for axes, (key, group) in zip(row, level.groupby(["table", "sampling"]), strict=True):
            table, sampling = key
            for method in reversed(METHODS):
                rates = group[group.method == method].groupby("bin").correct.mean()
                axes.plot(BINS[table].mid, rates, label=method)
            if epsilon == PAPER_EPSILON:
                axes.plot(BINS[table].mid, np.mean(PAPER[*key, "correct"], axis=1), label="paper")
            question = "Blocks" if table == 1 else f"Design, {sampling}"
            axes.set_title(f"{question}, ε = {epsilon}")
    figure.supxlabel("Sampling rate (middle of the bin)", size="medium")
    figure.supylabel("Share of right answers", size="medium")
    return figure


def main():
    study = Study("selection", __doc__, draws=500)
    streams = list(product(EPSILONS[:1] if study.quick else EPSILONS, TOPOLOGIES, ("MAR", "NMAR")))
    tasks = [
        task
        for k, (epsilon, topology, sampling) in enumerate(streams)
        for task in plan(topology, epsilon, sampling, study.draws, np.random.default_rng(k))
    ]
    records = study.run(draw, tasks)

    for epsilon, level in records.groupby("epsilon"):
        for (table, measure), title in TITLES.items():
            frame = cells(level[level.table == table], table, measure, epsilon == PAPER_EPSILON)
            study.table(f"{title}, ε = {epsilon}", frame)
    study.table("Right answers over the 27 cells of both tables", overall(records))
    chosen = records[records.table == 1].groupby(["epsilon", "topology", "method"]).n_blocks
    counts = chosen.value_counts().unstack(fill_value=0)
    study.table("How often each number of blocks was chosen", counts.add_prefix("Q = "))
    study.save(plot(records))
    study.finish()


if __name__ == "__main__":
    main()
