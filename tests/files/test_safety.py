import errno
import gzip
import os

import networkx as nx
import pytest

import nx_misssbm as ms

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs links and permission bits")


@pytest.mark.parametrize("name", ["g.graphml", "g.gexf"])
def test_entities_are_neither_expanded_nor_fetched(read, save, name):
    other = save("text of another file", "other.txt").as_uri()
    root = name[2:]
    for doctype in ('[<!ENTITY e "text">]', f'[<!ENTITY e SYSTEM "{other}">]', f'SYSTEM "{other}"'):
        with pytest.raises(ms.InputError, match="entity 'e' is never expanded"):
            read(f"<!DOCTYPE {root} {doctype}><{root}><graph>&e;</graph></{root}>", name)


def test_nesting_is_limited(read):
    with pytest.raises(ms.InputError, match="nest more than 200"):
        read("<graphml>" + "<graph><node>" * 5000, "g.graphml")
    closed = (
        '<graphml><graph><node id="a">' + "<x>" * 198 + "</x>" * 198 + "</node></graph></graphml>"
    )
    with pytest.raises(ms.InputError, match="nest more than 200"):
        read(closed, "g.graphml")
    with pytest.raises(ms.InputError, match="nest more than 200"):
        read("graph [ " + "a [ " * 5000, "g.gml")
    assert len(read("graph [ node [ id 0 " + "a [ " * 198 + "] " * 200, "g.gml")) == 1


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_size_is_limited(read, monkeypatch, pack):
    monkeypatch.setenv("NX_MISSSBM_MAX_GB", "0.001")
    with pytest.raises(ms.InputError, match="NX_MISSSBM_MAX_GB"):
        read(pack(b"a,b\n" * 100_000))


@pytest.mark.parametrize(
    ("name", "text"),
    [("g.net", "*Vertices 100000\n"), ("g.dl", "DL N=100000 FORMAT=EDGELIST1 DATA:\n1 2\n")],
)
def test_a_promised_size_is_limited(read, monkeypatch, name, text):
    monkeypatch.setenv("NX_MISSSBM_MAX_GB", "0.001")
    with pytest.raises(ms.InputError, match="NX_MISSSBM_MAX_GB"):
        read(text, name)


@pytest.mark.parametrize(
    ("failure", "raised"),
    [
        (OSError(errno.ENOSPC, "No space left"), ms.InputError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_failed_write_leaves_the_old_file_and_nothing_else(save, monkeypatch, failure, raised):
    path = save("old", "g.graphml")

    def fail(_):
        raise failure

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        ms.write_graph(nx.path_graph(3), path)
    assert path.read_text() == "old"
    assert list(path.parent.iterdir()) == [path]


@posix_only
def test_a_link_stays_a_link_and_a_private_file_private(save, tmp_path):
    target, link = save("old", "g.graphml"), tmp_path / "link.graphml"
    target.chmod(0o600)
    link.symlink_to(target)
    ms.write_graph(nx.path_graph(3), link)
    assert link.is_symlink()
    assert target.stat().st_mode & 0o777 == 0o600
    assert len(ms.read_graph(target)) == 3


@pytest.mark.parametrize(
    ("name", "message"),
    [("absent/g.gml", "No such"), ("folder.gml", "not a plain file"), ("g.csv", r"\.graphml")],
)
def test_a_target_that_cannot_be_written_is_named(tmp_path, name, message):
    (tmp_path / "folder.gml").mkdir()
    with pytest.raises(ms.InputError, match=message):
        ms.write_graph(nx.path_graph(3), tmp_path / name)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.csv", "a,b\n" * 3000, "3,000 lines"),
        ("g.csv", ("0," * 199 + "0\n") * 200, "40,000 cells"),
        ("g.csv", ("1," * 99 + "1\n") * 100, "matrix of 4,950 listed pairs"),
        ("g.adjlist", " ".join(map(str, range(3001))), "3,001 names"),
        ("g.sif", "a pp" + " b" * 3000, "3,002 names"),
        ("g.dl", "DL N=200 DATA:\n", "40,000 cells"),
        ("g.dl", "DL N=2501 FORMAT=EL1 DATA:\n", "2,501"),
        ("g.dl", "DL N=2 FORMAT=EL1 DATA:" + "\n1 2" * 3000, "3,000 lines"),
        ("g.net", "*Vertices 2\n*Arcs" + "\n1 2" * 2999, "3,000 lines"),
    ],
    ids=range(9),
)
def test_each_layout_is_limited(read, monkeypatch, name, text, message):
    monkeypatch.setenv("NX_MISSSBM_MAX_GB", "0.001")
    with pytest.raises(ms.InputError, match=message):
        read(text, name)


def test_a_dl_header_may_promise_as_many_nodes_as_the_manual_says(read, monkeypatch):
    monkeypatch.setenv("NX_MISSSBM_MAX_GB", "0.001")
    assert len(read("DL N=2500 FORMAT=EL1 DATA:\n", "g.dl")) == 2500


def test_a_long_cell_is_called_so(read):
    with pytest.raises(ms.InputError, match="A cell is longer than 131,072"):
        read("from,to\n" + "a" * 131_073 + ",b\nb,c\n")


def test_the_attributes_that_a_table_gives_every_node_are_limited(read, save, monkeypatch):
    monkeypatch.setenv("NX_MISSSBM_MAX_GB", "0.001")
    nodes = save("id" + "".join(f",q{j}" for j in range(100)) + "\na" + ",2" * 100, "n.csv")
    with pytest.raises(ms.InputError, match="30,100 cells"):
        read("from,to\n" + "".join(f"a,{i}\n" for i in range(300)), nodes=nodes)
