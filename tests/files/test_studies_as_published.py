"""Real studies and misleading small files, which are kept beside the checkout."""

import json
import warnings
from pathlib import Path

import pytest

import nx_misssbm as ms
from nx_misssbm._cli import main

SHARED = Path(__file__).parents[3] / "shared"
CASES = {
    f"{index.parent.name}/{name}": expected
    for index in (SHARED / folder / "expected.json" for folder in ("misread", "studies"))
    if index.exists()
    for name, expected in json.loads(index.read_text()).items()
}

pytestmark = pytest.mark.skipif(not CASES, reason="../shared is absent")

# Their counts need reveals="induced", or unobserved nodes among stray missing cells.
AHEAD = ("school_friendship.csv.gz", "classroom.dat", "freshmen.DAT")
NOT_YET = pytest.mark.xfail(reason="describe does not know these designs yet")


@pytest.mark.parametrize(
    "case", [pytest.param(case, marks=[NOT_YET] * case.endswith(AHEAD)) for case in CASES]
)
def test_each_file_is_read_rightly_or_says_why_not(capsys, monkeypatch, tmp_path, case):
    path, expected = SHARED / case, CASES[case]
    flags = expected.get("flags", "").split()
    monkeypatch.chdir(path.parent)
    status = main(["describe", path.name, "--json", *flags])
    out, err = capsys.readouterr()
    if "refused" in expected:
        assert (status, expected["refused"] in err) == (2, True)
        return
    if "or_says" in expected and expected["or_says"] in err.replace(path.name, ""):
        return
    assert status == 0, err
    assert expected.get("counts", {}).items() <= json.loads(out).items()
    if expected.keys() & {"node", "keeps"}:
        with warnings.catch_warnings(action="ignore", category=ms.DataWarning):
            G = ms.read_graph(path, nodes=flags[1] if flags else None)
        if "node" in expected:
            node, attribute, value = expected["node"]
            assert G.nodes[node].get(attribute) == value
        else:
            ms.write_graph(G, tmp_path / path.name)
            assert expected["keeps"] in (tmp_path / path.name).read_text()
