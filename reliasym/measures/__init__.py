"""The measures of reliability engineering, each from the network's one circuit."""

from .comparison import compare
from .lifetime import hazard, mttf, signature
from .monte_carlo import simulate
from .ranking import importance

__all__ = ["compare", "hazard", "importance", "mttf", "signature", "simulate"]
