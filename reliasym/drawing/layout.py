"""Where to draw the nodes.

They go to their coordinates if they have some. If not, a network that was glued, or whose cut nodes part
several blocks with cycles, is drawn block by block; and any other so that distances match those in the graph.
"""

from __future__ import annotations

import math
from numbers import Real

import numpy as np

from ..model import Network, Node
from ..model.blocks import blocks
from ..model.composed import Composed, Gluing
from .block_tree import block_by_block
from .plane import Points, RealArray, turned
from .stress import least_stress

_GEOGRAPHIC_AXES = [("longitude", "latitude"), ("lon", "lat")]


def _point(pair: object) -> complex:
    """The point with these coordinates; NaN if they are not two usable numbers."""
    if isinstance(pair, tuple | list | np.ndarray) and len(pair) >= 2:
        x, y = pair[:2]
        if all(isinstance(value, Real) and abs(float(value)) < 1e100 for value in (x, y)):
            return complex(x, y)
    return complex("nan")


def _if_mostly_known(pairs: list[object]) -> Points | None:
    points = np.array([_point(pair) for pair in pairs])
    known = points[~np.isnan(points)]
    if 2 * len(known) > len(points) and (known != known[0]).any():
        return points
    return None


def _projected(points: Points) -> Points:
    """Longitudes and latitudes, with a degree as wide as it is at the mean latitude."""
    latitudes = points[~np.isnan(points)].imag
    if abs(latitudes).max() > 90:
        return points
    return np.array(points.real * math.cos(math.radians(latitudes.mean())) + 1j * points.imag)


def coordinates_of(net: Network) -> Points | None:
    """The nodes' coordinates, NaN where they are missing; None unless most have them."""
    columns = {str(name).lower(): column for name, column in net._listing.node_attributes.items()}

    def values(attribute: str) -> list[object]:
        return [columns.get(attribute, {}).get(node) for node in net.nodes]

    for x, y in [("x", "y"), *_GEOGRAPHIC_AXES]:
        points = _if_mostly_known(list(zip(values(x), values(y))))
        if points is not None:
            return _projected(points) if (x, y) in _GEOGRAPHIC_AXES else points
    return _if_mostly_known(values("pos"))


def _adjacency(net: Network) -> RealArray:
    place = {node: i for i, node in enumerate(net.nodes)}
    adjacency = np.zeros((len(place), len(place)))
    for u, v in [*net.edges.values(), *net.perfect.values()]:
        if u != v:
            adjacency[place[u], place[v]] = 1
            adjacency[place[v], place[u]] = 1
    return adjacency


def at_coordinates(net: Network) -> Points | None:
    """The nodes at their coordinates. One that has none goes to the mean of its neighbours."""
    points = coordinates_of(net)
    if points is None or not np.isnan(points).any():
        return points
    missing = np.isnan(points)
    adjacency = _adjacency(net)
    # A faint pull to the centre settles the nodes that no path ties to a known one.
    laplacian = np.diag(adjacency.sum(axis=1) + 1e-6) - adjacency
    pull = adjacency[missing][:, ~missing] @ points[~missing] + 1e-6 * points[~missing].mean()
    points[missing] = np.linalg.solve(laplacian[missing][:, missing], pull)
    return points


def _coordinates_of_parts(net: Network) -> list[dict[Node, complex]]:
    """For each glued part that has coordinates: those, by the names that its nodes have in the whole."""
    found = []
    ends_in_whole = iter(net.edges.values())
    stack = [net]
    while stack:
        part = stack.pop()
        if isinstance(part, Gluing):
            stack += reversed(part._parts)
            continue
        ends = [next(ends_in_whole) for _ in range(part.number_of_edges)]
        points = None if isinstance(part, Composed) else at_coordinates(part)
        if points is not None:
            own = dict(zip(part.nodes, map(complex, points)))
            renamed = {}
            for (u, v), (own_u, own_v) in zip(ends, part.edges.values()):
                renamed[u] = own[own_u]
                renamed[v] = own[own_v]
            found.append(renamed)
    return found


def _has_several_cyclic_blocks(adjacency: RealArray) -> bool:
    neighbours = {node: np.flatnonzero(row).tolist() for node, row in enumerate(adjacency)}
    return sum(len(others) > 1 for _, others in blocks(neighbours, 0)) > 1


def levelled(net: Network, points: Points) -> Points:
    """The points, turned so that two terminals lie from left to right, or else the long axis does."""
    if len(net.terminals) == 2:
        source, target = (points[net.nodes.index(node)] for node in net.terminals)
        tilt = np.angle(target - source)
    else:
        tilt = np.angle(((points - points.mean()) ** 2).sum()) / 2
    points = points / turned(float(tilt))
    if points[1].imag < points[0].imag - 1e-6:  # of two mirror images, always the same one
        return np.array(points.conj())
    return points


def positions(net: Network) -> Points:
    """A point for each node, in node order and on any scale."""
    if net.number_of_nodes < 2:
        return np.zeros(net.number_of_nodes, complex)
    points = at_coordinates(net)
    if points is not None:
        return points
    adjacency = _adjacency(net)
    if isinstance(net, Gluing) or _has_several_cyclic_blocks(adjacency):
        points = block_by_block(net, _coordinates_of_parts(net))
        if points is not None:
            return points
    return levelled(net, least_stress(adjacency))
