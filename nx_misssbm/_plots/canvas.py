"""What the pictures share: their axes, their colours and their keys."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._errors import InputError
from .._result import Fit
from .._types import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.cm import ScalarMappable

# These differ in lightness as well as in hue, so they survive colour blindness and a grey print.
INK, PAPER, SAND, GREY = "#08306b", "#ffffff", "#f3cd8b", "#8c8c8c"


def axes_for(fit: Fit, ax: "Axes | None", size: tuple[float, float] = (6.0, 5.2)) -> "Axes":
    """The axes to draw `fit` on: `ax`, or those of a new figure of `size` inches."""
    if not isinstance(fit, Fit):
        raise InputError(f"Cannot draw a {type(fit).__name__}. Pass the result of fit_sbm.")
    if ax is not None:
        return ax
    try:
        import matplotlib.pyplot as plt
    except ImportError as error:
        raise InputError(
            "Pictures need matplotlib. Install it: pip install 'nx-misssbm[plot]'"
        ) from error
    return plt.subplots(figsize=size, layout="constrained")[1]


def shades(highest: float) -> "ScalarMappable":
    """From paper at 0 to ink at `highest`, by the square root so that weak ties still show."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import LinearSegmentedColormap, PowerNorm

    ramp = LinearSegmentedColormap.from_list("edges", [PAPER, "#b5d3e9", "#4a90c4", INK])
    top = highest if highest > 1e-9 else 1.0  # without edges, rounding errors would fill the scale
    return ScalarMappable(PowerNorm(0.5, 0, top), ramp.with_extremes(bad=SAND))


def add_colour_bar(ax: "Axes", scale: "ScalarMappable", label: str) -> None:
    # An inset keeps the height of a square picture, whatever the shape of the space around it.
    bar = ax.figure.colorbar(scale, cax=ax.inset_axes((1.03, 0, 0.035, 1)), label=label)
    top = scale.get_clim()[1]
    ticks = [0, *(round_down(top * share) for share in (0.06, 0.25, 0.55, 1))]
    bar.set_ticks(ticks, labels=[f"{tick:g}" for tick in ticks])
    bar.ax.tick_params(labelsize="small")


def add_key(ax: "Axes", handles: list[Any], title: str | None = None) -> None:
    """Put a legend in one row under the axes, where it hides nothing."""
    from matplotlib.transforms import ScaledTranslation

    inches = 0.4 if ax.axison else 0  # clear of the ticks and their label
    below = ScaledTranslation(0, -inches, ax.figure.dpi_scale_trans)
    ax.legend(
        handles=handles,
        title=title,
        title_fontsize="small",
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=ax.transAxes + below,
        ncols=len(handles),
        frameon=False,
        fontsize="small",
        handlelength=1.2,
        columnspacing=1.4,
    )


def swatch(colour: str, label: str) -> Any:
    from matplotlib.patches import Patch

    return Patch(facecolor=colour, edgecolor=GREY, linewidth=0.5, label=label)


def round_down(value: float) -> float:
    """The number with one significant digit that is next below a positive `value`."""
    unit = 10 ** np.floor(np.log10(value) + 1e-9)
    return float(f"{np.floor(value / unit + 1e-6) * unit:.0e}")


def known_connectivity(fit: Fit) -> Floats:
    """The connectivity, with NaN where a block is empty or the data say nothing."""
    low, high = fit.intervals()["connectivity"]
    occupied = np.bincount(fit.labels, minlength=fit.n_blocks) > 0
    known = np.outer(occupied, occupied) & (np.subtract(high, low) < 1 - 1e-8)
    return np.where(known, fit.connectivity, np.nan)
