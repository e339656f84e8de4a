"""The nodes and the reports that a file holds, with an account of how they were read."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._base.types import Bools, Ints
from .columns import Columns


@dataclass
class Reading:
    """What every layout and format returns. Its columns have a row for each report, not pair."""

    columns: Columns
    #: How the table was laid out, or None for a graph file.
    layout: str | None = None
    #: Phrases that say how the table of pairs was taken, and how that of nodes was.
    account: list[str] = field(default_factory=list)
    account_of_nodes: list[str] = field(default_factory=list)
    #: What the file holds and the graph does not.
    left_out: list[str] = field(default_factory=list)
    #: The same for remarks and numbering, which matter only if the file is to be replaced.
    asides: list[str] = field(default_factory=list)
    #: The file's own id for each node, where that may differ from its name.
    ids: list[Any] | None = None
    #: The nodes that answered, if the sources of the reports do not tell.
    respondents: set[int] | None = None
    #: Whether each row is known to be one end's word, with which the other end may disagree.
    is_survey: bool = False

    @property
    def is_matrix(self) -> bool:
        return self.layout in ("matrix", "bipartite")

    def flags(self) -> list[bool | None]:
        """Whether each node is marked as observed."""
        return self.columns.node.get("observed", [None] * len(self.columns.nodes))

    def note_answers(self, sources: Ints, answered: Bools) -> None:
        """The sources are the respondents, but one who never `answered` is unobserved."""
        self.respondents = set(np.flatnonzero(np.bincount(sources[answered])).tolist())
        if silent := set(sources[~answered].tolist()) - self.respondents:
            self.columns.put_on_nodes("observed", silent, [False] * len(silent))
