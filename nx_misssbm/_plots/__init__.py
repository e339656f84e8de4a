"""Pictures of results. matplotlib is optional: without it, only drawing one is an error."""

from .adjacency import plot_adjacency as plot_adjacency
from .blocks import plot_blocks as plot_blocks
from .blocks import plot_connectivity as plot_connectivity
from .charts import plot_elbo as plot_elbo
from .charts import plot_estimates as plot_estimates
from .charts import plot_icl as plot_icl
from .network import plot_network as plot_network
