import datetime
import sys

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
