"""UCINET's DL: a header that says how the table below it is laid out.

igraph's reader takes neither weights in a matrix, nor two kinds of node, nor UCINET's own header.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import TypeAlias

import numpy as np
import pandas as pd

from ..._base.errors import InputError
from ..columns import Columns, two_sided
from ..layouts.matrix import read_entries
from ..limits import require_cells, require_items, require_lines
from ..options import Options, choose, listing
from ..reading import Reading
from ..tables.table import Table, mapped
from ..text import line_of

_Line: TypeAlias = tuple[int, list[str]]

_WORD = re.compile(r'"([^"]*)"|([^\s,"]+)')
_DATA = re.compile(r'"[^"]*"|\b(data\s*:)', re.IGNORECASE)
# A quoted label is passed over whole, whatever it holds.
_LABELS = re.compile(
    r'"[^"]*"|\b(?:(row|col|matrix|level)\w*\s+)?(labels)\s*(?:(?:=\s*)?(embedded)\s*:?|[:=])',
    re.IGNORECASE,
)
# The value is only looked at: after a label such as n, it is the next setting.
_SETTING = re.compile(r'"[^"]*"|\b(n[rcm]?|format|diagonal)\b(?=([\s=]*)(\w+))', re.IGNORECASE)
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
    require_lines(text)
    data = next((match for match in _DATA.finditer(text) if match[1]), None)
    if not data or not re.match(r"(?i)\s*dl\b", text):
        raise InputError("A DL file starts with 'DL N=' and has 'DATA:'. Export the file again.")
    header = _header(text[: data.start()])
    numbered = enumerate(map(_words, text[data.end() :].split("\n")), line_of(text, data.start()))
    lines = [(line, words) for line, words in numbered if words]
    if len(header.matrices) > 1 and options.sheet is None:
        raise InputError(
            f"The file holds the matrices {listing(header.matrices)}. "
            "Choose one with sheet= (--sheet)."
        )
    name = choose(header.matrices, options.sheet or 1, "matrix")
    reader = _read_lists if "list" in header.format else _read_matrix
    return reader(header, lines, header.matrices.index(name), options)


def _words(text: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(text)]


def _phrases(text: str) -> tuple[dict[str, str], dict[str, list[str]], set[str]]:
    """The header's settings, its lists of labels by side, and the sides named in the data."""
    given: dict[str, str] = {}
    labels: dict[str, list[str]] = {}
    embedded: set[str] = set()
    starts = [match for match in _LABELS.finditer(text) if match[2]]
    for start, end in zip([None, *starts], [*starts, None], strict=True):
        part = text[start and start.end() : end and end.start()]
        is_list, names = start and not start[3], part
        for match in _SETTING.finditer(part):
            key = (match[1] or "").lower()
            # A setting may follow the labels, but n=2 is one of them once the size is known.
            is_known = key in given or (key in ("n", "nr", "nc") and given.keys() & {"n", "nc"})
            if key and not (is_list and names is part and (is_known or "=" not in match[2])):
                given[key], names = match[3].lower(), names[: match.start()]
        if start:
            sides = [start[1].lower().replace("level", "matrix")] if start[1] else ["row", "col"]
            labels |= dict.fromkeys(sides if is_list else (), _words(names))
            embedded.update(() if is_list else sides)
    return given, labels, embedded


