"""Pictures of a fit. matplotlib is optional, so it is imported only when one is drawn."""

from .adjacency import plot_adjacency as plot_adjacency
from .blocks import plot_blocks as plot_blocks
from .connectivity import plot_connectivity as plot_connectivity
from .curves import plot_elbo as plot_elbo
from .curves import plot_icl as plot_icl
from .estimates import plot_estimates as plot_estimates
from .network import plot_network as plot_network
from .page import save_page as save_page
