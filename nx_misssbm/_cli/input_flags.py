"""The flags that say how to read a file, which every command takes."""

import csv
from argparse import ArgumentParser, ArgumentTypeError
from functools import partial

from .flags import Flags

_COLUMN = (
    "the column for source, target, reporter, observed, missing, present, weight, score, node, "
    "node_observed or node_missing; ROLE= says that none is; target=A,B names a question's columns"
)
_REVEALS = "row: respondents named only their own choices; induced: only ties among them are known"
_WHERE = "read only the rows whose column K holds V, from either table"
_LAYOUT = "of a table; nominations: a node, then those it named; bipartite: two kinds of node"
_OBSERVED = "sources: the egos or baits; listed: every node in IN; table: those in --nodes"
_GAMMA = "a score above 1-G is an edge, one from G to 1-G missing, and the rest non-edges"


def add_input(parser: ArgumentParser) -> None:
    flags = Flags(parser, "input")
    add, choice = flags.add, flags.choice
    flags.file("input", metavar="IN", help="a graph file, a table or a workbook")
    flags.file("--nodes", help="a table of nodes: who was observed, attributes")
    direction = partial(flags.exclusive().add_argument, action="store_const", dest="directed")
    direction("--directed", const=True, help="read a table as directed")
    direction("--undirected", const=False, help="read as undirected, whatever the file declares")
    choice("--reveals", "both row induced", _REVEALS)
    flags.attribute("--bipartite", help="the node attribute that tells two sides apart")
    flags.repeated("--column", dest="columns", metavar="ROLE=NAME", type=_assignment, help=_COLUMN)
    flags.repeated("--where", metavar="K=V[,V]", type=_condition, help=_WHERE)
    choice("--layout", "edges matrix nominations bipartite", _LAYOUT)
    add("--missing-codes", metavar="V[,V]", type=_codes, help="the values of missing pairs")
    add("--edge-codes", metavar="V[,V]", type=_codes, help="the values of edges; the rest are none")
    choice("--blank", "missing absent", "a matrix's empty cells (default: missing)")
    choice("--unlisted", "absent missing", "the pairs that the file does not list", "absent")
    choice("--observed-nodes", "sources listed table", _OBSERVED)
    add("--count-from", type=int, choices=[0, 1], help="a matrix's first row (default: 0)")
    add("--sheet", metavar="NAME", help="a workbook's sheet, by name or by number from 1")
    add("--encoding", metavar="NAME", help="of a file that is not Unicode, such as cp1250")
    scores = flags.exclusive().add_argument
    scores("--gamma", metavar="G", type=float, help=_GAMMA)
    scores("--ignore-scores", action="store_true", help="count every scored pair as an edge")
    add("--drop", metavar="NODE", nargs="+", action="extend", default=[], help="nodes to leave out")


def _codes(text: str) -> list[str]:
    return text.split(",")


def _assignment(text: str) -> tuple[str, str | None]:
    role, sign, name = text.partition("=")
    if not sign:
        raise ArgumentTypeError(f"{text!r} is not of the form ROLE=NAME, such as source=Giver")
    return role.strip().lower().replace("-", "_"), name or None


def _condition(text: str) -> tuple[str, list[str]]:
    """Commas separate the values, except in quotation marks."""
    name, sign, values = text.partition("=")
    if not (name and sign):
        raise ArgumentTypeError(f"{text!r} is not of the form K=V, such as wave=2")
    return name.strip(), next(csv.reader([" ".join(values.splitlines())])) or [""]
