"""Noticing attributes that may say what is missing, under a name that was not understood."""

import re
from collections import defaultdict

import numpy as np

from .._base.errors import warn
from .._graphs.columns import Columns
from .._graphs.view import Scope
from . import cells
from .options import Options
from .reading import Reading, listing
from .roles import heading, how_to_name

_TELLING = re.compile(
    "interview|respon[dts]|sampled|surveyed|particip|observed|answered|asked|tested"
)
_NEGATED = re.compile(f"missing|^absent|^na$|^(un|non|not)({_TELLING.pattern})")
_OUTCOME = re.compile("(un|non|not)?(interviewed|respon(ded|dent)|surveyed|sampled)|refus(ed|al)")
_FEW = 6
_COUNTS = re.compile("freq|count(?!r?y)|weight|number|total|^(n|w|value|times|strength)$")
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
        for name in columns.node if scope == "node" else columns.edge:
            if role := _role(columns, scope, name, (scope, name) in unexplained):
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


def _role(columns: Columns, scope: Scope, name: str, in_table: bool) -> str | None:
    """The role that an attribute could have. In a graph file, only its name can suggest one."""
    word, prefix = heading(name), "node_" * (scope == "node")
    negated = _NEGATED.search(word)
    if not (in_table or negated or _TELLING.search(word)) or name == "block":
        return None
    values = (columns.node if scope == "node" else columns.edge)[name]
    texts = {"" if value is None else str(value) for value in values}
    try:
        flags = set(map(cells.flag, texts))
    except ValueError:
        if scope == "node":
            return "node_observed" if _are_answers(texts) else None
        if in_table and "missing" in map(heading, texts):
            return "observed"
        return "weight" if in_table and _are_counts(columns, word, texts) else None
    if negated:
        return prefix + "missing" if True in flags else None
    varies = len(flags) > 1 and (True in flags or not _is_plain(name))
    return prefix + "observed" if varies or (scope == "edge" and False in flags) else None


def _are_answers(texts: set[str]) -> bool:
    """Whether a few categories, such as interviewed and refused, say who took part."""
    words = set(map(heading, texts)) - {""}
    return 1 < len(words) <= _FEW and any(map(_OUTCOME.fullmatch, words))


def _are_counts(columns: Columns, word: str, texts: set[str]) -> bool:
    """Whether the column headed `word` may hold counts, and has one that is no edge."""
    filled = [text for text in texts if not cells.is_empty(text)]
    numbers = [cells.number(text) for text in filled if cells.REAL.fullmatch(text)]
    if _COUNTS.search(word):
        return min(numbers, default=1) <= 0
    if len(numbers) < len(filled) or min(numbers) != 0:
        return False
    if len(columns.source) > _FEW and sorted(numbers) == list(range(len(columns.source))):
        return False  # they number the pairs
    # A matrix that was melted into a list has a row for nearly every source and target.
    grid = len(np.unique(columns.source)) * len(np.unique(columns.target))
    return len(columns.edge) == 1 or 2 * len(columns.source) > grid
