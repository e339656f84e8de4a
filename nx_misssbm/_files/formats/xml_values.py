"""Reading and spelling the typed values of GraphML and GEXF."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from ..._graphs.flags import parse_flag

_NO_VALUE = ("", "na", "null", "none")


def typed(text: str | None, kind: str) -> Any:
    """The value that `text` spells in an attribute of `kind`, or None. Raises `ValueError`."""
    if (parse := _READERS.get(kind)) is None:
        return text or ""
    if text is None or text.strip().lower() in _NO_VALUE:
        return None
    return parse(text)


def typed_column(texts: list[Any], kind: str) -> list[Any]:
    """As `typed`, and quickly if every text is in its usual spelling."""
    if kind not in _READERS:
        return [text or "" for text in texts]
    try:
        return list(map(_USUAL[_READERS[kind]], texts))
    except (KeyError, TypeError, ValueError):
        return list(map(cache(partial(typed, kind=kind)), texts))


def _real(text: str) -> float:
    try:
        return float.fromhex(text) if "0x" in text else float(text)  # as graph-tool writes them
    except OverflowError:
        raise ValueError(text) from None


def _integer(text: str) -> int | None:
    try:
        return int(text)
    except ValueError:
        if (number := float(text)).is_integer():
            return int(number)
        if number != number:
            return None
        raise


_READERS: dict[str, Callable[[str], Any]] = {
    "boolean": parse_flag,
    **dict.fromkeys(["int", "integer", "long", "short", "byte", "biginteger"], _integer),
    **dict.fromkeys(["float", "double", "bigdecimal"], _real),
}
_USUAL: dict[Any, Callable[[str], Any]] = {
    parse_flag: {"true": True, "false": False}.__getitem__,
    _integer: int,
    _real: float,
}
#: The names of the types, which both formats take from Java.
TYPES = {bool: "boolean", int: "long", float: "double", str: "string"}
# A parser turns bare line breaks and tabs into spaces inside a tag, and \r into \n anywhere.
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"} | {c: f"&#{ord(c)};" for c in "\t\n\r"}
)
_JAVA = {"True": "true", "False": "false", "nan": "NaN", "inf": "Infinity", "-inf": "-Infinity"}


def spelled(value: Any) -> str:
    """A plain value, as it stands in a tag or between two."""
    if isinstance(value, str):
        return value.translate(_ESCAPES)
    text = repr(value)
    return _JAVA.get(text, text)
