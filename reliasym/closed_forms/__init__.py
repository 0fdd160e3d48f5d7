"""What follows from paths and cuts alone: asymptotic constants, invariance and reserves."""

from .enumeration import minimal_cuts, minimal_paths
from .influence import Sensitivity, invariance, sensitivity
from .redundancy import block_reserve, reserve_path, separate_reserve
from .reserves import reserve
from .theorem import Constants, constants, constants_from, constants_under

__all__ = [
    "Constants",
    "Sensitivity",
    "block_reserve",
    "constants",
    "constants_from",
    "constants_under",
    "invariance",
    "minimal_cuts",
    "minimal_paths",
    "reserve",
    "reserve_path",
    "sensitivity",
    "separate_reserve",
]
