"""Graph files. Each format turns text into `Columns` and back; the repairs are shared."""

from .read import read_graph
from .write import write_graph

__all__ = ["read_graph", "write_graph"]
