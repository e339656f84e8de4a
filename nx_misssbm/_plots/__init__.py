"""Pictures of a fit. matplotlib is optional, so it is imported only when one is drawn."""

from .adjacency import plot_adjacency
from .blocks import plot_blocks
from .connectivity import plot_connectivity
from .curves import plot_elbo, plot_icl
from .estimates import plot_estimates
from .network import plot_network
from .page import save_page

__all__ = [
    "plot_adjacency",
    "plot_blocks",
    "plot_connectivity",
    "plot_elbo",
    "plot_estimates",
    "plot_icl",
    "plot_network",
    "save_page",
]
