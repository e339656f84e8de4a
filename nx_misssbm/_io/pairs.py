"""From reports to pairs: the one place that settles direction and merges rows."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from .._base.errors import InputError, warn
from .._base.types import EDGE, MISSING, NON_EDGE, Bools, Ints
from .columns import Columns, Reading
from .graphs.flags import OUTCOME_NAMES
from .graphs.reporters import REPORTER, name_reporters, read_reporters
from .options import how_to_name

_DIRECTED = "directed=True (--directed)"
_UNDIRECTED = "directed=False (--undirected)"
SAY_WHICH = f"Say which is meant with {_DIRECTED} or {_UNDIRECTED}."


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
    if True in kinds:
        return True
    return False if False in kinds else None


def make_pairs(reading: Reading, requested: bool | None) -> None:
    """List a tie once though both ends reported it, and remember which of them did."""
    columns, declared = reading.columns, reading.columns.directed
    if requested and declared is False:
        raise InputError(
            "The file declares itself undirected, or joins two kinds of node, so its ties have no "
            f"direction. Leave out {_DIRECTED}."
        )
    columns.directed = bool(declared if requested is None else requested)
    if reading.account:
        reading.account.append("directed" if columns.directed else "undirected")
    has_reporters = reading.is_survey and REPORTER in columns.edge
    if not has_reporters and (columns.directed or declared is False):
        return
    if not columns.directed and columns.graph.get("reveals") == "row":
        reading.is_survey = True

    source, target = columns.source, columns.target
    pair = pd.factorize(columns.pair_keys())[0]
    reported, outcome = _reported(columns), _outcomes(columns)
    # Whether each row says that its lower end reported a tie, and whether its higher end did.
    named = np.where(source > target, reported[::-1], reported)
    named &= (outcome == EDGE) & (source != target)
    n_ends = np.sum([np.bincount(pair, end) > 0 for end in named], axis=0)
    one_way = np.count_nonzero(n_ends == 1)
    both_ways = np.count_nonzero(n_ends == 2)
    is_in_doubt = requested is None and not columns.directed and reading.layout != "matrix"
    if is_in_doubt and both_ways and one_way:
        warn(
            f"Read as undirected, though {both_ways:,} pair(s) are listed both ways and "
            f"{one_way:,} one way. {SAY_WHICH}"
        )

    row, keep = _merged(reading, pair, outcome, np.where(reported[0], source, target))
    if columns.directed or (one_way and (both_ways or reading.is_survey)):
        named = np.array([np.bincount(row, end)[row] > 0 for end in named])
        lower, higher = np.sort([source, target], axis=0)
        columns.edge[REPORTER] = name_reporters(columns.nodes, lower, higher, named)
        reading.account.append(f"{both_ways:,} tie(s) were reported by both ends")
    if not keep.all():
        reading.columns = columns.keeping_edges(keep)
        reading.account.append(f"{np.sum(~keep):,} row(s) repeat a pair, and count once")
        reading.asides.append("its repeated edges")


def _reported(columns: Columns) -> Bools:
    """Whether each row is its source's word, and whether its target's."""
    if named := columns.edge.get(REPORTER):
        found = read_reporters(columns.nodes, columns.source, columns.target, named)
        if found.any():
            del columns.edge[REPORTER]
            return found
    return np.repeat([[True], [False]], len(columns.source), axis=1)


def _outcomes(columns: Columns) -> Ints:
    outcome = np.full(len(columns.source), EDGE)
    for name, if_false in (("present", NON_EDGE), ("observed", MISSING)):
        if name in columns.edge:
            outcome[[flag is False for flag in columns.edge[name]]] = if_false
    return outcome


def _merged(reading: Reading, pair: Ints, outcome: Ints, reporter: Ints) -> tuple[Ints, Bools]:
    """For each row the first one that it repeats, or itself, and whether the row stays."""
    columns, first = reading.columns, np.arange(len(pair))
    shared = np.flatnonzero(np.bincount(pair)[pair] > 1)
    rows = pd.DataFrame({"row": first, "pair": pair, "outcome": outcome, "reporter": reporter})
    rows = rows.assign(source=columns.source).iloc[shared]
    keep = np.ones(len(pair), bool)
    keep[shared] = _stands(reading, rows)

    chosen, attributes = shared.tolist(), columns.edge.values()
    rows = rows.assign(values=[repr([values[k] for values in attributes]) for k in chosen])
    # One reporter's equal rows are separate events if they are counted, and else slips.
    repeat = rows.groupby(["pair", "values", "reporter", "source"]).cumcount()
    if "weight" not in columns.edge:
        _warn_of_lost_counts(columns, rows["row"][repeat > 0].tolist())
        repeat[:] = 0
    first[shared] = rows.groupby(["pair", "values", repeat])["row"].transform("first")
    return first, keep & (first == np.arange(len(pair)))


def _stands(reading: Reading, rows: pd.DataFrame) -> Bools:
    """Where two ends disagree, a tie goes before no answer, and that before a non-edge."""
    columns = reading.columns
    speaker = ["pair", "reporter"] if reading.is_survey else ["pair"]
    earlier = rows.groupby(speaker)[["row", "outcome"]].transform("first")
    conflicts = np.flatnonzero(earlier["outcome"] != rows["outcome"])
    if len(conflicts):
        k, row = conflicts[0], earlier["row"].iloc[conflicts[0]]
        u, v = columns.nodes[columns.source[row]], columns.nodes[columns.target[row]]
        was, now = (OUTCOME_NAMES[each["outcome"].iloc[k]] for each in (earlier, rows))
        raise InputError(
            f"The pair ({u!r}, {v!r}) is listed both as {was} and as {now}. Keep the entry that is "
            f"right, or pass {_DIRECTED} if ties have a direction. If each end spoke for itself, "
            "name the column 'reporter' in columns= (--column)."
        )
    rank = rows["outcome"].map({EDGE: 0, MISSING: 1, NON_EDGE: 2})
    return (rank == rank.groupby(rows["pair"]).transform("min")).to_numpy()


def _warn_of_lost_counts(columns: Columns, repeats: list[int]) -> None:
    for name, values in columns.edge.items():
        if repeats and type(values[repeats[0]]) in (int, float) and len(set(values)) > 1:
            warn(
                f"{len(repeats):,} row(s) repeat a pair with the same values, and count once. If "
                f"{name!r} holds counts that add up, name it with {how_to_name('weight')}."
            )
            return
