"""Parsing XML within limits, and remembering the line of each element."""

import re
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ..._base.errors import InputError
from ..._graphs.flags import parse_flag

MAX_DEPTH = 200

_NO_VALUE = ("", "na", "null", "none")


class Document:
    """An XML tree whose tags are in the namespaces that NetworkX looks for.

    `namespace` maps each namespace of the file, or ``""`` for none, to the one to use instead.
    """

    def __init__(self, text: str, root: str, namespace: Callable[[str], str]) -> None:
        self.prefix = f"{{{namespace('')}}}"
        self._lines: dict[Element, int] = {}
        self.root = self._parse(text, namespace)
        if self.root.tag != self.prefix + root:
            found = self.root.tag.rpartition("}")[2]
            self.fail(self.root, f"expected <{root}>, not <{found}>. Check the file's extension.")
        graphs = self.root.findall(self.prefix + "graph")
        if len(graphs) != 1:
            raise InputError(f"The file holds {len(graphs)} graphs. Save one graph to a file.")
        self.graph = graphs[0]

    def all(self, tag: str) -> list[Element]:
        return list(self.root.iter(self.prefix + tag))

    def fail(self, element: Element, message: str) -> NoReturn:
        raise InputError(f"Line {self._lines[element]}: {message}")

    def check_ids(self, nodes: Iterable[Element], edges: Iterable[Element]) -> None:
        """Refuse what NetworkX would accept by merging nodes or making them up."""
        ids: set[str] = set()
        for node in nodes:
            name = node.get("id")
            if name is None or name in ids:
                self.fail(node, f"the node id {name!r} is absent or repeated. Give each its own.")
            ids.add(name)
        for edge in edges:
            for end in ("source", "target"):
                if edge.get(end) not in ids:
                    self.fail(edge, f"the {end} {edge.get(end)!r} is not a node. Add the node.")

    def typed(self, element: Element, text: str | None, kind: str, name: str) -> Any:
        """The value that `text` spells in an attribute of `kind`, or None if it is blank."""
        if kind not in _READERS:
            return text or ""
        if text is None or text.strip().lower() in _NO_VALUE:
            return None
        try:
            return _READERS[kind](text)
        except ValueError:
            self.fail(element, f"cannot read {name}={text!r} as {kind}. Correct or remove it.")

    def _parse(self, text: str, namespace: Callable[[str], str]) -> Element:
        builder, parser = TreeBuilder(), expat.ParserCreate(namespace_separator="}")
        depth = 0

        @cache
        def tag_of(name: str) -> str:
            uri, _, local = name.rpartition("}")
            return f"{{{namespace(uri)}}}{local}"

        def start(name: str, attributes: dict[str, str]) -> None:
            nonlocal depth
            if (depth := depth + 1) > MAX_DEPTH:
                refuse(f"elements nest more than {MAX_DEPTH} deep. Flatten the graph.")
            self._lines[builder.start(tag_of(name), attributes)] = parser.CurrentLineNumber

        def end(name: str) -> None:
            nonlocal depth
            depth -= 1
            builder.end(tag_of(name))

        def entity(name: str, *_: object) -> None:
            refuse(f"the XML entity {name!r} is never expanded. Write its text in its place.")

        def refuse(message: str) -> NoReturn:
            raise InputError(f"Line {parser.CurrentLineNumber}: {message}")

        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = builder.data
        parser.EntityDeclHandler = parser.SkippedEntityHandler = entity
        try:
            # The text is decoded, and a declaration that follows blank lines would be an error.
            parser.Parse(re.sub(r"\A(\s*)<\?xml\s[^>\n]*\?>", r"\1", text), True)
        except expat.ExpatError as error:
            raise InputError(
                f"Line {error.lineno}, column {error.offset + 1}: the XML is cut off or malformed "
                f"({expat.ErrorString(error.code)}). Export or copy the file again."
            ) from None
        return builder.close()


def _real(text: str) -> float:
    return float.fromhex(text) if "0x" in text else float(text)  # graph-tool writes hexadecimal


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
    **dict.fromkeys(["int", "integer", "long", "short", "byte"], _integer),
    **dict.fromkeys(["float", "double"], _real),
}


def networkx_type(kind: str) -> str:
    """The type, among the four that NetworkX is sure to know, that holds values of `kind`."""
    names: dict[Any, str] = {parse_flag: "boolean", _integer: "long", _real: "double"}
    return names.get(_READERS.get(kind), "string")
