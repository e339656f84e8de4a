"""`regress`, and its command."""

import json
import pickle
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

import nx_misssbm as ms
from nx_misssbm._cli import main
from tests.many.samples import classes, surveyed, with_outcome

smf = pytest.importorskip("statsmodels.formula.api")
sm = pytest.importorskip("statsmodels.api")
pytestmark = pytest.mark.filterwarnings("ignore:Of the .* networks")
VILLAGES = Path(__file__).parents[2] / "examples" / "villages"


@pytest.fixture
def wholes():
    rng = np.random.default_rng(0)
    return {name: with_outcome(G, rng) for name, G in classes(6).items()}


def table(graphs):
    rows = [
        {"network": k, "node": v, "degree": G.degree[v], **G.nodes[v]}
        for k, G in graphs.items()
        for v in G
    ]
    return pd.DataFrame(rows)


def test_with_nothing_missing_it_is_least_squares(wholes):
    formula, frame = "y ~ np.log(degree) * colour + standardize(age)", table({0: wholes["c0"]})
    result, expected = (
        ms.regress(formula, wholes["c0"]),
        smf.ols(formula, frame).fit(cov_type="HC3"),
    )
    assert result.params.to_dict() == pytest.approx(expected.params.to_dict())
    assert result.uncorrected.to_dict() == pytest.approx(expected.params.to_dict())
    assert result.bse.to_dict() == pytest.approx(dict(expected.bse * (23 / 24) ** 0.5))


def test_a_variable_may_be_spelled_in_another_case(wholes):
    data = table(wholes)[["network", "node", "y"]].rename(columns={"y": "INCOME"})
    result = ms.regress("income ~ degree + Age", wholes, data)
    assert result.params.tolist() == ms.regress("y ~ degree + age", wholes).params.tolist()


def test_errors_are_those_of_leaving_a_network_out(wholes):
    frame, result = table(wholes), ms.regress("y ~ degree + C(network)", wholes)
    slopes = [
        smf.ols("y ~ degree + C(network)", frame[frame.network != k]).fit().params.degree
        for k in wholes
    ]
    assert result.bse.degree == pytest.approx(
        np.sqrt(np.sum((slopes - result.params.degree) ** 2) * 5 / 6)
    )
    assert np.ptp(result.conf_int().loc["degree"]) == pytest.approx(
        2 * 2.5706 * result.bse.degree, 1e-4
    )


@pytest.mark.parametrize(
    ("family", "slope", "outcome"),
    [
        ("gaussian", 3, lambda degree, rng: 3 * degree + rng.normal(0, 2)),
        ("binomial", 0.8, lambda degree, rng: rng.random() < expit(0.8 * (degree - 10))),
        ("poisson", 0.15, lambda degree, rng: rng.poisson(np.exp(0.15 * degree))),
    ],
    ids=["gaussian", "binomial", "poisson"],
)
def test_the_slope_is_corrected(family, slope, outcome):
    network = nx.fast_gnp_random_graph(2500, 0.004, seed=0)
    G = ms.observe(with_outcome(network, np.random.default_rng(0), outcome), "node", 0, rho=0.4)
    result = ms.regress("y ~ degree", G, family=family, design="node", n_draws=10, seed=0)
    assert result.params.degree == pytest.approx(slope, abs=3 * result.bse.degree)
    assert result.bse.degree < 0.1 * slope
    assert result.uncorrected.degree < 0.7 * slope


def test_an_outcome_that_is_a_statistic_is_pooled_over_its_draws(wholes):
    graphs = surveyed(wholes)
    result = ms.regress("in_degree ~ degree", graphs, n_draws=12, seed=0)
    true = ms.regress("in_degree ~ degree", wholes).params.degree
    assert result.params.degree == pytest.approx(true, abs=3 * result.bse.degree)


def test_a_table_of_networks_makes_them_the_rows(wholes):
    data = pd.DataFrame({"take_up": [100 * nx.density(G) for G in wholes.values()]}, list(wholes))
    data.loc["c9"], data.loc["c2"] = 1.0, np.nan
    result = ms.regress("take_up ~ density", wholes, data[::-1])
    assert (result.params.density, result.nobs) == (pytest.approx(100), 5)
    assert "Dropped 1 row(s): 1 without 'take_up'" in result.summary()


def test_a_table_of_nodes_is_matched_by_name(wholes):
    frame = table(wholes).drop(columns=["degree", "colour", "age"]).rename(columns={"y": "z"})[::-1]
    expected = ms.regress("y ~ degree", wholes).params
    for data in frame, frame.set_index(["network", "node"]):
        assert ms.regress("z ~ degree", wholes, data).params.tolist() == pytest.approx(
            expected.tolist()
        )
    with pytest.raises(ms.InputError, match="same name"):
        ms.regress("z ~ degree", wholes, frame.drop(columns="network").drop_duplicates("node"))


def test_formulas_may_use_attributes_statistics_and_the_callers_functions(wholes):
    def halved(x):
        return x / 2

    mine = {"core": lambda H: nx.core_number(H), "ties": "degree"}
    result = ms.regress("y ~ halved(ties) + exposure:age + core", wholes, statistics=mine)
    assert result.params["halved(ties)"] == pytest.approx(6, abs=0.5)
    assert len(result.params) == 4


