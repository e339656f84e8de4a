"""The flags that say how to read a file, which every command takes."""

import csv
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path


def add_input(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("input")
    add = group.add_argument
    add("input", metavar="IN", type=file_name, help="a graph file, a table or a workbook")
    add(
        "--nodes",
        metavar="FILE",
        type=file_name,
        help="a table of nodes: who was observed, attributes",
    )
    direction = group.add_mutually_exclusive_group().add_argument
    direction("--directed", action="store_const", const=True, help="read a table as directed")
    direction(
        "--undirected",
        action="store_const",
        const=False,
        dest="directed",
        help="read as undirected, whatever the file declares",
    )
    add(
        "--reveals",
        choices=["both", "row", "induced"],
        help="row: respondents named only outgoing ties; induced: only ties among them are known",
    )
    add("--bipartite", metavar="ATTRIBUTE", help="the node attribute that tells two sides apart")
    add(
        "--column",
        metavar="ROLE=NAME",
        type=_assignment,
        action="append",
        default=[],
        help="the column for source, target, observed, missing, present, weight, score, node, "
        "node_observed or node_missing; target=A,B names one question of a sheet of nominations",
    )
    add(
        "--where",
        metavar="K=V[,V]",
        type=_condition,
        action="append",
        default=[],
        help="read only the rows whose column K holds V, from either table",
    )
    add(
        "--layout",
        choices=["edges", "matrix", "nominations", "bipartite"],
        help="of a table; nominations: a node, then those it named; bipartite: rows by columns",
    )
    add("--missing-codes", metavar="V[,V]", type=_codes, help="the values of missing pairs")
    add("--edge-codes", metavar="V[,V]", type=_codes, help="the values of edges; the rest are none")
    add("--blank", choices=["missing", "absent"], help="a matrix's empty cells (default: missing)")
    add(
        "--unlisted",
        choices=["absent", "missing"],
        default="absent",
        help="the pairs that the file does not list (default: absent)",
    )
    add(
        "--observed-nodes",
        choices=["sources", "listed", "table"],
        help="sources: the egos or baits; listed: every node in IN; table: those in --nodes",
    )
    add("--count-from", type=int, choices=[0, 1], help="a matrix's first row (default: 0)")
    add("--sheet", metavar="NAME", help="a workbook's sheet, by name or by number from 1")
    add("--encoding", metavar="NAME", help="of a file that is not Unicode, such as cp1250")
    scores = group.add_mutually_exclusive_group().add_argument
    scores(
        "--gamma",
        metavar="G",
        type=float,
        help="a score above 1-G is an edge, one from G to 1-G missing, and the rest non-edges",
    )
    scores("--ignore-scores", action="store_true", help="count every scored pair as an edge")
    add("--drop", metavar="NODE", nargs="+", action="extend", default=[], help="nodes to leave out")


def file_name(text: str) -> Path:
    if not Path(text).name:
        raise ArgumentTypeError(f"{text!r} is not the name of a file")
    return Path(text)


def _codes(text: str) -> list[str]:
    return text.split(",")


def _assignment(text: str) -> tuple[str, str]:
    role, _, name = text.partition("=")
    if not name:
        raise ArgumentTypeError(f"{text!r} is not of the form ROLE=NAME, such as source=Giver")
    return role.strip().lower().replace("-", "_"), name


def _condition(text: str) -> tuple[str, list[str]]:
    """Commas separate the values, except in quotation marks."""
    name, sign, values = text.partition("=")
    if not (name and sign):
        raise ArgumentTypeError(f"{text!r} is not of the form K=V, such as wave=2")
    return name.strip(), next(csv.reader([" ".join(values.splitlines())])) or [""]
