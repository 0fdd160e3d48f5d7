"""R or Q at many values of one probability, as arrays of floats."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base.arguments import Of, Values, one_side, side_of
from ..base.errors import InputError, brief
from ..base.floats import ROUNDING
from ..base.guard import check_size, limit
from ..compiler import Algebra, Circuit, Core, Weights, circuit_for, evaluate
from ..compiler.circuit import Gate
from ..model import Assignment, NetworkLike, Side
from .arrays import at_root
from .positive_form import HIGHEST_DEGREE, PositiveForm, form_bytes, form_of, of_degree, value_of

_CURVE_CELLS = 1 << 20  # values of one level held at a time, over all points of a curve
_STRETCH = 1000  # points of a dense network's curve that are worked on at a time
_LINK_DEGREE = 200  # edges in a link, up to which its form is kept
_POINTS_PER_DEGREE = 0.7  # from which a core's form is cheaper than its value at each point


class Curves(Algebra[NDArray[np.float64]]):
    """Arrays of floats, one entry for each point of a curve."""

    rounds = True

    def __init__(self, points: int) -> None:
        super().__init__(np.zeros(points), np.ones(points))

    def sweep(self, core: Core, weights: Weights[NDArray[np.float64]], side: Side) -> NDArray[np.float64]:
        tree = core.smaller_tree()
        if tree is not None:
            check_size(
                "memory", 4 * tree.widest * self.one.nbytes, "the curve needs about {} bytes", "fewer points"
            )
            return super().sweep(core, weights, side)
        diagram = core.diagram()
        size = max(1, _CURVE_CELLS // max(diagram.widest, 1))
        units = np.array([self.zero, self.one])
        stretches = []
        for start in range(0, len(self.one), size):
            part = slice(start, start + size)
            cut = [(joined[part], split[part], lost[part]) for joined, split, lost in weights]
            stretches.append(at_root(diagram, cut, units[:, part], side))
        return np.concatenate(stretches)


class _Sampled(NamedTuple):
    """A probability at each point, and its positive form while that is short."""

    values: NDArray[np.float64]
    form: PositiveForm | None = None


class _CurvesWithForms(Algebra[_Sampled]):
    """Curves for which a core is swept once, for its positive form, and not once for each point."""

    rounds = True

    def __init__(self, p: NDArray[np.float64], q: NDArray[np.float64]) -> None:
        self._curves = Curves(len(p))
        super().__init__(_Sampled(self._curves.zero, np.zeros(1)), _Sampled(self._curves.one, np.ones(1)))
        self.p = _Sampled(p, np.array([1.0, 0.0]))
        self.q = _Sampled(q, np.array([0.0, 1.0]))

    def add(self, a: _Sampled, b: _Sampled) -> _Sampled:
        values = a.values + b.values
        if a.form is None or b.form is None:
            return _Sampled(values)
        degree = max(len(a.form), len(b.form)) - 1
        return _Sampled(values, of_degree(a.form, degree) + of_degree(b.form, degree))

    def mul(self, a: _Sampled, b: _Sampled) -> _Sampled:
        values = a.values * b.values
        if a.form is None or b.form is None or len(a.form) + len(b.form) > _LINK_DEGREE:
            return _Sampled(values)
        return _Sampled(values, np.convolve(a.form, b.form))

    def summing_to_one(self, parts: list[_Sampled]) -> list[_Sampled]:
        scaled = self._curves.summing_to_one([part.values for part in parts])
        return [_Sampled(values, part.form) for values, part in zip(scaled, parts)]

    def sweep(self, core: Core, weights: Weights[_Sampled], side: Side) -> _Sampled:
        forms = self._forms(core, weights)
        if forms is None:
            curves = [(joined.values, split.values, lost.values) for joined, split, lost in weights]
            return _Sampled(self._curves.sweep(core, curves, side))
        form = form_of(core.diagram(), forms, side)
        values = value_of(form, self.p.values, self.q.values)
        return _Sampled(values, form if len(form) <= _LINK_DEGREE else None)

    def _forms(self, core: Core, weights: Weights[_Sampled]) -> Weights[PositiveForm] | None:
        """The forms of a core's links, if they are known and the core's own is cheap enough."""
        if core.smaller_tree() is not None:
            return None
        forms = []
        total = 0
        for joined, split, lost in weights:
            if joined.form is None or split.form is None or lost.form is None:
                return None
            degree = max(len(joined.form), len(split.form), len(lost.form)) - 1
            total += degree
            if total > HIGHEST_DEGREE or total * _POINTS_PER_DEGREE > len(self.p.values):
                return None
            forms.append(
                (of_degree(joined.form, degree), of_degree(split.form, degree), of_degree(lost.form, degree))
            )
        return forms if form_bytes(core.diagram(), total) < limit("memory") / 4 else None


def _in_one_pass(
    circuit: Circuit, p: NDArray[np.float64], q: NDArray[np.float64], side: Side
) -> NDArray[np.float64]:
    if all(isinstance(step, Gate) for step in circuit.steps):
        return evaluate(circuit, Curves(len(p)), [(p, q)], side)
    algebra = _CurvesWithForms(p, q)
    return evaluate(circuit, algebra, [(algebra.p, algebra.q)], side).values


def _values(
    circuit: Circuit, p: NDArray[np.float64], q: NDArray[np.float64], side: Side
) -> NDArray[np.float64]:
    """R or Q at each point.

    A dense core holds thousands of values at a time, so it takes the points in stretches. It may count a term
    2^n times, so its terms need a range beyond a float's: that of long doubles.
    """
    if circuit.multiplicity == 1:
        return _in_one_pass(circuit, p, q, side)
    values = np.empty(len(p))
    for start in range(0, len(p), _STRETCH):
        part = slice(start, start + _STRETCH)
        values[part] = _in_one_pass(
            circuit, p[part].astype(np.longdouble), q[part].astype(np.longdouble), side
        )
    return values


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
    values = _values(circuit, *pair, side) if len(points) else points
    result: NDArray[np.float64] = np.minimum(values, 1).reshape(given.shape)
    return result
