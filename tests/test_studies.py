"""Each study runs in its quick mode, and finds what theory says that it must."""

import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

pd = pytest.importorskip("pandas")
mpl = pytest.importorskip("matplotlib")

ROOT = Path(__file__).parents[1]
STUDIES, DATA = ROOT / "examples" / "studies", ROOT.parent / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.exists(), reason="the real networks are not at hand")


@pytest.fixture(autouse=True)
def _as_scripts(monkeypatch):
    monkeypatch.syspath_prepend(STUDIES)
    with mpl.rc_context():
        yield


@pytest.fixture
def quick(tmp_path, monkeypatch, capsys):
    """Run a study, check that it left a report and a figure, and return its records."""

    def run(name, *arguments):
        monkeypatch.setattr(
            sys, "argv", [name, "--quick", f"--out={tmp_path}", *map(str, arguments)]
        )
        runpy.run_path(str(STUDIES / f"{name}.py"), run_name="__main__")
        report = (tmp_path / f"{name}.md").read_text("utf-8")
        assert report.strip() == capsys.readouterr().out.strip()
        assert "| --- |" in report
        assert "Wall time" in report
        assert list(tmp_path.glob(f"{name}*.png"))
        return pd.read_csv(tmp_path / f"{name}.csv")

    return run


def names_in(study):
    return runpy.run_path(str(STUDIES / f"{study}.py"))


def test_mar_recovery_improves_with_the_sampling_rate(quick):
    records = quick("mar")
    means = records.groupby("rho")[["ARI", "error"]].mean()
    assert means.ARI.is_monotonic_increasing
    assert means.error[1] < means.error.drop(1).min() / 3  # below that, blocks are partly lost
    assert records.query("rho == 1 and density >= 0.1").ARI.min() > 0.95


def test_nmar_fits_beat_ignoring_the_design(quick):
    errors = quick("nmar").groupby(["design", "fit"]).error.mean().unstack()
    assert len(errors) == 3
    assert (errors["NMAR"] < errors["missing as non-edges"]).all()
    assert errors.loc["double-standard", "NMAR"] < errors.loc["double-standard", "MAR"]


def test_selection_fills_every_cell_from_its_own_bin(quick):
    records, bins = quick("selection"), names_in("selection")["BINS"]
    sizes = records.groupby(["table", "sampling", "bin", "topology", "method"]).size()
    assert sizes.tolist() == [1] * 27 * 2
    assert all(row.rate in bins[row.table][row.bin] for row in records.itertuples())
    assert records.query("method == 'collapsed'").correct.mean() > 0.84  # the paper's average


@pytest.mark.parametrize(
    ("right", "published", "worse"),
    [(500, 1, False), (480, 1, True), (280, 0.58, False), (240, 0.58, True)],
)
def test_a_cell_is_marked_only_beyond_sampling_error(right, published, worse):
    values = pd.Series(np.arange(500) < right, dtype=float)
    assert names_in("selection")["is_worse"](values, published, "correct") == worse


@needs_data
def test_esr1_prefers_the_double_standard(quick):
    icl = quick("esr1", DATA / "esr1_scores.csv").groupby(["method", "design"]).icl.min()
    assert icl["collapsed", "double-standard"] < icl["collapsed", "dyad"]


def test_the_survey_has_the_papers_shape_and_shows_its_villages(quick):
    survey = names_in("survey")["simulated_survey"](np.random.default_rng(0))
    assert (survey.vcount(), sum(survey.vs["observed"])) == (568, 155)
    best = quick("survey").query("`best of its design`")
    assert set(best.design) == {"node", "block-node", "degree"}
    assert best["villages enriched"].min() > 0


def test_intervals_mostly_cover_under_every_design(quick):
    records = quick("intervals")
    assert records.design.nunique() == 9
    assert (records.parameter == "effect of x").sum() == 2
    # These are 54 intervals, so 80% is five standard errors below their level.
    assert records.query("parameter == 'connectivity'").coverage.mean() > 0.8


def test_imputation_is_nearer_than_counting_missing_pairs_as_non_edges(quick):
    records = quick("imputation")
    assert records["error: imputed"].mean() < records["error: missing as non-edges"].mean()


@needs_data
def test_the_blogs_blocks_follow_their_parties(quick):
    records = quick("blogs", DATA / "french_blogs.graphml")
    assert records["ARI with party"].min() > 0.2
    assert records["parties enriched"].min() >= 3


def test_records_do_not_depend_on_the_number_of_processes(quick, tmp_path):
    script = [sys.executable, STUDIES / "nmar.py", "--quick", "--jobs=2", f"--out={tmp_path}"]
    subprocess.run(script, check=True, capture_output=True)
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "nmar.csv"), quick("nmar"))
