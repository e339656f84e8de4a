"""Opening what a user passes: a file, a sheet of a workbook, or a data frame."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._base.errors import InputError
from .._graphs.adjacency import is_frame, is_unlabelled
from .formats import pajek
from .options import Options
from .paths import as_path, extension
from .tables import frames, layouts, ucinet
from .tables.grid import Grid
from .tables.workbook import Workbook
from .text import blaming, is_archive, read_bytes, text_of

_GRAPHS = (".graphml", ".gml", ".gexf", ".net", ".paj", ".dl")
_WORKBOOKS = (".xlsx", ".xlsm", ".xls")
_TABLES = (".csv", ".tsv", ".txt", ".tab", ".dat", "", ".sif", *layouts.LAYOUTS, *_WORKBOOKS)


@dataclass
class Source:
    #: The file, or what a message calls a data frame.
    name: Path | str
    content: str | Grid
    #: The extension that the content deserves.
    suffix: str = ""
    sheet: str | None = None


def open_pairs(given: Any, options: Options) -> Source:
    if is_frame(given):
        is_matrix = options.layout in ("matrix", "bipartite")
        return _frame("The data frame", given, is_matrix and not is_unlabelled(given.index))
    path = as_path(given)
    if (suffix := extension(path)) not in (*_TABLES, *_GRAPHS):
        raise InputError(
            f"{path}: The format {suffix!r} is unknown. Save the graph as .graphml, .gml, .gexf, "
            ".net or .dl, or as a table in .csv, .tsv, .txt or .xlsx."
        )
    if options.layout and suffix in _GRAPHS:
        raise InputError(f"{path}: Only a table has a layout. Leave out layout= (--layout).")
    source = _file(path, options.encoding, lambda book: book.sheet_of_pairs(options.sheet))
    if options.layout and suffix == ".sif":
        source.suffix = ""
    elif isinstance(text := source.content, str) and suffix in _TABLES and not options.layout:
        # DL and Pajek are often saved as .txt or .dat.
        source.suffix = ".dl" if ucinet.is_dl(text) else ".net" if pajek.is_pajek(text) else suffix
    return source


def open_nodes(given: Any, pairs: Source, nodes: list[Any], options: Options) -> Source:
    """The table of the graph's `nodes`. It may be another sheet of the workbook of `pairs`."""
    if is_frame(given):
        is_whole = set(map(str, given.index)) == set(map(str, nodes))
        may_name = "node" not in options.roles and (is_whole or not is_unlabelled(given.index))
        return _frame("The data frame of nodes", given, may_name)
    path = as_path(given)
    taken = pairs.sheet if pairs.sheet and path.exists() and path.samefile(pairs.name) else None
    wanted = None if pairs.sheet or pairs.suffix == ".dl" else options.sheet
    return _file(path, options.encoding, lambda book: book.sheet_of_nodes(wanted, taken))


def _frame(name: str, frame: Any, index_may_name: bool) -> Source:
    with blaming(name):
        return Source(name, frames.grid_of(frame, index_may_name))


def _file(path: Path, encoding: str | None, sheet_of: Callable[[Workbook], str]) -> Source:
    with blaming(path):
        data, suffix = read_bytes(path), extension(path)
        if suffix in _WORKBOOKS and is_archive(data):  # some programs call text .xls
            book = Workbook(data)
            return Source(path, book.grid(sheet := sheet_of(book)), suffix, sheet)
        return Source(path, text_of(data, encoding, path.name), suffix)
