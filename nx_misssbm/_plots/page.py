"""The main pictures on one page, for the command."""

from functools import partial
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure  # it needs no display, and leaves pyplot's figures alone

from .._base.types import MISSING
from .._results.fit import Fit
from .adjacency import plot_adjacency
from .blocks import plot_blocks, plot_connectivity
from .charts import plot_icl
from .intervals import plot_estimates
from .network import plot_network


def save_page(result: Any, path: Path, strip: Any) -> None:
    """Write in the format that the extension names. `strip` is as in `plot_adjacency`."""
    if isinstance(result, Fit):
        figure = _page(result, strip)
    else:
        figure = Figure((6.4, 4.8), layout="constrained")
        n_rows = len(plot_estimates(result, ax=figure.subplots()).get_yticks())
        figure.set_figheight(max(4.8, 0.25 * n_rows))
    figure.savefig(path, dpi=200, bbox_inches="tight", pad_inches=0.3)


def _page(fit: Fit, strip: Any) -> Figure:
    panels: dict[str, Any] = {
        "Network": plot_network,
        "Observed": partial(plot_adjacency, strip=strip),
        "Imputed": partial(plot_adjacency, strip=strip, imputed=True),
        "Connectivity": plot_connectivity,
        "Blocks": plot_blocks,
        "Model choice": plot_icl,
    }
    if not fit._network.observation.totals[MISSING]:
        del panels["Imputed"]
    height, gap = (11.6, 0.45) if strip is None else (12.9, 0.72)  # a strip's key may be long
    figure = Figure(figsize=(18.6, height))
    # Fixed gaps, since the layout engines misjudge square axes that have keys around them.
    cells = figure.add_gridspec(2, 3, left=0.05, right=0.95, top=0.86, wspace=0.42, hspace=gap)
    for place, (title, draw) in enumerate(panels.items()):
        ax = draw(fit, ax=figure.add_subplot(cells[place]))
        ax.set_title(title, loc="left", fontweight="bold")
    figure.suptitle("\n".join(fit.summary().splitlines()[:2]), x=0.05, y=0.98, ha="left")
    return figure
