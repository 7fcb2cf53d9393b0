"""Measured values, as functions for formulas."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _native
from ._recipe import Recipe
from .errors import InputError


def _made(kind: str, arguments: tuple[object, ...], bounds: Sequence[float] | None) -> _native.Data:
    data: _native.Data = getattr(_native.Data, kind)(*arguments)
    if bounds is None:
        return data
    if len(bounds) != 4:
        raise InputError("bounds are four numbers; give (x0, y0, x1, y1)")
    return data.spanning((bounds[0], bounds[1]), (bounds[2], bounds[3]))


def _copied(name: str, given: ArrayLike, shape: tuple[int, ...] | None, rank: int) -> _arrays.Array:
    array = _arrays.floats(name, given).copy()
    if array.ndim != rank or shape not in (None, array.shape):
        wanted = f"the shape {shape}" if shape else f"an array with {rank} axes"
        raise InputError(f"{name} has the shape {array.shape}; give {wanted}")
    return array


class Data:
    """Measured values: on a grid, at scattered points, or against time.

    Pass one as f, g or the like; or name it, as in `data={"q": measured}`, and call `q(x, y)` or
    `q(t)` in any formula. NaN marks a gap, which may lie only outside the domain.
    """

    def __init__(
        self, kind: str, *arguments: object, bounds: Sequence[float] | None = None
    ) -> None:
        """Use one of the class methods instead."""
        self._own = Recipe(_made, kind, arguments, bounds)
        self._own()

    @classmethod
    def grid(
        cls,
        values: ArrayLike,
        xs: ArrayLike | None = None,
        ys: ArrayLike | None = None,
        *,
        bounds: Sequence[float] | None = None,
    ) -> "Data":
        """The bicubic spline of `values`, whose shape is (len(ys), len(xs)).

        Without xs and ys the grid is even, starts at the least y, and spans the `bounds`
        (x0, y0, x1, y1), or else the domain's.
        """
        if xs is None and ys is None:
            rows = _copied("the grid", values, None, 2)
            return cls("even_grid", rows.shape[1], rows, bounds=bounds)
        if xs is None or ys is None:
            raise InputError("a grid has only one of xs and ys; give both, or neither")
        along, across = _copied("xs", xs, None, 1), _copied("ys", ys, None, 1)
        rows = _copied("the grid", values, (len(across), len(along)), 2)
        return cls("grid", along, across, rows, bounds=bounds)

    @classmethod
    def scattered(cls, points: ArrayLike, values: ArrayLike) -> "Data":
        """Values at points of shape (n, 2), interpolated linearly on their Delaunay triangles."""
        at = _arrays.flat(_arrays.points("points", points))
        return cls("scattered", at, _copied("values", values, (len(at),), 1))

    @classmethod
    def series(cls, times: ArrayLike, values: ArrayLike) -> "Data":
        """Values against time, joined by straight lines. A time that comes twice is a jump."""
        when = _copied("times", times, None, 1)
        return cls("series", np.column_stack([when, _copied("values", values, when.shape, 1)]))

    @classmethod
    def load(
        cls,
        path: str | os.PathLike[str],
        column: str = "",
        *,
        bounds: Sequence[float] | None = None,
    ) -> "Data":
        """Reads a .npy grid, a table or a grey .png, as `gfnet solve --data` does.

        `column` chooses among a table's columns of values, and `bounds` are as for `grid`.
        """
        return cls("of_file", Path(path).read_bytes(), column, bounds=bounds)


DataLike: TypeAlias = Data | os.PathLike[str] | str | ArrayLike


def named(given: Mapping[str, DataLike] | None) -> dict[str, Data]:
    """Each may be data already, a file, or a grid that spans the domain."""

    def one(name: str, own: DataLike) -> Data:
        if isinstance(own, Data):
            return own
        return Data.load(own, name) if isinstance(own, str | os.PathLike) else Data.grid(own)

    return {name: one(name, own) for name, own in (given or {}).items()}


def definitions(
    domain: _native.Domain,
    numbers: Mapping[str, float],
    data: Mapping[str, Data],
    earlier: _native.Definitions | None,
) -> _native.Definitions:
    tables = [(name, own._own()) for name, own in data.items()]
    return _native.Definitions(domain, list(numbers.items()), tables, earlier)
