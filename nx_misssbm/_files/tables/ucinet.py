"""UCINET's DL: a header that says how the table below it is laid out.

igraph's reader takes neither weights in a matrix, nor two kinds of node, nor UCINET's own header.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, islice
from typing import TypeAlias

import numpy as np

from ..._base.errors import InputError
from ..._base.limits import BYTES_AN_EDGE, require_memory
from ..._graphs.columns import Columns
from ..codes import mark_pairs
from ..options import Options
from ..reading import Reading, listing
from ..text import line_of
from . import matrix
from .table import Table
from .workbook import choose

SIGNATURE = re.compile(r"\s*dl[\s,]+(n[rcm]?|format)\s*[=\s]", re.IGNORECASE)

_Line: TypeAlias = tuple[int, list[str]]

_WORD = re.compile(r'"([^"]*)"|([^\s,"]+)')
_DATA = re.compile(r"\bdata\s*:", re.IGNORECASE)
_LABELS = re.compile(
    r"\b(?:(row|col|matrix|level)\w*\s+)?labels\s*(?:(?:=\s*)?(embedded)\s*:?|:)", re.IGNORECASE
)
_SETTING = re.compile(r"\b(n[rcm]?|format|diagonal)\b[\s=]*(\w+)", re.IGNORECASE)
_FORMATS = {
    **{"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf"},
    **{"el1": "edgelist1", "el2": "edgelist2", "nl1": "nodelist1", "nl2": "nodelist2"},
}
# UCINET's own value for a missing entry is 1E38.
_MISSING = re.compile(r"\.|1(\.0*)?e\+?0*38", re.IGNORECASE)


@dataclass
class _Header:
    format: str
    height: int
    width: int
    two_kinds: bool
    has_diagonal: bool
    matrices: list[str]
    #: By "row" and "col", the names that are listed, and the sides that are named in the data.
    labels: dict[str, list[str]]
    embedded: set[str]


def read(text: str, options: Options) -> Reading:
    if not SIGNATURE.match(text) or not (data := _DATA.search(text)):
        raise InputError("A DL file starts with 'DL N=' and has 'DATA:'. Export the file again.")
    if options.roles:
        raise InputError("A DL file has no columns to name. Leave out columns= (--column).")
    header = _header(text[: data.start()])
    first_line = line_of(text, data.start())
    numbered = enumerate(map(_words, text[data.end() :].splitlines()), first_line)
    lines = [(line, words) for line, words in numbered if words]
    if len(header.matrices) > 1 and options.sheet is None:
        raise InputError(
            f"The file holds the matrices {listing(header.matrices)}. "
            "Choose one with sheet= (--sheet)."
        )
    name = choose(header.matrices, options.sheet or 1, "matrix")
    reader = _read_lists if "list" in header.format else _read_matrix
    reading = reader(header, lines, header.matrices.index(name), options)
    reading.say(f"UCINET's {header.format}" + f" {name!r}" * (len(header.matrices) > 1))
    return reading


def _words(text: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(text)]


def _header(text: str) -> _Header:
    settings, *parts = _LABELS.split(text)
    labels: dict[str, list[str]] = {}
    embedded: set[str] = set()
    for side, is_embedded, rest in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        sides = [side.lower().replace("level", "matrix")] if side else ["row", "col"]
        # A setting may follow the labels.
        names, *later = re.split(r"(?i)(?=\b(?:format|diagonal|n[rcm]?)\s*=)", rest, maxsplit=1)
        settings += " " + (rest if is_embedded else "".join(later))
        if is_embedded:
            embedded.update(sides)
        else:
            labels |= dict.fromkeys(sides, _words(names))
    given = {key.lower(): value.lower() for key, value in _SETTING.findall(settings)}
    form = given.get("format", "fullmatrix")
    if (form := _FORMATS.get(form, form)) not in _FORMATS.values():
        raise InputError(f"The DL format {form!r} is not read. Export it as a full matrix.")
    sizes = [given.get(key, given.get("n", "")) for key in ("nr", "nc")] + [given.get("nm", "1")]
    if not all(re.fullmatch("[1-9][0-9]{0,11}", size) for size in sizes):
        raise InputError("The header gives no size, such as N=20 or NR=5 NC=8. Add it.")
    height, width, depth = map(int, sizes)
    require_memory(BYTES_AN_EDGE * (height + width + depth), "The size in the header", "Correct it")
    two_kinds = form.endswith("2") or height != width or ("n" not in given and "1" not in form)
    if "n" not in given and "row" in labels and labels["row"] == labels.get("col"):
        two_kinds = form.endswith("2")
    if two_kinds and not (form == "fullmatrix" or form.endswith("2")):
        raise InputError(f"A {form} has as many rows as columns. Give N= in place of NR and NC.")
    if two_kinds and labels.get("row") is labels.get("col") and "row" in labels:
        labels |= {"row": labels["row"][:height], "col": labels["row"][height:]}
    for side, size in (("row", height), ("col", width), ("matrix", depth)):
        if side in labels and not len(set(labels[side]) - {""}) == len(labels[side]) == size:
            raise InputError(
                f"The header lists {len(set(labels[side])):,} distinct labels where it needs "
                f"{size:,}. Give each its own, in quotation marks if it has a space."
            )
    matrices = labels.get("matrix") or [str(k + 1) for k in range(depth)]
    has_diagonal = given.get("diagonal") != "absent" or two_kinds
    return _Header(form, height, width, two_kinds, has_diagonal, matrices, labels, embedded)


def _read_matrix(header: _Header, lines: list[_Line], which: int, options: Options) -> Reading:
    """The entries run on from line to line, so only their count says where a row ends."""
    height, width, gap = header.height, header.width, int(not header.has_diagonal)
    top, left = "col" in header.embedded, "row" in header.embedded
    entries = height * width - gap * height
    if header.format != "fullmatrix":
        entries = height * (height + 1) // 2 - gap * height
    size, found = entries + top * width + left * height, sum(len(words) for _, words in lines)
    if found != size * len(header.matrices):
        raise InputError(
            f"The data hold {found:,} values where the header promises "
            f"{size * len(header.matrices):,}. Correct the one or the other."
        )
    cells = islice(((line, word) for line, words in lines for word in words), which * size, None)

    def take(number: int) -> list[str]:
        return [word for _, word in islice(cells, number)]

    across = take(width) if top else header.labels.get("col")
    down, table = [], Table([], [], " ")
    for i in range(height):
        down += take(left)
        low = i if header.format == "upperhalf" else 0
        high = i + 1 if header.format == "lowerhalf" else width
        taken = list(islice(cells, high - low - gap))
        row = [""] * low + [_entry(word) for _, word in taken] + [""] * (width - high)
        table.rows.append((*row[:i], *[""] * gap, *row[i:]))
        table.lines.append(taken[0][0] if taken else 0)
    rows = down or header.labels.get("row")
    for names in filter(None, (rows, across)):
        if len(set(names) - {""}) < len(names):
            raise InputError("A label is blank or repeated. Give each node its own.")
    if header.two_kinds:
        return matrix.rectangle(table, rows, across, options)
    if rows and across and [name.lower() for name in rows] != [name.lower() for name in across]:
        raise InputError("The rows and the columns have other labels. Give NR= and NC=, not N=.")
    return matrix.square(table, across or rows or _numbers(height), options)


def _read_lists(header: _Header, lines: list[_Line], which: int, options: Options) -> Reading:
    rows = _Side(header.labels.get("row"), header.height, "row" in header.embedded)
    columns = rows
    if header.two_kinds:
        columns = _Side(header.labels.get("col"), header.width, "col" in header.embedded)
    pairs, listed = [], []
    texts: list[str] = []
    for line, (first, *rest) in _section(lines, which, len(header.matrices)):
        listed.append(rows.position(first, line))
        if header.format.startswith("edge"):
            if len(rest) > 2:
                raise InputError(f"Line {line} has more than two ends and a value. Correct it.")
            rest, values = rest[:1], (rest[1:] or ["1"]) * bool(rest)
        else:
            values = ["1"] * len(rest)
        pairs += [(listed[-1], columns.position(name, line)) for name in rest]
        texts += map(_entry, values)
    source, target = np.array(pairs, np.int32).reshape(-1, 2).T
    found = Columns(rows.names(), source, target, None)
    if header.two_kinds:
        found = matrix.two_sided(rows.names(), columns.names(), source, target, options)
    mark_pairs(found, texts, options.codes)
    reading = Reading(found, "edges", [[f"a list of pairs, in which {options.codes}"]])
    reading.ids = None if header.two_kinds else _numbers(header.height)
    reading.sources = np.isin(np.arange(len(found.nodes)), listed)
    return reading


def _section(lines: list[_Line], which: int, depth: int) -> Iterator[_Line]:
    """The lines of one matrix. A line with ! or | ends each."""
    k = 0
    for line, words in lines:
        if words in (["!"], ["|"]):
            k += 1
        elif k >= depth:
            raise InputError(f"Line {line} starts a matrix that NM= does not count. Correct it.")
        elif k == which:
            yield line, words


class _Side:
    """The nodes of the rows or of the columns, which a list gives by number or by label."""

    def __init__(self, labels: list[str] | None, size: int, embedded: bool) -> None:
        self._size, self._embedded, self._labels = size, embedded, list(labels or ())
        self._positions = {label.lower(): i for i, label in enumerate(self._labels)}

    def position(self, word: str, line: int) -> int:
        if self._embedded and word and word.lower() not in self._positions:
            self._positions[word.lower()] = len(self._labels)
            self._labels.append(word)
        if self._embedded:
            position = self._positions.get(word.lower(), -1)
        else:
            position = int(word) - 1 if re.fullmatch("[0-9]{1,12}", word) else -1
        if not 0 <= position < self._size:
            raise InputError(
                f"Line {line}: {word!r} is not among the {self._size:,} nodes. Correct the size in "
                "the header, or add 'LABELS EMBEDDED' to it if the data hold names."
            )
        return position

    def names(self) -> list[str]:
        """The labels, and numbers for the nodes that have none."""
        numbers = map(str, count(len(self._labels) + 1))
        unused = (name for name in numbers if name not in self._positions)
        return self._labels + list(islice(unused, self._size - len(self._labels)))


def _numbers(size: int) -> list[str]:
    return [str(i + 1) for i in range(size)]


def _entry(word: str) -> str:
    return "NA" if _MISSING.fullmatch(word) else word
