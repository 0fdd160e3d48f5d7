"""Networks, their composition, and the values that users attach to their edges."""

from .composition import as_port, glue, iterate, parallel, series, substitute
from .graphs import NetworkLike, as_network, from_networkx
from .listing import Edge, Node
from .network import Network
from .values import Assignment, Side, edge_values, node_values

__all__ = [
    "Assignment",
    "Edge",
    "Network",
    "NetworkLike",
    "Node",
    "Side",
    "as_network",
    "as_port",
    "edge_values",
    "from_networkx",
    "glue",
    "iterate",
    "node_values",
    "parallel",
    "series",
    "substitute",
]
