"""The options that take a study's tables as they were published."""

import json

import pytest

import nx_misssbm as ms
from nx_misssbm._cli import main

TIES = "from,to,kind,village\na,b,loan,1\na,b,visit,1\nb,c,loan,1.0\nb,d,gift,1\nx,y,loan,2\n"
PEOPLE = "name,village,adult\na,1,TRUE\nb,1,false\nx,2,TRUE\n"
SHEET = "id,talk1,talk2,lend,also\na,b,c,c,\nb,a,,c,a\nc,,,a,\n"
SCREEN = ",A,B,C,D\nA,0,1,1,0\nB,1,0,0,NA\n"


def test_where_reads_rows_of_whichever_table_has_the_column(read, save):
    where = {"village": 1, "Kind": ["loan", "gift"]}
    G = read(
        TIES, nodes=save(PEOPLE, "n.csv"), where=where, observed_nodes="table", columns={"node": 1}
    )
    assert list(G.edges(data="kind")) == [
        ("a", "b", "loan"),
        ("b", "c", "loan"),
        ("b", "d", "gift"),
    ]
    assert dict(G.nodes(data="observed")) == {"a": True, "b": True, "c": False, "d": False}


def test_where_picks_a_wave_of_each_layout(read, save, counts):
    sheet = "id,wave,best,next\na,1,b,\nb,1,,\na,2,b,c\nc,2,,\n"
    assert counts(read(sheet, layout="nominations", where={"wave": 2})) == (3, 2, 0)
    coded = "from,to,wave,tie\na,b,1,1\na,b,2,9\nb,c,2,1\n"
    assert counts(read(coded, where={"wave": 2}, missing_codes=9)) == (3, 1, 1)
    options = {"columns": {"source": 1, "target": 2}, "missing_codes": 9}
    bare = coded.partition("\n")[2]
    assert counts(read(bare, where={"column_3": 2}, **options)) == (3, 1, 1)
    nodes = save("name,wave,age\na,1,30\nb,1,40\na,2,31\nb,2,41\n", "n.csv")
    G = read(",a,b\na,0,1\nb,1,0\n", nodes=nodes, where={"wave": "2"})
    assert dict(G.nodes(data="age")) == {"a": 31, "b": 41}


def test_a_value_that_no_row_has_is_pointed_out(read):
    with pytest.warns(ms.DataWarning, match="No row has kind='laon'"):
        assert read(TIES, where={"kind": ["gift", "laon"]}).size() == 1


@pytest.mark.parametrize(("blank", "n_missing"), [("absent", 1), ("missing", 3)])
def test_blank_says_what_an_empty_cell_is(read, counts, blank, n_missing):
    text = ",a,b,c\na,,2,\nb,NA,,1\nc,5,,\n"
    assert counts(read(text, directed=True, blank=blank)) == (3, 3, n_missing)


@pytest.mark.parametrize("target", [["lend", "also"], (4, "also"), "lend,also", "4,5"])
def test_several_targets_are_one_question(read, target):
    G = read(SHEET, directed=True, columns={"target": target})
    assert list(G.edges) == [("a", "c"), ("b", "c"), ("b", "a"), ("c", "a")]


def test_a_comma_may_be_part_of_a_heading(read):
    G = read('who,"to,whom"\na,b\n', columns={"source": "who", "target": "to,whom"})
    assert list(G.edges) == [("a", "b")]


@pytest.mark.parametrize("ends", [(1, 2), ("Cell 1", 2), ("1", "cell2")])
def test_columns_go_by_number_and_by_name_together(read, ends):
    columns = {"source": ends[0], "target": ends[1], "weight": "Count"}
    G = read("Cell 1,Cell 2,Count\na,b,1\nb,c,2\n", columns=columns)
    assert list(G.edges(data="weight")) == [("a", "b", 1), ("b", "c", 2)]


def test_the_rows_of_a_screen_are_its_observed_baits(read, pairs, counts):
    G = read(SCREEN, observed_nodes="sources")
    assert pairs(G) == {"A-B": True, "A-C": True, "B-D": False}
    assert dict(G.nodes(data="observed")) == {"A": True, "B": True, "C": False, "D": False}
    assert counts(read(SCREEN, observed_nodes="sources", directed=True)) == (4, 3, 7)


def test_a_bait_without_a_column_is_known_from_its_row_alone(read, pairs):
    text = "bait,D,B,A\nA,0,3,0\nB,2,0,3\nZ,0,0,4\n"
    assert pairs(read(text, observed_nodes="sources")) == {"A-B": True, "B-D": True, "A-Z": True}
    G = read(text, observed_nodes="sources", directed=True)
    assert [(u, v) for u, v, seen in G.edges(data="observed") if not seen] == [
        ("A", "Z"),
        ("B", "Z"),
    ]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (TIES, {"where": {"vilage": 1}}, "No table has the column 'vilage'.*'village'"),
        (TIES, {"where": {"kind": "Loan"}}, "kind='Loan'.*'loan', 'visit', 'gift'"),
        (TIES, {"where": {"kind": []}}, "a value or a list"),
        (TIES, {"where": "kind=loan"}, "a value or a list"),
        (TIES, {"observed_nodes": "table"}, "needs nodes="),
        (TIES, {"columns": {"source": ["from", "to"]}}, "Name one column"),
        (SHEET, {"columns": {"target": ["lend", "lent"]}}, "no column 'lent'"),
        (SHEET, {"columns": {"target": ["lend"]}, "layout": "edges"}, "--layout nominations"),
        (SCREEN, {}, "unlike 'C', 'D'.*--observed-nodes sources"),
        (SCREEN.replace("NA", "l"), {"observed_nodes": "sources"}, r"\('B', 'D'\) is 'l'"),
        (SCREEN, {"blank": 0}, "'missing', 'absent'"),
        (SCREEN, {"blank": "absent", "missing_codes": ""}, "Choose one"),
        (",a,b,c\na,,1,\nb,1,,1\nc,,1,\n", {}, "--blank"),
    ],
)
def test_what_cannot_be_meant_is_refused(read, text, options, message):
    with pytest.raises(ms.InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "flags", "expected"),
    [
        (
            TIES,
            "--where village=1 --where kind=loan,gift --nodes n.csv --observed-nodes table",
            (4, 3, 1),
        ),
        (TIES, "--where kind=visit --where kind=gift", (3, 2, 0)),
        ('from,to,at\na,b,"x,y"\nb,c,x\n', '--where at="x,y"', (2, 1, 0)),
        (",a,b,c\na,,1,\nb,1,,1\nc,,1,\n", "--blank absent", (3, 2, 0)),
        (SHEET, "--column target=talk1,talk2 --directed", (3, 3, 0)),
    ],
)
def test_each_has_its_flag(save, capsys, monkeypatch, text, flags, expected):
    monkeypatch.chdir(save(PEOPLE, "n.csv").parent)
    assert main(["describe", save(text).name, "--json", *flags.split()]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["n_nodes"], found["n_edges"], found["n_missing"]) == expected


@pytest.mark.parametrize("slip", ["LOAN", "loan."])
def test_a_row_that_is_lost_to_a_spelling_is_pointed_out(read, slip):
    with pytest.warns(ms.DataWarning, match=f"kind={slip!r} were left out"):
        assert read(f"{TIES}c,d,{slip},1\n", where={"kind": "loan"}).size() == 3


def test_where_says_so_if_the_table_has_no_rows(read):
    with pytest.raises(ms.InputError, match="among no rows"):
        read("from,to,wave\n", where={"wave": 1})
