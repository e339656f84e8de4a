"""The kinds of flag, and how each one's text is read."""

from argparse import ArgumentParser, ArgumentTypeError
from functools import partial
from pathlib import Path


class Flags:
    """A titled group of them. Each kind takes what `add_argument` does."""

    def __init__(self, parser: ArgumentParser, title: str) -> None:
        group = parser.add_argument_group(title)
        self.add, self.exclusive = group.add_argument, group.add_mutually_exclusive_group
        self.file = partial(self.add, metavar="FILE", type=_file_name)
        self.attribute = partial(self.add, metavar="ATTRIBUTE")
        self.count = partial(self.add, metavar="N", type=partial(natural, least=1))
        self.several = partial(self.add, metavar="A[,A]", type=_words, action="extend")
        self.compared = partial(self.add, metavar="D[,D]", type=_one_or_several)
        self.repeated = partial(self.add, action="append", default=[])

    def choice(self, name: str, choices: str, help: str = "", default: str | None = None) -> None:
        """`choices` are separated by spaces."""
        said = f"{help} (default: {default})" if help else f"default: {default}"
        self.add(name, choices=choices.split(), default=default, help=said if default else help)


def natural(text: str, least: int = 0) -> int:
    if not text.strip().isdecimal() or int(text) < least:
        raise ArgumentTypeError(f"{text!r} is not a whole number from {least} up")
    return int(text)


def _file_name(text: str) -> Path:
    if not Path(text).name:
        raise ArgumentTypeError(f"{text!r} is not the name of a file")
    return Path(text)


def _words(text: str) -> list[str]:
    return [word.strip() for word in text.split(",") if word.strip()]


def _one_or_several(text: str) -> str | list[str]:
    words = _words(text)
    return words[0] if len(words) == 1 else words
