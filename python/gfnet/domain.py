"""Where a problem is posed."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _native, _pictures
from ._arrays import Array
from ._recipe import Recipe
from .errors import DomainError, InputError, warn

SHAPES = ("square", "disc", "annulus", "lshape")
# A path of SVG starts with a move to a number.
PATH = re.compile(r"\s*[Mm]\s*[-+.\d]")


@dataclass(frozen=True)
class Circle:
    """A true circle, which is never replaced by a polygon."""

    centre: tuple[float, float]
    radius: float


@dataclass(frozen=True)
class Ellipse:
    """An ellipse of these semi-axes, the first turned anticlockwise from x by `degrees`."""

    centre: tuple[float, float]
    radii: tuple[float, float]
    degrees: float = 0.0


class Geometry(Protocol):
    """A polygon of shapely, GeoPandas or the like."""

    @property
    def __geo_interface__(self) -> Mapping[str, Any]: ...


Outline: TypeAlias = ArrayLike | Circle | Ellipse | str


Curve: TypeAlias = Array | Circle | Ellipse | str


@dataclass
class Terms:
    """An equation, in the form that the compiled part reads."""

    a: str
    r: str
    c: str
    b: tuple[str, str]
    axisymmetric: bool
    materials: list[tuple[str, Curve, list[Curve], list[str | None]]]


def _curve(outline: Outline) -> Curve:
    if isinstance(outline, Circle | Ellipse | str):
        return outline
    return _arrays.flat(_arrays.points("a polygon", outline))


def _of_outlines(outer: Outline, holes: list[Outline]) -> _native.Domain:
    return _native.Domain.of_outlines(_curve(outer), [_curve(hole) for hole in holes])


def _slit(whole: Recipe[_native.Domain], slits: list[Array]) -> _native.Domain:
    return whole().with_slits(slits)


def _domain_of(problem: Recipe[_native.Problem]) -> _native.Domain:
    return problem().domain()


def _of_file(name: str, contents: bytes, region: int | None, layers: list[str]) -> _native.Domain:
    return _native.Domain.of_file(name, contents, region, layers)


def _of_shape(name: str) -> _native.Domain:
    text = f'[domain]\nshape = "{name}"'.encode()
    return _native.Problem.of_file(
        text, lambda _: b"", lambda own: _native.Definitions(own, [], [], None)
    ).domain()


def _rings(geometry: Mapping[str, Any]) -> list[Array]:
    geometry = geometry.get("geometry", geometry)
    kind, polygons = geometry["type"], geometry.get("coordinates", [])
    polygons = [polygons] if kind == "Polygon" else polygons
    if kind not in ("Polygon", "MultiPolygon") or len(polygons) != 1 or not len(polygons[0]):
        raise DomainError(
            f"the {kind} is not one polygon; give one that is connected and not empty"
        )
    return [_arrays.floats("a polygon", ring)[:, :2] for ring in polygons[0]]


class Domain:
    """A connected region of the plane, in any units: the inside of `outer`, less the `holes`.

    An outline is an array of vertices of shape (n, 2), a `Circle`, an `Ellipse`, or a path in SVG's
    syntax with y upward.
    """

    # The problem that is posed on it, whose borders its pictures show.
    _problem: Recipe[_native.Problem] | None = None

    def __init__(self, outer: Outline, holes: Iterable[Outline] = ()) -> None:
        self._own = Recipe(_of_outlines, _curve(outer), [_curve(hole) for hole in holes])
        warn(("", note) for note in self._own().notes())

    @classmethod
    def _made_by(cls, recipe: Recipe[_native.Domain]) -> "Domain":
        domain = cls.__new__(cls)
        domain._own = recipe
        warn(("", note) for note in recipe().notes())
        return domain

    @classmethod
    def _of_problem(cls, problem: Recipe[_native.Problem]) -> "Domain":
        domain = cls._made_by(Recipe(_domain_of, problem))
        domain._problem = problem
        return domain

    def with_slits(self, slits: Iterable[ArrayLike]) -> "Domain":
        """The same, cut along polylines of no width, which are named slit1 and so on."""
        lines = [_arrays.flat(_arrays.points("a slit", slit)) for slit in slits]
        return self._made_by(Recipe(_slit, self._own, lines))

    @classmethod
    def rectangle(
        cls, x0: float, y0: float, x1: float, y1: float, holes: Iterable[Outline] = ()
    ) -> "Domain":
        """An upright rectangle, from two opposite corners."""
        return cls([[x0, y0], [x1, y0], [x1, y1], [x0, y1]], holes)

    @classmethod
    def load(
        cls, path: str | os.PathLike[str], region: int | None = None, layers: Iterable[str] = ()
    ) -> "Domain":
        """Reads an SVG, DXF, Gmsh, GeoJSON or .poly file, or a table of points.

        `region` chooses among separate regions, from 1 for the largest, and `layers` among a DXF
        file's layers or an SVG file's ids.
        """
        if region is not None and region < 1:
            raise InputError(f"the region is {region}; count from 1 for the largest")
        names = [layers] if isinstance(layers, str) else list(layers)
        return cls._made_by(
            Recipe(_of_file, Path(path).name, Path(path).read_bytes(), region, names)
        )

    @classmethod
    def of(cls, given: "DomainLike") -> "Domain":
        """From a domain, a shapely polygon, one outline, a file, or the name of a built-in shape."""
        if isinstance(given, Domain):
            return given
        if hasattr(given, "__geo_interface__"):
            outer, *holes = _rings(given.__geo_interface__)
            return cls(outer, holes)
        if isinstance(given, str) and given in SHAPES:
            return cls._made_by(Recipe(_of_shape, given))
        if isinstance(given, str | os.PathLike) and os.path.exists(given):
            return cls.load(given)
        if isinstance(given, os.PathLike) or isinstance(given, str) and not PATH.match(given):
            raise InputError(f"{str(given)!r} is no file, and none of {', '.join(SHAPES)}")
        return cls(given)

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """The box around it, as (x0, y0, x1, y1)."""
        (x0, y0), (x1, y1) = self._own().bounds()
        return x0, y0, x1, y1

    @property
    def area(self) -> float:
        """Its area, without the holes."""
        return self._own().area()

    @property
    def boundaries(self) -> dict[str, float]:
        """Each name that a boundary condition may use, with the length of its part."""
        return dict(self._own().boundaries())

    @property
    def polygons(self) -> list[Array]:
        """Each outline as vertices to draw, the outer one first."""
        return self._own().polygons()

    @property
    def borders(self) -> list[Array]:
        """Its slits, and the borders of its problem's materials, as polylines to draw."""
        if self._problem:
            return self._problem().borders()
        own, plain = self._own(), Terms("1", "0", "1", ("0", "0"), False, [])
        names = _native.Definitions(own, [], [], None)
        return _native.Problem.of_parts("", own, plain, names).borders()

    def contains(self, points: ArrayLike) -> NDArray[np.bool_]:
        """Whether each point is inside or on the boundary, and so has a value of u."""
        at = _arrays.points("points", points)
        return self._own().contains(_arrays.flat(at)).reshape(at.shape[:-1])

    def grid(self, columns: int, rows: int | None = None) -> tuple[Array, Array]:
        """The xs and the ys of an even grid that spans its bounds."""
        x0, y0, x1, y1 = self.bounds
        return np.linspace(x0, x1, columns), np.linspace(y0, y1, rows or columns)

    def mesh(self, count: int = 545) -> tuple[Array, NDArray[np.uint32]]:
        """About `count` vertices that are spread evenly, and the triangles between them."""
        return self._own().mesh(count)

    def __repr__(self) -> str:
        x0, y0, x1, y1 = self.bounds
        holes = len(self.polygons) - 1
        return f"<Domain from ({x0:g}, {y0:g}) to ({x1:g}, {y1:g}), with {holes} hole(s)>"

    def _repr_svg_(self) -> str:
        return _pictures.outline_svg(self.polygons, self.borders)


DomainLike: TypeAlias = Domain | Geometry | Outline | os.PathLike[str]
