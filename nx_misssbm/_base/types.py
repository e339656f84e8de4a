"""Type aliases shared by the whole package."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.integer[Any]]
Bools: TypeAlias = NDArray[np.bool_]

#: A NetworkX graph or an `igraph.Graph`. Neither library ships type information.
Graph: TypeAlias = Any
Seed: TypeAlias = int | np.random.Generator | np.random.RandomState | None
