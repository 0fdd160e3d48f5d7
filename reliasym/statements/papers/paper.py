"""A paper as a list of statements."""

from __future__ import annotations

from typing import Any

from ..statement import Claim, Statement


class Paper:
    """`scope` holds the options of `Statement` that its statements have unless they say otherwise."""

    def __init__(self, key: str, citation: str, **scope: Any) -> None:
        self.key, self.citation, self._scope = key, citation, scope
        self.statements: list[Statement] = []

    def states(self, label: str, place: str, wording: str, latex: str, claim: Claim, **options: Any) -> None:
        described = {"name": f"{self.key}/{label}", "citation": self.citation, "place": place}
        options = {**self._scope, **described, **options}
        self.statements.append(Statement(claim, wording=wording, latex=latex, **options))
