"""The command ``nx-misssbm``. Nothing heavy is imported until the arguments have been parsed."""

import io
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial

from .._base.errors import DataWarning, FitWarning, InputError
from .arguments import PROGRAM, parse_arguments


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name the terminal cannot show
    try:
        with _printing():  # perhaps the help
            arguments = parse_arguments(argv)
        text = _run(arguments)
        with _printing():
            print(text)
    except InputError as error:
        _say("error", error)
        return 2
    except MemoryError:
        _say("error", "Out of memory. Try fewer blocks, or a machine with more memory.")
        return 2
    except KeyboardInterrupt:
        print(f"{PROGRAM}: interrupted", file=sys.stderr)
        return 130  # as a shell reports SIGINT
    except BrokenPipeError:
        return 141  # and SIGPIPE
    return 0


def _run(arguments: Namespace) -> str:
    from .commands import COMMANDS

    with warnings.catch_warnings():
        # Several steps read the same graph, and would each say the same of it.
        say_once = cache(partial(_say, "warning"))
        warnings.showwarning = lambda message, *_, **__: say_once(str(message))
        for category in (DataWarning, FitWarning):
            warnings.simplefilter("always", category)
        return COMMANDS[arguments.command](arguments)


@contextmanager
def _printing() -> Iterator[None]:
    try:
        try:
            yield
        finally:
            print(end="", flush=True)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        if isinstance(error, BrokenPipeError):
            raise
        raise InputError(f"Cannot write to standard output: {error.strerror}.") from error


def _say(kind: str, message: object) -> None:
    print(f"{PROGRAM}: {kind}: {' '.join(str(message).splitlines())}", file=sys.stderr)