def _header(text: str) -> _Header:
    given, labels, embedded = _phrases(text)
    form = given.get("format", "fullmatrix")
    if (form := _FORMATS.get(form, form)) not in _FORMATS.values():
        raise InputError(f"The DL format {form!r} is not read. Export it as a full matrix.")
    sizes = [given.get(key, given.get("n", "")) for key in ("nr", "nc")] + [given.get("nm", "1")]
    if not all(re.fullmatch("[1-9][0-9]{0,11}", size) for size in sizes):
        raise InputError("The header gives no size, such as N=20 or NR=5 NC=8. Add it.")
    height, width, depth = map(int, sizes)
    two_kinds = form.endswith("2") or height != width or ("n" not in given and "1" not in form)
    if "n" not in given and "row" in labels and labels["row"] == labels.get("col"):
        two_kinds = form.endswith("2")
    require_items(max(height + width * two_kinds, depth), "The header's size of {}", "Correct it")
    if "list" not in form:
        require_cells(height * width)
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
    top, left = int("col" in header.embedded), int("row" in header.embedded)
    is_given = np.ones((top + header.height, left + header.width), bool)
    inside = is_given[top:, left:]
    if header.format != "fullmatrix":
        inside[:] = np.tril(inside) if header.format == "lowerhalf" else np.triu(inside)
    if not header.has_diagonal:
        np.fill_diagonal(inside, False)
    is_given[:top, :left] = False
    words, size = [word for _, row in lines for word in row], int(is_given.sum())
    if len(words) != size * len(header.matrices):
        raise InputError(
            f"The data hold {len(words):,} values where the header promises "
            f"{size * len(header.matrices):,}. Correct the one or the other."
        )
    grid = np.full(is_given.shape, "", object)
    grid[is_given] = words[which * size : (which + 1) * size]
    down = grid[top:, 0].tolist() if left else header.labels.get("row", [])
    across = grid[0, left:].tolist() if top else header.labels.get("col", [])
    entries = mapped(grid[top:, left:], _entry)
    if header.format != "fullmatrix":  # the other half is the same, even if read as directed
        entries = np.where(inside, entries, entries.T)
    if not header.two_kinds:
        if down and across and [x.lower() for x in down] != [x.lower() for x in across]:
            raise InputError("The rows and the columns have other labels. Give NR= and NC=.")
        down = across = across or down or _numbers(header.height)
    frame = pd.DataFrame(entries, range(1, header.height + 1), dtype=object)
    reading = read_entries(Table(frame, unit="Row"), down, across, header.two_kinds, options)
    reading.ids = reading.ids or reading.columns.nodes
    return reading


def _read_lists(header: _Header, lines: list[_Line], which: int, options: Options) -> Reading:
    rows, is_valued = list(_section(lines, which, len(header.matrices))), "edge" in header.format
    if long := [line for line, words in rows if is_valued and len(words) > 3]:
        raise InputError(f"Line {long[0]} has more than two ends and a value. Correct it.")
    ties = [
        (words[0], other, _entry(words[2]) if is_valued and words[2:] else "1")
        for _, words in rows
        for other in words[1 : 2 if is_valued else None]
    ]
    require_items(len(ties), "A list of {} pairs")
    firsts = [words[0] for _, words in rows]
    if header.two_kinds:
        down, row = _side(header, "row", firsts)
        across, column = _side(header, "col", [tie[1] for tie in ties])
    else:
        names = [word for _, words in rows for word in words[: 2 if is_valued else None]]
        down, row = across, column = _side(header, "row", names)
    ends = np.array([(row[u], column[v]) for u, v, _ in ties], np.int32).reshape(-1, 2)
    if header.two_kinds:
        columns = two_sided(down, across, ends[:, 0], ends[:, 1])
    else:  # its pairs are ordered, and only a symmetric list leaves the direction open
        listed = {(row[u], row[v], x) for u, v, x in ties}
        is_asymmetric = any((v, u, x) not in listed for u, v, x in listed)
        columns = Columns(down, ends[:, 0], ends[:, 1], is_asymmetric or None)
    if any(value != "1" for *_, value in ties):
        columns.edge["weight"] = [value for *_, value in ties]
    respondents = {row[word] for word in firsts}
    return Reading(columns, "dl", ids=_numbers(len(columns.nodes)), respondents=respondents)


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


def _side(header: _Header, side: str, words: list[str]) -> tuple[list[str], dict[str, int]]:
    """The names of the rows or of the columns, and the position that each of `words` stands for."""
    size = header.height if side == "row" else header.width
    labels = list(header.labels.get(side, ()))
    if side not in header.embedded:
        place = {word: int(word) - 1 for word in words if re.fullmatch("[0-9]{1,12}", word)}
    else:
        # UCINET ignores case, unless the header lists, or counts, both spellings.
        spellings = [name for name in dict.fromkeys(labels + words) if name]
        place = {label: i for i, label in enumerate(labels)}
        folded = {label.lower(): i for label, i in place.items()}
        for name in spellings[len(labels) :]:
            if len(spellings) == size or name.lower() not in folded:
                folded[name.lower()] = len(labels)
                labels.append(name)
            place[name] = folded[name.lower()]
    if strays := [word for word in words if not 0 <= place.get(word, -1) < size]:
        raise InputError(
            f"{strays[0]!r} is not among the {size:,} nodes. Correct the size in the header, or "
            "add 'LABELS EMBEDDED' to it if the data hold names."
        )
    taken = set(labels)
    numbers = (name for name in map(str, count(len(labels) + 1)) if name not in taken)
    return labels + [next(numbers) for _ in range(size - len(labels))], place


def _numbers(size: int) -> list[str]:
    return [str(i + 1) for i in range(size)]


def _entry(word: str) -> str:
    return "NA" if _MISSING.fullmatch(word) else word
