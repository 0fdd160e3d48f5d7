"""Exact and asymptotic formulas for network reliability, and checks of theorems about them.

Each package loads when one of its names is first used.
"""

from importlib import import_module as _import_module

__version__ = "0.1.0"

_HOMES = {
    "base.errors": ["InputError", "ReliasymError", "TooLarge", "Undecided"],
    "base.guard": ["limits"],
    "model": ["Network", "from_networkx", "glue", "iterate", "parallel", "series", "substitute"],
    "formats": ["read", "write"],
    "compiler": ["compile"],
    "exact": ["counts", "curve", "equations", "pairwise", "reliability", "unreliability"],
    "measures": ["compare", "hazard", "importance", "mttf", "signature", "simulate"],
    "asymptotics": ["Expansion", "cases", "early_failure", "expansion", "lifetime_tail"],
    "scale": ["exponential", "gompertz", "weibull"],
    "closed_forms": [
        "block_reserve",
        "constants",
        "constants_from",
        "invariance",
        "minimal_cuts",
        "minimal_paths",
        "reserve",
        "reserve_path",
        "sensitivity",
        "separate_reserve",
    ],
    "transfer": ["Family", "iteration_map"],
    "statements": ["Search", "Statement", "Verdict", "audit", "prove", "refute", "theorems", "verify"],
    "render": ["derivation", "latex", "plot", "report", "tikz"],
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}

__all__ = sorted([*_HOME_OF, "families", "networks"])


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'reliasym' has no attribute {name!r}")
    module = _import_module(f"{__name__}.{_HOME_OF.get(name, name)}")
    globals()[name] = found = getattr(module, name) if name in _HOME_OF else module
    return found


def __dir__() -> list[str]:
    return list(__all__)
