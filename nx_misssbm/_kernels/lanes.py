"""The vectors that kernels compute in: those of `simd`, or single floats if they run as Python.

Rows are padded to a multiple of `LANES`, so the same loops serve both.
"""

from ctypes import addressof, c_char

import numba
import numpy as np

from .._base.types import Floats
from . import simd

LANES, EXP_LIMIT = simd.LANES, simd.EXP_LIMIT
load, store, prefetch, splat = simd.load, simd.store, simd.prefetch, simd.splat
maximum = simd.maximum
total = simd.total
largest = simd.largest
exp = simd.exp
log = simd.log
log_ratio, beyond, lowest_bit = simd.log_ratio, simd.beyond, simd.lowest_bit

if numba.config.DISABLE_JIT:
    LANES = 1
    splat = np.float64
    total = np.float64
    largest = np.float64
    maximum = max
    load, prefetch = lambda matrix, row, column: matrix[row, column], lambda *_: None
    beyond, lowest_bit = lambda x, limit: int(abs(x) > limit), lambda bits: 0
    log, log_ratio = lambda x: np.log(max(x, 1e-308)), lambda x, y: np.log(x / y)

    def exp(x: float) -> float:
        return np.exp(min(max(x, -EXP_LIMIT), EXP_LIMIT))

    def store(matrix: Floats, row: int, column: int, value: float) -> None:
        matrix[row, column] = value


def padded(width: int) -> int:
    """The next multiple of `LANES`."""
    return -(-width // LANES) * LANES


def padded_rows(n_rows: int, n_columns: int) -> Floats:
    """Zeros, in rows of whole vectors that each start on a cache line."""
    width = padded(n_columns)
    buffer = np.zeros(n_rows * width + LANES)
    address = addressof(c_char.from_buffer(buffer.data))  # quicker than asking NumPy
    start = -address // buffer.itemsize % LANES
    return buffer[start : start + n_rows * width].reshape(n_rows, width)
