"""The command's flags."""

import re
from argparse import SUPPRESS, Action, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from functools import partial
from typing import Any, NoReturn

from .._base.errors import InputError
from .input_flags import add_input, file_name

PROGRAM = "nx-misssbm"

_MOST_BLOCKS = 100_000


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
        ("describe", "count what was and was not observed", (add_input,)),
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
    add = parser.add_argument_group("model").add_argument
    add(
        "--model",
        metavar="M[,M]",
        type=_choice,
        default="plain",
        help="plain (default), degree-corrected, communities, or auto to compare the three",
    )
    add("--weight", metavar="ATTRIBUTE", help="an edge attribute of counts, durations or volumes")
    add(
        "--design",
        metavar="D[,D]",
        type=_choice,
        default="auto",
        help="auto (default), dyad, node, snowball, double-standard, block-node, "
        "block-dyad, degree, covar-node or covar-dyad",
    )
    add("--blocks", metavar="N", type=_numbers, help="such as 4, 1-15 or 2,4,6-8 (default: search)")
    add(
        "--method",
        choices=["collapsed", "mean-field"],
        default="collapsed",
        help="default: collapsed",
    )
    add(
        "--covariates",
        metavar="A[,A]",
        type=_words,
        action="extend",
        help="node or edge attributes",
    )
    add(
        "--covariates-in",
        choices=["both", "model", "sampling"],
        default="both",
        help="default: both",
    )
    add("--init", metavar="ATTRIBUTE", help="start from these blocks; sbm_block resumes a fit")
    add("--effort", metavar="N", type=_positive, default=1, help="search harder (default: 1)")
    add(
        "--max-iter", metavar="N", type=_positive, default=1000, help="for each fit (default: 1000)"
    )


def _output(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add(
        "-o",
        "--output",
        metavar="OUT",
        type=file_name,
        help="the graph with its results: .graphml, .gml or .gexf",
    )
    add("--prefix", default="sbm_", help="of the results' attributes (default: sbm_)")
    add("--blocks-csv", metavar="FILE", type=file_name, help="each node's block")
    add("--missing-csv", metavar="FILE", type=file_name, help="the most probable missing edges")
    add("--top", metavar="K", type=_positive, default=100, help="how many of those (default: 100)")
    add(
        "--imputed",
        metavar="FILE",
        type=file_name,
        help="the graph with its missing pairs filled in",
    )
    add(
        "--draws",
        metavar="FILE",
        type=file_name,
        help="completed graphs drawn at random; d.gml gives d-1.gml, d-2.gml and so on",
    )
    add("--n-draws", metavar="N", type=_positive, default=10, help="how many (default: 10)")
    add("--plot", metavar="FILE", type=file_name, help="the main pictures: .png, .pdf or .svg")


def _links(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("links").add_argument
    add("--design", metavar="D[,D]", type=_choice, help="how the sample was drawn, as for fit")
    add("--weight", metavar="ATTRIBUTE", help="an edge attribute of counts, durations or volumes")
    add("--top", metavar="K", type=_positive, help="how many pairs (default: 20, or 100 with -o)")
    add("-o", "--output", metavar="CSV", type=file_name, help="write the pairs to a table")


def _estimates(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("estimates").add_argument
    several = partial(add, metavar="A[,A]", type=_words, action="extend")
    several("--statistics", help="such as density,degree (default: all that apply)")
    several("--homophily", default=[], help="node attributes whose assortativity is wanted")
    several("--covariates", default=[], help="further node attributes that predict ties")
    add(
        "--related",
        metavar="FILE",
        type=file_name,
        action="append",
        default=[],
        help="another wave or relation; if of the same kind as IN, it is read with the same flags",
    )
    add("--cap", metavar="N", type=_positive, help="the most names that the form had room for")
    add("--design", metavar="D[,D]", type=_choice, help="how the sample was drawn, as for fit")
    add("--level", metavar="P", type=float, default=0.95, help="of the intervals (default: 0.95)")
    add("--n-draws", metavar="N", type=_positive, help="completed graphs (default: up to 100)")
    add("-o", "--output", metavar="CSV", type=file_name, help="the statistics of the network")
    add("--nodes-csv", metavar="FILE", type=file_name, help="the statistics of the nodes")
    add("--plot", metavar="FILE", type=file_name, help="the intervals: .png, .pdf or .svg")


def _running(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("running").add_argument
    add("--seed", metavar="S", type=_natural, help="make the result repeatable")
    add("--jobs", metavar="N", type=int, help="the number of threads (default: every core)")
    add(
        "--no-progress",
        action="store_const",
        const=False,
        dest="progress",
        help="show no progress bar",
    )


def _interpretation(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading the blocks").add_argument
    add("--compare", metavar="ATTRIBUTE", help="the adjusted Rand index against a node attribute")
    add("--enrich", metavar="ATTRIBUTE", help="test each block for the terms in a node attribute")
    add("--term-separator", metavar="TEXT", help="what separates a node's terms, if it has several")
    add("--enrichment-csv", metavar="FILE", type=file_name, help="every test that --enrich made")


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


def _words(text: str) -> list[str]:
    return [word.strip() for word in text.split(",") if word.strip()]


def _choice(text: str) -> str | list[str]:
    """One name, or several to compare."""
    words = _words(text)
    return words[0] if len(words) == 1 else words


def _natural(text: str, least: int = 0) -> int:
    if not text.strip().isdecimal() or int(text) < least:
        raise ArgumentTypeError(f"{text!r} is not a whole number from {least} up")
    return int(text)


def _positive(text: str) -> int:
    return _natural(text, 1)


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
