"""What a release stored opens in every later one. Add samples, and never change one."""

import gzip
import json
import pickle
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest

import nx_misssbm as ms

FORMAT_1 = Path(__file__).with_name("format1")
EXPECTED = json.loads((FORMAT_1 / "expected.json").read_text())

pytestmark = pytest.mark.filterwarnings("ignore::nx_misssbm.FitWarning")


@pytest.mark.parametrize("name", EXPECTED)
def test_a_pickled_fit_opens_and_still_works(name):
    expected, fit = EXPECTED[name], pickle.loads((FORMAT_1 / f"{name}.pickle").read_bytes())
    G = ms.read_graph(FORMAT_1 / f"{name}.graphml")
    for stored in (fit, pickle.loads(pickle.dumps(fit))):
        assert type(stored) is ms.Fit
        assert (stored.design, stored.icl) == (expected["design"], expected["icl"])
        assert stored.labels.tolist() == expected["labels"]
        chances = [p for *_, p in stored.predict(row[:2] for row in expected["predict"])]
        assert chances == pytest.approx([row[2] for row in expected["predict"]], rel=1e-9)
        assert stored.top_missing(1)[0][2] == pytest.approx(chances[0])
        assert f"{stored.icl:,.1f}" in stored.summary()
        assert ms.describe(ms.impute(G, stored)).n_missing == 0
        assert ms.describe(next(ms.draw_graphs(G, stored, 1, seed=0))).n_missing == 0
        assert ms.adjusted_rand(G, stored, min(stored.candidates, key=lambda c: c.icl)) == 1


def test_fits_of_every_design_and_method_open_whole():
    """Each was pickled beside what it reported at the time."""
    fits = pickle.loads(gzip.decompress((FORMAT_1 / "every_design.pickle.gz").read_bytes()))
    assert len(fits) == 20
    for name, (first, reported) in fits.items():
        for fit in (first, pickle.loads(pickle.dumps(first))):
            for field in ("icl", "labels", "connectivity", "sampling", "effects"):
                np.testing.assert_equal(getattr(fit, field), reported[field], name)
            np.testing.assert_allclose(fit.membership, reported["membership"], 0, 1e-14)
            for record, before in zip(fit.candidate_records(), reported["candidates"], strict=True):
                assert before.items() <= record.items()
            chances = [p for *_, p in fit.predict(row[:2] for row in reported["pairs"])]
            assert chances == pytest.approx([row[2] for row in reported["pairs"]], 1e-6, 1e-9), name
            intervals = fit.intervals()
            assert intervals.keys() == reported["intervals"].keys()
            if fit.design != "degree":  # whose intervals were too narrow
                for key, ends in reported["intervals"].items():
                    np.testing.assert_allclose(intervals[key], ends, 1e-4, 1e-6, err_msg=name)


@pytest.mark.parametrize("library", ["networkx", "igraph"])
@pytest.mark.parametrize("path", sorted(FORMAT_1.glob("*.g*[lf]")), ids=lambda path: path.name)
def test_a_graph_file_opens_and_resumes(path, library):
    expected, G = EXPECTED[path.stem], ms.read_graph(path, library=library)
    assert expected["counts"].items() <= asdict(ms.describe(G)).items()
    assert ms.adjusted_rand(G, "sbm_block", expected["labels"]) == 1
    covariates = ["age"] if path.stem == "directed" else None
    fit = ms.fit_sbm(G, design=expected["design"], init="sbm_block", covariates=covariates)
    assert fit.icl == pytest.approx(expected["icl"], abs=0.1)
