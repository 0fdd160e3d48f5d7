"""Exact results: the circuit evaluated in floats, rationals, polynomials and formulas."""

from .pairs import pairwise
from .results import counts, curve, equations, reliability, unreliability

__all__ = ["counts", "curve", "equations", "pairwise", "reliability", "unreliability"]
