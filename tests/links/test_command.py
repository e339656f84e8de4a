"""``nx-misssbm links``."""

import csv
import json
from pathlib import Path

import networkx as nx
import pytest

import nx_misssbm as ms
from nx_misssbm._cli import main


@pytest.fixture(autouse=True)
def network(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    network = nx.relabel_nodes(nx.karate_club_graph(), "={}".format)
    nx.write_graphml(ms.observe(network, "node", rho=0.7, seed=0), "in.graphml")
    Path("ties.csv").write_text("from,to\n" + "".join(f"a{u},a{v}\n" for u, v in network.edges))


def test_it_gives_what_python_does_and_keeps_names_as_text(capsys):
    assert main(["links", "in.graphml", "--top=5", "--seed=0", "--json", "-o", "top.csv"]) == 0
    links, printed = ms.fit_links(ms.read_graph("in.graphml"), seed=0), capsys.readouterr().out
    assert json.loads(printed)["scores"] == links.scores
    assert [tuple(row.values()) for row in json.loads(printed)["top_missing"]] == links.top_missing(
        5
    )
    header, *rows = csv.reader(Path("top.csv").read_text().splitlines())
    assert header == ["source", "target", "probability"]
    assert rows == [[f"'{u}", f"'{v}", str(p)] for u, v, p in links.top_missing(5)]


def test_ranks_are_not_called_probabilities(capsys):
    assert main(["links", "ties.csv", "--top=3", "--seed=0", "--design=dyad"]) == 0
    printed = capsys.readouterr().out
    assert "resource allocation" in printed
    assert printed.count(" -- ") == 3
    assert "probability" not in printed


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("-o ties.csv", "also an input"),
        ("-o top.graphml", "End the name in .csv"),
        ("--design nonsense", "Unknown design"),
        ("--weight hours", "No edge has the attribute"),
        ("--top 0", "whole number"),
    ],
)
def test_bad_flags_are_refused(flags, cause, capsys):
    before = Path("ties.csv").read_bytes()
    assert main(["links", "ties.csv", *flags.split()]) == 2
    assert cause in capsys.readouterr().err
    assert Path("ties.csv").read_bytes() == before
