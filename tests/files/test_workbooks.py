import datetime
import re
import sys
import zipfile
from pathlib import Path

import pytest

import nx_misssbm as ms

openpyxl = pytest.importorskip("openpyxl")
pytest.importorskip("python_calamine")

TIES = [["Seeds; 2024"], [], [None, "From", "To"], [None, "Fay Li", 7], [None, 7, "007"]]
PEOPLE = [["name", "observed"], ["Fay Li", True], [7, False], ["007", False]]


@pytest.fixture
def book(tmp_path):
    def book(**sheets):
        workbook = openpyxl.Workbook()
        for name, rows in sheets.items():
            sheet = workbook.create_sheet(name)
            for row in rows:
                sheet.append(row)
        workbook.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return book


def test_one_workbook_holds_the_pairs_and_the_nodes(book):
    path = book(People=PEOPLE, Wave1=TIES)
    G = ms.read_graph(path, nodes=path)
    assert dict(G.nodes(data="observed")) == {"Fay Li": True, "7": False, "007": False}
    assert list(G.edges) == [("Fay Li", "7"), ("7", "007")]


def test_cells_keep_their_types(book):
    rows = [["from", "to", "well", "kg", "day", "note"]]
    rows += [["a", "b", "1E5", 1.234, datetime.date(2024, 1, 2), 'a "b"\tc']]
    assert ms.read_graph(book(s=rows)).edges["a", "b"] == {
        "well": "1E5",
        "kg": 1.234,
        "day": "2024-01-02",
        "note": 'a "b"\tc',
    }


def test_a_sheet_is_not_chosen_in_silence(book, save):
    path = book(one=TIES, two=[[0, 3, 0], [3, 0, 1], [0, 1, 0]], three=PEOPLE)
    with pytest.warns(ms.DataWarning, match="'one', and not 'two', 'three'.*--sheet"):
        ms.read_graph(path)
    for sheet in ("TWO", 3):
        assert ms.read_graph(path, sheet=sheet).edges[0, 1]["weight"] == 3
    with pytest.raises(ms.InputError, match=r"no sheet 'four'.*'one'"):
        ms.read_graph(path, sheet="four")
    with pytest.raises(ms.InputError, match="Call it 'nodes'"):
        ms.read_graph(path, nodes=path, sheet="one")
    assert ms.read_graph(save("from,to\n7,007\n"), nodes=path, sheet="three").nodes["Fay Li"]


def test_a_fault_is_blamed_on_its_row(book):
    with pytest.raises(ms.InputError, match="Line 6: one end"):
        ms.read_graph(book(s=[*TIES, [None, None, "x"]]))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["from", "to"], *[[]] * 2000, [None] * 50 + [1]], "2,002 rows and 51 columns"),
        ([["from", "to", "x"], *(["a", "b", f"{k}" * 30_000] for k in range(5))], "MB of text"),
    ],
)
def test_size_is_limited_before_a_sheet_is_opened(book, monkeypatch, rows, message):
    path = book(s=rows)
    monkeypatch.setenv("NX_MISSSBM_MAX_GB", "0.001")
    monkeypatch.setattr("python_calamine.CalamineWorkbook", None)
    with pytest.raises(ms.InputError, match=message):
        ms.read_graph(path)


def test_the_extra_is_named_if_it_is_absent(book, monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(ms.InputError, match=r"nx-misssbm\[excel\]"):
        ms.read_graph(book(s=TIES))


def matrix_with(cell):
    return [[None, *"abc"], ["a", None, 1, cell], ["b", 1, None, None], ["c", cell, None, None]]


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!"])
def test_an_error_is_no_blank(book, counts, error):
    assert counts(ms.read_graph(book(s=matrix_with(error)), blank="absent")) == (3, 1, 1)


def test_a_formula_without_a_value_is_missing_and_pointed_out(book, counts):
    with pytest.warns(ms.DataWarning, match="2 formula.*no stored"):
        assert counts(ms.read_graph(book(s=matrix_with("=1+0")), blank="absent")) == (3, 1, 1)


@pytest.mark.parametrize(
    ("stored", "n_edges"), [(b"><f>1+0</f><v>1</v>", 2), (b' t="str"><f>""</f><v></v>', 1)]
)
def test_a_formula_with_a_value_is_that_value(book, tmp_path, counts, stored, n_edges):
    with (
        zipfile.ZipFile(book(s=matrix_with("=1+0"))) as old,
        zipfile.ZipFile(tmp_path / "new.xlsx", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, re.sub(rb"><f>1\+0</f>(<v ?/>|<v></v>)", stored, old.read(name)))
    assert counts(ms.read_graph(tmp_path / "new.xlsx", blank="absent")) == (3, n_edges, 0)


def test_a_stray_cell_far_down_is_refused_before_the_sheet_is_opened(tmp_path, monkeypatch):
    workbook = openpyxl.Workbook()
    workbook.active.append(["from", "to"])
    workbook.active["Z1048576"].number_format = "0.0"  # a format alone does no harm
    workbook.save(path := tmp_path / "book.xlsx")
    assert len(ms.read_graph(path)) == 0
    workbook.active["Z1048576"] = "x"
    workbook.save(path)
    monkeypatch.setattr("python_calamine.CalamineWorkbook", None)
    with pytest.raises(ms.InputError, match=r"1,048,576 rows.*stray cell"):
        ms.read_graph(path)


def test_the_errors_of_the_older_format_are_no_blanks(counts):
    G = ms.read_graph(Path(__file__).with_name("errors.xls.gz"), blank="absent")
    assert counts(G) == (3, 2, 1)


def test_a_merged_cell_covers_its_range_unless_it_is_a_title(tmp_path):
    workbook = openpyxl.Workbook()
    for row in [["Ties"], ["from", "to"], ["a", "b"], [None, "c"], ["b", "c"]]:
        workbook.active.append(row)
    for cells in ("A1:B1", "A3:A4"):
        workbook.active.merge_cells(cells)
    workbook.save(path := tmp_path / "book.xlsx")
    assert list(ms.read_graph(path).edges) == [("a", "b"), ("a", "c"), ("b", "c")]


def test_a_name_that_became_a_date_is_refused(book):
    rows = [["bait", "prey"], ["A", "B"], ["A", datetime.date(2020, 9, 2)], ["B", "C"]]
    with pytest.raises(ms.InputError, match="looks like a date"):
        ms.read_graph(book(s=rows))
