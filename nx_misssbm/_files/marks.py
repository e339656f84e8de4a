"""Noticing attributes that may say what is missing, under a name that was not understood."""

import re
from collections import defaultdict
from typing import Any

from .._base.errors import warn
from .._graphs.view import Scope
from . import cells
from .options import Options
from .reading import Reading, listing
from .roles import heading, how_to_name

_TELLING = re.compile(
    "interview|respon[dts]|sampled|surveyed|particip|observed|answered|asked|tested"
)
_NEGATED = re.compile(f"missing|^absent|^na$|^(un|non|not)({_TELLING.pattern})")
_COUNTS = re.compile("freq|count|weight|^(n|w|value|times|strength)$")
_QUESTIONS = {
    "node_observed": "says who was observed",
    "node_missing": "says who was not observed",
    "observed": "says which pairs were observed",
    "missing": "says which pairs are missing",
    "present": "holds 1, 0 and NA for edges, non-edges and missing pairs",
    "weight": "holds counts, of which 0 is no edge",
}


def warn_of_unread_marks(reading: Reading, options: Options) -> None:
    """One warning for all that would change the network if it were a mark."""
    columns, unexplained = reading.columns, set(reading.unexplained)
    suspects = defaultdict(list)
    scopes: list[Scope] = []
    if "observed" not in columns.node and not options.says_who_was_observed:
        scopes.append("node")
    if not columns.edge.keys() & {"observed", "present", "score"} and not options.codes:
        scopes.append("edge")
    for scope in scopes:
        attributes = columns.node if scope == "node" else columns.edge
        for name, values in attributes.items():
            if role := _role(
                scope, name, values, (scope, name) in unexplained, len(attributes) == 1
            ):
                suspects[role].append(name)
    clauses = [
        f"If {'one of ' * (len(names) > 1)}{listing(sorted(names, key=_is_plain))} "
        f"{_QUESTIONS[role]}, name it with {how_to_name(role)}"
        + (f"; if it {_QUESTIONS['present']}, as 'present'." if role == "observed" else ".")
        for role, names in suspects.items()
    ]
    if clauses:
        warn(" ".join(["Some attributes look like marks, and were not read as such.", *clauses]))


def _is_plain(name: str) -> bool:
    return not _TELLING.search(heading(name))


def _role(scope: Scope, name: str, values: list[Any], in_table: bool, alone: bool) -> str | None:
    """The role that an attribute could have. In a graph file, only its name can suggest one."""
    word, prefix = heading(name), "node_" * (scope == "node")
    negated = _NEGATED.search(word)
    if not (in_table or negated or _TELLING.search(word)) or name == "block":
        return None
    texts = {"" if value is None else str(value) for value in values}
    try:
        flags = set(map(cells.flag, texts))
    except ValueError:
        if scope == "node" or not in_table:
            return None
        if "missing" in map(heading, texts):
            return "observed"
        numbers = [cells.number(text) for text in texts if cells.REAL.fullmatch(text)]
        if _COUNTS.search(word):
            return "weight" if min(numbers, default=1) <= 0 else None
        are_counts = len(numbers) == len(texts) and all(map(float.is_integer, numbers))
        return "weight" if alone and are_counts and min(numbers) == 0 else None
    if negated:
        return prefix + "missing" if True in flags else None
    varies = len(flags) > 1 and (True in flags or not _is_plain(name))
    return prefix + "observed" if varies or (scope == "edge" and False in flags) else None
