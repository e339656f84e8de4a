"""Making a flagged graph from an adjacency matrix."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from .._base.errors import InputError, warn
from .._base.types import Floats, Graph, Ints
from .._observations.observation import pair_keys
from .columns import Attributes, Columns, Library
from .flags import is_blank


def from_adjacency(
    A: Any,
    *,
    nodes: Iterable[Hashable] | None = None,
    directed: bool = False,
    library: Library = "networkx",
) -> Graph:
    """Make a graph from a matrix of 1 (edge), 0 (non-edge) and NaN (missing).

    Parameters
    ----------
    A : array_like, pandas.DataFrame or scipy.sparse array
        A square matrix. A data frame's columns are matched to its rows by label.
        None, pandas' NA and masked entries count as NaN. The entries that a
        sparse matrix does not store are 0. Any positive number is an edge. On the diagonal only
        a 1 among entries of 0 and 1 counts, as a self-loop.
    nodes : iterable, optional
        The names of the rows. By default a data frame's labels, and else ``0 … n-1``. If they
        are those labels in another order, each keeps its own row.
    directed : bool
        Whether ``A[i, j]`` speaks of the pair from i to j only. If not, `A` must be symmetric.
    library : {"networkx", "igraph"}
        The kind of graph to return.

    Returns
    -------
    networkx.Graph or igraph.Graph
        Its edges have ``observed=True``, and each missing pair is a placeholder with
        ``observed=False``. Counts and strengths are in the edge attribute ``weight``.

    Examples
    --------
    >>> import nx_misssbm as ms
    >>> from numpy import nan
    >>> G = ms.from_adjacency([[0, 1, 0], [1, 0, nan], [0, nan, 0]], nodes="abc")
    >>> list(G.edges(data="observed"))
    [('a', 'b', True), ('b', 'c', False)]
    """
    if nodes is not None:
        nodes = nodes.tolist() if isinstance(nodes, np.ndarray) else list(nodes)
    if is_frame(A):
        A, nodes = _labelled(A, nodes)
    n, row, column, value = _entries(A)
    names = list(range(n)) if nodes is None else list(nodes)
    if len(names) != n or len(set(names) - {None}) != n:
        raise InputError(
            f"The matrix has {n:,} rows, and {len(set(names) - {None}):,} distinct names among "
            f"{len(names):,}. Give each row a name of its own."
        )
    columns = matrix_columns(names, row, column, value, directed)
    if doubt := doubt_about_weights(row[row != column], value[row != column], (n, n - 1)):
        warn(f"{doubt}. If that is wrong, write 0 for a non-edge and NaN for a missing pair.")
    return columns.build(library)


def is_frame(table: Any) -> bool:
    return all(hasattr(table, name) for name in ("columns", "index", "to_numpy"))


def is_unlabelled(axis: Any) -> bool:
    """Whether an axis of a data frame has only the numbers that pandas gives it."""
    is_range = type(axis).__name__ == "RangeIndex"
    return is_range and (axis.start, axis.step, axis.name) == (0, 1, None)


def _labelled(frame: Any, nodes: list[Any] | None) -> tuple[Any, list[Hashable]]:
    """A data frame's entries, with the columns in the order of the rows, and its nodes."""

    def key(label: Any) -> str:
        # Labels that were read from a file are numbers in the index and text in the header.
        return str(int(label) if isinstance(label, float) and label.is_integer() else label)

    labels = frame.index.tolist(), frame.columns.tolist()
    rows, columns = ({key(label): j for j, label in enumerate(axis)} for axis in labels)
    # An axis that only counts is matched by position.
    counts = [
        is_unlabelled(axis) or (list(axis) == list(range(len(axis))) and not rows.keys() & columns)
        for axis in (frame.index, frame.columns)
    ]
    if rows.keys() != columns.keys() and not any(counts):
        stray = min(rows.keys() ^ columns.keys())
        raise InputError(
            f"The rows and the columns name different nodes, such as {stray!r}. Give both every "
            "node, as A.reindex(index=nodes, columns=nodes, fill_value=0) does for a cross table, "
            "or pass A.to_numpy() to match them by position."
        )
    entries, names = frame.to_numpy(), labels[counts[0] and rows.keys() != columns.keys()]
    if entries.shape == (len(rows), len(rows)) and rows.keys() == columns.keys():
        entries = entries[:, [columns[label] for label in rows]]
    place = {key(name): j for j, name in enumerate(names)}
    are_labels = not all(counts) and entries.shape == (len(place), len(place))
    if nodes and are_labels and set(map(key, nodes)) == place.keys():
        order = [place[key(node)] for node in nodes]
        entries = entries[np.ix_(order, order)]
    return entries, names if nodes is None else nodes