def test_the_other_regressors_help_to_complete_the_graph_and_the_outcome_does_not(wholes):
    def drawn(formula):
        own = {"seen": lambda H: found.append(sorted(H.edges)) or dict(H.degree)}
        found = []
        ms.regress(formula, surveyed(wholes)["c0"], statistics=own, n_draws=2, seed=0)
        return found

    assert drawn("y ~ seen") == drawn("age ~ seen") != drawn("y ~ seen + colour")


def test_rows_are_dropped_and_counted(wholes):
    wholes["c0"].nodes["p0"]["y"] = wholes["c1"].nodes["p1"]["age"] = None
    wholes["one"] = nx.DiGraph()
    wholes["one"].add_node("p0", y=1.0, age=20.0)
    result = ms.regress("y ~ degree + age", wholes)
    assert (result.n_dropped, result.nobs) == (3, len(table(wholes)) - 3)
    copy = pickle.loads(pickle.dumps(result))
    assert "1 without 'degree', 1 without 'y', 1 without 'age'" in copy.summary()


@pytest.mark.parametrize(
    ("formula", "options", "words"),
    [
        ("y ~ degre", {}, r"nearest are \['degree'"),
        ("y ~ age", {}, "names no statistic"),
        ("y ~ (degree", {}, "Cannot read the formula"),
        ("degree", {}, "lacks a side"),
        ("colour ~ degree", {}, "holds the text"),
        ("density ~ degree", {}, "value for each node"),
        ("y ~ log(0 * degree)", {}, "not a finite number"),
        ("y ~ degree + I(2 * degree)", {}, "follows from the other terms"),
        ("y ~ degree_distribution", {}, "is a mapping"),
        ("y ~ degree", {"family": "binomial"}, "0 or 1"),
        ("y ~ degree", {"family": "logit"}, "binomial"),
        ("y ~ degree", {"data": pd.DataFrame({"degree": [1]}, ["c0"])}, "also a variable"),
        ("y ~ degree", {"data": pd.DataFrame({"x": [1]}, ["zz"])}, "names none of"),
        ("y ~ degree", {"data": pd.DataFrame({"x": [1, 2]}, ["c0", "c0"])}, "several rows"),
    ],
)
def test_bad_input_is_refused(wholes, formula, options, words):
    with pytest.raises(ms.InputError, match=words):
        ms.regress(formula, wholes, **options)


def test_without_statsmodels_the_message_says_how_to_install_it(wholes, monkeypatch):
    monkeypatch.setitem(sys.modules, "statsmodels", None)
    with pytest.raises(ms.InputError, match="pip install statsmodels"):
        ms.regress("y ~ degree", wholes)


def test_the_picture_shows_the_slopes_before_and_after(wholes):
    ax = pytest.importorskip("matplotlib.figure").Figure().subplots()
    result = ms.regress("y ~ degree", surveyed(wholes), n_draws=6, seed=0)
    ms.plot_estimates(result, ax=ax)
    after, before = (line.get_xdata()[0] for line in ax.lines[1:])
    assert before / after == pytest.approx(result.uncorrected.degree / result.params.degree)


def command(formula, *flags):
    tables = [str(VILLAGES / "ties.csv"), "--nodes", str(VILLAGES / "people.csv")]
    return main(["regress", formula, *tables, "--by=village", "--undirected", "--seed=0", *flags])


def test_the_command_reads_a_table_of_networks(tmp_path, capsys):
    text = (VILLAGES / "villages.csv").read_text().replace(",", ";").replace("village", "Village")
    (data := tmp_path / "v.csv").write_text("Take-up by village\n\n" + text)
    flags = f"--data={data}", "--n-draws=6", f"--output={tmp_path / 'o.csv'}", "--json"
    assert command("take_up ~ mean_degree", *flags) == 0
    printed = json.loads(capsys.readouterr().out)
    slope = pd.read_csv(tmp_path / "o.csv").set_index("term").loc["mean_degree"]
    assert (printed["n_rows"], printed["slopes"][1]["value"]) == (12, pytest.approx(slope.value))
    assert slope.low < 5 < slope.high


def test_the_command_takes_common_transformations(capsys):
    formula = "log(income) ~ np.log1p(degree) + I(age**2 / 100) + C(village, Treatment('B'))"
    assert command(formula, "--n-draws=2", "--where=village=A,B,C") == 0
    assert "[T.A]" in capsys.readouterr().out


@pytest.mark.parametrize(
    "term",
    [
        "open('made', 'w')",
        "np.save('made', age)",
        "age.to_csv('made')",
        "I([x for x in age])",
        "I(age.values)",
        "I(9**9**9)",
        "Q('age').sum()",
        "I('a' * 9)",
        "C(age, levels=print())",
    ],
)
def test_the_command_runs_no_other_code(term, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert command(f"income ~ degree + {term}") == 2
    assert "may not run" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
