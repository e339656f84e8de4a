"""Telling quantities from categories, and numbering the categories."""

import re
from collections.abc import Hashable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any
from unicodedata import normalize

import numpy as np

from ..._base.types import Floats, Ints

# What comes unseen with text that was pasted: soft hyphens, and marks of width zero.
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u2060\ufeff]")


def are_numbers(values: list[Any]) -> bool:
    kinds = set(map(type, values))
    return bool not in kinds and all(issubclass(kind, Real | Decimal) for kind in kinds)


def levels_of(values: list[Any]) -> tuple[Ints, list[Any]]:
    """A code for each value, and the distinct values, in the order of their text."""
    keys = list(map(_key, values))
    distinct = dict(zip(keys, values, strict=True))
    code = {key: k for k, key in enumerate(sorted(distinct, key=lambda key: str(distinct[key])))}
    return np.array([code[key] for key in keys], np.intp), [distinct[key] for key in code]


def _key(value: Any) -> Hashable:
    """Something hashable that is equal where the values are."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, Mapping):
        value = {(name, _key(item)) for name, item in value.items()}
    if isinstance(value, set):
        return frozenset(value)
    if isinstance(value, list | tuple):
        return tuple(map(_key, value))
    return value if isinstance(value, Hashable) else id(value)


def indicators(name: str, codes: Ints, levels: list[Any]) -> dict[str, Floats]:
    """A column for each level but the first. If there is only one, it keeps the plain name."""
    if len(levels) <= 2:
        return {name: (codes == 1).astype(float)}
    return {f"{name}={level}": (codes == k).astype(float) for k, level in enumerate(levels) if k}


def near_twins(values: list[Any]) -> tuple[str, str] | None:
    """Two texts that differ only as two typings of one word would, if there are any."""
    first: dict[str, str] = {}
    for text in (value for value in values if isinstance(value, str)):
        visible = _INVISIBLE.sub("", text)
        plain = " ".join(normalize("NFKC", visible).casefold().rstrip(".").split())
        if (twin := first.setdefault(plain, text)) != text:
            return twin, text
    return None


def is_numeral(value: Any) -> bool:
    try:
        float(value.replace(",", ".") if isinstance(value, str) else value)
    except (TypeError, ValueError):
        return False
    return True
