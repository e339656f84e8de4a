import gzip

import pytest

import nx_misssbm as ms

CLEAN = "source,target,observed\nAna,Björn,true\n007,NA,false\nAna,007,true\n"
PAIRS = {"Ana-Björn": True, "007-NA": False, "007-Ana": True}

FORMS = {
    "clean": CLEAN,
    **{codec: CLEAN.encode(codec) for codec in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32")},
    **{f"separated by {s!r}": CLEAN.replace(",", s) for s in (";", "\t", "|", " ", "   ", " , ")},
    **{f"ending in {end!r}": CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", ",\n")},
    "gzipped": gzip.compress(CLEAN.encode()),
    "decomposed accents": CLEAN.replace("ö", "o\u0308"),
    "capitals": CLEAN.replace("source,target,observed", "FROM,To, Observed "),
    "title": 'Ties, by "source\n,,\nsecond wave\n' + CLEAN + ",,\n",
    "title with the header's words": "Ties from giver to taker\n" + CLEAN.replace(",", " "),
    "margin": "".join("," + line for line in CLEAN.splitlines(keepends=True)),
    "comments": "# made today\n# " + CLEAN.replace(",", "\t") + "# the end\n",
    "Excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "joined files": CLEAN + CLEAN,
    "German flags": CLEAN.replace("true", "WAHR").replace("false", "FALSCH"),
    "space after quotes": CLEAN.replace("Ana,", '"Ana" , '),
    "write.csv": '"","from","to","observed"\n"1","Ana","Björn",TRUE\n"2","007","NA",FALSE\n'
    '"3","Ana","007",NA\n',
    "write.table": '"from" "to" "observed"\n"1" "Ana" "Björn" T\n"2" "007" "NA" F\n'
    '"3" "Ana" "007" T\n',
    "decimal comma": "to;observed;from\nBjörn;1,0;Ana\nNA;0,0;007\n007;1,0;Ana\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_graph(read, pairs, form):
    G = read(FORMS[form])
    assert pairs(G) == PAIRS
    assert len(G) == 4
    assert not G.is_multigraph()
    assert all(data.keys() <= {"observed"} for *_, data in G.edges(data=True))


def test_a_western_code_page_is_read_with_a_warning(read, pairs):
    with pytest.warns(ms.DataWarning, match="Windows-1252.*Björn"):
        assert pairs(read(CLEAN.encode("cp1252"))) == PAIRS


def test_another_code_page_must_be_named(read):
    content = "from,to\nАнна,Борис\n".encode("cp1251")
    with pytest.warns(ms.DataWarning, match=r"Windows-1252.*--encoding"):
        read(content)
    assert list(read(content, encoding="cp1251")) == ["Анна", "Борис"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a b\nb c\n", ["a-b", "b-c"]),
        ("% a comment\n1\t2\n3\t4\n", ["1-2", "3-4"]),
        ("# FromNodeId\tToNodeId\n0\t1\n0\t2\n", ["0-1", "0-2"]),
        ("a b {}\nb c {}\n", ["a-b", "b-c"]),
        ("v1,v2\nv2,v3\n", ["v1-v2", "v2-v3"]),
        ("v0 v1\nv1 v2\nv2 v3\n", ["v0-v1", "v1-v2", "v2-v3"]),
        ("from,to\nto,be\n", ["be-to"]),
        ("V1,V2\na,b\n", ["a-b"]),
        ("#x,#y\n#y,#z\n", ["#x-#y", "#y-#z"]),
        ("Fay Li,Jo Wu\nJo Wu,Al Bo\n", ["Fay Li-Jo Wu", "Al Bo-Jo Wu"]),
    ],
)
def test_a_header_is_told_from_a_first_pair(read, pairs, text, expected):
    assert list(pairs(read(text))) == expected


def test_options_name_the_columns(read, pairs):
    text = "Gifts\nyear,giver,taker,asked\n2020,a,b,yes\n2021,b,c,no\n"
    with pytest.raises(ms.InputError, match="--column source=NAME"):
        read(text)
    expected = {"a-b": True, "b-c": False}
    assert (
        pairs(read(text, columns={"source": "Giver", "target": "taker", "observed": 4})) == expected
    )
    assert (
        pairs(read("a,b,1\nb,c,0\n", columns={"source": 1, "target": 2, "observed": 3})) == expected
    )
    with pytest.raises(ms.InputError, match="no column 'seen'"):
        read(CLEAN, columns={"observed": "seen"})
    with pytest.raises(ms.InputError, match="no column 'gvier'"):
        read(text, columns={"source": "gvier", "target": "taker"})


def test_attributes_take_the_type_of_their_column(read):
    G = read(
        "from;to;n;w;code;kin;note\na;b;3;1,5;007;TRUE;y\nb;c;NA;2;12;FALSE;x\n",
        columns={"observed": "kin"},
    )
    assert G.edges["a", "b"] == {"n": 3, "w": 1.5, "code": "007", "observed": True, "note": "y"}
    assert G.edges["b", "c"] == {"w": 2.0, "code": "12", "observed": False, "note": "x"}


STRING = {
    "web": "#node1\tnode2\tnode1_string_id\tnode2_string_id\tcombined_score\n"
    "A\tB\t9.A\t9.B\t0.9\nB\tA\t9.B\t9.A\t0.9\nB\tC\t9.B\t9.C\t0.65\nC\tB\t9.C\t9.B\t0.65\n",
    "api": "stringId_A\tstringId_B\tpreferredName_A\tpreferredName_B\tncbiTaxonId\tscore\tnscore\n"
    "9.A\t9.B\tA\tB\t9\t0.9\t0\n9.B\t9.C\tB\tC\t9\t0.65\t0\n",
    "bulk": "protein1 protein2 fusion combined_score\nA B 0 900\nB A 0 900\nB C 0 650\nC B 0 650\n",
    "spreadsheet": "Source;Target;Score\nA;B;0,9\nB;C;65%\n",
}


@pytest.mark.parametrize("export", STRING)
def test_string_exports(read, pairs, export):
    G = ms.from_scores(read(STRING[export]), 0.35)
    assert pairs(G) == {"A-B": True, "B-C": False}
    assert G.edges["A", "B"]["score"] == 0.9


def test_direction_is_not_guessed_in_silence(read):
    text = "from,to\na,b\nb,a\nb,c\n"
    with pytest.warns(ms.DataWarning, match="both ways"):
        assert not read(text).is_directed()
    assert read(text, directed=False).number_of_edges() == 2
    assert list(read(text, directed=True).edges) == [("a", "b"), ("b", "a"), ("b", "c")]
    assert read("Source,Target,Type\na,b,Directed\n").is_directed()


def test_a_lone_source_is_a_node(read):
    with pytest.warns(ms.DataWarning, match="line 3"):
        assert dict(read("from,to\na,b\nc,\n").degree) == {"a": 1, "b": 1, "c": 0}


def test_names_that_differ_only_in_case_are_pointed_out(read):
    with pytest.warns(ms.DataWarning, match="'Ana' and 'ana'"):
        assert len(read("from,to\nAna,Bo\nana,Cy\n")) == 4


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "Ana,Bj", "Line 5 has 2 cell"),
        (CLEAN + "Li, Fay,Ana,true\n", "Line 5 has 4 cell"),
        (CLEAN + '"Ana,NA,true\nAna,NA,true\n', "Line 5: a quotation"),
        (CLEAN + "Ana,NA,maybe\n", "Line 5: cannot read 'maybe'"),
        (CLEAN + ",NA,true\n", "Line 5: one end"),
        (CLEAN + "NA,007,true\n", r"\('007', 'NA'\).*missing.*an edge"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "cut off"),
        ("from,to,score\na,b,high\n", "Line 2.*'high'"),
        ("from,to,Observed,Observed \na,b,1,0\n", "2 columns"),
        (b"PK\x03\x04", "workbook"),
        (" \n", "empty"),
    ],
)
def test_faults_are_refused_with_their_place(read, content, message):
    with pytest.raises(ms.InputError, match=r"graph\.csv: .*" + message):
        read(content)


def test_bad_arguments_are_refused(read, tmp_path):
    for options in ({"library": "pandas"}, {"columns": {"from": "a"}}, {"encoding": "klingon"}):
        with pytest.raises(ms.InputError, match=next(iter(options))):
            read(CLEAN, **options)
    with pytest.raises(ms.InputError, match=r"'\.pdf' is unknown"):
        read(CLEAN, "graph.pdf")
    with pytest.raises(ms.InputError, match=r"absent\.csv: No such file"):
        ms.read_graph(tmp_path / "absent.csv")


def test_an_unknown_header_never_becomes_a_pair_in_silence(read):
    with pytest.raises(ms.InputError, match="Cannot tell which two columns"):
        read("0,1\na,b\nb,c\n")  # as pandas heads unnamed columns
    with pytest.warns(ms.DataWarning, match=r"pair \('giver', 'taker'\)"):
        read("giver,taker\na,b\n", columns={"source": 1, "target": 2})


def test_a_name_that_looks_like_a_comment_is_kept(read, pairs):
    assert pairs(read("from,to\n# 5,a\n# a remark\n")) == {"# 5-a": True}
