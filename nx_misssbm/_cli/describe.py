"""``nx-misssbm describe``."""

from argparse import Namespace
from dataclasses import asdict

import nx_misssbm as ms

from .._base.errors import InputError
from .._base.tables import Table, as_text, decimal
from .._io.text import blaming
from .load import load, load_each
from .report import as_json, as_paragraphs, to_json


def run(arguments: Namespace) -> str:
    if arguments.by:
        return _run_for_each(arguments)
    found = load(arguments)
    counts = ms.describe(found.graph)
    lines = (f"{label:<18}{text}" for label, text in _spelled(counts).items())
    return as_json(found) if arguments.json else as_paragraphs(found, "\n".join(lines))


def _run_for_each(arguments: Namespace) -> str:
    counts = {}
    for name, found in load_each(arguments, arguments.by).items():
        with blaming(f"{arguments.by}={name}"):
            counts[name] = ms.describe(found.graph)
    if not counts:
        raise InputError("The tables have no rows. Save or export them again.")
    if arguments.json:
        return to_json({"networks": {name: asdict(each) for name, each in counts.items()}})
    rows = [[str(name), *_spelled(each).values()] for name, each in counts.items()]
    header = [arguments.by, *_spelled(counts[name])]
    return as_text([Table(f"{len(rows):,} networks", [header, *rows])])


def _spelled(counts: "ms.Description") -> dict[str, str]:
    return {
        "nodes": f"{counts.n_nodes:,}",
        "unobserved nodes": f"{counts.n_unobserved_nodes:,}",
        "edges": f"{counts.n_edges:,}",
        "missing pairs": f"{counts.n_missing:,}",
        "half-seen pairs": f"{counts.n_half_seen:,}",
        "sampling rate": decimal(counts.sampling_rate, 4),
        "directed": "yes" if counts.directed else "no",
    }
