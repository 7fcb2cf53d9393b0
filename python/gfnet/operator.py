"""The solution operator, for many loads on one problem."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _native
from ._arrays import Array
from ._case import Case
from ._progress import Bar, Progress
from ._recipe import Recipe
from .errors import InputError, warn

# So many of the examples, spread among them all, are kept to prepare for.
EXAMPLES = 64


def _prepared(
    case: Case, grid: tuple[Array, Array], points: Array, f: Array | None, g: Array | None
) -> _native.Operator:
    axes = (grid[0].tolist(), grid[1].tolist())
    return _native.Operator(case, axes, _arrays.flat(points), f, g)


class Operator:
    """The map from samples of f and g on a grid to u at some points.

    `Model.operator` and `Problem.operator` prepare one. It never changes after that, so it is
    linear to rounding but for its `offset`. Samples stand for their bicubic spline.

    Attributes:
        grid: The xs and the ys.
        points: Where it gives u, with the shape (..., 2).
        engine: What gives its values: "green" or "elements".
        estimated_error: The relative l2 error for the fields that it was prepared for.
        offset: u for fields of zeros, which is what the data of its conditions makes.
    """

    dtype = np.dtype(np.float64)

    def __init__(
        self,
        case: Case,
        grid: tuple[ArrayLike, ArrayLike],
        at: ArrayLike | None,
        like: tuple[ArrayLike | None, ArrayLike | None],
        outside: float,
    ) -> None:
        axes = [_arrays.floats("the grid", axis).copy() for axis in grid]
        if len(axes) != 2 or any(axis.ndim != 1 for axis in axes):
            raise InputError("a grid is two arrays with one axis each; give grid=(xs, ys)")
        self.grid = axes[0], axes[1]
        self._field_shape = len(axes[1]), len(axes[0])
        self.points = _arrays.points("at", np.stack(np.meshgrid(*axes), -1) if at is None else at)
        examples: list[Array | None] = [None, None]
        if any(own is not None for own in like):
            batch, arrays = self._batch(*like)
            count = math.prod(batch)
            if count == 0:
                raise InputError("the examples are empty; give a field or more, or none")
            runs = [slice(k, k + 1) for k in range(0, count, math.ceil(count / EXAMPLES))]
            examples = [
                None
                if own is None
                else np.concatenate([_arrays.piece(own, batch, k) for k in runs])
                for own in arrays
            ]
        self._own = Recipe(_prepared, case, self.grid, self.points, *examples)
        self.engine = self._own().engine()
        self.estimated_error, remarks = self._own().accuracy()
        self.warnings = warn(remarks)
        offset = self._own().offset()
        self._outside, self._fill = np.flatnonzero(np.isnan(offset)), outside
        self.offset = np.where(np.isnan(offset), outside, offset).reshape(self.points.shape[:-1])

    @property
    def shape(self) -> tuple[int, int]:
        """That of its matrix: the number of points, and that of a field's samples."""
        return self.offset.size, math.prod(self._field_shape)

    def _batch(
        self, f: ArrayLike | None, g: ArrayLike | None
    ) -> tuple[tuple[int, ...], list[NDArray[Any] | None]]:
        """The batch's own axes, and views of f and g that have them."""
        arrays = {
            name: _arrays.real(name, own) for name, own in (("f", f), ("g", g)) if own is not None
        }
        if not arrays:
            raise InputError("there is nothing to apply it to; give f, g or both")
        shapes = [
            _arrays.batch_shape(name, own, self._field_shape)
            for name, own in arrays.items()
            if own.ndim
        ]
        try:
            batch = np.broadcast_shapes(*shapes)
        except ValueError:
            raise InputError(f"f and g are batches of {shapes}; give as many of each") from None
        whole = (*batch, *self._field_shape)
        return batch, [np.broadcast_to(arrays[k], whole) if k in arrays else None for k in "fg"]

    def _runs(self, batch: tuple[int, ...], progress: Progress) -> Iterator[slice]:
        with Bar("solving", "field", progress) as bar:
            for run in _arrays.pieces(batch, max(self.shape)):
                yield run
                bar(run.stop, math.prod(batch))

    def apply(
        self, f: ArrayLike | None = None, g: ArrayLike | None = None, *, progress: Progress = None
    ) -> tuple[Array, float]:
        """As calling it, but gives the estimated relative l2 error of the batch too."""
        batch, arrays = self._batch(f, g)
        u = np.empty((math.prod(batch), self.shape[0]))
        worst: tuple[float, list[tuple[str, str]]] = (0.0, [])
        for run in self._runs(batch, progress):
            of_f, of_g = (None if own is None else _arrays.piece(own, batch, run) for own in arrays)
            worst = max(worst, self._own().apply(of_f, of_g, u[run]))
            if not math.isnan(self._fill):
                u[run, self._outside] = self._fill
        warn(worst[1])
        return u.reshape(*batch, *self.offset.shape), worst[0]

    def __call__(
        self, f: ArrayLike | None = None, g: ArrayLike | None = None, *, progress: Progress = None
    ) -> Array:
        """u for each field. It warns if these fields miss the tolerance.

        f and g have the shape (..., len(ys), len(xs)), and are broadcast against each other. g counts
        on the boundary, wherever no named condition holds. The result has the shape (..., len(at)),
        or that of f if no points were given.
        """
        return self.apply(f, g, progress=progress)[0]

    def adjoint(self, v: ArrayLike, *, progress: Progress = None) -> Array:
        """The transpose of the map from f: the gradient of sum(v * u) by the samples of f.

        v has the shape of u. Its entries at points outside the domain are not read.
        """
        weights = _arrays.real("v", v)
        batch = _arrays.batch_shape("v", weights, self.offset.shape)
        fields = np.empty((math.prod(batch), self.shape[1]))
        for run in self._runs(batch, progress):
            self._own().adjoint(_arrays.piece(weights, batch, run), fields[run])
        return fields.reshape(*batch, *self._field_shape)

    def matrix(self) -> Array:
        """The dense matrix M of this `shape`, for which u is M @ f.ravel() plus the offset."""
        rows = np.empty(self.shape)
        self._own().matrix(rows)
        return rows

    def linear(self, f: ArrayLike) -> Array:
        """u less the offset, and zero outside the domain: the map whose transpose is the adjoint."""
        u = self(f)
        u -= self.offset
        u.reshape(-1, self.shape[0])[:, self._outside] = 0
        return u

    def matvec(self, x: ArrayLike) -> Array:
        """M @ x. With `rmatvec`, it makes this a linear operator for scipy.sparse.linalg."""
        return self.linear(np.reshape(x, self._field_shape)).ravel()

    def rmatvec(self, v: ArrayLike) -> Array:
        """M.T @ v."""
        return self.adjoint(np.reshape(v, self.offset.shape)).ravel()

    def __repr__(self) -> str:
        rows, columns = self._field_shape
        return (
            f"<Operator from a {rows} × {columns} grid to {self.shape[0]} point(s), by "
            f"{self.engine}, with an estimated error of {self.estimated_error:.1e}>"
        )
