"""What the package raises and warns."""

import sys
import warnings


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the remedy."""

    def __init__(self, message: str = "") -> None:
        super().__init__(_brief(message))


class DataWarning(UserWarning):
    """Part of the input was left out, or cannot be stored."""


class FitWarning(UserWarning):
    """A fit succeeded, but part of it should not be trusted."""


class ConvergenceWarning(FitWarning):
    """A fit stopped at ``max_iter`` while its bound was still rising."""


def warn(message: str, category: type[Warning] = DataWarning) -> None:
    """Warn, pointing at the first caller outside the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("nx_misssbm."):
        frame, level = frame.f_back, level + 1
    warnings.warn(_brief(message), category, stacklevel=level)


def _brief(message: str) -> str:
    """A message may quote a value of any length. Its cause comes first, and its remedy last."""
    return message if len(message) <= 1200 else f"{message[:500]} … {message[-500:]}"
