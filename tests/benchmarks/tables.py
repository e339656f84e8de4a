"""Reading an edge list against pandas with NetworkX, and how every layout scales. Needs Linux.

python -m tests.benchmarks.tables [PAIRS]
"""

import sys
import tempfile
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd

import nx_misssbm as ms
from tests.benchmarks.measure import cpu_timed, header, row, timed_with_memory


def tables(folder, m):
    """A title, a source of about `m` pairs or ten times as many entries, and its options."""
    rng, n = np.random.default_rng(0), m // 10
    ties = pd.DataFrame(rng.integers(1, n, size=(m, 3)), columns=["from", "to", "weight"])
    named = ties["to"].to_numpy()[: 10 * n].reshape(n, 10)

    def saved(name, lines):
        (folder / name).write_text("\n".join(lines))
        return folder / name

    def joined(rows, separator=" "):
        return [separator.join(map(str, cells)) for cells in rows]

    yield "edge list", saved("e.csv", [ties.to_csv(index=False)]), {}
    yield "data frame", ties, {}
    lines = (f"{u} {v} {{'weight': {w}}}" for u, v, w in ties.to_numpy().tolist())
    yield "NetworkX's edge list", saved("e.edgelist", lines), {}
    side = int((10 * m) ** 0.5)
    yield "matrix", saved("m.txt", joined((rng.random((side, side)) < 0.1).astype(int))), {}
    sheet = [["id", *(f"friend{k}" for k in range(10))], *np.column_stack([range(n), named])]
    yield "nominations", saved("n.csv", joined(sheet, ",")), {"layout": "nominations"}
    yield "adjacency list with a hub", saved("h.adjlist", joined([range(m), *zip(range(m))])), {}
    yield "SIF", saved("s.sif", joined((i, "pp", *js) for i, js in enumerate(named))), {}
    yield "DL", saved("d.dl", [f"DL N={n} FORMAT=EL1 DATA:", *joined(ties.to_numpy())]), {}
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for cells in [list(ties), *ties.to_numpy().tolist()]:
        sheet.append(cells)
    book.save(folder / "b.xlsx")
    yield "workbook", folder / "b.xlsx", {}


def measure(source, options):
    """The seconds of CPU time, and the peak in GB."""
    seconds, (_, peak, _) = cpu_timed(
        timed_with_memory, ms.read_graph, source, directed=True, **options
    )
    return seconds, peak


def with_pandas(path, directed):
    kind = nx.DiGraph if directed else nx.Graph
    return nx.from_pandas_edgelist(
        table := pd.read_csv(path), edge_attr=list(table)[2:] or None, create_using=kind
    )


def against_pandas(path, m):
    """Distinct pairs at a mean degree of 20. The readers take turns, and their best times count."""
    rng = np.random.default_rng(0)
    ties = pd.DataFrame(rng.integers(m // 10, size=(m, 2)), columns=["source", "target"])
    ties = ties.drop_duplicates()
    named = "p" + ties.astype(str)
    for title, table, directed in (
        ("numbers", ties, False),
        ("names", named, False),
        ("names, directed", named, True),
        ("names and counts", named.assign(weight=rng.integers(1, 50, len(ties))), False),
        ("names and reals", named.assign(weight=rng.random(len(ties))), False),
    ):
        table.to_csv(path, index=False)
        readers = ms.read_graph, with_pandas
        rounds = [[cpu_timed(f, path, directed=directed)[0] for f in readers] for _ in range(3)]
        ours, theirs = np.min(rounds, axis=0)
        row(f"{m:,}", title, f"{ours:.2f}", f"{theirs:.2f}", f"{ours / theirs:.2f}")


def main(m=50_000):
    with tempfile.TemporaryDirectory() as folder:
        header("Rows", "Columns", "`read_graph`, s", "pandas and NetworkX, s", "Ratio")
        for size in (2 * m, 20 * m):
            against_pandas(Path(folder, "ties.csv"), size)
        small, large = (
            {
                title: measure(source, options)
                for title, source, options in tables(Path(folder), size)
            }
            for size in (m, 4 * m)
        )
    header(f"{4 * m:,} pairs", "s", "GB", "Time against a quarter", "Memory against a quarter")
    for title, (seconds, peak) in large.items():
        ratios = np.divide(large[title], small[title])
        row(title, f"{seconds:.1f}", f"{peak:.2f}", *(f"{ratio:.1f}" for ratio in ratios))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
