"""A pandas DataFrame as a grid. pandas is never imported."""

from collections.abc import Callable
from typing import Any

from ..._base.errors import InputError
from ..._graphs.adjacency import is_unlabelled
from ..cells import INTEGER
from ..limits import require_cells
from .grid import Grid, Quoted, cell_of


def grid_of(frame: Any, index_may_name: bool) -> Grid:
    """The index is the first column, unless it only numbers the rows.

    Integers without a name do so, unless they head the columns too, or `index_may_name` nodes.
    """
    index, labels = frame.index, frame.columns
    if labels.nlevels > 1:
        raise InputError("The columns have several levels. Give each column one name.")
    require_cells(frame.size)
    is_headed = not is_unlabelled(labels)
    header, columns = _cells(labels), [_cells(values) for _, values in frame.items()]
    in_both = is_headed and not is_unlabelled(index) and set(map(str, index)) <= set(header)
    if any(index.names) or index.dtype.kind not in "iu" or in_both or index_may_name:
        header[:0] = [cell_of(name or "") for name in index.names]
        columns[:0] = [_cells(index.get_level_values(k)) for k in range(index.nlevels)]
    rows = [tuple(header)] * is_headed + list(zip(*columns, strict=True))
    if not any(map(any, rows)):
        raise InputError("The frame is empty. Pass one that has values.")
    return Grid(rows, list(range(not is_headed, len(frame) + 1)), is_headed=is_headed, unit="Row")


def _cells(values: Any) -> list[str]:
    if values.dtype == "float32":  # widened directly, 0.35 would be 0.3499999940395355
        values = values.astype(str).astype(float)
    items, gaps = values.tolist(), values.isna().tolist()
    # Beside a bare 2, the point of 1.234 could be taken to separate thousands.
    has_fractions = values.dtype.kind == "f" and not all(v.is_integer() for v in values.dropna())
    spell: Callable[[Any], str] = str if has_fractions else cell_of
    return ["" if gap else spell(item) for item, gap in zip(items, gaps, strict=True)]


def with_integers(nodes: list[Any], grid: Grid) -> list[Any]:
    """The names as integers, if that is what they were in the frame."""
    texts = {cell for row in (grid.header, *grid.rows) for cell in row if type(cell) is Quoted}
    are_integers = all(INTEGER.fullmatch(str(name)) for name in nodes) and texts.isdisjoint(nodes)
    return list(map(int, nodes)) if are_integers else nodes
