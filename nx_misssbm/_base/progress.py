"""The progress bar."""

import sys
from typing import Any

from tqdm import tqdm


class _Bar(tqdm):
    monitor_interval = 0  # no background thread, which would outlive the fit and trouble a fork


def progress_bar(progress: bool | None, doing: str = "Fitting", unit: str = " fits") -> Any:
    """None shows the bar on a terminal or in a notebook, once a fit has taken a second."""
    watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    return _Bar(
        desc=doing,
        unit=unit,
        total=0,
        disable=not (watched if progress is None else progress),
        delay=0 if progress else 1,
        leave=False,
    )
