"""Whether the time and memory of reading a table grow in step with it. Needs Linux.

python -m tests.benchmarks.tables [PAIRS]
"""

import sys
import tempfile
from pathlib import Path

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


def main(m=50_000):
    with tempfile.TemporaryDirectory() as folder:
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
