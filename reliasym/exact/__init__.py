"""Exact results: the circuit evaluated in floats, rationals, polynomials and formulas."""

from .results import counts, curve, equations, reliability, unreliability

__all__ = ["counts", "curve", "equations", "reliability", "unreliability"]
