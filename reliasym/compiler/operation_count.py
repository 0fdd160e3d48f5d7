"""How much arithmetic a network's R takes, counted from its description."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from ..model import Network
from ..model.composed import Gluing, Superposition, parts_first, ports_of, structure
from .assembly import assemble, graph_of
from .builder import Builder
from .circuit import ABSENT, NEVER, ONE, Circuit, Gate, Link, input_event, operands
from .evaluation import Algebra, schedule
from .reduction import Reducer

_EXACT = Algebra(0, 1, subtracts=True)


def _in_circuit(circuit: Circuit) -> int:
    total, read = 0, {circuit.result.p}
    for slot, _ in schedule(circuit, circuit.result.p, _EXACT):
        step = circuit.steps[slot - circuit.first_step]
        if step.complement is not None:
            total += 1
            read.add(step.complement)
            continue
        read.update(operands(step))
        if isinstance(step, Gate):
            total += sum(map(len, step.terms)) - 1
        else:
            total += 3 * step.core.diagram().size
    return total + sum(ONE < slot < circuit.first_step and slot % 2 for slot in read)  # each 1 - p


def _in_host(part: Network, backward: bool, one_way: set[int]) -> int:
    """The operations of one part, given its ports. `one_way` collects the ports with no way back."""
    host, ports = structure(part)
    builder = Builder(2 * host.number_of_edges)
    crossings = []
    for i, name in enumerate(host.edges):
        forward, back = Link(*input_event(2 * i)), Link(*input_event(2 * i + 1))
        if i in ports:
            back = ABSENT if id(ports[i]) in one_way else back
            crossings.append((forward, forward if ports[i]._two_way else back))
        else:
            crossings.append((forward, ABSENT if name in host.directed else forward))
    graph, number = graph_of(builder, host, crossings, {})
    terminals = [number[node] for node in host.terminals]
    directions = [terminals, terminals[::-1]] if backward else [terminals]
    events = [Reducer(builder).works(graph, ends) for ends in directions]
    if events[1:] == [NEVER]:
        one_way.add(id(part))
    return sum(_in_circuit(builder.circuit(event)) for event in events)


def count_operations(net: Network, flat_circuit: Callable[[], Circuit]) -> int:
    counts, one_way = dict[int, int](), set[int]()
    if isinstance(net, Superposition):
        for part in parts_first(net):
            inside = sum(counts[id(port)] for port in ports_of(part))
            counts[id(part)] = inside + _in_host(part, part is not net and not part._two_way, one_way)
    elif isinstance(net, Gluing) and net._two_way:

        def sides(part: Network) -> Iterable[Network]:
            return part._parts if isinstance(part, Gluing) else ()

        for part in parts_first(net, sides):
            if isinstance(part, Gluing):
                counts[id(part)] = 1 + sum(counts[id(side)] for side in sides(part))
            else:
                counts[id(part)] = _in_circuit(assemble(part.with_terminals("all"), False, ()))
    else:
        return _in_circuit(flat_circuit())
    return counts[id(net)]
