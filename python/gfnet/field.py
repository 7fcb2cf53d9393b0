"""A solution over the whole domain."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _native, _pictures
from ._arrays import Array
from ._recipe import Recipe
from .domain import Domain
from .errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

ENGINES = {"green": "the learned G", "elements": "finite elements"}


class Field:
    """u as piecewise polynomials. A steady one is within 1e-3 in relative l2, or else it warns."""

    def __init__(self, own: Recipe[_native.Field], domain: Domain, title: str) -> None:
        self._own, self.domain, self._title = own, domain, title

    @property
    def engine(self) -> str:
        """What gave it: "green" or "elements"."""
        return self._own().engine()

    def __call__(self, points: ArrayLike) -> Array:
        """Its values at points of shape (..., 2), with NaN outside the domain."""
        at = _arrays.points("points", points)
        return self._own().values(_arrays.flat(at)).reshape(at.shape[:-1])

    def mesh(self) -> tuple[Array, NDArray[np.uint32], Array]:
        """The vertices of small triangles, each triangle's three, and the value at each vertex."""
        return self._own().mesh()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a .vtu file for ParaView, or a .png picture."""
        ending = Path(path).suffix.lower()
        if ending not in (".vtu", ".png"):
            raise InputError(f"{path}: give a name that ends in .vtu or .png")
        contents = self._own().to_vtu().encode() if ending == ".vtu" else self._repr_png_()
        Path(path).write_bytes(contents)

    def plot(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Draws it with matplotlib, and gives the axes. Other keywords go to `tripcolor`."""
        title = f"{self._title}, by {ENGINES[self.engine]}"
        axes = _pictures.new_axes() if ax is None else ax
        return _pictures.draw(
            axes, self.mesh(), (self.domain.polygons, self.domain.borders), title, style
        )

    def __repr__(self) -> str:
        return f"<Field of {self._title}>"

    def _repr_png_(self) -> bytes:
        return _pictures.figure_png(self.plot) or _pictures.plain_png(self, self.domain.bounds)
