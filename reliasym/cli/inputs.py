"""From the words of a command line to networks, laws and options."""

from __future__ import annotations

import os
import re
from argparse import Namespace
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from .. import networks
from ..base.errors import InputError, brief, unknown
from ..formats import find_edge, find_node, parse_law, parse_laws, parse_relation, read
from ..formats.cells import as_law
from ..model import Network
from ..model.network import from_listing

_SIZES = {"bridge": "", "grid": ":4x4"}  # how each built-in is sized; the others take one number


def _built_in(text: str) -> Network:
    name, _, size = text.partition(":")
    example = _SIZES.get(name, ":4")
    sizes = re.split("[xX×]", size) if size else []
    if len(sizes) != example.count("4") or not all(re.fullmatch("[0-9]{1,30}", each) for each in sizes):
        raise InputError(f"write the built-in network as {name}{example}, not {brief(text)}")
    net: Network = getattr(networks, name)(*map(int, sizes))
    return net


def network(options: Namespace) -> Network:
    text = options.network
    if options.undirected and options.directed is not None:
        raise InputError("give --directed or --undirected, not both")
    directed = False if options.undirected else None if options.directed is None else options.directed or True
    terminals = "all" if options.terminals == ["all"] else options.terminals
    reading = {name: getattr(options, name) for name in ("format", "ends", "encoding")}
    name = text.partition(":")[0]
    if os.path.isfile(text) or name not in networks.__all__:
        if name.isalpha() and not os.path.exists(text):
            raise unknown("file or built-in network", name, networks.__all__)
        return read(text, terminals, directed=directed, **reading)
    if idle := [flag for flag, value in reading.items() if value]:
        raise InputError(f"--{idle[0]} is for files, and {text} is built in")
    net = _built_in(text)
    if directed:
        one_way = net.edges if directed is True else (find_edge(net, each) for each in directed)
        net = from_listing(replace(net._listing, directed=frozenset(one_way)))
    if terminals is None:
        return net
    return net.with_terminals("all" if terminals == "all" else [find_node(net, each) for each in terminals])


def _column(kind: str, cells: Mapping[Any, Any]) -> dict[Any, Any]:
    laws = {}
    for name, cell in cells.items():
        try:
            laws[name] = as_law(cell)
        except InputError as error:
            raise InputError(f"{kind} {brief(name)}: {error}") from None
    return laws


def _edge_values(net: Network | None, text: str) -> Any:
    if text.startswith("@") and net is not None:
        return _column("edge", net.attribute(text[1:]))
    laws = parse_laws(text)
    return laws[0] if len(laws) == 1 else laws


def _node_values(net: Network, text: str) -> Any:
    if text.startswith("@"):
        columns = net._listing.node_attributes
        if text[1:] not in columns:
            raise unknown("node attribute", text[1:], columns)
        return _column("node", columns[text[1:]])
    if "=" not in text:
        return parse_law(text)
    values = {}
    for entry in re.split(r",(?=[^,=()]*=)", text):
        name, _, law = entry.rpartition("=")
        if (node := find_node(net, name.strip())) in values:
            raise InputError(f"node {brief(node)} is given two values")
        values[node] = parse_law(law)
    return values


def values(options: Namespace, net: Network | None) -> dict[str, Any]:
    """The keyword arguments among `p`, `q`, `node_p` and `node_q` that were given."""
    found = {}
    for name in "p", "q", "node_p", "node_q":
        if (text := getattr(options, name, None)) is not None:
            try:
                found[name] = _node_values(net, text) if net and len(name) > 1 else _edge_values(net, text)
            except InputError as error:
                raise InputError(f"--{name.replace('_', '-')}: {error}") from None
    return found


def limit_point(options: Namespace) -> dict[str, Any]:
    """The keyword arguments among `var`, `at` and `assume` that were given."""
    found = {name: parse_law(text) for name in ("var", "at") if (text := getattr(options, name)) is not None}
    if options.assume:
        found["assume"] = [relation for text in options.assume for relation in parse_relation(text)]
    return found
