"""`plot`: reliability curves, an expansion against the truth, and an exponent against an edge's."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np
import sympy

from ..asymptotics import Expansion
from ..base.display import math
from ..base.errors import InputError, ReliasymError, TooLarge, brief
from ..closed_forms import Sensitivity
from ..exact import curve
from ..model import as_network
from ..model.values import side_of

_DASHES = ("-", "--", "-.", ":")
_POINTS = 30  # at which an expansion is checked


def _figure(panels: int, ax: Any) -> tuple[Any, list[Any]]:
    try:
        from matplotlib.axes import Axes

        from .figure import Plot
    except ImportError:
        raise ReliasymError("plot needs matplotlib; install it with: pip install 'reliasym[plot]'") from None
    if ax is None:
        figure = Plot(figsize=(4.8 if panels == 1 else 8, 3.4), layout="constrained")
        axes = list(figure.subplots(1, panels, squeeze=False)[0])
    else:
        axes = list(np.ravel(ax))
        if len(axes) != panels or not all(isinstance(each, Axes) for each in axes):
            raise InputError(f"ax must be {panels} of matplotlib's Axes for this plot, not {brief(ax)}")
    for each in axes:
        each.grid(alpha=0.25)
    return axes[0].figure, axes


def _legend(ax: Any, names: list[str]) -> None:
    for entry in ax.legend(ax.lines[-len(names) :], names, frameon=False).get_texts():
        entry.set_parse_math(False)


def _symbol(symbol: Any) -> str:
    """For an axis. Matplotlib reads too little TeX for a name that is text."""
    return symbol.name.replace("$", r"\$") if r"\text" in (written := math(symbol)) else f"${written}$"


def _curves(thing: Any, of: str | None, ax: Any) -> Any:
    several = isinstance(thing, Mapping | list | tuple)
    named = (
        thing
        if isinstance(thing, Mapping)
        else {f"network {i}": net for i, net in enumerate(thing if several else [thing], 1)}
    )
    if not named:
        raise InputError("there is no network to plot")
    for net in named.values():
        as_network(net)
    failure = side_of(of, "p") == "q"
    figure, (ax,) = _figure(1, ax)
    points = np.geomspace(1e-4, 1, 201) if failure else np.linspace(0, 1, 201)
    for net, dashes in zip(named.values(), cycle(_DASHES)):
        ax.plot(points, curve(net, q=points) if failure else curve(net, points), dashes)
    if failure:
        ax.set(xlabel="$q$", ylabel="$Q$", xscale="log", xlim=(points[0], 1))
        ax.set_yscale("log" if any(line.get_ydata().any() for line in ax.lines[-len(named) :]) else "linear")
    else:
        ax.set(xlabel="$p$", ylabel="$R$", xlim=(0, 1), ylim=(-0.02, 1.02))
    if several:
        _legend(ax, [*map(str, named)])
    return figure


def _magnitudes(ax: Any, xs: list[float], series: list[list[Any]]) -> None:
    """Positive numbers on a logarithmic axis, which is one of our own if they are too small for floats."""
    from matplotlib.ticker import FuncFormatter, MaxNLocator

    powers = np.array([[float(sympy.log(y)) / np.log(10) if y > 0 else np.nan for y in ys] for ys in series])
    if (abs(powers) > 300).any():
        ax.plot(xs, powers.T)
        ax.yaxis.set_major_locator(MaxNLocator(6, integer=True))
        ax.yaxis.set_major_formatter(FuncFormatter(lambda power, _: f"$10^{{{power:g}}}$"))
    else:
        ax.plot(xs, 10**powers.T)
        ax.set_yscale("linear" if np.isnan(powers).all() else "log")


def _points(found: Expansion, values: Any, at: Callable[[Any, Any], Any]) -> list[Any]:
    """From where the laws are first probabilities to where the error is too small to be of interest."""
    first, *_, last = (float(row[0]) for row in found.evidence(values=values).rows)
    start = first * np.clip((first / last) ** 0.5, 1 / 5, 5)
    smallest = found.remainder or found.terms[-1]
    scan = np.geomspace(start, last, 4 * _POINTS)
    end = next((x for x in scan[8:] if abs(at(smallest / found.terms[0], x)) < 1e-14), last)
    chosen = []
    for point in (sympy.Rational(f"{x:.4g}") for x in np.geomspace(start, end, _POINTS)):
        with suppress(InputError, TooLarge):
            chosen.append(found.evidence([point], values=values).rows[0][0])
    return chosen or [first, last]


def _approximations(found: Expansion, values: Any, points: Any, ax: Any) -> Any:
    of, terms = found._of, found.terms
    if of is None or not terms:
        raise InputError("only an expansion of one network, with at least one term, can be plotted")

    def at(expr: Any, point: Any) -> Any:
        return expr.evalf(15, subs={**(values or {}), of.variable.symbol: point})

    xs = (
        _points(found, values, at)
        if points is None
        else [row[0] for row in found.evidence(points, values=values).rows]
    )
    if not xs:
        raise InputError("points is empty")
    curves, errors = [], []
    for count, following in zip(range(1, min(len(terms), len(_DASHES)) + 1), [*terms[1:], found.remainder]):
        rows = replace(found, terms=terms[:count], remainder=following).evidence(xs, values=values).rows
        curves.append([row[2] for row in rows])
        errors.append(
            [abs(row[3] * at(following or sympy.S.One, row[0]) / row[1]) if row[1] else 0 for row in rows]
        )
    curves.insert(0, [row[1] for row in rows])
    figure, (left, right) = _figure(2, ax)
    xs = [float(x) for x in xs]
    if of.log:
        left.plot(xs, np.array(curves, float).T)
    else:
        _magnitudes(left, xs, curves)
    _magnitudes(right, xs, errors)
    styles = [("exact", "black", "-")]
    styles += [(f"{k + 1} term{'s' * (k > 0)}", f"C{k}", _DASHES[1 + k % 3]) for k in range(len(errors))]
    name = r"\ln " * of.log + ("R" if of.side == "p" else "Q")
    for panel, label, entries in (left, f"${name}$", styles), (right, "relative error", styles[1:]):
        for line, (_, colour, dashes) in zip(panel.lines[-len(entries) :], entries):
            line.set(color=colour, linestyle=dashes)
        panel.set(xlabel=_symbol(of.variable.symbol), ylabel=label, xscale="log")
        _plain_ticks(panel, xs)
        _legend(panel, [entry[0] for entry in entries])
    return figure


def _plain_ticks(ax: Any, xs: list[float]) -> None:
    """Over a short range, the ticks of a logarithmic axis are written as 0.2 and not as 2 x 10^-1."""
    from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

    if max(xs) < 50 * min(xs):
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        ax.xaxis.set_minor_formatter(NullFormatter())


def _exponent(found: Sensitivity, values: Any, ax: Any) -> Any:
    try:
        numbers = {symbol: sympy.Float(float(value)) for symbol, value in (values or {}).items()}
    except (AttributeError, TypeError, ValueError):
        raise InputError(f"values must map symbols to numbers, not {brief(values)}") from None
    if missing := sorted(map(str, (found.least.free_symbols | found.greatest.free_symbols) - set(numbers))):
        raise InputError(
            f"the plot needs a number for {', '.join(missing)}; give values={{{missing[0]}: ...}}"
        )
    found = replace(found, least=found.least.xreplace(numbers), greatest=found.greatest.xreplace(numbers))
    if found.least == sympy.oo:
        raise InputError("there is nothing to plot: D is infinite, whatever the edge's exponent")
    corners = [float(point) for point in found.breakpoints]
    xs = [0, *corners, 1.6 * max(corners, default=0) or 3]
    ys = [float(found.expr.subs(found.symbol, x)) for x in xs]
    figure, (ax,) = _figure(1, ax)
    ax.plot(xs, ys, marker="o", markersize=4, markevery=list(range(1, len(xs) - 1)))
    edge = str(found.edge).replace("$", r"\$")
    ax.set(xlabel=f"{_symbol(found.symbol)}, the exponent of edge {edge}", ylabel="$D$")
    ax.set(xlim=(0, xs[-1]), ylim=(0, 1.15 * max(ys) or 1))
    return figure


def plot(thing: Any, *, of: str | None = None, values: Any = None, points: Any = None, ax: Any = None) -> Any:
    """A matplotlib `Figure`, to show in a notebook or to save with `savefig`.

    - A network, a list of them or a mapping by name: R against p. With `of="unreliability"`, Q against q on
      logarithmic axes.
    - An `Expansion`: the exact value beside its first one, two, .. terms, and their relative errors, at
      `points` of the variable, which are chosen if not given.
    - A `sensitivity`: D against the exponent of the edge.

    `values` gives a number to each other symbol. `ax` is the `Axes` to draw on; an expansion takes two.
    """
    if isinstance(thing, Expansion):
        unused, draw = {"of": of}, lambda: _approximations(thing, values, points, ax)
    elif isinstance(thing, Sensitivity):
        unused, draw = {"of": of, "points": points}, lambda: _exponent(thing, values, ax)
    else:
        unused, draw = {"values": values, "points": points}, lambda: _curves(thing, of, ax)
    for name, value in unused.items():
        if value is not None:
            raise InputError(f"{name} does not apply to this kind of plot")
    return draw()
