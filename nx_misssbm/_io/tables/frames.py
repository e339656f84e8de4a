"""A user's data frame, or one of Stata's, as a table that keeps its types."""

import io
import struct
from typing import Any

import numpy as np
import pandas as pd
from pandas.io.stata import StataMissingValue

from ..._base.errors import InputError
from ..limits import require_cells
from .cells import cell_of, text_of
from .table import Table, mapped


def read_frame(frame: pd.DataFrame, index_may_name: bool = False) -> Table:
    """The index is the first column, unless it only numbers the rows.

    Integers without a name do so, unless they head the columns too, or `index_may_name` nodes.
    """
    if frame.columns.nlevels > 1:
        raise InputError("The columns have several levels. Give each column one name.")
    if not frame.shape[1]:
        raise InputError("The frame is empty. Pass one that has values.")
    require_cells(frame.size)
    index, is_headed = frame.index, not is_unlabelled(frame.columns)
    header = [text_of(cell_of(name)) for name in frame.columns]
    columns = [values for _, values in frame.items()]
    is_counted = index.dtype.kind in "iu" and not any(index.names)
    in_both = is_headed and not is_unlabelled(index) and set(map(str, index)) <= set(header)
    if in_both or index_may_name or not is_counted:
        header[:0] = [str(name or "") for name in index.names]
        columns[:0] = [index.get_level_values(k).to_series() for k in range(index.nlevels)]
    cells = pd.concat([_cells(values) for values in columns], axis=1, ignore_index=True)
    cells.index = pd.RangeIndex(1, len(frame) + 1)
    table = Table(cells, header if is_headed else [], is_typed=True, unit="Row")
    if frame.shape[1] < 2:
        return table
    return table.keeping(frame.notna().any(axis=1).to_numpy())


def is_unlabelled(axis: pd.Index) -> bool:
    """Whether an axis has only the numbers that pandas gives it."""
    return isinstance(axis, pd.RangeIndex) and (axis.start, axis.step, axis.name) == (0, 1, None)


def _cells(values: pd.Series) -> pd.Series:
    values = values.reset_index(drop=True)
    if values.dtype == "float32" and (values % 1 > 0).any():
        values = values.astype(str).astype(float)  # widened directly, 0.35 is 0.3499999940395355
    if values.dtype.kind in "biuf" and not values.hasnans:
        return pd.Series(values.to_numpy())
    objects = np.where(values.isna(), "", values.to_numpy(object))
    try:
        objects = mapped(objects, cell_of)
    except TypeError:  # lists cannot be told apart by their hashes
        objects = np.fromiter(map(cell_of, objects), object)
    if isinstance(values.dtype, pd.CategoricalDtype):
        return pd.Series(pd.Categorical.from_codes(*pd.factorize(pd.Index(objects, object))))
    return pd.Series(objects, dtype=object)


def read_stata(data: bytes) -> Table:
    """Stata's reasons for a gap, such as ``.r``, stay as they are spelled in its own exports."""

    def spelled(value: Any) -> Any:
        if isinstance(value, StataMissingValue):
            return None if value.string == "." else value.string
        return value

    try:
        frame = pd.read_stata(io.BytesIO(data), convert_missing=True)
    except (ValueError, struct.error, IndexError, KeyError, OverflowError) as error:
        raise InputError(
            f"Stata's file cannot be opened ({str(error).strip()[:200]}). Export it as CSV."
        ) from None
    for name, kind in frame.dtypes.items():
        if kind.kind == "O":
            values = pd.Series(list(map(spelled, frame[name])), dtype=object)
            frame[name] = values.astype(kind.name)
    return read_frame(frame)
