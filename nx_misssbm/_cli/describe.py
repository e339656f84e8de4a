"""``nx-misssbm describe``."""

from argparse import Namespace
from dataclasses import asdict

from .._graphs.describe import describe
from .load import load
from .report import counts_text, to_json


def run(arguments: Namespace) -> str:
    counts = describe(load(arguments))
    return to_json(asdict(counts)) if arguments.json else counts_text(counts)
