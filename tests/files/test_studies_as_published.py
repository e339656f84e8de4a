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

# What a user would add to each study's flags. The numbers of blocks keep the search short.
CHOICES = {
    "school_facebook.csv.gz": "--design dyad --blocks 2-5",
    "school_friendship.csv.gz": "--model communities --blocks 9",
    "school_friendship.net": "--model communities --blocks 9",
    "school_contacts.csv.gz": "--model communities --blocks 9 --weight contacts --compare column_2",
    "classroom.dat": "--design node",
    "freshmen.DAT": "",
    "pollinators.csv": "--model degree-corrected --weight weight --blocks 2-5",
}


@pytest.mark.parametrize("case", CASES)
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


@pytest.mark.parametrize("name", CHOICES)
def test_one_command_takes_a_study_to_a_fit_and_a_picture(capsys, monkeypatch, tmp_path, name):
    pytest.importorskip("matplotlib")
    expected, picture = CASES[f"studies/{name}"], tmp_path / "page.pdf"
    flags = f"{expected['flags']} {CHOICES[name]} --seed 0 --json".split()
    monkeypatch.chdir(SHARED / "studies")
    assert main(["fit", name, *flags, "--plot", str(picture)]) == 0
    result = json.loads(capsys.readouterr().out)
    assert expected["counts"].items() <= result.items()
    assert result["converged"]
    assert len(set(result["labels"])) > 1
    assert picture.read_bytes().startswith(b"%PDF")
    if "--compare" in flags:  # the contacts give back the classes
        assert result["adjusted_rand"] > 0.9


@pytest.mark.parametrize("name", CHOICES)
def test_one_command_takes_a_study_to_its_estimates(capsys, monkeypatch, name):
    expected = CASES[f"studies/{name}"]
    flags = f"{expected['flags']} --statistics density --n-draws 5 --seed 0 --json".split()
    monkeypatch.chdir(SHARED / "studies")
    assert main(["estimate", name, *flags]) == 0
    result = json.loads(capsys.readouterr().out)
    (density,) = result["statistics"]
    assert expected["counts"].items() <= result.items()
    assert (density["value"] > density["observed"]) == (result["n_missing"] > 0)
