import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import igraph
import networkx as nx
import pytest

import nx_misssbm as ms
from nx_misssbm._cli import main

NAMES = ["=Eve", "007", "NA", "Björn", *(f"p{i}" for i in range(4, 40))]
QUICK = "--design node --blocks 2 --seed 0"


@pytest.fixture(autouse=True)
def survey(tmp_path, monkeypatch):
    """Two villages of 20, in which one in four was not interviewed, as in.graphml."""
    monkeypatch.chdir(tmp_path)
    network = nx.planted_partition_graph(2, 20, 0.7, 0.03, seed=1)
    G = nx.Graph(title="Seeds")
    for i, name in enumerate(NAMES):
        G.add_node(name, observed=i % 4 > 0, village="AB"[i // 20], age=20 + i % 7)
    G.add_edges_from((NAMES[i], NAMES[j], {"kg": i}) for i, j in network.edges if i % 4 or j % 4)
    nx.write_graphml(G, "in.graphml")
    return G


@pytest.fixture
def run(capsys):
    """Run the command, check its exit status, and return what it printed."""

    def run(line, status=0):
        assert main(line.split()) == status, capsys.readouterr().err
        return capsys.readouterr()

    return run


@pytest.fixture
def fit_raises(monkeypatch):
    def fit_raises(error):
        def fit_sbm(*_, **__):
            raise error

        monkeypatch.setitem(vars(ms), "fit_sbm", fit_sbm)

    return fit_raises


def rows(name):
    with open(name, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_describe(run, survey):
    assert json.loads(run("describe in.graphml --json").out) == {
        "n_nodes": 40,
        "n_edges": len(survey.edges),
        "n_missing": 45,
        "n_unobserved_nodes": 10,
        "sampling_rate": 1 - 45 / 780,
        "directed": False,
        "n_half_seen": 0,
    }
    assert "missing pairs     36" in run("describe in.graphml --drop =Eve").out


def test_both_libraries_open_the_output_with_the_users_attributes(run, survey):
    assert run(f"fit in.graphml -o in.graphml {QUICK}").out.startswith("2 blocks")
    G, H = nx.read_graphml("in.graphml"), igraph.Graph.Read_GraphML("in.graphml")
    assert all(survey.nodes[name].items() < G.nodes[name].items() for name in NAMES)
    assert all(survey.edges[pair].items() < G.edges[pair].items() for pair in survey.edges)
    assert (G.graph["title"], H["title"], H.vs["id"]) == ("Seeds", "Seeds", NAMES)
    assert ms.adjusted_rand(G, "sbm_block", "village") == 1
    assert ms.adjusted_rand(H, "sbm_block", "village") == 1


def test_json_is_strict_and_agrees_with_python(run, survey):
    out = run("fit in.graphml --design node,block-node --blocks 1-2,3 --seed 0 --json").out
    result = json.loads(out, parse_constant=pytest.fail)
    fit = ms.fit_sbm(survey, [1, 2, 3], ["node", "block-node"], seed=0)
    assert (result["model"], result["design"], result["icl"]) == ("plain", fit.design, fit.icl)
    assert (result["nodes"], result["labels"]) == (NAMES, fit.labels.tolist())
    assert result["candidates"] == fit.candidate_records()
    assert result["intervals"]["rho"] == list(fit.intervals()["rho"])


def test_every_model_flag_reaches_the_fit(run, monkeypatch):
    calls = []

    def fit_sbm(G, n_blocks, design, **options):
        calls.append((G.graph["reveals"], (n_blocks, design), options))
        raise ms.InputError

    monkeypatch.setitem(vars(ms), "fit_sbm", fit_sbm)
    run(
        "fit in.graphml --blocks 3 --design star --method mean-field --covariates age,village "
        "--covariates-in model --init village --effort 2 --max-iter 7 --seed 5 --jobs 1 "
        "--prefix x_ --no-progress --reveals both --model plain,communities --weight kg",
        status=2,
    )
    options = {"method": "mean-field", "covariates": ["age", "village"], "covariates_in": "model"}
    options |= {"init": "village", "effort": 2, "max_iter": 7, "seed": 5, "n_jobs": 1}
    options |= {"model": ["plain", "communities"], "weight": "kg"}
    assert calls == [("both", ([3], "star"), options | {"prefix": "x_", "progress": False})]


def test_a_fit_resumes_after_igraph_and_leaves_nothing_stale(run):
    run(f"fit in.graphml -o out.graphml {QUICK} --covariates age")
    igraph.Graph.Read_GraphML("out.graphml").write_graphml("out.graphml")
    assert "sbm_effects" in ms.read_graph("out.graphml").graph
    out = run("fit out.graphml -o out.graphml --init sbm_block --compare sbm_block --json").out
    assert json.loads(out)["adjusted_rand"] == 1
    G = ms.read_graph("out.graphml")
    assert list(G) == NAMES
    assert "sbm_effects" not in G.graph


def test_tables_keep_names_as_text(run):
    run(f"fit in.graphml {QUICK} --blocks-csv b.csv --missing-csv m.csv --top 45")
    assert [row["node"] for row in rows("b.csv")] == ["'=Eve", *NAMES[1:]]
    chances = [float(row["probability"]) for row in rows("m.csv")]
    assert (len(chances), chances) == (45, sorted(chances, reverse=True))
    assert "=Eve" not in {cell for row in rows("m.csv") for cell in row.values()}
    assert ms.adjusted_rand(ms.read_graph("in.graphml", nodes="b.csv"), "block", "village") == 1


def test_completed_graphs(run, survey):
    run(f"fit in.graphml {QUICK} --imputed i.graphml --draws d.graphml.gz --n-draws 2")
    for name in ("i.graphml", "d-1.graphml.gz", "d-2.graphml.gz"):
        counts = ms.describe(ms.read_graph(name))
        assert counts.n_missing == 0
        assert len(survey.edges) < counts.n_edges < len(survey.edges) + 45


def test_reading_the_blocks(run):
    flags = "--compare village --enrich village --enrichment-csv e.csv"
    out = run(f"fit in.graphml {QUICK} {flags}").out
    assert "against 'village': 1.000" in out
    assert "20 of 20 nodes have 'A'" in out
    assert {row["term"] for row in rows("e.csv") if float(row["q_value"]) < 1e-6} == {"A", "B"}


@pytest.mark.parametrize(("flags", "n"), [("", 36), ("--reveals induced", 27)])
def test_blocks_are_compared_on_the_nodes_that_have_a_value(run, survey, flags, n):
    for name in NAMES[:4]:
        del survey.nodes[name]["village"]
    if flags:
        survey.remove_edges_from(list(survey.edges(NAMES[::4])))
    nx.write_graphml(survey, "in.graphml")
    line = f"fit in.graphml {QUICK} --compare village {flags}"
    out, err = run(line)
    assert (f"'village': 1.000, on the {n} of 40 nodes" in out, err) == (True, "")
    assert json.loads(run(f"{line} --json").out)["n_compared"] == n


def test_two_sides_are_counted_and_remembered(run):
    Path("t.csv").write_text("from,to,observed\na,x,1\nb,x,1\nb,y,1\na,y,0\n")
    Path("n.csv").write_text("node,kind\na,plant\nb,plant\nx,bee\ny,bee\n")
    run("fit t.csv --nodes n.csv --bipartite kind --blocks 2 --design dyad -o out.graphml")
    for line in ("t.csv --nodes n.csv --bipartite kind", "out.graphml"):
        assert json.loads(run(f"describe {line} --json").out)["sampling_rate"] == 3 / 4


@pytest.mark.parametrize(("row", "is_doubted"), [("a,b,20", True), ("b,a,20", False)])
def test_weights_that_were_not_added_up_are_doubted(run, row, is_doubted):
    Path("t.csv").write_text(f"from,to,seconds\na,b,20\n{row}\nb,c,40\n")
    assert ("counts that add up" in run("describe --undirected t.csv").err) == is_doubted
    assert run("describe --undirected t.csv --column weight=seconds").err == ""


def test_plot(run):
    pytest.importorskip("matplotlib")
    run(f"fit in.graphml {QUICK} --plot page.PNG")
    assert Path("page.PNG").read_bytes().startswith(b"\x89PNG")


def test_the_plot_has_a_key_to_what_is_compared(run, survey):
    matplotlib = pytest.importorskip("matplotlib")
    nx.set_node_attributes(survey, dict.fromkeys(NAMES[:20], "Uphill"), "sbm_block")
    nx.write_graphml(survey, "in.graphml")
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        run(f"fit in.graphml {QUICK} --compare sbm_block --plot page.svg")
    assert ">Uphill<" in Path("page.svg").read_text("utf-8")


def test_scores_need_a_decision(run):
    Path("s.csv").write_text("a,b,p\nx,y,0.9\ny,z,0.5\nz,w,0.1\n")
    line = "describe s.csv --json --column source=a --column target=b --column score=p"
    assert "--gamma" in run(line, status=2).err
    assert json.loads(run(f"{line} --ignore-scores").out)["n_edges"] == 3
    counts = json.loads(run(f"{line} --gamma 0.35").out)
    assert (counts["n_edges"], counts["n_missing"]) == (1, 1)


def test_a_survey_of_outgoing_ties(run):
    Path("ties.csv").write_text("from,to\na,b\na,c\n")
    Path("who.csv").write_text("node,observed\na,yes\nb,no\nc,no\n")
    out = run("describe ties.csv --nodes who.csv --directed --reveals row --json").out
    assert json.loads(out)["n_missing"] == 4


def test_both_commands_say_how_they_took_a_table(run):
    Path("t.csv").write_text("Calls\nfrom,to,minutes,observed\na,b,3,1\nb,c,4,1\na,c,,0\nb,a,3,1\n")
    for line in ("describe t.csv --undirected", "fit t.csv --undirected --blocks 1"):
        out, err = run(line)
        account = out.splitlines()[-1]
        for fact in (
            "'from' and 'to'",
            "'observed' is read as observed",
            "attributes: 'minutes'",
            "1 line",
        ):
            assert fact in account
        assert "1 row(s) repeat a pair" in account
        assert (err, json.loads(run(f"{line} --json").out)["reading"]) == ("", [account])


@pytest.mark.parametrize(
    ("text", "flags", "expected"),
    [
        ("0 2 -9\n2 0 4\n-9 4 0\n", "--missing-codes -9,-1 --edge-codes 1,2", (3, 1, 1)),
        ("a b 1\nb c 0\n", "--column present=3 --unlisted missing", (3, 1, 1)),
        ("a,b,c\n", "--layout nominations --observed-nodes sources", (3, 2, 1)),
        ("0 1\n1 0\n", "--count-from 1 --drop 2", (1, 0, 0)),
    ],
)
def test_the_flags_say_what_a_table_means(run, text, flags, expected):
    Path("t.txt").write_text(text)
    counts = json.loads(run(f"describe t.txt --json {flags}").out)
    assert (counts["n_nodes"], counts["n_edges"], counts["n_missing"]) == expected


@pytest.mark.parametrize(
    ("extra", "flags"), [('<port name="p"/>', ""), ("", "--drop p4"), ("", None)]
)
def test_an_input_that_held_more_than_its_successor_is_kept(run, extra, flags):
    path = Path("in.graphml")
    path.write_text(path.read_text("utf-8").replace("</node>", f"{extra}</node>", 1), "utf-8")
    before = path.read_bytes()
    Path("in.original.graphml").write_text("an earlier copy")
    err = run(f"fit in.graphml -o ./in.graphml {QUICK} {flags or ''}").err
    copy = Path("in.original-2.graphml")
    assert (copy.exists(), copy.name in err) == (flags is not None,) * 2
    assert flags is None or copy.read_bytes() == before
    assert Path("in.original.graphml").read_text() == "an earlier copy"


@pytest.mark.parametrize(
    ("name", "old", "new", "word"),
    [
        ("in.graphml", "<node ", "<!-- moved away --><node ", "its remarks"),
        ("in.graphml", "<graph ", '<graph id="wave 1" ', "its remarks"),
        ("in.graphml", "<edge ", '<edge id="90210" ', "the ids of its edges"),
        ("in.gml", "graph [", "# wave 1\ngraph [", "its remarks"),
        ("in.gml", "graph [", 'Creator "Ana"\ngraph [', "its remarks"),
        ("in.gexf", "NetworkX", "Ana", "its remarks"),
    ],
)
def test_remarks_matter_only_when_their_file_is_replaced(run, survey, name, old, new, word):
    nx.write_gml(survey, "in.gml")
    nx.write_gexf(survey, "in.gexf")
    path = Path(name)
    path.write_text(text := path.read_text("utf-8").replace(old, new, 1), "utf-8")
    assert run(f"describe {name}").err == ""
    assert word in run(f"fit {name} -o {name} {QUICK}").err
    assert path.with_stem("in.original").read_text("utf-8") == text


def test_an_input_is_kept_if_writing_it_loses_something(run, survey):
    survey.nodes["007"]["home"] = {"x": 1}
    nx.write_gml(survey, "in.gml")
    before = Path("in.gml").read_bytes()
    assert "'home'" in run(f"fit in.gml -o in.gml {QUICK}").err
    assert Path("in.original.gml").read_bytes() == before


def test_a_warning_is_one_plain_line(run, survey):
    survey.add_edge("NA", "NA")
    nx.write_graphml(survey, "in.graphml")
    (line,) = run(f"fit in.graphml {QUICK} --json").err.splitlines()
    assert line.startswith("nx-misssbm: warning: Ignored 1 self-loop")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-o absent/out.graphml", "Cannot write absent"),
        ("-o out.csv", ".graphml, .gml or .gexf"),
        ("--blocks-csv b.xlsx", ".csv or .tsv"),
        ("--blocks-csv a.csv --missing-csv ./a.csv", "another output"),
        ("--blocks-csv a.csv --missing-csv A.CSV", "same file as a.csv"),
        ("--blocks-csv \u00e9.csv --missing-csv e\u0301.csv", "another output"),
        ("-o out.gml --imputed Out.gml", "same file as out.gml"),
        ("--imputed in.graphml", "also an input"),
        ("--plot page.doc", ".png"),
        ("--blocks 5-2", "rising range"),
        ("--seed -1", "whole number"),
        ("--column source", "ROLE=NAME"),
        ("--drop Bjorn", "'Björn'"),
        ("--compare town", "'village'"),
        ("--bipartite town", "'village'"),
        ("--enrichment-csv e.csv", "--enrich"),
        ("--gamma 0.35", "'score'"),
        ("--sheet ties", "Only a workbook"),
        ("--nodes absent.csv", "No such file"),
    ],
)
def test_bad_input_is_one_message_before_the_fit(run, fit_raises, flags, message):
    fit_raises(AssertionError("the fit began"))
    out, err = run(f"fit in.graphml {flags}", status=2)
    assert (out, err.count("\n")) == ("", 1)
    assert message in err
    assert [path.name for path in Path().iterdir()] == ["in.graphml"]


def in_a_process(line, stdout=subprocess.DEVNULL):
    """The exit status and the lines of standard error. It may take 1 GB."""
    code = (
        "import resource, runpy; resource.setrlimit(resource.RLIMIT_DATA, (10**9, 10**9)); "
        "runpy.run_module('nx_misssbm', run_name='__main__')"
    )
    command = [sys.executable, "-c", code, *line.split()]
    done = subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE, text=True, timeout=100)
    return done.returncode, done.stderr.splitlines()


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("line", ["describe in.graphml", "--version", "fit --help"])
def test_a_full_disk_under_standard_output_is_one_message(line):
    with open("/dev/full", "w") as full:
        status, (message,) = in_a_process(line, full)
    assert (status, "standard output" in message) == (2, True)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on memory")
