"""Making a flagged graph from an adjacency matrix."""

from collections.abc import Hashable, Iterable
from typing import Any, get_args

import numpy as np
import pandas as pd

from .._base.errors import InputError
from .._base.types import Floats, Graph, Ints
from .._io.columns import Library
from .._io.graphs.flags import is_blank
from .._io.layouts.matrix import check_weights, ends_with_sums, matrix_columns
from .._io.options import check_choice
from .._io.tables.cells import text_of
from .._io.tables.frames import is_unlabelled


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
    check_choice("library", library, get_args(Library))
    if nodes is not None:
        nodes = nodes.tolist() if isinstance(nodes, np.ndarray) else list(nodes)
    if isinstance(A, pd.DataFrame):
        A, nodes = _labelled(A, nodes)
    n, row, column, value = _entries(A)
    names = list(range(n)) if nodes is None else list(nodes)
    if len(names) != n or len(set(names) - {None}) != n:
        raise InputError(
            f"The matrix has {n:,} rows, and {len(set(names) - {None}):,} distinct names among "
            f"{len(names):,}. Give each row a name of its own."
        )
    columns = matrix_columns(names, row, column, value, bool(directed))
    remedy = "Write NaN for a missing pair. If it is a count, use read_graph(missing_codes='NA')."
    check_weights(row[row != column], value[row != column], (n, n - 1), remedy)
    return columns.build(library)


def _labelled(frame: pd.DataFrame, nodes: list[Any] | None) -> tuple[Any, list[Any]]:
    """A data frame's entries, with the columns in the order of the rows, and its nodes."""
    if frame.size and ends_with_sums(_dense(frame).astype(float), frame.index[-1]):
        frame = frame.iloc[:-1, :-1]
    # Labels that were read from a file are numbers in the index and text in the header.
    rows, columns = ([text_of(label) for label in axis] for axis in frame.axes)
    names = frame.index.tolist()
    if set(rows) != set(columns):
        is_apart = set(rows).isdisjoint(columns)
        numbers = list(range(len(frame)))
        counts = [is_unlabelled(x) or (is_apart and list(x) == numbers) for x in frame.axes]
        if not any(counts):  # an axis that only counts is matched by position
            stray = min(set(rows) ^ set(columns))
            raise InputError(
                f"The rows and the columns name different nodes, such as {stray!r}. Give both "
                "every node, as A.reindex(index=nodes, columns=nodes, fill_value=0) does for a "
                "cross table, or pass A.to_numpy() to match them by position."
            )
        names = frame.columns.tolist() if counts[0] else names
        rows = columns = list(map(text_of, names))
    if not len(set(rows)) == len(frame) == frame.shape[1]:
        return frame.to_numpy(), names
    are_labels = not all(map(is_unlabelled, frame.axes))
    wanted = list(map(text_of, nodes or []))
    order = wanted if are_labels and sorted(wanted) == sorted(rows) else rows
    matched = frame.set_axis(rows).set_axis(columns, axis=1).loc[order, order]
    return matched.to_numpy(), names if nodes is None else nodes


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
