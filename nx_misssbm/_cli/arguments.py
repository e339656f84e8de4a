"""The command's flags. One that is not given is None, and leaves a function its own default."""

import csv
import re
from argparse import Action, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from .._base.errors import InputError

PROGRAM = "nx-misssbm"
#: The most blocks or files that one flag may ask for.
MOST = 100_000


def parse_arguments(argv: Sequence[str] | None) -> Namespace:
    parser = _Parser(PROGRAM, description="Fit stochastic block models to partly observed graphs.")
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, purpose, add_flags in (
        ("fit", "find the blocks and the sampling design", _fit),
        ("links", "predict the missing pairs, and measure how well", _links),
        ("estimate", "estimate the whole network's statistics and central nodes", _estimate),
        ("regress", "regress an outcome on the whole networks' statistics", _regress),
        ("describe", "count what was and was not observed", _describe),
        ("compile", "compile every kernel now, so that no first call has to", _compile),
    ):
        add_flags(commands.add_parser(name, help=purpose, description=f"{purpose.capitalize()}."))
    return parser.parse_args(argv)


def _input(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s IN [options]"
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    group = parser.add_argument_group("input")
    add = group.add_argument
    add("input", metavar="IN", type=_file, help="a graph file, a table or a workbook")
    add("--nodes", **_FILE, help="a table of nodes: who was observed, attributes")
    either = group.add_mutually_exclusive_group().add_argument
    either("--directed", action="store_true", default=None, help="read a table as directed")
    text = "read as undirected, whatever the file declares"
    either("--undirected", action="store_false", default=None, dest="directed", help=text)
    text = "row: respondents named only their own choices; induced: only ties among them are known"
    add("--reveals", choices=["both", "row", "induced"], help=text)
    add("--bipartite", **_ATTRIBUTE, help="the node attribute that tells two sides apart")
    text = (
        "the column for source, target, reporter, observed, missing, present, weight, score, "
        "node, node_observed or node_missing; ROLE= says that none is; target=A,B names a "
        "question's columns"
    )
    add("--column", **_REPEATED, dest="columns", metavar="ROLE=NAME", type=_role, help=text)
    text = "read only the rows whose column K holds V, from either table"
    add("--where", **_REPEATED, metavar="K=V[,V]", type=_condition, help=text)
    text = "of a table; nominations: a node, then those it named; bipartite: two kinds of node"
    add("--layout", choices=["edges", "matrix", "nominations", "bipartite"], help=text)
    add("--missing-codes", **_CODES, help="the values of missing pairs")
    add("--edge-codes", **_CODES, help="the values of edges; the rest are none")
    add("--blank", choices=["missing", "absent"], help="a matrix's empty cells (default: missing)")
    text = "the pairs that the file does not list (default: absent)"
    add("--unlisted", choices=["absent", "missing"], default="absent", help=text)
    text = "sources: the egos or baits; listed: every node in IN; table: those in --nodes"
    add("--observed-nodes", choices=["sources", "listed", "table"], help=text)
    add("--count-from", type=int, choices=[0, 1], help="a matrix's first row (default: 0)")
    add("--sheet", metavar="NAME", help="a workbook's sheet, by name or by number from 1")
    add("--encoding", metavar="NAME", help="of a file that is not Unicode, such as cp1250")
    either = group.add_mutually_exclusive_group().add_argument
    text = "a score above 1-G is an edge, one from G to 1-G missing, and the rest non-edges"
    either("--gamma", metavar="G", type=float, help=text)
    either("--ignore-scores", action="store_true", help="count every scored pair as an edge")
    add("--drop", metavar="NODE", nargs="+", action="extend", default=[], help="nodes to leave out")


def _inference(parser: ArgumentParser) -> None:
    _input(parser)
    add = parser.add_argument_group("inference").add_argument
    text = (
        "auto (default), dyad, node, snowball, double-standard, block-node, block-dyad, "
        "degree, covar-node or covar-dyad"
    )
    add("--design", metavar="D[,D]", type=_one_or_several, help=text)
    add("--seed", metavar="S", type=_seed, help="make the result repeatable")
    add("--jobs", **_JOBS, help="the number of threads (default: every core)")
    add("--no-progress", action="store_false", default=None, dest="progress", help="show no bar")


def _fit(parser: ArgumentParser) -> None:
    _inference(parser)
    add = parser.add_argument_group("model").add_argument
    text = "plain (default), degree-corrected, communities, or auto to compare the three"
    add("--model", metavar="M[,M]", type=_one_or_several, help=text)
    add("--weight", **_ATTRIBUTE, help="an edge attribute of counts, durations or volumes")
    text = "such as 4, 1-15 or 2,4,6-8 (default: search)"
    add("--blocks", dest="n_blocks", metavar="N", type=_ranges, help=text)
    add("--method", choices=["collapsed", "mean-field"], help="default: collapsed")
    add("--covariates", **_NAMES, help="node or edge attributes")
    add("--covariates-in", choices=["both", "model", "sampling"], help="default: both")
    add("--init", **_ATTRIBUTE, help="start from these blocks; sbm_block resumes a fit")
    add("--effort", **_COUNT, help="search harder (default: 1)")
    add("--max-iter", **_COUNT, help="for each fit (default: 1000)")

    add = parser.add_argument_group("output").add_argument
    add("-o", "--output", **_FILE, help="the graph with its results: .graphml, .gml or .gexf")
    add("--prefix", default="sbm_", help="of the results' attributes (default: sbm_)")
    add("--blocks-csv", **_FILE, help="each node's block")
    add("--missing-csv", **_FILE, help="the most probable missing edges")
    add("--top", **_COUNT, help="how many of those (default: 100)")
    add("--imputed", **_FILE, help="the graph with its missing pairs filled in")
    add("--draws", **_FILE, help="random completions; d.gml gives d-1.gml, d-2.gml and so on")
    add("--n-draws", **_COUNT, default=10, help="how many (default: 10)")
    add("--plot", **_FILE, help="the main pictures: .png, .pdf or .svg")

    add = parser.add_argument_group("reading the blocks").add_argument
    add("--compare", **_ATTRIBUTE, help="the adjusted Rand index against a node attribute")
    add("--enrich", **_ATTRIBUTE, help="test each block for the terms in a node attribute")
    add("--term-separator", metavar="TEXT", help="what separates a node's terms")
    add("--enrichment-csv", **_FILE, help="every test that --enrich made")


def _links(parser: ArgumentParser) -> None:
    _inference(parser)
    add = parser.add_argument_group("links").add_argument
    add("--weight", **_ATTRIBUTE, help="an edge attribute of counts, durations or volumes")
    add("--top", **_COUNT, help="how many pairs (default: 20, or 100 with -o)")
    add("-o", "--output", **_FILE, dest="pairs_csv", help="write the pairs to a table")


def _completing(parser: ArgumentParser) -> None:
    _inference(parser)
    add = parser.add_argument_group("estimates").add_argument
    add("--by", **_BY)
    add("--statistics", **_NAMES, help="such as density,degree (default: the usual ones)")
    text = "whose naming makes an undirected tie (default: either, unless the graph is directed)"
    add("--symmetrize", choices=["either", "both"], help=text)
    add("--population", **_COUNT, help="everyone, with those whom nobody named")
    add("--covariates", **_NAMES, default=[], help="further node attributes that predict ties")
    text = "another wave or relation; if of the same kind as IN, it is read with the same flags"
    add("--related", **_FILE, **_REPEATED, help=text)
    add("--cap", **_COUNT, help="the most names that the form had room for")
    add("--level", metavar="P", type=float, help="of the intervals (default: 0.95)")
    add("--n-draws", **_COUNT, help="completed graphs (default: up to 100)")
    add("--plot", **_FILE, help="the intervals: .png, .pdf or .svg")


def _estimate(parser: ArgumentParser) -> None:
    _completing(parser)
    add = parser.add_argument_group("statistics").add_argument
    add("--homophily", **_NAMES, default=[], help="node attributes whose assortativity is wanted")
    add("-o", "--output", **_FILE, dest="network_csv", help="the statistics of the network")
    add("--nodes-csv", **_FILE, help="the statistics of the nodes")


def _regress(parser: ArgumentParser) -> None:
    parser.add_argument("formula", metavar="FORMULA", help="such as 'income ~ betweenness + age'")
    _completing(parser)
    parser.usage = "%(prog)s FORMULA IN [options]"
    add = parser.add_argument_group("regression").add_argument
    add("--data", **_FILE, help="a table with a row for each network, and the column of --by")
    add("--family", choices=["gaussian", "binomial", "poisson"], help="default: gaussian")
    add("-o", "--output", **_FILE, dest="slopes_csv", help="the slopes")


def _describe(parser: ArgumentParser) -> None:
    _input(parser)
    parser.add_argument("--by", **_BY)


def _compile(parser: ArgumentParser) -> None:
    parser.add_argument("--jobs", **_JOBS, help="processes (default: every core)")


class _Parser(ArgumentParser):
    def __init__(self, prog: str, **options: Any) -> None:
        # An abbreviation that works today would break when a later release adds a flag.
        super().__init__(prog, allow_abbrev=False, **options)
        # Before Python 3.13, codes such as -9,-1 would be taken for a flag.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See '{self.prog} --help'.")


class _Version(Action):
    """Unlike argparse's own action, this looks the version up only when it is asked for."""

    def __call__(self, parser: ArgumentParser, *_: Any, **__: Any) -> None:
        from .. import __version__

        print(PROGRAM, __version__)
        parser.exit()


def _count(text: str, least: int = 1) -> int:
    if not text.strip().isdecimal() or int(text) < least:
        raise ArgumentTypeError(f"{text!r} is not a whole number from {least} up")
    return int(text)


def _seed(text: str) -> int:
    return _count(text, least=0)


def _ranges(text: str) -> list[int]:
    numbers: set[int] = set()
    for part in text.split(","):
        ends = [_count(end) for end in re.split("[-:–]", part, maxsplit=1)]
        if not ends[0] <= ends[-1] <= MOST:
            raise ArgumentTypeError(f"{part!r} is not a rising range up to {MOST:,}, such as 1-15")
        numbers.update(range(ends[0], ends[-1] + 1))
    return sorted(numbers)


def _file(text: str) -> Path:
    if not Path(text).name:
        raise ArgumentTypeError(f"{text!r} is not the name of a file")
    return Path(text)


def _words(text: str) -> list[str]:
    return [word.strip() for word in text.split(",") if word.strip()]


def _one_or_several(text: str) -> str | list[str]:
    words = _words(text)
    return words[0] if len(words) == 1 else words


def _role(text: str) -> tuple[str, str | None]:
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


# The kinds of flag, as arguments of `add_argument`.
_FILE: dict[str, Any] = {"metavar": "FILE", "type": _file}
_ATTRIBUTE: dict[str, Any] = {"metavar": "ATTRIBUTE"}
_COUNT: dict[str, Any] = {"metavar": "N", "type": _count}
_BY: dict[str, Any] = {"metavar": "COLUMN", "help": "a network for each of its values"}
_JOBS: dict[str, Any] = {"metavar": "N", "type": int, "dest": "n_jobs"}
_NAMES: dict[str, Any] = {"metavar": "A[,A]", "type": _words, "action": "extend"}
_CODES: dict[str, Any] = {"metavar": "V[,V]", "type": lambda text: text.split(",")}
_REPEATED: dict[str, Any] = {"action": "append", "default": []}
