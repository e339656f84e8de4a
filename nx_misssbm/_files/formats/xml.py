"""Parsing XML a piece at a time and within limits."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, count
from operator import attrgetter, itemgetter
from typing import Any, NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np

from ..._base.errors import InputError
from ..._base.types import Ints

MAX_DEPTH = 200

# The elements of so small a chunk are gone before the garbage collector has looked at them.
_CHUNK = 1 << 14
_SIGNATURE = re.compile(r"\s*Created by (igraph|yEd|yFiles)")
_ENDS_EARLY = {
    expat.errors.codes[message]
    for message in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)
}


class Document:
    """A file with one ``<graph>``. Tags lose their prefixes, since tools disagree on namespaces.

    No Python runs for each element as it is parsed, so a line is only looked up for an error.
    """

    def __init__(self, text: str, root: str) -> None:
        self._text, self._expected = text, root
        #: Both are there once `pieces` has yielded. `graph` has its attributes and no children.
        self.root = self.graph = Element("")
        #: As in `Reading`.
        self.asides: list[str] = []

    def pieces(self) -> Iterator[Element]:
        """Containers of the graph's children, in order. Each is forgotten once it is yielded.

        `settle` any that holds more than tags that you know, at depths that you know.
        """
        builder, parser = TreeBuilder(), expat.ParserCreate(intern=None)
        top = builder.start("", {})

        def entity(name: str, *_: object) -> NoReturn:
            raise InputError(
                f"Line {parser.CurrentLineNumber}: the XML entity {name!r} is never expanded. "
                "Write its text in its place."
            )

        asides = self.asides  # the parser lingers in a cycle, and must not hold on to the text

        def comment(text: str) -> None:
            if not asides and not _SIGNATURE.match(text):
                asides.append("its comments")

        parser.buffer_text, parser.CommentHandler = True, comment
        parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
        parser.CharacterDataHandler = builder.data
        parser.EntityDeclHandler = parser.SkippedEntityHandler = entity
        for is_last in self._feed(parser):
            self._check_open_elements(top)
            if not self.graph.tag and len(top):
                self._find_graph(top[0])
            # The last child may still be open.
            done = slice(None if is_last else -1)
            piece = Element("piece")
            piece.extend(self.graph[done])
            del self.graph[done]
            yield piece
        self.settle(top, depth=0)
        if (graphs := len(self.root.findall("graph"))) != 1:
            raise InputError(f"The file holds {graphs} graphs. Save one graph to a file.")

    def settle(self, piece: Element, depth: int = 2) -> None:
        """Check the depth of what a piece holds, and take the prefixes off its tags."""
        level = [piece]
        while level := children(level):
            if (depth := depth + 1) > MAX_DEPTH:
                self._fail_too_deep()
            if any(":" in tag for tag in tags(level)):
                for element in level:
                    element.tag = _local(element.tag)

    def fail(self, tag: str, number: int, message: str) -> NoReturn:
        """Blame the element with this `tag` that has `number` others before it."""
        numbers = count()
        self._fail_where(lambda name, _: _local(name) == tag and next(numbers) == number, message)

    def positions(self, ids: list[Any], names: list[Any], *ends: Ints) -> list[Ints]:
        """The edges' `ends` as positions in `ids`, from positions in `names`."""
        position: dict[str, int] = {}
        for i, name in enumerate(ids):
            if name is None or position.setdefault(name, i) != i:
                problem = f"the node id {name!r} is absent or repeated. Give each its own."
                self.fail("node", i, problem)
        lookup = np.array([position.get(name, -1) for name in names], np.int32)
        found: list[Ints] = [lookup[end] for end in ends]
        for role, end, nodes in zip(("source", "target"), ends, found, strict=True):
            if (nodes < 0).any():
                k = int(nodes.argmin())
                self.fail("edge", k, f"the {role} {names[end[k]]!r} is not a node. Add the node.")
        return found

    def _feed(self, parser: expat.XMLParserType) -> Iterator[bool]:
        """Parse a chunk at a time, and yield whether it was the last."""
        # The text is decoded, and a declaration that follows blank lines would be an error.
        declaration = re.match(r"(\s*)<\?xml\s[^>\n]*\?>", self._text)
        try:
            parser.Parse(declaration[1] if declaration else "")
            for start in range(declaration.end() if declaration else 0, len(self._text), _CHUNK):
                parser.Parse(self._text[start : start + _CHUNK])
                yield False
            parser.Parse("", True)
            yield True
        except expat.ExpatError as error:
            fault = "cut off" if error.code in _ENDS_EARLY else "malformed"
            raise InputError(
                f"Line {error.lineno}, column {error.offset + 1}: the XML is {fault} "
                f"({expat.ErrorString(error.code)}). Export or copy the file again."
            ) from None

    def _find_graph(self, root: Element) -> None:
        self.root, found = root, _local(root.tag)
        if found != self._expected:
            problem = f"expected <{self._expected}>, not <{found}>. Check the file's extension."
            self.fail(found, 0, problem)
        self.graph = next((child for child in root if _local(child.tag) == "graph"), self.graph)

    def _check_open_elements(self, element: Element) -> None:
        for _ in range(MAX_DEPTH + 1):
            if not len(element):
                return
            element = element[-1]
        self._fail_too_deep()

    def _fail_too_deep(self) -> NoReturn:
        problem = f"elements nest more than {MAX_DEPTH} deep. Flatten the graph."
        self._fail_where(lambda _, depth: depth > MAX_DEPTH, problem)

    def _fail_where(self, is_at_fault: Callable[[str, int], bool], message: str) -> NoReturn:
        parser, depth = expat.ParserCreate(), 0

        def start(name: str, _: object) -> None:
            nonlocal depth
            if is_at_fault(name, depth := depth + 1):
                raise InputError(f"Line {parser.CurrentLineNumber}: {message}")

        def end(_: str) -> None:
            nonlocal depth
            depth -= 1

        parser.StartElementHandler, parser.EndElementHandler = start, end
        for _ in self._feed(parser):
            pass
        raise InputError(message)


def children(elements: list[Element]) -> list[Element]:
    # A slice is quicker than iterating over an element.
    return list(chain.from_iterable(map(itemgetter(slice(None)), filter(len, elements))))


def tags(elements: list[Element]) -> set[str]:
    return set(map(attrgetter("tag"), elements))


def unread_attributes(names: Iterable[str], *known: str) -> set[str]:
    """A phrase for each XML attribute that is neither `known` nor meant for a parser."""
    others = (name for name in set(names) - {*known} if not name.startswith(("parse.", "xmlns")))
    return {f"the XML attribute {name!r}" for name in others}


def stray_text(tag: str, elements: list[Element], inside: Iterable[Element]) -> set[str]:
    """A phrase if `elements`, whose children are `inside`, hold text where only tags belong."""
    texts = chain(map(attrgetter("text"), elements), map(attrgetter("tail"), inside))
    return {f"the text inside <{tag}>"} if "".join(filter(None, texts)).strip() else set()


def _local(tag: str) -> str:
    return tag.rpartition(":")[2]
