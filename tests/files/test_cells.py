from unicodedata import normalize

import networkx as nx
import pytest

import nx_misssbm as ms


def weights(tmp_path, separator, cells):
    rows = [("source", "target", "w"), *(("a", f"b{k}", cell) for k, cell in enumerate(cells))]
    (tmp_path / "ties.csv").write_text("\n".join(map(separator.join, rows)), "utf-8")
    return [w for *_, w in ms.read_graph(tmp_path / "ties.csv").edges(data="w")]


@pytest.mark.parametrize(
    ("separator", "cells", "expected"),
    [
        (";", ["1,200", "45,5"], [1.2, 45.5]),
        (";", ["1,200", "45"], [1.2, 45]),
        (";", ["1.200", "45.5"], [1.2, 45.5]),
        (";", ["0.200", "45,5"], [0.2, 45.5]),
        ("\t", ["1.200", "45"], [1.2, 45]),
    ],
)
def test_a_mark_that_is_plainly_decimal(tmp_path, separator, cells, expected):
    assert weights(tmp_path, separator, cells) == expected


@pytest.mark.parametrize(
    ("separator", "cells"),
    [
        (";", ["1.200", "45,5"]),
        (";", ["1,200", "45.5"]),
        ("\t", ["1.200", "45,5"]),
        ("\t", ["1,200", "45"]),
        ("\t", ["３１", "45", "46", "47"]),
    ],
)
def test_a_doubtful_number_leaves_its_column_as_text(tmp_path, separator, cells):
    with pytest.warns(ms.DataWarning, match=f"as text because of '{cells[0]}'"):
        assert weights(tmp_path, separator, cells) == cells


def test_a_point_among_semicolons_may_separate_thousands(tmp_path):
    with pytest.warns(ms.DataWarning, match="'1.200', which was read as a decimal"):
        assert weights(tmp_path, ";", ["1.200", "45"]) == [1.2, 45]


@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_a_table_of_nodes_finds_a_name_however_its_accent_is_stored(tmp_path, form):
    name = normalize("NFD", "José")
    ms.write_graph(nx.Graph([(name, "Ana")]), tmp_path / "ties.graphml")
    table = normalize(form, "name,observed\nJosé,yes\nAna,no\n")
    (tmp_path / "people.csv").write_text(table, "utf-8")
    G = ms.read_graph(tmp_path / "ties.graphml", nodes=tmp_path / "people.csv")
    assert dict(G.nodes(data="observed")) == {name: True, "Ana": False}


@pytest.mark.parametrize(
    ("separator", "cells", "expected"),
    [
        ("\t", ["1,200.50", "980.25"], [1200.5, 980.25]),
        (";", ["1.200,50", "1.500"], [1200.5, 1500]),
        ("\t", ["1,200,000", "1,500"], [1_200_000, 1500]),
        (";", ["1\u00a0200,5", "7"], [1200.5, 7]),
        (",", ['"1E5"', '"2E3"'], ["1E5", "2E3"]),
        (",", ["1E5", "2"], [1e5, 2]),
        (",", ['"31"', '"1e-05"'], [31, 1e-5]),
        (",", ['"x"', "NA", '"NA"'], ["x", None, "NA"]),
        (",", ["x", "#N/A"], ["x", None]),
    ],
)
def test_what_tools_do_to_values_is_undone(tmp_path, separator, cells, expected):
    assert weights(tmp_path, separator, cells) == expected


def test_a_file_that_quotes_only_its_text_is_believed(read):
    G = read('"from","to","class","age"\n"a","b","12",31\n')
    assert G.edges["a", "b"] == {"class": "12", "age": 31}


def test_amounts_with_a_unit_are_pointed_out(tmp_path):
    with pytest.warns(ms.DataWarning, match="as text because of '.1,200'"):
        weights(tmp_path, "\t", ["$1,200", "$30"])
