"""``nx-misssbm describe``."""

from argparse import Namespace
from dataclasses import asdict

from .._graphs.describe import describe
from .load import load
from .report import account_json, account_text, counts_text, to_json


def run(arguments: Namespace) -> str:
    found = load(arguments)
    counts = describe(found.graph)
    if arguments.json:
        return to_json(asdict(counts) | account_json(found.account))
    return "\n\n".join([counts_text(counts), *account_text(found.account)])
