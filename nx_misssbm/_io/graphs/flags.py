"""Reading `observed` and `present`, however they were spelled."""

from contextlib import suppress
from functools import lru_cache
from numbers import Real
from typing import Any

import numpy as np

from ..._base.errors import InputError
from ..._base.types import Ints
from .view import GraphView, Scope

#: A column of flags holds 1, 0, or this where there is no flag.
UNMARKED = -1
OUTCOME_NAMES = ("an edge", "a non-edge", "missing")

FLAG_WORDS: dict[str, bool | None] = {
    **dict.fromkeys(["true", "t", "yes", "y", "1", "1.0"], True),
    **dict.fromkeys(["false", "f", "no", "n", "0", "0.0"], False),
    **dict.fromkeys(["", "nan"], None),
}


def is_blank(value: Any) -> bool:
    """Whether `value` is None, NaN, pandas' NA or empty text."""
    if isinstance(value, str):
        return not value.strip()
    if isinstance(value, float | np.floating):
        return bool(np.isnan(value))
    return value is None or type(value).__name__ == "NAType"


def parse_flag(value: Any) -> bool | None:
    """True, False, or None for no flag. Raises `ValueError` on anything else."""
    if is_blank(value):
        return None
    if isinstance(value, str) and (word := value.strip().lower()) in FLAG_WORDS:
        return FLAG_WORDS[word]
    if isinstance(value, Real | np.bool_) and value in (0, 1):
        return bool(value)
    raise ValueError(value)


def spelling_of(scope: Scope, flag: str, names: set[Any]) -> str | None:
    """The attribute among `names` that holds `flag`: spreadsheets and Gephi capitalise it."""
    found = sorted(name for name in names if str(name).strip().lower() == flag)
    if len(found) > 1:
        raise InputError(
            f"The {scope} attributes {found[0]!r} and {found[1]!r} both say what was {flag}. "
            "Keep one, and rename or delete the other."
        )
    return found[0] if found else None


def read_flags(view: GraphView, scope: Scope, flag: str, names: set[Any]) -> Ints:
    """The column `flag` of the elements whose attributes are `names`."""
    size = {"graph": 1, "node": len(view.nodes), "edge": len(view.ends[0])}[scope]
    name = spelling_of(scope, flag, names)
    if name is None:
        return np.full(size, UNMARKED, np.int8)
    values = view.get(scope, name)
    with suppress(TypeError, ValueError):  # a full column of booleans needs no parsing
        if (flags := np.frombuffer(bytearray(values), np.uint8)).max(initial=0) <= 1:
            return flags.view(np.int8)
    try:
        return np.fromiter(map(lru_cache(_code), values), np.int8, size)
    except (TypeError, ValueError):
        # The quick path neither says where it failed nor copes with unhashable values.
        codes = [_checked(value, flag, view, scope, i) for i, value in enumerate(values)]
        return np.array(codes, np.int8)


def default_flag(view: GraphView, scope: Scope, flag: str) -> int:
    """The GraphML ``<default>`` of `flag`."""
    defaults = view.defaults(scope)
    value = defaults.get(spelling_of(scope, flag, set(defaults)))
    return _checked(value, f"{scope}_default[{flag!r}]", view, "graph", 0)


def _code(value: Any) -> int:
    flag = parse_flag(value)
    return UNMARKED if flag is None else int(flag)


def _checked(value: Any, flag: str, view: GraphView, scope: Scope, position: int) -> int:
    try:
        return _code(value)
    except ValueError:
        raise InputError(
            f"Cannot read {flag}={value!r} on {view.name_element(scope, position)}. "
            "Use true or false (also 1/0, yes/no, T/F), or leave it empty."
        ) from None