def _entries(A: Any) -> tuple[int, Ints, Ints, Floats]:
    """The size of `A`, and the rows, columns and values of its entries that are not 0."""
    sparse = hasattr(A, "tocoo")
    if not sparse:
        A = _dense(A)
    if len(A.shape) != 2 or A.shape[0] != A.shape[1]:
        raise InputError(
            f"The matrix has the shape {A.shape}. Give it one row and one column for each node."
        )
    if sparse:
        A = A.tocsr(copy=True)
        A.sum_duplicates()
        A.eliminate_zeros()
        A = A.tocoo()
        return A.shape[0], A.row, A.col, A.data.astype(float)
    row, column = np.nonzero(A)
    return len(A), row, column, A[row, column].astype(float)


def _dense(A: Any) -> Any:
    try:
        array = np.asarray(A)
        if array.dtype.kind not in "biuf":
            numbers = [np.nan if is_blank(entry) else float(entry) for entry in array.flat]
            array = np.reshape(numbers, array.shape)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"Cannot read the matrix ({error}). Give rows of equal length that hold 1, 0 or NaN."
        ) from None
    return np.where(A.mask, np.nan, array) if np.ma.is_masked(A) else array


def matrix_columns(
    nodes: list[Any], row: Ints, column: Ints, value: Floats, directed: bool
) -> Columns:
    """The graph of a matrix, given by its entries that are not 0."""
    loops = row == column
    keep = ~loops | ((value == 1) & (not _are_weights(value[~loops])))
    row, column, value = row[keep], column[keep], value[keep]
    if (odd := (value < 0) | np.isinf(value)).any():
        k = odd.argmax()
        raise InputError(
            f"The entry ({nodes[row[k]]!r}, {nodes[column[k]]!r}) is {value[k]:g}. Use 0 for a "
            "non-edge, 1 or a positive weight for an edge and NaN for a missing pair."
        )
    if not directed:
        _require_symmetry(nodes, row, column, value)
        row, column, value = (array[row <= column] for array in (row, column, value))
    edge = {"observed": (~np.isnan(value)).tolist()} | weight_column(value)
    return Columns(nodes, row, column, directed, edge=edge)


def weight_column(value: Floats) -> Attributes:
    """The attribute ``weight`` of the pairs with a positive `value`, unless all those are 1."""
    if not _are_weights(value):
        return {}
    positive = value[value > 0]
    kind = int if (positive % 1 == 0).all() and positive.max() < 2**53 else float
    return {"weight": [kind(weight) if weight > 0 else None for weight in value.tolist()]}


def _are_weights(value: Floats) -> bool:
    return bool(((value > 0) & (value != 1)).any())


def doubt_about_weights(row: Ints, value: Floats, shape: tuple[int, int]) -> str | None:
    """Why the entries that are not 0, among `shape` pairs, may be something other than weights."""
    if not _are_weights(value):
        return None
    height, width = shape
    if len(value) == height * width > 6:
        return "No entry is 0, so every pair was read as an edge with a weight"
    levels, counts = np.unique(value[value > 0], return_counts=True)
    # Surveys code "no answer" as a number that stands clear of the answers, or fills a row.
    apart = np.diff(levels, prepend=levels[0]) > 2
    for level in levels[(counts > 1) & (levels > 1)][-3:].tolist():
        is_nines = set(f"{level:g}") == {"9"} and level >= levels[-1] - 1 and apart[levels == level]
        in_a_row = np.bincount(row[value == level]).max()
        if is_nines or in_a_row > max(0.8 * width, 3):
            return f"The entry {level:g} looks like a code, and was read as the weight of an edge"
    return None


def _require_symmetry(nodes: list[Any], row: Ints, column: Ints, value: Floats) -> None:
    keys, value = pair_keys(row, column, len(nodes), False), np.nan_to_num(value, nan=-1)
    above, below = np.flatnonzero(row < column), np.flatnonzero(row > column)
    unmatched = np.setxor1d(keys[above], keys[below], assume_unique=True)
    if not len(unmatched):
        above, below = (half[np.argsort(keys[half])] for half in (above, below))
        # Two strengths that were computed apart, in single precision, differ in their last digits.
        rtol = 1e-9 if (value % 1 == 0).all() else 1e-5
        unmatched = keys[above][~np.isclose(value[above], value[below], rtol=rtol, atol=0)]
    if len(unmatched):
        u, v = (nodes[i] for i in divmod(int(unmatched[0]), len(nodes)))
        raise InputError(
            f"The matrix is not symmetric: the entries ({u!r}, {v!r}) and ({v!r}, {u!r}) differ. "
            "Pass directed=True (--directed) if ties have a direction, or make the two agree."
        )
