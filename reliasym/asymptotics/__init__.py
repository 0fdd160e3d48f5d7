"""The circuit evaluated in series: expansions, their cases, and lifetimes.

`Problem(...)` takes the arguments of `expansion`, and its `under(order)` answers inside a case analysis.
"""

from .calls import cases, early_failure, expansion, lifetime_tail
from .problem import Problem
from .result import Cases, Expansion

__all__ = ["Cases", "Expansion", "Problem", "cases", "early_failure", "expansion", "lifetime_tail"]
