"""The vectors that kernels compute in: those of `simd`, or on the plain path those of `scalars`.

Rows are padded to a multiple of `LANES`, so the same loops serve both.
"""

from ctypes import addressof, c_char
from importlib import import_module

import numpy as np

from .._base.types import Floats
from .jit import IS_PLAIN

_own = import_module(".scalars" if IS_PLAIN else ".simd", __package__)

LANES: int = _own.LANES
EXP_LIMIT: float = _own.EXP_LIMIT
load, store, prefetch, splat = _own.load, _own.store, _own.prefetch, _own.splat
maximum, total, largest, exp, log = _own.maximum, _own.total, _own.largest, _own.exp, _own.log
log_ratio, beyond, lowest_bit = _own.log_ratio, _own.beyond, _own.lowest_bit


def padded_rows(n_rows: int, n_columns: int) -> Floats:
    """Zeros, in rows of whole vectors that each start on a cache line."""
    width = -(-n_columns // LANES) * LANES
    buffer = np.zeros(n_rows * width + LANES)
    address = addressof(c_char.from_buffer(buffer.data))  # quicker than asking NumPy
    start = -address // buffer.itemsize % LANES
    return buffer[start : start + n_rows * width].reshape(n_rows, width)
