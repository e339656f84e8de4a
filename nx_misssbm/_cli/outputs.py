"""The files that the command writes: checked before the work, and written after it."""

import os
import warnings
from argparse import Namespace
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from unicodedata import normalize

import nx_misssbm as ms

from .._base.errors import InputError, warn
from .._base.types import Graph
from .._io.atomic import keep_copy, replacing, require_writable, write_text
from .._io.paths import as_path, extension, split_name
from .._io.tables.writer import write_table
from .._io.write import check_graph_target, graph_text

_PICTURES = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg", ".tif", ".tiff")
_TABLES = (".csv", ".tsv", ".txt")
_ENRICHMENT = ("block", "term", "count", "block_size", "term_size", "p_value", "q_value")


def check_outputs(arguments: Namespace) -> None:
    """Raise anything that would otherwise waste a fit."""
    graphs = [arguments.output, arguments.imputed, *_draw_paths(arguments)]
    tables = [arguments.blocks_csv, arguments.missing_csv, arguments.enrichment_csv]
    for path in filter(None, graphs):
        check_graph_target(path)
    for path in filter(None, tables):
        check_table(path)
    if arguments.plot:
        check_plot(arguments.plot)
    # Only the main output is meant to hold all that the input did, and may take its place.
    others = [*graphs[1:], *tables, arguments.plot]
    require_distinct(others, [arguments.input, arguments.nodes, graphs[0]])


def check_table(path: Path) -> None:
    if extension(path) not in _TABLES:
        raise InputError(f"Cannot write a table to {path}. End the name in .csv or .tsv.")
    require_writable(path)


def require_distinct(outputs: Sequence[Path | None], in_use: Sequence[Path | None]) -> None:
    taken = {_identity(path): path for path in in_use if path}
    for path in filter(None, outputs):
        if other := taken.get(identity := _identity(path)):
            alias = f", since it may be the same file as {other}" * (other != path)
            raise InputError(
                f"{path} is also an input or another output{alias}. Choose another name."
            )
        taken[identity] = path


def _identity(path: Path) -> Hashable:
    """The disk says which file exists under a name. A new one may go by any case or accent form."""
    real = os.path.realpath(as_path(path))
    with suppress(OSError):
        if (status := os.stat(real)).st_ino:  # some network drives number no files
            return status.st_dev, status.st_ino
    return normalize("NFD", real).casefold()


def check_plot(path: Path) -> None:
    if path.suffix.lower() not in _PICTURES:
        raise InputError(f"Cannot draw to {path}. End the name in one of {', '.join(_PICTURES)}.")
    if not find_spec("matplotlib"):
        raise InputError("--plot needs matplotlib. Install it: pip install 'nx-misssbm[plot]'")
    require_writable(path)


def _draw_paths(arguments: Namespace) -> list[Path]:
    if not arguments.draws:
        return []
    path, n = arguments.draws, arguments.n_draws
    stem, ending = split_name(path)
    return [path.with_name(f"{stem}-{k:0{len(str(n))}}{ending}") for k in range(1, n + 1)]


def write_results(G: Graph, fit: "ms.Fit", arguments: Namespace, lacks: list[str]) -> None:
    """`lacks` names what the input holds and `G` does not."""
    if arguments.output:
        _write_output(G, arguments, lacks)
    if arguments.blocks_csv:
        write_records(
            arguments.blocks_csv, ("node", "block", "confidence", "observed"), fit.node_records()
        )
    if arguments.missing_csv:
        pairs = fit.top_missing(arguments.top)
        write_table(arguments.missing_csv, ("source", "target", "probability"), pairs)
    if arguments.imputed:
        ms.write_graph(ms.impute(G, fit), arguments.imputed)
    if paths := _draw_paths(arguments):
        draws = ms.draw_graphs(G, fit, len(paths), seed=arguments.seed)
        for path, completed in zip(paths, draws, strict=True):
            ms.write_graph(completed, path)


def write_page(fit: "ms.Fit", path: Path, strip: Any) -> None:
    from .._plots import save_page

    with replacing(path) as draft:
        save_page(fit, draft, strip)


def _write_output(G: Graph, arguments: Namespace, lacks: list[str]) -> None:
    """Write the graph, and keep any input that it replaces while holding less."""
    path = as_path(arguments.output)
    with warnings.catch_warnings(record=True) as losses:
        text = graph_text(G, path)
    for loss in losses:
        warn(str(loss.message), loss.category)
    if (losses or lacks) and path.exists() and path.samefile(as_path(arguments.input)):
        which = f" ({'; '.join(dict.fromkeys(lacks))})" * bool(lacks)
        warn(f"The old {path.name} held more{which}, and is kept as {keep_copy(path)}.")
    write_text(path, text)


def write_enrichment(tests: Sequence[Mapping[str, Any]], path: Path) -> None:
    write_records(path, _ENRICHMENT, tests)


def write_records(path: Path, fields: Sequence[str], records: Sequence[Mapping[str, Any]]) -> None:
    write_table(path, fields, ([record[field] for field in fields] for record in records))
