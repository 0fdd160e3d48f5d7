"""`read` and `write`: the choice of a format."""

from __future__ import annotations

from typing import Any

from ..model import Network
from .disk import PathLike, as_path, read_text
from .draft import network_of
from .gml import read_gml


def read(
    path: PathLike, terminals: Any = None, *, directed: Any = None, encoding: str | None = None
) -> Network:
    """The network in a GML file."""
    return network_of(read_gml(read_text(as_path(path), encoding)), terminals, directed)
