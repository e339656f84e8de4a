"""A graph as it was read, with an account of how."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from .._graphs.columns import Columns
from .._graphs.view import Scope

_MOST_NAMED = 6


@dataclass
class Reading:
    """What a reader returns, and the later steps add to."""

    columns: Columns
    #: How the table was laid out, or None for a graph file.
    layout: str | None = None
    #: For each table, the phrases that say how it was taken.
    account: list[list[str]] = field(default_factory=list)
    #: What the file holds and the graph does not.
    left_out: list[str] = field(default_factory=list)
    #: The same for remarks and numbering, which matter only if the file is to be replaced.
    asides: list[str] = field(default_factory=list)
    #: Whether the user's options replaced or merged some of the file's values.
    is_changed: bool = False
    #: The file's own id for each node, where that may differ from its name.
    ids: list[Any] | None = None
    #: The nodes that reported their ties, where the pairs' first ends do not tell.
    sources: set[int] | None = None
    #: The attributes that come from a table, and so may be marks whatever they are called.
    unexplained: list[tuple[Scope, str]] = field(default_factory=list)
    #: The keys of `where` that were found, and the headings among which they were sought.
    selected_by: set[str] = field(default_factory=set)
    headings: list[str] = field(default_factory=list)

    def say(self, *phrases: str) -> None:
        """Add to the account of the table that is being read. A graph file has none."""
        if self.account:
            self.account[-1].extend(phrases)


def listing(names: Iterable[Any]) -> str:
    """The first few of `names`, for a message."""
    shown = list(map(repr, names))
    more = len(shown) - _MOST_NAMED
    return ", ".join(shown[:_MOST_NAMED]) + f" and {more:,} more" * (more > 0)
