"""What stands around a table is no part of the graph, and is named if it could be data."""

import pytest

import nx_misssbm as ms

TABLES = {
    "edges": "from,to,x\nAna,Bo,2\nBo,Cy,3\n",
    "matrix": ",Ana,Bo,Cy\nAna,0,1,0\nBo,1,0,1\nCy,0,1,0\n",
    "nominations": "id,f1,f2\nAna,Bo,\nBo,Cy,\nCy,,\n",
}
PAIRS = {"Ana-Bo": True, "Bo-Cy": True}


@pytest.mark.parametrize("layout", TABLES)
@pytest.mark.parametrize("note", ["99 = no answer,,", ",,\nCollected in May", "Source: Li, 2020"])
def test_a_note_below_is_named(read, pairs, layout, note):
    with pytest.warns(ms.DataWarning, match="Skipped the notes from line [456]") as caught:
        G = read(f"{TABLES[layout]}{note}\n", layout=layout)
    assert (pairs(G), len(G), len(caught)) == (PAIRS, 3, 1)


def test_a_note_below_the_nodes_is_named(read, save):
    with pytest.warns(ms.DataWarning, match="'. left in May'"):
        G = read("from,to\na,b\n", nodes=save("id,age\na,9\nb,8\n* left in May,\n", "n.csv"))
    assert list(G) == ["a", "b"]


def test_a_long_name_in_the_last_row_is_no_note(read):
    assert "Maria de Souza" in read(
        TABLES["nominations"] + "Maria de Souza,,\n", layout="nominations"
    )


@pytest.mark.parametrize("comment", ["# checked, twice", "# Ana,Cy", "% a,b", '"# x, y",'])
def test_a_comment_may_hold_the_separator(read, pairs, comment):
    assert pairs(read(f"from,to\n{comment}\nAna,Bo\n{comment}\nBo,Cy\n")) == PAIRS


@pytest.mark.parametrize("layout", TABLES)
def test_a_fence_of_markdown_is_no_row(read, layout):
    assert list(read(f"```csv\n{TABLES[layout]}```\n", layout=layout)) == ["Ana", "Bo", "Cy"]


def test_a_long_preamble_does_not_hide_the_table(read, pairs):
    assert pairs(read("# a remark\n" * 80 + "Ana;Bo\nBo;Cy\n")) == PAIRS


def test_a_full_row_above_the_header_is_named(read):
    with pytest.warns(ms.DataWarning, match=r"line 1 \('Di'\), above the header"):
        read("Di,Ed\nfrom,to\nAna,Bo\n")


@pytest.mark.parametrize(("name", "cell"), [("Remarks", "checked"), ("Total", "1")])
def test_a_column_beside_a_matrix_is_named(read, pairs, name, cell):
    text = TABLES["matrix"].replace("\n", f",{cell}\n").replace(cell, name, 1)
    with pytest.warns(ms.DataWarning, match=f"Skipped the column.*'{name}'"):
        assert pairs(read(text)) == PAIRS
