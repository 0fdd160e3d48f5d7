"""R or Q at many values of one probability, as arrays of floats."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..base.arguments import Of, Values, one_side, side_of
from ..base.errors import InputError, brief
from ..base.floats import ROUNDING
from ..compiler import Algebra, Core, Weights, circuit_for, evaluate
from ..model import Assignment, NetworkLike, Side
from .arrays import at_root

_CURVE_CELLS = 1 << 20  # values of one level held at a time, over all points of a curve


class Curves(Algebra[NDArray[np.float64]]):
    """Arrays of floats, one entry for each point of a curve."""

    rounds = True

    def __init__(self, points: int) -> None:
        super().__init__(np.zeros(points), np.ones(points))

    def sweep(self, core: Core, weights: Weights[NDArray[np.float64]], side: Side) -> NDArray[np.float64]:
        diagram = core.diagram()
        size = max(1, _CURVE_CELLS // max(diagram.widest, 1))
        units, stretches = np.array([self.zero, self.one]), []
        for start in range(0, len(self.one), size):
            part = slice(start, start + size)
            cut = [(joined[part], split[part], lost[part]) for joined, split, lost in weights]
            stretches.append(at_root(diagram, cut, units[:, part], side))
        return np.concatenate(stretches)


def curve(
    net: NetworkLike, p: Values | None = None, *, q: Values | None = None, of: Of | None = None
) -> NDArray[np.float64]:
    """R at each of many values of `p`, or Q at each of many values of `q`, in one vectorised pass.

    Parameters
    ----------
    net : Network, compiled network or NetworkX graph
        The network.
    p, q : array of numbers
        Each value holds for all edges. Give one of the two.
    of : {"reliability", "unreliability"}, optional
        What to compute. By default it is R for `p`, and Q for `q`.

    Returns
    -------
    numpy.ndarray
        Floats, in the shape of the values. What is too small for a float is 0.

    Raises
    ------
    InputError
        If a value is not a number in [0, 1].
    TooLarge
        If the work passes a limit; see `limits`.

    Examples
    --------
    >>> import reliasym as rs
    >>> rs.curve(rs.networks.bridge(), [0, 0.5, 1]).tolist()
    [0.0, 0.5, 1.0]
    """
    given_side, array = one_side(p, q)
    if array is None:
        raise InputError("give either p or q, as an array of values")
    side = side_of(of, given_side)
    try:
        given = np.asarray(array, object)
        if any(isinstance(value, str | bytes | bool) for value in given.flat):
            raise TypeError
        points = given.astype(float).ravel()
        rest = np.maximum((1 - given.ravel()).astype(float), 0)  # an exact value is subtracted exactly
    except (TypeError, ValueError, ArithmeticError, IndexError):
        raise InputError(f"a curve needs an array of numbers, not {brief(array)}") from None
    wrong = points[~((points >= 0) & (points <= 1 + ROUNDING))]
    points = np.minimum(points, 1)
    if wrong.size:
        raise InputError(f"{wrong[0]} is not a probability: it must lie in [0, 1]")
    circuit = circuit_for(net, Assignment("p", (points,), None))
    pair = (points, rest) if given_side == "p" else (rest, points)
    values = evaluate(circuit, Curves(len(points)), [pair], side) if len(points) else points
    result: NDArray[np.float64] = np.minimum(values, 1).reshape(given.shape)
    return result
