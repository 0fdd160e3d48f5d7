"""Results as LaTeX, pictures and plots."""

from .typesetting import latex

__all__ = ["latex"]
