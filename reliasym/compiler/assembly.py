"""From a network to its circuit, part by part for a composed one.

A port becomes one link, and a gluing the product of its two sides. When all edges share one value,
each distinct part is compiled once; otherwise once for each place where it stands.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Mapping, Sequence
from typing import Any, Literal

from ..base.guard import within_memory
from ..model import Network, Node
from ..model.composed import Gluing, structure
from .builder import Builder, balanced
from .circuit import ABSENT, ALWAYS, SURE, Circuit, Event, Link, input_event
from .core import Core
from .graph import Graph
from .reduction import Reducer
from .shape import Shape

Failing = Literal["all"] | tuple[Node, ...]
"""The nodes that fail: all with one shared value, or those named, each with its own."""

Crossings = tuple[Link, Link]  # from an edge's first end to its second, and back
Task = Generator[Any, Any, Any]  # yields the tasks whose results it needs


def graph_of(
    builder: Builder, host: Network, crossings: Sequence[Crossings], failing: Mapping[Node, Event]
) -> tuple[Graph, dict[Node, int]]:
    """The graph of a host whose edges have the given links, and the numbers of its nodes in it."""
    number = {node: i for i, node in enumerate(host.nodes)}
    bundles: dict[tuple[int, int], list[Crossings]] = {}
    ends = [*host.edges.values(), *host.perfect.values()]
    for (a, b), pair in zip(ends, [*crossings, *[(SURE, ABSENT)] * len(host.perfect)]):
        u, v = number[a], number[b]
        if u != v:
            bundles.setdefault((u, v) if u < v else (v, u), []).append(pair if u < v else (pair[1], pair[0]))
    links: dict[int, dict[int, Link]] = {i: {} for i in number.values()}
    for (u, v), pairs in bundles.items():
        forward, backward = zip(*pairs)
        links[u][v], links[v][u] = balanced(builder.parallel, forward), balanced(builder.parallel, backward)
    return Graph(links, {number[node]: event for node, event in failing.items()}), number


def run(task: Task) -> Any:
    """Run a task and those that it needs on a stack of our own, since nesting may be deep."""
    stack, result = [task], None
    while stack:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as finished:
            stack.pop()
            result = finished.value
    return result


class Assembler:
    def __init__(self, reducer: Reducer, shared: bool, node: Event) -> None:
        """`node` is the event that any one node works, if all share it."""
        self.builder, self._reducer = reducer.builder, reducer
        self._shared, self._node = shared, node
        self._done: dict[tuple[Any, ...], Any] = {}

    def once(self, task: Callable[..., Task], part: Network, offset: int, *more: Any) -> Task:
        """Run `task` on a part whose edges start at `offset`, unless it has been run on the same inputs."""
        key = task.__name__, id(part), 0 if self._shared else offset, *more
        if key not in self._done:
            self._done[key] = yield task(part, offset, *more)
        return self._done[key]

    def graph(self, part: Network, offset: int, failing: Mapping[Node, Event]) -> Task:
        host, ports = structure(part)
        crossings, directed = [], host.directed
        for position, name in enumerate(host.edges):
            if position in ports:
                crossings.append((yield self.once(self.port, ports[position], offset)))
                offset += ports[position].number_of_edges
            else:
                link = Link(*input_event(0 if self._shared else offset))
                crossings.append((link, ABSENT if name in directed else link))
                offset += 1
        return graph_of(self.builder, host, crossings, failing)

    def failing_but(self, part: Network, spared: Sequence[Node]) -> dict[Node, Event]:
        nodes = structure(part)[0].nodes if self._node != ALWAYS else ()
        excepted = set(spared)
        return {node: self._node for node in nodes if node not in excepted}

    def port(self, part: Network, offset: int) -> Task:
        """The crossings of a port, whose terminals belong to its host."""
        graph, number = yield self.graph(part, offset, self.failing_but(part, part.terminals))
        ends = [number[node] for node in part.terminals]
        forward = Link(*self._reducer.works(graph, ends))
        return forward, forward if graph.two_way else Link(*self._reducer.works(graph, ends[::-1]))

    def joined(
        self, part: Network, offset: int, terminals: Sequence[Node], failing: Mapping[Node, Event]
    ) -> Task:
        graph, number = yield self.graph(part, offset, failing)
        return self._reducer.works(graph, [number[node] for node in terminals])

    def spanned(self, part: Network, offset: int, source: Node) -> Task:
        """The event that `source` reaches every node, none of which fails."""
        if isinstance(part, Gluing) and (part._two_way or source == part._root.terminals[0]):
            (a, b), at = part._parts, part._at
            first = yield self.once(self.spanned, a, offset, part._root.terminals[0])
            second = yield self.once(self.spanned, b, offset + a.number_of_edges, at[1])
            return self.builder.both(first, second)
        flat = part.with_terminals("all")
        return (yield self.joined(flat, offset, [source, *(x for x in flat.nodes if x != source)], {}))


def _power(builder: Builder, event: Event, exponent: int) -> Event:
    result = ALWAYS
    for digit in bin(exponent)[2:]:
        result = builder.both(builder.both(result, result), event if digit == "1" else ALWAYS)
    return result


@within_memory
def assemble(
    net: Network, shared: bool, failing: Failing, pivoted: int = 0, cores: dict[Shape, Core] | None = None
) -> Circuit:
    """The circuit whose inputs are the edges (one, if `shared`) and then the failing nodes.

    `cores` collects its cores, so that the network's other circuits share their diagrams. For `pivoted`,
    see `Reducer`.
    """
    edges = 1 if shared else net.number_of_edges
    builder = Builder(edges + (1 if failing == "all" else len(failing)))
    assembler = Assembler(
        Reducer(builder, cores, pivoted), shared, input_event(edges) if failing == "all" else ALWAYS
    )
    if failing == "all":
        terminals_work = _power(builder, input_event(edges), net._number_of_terminals)
        events = {} if isinstance(net, Gluing) else assembler.failing_but(net, net.terminals)
    else:
        events = {node: input_event(edges + i) for i, node in enumerate(failing)}
        if not set(events).issubset(structure(net)[0].nodes if events else ()):
            net = net.with_terminals(net.terminals)  # a node inside a port fails on its own
        chosen = [node for node in net.terminals if node in events] if events else []
        terminals_work = builder.all_of([events.pop(node) for node in chosen])
    if isinstance(net, Gluing):
        task = assembler.spanned(net, 0, net._root.terminals[0])
    else:
        task = assembler.joined(net, 0, net.terminals, events)
    return builder.circuit(builder.both(terminals_work, run(task)))
