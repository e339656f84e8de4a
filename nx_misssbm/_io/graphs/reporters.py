"""The edge attribute ``reporter``: the name of the end that reported a tie, or both ends."""

from typing import Any

import numpy as np

from ..._base.types import Bools, Ints

REPORTER, BOTH_ENDS = "reporter", "both ends"


def name_reporters(
    nodes: list[Any], source: Ints, target: Ints, reported: Bools
) -> list[str | None]:
    """The attribute, from whether each edge was `reported` by its source, and by its target.

    It is a name, since an undirected edge has no first end that files and libraries would keep.
    """
    names = np.array([*map(str, nodes), BOTH_ENDS, None], object)
    by_source, by_target = reported
    cases = [by_source & by_target, by_source, by_target]
    return names[np.select(cases, [-2, source, target], -1)].tolist()


def read_reporters(nodes: list[Any], source: Ints, target: Ints, values: list[Any]) -> Bools:
    """Whether each edge was reported by its source, and whether by its target."""
    names, given = (np.array(list(map(str, each)), object) for each in (nodes, values))
    return (given == BOTH_ENDS) | np.array([given == names[source], given == names[target]])
