"""Formulas in n: a cell repeated along a boundary, and a port put in place of its own edges."""

from .family import Family
from .iteration import iteration_map

__all__ = ["Family", "iteration_map"]
