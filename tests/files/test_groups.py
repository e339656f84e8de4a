"""Several networks in one pair of tables."""

import json

import networkx as nx
import pandas as pd
import pytest

import nx_misssbm as ms
from nx_misssbm._cli import main
from tests.cases import SHARED

TIES = pd.DataFrame({"town": [7, 7, 8], "from": [1, 2, 1], "to": [2, 3, 3]})
PEOPLE = pd.DataFrame({"town": [7, 7, 7, 8, 8, 9], "id": [1, 2, 3, 1, 3, 1], "age": range(6)})


def test_names_may_start_again_and_a_network_may_have_no_tie():
    graphs = ms.read_graphs(TIES, "Town", nodes=PEOPLE)
    assert {town: list(G.edges) for town, G in graphs.items()} == {
        7: [(1, 2), (2, 3)],
        8: [(1, 3)],
        9: [],
    }
    assert [G.nodes[1]["age"] for G in graphs.values()] == [0, 3, 5]


def test_the_table_of_people_alone_may_say_who_belongs_where():
    people = pd.DataFrame({"id": list("abcdxy"), "town": list("nnnnss")})
    ties = pd.DataFrame(map(list, ["ab", "bc", "xy", "az"]), columns=["from", "to"])
    graphs = ms.read_graphs(ties, "town", nodes=people, observed_nodes="table")
    assert {town: sorted(G) for town, G in graphs.items()} == {"n": [*"abcdz"], "s": [*"xy"]}
    ties.loc[3, "to"] = "x"
    with pytest.warns(ms.DataWarning, match="Left out 1 tie"):
        assert ms.read_graph(ties, nodes=people, where={"town": "n"}).size() == 2


def test_waves_share_a_roster_but_villages_do_not():
    people = pd.DataFrame({"id": range(16), "age": 30})
    waves = pd.DataFrame([(k % 2, k, k + 1) for k in range(15)], columns=["part", "from", "to"])
    assert [len(G) for G in ms.read_graphs(waves, "part", nodes=people).values()] == [16, 16]
    villages = waves.assign(part=waves["from"] // 8).drop(index=7)
    with pytest.raises(ms.InputError, match="Give it that column too"):
        ms.read_graphs(villages, "part", nodes=people)


@pytest.mark.parametrize(
    ("ties", "by", "message"),
    [
        (TIES, "village", "No table has the column 'village'.*'town'"),
        (TIES, ["town"], "one column"),
        (TIES.assign(town=[7, None, 8]), "town", "Row 2.*which network"),
    ],
)
def test_faults_are_refused(ties, by, message):
    with pytest.raises(ms.InputError, match=message):
        ms.read_graphs(ties, by)


def test_the_command_describes_each(save, capsys):
    path = str(save(TIES.to_csv(index=False)))
    assert main(["describe", path, "--by", "town", "--json"]) == 0
    networks = json.loads(capsys.readouterr().out)["networks"]
    assert {town: counts["n_edges"] for town, counts in networks.items()} == {"7": 2, "8": 1}
    assert main(["describe", path, "--by", "town"]) == 0
    assert capsys.readouterr().out.splitlines()[-1].split()[:4] == ["8", "2", "0", "1"]


@pytest.mark.skipif(not SHARED.exists(), reason="../shared is absent")
@pytest.mark.filterwarnings("ignore::nx_misssbm.DataWarning")
@pytest.mark.parametrize(("by", "ends"), [("village", ["i", "j"]), ("cohort", ["ego", "alter"])])
def test_real_studies_are_read_whole_and_one_at_a_time(by, ends):
    ties, people = (SHARED / f"{by}s" / name for name in ("ties.csv", "people.csv"))
    graphs = ms.read_graphs(ties, by, nodes=people, directed=True)
    for name, rows in pd.read_csv(ties).groupby(by):
        pairs = {(u, v) for u, v in rows[ends].to_numpy() if u != v}
        assert ms.describe(graphs[name]).n_edges == len(pairs)
        alone = ms.read_graph(ties, nodes=people, directed=True, where={by: name})
        assert nx.utils.graphs_equal(alone, graphs[name])
