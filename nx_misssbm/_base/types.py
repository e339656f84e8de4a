"""Type aliases shared by the whole package."""

import random
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.integer[Any]]
Bools: TypeAlias = NDArray[np.bool_]

#: A NetworkX graph or an `igraph.Graph`. Neither library ships type information.
Graph: TypeAlias = Any
Seed: TypeAlias = int | np.random.Generator | np.random.RandomState | random.Random | None
#: A number, or an array whose axes are all blocks.
Parameter: TypeAlias = float | Floats
#: What a result is pickled as: text, numbers, arrays, lists and dictionaries.
Record: TypeAlias = dict[str, Any]


#: The outcomes of a pair. They index the first axis of every table of counts or probabilities.
EDGE, NON_EDGE, MISSING = range(3)
#: The outcome of an unlisted pair, by whether its source and its target are unobserved.
DEFAULTS = {
    "both": [[NON_EDGE, NON_EDGE], [NON_EDGE, MISSING]],
    "row": [[NON_EDGE, NON_EDGE], [MISSING, MISSING]],
    "induced": [[NON_EDGE, MISSING], [MISSING, MISSING]],
}
UNNAMED_SIDES = "0", "1"
