"""UCINET's DL: a header that says how the table below it is laid out.

igraph's reader takes neither weights in a matrix, nor two kinds of node, nor UCINET's own header.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, islice
from operator import itemgetter
from typing import TypeAlias

import numpy as np

from ..._base.errors import InputError, warn
from ..._graphs.columns import Columns
from ..codes import mark_pairs
from ..limits import require_cells, require_items, require_lines
from ..options import Options
from ..reading import Reading, listing
from ..text import line_of
from . import matrix
from .delimited import lines_of
from .grid import Grid
from .workbook import choose

_Line: TypeAlias = tuple[int, list[str]]

_SIGNATURE = re.compile(r"\s*dl[\s,]+(n[rcm]?|format)\s*[=\s]", re.IGNORECASE)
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


def is_dl(text: str) -> bool:
    return bool(_SIGNATURE.match(text)) and any(match[1] for match in _DATA.finditer(text))


def read(text: str, options: Options) -> Reading:
    if not is_dl(text):
        raise InputError("A DL file starts with 'DL N=' and has 'DATA:'. Export the file again.")
    if options.roles:
        raise InputError("A DL file has no columns to name. Leave out columns= (--column).")
    require_lines(text)
    data = next(match for match in _DATA.finditer(text) if match[1])
    header = _header(text[: data.start()])
    numbered = enumerate(map(_words, lines_of(text[data.end() :])), line_of(text, data.start()))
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
    down, table = [], Grid([], [])
    for i in range(height):
        down += take(left)
        low = i if header.format == "upperhalf" else 0
        high = i + 1 if header.format == "lowerhalf" else width
        taken = list(islice(cells, high - low - gap))
        row = [""] * low + [_entry(word) for _, word in taken] + [""] * (width - high)
        table.rows.append((*row[:i], *[""] * gap, *row[i:]))
        table.lines.append(taken[0][0] if taken else 0)
    if header.format != "fullmatrix":  # the other half is the same, even if read as directed
        turned = zip(table.rows, zip(*table.rows, strict=True), strict=True)
        table.rows = [tuple(a or b for a, b in zip(*two, strict=True)) for two in turned]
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
    lines, is_valued = list(_section(lines, which, len(header.matrices))), "edge" in header.format
    if long := [line for line, words in lines if is_valued and len(words) > 3]:
        raise InputError(f"Line {long[0]} has more than two ends and a value. Correct it.")
    firsts = [(line, words[0]) for line, words in lines]
    seconds = [
        (line, word) for line, words in lines for word in words[1 : 2 if is_valued else None]
    ]
    require_items(len(seconds), "A list of {} pairs")
    if header.two_kinds:
        rows, columns = _side(header, "row", firsts), _side(header, "col", seconds)
    else:
        rows = columns = _side(header, "row", sorted(firsts + seconds, key=itemgetter(0)))
    (down, row), (across, column), first = rows, columns, dict(firsts)
    source = np.array([row[first[line]] for line, _ in seconds], np.int32)
    target = np.array([column[word] for _, word in seconds], np.int32)
    values = {line: _entry(words[2]) for line, words in lines if is_valued and len(words) > 2}
    texts = [values.get(line, "1") for line, _ in seconds]
    if header.two_kinds:
        found = matrix.two_sided(down, across, source, target, options)
    else:  # its pairs are ordered, and only a symmetric list leaves the direction open
        ties = set(zip(source.tolist(), target.tolist(), texts, strict=True))
        is_asymmetric = any((v, u, x) not in ties for u, v, x in ties)
        found = Columns(down, source, target, is_asymmetric or None)
    mark_pairs(found, texts, options.codes)
    reading = Reading(found, "edges", [[f"a list of pairs, in which {options.codes}"]])
    reading.ids = None if header.two_kinds else _numbers(header.height)
    reading.sources = {row[word] for _, word in firsts}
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


def _side(
    header: _Header, side: str, words: list[tuple[int, str]]
) -> tuple[list[str], dict[str, int]]:
    """The names of the rows or of the columns, and the position that each of `words` stands for."""
    size = header.height if side == "row" else header.width
    labels = list(header.labels.get(side, ()))
    if side not in header.embedded:
        place = {word: int(word) - 1 for _, word in words if re.fullmatch("[0-9]{1,12}", word)}
    else:
        # UCINET ignores case, unless the header lists, or counts, both spellings.
        spellings = [name for name in dict.fromkeys(labels + [word for _, word in words]) if name]
        last = {name.lower(): name for name in spellings}
        twin = next((name for name in spellings if last[name.lower()] != name), None)
        if twin and not labels and len(spellings) <= size:
            both = "two nodes" if len(spellings) == size else "one node"
            warn(f"{twin!r} and {last[twin.lower()]!r} were read as {both}. If not, respell one.")
        place = {label: i for i, label in enumerate(labels)}
        folded = {label.lower(): i for label, i in place.items()}
        for name in spellings[len(labels) :]:
            if len(spellings) == size or name.lower() not in folded:
                folded[name.lower()] = len(labels)
                labels.append(name)
            place[name] = folded[name.lower()]
    for line, word in words:
        if not 0 <= place.get(word, -1) < size:
            raise InputError(
                f"Line {line}: {word!r} is not among the {size:,} nodes. Correct the size in the "
                "header, or add 'LABELS EMBEDDED' to it if the data hold names."
            )
    taken, numbers = set(labels), map(str, count(len(labels) + 1))
    return labels + list(islice((n for n in numbers if n not in taken), size - len(labels))), place


def _numbers(size: int) -> list[str]:
    return [str(i + 1) for i in range(size)]


def _entry(word: str) -> str:
    return "NA" if _MISSING.fullmatch(word) else word
