"""Fits that were pickled as records open in every later release. Never change the sample."""

import gzip
import io
import pickle
from pathlib import Path

import numpy as np
import pytest

import nx_misssbm as ms

#: Each fit was pickled beside what it reported at the time.
SAMPLE = gzip.decompress(
    (Path(__file__).with_name("format2") / "every_model.pickle.gz").read_bytes()
)
FIELDS = "model", "design", "icl", "labels", "sampling", "effects", "weights", "connectivity"

pytestmark = pytest.mark.filterwarnings("ignore::nx_misssbm.FitWarning")


def test_fits_of_every_model_open_whole():
    fits = pickle.loads(SAMPLE)
    assert len(fits) == 6
    for name, (fit, reported) in fits.items():
        for field in FIELDS:
            np.testing.assert_equal(getattr(fit, field), reported[field], name)
        for field in ("membership", "propensity"):
            np.testing.assert_allclose(getattr(fit, field), reported[field], err_msg=name)
        for record, before in zip(fit.candidate_records(), reported["candidates"], strict=True):
            assert before.items() <= record.items()
        chances = [p for *_, p in fit.predict(row[:2] for row in reported["pairs"])]
        assert chances == pytest.approx([row[2] for row in reported["pairs"]]), name
        assert fit.top_missing(1)[0][2] >= max(chances)
        for key, ends in reported["intervals"].items():
            np.testing.assert_allclose(fit.intervals()[key], ends, err_msg=name)
        assert f"{fit.icl:,.1f}" in fit.summary()


def test_a_pickle_names_one_function_of_the_package():
    named = set()

    class Spy(pickle.Unpickler):
        def find_class(self, module, name):
            named.add(f"{module}.{name}")
            return super().find_class(module, name)

    Spy(io.BytesIO(pickle.dumps(pickle.loads(SAMPLE)))).load()
    assert {name for name in named if "numpy" not in name} == {"nx_misssbm._stored.load_fit"}


def test_a_record_from_a_later_release_is_refused():
    fit, _ = pickle.loads(SAMPLE)["covariate"]
    load, (record,) = fit.__reduce__()
    with pytest.raises(ms.InputError, match="later release"):
        load(record | {"format": 10**6})