def test_a_closed_pipe_ends_the_command_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as pipe:
        assert in_a_process("describe in.graphml", pipe) == (141, [])


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on memory")
@pytest.mark.parametrize("line", ["fit in.graphml --draws d.gml", "estimate in.graphml"])
def test_an_absurd_number_of_draws_is_one_message(line):
    status, (message,) = in_a_process(f"{line} --n-draws {10**30}")
    assert (status, "draws" in message) == (2, True)


def test_ctrl_c_leaves_the_input_whole(run, fit_raises):
    before = Path("in.graphml").read_bytes()
    fit_raises(KeyboardInterrupt)
    assert run("fit in.graphml -o in.graphml", status=130).err == "nx-misssbm: interrupted\n"
    assert Path("in.graphml").read_bytes() == before


@pytest.mark.parametrize(
    ("line", "unused"),
    [
        ("fit --help", {"numpy", "numba", "networkx", "igraph"}),
        ("describe in.graphml", {"numba", "igraph", "matplotlib"}),
    ],
)
def test_slow_imports_wait_until_they_are_needed(line, unused):
    command = [sys.executable, "-X", "importtime", "-m", "nx_misssbm", *line.split()]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {row.rpartition("|")[2].strip() for row in report.splitlines()}
    assert "argparse" in imported
    assert not imported & unused


@pytest.mark.parametrize("link", [Path.hardlink_to, Path.symlink_to])
def test_another_name_of_the_input_is_no_output(run, link):
    """A hard link is also what a disk that ignores case makes of IN.graphml."""
    link(Path("other.graphml"), "in.graphml")
    assert "same file as in.graphml" in run("fit in.graphml --imputed other.graphml", 2).err


def test_a_name_that_the_disk_tells_from_the_inputs_is_an_output(run):
    if Path("IN.graphml").exists():
        pytest.skip("This disk ignores case.")
    run(f"fit in.graphml {QUICK} --imputed IN.graphml")
    assert ms.describe(ms.read_graph("IN.graphml")).n_missing == 0
