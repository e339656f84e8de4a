"""What `simd` offers, for a vector of one float, in Numba's public interface or in plain Python."""

import numpy as np

from .._base.types import Floats
from .jit import inner

LANES = 1
EXP_LIMIT = 200.0


@inner
def load(matrix: Floats, row: int, column: int) -> float:
    return matrix[row, column]


@inner
def store(matrix: Floats, row: int, column: int, value: float) -> None:
    matrix[row, column] = value


splat = total = largest = inner(lambda x: np.float64(x))
maximum = inner(lambda x, y: x if x > y else y)
beyond = inner(lambda x, limit: int(abs(x) > limit))
lowest_bit = inner(lambda bits: 0)
prefetch = inner(lambda matrix, row, column: None)
exp = inner(lambda x: np.exp(min(max(x, -EXP_LIMIT), EXP_LIMIT)))
log = inner(lambda x: np.log(max(x, 1e-308)))
log_ratio = inner(lambda x, y: np.log(x / y))
