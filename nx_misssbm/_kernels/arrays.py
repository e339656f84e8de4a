"""The exact types of kernels' arguments, from which `ahead` compiles them before they are called.

Each is C-contiguous, with the dtype and the number of axes given here. Any other works too, but
has to be compiled when it comes.
"""

from typing import Annotated, Any, TypeAlias

import numpy as np

from .._base.types import Bools, Floats, Ints

Vector: TypeAlias = Annotated[Floats, np.float64, 1]
Matrix: TypeAlias = Annotated[Floats, np.float64, 2]
Stack: TypeAlias = Annotated[Floats, np.float64, 3]
Singles: TypeAlias = Annotated[Floats, np.float32, 1]
SingleRows: TypeAlias = Annotated[Floats, np.float32, 2]
Index: TypeAlias = Annotated[Ints, np.int64, 1]
IndexRows: TypeAlias = Annotated[Ints, np.int64, 2]
Nodes: TypeAlias = Annotated[Ints, np.int32, 1]
Neighbours: TypeAlias = Annotated[Ints, np.uint32, 1]
Slots: TypeAlias = Annotated[Ints, np.uint32, 2]
Flags: TypeAlias = Annotated[Bools, np.bool_, 1]
#: In a helper, which is compiled for whichever width and sign it is given.
Integer: TypeAlias = Any


def exact(array: Any, dtype: type) -> Any:
    """In the very type that a kernel is compiled for."""
    array = np.ascontiguousarray(array, dtype)
    return array if array.flags.writeable else array.copy()
