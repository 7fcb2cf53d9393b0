"""Users' arrays, of any type and layout, as the contiguous floats that the compiled part takes."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError

Array = NDArray[np.float64]

# A batch is converted in pieces of about so many numbers, which bounds the memory of the copies.
PIECE = 1 << 21
# The compiled part works on so many fields at once.
GROUP = 16


def real(name: str, given: ArrayLike) -> NDArray[Any]:
    """An array of real numbers, which is not copied if it is one already. Masked ones are NaN."""
    if isinstance(given, np.ma.MaskedArray):
        given = np.ma.filled(given.astype(float), np.nan)
    try:
        array = np.asarray(given)
    except ValueError as error:
        raise InputError(f"{name} is no array of numbers: {error}") from None
    if array.dtype.kind not in "fiub":
        raise InputError(f"{name} holds {array.dtype.name}; give real numbers")
    return array


def floats(name: str, given: ArrayLike) -> Array:
    return np.require(real(name, given), np.float64, ["C_CONTIGUOUS", "ALIGNED"])


def points(name: str, given: ArrayLike) -> Array:
    """A copy of shape (..., 2), with at least one axis before the last."""
    array = floats(name, given).copy()
    array = array.reshape(-1, 2) if array.shape in ((0,), (2,)) else array
    if array.ndim < 2 or array.shape[-1] != 2:
        raise InputError(f"{name} has the shape {array.shape}; give points as (n, 2)")
    if not np.isfinite(array).all():
        raise InputError(f"{name} has a coordinate that is not finite; remove that point")
    return array


def flat(array: Array) -> Array:
    return array.reshape(-1, 2)


def batch_shape(name: str, array: NDArray[Any], item: tuple[int, ...]) -> tuple[int, ...]:
    """The axes that come before those of one item."""
    if array.ndim < len(item) or array.shape[array.ndim - len(item) :] != item:
        wanted = ", ".join(map(str, item))
        raise InputError(f"{name} has the shape {array.shape}; give (..., {wanted})")
    return tuple(array.shape[: array.ndim - len(item)])


def pieces(batch: tuple[int, ...], size: int) -> Iterator[slice]:
    """Runs of a flattened batch whose items have this size."""
    step = max(PIECE // size // GROUP, 1) * GROUP
    count = math.prod(batch)
    return (slice(start, min(start + step, count)) for start in range(0, count, step))


def piece(array: NDArray[Any], batch: tuple[int, ...], run: slice) -> Array:
    """A run of the items of an array, whose first axes are the batch's."""
    if len(batch) <= 1 or array.flags.c_contiguous:
        return floats("the batch", array.reshape(-1, *array.shape[len(batch) :])[run])
    # Flattening the batch's axes would copy the whole of it.
    return floats("the batch", array[np.unravel_index(np.arange(run.start, run.stop), batch)])
