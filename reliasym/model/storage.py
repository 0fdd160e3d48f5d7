"""How a network is pickled: a version and a flat list of plain records, whatever its depth.

Stored pickles name `restore` in this module, so it stays here and keeps reading every version.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

from ..base.errors import InputError
from .composed import Gluing, Superposition, parts_first
from .listing import Listing
from .network import Network, from_listing

VERSION = 1

Record = tuple[Any, ...]


def _parts(net: Network) -> Iterable[Network]:
    if isinstance(net, Superposition):
        host, ports = net._structure()
        return host, *ports.values()
    return net._parts if isinstance(net, Gluing) else ()


def _record(net: Network, number: dict[int, int]) -> Record:
    if isinstance(net, Superposition):
        host, ports = net._structure()
        return "superposition", number[id(host)], tuple((i, number[id(port)]) for i, port in ports.items())
    if isinstance(net, Gluing):
        return "gluing", number[id(net._parts[0])], number[id(net._parts[1])], net._at
    it = net._listing
    directed = [name for name in it.edges if name in it.directed]
    return (
        "listing",
        it.nodes,
        it.edges,
        it.terminals,
        directed,
        it.perfect,
        it.attributes,
        it.node_attributes,
    )


def describe(net: Network) -> tuple[int, list[Record]]:
    """The arguments of `restore`. A record refers to its parts by their place in the list."""
    parts = parts_first(net, _parts)
    number = {id(part): i for i, part in enumerate(parts)}
    return VERSION, [_record(part, number) for part in parts]


def restore(version: int, records: list[Record]) -> Network:
    if version != VERSION:
        raise InputError(
            f"this network was stored in format {version}; a later reliasym is needed to open it"
        )
    made: list[Network] = []
    for kind, *fields in records:
        if kind == "superposition":
            made.append(Superposition(made[fields[0]], {i: made[port] for i, port in fields[1]}))
        elif kind == "gluing":
            made.append(Gluing(made[fields[0]], made[fields[1]], fields[2]))
        else:
            nodes, edges, terminals, directed, *rest = fields
            made.append(from_listing(Listing(nodes, edges, terminals, frozenset(directed), *rest)))
    return made[-1]


def same_description(a: Network, b: Network) -> bool:
    """Whether two networks were composed alike from equal parts."""
    classes: dict[Hashable, int] = {}
    number: dict[int, int] = {}
    for part in parts_first(a, _parts) + parts_first(b, _parts):
        key = _record(part, number) if isinstance(part, Superposition | Gluing) else part
        number[id(part)] = classes.setdefault(key, len(classes))
    return number[id(a)] == number[id(b)]
