"""A mapping of results that shows itself as a table."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice
from typing import Any

from .display import Table, Typeset

_SHOWN = 300


class Lookup(Typeset, dict[Any, Any]):
    def __init__(self, items: Iterable[tuple[Any, Any]] = (), header: tuple[Any, Any] = ("", "")) -> None:
        super().__init__(items)
        self._header = header

    def _table(self, most: int | None = None) -> Table:
        def name(key: Any) -> str:
            return ", ".join(map(str, key)) if isinstance(key, tuple) else str(key)

        rows = [(name(key), value) for key, value in islice(self.items(), most)]
        if len(rows) < len(self):
            rows.append((f"and {len(self) - len(rows):,} more", ""))
        return Table(self._header, rows)

    def _sympystr(self, printer: Any) -> str:
        return self._table(_SHOWN)._sympystr(printer)

    def _latex(self, printer: Any) -> str:
        return self._table(_SHOWN)._latex(printer)
