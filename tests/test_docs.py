"""The manual's samples and the example scripts run, and speak of the public interface."""

import re
import runpy
import shlex
import shutil
import sys
from pathlib import Path

import networkx as nx
import pytest

import nx_misssbm as ms
from nx_misssbm._cli import main

plt = pytest.importorskip("matplotlib.pyplot")

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"


def samples(page, language="python"):
    """Each block of code, after enough empty lines that a traceback gives its line in the page."""
    text = page.read_text(encoding="utf-8")
    blocks = re.finditer(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    return ["\n" * text.count("\n", 0, block.start(1)) + block[1] for block in blocks]


def run_page(page):
    namespace = {"__name__": "__main__"}
    for sample in samples(page):
        exec(compile(sample, page, "exec"), namespace)


def run_script(name):
    return runpy.run_path(f"examples/{name}.py", run_name="__main__")


@pytest.fixture(autouse=True)
def _beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["script"])
    plt.switch_backend("agg")
    yield
    plt.close("all")


@pytest.mark.parametrize(
    "page",
    [page for page in (ROOT / "README.md", *sorted(DOCS.glob("*.md"))) if samples(page)],
    ids=lambda page: page.name,
)
def test_samples_run_and_use_public_names(page):
    """The samples carry their own assertions, and a warning from the package fails them."""
    run_page(page)
    assert set(re.findall(r"\bms\.(\w+)", "".join(samples(page)))) <= set(dir(ms))


def test_the_tutorials_command_gives_what_its_python_does():
    run_page(DOCS / "tutorial.md")
    from_python = Path("survey.graphml").rename("python.graphml")
    (command,) = samples(DOCS / "tutorial.md", "sh")
    assert main(shlex.split(command)[1:]) == 0
    blocks = [ms.read_graph(p).nodes(data="sbm_block") for p in (from_python, "survey.graphml")]
    assert dict(blocks[0]) == dict(blocks[1])


def test_the_reference_has_every_public_name():
    text = (DOCS / "reference.md").read_text(encoding="utf-8")
    assert sorted(re.findall(r"\.\. auto\w+:: (\w+)", text)) == sorted(ms.__all__)


def test_the_networkx_script_estimates_the_unseen_ties():
    found = run_script("networkx_script")
    assert found["fit"].n_blocks == 3
    assert found["expected"] == pytest.approx(found["unseen"], abs=4 * found["unseen"] ** 0.5)


def test_the_igraph_script_finds_the_groups():
    found = run_script("igraph_script")
    assert len(found["clustering"]) == 3
    assert ms.adjusted_rand(found["g"], "sbm_block", "group") > 0.8


def test_the_round_trip_resumes_where_it_stopped():
    found = run_script("graphml_round_trip")
    assert ms.describe(found["g"]) == ms.describe(found["G"])
    assert found["resumed"].communities() == found["fit"].communities()


def test_the_example_graph_is_what_its_script_makes():
    Path("examples/les_miserables.graphml").unlink()
    run_script("make_example")
    made, kept = (ms.read_graph(at / "examples/les_miserables.graphml") for at in (Path(), ROOT))
    assert nx.utils.graphs_equal(made, kept)


def test_the_made_up_survey_is_what_its_script_makes():
    shutil.rmtree("examples/survey")
    Path("examples/survey").mkdir()
    run_script("make_survey")
    for table in "examples/survey/ties.csv", "examples/survey/people.csv":
        assert Path(table).read_text() == (ROOT / table).read_text()


def test_the_overview_is_drawn_at_the_size_that_the_manual_shows():
    run_script("pictures")
    kept = plt.imread(DOCS / "images" / "overview.png")
    assert plt.imread("overview.png").shape == pytest.approx(kept.shape, rel=0.1)


def test_the_made_up_villages_are_what_their_script_makes():
    shutil.rmtree("examples/villages")
    run_script("make_villages")
    for table in Path("examples/villages").iterdir():
        assert table.read_text() == (ROOT / table).read_text()


def test_the_worked_regression_finds_the_slope_that_was_planted():
    result = run_script("regression")["result"]
    low, high = result.conf_int().loc["degree"]
    assert result.uncorrected["degree"] < low < 4 < high
