"""The command's flags."""

import re
from argparse import SUPPRESS, Action, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from typing import Any, NoReturn

from .._base.errors import InputError
from .flags import Flags, natural
from .input_flags import add_input

PROGRAM = "nx-misssbm"

_MOST_BLOCKS = 100_000
_WEIGHT = "an edge attribute of counts, durations or volumes"
_DESIGN = "how the sample was drawn, as for fit"


def parse_arguments(argv: Sequence[str] | None) -> Namespace:
    parser = _Parser(PROGRAM, description="Fit stochastic block models to partly observed graphs.")
    parser.add_argument(
        "--version", action=_Version, nargs=0, default=SUPPRESS, help="show the version and exit"
    )
    commands = parser.add_subparsers(dest="command", required=True)
    for name, purpose, groups in (
        (
            "fit",
            "find the blocks and the sampling design",
            (add_input, _model, _output, _interpretation, _running),
        ),
        ("links", "predict the missing pairs, and measure how well", (add_input, _links, _running)),
        (
            "estimate",
            "estimate the whole network's statistics and central nodes",
            (add_input, _estimates, _running),
        ),
        ("describe", "count what was and was not observed", (add_input, _groups)),
    ):
        command = commands.add_parser(
            name,
            help=purpose,
            description=f"{purpose.capitalize()}.",
            usage="%(prog)s IN [options]",
        )
        command.add_argument("--json", action="store_true", help="print one JSON object")
        for add_group in groups:
            add_group(command)
    purpose = "compile every kernel now, so that no first call has to"
    command = commands.add_parser("compile", help=purpose, description=f"{purpose.capitalize()}.")
    command.add_argument("--jobs", metavar="N", type=int, help="processes (default: every core)")
    return parser.parse_args(argv)


def _model(parser: ArgumentParser) -> None:
    flags = Flags(parser, "model")
    models = "plain (default), degree-corrected, communities, or auto to compare the three"
    flags.compared("--model", metavar="M[,M]", default="plain", help=models)
    flags.attribute("--weight", help=_WEIGHT)
    designs = (
        "auto (default), dyad, node, snowball, double-standard, block-node, block-dyad, degree, "
        "covar-node or covar-dyad"
    )
    flags.compared("--design", default="auto", help=designs)
    flags.count("--blocks", type=_numbers, help="such as 4, 1-15 or 2,4,6-8 (default: search)")
    flags.choice("--method", "collapsed mean-field", default="collapsed")
    flags.several("--covariates", help="node or edge attributes")
    flags.choice("--covariates-in", "both model sampling", default="both")
    flags.attribute("--init", help="start from these blocks; sbm_block resumes a fit")
    flags.count("--effort", default=1, help="search harder (default: 1)")
    flags.count("--max-iter", default=1000, help="for each fit (default: 1000)")


def _output(parser: ArgumentParser) -> None:
    flags = Flags(parser, "output")
    output = "the graph with its results: .graphml, .gml or .gexf"
    flags.file("-o", "--output", metavar="OUT", help=output)
    flags.add("--prefix", default="sbm_", help="of the results' attributes (default: sbm_)")
    flags.file("--blocks-csv", help="each node's block")
    flags.file("--missing-csv", help="the most probable missing edges")
    flags.count("--top", metavar="K", default=100, help="how many of those (default: 100)")
    flags.file("--imputed", help="the graph with its missing pairs filled in")
    draws = "completed graphs drawn at random; d.gml gives d-1.gml, d-2.gml and so on"
    flags.file("--draws", help=draws)
    flags.count("--n-draws", default=10, help="how many (default: 10)")
    flags.file("--plot", help="the main pictures: .png, .pdf or .svg")


def _links(parser: ArgumentParser) -> None:
    flags = Flags(parser, "links")
    flags.compared("--design", help=_DESIGN)
    flags.attribute("--weight", help=_WEIGHT)
    flags.count("--top", metavar="K", help="how many pairs (default: 20, or 100 with -o)")
    flags.file("-o", "--output", metavar="CSV", help="write the pairs to a table")


def _estimates(parser: ArgumentParser) -> None:
    flags = Flags(parser, "estimates")
    flags.several("--statistics", help="such as density,degree (default: all that apply)")
    flags.several("--homophily", default=[], help="node attributes whose assortativity is wanted")
    rule = "whose naming makes an undirected tie (default: either, unless the graph is directed)"
    flags.add("--symmetrize", choices=("either", "both"), help=rule)
    flags.count("--population", help="everyone, with those whom nobody named")
    flags.several("--covariates", default=[], help="further node attributes that predict ties")
    related = "another wave or relation; if of the same kind as IN, it is read with the same flags"
    flags.file("--related", action="append", default=[], help=related)
    flags.count("--cap", help="the most names that the form had room for")
    flags.compared("--design", help=_DESIGN)
    level = "of the intervals (default: 0.95)"
    flags.add("--level", metavar="P", type=float, default=0.95, help=level)
    flags.count("--n-draws", help="completed graphs (default: up to 100)")
    flags.file("-o", "--output", metavar="CSV", help="the statistics of the network")
    flags.file("--nodes-csv", help="the statistics of the nodes")
    flags.file("--plot", help="the intervals: .png, .pdf or .svg")


def _groups(parser: ArgumentParser) -> None:
    Flags(parser, "networks").add("--by", metavar="COLUMN", help="one for each of its values")


def _running(parser: ArgumentParser) -> None:
    add = Flags(parser, "running").add
    add("--seed", metavar="S", type=natural, help="make the result repeatable")
    add("--jobs", metavar="N", type=int, help="the number of threads (default: every core)")
    quiet = "show no progress bar"
    add("--no-progress", action="store_const", const=False, dest="progress", help=quiet)


def _interpretation(parser: ArgumentParser) -> None:
    flags = Flags(parser, "reading the blocks")
    flags.attribute("--compare", help="the adjusted Rand index against a node attribute")
    flags.attribute("--enrich", help="test each block for the terms in a node attribute")
    separator = "what separates a node's terms, if it has several"
    flags.add("--term-separator", metavar="TEXT", help=separator)
    flags.file("--enrichment-csv", help="every test that --enrich made")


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


def _numbers(text: str) -> list[int]:
    numbers: set[int] = set()
    for part in text.split(","):
        match = re.fullmatch(r"\s*(\d+)\s*(?:[-:–]\s*(\d+)\s*)?", part)
        low, high = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
        if not 1 <= low <= high <= _MOST_BLOCKS:
            raise ArgumentTypeError(
                f"{text!r} is not a number or a rising range from 1 to {_MOST_BLOCKS:,}, "
                "such as 4, 1-15 or 2,4,6-8"
            )
        numbers.update(range(low, high + 1))
    return sorted(numbers)
