"""Reducing names and attributes to what files hold: one plain type for each column."""

import json
import re
import sys
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from ..._base.errors import InputError
from ..columns import Attributes, Columns, filled
from ..graphs.flags import is_blank

NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


#: Whether a format has a place for an attribute, given by its scope, name and values, as it is.
Holds: TypeAlias = Callable[[str, str, list[Any]], bool]


def make_storable(columns: Columns, holds: Holds | None, losses: list[str]) -> None:
    """Leave only bool, int, float and str, but for the attributes that the format `holds`.

    Each change adds a message to `losses`.
    """
    columns.nodes = _names(columns.nodes, losses)
    graph = _attributes(
        "graph", {name: [value] for name, value in columns.graph.items()}, None, losses
    )
    columns.graph = {name: value for name, (value,) in graph.items()}
    columns.node = _attributes("node", columns.node, holds, losses)
    columns.edge = _attributes("edge", columns.edge, holds, losses)


def _names(nodes: list[Any], losses: list[str]) -> list[Any]:
    names = [_plain(node) for node in nodes]
    if all(type(name) is int and abs(name) < 10**15 for name in names):  # igraph keeps 15 digits
        return names
    texts = [NOT_IN_XML.sub("\ufffd", str(name)) for name in names]
    first: dict[str, Any] = {}
    for text, node in zip(texts, nodes, strict=True):
        if first.setdefault(text, node) is not node:
            raise InputError(
                f"The nodes {first[text]!r} and {node!r} would have one name in a file. Rename one."
            )
    if changed := [(name, text) for name, text in zip(names, texts, strict=True) if name != text]:
        name, text = changed[0]
        losses.append(f"A file holds names as plain text, so {name!r} is written as {text!r}.")
    return texts


def _attributes(
    scope: str, attributes: Attributes, holds: Holds | None, losses: list[str]
) -> Attributes:
    stored: Attributes = {}
    for name, values in attributes.items():
        key = NOT_IN_XML.sub("\ufffd", str(name)) or "unnamed"
        if key != name:
            if key in attributes or key in stored:
                raise InputError(f"Two {scope} attributes would be called {key!r}. Rename one.")
            losses.append(f"The {scope} attribute {name!r} is written as {key!r}.")
        if holds and holds(scope, key, values):
            stored[key] = values
        else:
            stored[key] = _column(f"the {scope} attribute {name!r}", values, losses)
    return filled(stored)


def _column(subject: str, values: list[Any], losses: list[str]) -> list[Any]:
    if not _kinds(values) <= {bool, int, float, str}:
        values = [_plain(value) for value in values]
    if len(_kinds(values)) > 1:  # NaN among text, as pandas leaves it, is a gap and not a number
        values = [None if is_blank(value) else value for value in values]
    kinds = _kinds(values)
    if kinds <= {bool} or (kinds == {int} and all(abs(v) < 2**63 for v in values if v)):
        return values
    if kinds <= {int, float} and all(abs(v) <= 2**53 for v in values if type(v) is int):
        # igraph refuses a whole file for one subnormal number.
        tiny = sys.float_info.min
        if any(abs(value) < tiny for value in values if value):
            losses.append(f"Numbers below {tiny:.0e} in {subject} are written as 0.")
        return [None if v is None else 0.0 if abs(v) < tiny else float(v) for v in values]
    if kinds != {str}:
        found = " and ".join(sorted(kind.__name__ for kind in kinds))
        losses.append(
            f"A file cannot hold the {found} values of {subject}, so they are written as text."
        )
        values = [None if value is None else _text(value) for value in values]
    if any(NOT_IN_XML.search(value) for value in values if value):
        losses.append(f"The control characters in {subject} are written as U+FFFD.")
        values = [value and NOT_IN_XML.sub("\ufffd", value) for value in values]
    return values


def _kinds(values: list[Any]) -> set[type]:
    return set(map(type, values)) - {type(None)}


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.number | np.bool_ | np.str_):
        return value.tolist()
    return None if type(value).__name__ == "NAType" else value


def _text(value: Any) -> str:
    if isinstance(value, list | tuple | dict):
        try:
            return json.dumps(value, ensure_ascii=False, default=lambda item: item.tolist())
        except (AttributeError, TypeError, ValueError):
            pass
    return str(value)
