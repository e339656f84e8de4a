"""What is no node does not become one."""

import numpy as np
import pandas as pd
import pytest

import nx_misssbm as ms

SHEET = {"layout": "nominations", "directed": True}


@pytest.mark.parametrize("name", ["-99", "-1.0", ".r", "?", "999", "98", "refused", "n.k."])
def test_a_code_among_numbers_is_refused_until_it_is_explained(read, save, name):
    text = f"ego,alter\n1,2\n2,3\n3,1\n4,{name}\n5,4\n"
    with pytest.raises(ms.InputError, match=r"looks like a code.*--missing-codes"):
        read(text)
    G = read(text, missing_codes=name)
    assert (sorted(G), G.size(), G.nodes["4"]) == (list("12345"), 4, {"observed": False})
    people = save(f"id,age\n1,9\n2,9\n3,9\n4,9\n5,9\n{name},9\n", "nodes.csv")
    assert read(text, nodes=people).has_edge("4", name)


@pytest.mark.parametrize("name", ["2-Sep", "Mar-01", "2020-09-02", "02.09.2020", "9/2/20"])
def test_a_date_among_genes_is_refused(read, name):
    with pytest.raises(ms.InputError, match="looks like a date"):
        read(f"bait,prey\nTP53,MDM2\n{name},TP53\nMDM2,OCT4\n")


@pytest.mark.parametrize(
    "text",
    [
        "from,to\n-1,-2\n-2,3\n",
        "from,to\n1-2-3,1-2-4\n1-2-4,1-3-1\n",
        "from,to\n97,98\n96,99\n95,100\n",
        "from,to\n" + "".join(f"{k},{event}\n" for k, event in enumerate("abc" * 5)),
    ],
)
def test_names_that_are_like_the_others_are_nodes(read, text):
    assert read(text).size() == text.count("\n") - 1


def test_a_code_of_the_values_is_still_a_name_among_the_ends(read, counts):
    assert counts(read("from,to,tie\n1,9,1\n2,9,1\n", missing_codes=9)) == (3, 2, 0)


@pytest.mark.parametrize(
    "rows",
    [
        'Progress,Who?,First,Second\n"{""Id"":1}","{""Id"":2}","{""Id"":3}","{""Id"":4}"\n',
        '"{""Id"":1}","{""Id"":2}","{""Id"":3}","{""Id"":4}"\n',
    ],
)
def test_a_header_runs_on_to_its_import_ids(read, rows):
    text = f"Progress,Q1,Q2_1,Q2_2\n{rows}100,a,b,c\n100,b,a,\n"
    G = read(text, columns={"source": "Q1"}, **SHEET)
    assert (list(G.edges), G.nodes["a"]["Progress"]) == ([*map(tuple, ["ab", "ac", "ba"])], 100)


def test_a_second_header_shows_itself_above_numbers_or_by_asking(read):
    body = "a,b,1\nb,c,2\nc,d,3\n"
    with pytest.warns(ms.DataWarning, match="second header"):
        assert list(read(f"from,to,n\nGiver,Taker,Gifts\n{body}")) == list("abcd")
    with pytest.raises(ms.InputError, match="looks like a question"):
        read("from,to\nWho gave?,To whom?\na,b\nb,c\nc,d\n")


@pytest.mark.parametrize(("on", "off"), [("1", "0"), ("1", ""), ("Checked", "Unchecked")])
def test_check_boxes_are_refused(read, on, off):
    rows = [f"1,{off},{on},{on}", f"2,{on},{off},{off}", f"3,{off},{on},{off}"]
    with pytest.raises(ms.InputError, match="check boxes"):
        read("\n".join(["record_id,pal___1,pal___2,pal___3", *rows]), **SHEET)


@pytest.mark.parametrize("mark", [", ", ";", " | ", " "])
def test_a_list_in_a_cell_is_split_at_its_own_mark(read, mark):
    G = read(f'id,age,pals\nP1,30,"P2{mark}P3"\nP2,41,"P1{mark}P3{mark}P9"\nP3,30,P1\n', **SHEET)
    assert {node: list(G[node]) for node in G} == {
        "P1": ["P2", "P3"],
        "P2": ["P1", "P3", "P9"],
        "P3": ["P1"],
        "P9": [],
    }


def test_a_list_of_names_that_hold_its_mark_is_refused(read):
    with pytest.raises(ms.InputError, match="several names"):
        read('name,pals\n"Li, Fay","Wu, Jo, Ng, Al"\n"Wu, Jo","Li, Fay"\n', **SHEET)


def test_a_column_beside_numbered_respondents_must_be_told_from_their_answers(read):
    with pytest.raises(ms.InputError, match="--column target"):
        read("id,grade,pal\n1,2,3\n2,2,1\n3,1,2\n", **SHEET)


def test_ids_that_start_again_in_each_interview_are_refused(read):
    text = "from,to,sourceUUID,targetUUID\n1,2,a1,a2\n1,2,b1,b2\n"
    with pytest.raises(ms.InputError, match="'sourceUUID' and 'targetUUID' tell several apart"):
        read(text)
    assert len(read(text, columns={"source": "sourceUUID", "target": "targetUUID"})) == 4


def test_ids_that_were_rounded_are_refused(read):
    ids = np.array([410000001, 410000035, 410000070])
    frame = pd.DataFrame({"from": ids, "to": np.roll(ids, 1).astype(float)})
    assert set(ms.read_graph(frame)) == set(ids.tolist())
    with pytest.raises(ms.InputError, match="rounded"):
        ms.read_graph(frame.astype({"to": "float32"}))
    with pytest.raises(ms.InputError, match="rounded"):
        read("from,to\n4.10235E+11,4.10236E+11\n")
