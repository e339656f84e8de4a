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
        (" ", ["0,5", "12,25"], [0.5, 12.25]),
        (" ", ["1,200", "45"], [1.2, 45]),
        ("\t", ["1.200", "45"], [1.2, 45]),
    ],
)
def test_a_mark_that_is_plainly_decimal(tmp_path, separator, cells, expected):
    assert weights(tmp_path, separator, cells) == expected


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
        (",", ["1.0E5", "2e+01"], [1e5, 20]),
        (",", ['"31"', '"1e-05"'], [31, 1e-5]),
        (",", ['"x"', "<NA>", '"NA"'], ["x", None, "NA"]),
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


@pytest.mark.parametrize(
    ("separator", "cell", "value"), [("\t", "1,200", 1200), (";", "1.200", 1.2)]
)
def test_a_mark_that_could_be_either_is_pointed_out(tmp_path, separator, cell, value):
    with pytest.warns(ms.DataWarning, match=f"'{cell}' was read as {value}"):
        assert weights(tmp_path, separator, [cell, "45"]) == [value, 45]


@pytest.mark.parametrize("cells", [["0.200", "45,5"], ["３１", "45", "46"], ["about 3", "4", "5"]])
def test_a_column_that_is_nearly_numbers_stays_text_with_a_warning(tmp_path, cells):
    with pytest.warns(ms.DataWarning, match=f"as text because of '{cells[0]}'"):
        assert weights(tmp_path, "\t", cells) == cells


def test_decimal_commas_do_not_split_a_list_that_has_no_header(read):
    G = read("a b 0,5\nb c 1,25\n", columns={"weight": 3})
    assert list(G.edges(data="weight")) == [("a", "b", 0.5), ("b", "c", 1.25)]


@pytest.mark.parametrize("name", ["Ana\u200b", "Ã©", "李"])
def test_valid_utf_8_is_never_taken_for_another_encoding(read, name):
    assert list(read(f"from,to\nBo,{name}\n")) == ["Bo", name]


@pytest.mark.parametrize("end", ["", "\n"])
def test_binary_data_is_not_taken_for_utf_16(read, end):
    with pytest.raises(ms.InputError, match="no text"):
        read(f"from,to\nAna\0,Bo{end}")
