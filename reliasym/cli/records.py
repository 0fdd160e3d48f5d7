"""Results as data for JSON. Formulas are text that SymPy can read."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..base.display import plain
from ..model import Network

Record = dict[str, Any]


def _value(value: Any) -> Any:
    if isinstance(value, Network):
        return {
            "edges": {str(name): [str(u), str(v)] for name, (u, v) in value.edges.items()},
            "terminals": [str(node) for node in value.terminals],
            "directed": [str(name) for name in value.edges if name in value.directed],
        }
    if isinstance(value, Mapping):
        return {str(key): _value(each) for key, each in value.items()}
    if isinstance(value, set | frozenset):
        return sorted(map(_value, value), key=str)
    if isinstance(value, list | tuple):
        return [_value(each) for each in value]
    return value if value is None or isinstance(value, str | bool) else plain(value)


def expansion(found: Any) -> Record:
    fields = ["terms", "remainder", *["conditions"] * bool(found.conditions)]
    return {name: _value(getattr(found, name)) for name in fields}


def verdict(found: Any) -> Record:
    fields = "statement", "status", "proved", "claimed", "actual", "reason", "network", "p", "q", "given"
    return {name: _value(getattr(found, name)) for name in fields}


def search(found: Any) -> Record:
    counts = {name: getattr(found, name) for name in ("statement", "tried", "applicable", "undecided")}
    return counts | {
        "counterexample": None if found.counterexample is None else verdict(found.counterexample)
    }


def audit(found: Any) -> Record:
    def finding(row: Any) -> Record:
        return search(row.printed) | {"status": row.status, "fault": row.fault, "correction": row.correction}

    return {"statements": [finding(row) for row in found]}
