"""The files that the command writes: checked before the work, and written after it."""

import json
import os
from argparse import Namespace
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import asdict
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from unicodedata import normalize

import nx_misssbm as ms

from .._base.errors import InputError, warn
from .._io.atomic import keep_copy, replacing, require_writable, write_text
from .._io.tables.writer import write_table
from .._io.text import as_path, extension, split_name
from .._io.write import check_graph_target, graph_text
from .arguments import MOST
from .load import Input

_PICTURES = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg", ".tif", ".tiff")


def check_outputs(arguments: Namespace) -> None:
    """Raise anything that would otherwise waste the work, for any command's flags."""
    flags = {name: value for name, value in vars(arguments).items() if value}
    output = flags.get("output")
    plot = flags.get("plot")
    completed = [flags.get("imputed"), *_draw_paths(arguments)]
    tables = [path for name, path in flags.items() if name.endswith("_csv")]
    for path in filter(None, [output, *completed]):
        check_graph_target(path)
    for path in tables:
        if extension(path) not in (".csv", ".tsv", ".txt"):
            raise InputError(f"Cannot write a table to {path}. End the name in .csv or .tsv.")
    if plot and plot.suffix.lower() not in _PICTURES:
        raise InputError(f"Cannot draw to {plot}. End the name in one of {', '.join(_PICTURES)}.")
    if plot and not find_spec("matplotlib"):
        raise InputError("--plot needs matplotlib. Install it: pip install 'nx-misssbm[plot]'")

    # Only the main output is meant to hold all that the input did, and may take its place.
    in_use = [
        arguments.input,
        arguments.nodes,
        *flags.get("related", []),
        flags.get("data"),
        output,
    ]
    taken = {_identity(path): path for path in in_use if path}
    for path in filter(None, [*completed, *tables, plot]):
        require_writable(path)
        if other := taken.get(_identity(path)):
            alias = "" if other == path else f", since it may be the same file as {other}"
            raise InputError(f"{path} is also an input or another output{alias}. Rename it.")
        taken[_identity(path)] = path


def _identity(path: Path) -> Hashable:
    """The disk says which file exists under a name. A new one may go by any case or accent form."""
    real = os.path.realpath(as_path(path))
    with suppress(OSError):
        status = os.stat(real)
        if status.st_ino:  # some network drives number no files
            return status.st_dev, status.st_ino
    return normalize("NFD", real).casefold()


def _draw_paths(arguments: Namespace) -> list[Path]:
    if not getattr(arguments, "draws", None):
        return []
    path = arguments.draws
    n = arguments.n_draws
    if n > MOST:
        raise InputError(f"--draws writes a file for each. Keep --n-draws to {MOST:,} or fewer.")
    stem, ending = split_name(path)
    return [path.with_name(f"{stem}-{k:0{len(str(n))}}{ending}") for k in range(1, n + 1)]


def write_graphs(found: Input, fit: "ms.Fit", arguments: Namespace) -> None:
    if arguments.output:
        _write_output(found, as_path(arguments.output), as_path(arguments.input))
    if arguments.imputed:
        ms.write_graph(ms.impute(found.graph, fit), arguments.imputed)
    if arguments.draws:
        draws = ms.draw_graphs(found.graph, fit, arguments.n_draws, seed=arguments.seed)
        for path, completed in zip(_draw_paths(arguments), draws, strict=True):
            ms.write_graph(completed, path)


def _write_output(found: Input, path: Path, source: Path) -> None:
    """Write the graph, and keep its `source` if it replaces that while holding less."""
    text, losses = graph_text(found.graph, path)
    for loss in losses:
        warn(loss)
    if (losses or found.lacks) and path.exists() and path.samefile(source):
        which = "; ".join(dict.fromkeys(found.lacks)) or "what the format cannot"
        warn(f"The old {path.name} held more ({which}), and is kept as {keep_copy(path)}.")
    write_text(path, text)


def write_records(path: Path, records: list[dict[str, Any]], fields: Sequence[str] = ()) -> None:
    """`fields` is the header, which is needed where there may be no record."""
    fields = fields or list(records[0])
    write_table(path, fields, ([record[name] for name in fields] for record in records))


def write_picture(path: Path, result: Any, strip: Any = None) -> None:
    from .._plots.page import save_page

    with replacing(path) as draft:
        save_page(result, draft, strip)


def with_account(found: Input, *paragraphs: str) -> str:
    return "\n\n".join(filter(None, [*paragraphs, "\n".join(found.account)]))


def as_json(found: Input, **results: Any) -> str:
    """One object with the counts, the `results`, and how any tables were taken."""
    reading = {"reading": found.account} if found.account else {}
    return strict_json(asdict(ms.describe(found.graph)) | results | reading)


def strict_json(value: Any) -> str:
    """Strict JSON has no infinity and no NaN, so a second pass makes them null."""
    loose = json.dumps(value, default=lambda array: array.tolist())
    return json.dumps(json.loads(loose, parse_constant=lambda _: None))


def write_frame(path: Path, frame: Any) -> None:
    """NaN is a blank."""
    write_table(
        path, list(frame), frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    )
