"""What the pictures share: their arguments, axes, colours and keys."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from importlib.util import find_spec
from typing import Any

import numpy as np

from .._base.errors import InputError
from .._base.tables import plain
from .._base.types import EDGE, Bools
from .._fitted.network import FittedNetwork
from .._results.fit import Fit

with suppress(ImportError):
    from matplotlib.axes import Axes
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import LinearSegmentedColormap, PowerNorm
    from matplotlib.patches import Patch
    from matplotlib.transforms import ScaledTranslation

# These differ in lightness as well as in hue, so they survive colour blindness and a grey print.
INK, PAPER, AMBER, GREY, PALE = "#08306b", "#ffffff", "#f5bd5f", "#8c8c8c", "#e4e4e4"
#: The first seven are Okabe and Ito's colours for colour-blind readers. The others were picked one
#: by one, each as far in Oklab as could be from grey and from those before it.
PALETTE = (
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"),
    *("#770044", "#44ee66", "#9933cc", "#005500", "#4400aa", "#cc0066", "#114466"),
    *("#884400", "#ddbbee", "#ff77ff", "#7777ff", "#aacc99", "#44bb00"),
)
#: Users' text is never read as mathematics.
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}
#: The most names or numbers that a picture has room for at their full size.
MOST_LABELS = 40
#: The blocks that leave room for a place in the key, or for a number in each cell.
FEW_BLOCKS = 10
#: The characters that fit in a row of a key, counting its marks and gaps.
_KEY_WIDTH = 76


def require_drawable(
    result: Any, kind: type | tuple[type, ...] = Fit, maker: str = "fit_sbm"
) -> None:
    if not isinstance(result, kind):
        raise InputError(f"Cannot draw a {type(result).__name__}. Pass the result of {maker}.")
    if not find_spec("matplotlib"):
        raise InputError("Pictures need matplotlib. Install it: pip install matplotlib")


def node_values(fit: Fit, given: Any, argument: str) -> list[Any]:
    """In the order of the fitted network, with None where a mapping lacks the node."""
    # NetworkX's views, such as G.degree, yield pairs of a node and its value.
    is_view = type(given).__module__.startswith("networkx.")
    by_node = {}
    with suppress(TypeError, ValueError):
        if isinstance(given, Mapping) or is_view or hasattr(given, "to_dict"):
            by_node = dict(given)
        elif not isinstance(given, str):
            by_node = dict(zip(fit.nodes, given, strict=True))
    if by_node.keys().isdisjoint(fit.nodes):
        raise InputError(
            f"{argument} has no value for the fit's {len(fit.nodes):,} nodes. Give a mapping from "
            "them, such as G.nodes(data='age'), or a list in their order, such as g.vs['age']."
        )
    return list(map(by_node.get, fit._network.nodes))


def new_axes(width: float = 6.0, height: float = 5.2) -> "Axes":
    import matplotlib.pyplot as plt  # which chooses a backend

    return plt.subplots(figsize=(width, height), layout="constrained")[1]


def matrix_axes(ax: "Axes", network: FittedNetwork, *labels: str) -> tuple[Bools, Bools]:
    """Which blocks have a row, and which a column. `labels` are those of a square matrix.

    A bipartite graph has a side on each axis, unless its edges run both ways.
    """
    seen = network.observation
    rows = columns = np.ones(network.n_blocks, bool)
    if seen.side is not None:
        senders = set(seen.side[seen.listed(EDGE)[0]]) if seen.directed else set()
        if len(senders) < 2:
            first = int(True in senders)
            rows = network.side == first
            columns = network.side != first
            labels = plain(seen.side_names[first]), plain(seen.side_names[1 - first])
    ax.set_ylabel(labels[0], **LITERAL)
    ax.set_xlabel(labels[1], **LITERAL)
    ax.tick_params(length=2, labelsize="small")
    ax.grid(False)
    return rows, columns


def shape_box(ax: "Axes", n_rows: int, n_columns: int) -> float:
    """Stretch the cells, if a rectangle would be a sliver. Returns its height over its width."""
    height = float(np.clip(n_rows / n_columns, 0.6, 1.4))
    ax.set_aspect(height * n_columns / n_rows)
    return height


def shades(highest: Any) -> Any:
    """A scale from paper at 0 to ink near `highest`, by the square root so that weak ties show."""
    ramp = LinearSegmentedColormap.from_list("edges", [PAPER, "#b5d3e9", "#4a90c4", INK])
    # Without edges, rounding errors would fill the scale.
    top = one_digit(highest, math.ceil) if highest > 1e-9 else 1.0
    return ScalarMappable(PowerNorm(0.5, 0, top), ramp.with_extremes(bad=AMBER))


def add_colour_bar(ax: "Axes", scale: Any, label: str) -> None:
    # An inset keeps the height of a square picture, whatever the shape of the space around it.
    bar = ax.figure.colorbar(scale, cax=ax.inset_axes((1.03, 0, 0.035, 1)), label=label)
    ticks = [0, *(one_digit(share * scale.get_clim()[1]) for share in (0.05, 0.2, 0.5, 1))]
    bar.set_ticks(ticks, labels=list(map(short, ticks)), fontsize="small")


def add_key(ax: "Axes", handles: list[Any], title: str = "") -> None:
    """Put a legend under the axes, where it hides nothing. It is read row by row."""
    if not handles and not title:
        return
    widths = [len(handle.get_label()) + 7 for handle in handles]
    n = max(len(handles), 1)
    while n > 1 and sum(max(widths[k::n]) for k in range(n)) > _KEY_WIDTH:
        n -= 1
    handles = [handle for k in range(n) for handle in handles[k::n]]
    inches = 0.4 if ax.axison else 0  # clear of the ticks and their label
    legend = ax.legend(
        handles,
        [" "] * len(handles),  # matplotlib would drop a label that begins with an underscore
        title=title,
        title_fontsize="small",
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=ax.transAxes + ScaledTranslation(0, -inches, ax.figure.dpi_scale_trans),
        ncols=n,
        frameon=False,
        fontsize="small",
        handlelength=1.2,
        columnspacing=1.4,
    )
    for text, handle in zip(legend.get_texts(), handles, strict=True):
        text.set(text=handle.get_label(), **LITERAL)


def swatch(colour: Any, label: Any) -> Any:
    return Patch(facecolor=colour, edgecolor=GREY, linewidth=0.5, label=plain(label))


def one_digit(value: float, rounding: Callable[[float], int] = round) -> float:
    """A positive `value`, rounded to one significant digit."""
    unit = 10.0 ** math.floor(math.log10(value))
    return rounding(round(value / unit, 6)) * unit


def short(p: float) -> str:
    """A probability in at most six characters."""
    if p < 1e-9:
        return "0"
    return f"{p:.2g}" if p >= 0.001 else f"{p:.1g}".replace("e-0", "e-")
