"""Networks as people type them: lines such as `A -> B`, adjacency lists, and Python's lists."""

from .adjacency import read_adjacency_list
from .arrows import read_arrows
from .literals import python_rows

__all__ = ["python_rows", "read_adjacency_list", "read_arrows"]
