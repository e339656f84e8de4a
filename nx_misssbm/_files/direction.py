"""Settling whether pairs are ordered, from what the file declares and the user asks."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from .._base.errors import InputError, warn
from .._graphs.columns import Columns
from .._observations.observation import pair_keys

_DIRECTED, _UNDIRECTED = "directed=True (--directed)", "directed=False (--undirected)"


def direction_named(word: str, known: Mapping[str, bool], default: bool | None) -> bool | None:
    """Whether a file's `word` means directed."""
    if (key := word.strip().lower()) and key not in known:
        warn(f"The direction {word!r} is unknown, and was ignored. Write directed or undirected.")
    return known.get(key, default)


def declared_direction(
    default: bool | None, own: Iterable[bool | None], requested: bool | None
) -> bool | None:
    """What a file declares, given its `default` and what each edge says for itself."""
    kinds = {default if kind is None else kind for kind in own} or {default}
    if kinds >= {True, False} and requested is not False:
        raise InputError(
            "The file mixes directed and undirected edges. Make them all of one kind, or pass "
            f"{_UNDIRECTED}."
        )
    return max(kinds - {None}, default=None)  # type: ignore[type-var]


def settle_direction(columns: Columns, requested: bool | None, is_weighted: bool) -> Columns:
    declared = columns.directed
    if requested and declared is False:
        raise InputError(
            "The file declares itself undirected, so the order of a pair's ends means nothing. "
            f"Leave out {_DIRECTED}."
        )
    columns = replace(columns, directed=bool(declared if requested is None else requested))
    if columns.directed or declared is False:
        return columns
    if columns.graph.pop("reveals", None) == "row":
        warn("Dropped reveals='row': read as undirected, an observed node reveals all its pairs.")
    both_ways, one_way = _reciprocity(columns)
    listed, columns = len(columns.source), _without_repeats(columns)
    if is_weighted and listed - len(columns.source) > both_ways:
        warn(
            "Rows that repeat a pair with the same values count once, so their weights were not "
            "added up. If they are separate events, add a column that numbers the rows."
        )
    if requested is None and both_ways and one_way:
        warn(
            f"Read as undirected, though {both_ways:,} pair(s) are listed both ways and "
            f"{one_way:,} one way. Say which is meant with {_DIRECTED} or {_UNDIRECTED}."
        )
    return columns


def warn_if_only_drawn_directed(columns: Columns) -> None:
    if columns.directed and len(columns.source) and not _reciprocity(columns)[0]:
        warn(
            "Read as directed, as the file declares, though no pair is listed both ways. Cytoscape "
            f"and yEd declare every graph so. Say which is meant with {_DIRECTED} or {_UNDIRECTED}."
        )


def _reciprocity(columns: Columns) -> tuple[int, int]:
    """How many pairs are listed in both orders, and how many in one."""
    keys = pair_keys(columns.source, columns.target, len(columns.nodes), False)
    up, down = keys[columns.source < columns.target], keys[columns.source > columns.target]
    both_ways = len(np.intersect1d(up, down))
    return both_ways, len(np.union1d(up, down)) - both_ways


def _without_repeats(columns: Columns) -> Columns:
    """List each unordered pair once, or once for each set of attributes that it comes with."""
    keys = columns.pair_keys()
    _, pair, copies = np.unique(keys, return_inverse=True, return_counts=True)
    keep, seen = np.ones(len(keys), bool), set()
    first: dict[int, str] = {}
    for k in np.flatnonzero(copies[pair] > 1).tolist():
        entry = pair[k], repr([values[k] for values in columns.edge.values()])
        keep[k], status = entry not in seen, _status(columns, k)
        seen.add(entry)
        if (earlier := first.setdefault(pair[k], status)) != status:
            u, v = (
                columns.nodes[end[(pair == pair[k]).argmax()]]
                for end in (columns.source, columns.target)
            )
            raise InputError(
                f"The pair ({u!r}, {v!r}) is listed both as {earlier} and as {status}. Keep the "
                f"entry that is right, or pass {_DIRECTED} if ties have a direction."
            )
    return columns if keep.all() else columns.keeping_edges(keep)


def _status(columns: Columns, position: int) -> str:
    for flag, status in (("observed", "missing"), ("present", "a non-edge")):
        if flag in columns.edge and columns.edge[flag][position] is False:
            return status
    return "an edge"
