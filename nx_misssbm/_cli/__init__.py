"""The command ``nx-misssbm``. Nothing heavy is imported until the arguments have been parsed."""

import io
import os
import sys
import warnings
from collections.abc import Sequence
from functools import cache, partial
from importlib import import_module

from .._base.errors import DataWarning, FitWarning, InputError
from .arguments import PROGRAM, parse_arguments

# A shell reports 128 plus the number of the signal: SIGINT is 2 and SIGPIPE 13.
_BAD_INPUT, _INTERRUPTED, _READER_LEFT = 2, 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name the terminal cannot show
    try:
        arguments = parse_arguments(argv)
        with warnings.catch_warnings():
            # Several steps read the same graph, and would each say the same of it.
            say_once = cache(partial(_say, "warning"))
            warnings.showwarning = lambda message, *_, **__: say_once(str(message))
            for category in (DataWarning, FitWarning):
                warnings.simplefilter("always", category)
            print(import_module(f".{arguments.command}", __name__).run(arguments), flush=True)
    except InputError as error:
        _say("error", error)
        return _BAD_INPUT
    except MemoryError:
        _say("error", "Out of memory. Try fewer blocks, or a machine with more memory.")
        return _BAD_INPUT
    except KeyboardInterrupt:
        print(f"{PROGRAM}: interrupted", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        return _READER_LEFT
    return 0


def _say(kind: str, message: object) -> None:
    print(f"{PROGRAM}: {kind}: {' '.join(str(message).splitlines())}", file=sys.stderr)
