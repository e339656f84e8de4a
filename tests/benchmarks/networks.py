"""Finding and loading whole networks, and drawing the usual survey of one.

`--folder` is any folder of files that `read_graph` reads, each a network with nothing missing.
Loops, repeated edges and weights are dropped, and `--groups` names the node attribute that holds
the known groups.

A folder may instead have an `index.json`, and for each of its keys a `NAME.csv.gz` with a heading
and pairs of nodes numbered from 0. An entry has `n`, the number of nodes. An undirected network's
may have `groups`, a list. A directed one's has `attributes`, with a list for each, of which the
first holds the groups.
"""

import argparse
import json
import sys
from pathlib import Path
from typing import NamedTuple

import igraph as ig
import numpy as np

import nx_misssbm as ms
from tests.cases import SHARED

#: Where the reference networks are. They are not shipped.
REFERENCE = SHARED / "networks", SHARED / "nominations"
LABELLED = (
    *("karate", "dolphins", "football", "school", "newsgroups"),
    *("eu_core", "polblogs", "cora_db", "cora"),
)
UNLABELLED = "celegans", "usair", "email", "netscience", "yeast", "power"
LARGE = "facebook", "astro_ph"
UNDIRECTED = "dolphins", "football", "school", "celegans", "usair", "newsgroups"
DIRECTED = (
    *("addhealth_71", "addhealth_5", "addhealth_9", "lazega_advice", "lazega_friendship"),
    *("ukfaculty", "coleman_spring", "residence_hall"),
)
SMALL = "karate", *UNDIRECTED


class Network(NamedTuple):
    name: str
    #: Homophily is judged on the first attribute of its nodes, other than ``name``.
    graph: ig.Graph
    #: Each node's known group, or None for a node that has none.
    groups: list | None
    #: Whether the scores that are stored or published under this name are of this network.
    is_reference: bool = False


def parser(description, tables=(), *, n_seeds=3):
    """A command line with the flags that `chosen` reads, and the name of one of `tables`."""
    made = argparse.ArgumentParser(
        description=description,
        epilog=__doc__.partition("\n\n")[2],
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    if tables:
        made.add_argument("table", choices=tables)
    add = made.add_argument
    add("--folder", type=Path, metavar="DIR", help="default: the reference networks, in ../shared")
    add("--networks", nargs="+", metavar="NAME", help="default: all of --folder, or the usual ones")
    add("--groups", metavar="ATTRIBUTE", help="the node attribute that holds the known groups")
    add("--seeds", type=_seeds, default=range(n_seeds), metavar="N", help=f"default: {n_seeds}")
    return made


def _seeds(count):
    if int(count) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return range(int(count))


def chosen(options, usual, *, undirected=False):
    """The networks that the flags ask for, or else the reference networks named in `usual`."""
    folders = [options.folder] if options.folder else REFERENCE
    if absent := [folder for folder in folders if not folder.is_dir()]:
        sys.exit(
            f"There is no folder {absent[0]}. Pass --folder DIR, a folder of files that "
            "nx_misssbm.read_graph reads, each a whole network."
        )
    places = {name: place for folder in folders for name, place in _listing(folder).items()}
    names, networks = options.networks or (places if options.folder else usual), []
    for name in names:
        if name not in places:
            sys.exit(f"There is no network {name}. There are: {', '.join(places)}.")
        try:
            networks.append(_load(name, *places[name], options.groups))
        except ms.InputError as error:
            if options.networks:
                sys.exit(f"{name}: {error}")
            print(f"{name} is left out: {error}", file=sys.stderr)
    if not networks:
        sys.exit(f"There is no whole network in {folders[0]}.")
    if options.groups and not any(each.groups for each in networks):
        sys.exit(f"No network has the node attribute {options.groups!r}.")
    for each in networks if undirected else ():
        each.graph.to_undirected()
    return networks


def _listing(folder):
    """For each name, its file and its entry in the index."""
    if (index := folder / "index.json").exists():
        entries = json.loads(index.read_text(encoding="utf-8"))
        return {name: (folder / f"{name}.csv.gz", entry) for name, entry in entries.items()}
    files = sorted(file for file in folder.iterdir() if file.is_file() and file.name[0] != ".")
    stems = [Path(file.name.removesuffix(".gz")).stem for file in files]
    return {
        stem if stems.count(stem) == 1 else file.name: (file, None)
        for stem, file in zip(stems, files, strict=True)
    }


def _load(name, file, entry, attribute):
    if entry is None:
        read = ms.read_graph(file, library="igraph")
        if ms.describe(read).n_missing:
            raise ms.InputError("some of its pairs are missing, so there is no truth to score by.")
        edges = [edge.tuple for edge in read.es if edge.attributes().get("present") is not False]
        kept = {key: read.vs[key] for key in ("name", attribute) if key in read.vertex_attributes()}
        g = ig.Graph(read.vcount(), edges, read.is_directed(), vertex_attrs=kept).simplify()
        return Network(name, g, kept.get(attribute))
    edges = np.loadtxt(file, int, delimiter=",", skiprows=1, ndmin=2).tolist()
    kept = {k: v for k, v in entry.get("attributes", {}).items() if attribute in (None, k)}
    g = ig.Graph(entry["n"], edges, "attributes" in entry, vertex_attrs=kept)
    is_reference = file.parent.resolve() in [folder.resolve() for folder in REFERENCE]
    return Network(name, g, next(iter(kept.values()), entry.get("groups")), is_reference)


def edges_of(g):
    return np.array(g.get_edgelist(), int).reshape(-1, 2)


def survey(whole, seed):
    """Half of the nodes, at random, report their ties. In a directed network, seven in ten do."""
    share = 0.7 if whole.is_directed() else 0.5
    return answered_by(whole, np.random.default_rng(seed).random(whole.vcount()) < share)


def answered_by(whole, respondents):
    """What is seen if the nodes of a mask report their ties, or the outgoing ones if directed."""
    g, (by_source, by_target) = whole.copy(), respondents[edges_of(whole).T]
    g.delete_edges(np.flatnonzero(~(by_source if g.is_directed() else by_source | by_target)))
    g.vs["observed"], g["reveals"] = respondents.tolist(), "row" if g.is_directed() else "both"
    return g
