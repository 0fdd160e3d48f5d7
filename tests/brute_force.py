"""The independent side of the tests: sums over all edge states, and random small networks."""

from itertools import product
from math import prod

import reliasym as rs


def works(net, up, dead=()):
    """Whether the first terminal reaches the others over the edges in `up`, avoiding `dead` nodes."""
    if any(node in dead for node in net.terminals):
        return False
    arcs = [*net.perfect.values()]
    for name in up:
        u, v = net.edges[name]
        arcs += [(u, v)] if name in net.directed else [(u, v), (v, u)]
    reached = {net.terminals[0]}
    while new := {v for u, v in arcs if u in reached and v not in reached and v not in dead}:
        reached |= new
    return reached.issuperset(net.terminals)


def probability(net, p, node_p=None, *, failure=False):
    """R, or Q with `failure`, for `p` as a list in edge order and `node_p` as a mapping."""
    node_p = node_p or {}
    total = 0
    for alive in product([True, False], repeat=len(node_p)):
        dead = {node for node, a in zip(node_p, alive) if not a}
        weight = prod(1 - x if node in dead else x for node, x in node_p.items())
        for state in product([True, False], repeat=len(p)):
            if works(net, [name for name, s in zip(net.edges, state) if s], dead) != failure:
                total += weight * prod(x if s else 1 - x for x, s in zip(p, state))
    return total


def counts(net):
    """N_0..N_m."""
    found = [0] * (net.number_of_edges + 1)
    for state in product([True, False], repeat=net.number_of_edges):
        found[sum(state)] += works(net, [name for name, s in zip(net.edges, state) if s])
    return found


def random_network(rng, max_edges=8, *, terminals=None, one_way=None, max_nodes=6):
    """A multigraph with loops; `terminals` is a number and `one_way` a share, both random by default."""
    n = rng.randint(max(2, terminals or 2), max_nodes)
    m = rng.randint(min(n - 1, max_edges), max_edges)
    edges = [(rng.randrange(v), v) for v in range(1, n) if rng.random() < 0.9][:m]
    while len(edges) < m:
        edges.append(tuple(rng.sample(range(n), 2)) if rng.random() < 0.95 else (rng.randrange(n),) * 2)
    rng.shuffle(edges)
    share = rng.choice([0, 0, 0.4, 1]) if one_way is None else one_way
    k = terminals or rng.choice([2, 2, n, rng.randint(1, n)])
    chosen = [0, *rng.sample(range(1, n), k - 1)] if share else rng.sample(range(n), k)
    return rs.Network(edges, chosen, [i + 1 for i in range(m) if rng.random() < share], nodes=range(n))
