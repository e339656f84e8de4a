"""UCINET's DL: a header that says how the table below it is laid out.

igraph's reader takes neither weights in a matrix, nor two kinds of node, nor UCINET's own header.
"""

import re
from collections.abc import Iterator
from itertools import count
from typing import TypeAlias

import numpy as np
import pandas as pd

from ..._base.errors import InputError
from ..columns import Columns, Reading, two_sided
from ..layouts.matrix import read_entries
from ..limits import require_cells, require_items, require_lines
from ..options import Options, choose, listing
from ..tables.table import Table, mapped
from ..text import line_of

_Line: TypeAlias = tuple[int, list[str]]

_WORD = re.compile(r'"([^"]*)"|([^\s,"]+)')
_KEYWORD = re.compile(r'"[^"]*"|\w+')
_DATA = re.compile(r"data\s*:", re.IGNORECASE)
_LABELS = re.compile(
    r"(?:(row|col|matrix|level)\w*\s+)?labels\s*(?:(?:=\s*)?(embedded)\s*:?|[:=])", re.IGNORECASE
)
_SETTING = re.compile(r"(n[rcm]?|format|diagonal)\b([\s=]*)(\w+)", re.IGNORECASE)
_FORMATS = {
    **{"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf"},
    **{"el1": "edgelist1", "el2": "edgelist2", "nl1": "nodelist1", "nl2": "nodelist2"},
}
# UCINET's own value for a missing entry is 1E38.
_MISSING = re.compile(r"\.|1(\.0*)?e\+?0*38", re.IGNORECASE)


class _Header:
    def __init__(self, text: str) -> None:
        self.settings: dict[str, str] = {}
        #: By "row", "col" and "matrix", the names that are listed.
        self.labels: dict[str, list[str]] = {}
        #: The sides that are named in the data.
        self.embedded: set[str] = set()
        self.end = self._scan(text)
        given = self.settings
        labels = self.labels

        form = given.get("format", "fullmatrix")
        self.format = form = _FORMATS.get(form, form)
        if form not in _FORMATS.values():
            raise InputError(f"The DL format {form!r} is not read. Export it as a full matrix.")
        sizes = [given.get(key, given.get("n", "")) for key in ("nr", "nc")]
        sizes.append(given.get("nm", "1"))
        if not all(re.fullmatch("[1-9][0-9]{0,11}", size) for size in sizes):
            raise InputError("The header gives no size, such as N=20 or NR=5 NC=8. Add it.")
        height, width, depth = map(int, sizes)
        self.two_kinds = form.endswith("2") or height != width
        if "n" not in given and not form.endswith("1"):
            self.two_kinds |= "row" not in labels or labels["row"] != labels.get("col")
        n_nodes = height + width if self.two_kinds else height
        require_items(max(n_nodes, depth), "The header's size of {}", "Correct it")
        if self.two_kinds and not (form == "fullmatrix" or form.endswith("2")):
            raise InputError(f"A {form} has as many rows as columns. Give N= for NR and NC.")
        if self.two_kinds and "row" in labels and labels["row"] is labels.get("col"):
            labels |= {"row": labels["row"][:height], "col": labels["row"][height:]}
        self.size = {"row": height, "col": width, "matrix": depth}
        for side, names in labels.items():
            if not len(set(names) - {""}) == len(names) == self.size[side]:
                raise InputError(
                    f"The header lists {len(set(names)):,} distinct labels where it needs "
                    f"{self.size[side]:,}. Give each its own, quoted if it has a space."
                )

    def _scan(self, text: str) -> int:
        """Note the settings and the labels, and return where the data begin."""
        at = 0
        names: list[str] | None = None  # the list of labels that is being read
        while word := (_KEYWORD if names is None else _WORD).search(text, at):
            at = word.start()
            if data := _DATA.match(text, at):
                return data.end()
            if start := _LABELS.match(text, at):
                side = (start[1] or "").lower().replace("level", "matrix")
                sides = [side] if side else ["row", "col"]
                at = start.end()
                names = None if start[2] else []
                if names is None:
                    self.embedded.update(sides)
                else:
                    self.labels |= dict.fromkeys(sides, names)
            elif (setting := _SETTING.match(text, at)) and (names is None or self._is_new(setting)):
                self.settings[setting[1].lower()] = setting[3].lower()
                at = setting.start(3)
                names = None
            else:
                at = word.end()
                if names is not None:
                    names += _words(word[0])
        raise InputError("The DL header never ends in 'DATA:'. Export the file again.")

    def _is_new(self, setting: re.Match[str]) -> bool:
        """A setting may follow the labels, but n=2 is one of them once the size is known."""
        key = setting[1].lower()
        is_known = key in ("n", "nr", "nc") and self.settings.keys() & {"n", "nc"}
        return "=" in setting[2] and key not in self.settings and not is_known


def read(text: str, options: Options) -> Reading:
    require_lines(text)
    if not re.match(r"(?i)\s*dl\b", text):
        raise InputError("A DL file starts with 'DL N='. Export the file again.")
    header = _Header(text)
    numbered = enumerate(map(_words, text[header.end :].split("\n")), line_of(text, header.end))
    lines = [(line, words) for line, words in numbered if words]
    matrices = header.labels.get("matrix") or _numbers(header.size["matrix"])
    if len(matrices) > 1 and options.sheet is None:
        raise InputError(f"The file holds {listing(matrices)}. Choose one with sheet= (--sheet).")
    which = matrices.index(choose(matrices, options.sheet or 1, "matrix"))
    if "list" in header.format:
        return _read_lists(header, list(_section(lines, which, len(matrices))))
    return _read_matrix(header, lines, which, options)


def _words(text: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(text)]


def _read_matrix(header: _Header, lines: list[_Line], which: int, options: Options) -> Reading:
    """The entries run on from line to line, so only their count says where a row ends."""
    height, width, depth = header.size.values()
    require_cells(height * width)
    top = int("col" in header.embedded)
    left = int("row" in header.embedded)
    is_given = np.ones((top + height, left + width), bool)
    inside = is_given[top:, left:]
    if header.format != "fullmatrix":
        inside[:] = np.tril(inside) if header.format == "lowerhalf" else np.triu(inside)
    if header.settings.get("diagonal") == "absent" and not header.two_kinds:
        np.fill_diagonal(inside, False)
    is_given[:top, :left] = False
    words = [word for _, row in lines for word in row]
    size = int(is_given.sum())
    if len(words) != size * depth:
        raise InputError(
            f"The data hold {len(words):,} values where the header promises "
            f"{size * depth:,}. Correct the one or the other."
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
        down = across = across or down or _numbers(height)
    frame = pd.DataFrame(entries, range(1, height + 1), dtype=object)
    reading = read_entries(Table(frame, unit="Row"), down, across, header.two_kinds, options)
    reading.ids = reading.ids or reading.columns.nodes
    return reading


def _read_lists(header: _Header, rows: list[_Line]) -> Reading:
    is_valued = "edge" in header.format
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
    size = header.size[side]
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
