import pytest

import nx_misssbm as ms

ROWS = ["0,1,NA,0", "1,0,0,0", "NA,0,0,1", "0,0,1,0"]
NAMES = ["Fay Li", "007", "NA", "x"]


def table(header=None, names=None, rows=ROWS):
    lines = [f"{name},{row}" for name, row in zip(names, rows, strict=True)] if names else rows
    return "\n".join([header, *lines] if header else lines) + "\n"


NAMED = table(",Fay Li,007,NA,x", NAMES)
FORMS = {
    "bare": (table(), range(4)),
    "bare, with a title": ("Ties, 2024\n\n" + table(), range(4)),
    "savetxt": (table().replace("NA", "nan").replace("1", "1.0e+00").replace(",", " "), range(4)),
    "decimal comma": (table().replace(",", ";").replace("1", "1,0"), range(4)),
    "named": (NAMED, NAMES),
    "named, with a title and a corner": ("Ties,,,,\n,,,,\nwho" + NAMED, NAMES),
    "write.table": (NAMED[1:].replace(",", "\t"), NAMES),
    "check.names": (table(",Fay.Li,X007,NA.,x", NAMES), NAMES),
    "no dimnames": (table(",V1,V2,V3,V4", "1234"), "1234"),
    "numbered rows": (table(",Fay Li,007,NA,x", "1234"), NAMES),
    "header only": (table("Fay Li,007,NA,x"), NAMES),
    "header of V's": (table("V1,V2,V3,V4"), ["V1", "V2", "V3", "V4"]),
    "row names only": (table(None, NAMES), NAMES),
    "pandas": (table(",0,1,2,3", "0123").replace("NA", ""), "0123"),
    "columns in another order": (
        ",d,b,c,a\na,0,1,NA,0\nb,0,0,0,1\nc,1,0,0,NA\nd,0,0,1,0\n",
        "abcd",
    ),
    "one triangle": (table(",a,b,c,d", "abcd", ["-,1,NA,0", ",-,0,0", ",,-,1", ",,,-"]), "abcd"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_graph(read, form):
    text, names = FORMS[form]
    a, b, c, d = names
    G = read(text)
    assert list(G) == [a, b, c, d]
    assert list(G.edges(data="observed")) == [(a, b, True), (a, c, False), (c, d, True)]


def test_an_asymmetric_matrix_is_directed_only_on_request(read):
    text = "0,1,0\n0,0,NA\n0,0,0\n"
    with pytest.raises(ms.InputError, match=r"not symmetric.*--directed"):
        read(text)
    assert list(read(text, directed=True).edges(data="observed")) == [(0, 1, True), (1, 2, False)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table(rows=ROWS[:3]), "3 rows and 4 columns"),
        (NAMED[:-5], "Line 5 has 3 cell"),
        (NAMED.replace("007,1,0", "007,x,0"), r"Line 3.*\('007', 'Fay Li'\) is 'x'"),
        (NAMED.replace("007,1,0", "007,-9,0"), r"Line 3.* is '-9'.*--missing-codes"),
        (NAMED.replace("007,1,0", "007,2,0"), r"not symmetric.*\('Fay Li', '007'\)"),
        (",x,y,z\na,0,1,0\nb,1,1,0\n", "2 rows and 3 columns.*--layout bipartite"),
        (",a,b,c\na,,1,\nb,1,,1\nc,,1,\n", "Line 2.* is blank"),
        (table(",a,b,c,d", "wxyz"), "The row 'w' has the column 'a'"),
        (table(",a,b,c,c", "abcc"), "'c' is blank or repeated"),
    ],
)
def test_faults_are_refused_with_their_place(read, text, message):
    with pytest.raises(ms.InputError, match=message):
        read(text)


def test_a_row_of_missing_codes_is_a_non_respondent_though_another_skipped_an_answer(read):
    found = ms.describe(
        read("0 1 0 9\n9 9 9 9\n1 0 0 1\n0 1 1 0\n", directed=True, missing_codes=9)
    )
    assert (found.n_unobserved_nodes, found.n_missing) == (1, 4)


def test_a_second_code_is_doubted_though_one_was_named(read):
    rows = ["0 1 0 0 10", "1 0 9 0 10", "0 0 0 1 10", "0 1 0 0 10", "10 10 10 10 10"]
    with pytest.raises(ms.InputError, match="10 looks like a code"):
        read("\n".join(rows), directed=True, missing_codes=9)
    assert read("\n".join(rows), directed=True, missing_codes=[9, "NA"]).edges[0, 4]["weight"] == 10


def test_a_blank_half_is_not_taken_for_missing_pairs(read, counts):
    text = ",a,b,c\na,0,1,0\nb,,0,1\nc,,,0\n"
    with pytest.raises(ms.InputError, match="Half of the matrix is blank"):
        read(text, directed=True)
    assert counts(read(text, directed=True, blank="absent")) == (3, 2, 0)


@pytest.mark.parametrize("first", [0, 1])
def test_a_cross_table_is_not_matched_by_position(read, first):
    a, b, c, d = map(str, range(first, first + 4))
    with pytest.raises(ms.InputError, match=r"The row .* has the column"):
        read(table(f"from,{b},{c},{d}", [a, b, c], ["0,1,1", "0,0,1", "1,0,0"]), directed=True)


def test_entries_that_repeat_are_no_names_beside_a_blank_corner(read, counts):
    text = ",1,0,0,9\n9,0,0,1,0\n1,0,0,1,0\n0,0,1,0,1\n1,0,0,1,0\n"
    assert counts(read(text, directed=True, missing_codes=9)) == (5, 8, 2)
