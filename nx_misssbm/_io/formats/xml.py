"""XML, parsed a piece at a time and within limits, and the typed values of GraphML and GEXF."""

import re
from collections.abc import Callable, Iterator
from typing import Any, NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ..._base.errors import InputError
from ..columns import Reading
from ..graphs.flags import parse_flag

MAX_DEPTH = 200
#: The names of the types, which both formats take from Java.
TYPES = {bool: "boolean", int: "long", float: "double", str: "string"}

# The elements of so small a chunk are gone before the garbage collector has looked at them.
_CHUNK = 1 << 14
# A parser turns bare line breaks and tabs into spaces inside a tag, and \r into \n anywhere.
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"} | {c: f"&#{ord(c)};" for c in "\t\n\r"}
)
_JAVA = {"True": "true", "False": "false", "nan": "NaN", "inf": "Infinity", "-inf": "-Infinity"}


def parse(text: str, tag: str, take: Callable[[list[Element]], None]) -> Element:
    """The root, whose one ``<graph>`` has handed its children to `take` as they were completed.

    Tags lose their prefixes, since tools disagree on namespaces.
    """
    builder = TreeBuilder()
    graphs = []
    top = builder.start("", {})
    for is_last in _feed(re.sub(r"<(/?)[\w.-]+:", r"<\1", text), builder):
        element, depth = top, 0
        while len(element):  # those that are still open
            element = element[-1]
            depth = depth + 1
        require_depth(depth)
        if len(top) and top[0].tag != tag:
            raise InputError(f"Expected <{tag}>, not <{top[0].tag}>. Check the file's extension.")
        if graphs := top.findall("*/graph"):
            done = slice(None if is_last else -1)
            take(graphs[0][done])
            del graphs[0][done]
    if len(graphs) != 1:
        raise InputError(f"The file holds {len(graphs)} graphs. Save one graph to a file.")
    return top[0]


def _feed(text: str, builder: TreeBuilder) -> Iterator[bool]:
    """Parse a chunk at a time, and yield whether it was the last."""

    def entity(name: str, *_: object) -> NoReturn:
        raise InputError(f"The XML entity {name!r} is never expanded. Write its text in its place.")

    parser = expat.ParserCreate(intern=None)
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.data
    parser.buffer_text = True
    parser.EntityDeclHandler = parser.SkippedEntityHandler = entity
    # The text is decoded, and a declaration that follows blank lines would be an error.
    declaration = re.match(r"\s*<\?xml\s[^>\n]*\?>", text)
    try:
        for start in range(declaration.end() if declaration else 0, len(text), _CHUNK):
            parser.Parse(text[start : start + _CHUNK])
            yield False
        parser.Parse("", True)
        yield True
    except expat.ExpatError as error:
        raise InputError(
            f"Line {error.lineno}, column {error.offset + 1}: the XML is cut off or malformed "
            f"({expat.ErrorString(error.code)}). Export or copy the file again."
        ) from None


def require_depth(depth: int) -> None:
    if depth > MAX_DEPTH:
        raise InputError(f"Elements nest more than {MAX_DEPTH} deep. Flatten the graph.")


def unread_parts(elements: list[Element], known: dict[str, str]) -> set[str]:
    """Phrases for all in the graph's children that is not `known`: a tag and its XML attributes."""
    found, depth = set(), 2
    while elements:
        depth += 1
        require_depth(depth)
        for element in elements:
            if element.tag not in known:
                found.add(f"<{element.tag}>")
            else:
                names = element.attrib.keys() - known[element.tag].split()
                found |= {f"the XML attribute {name!r}" for name in names if ":" not in name}
        elements = [child for element in elements for child in element]
    return found


def note_the_rest(reading: Reading, text: str) -> None:
    """Note text where only tags belong, and remarks that are more than a program's signature."""
    if re.search(r"(?<!-)>\s*+[^<\s][^<]*+<(?!/(\w+:|data|de[fs]|creator|title|keywords))", text):
        reading.left_out.append("the text between its tags")
    if re.search(r'<(!--(?!\s*Created by)|creator|graph [^>]*\bid="(?!G"))', text):
        reading.asides.append("its remarks")


def typed(text: str | None, kind: str, name: str) -> Any:
    """The value that `text` spells in the attribute `name`, of a type called `kind`, or None."""
    if kind not in _READERS:
        return text or ""
    if text is None or text.strip().lower() in ("", "na", "null", "none"):
        return None
    try:
        return _READERS[kind](text)
    except (ValueError, OverflowError):
        raise InputError(f"Cannot read {name}={text!r} as {kind}. Correct or remove it.") from None


def _real(text: str) -> float:
    return float.fromhex(text) if "0x" in text else float(text)  # as graph-tool writes them


def _integer(text: str) -> int | None:
    return None if text.strip().lower() == "nan" else int(re.sub(r"\.0*\s*$", "", text))


_READERS: dict[str, Callable[[str], Any]] = {
    "boolean": parse_flag,
    **dict.fromkeys(["int", "integer", "long", "short", "byte", "biginteger"], _integer),
    **dict.fromkeys(["float", "double", "bigdecimal"], _real),
}


def spelled(value: Any) -> str:
    """A plain value, as it stands in a tag or between two."""
    if isinstance(value, str):
        return value.translate(_ESCAPES)
    return _JAVA.get(str(value), str(value))
