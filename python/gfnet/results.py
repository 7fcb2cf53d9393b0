"""What the studies give."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _native
from ._arrays import Array
from ._recipe import Recipe, SpareRecipe
from .domain import Domain
from .field import Field

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Extreme:
    """The least or the greatest u of a field, a point that has it, and its estimated error."""

    u: float
    at: tuple[float, float]
    error: float


@dataclass(frozen=True)
class MaterialTotals:
    """The area or volume of what is left in sight of a material, ∫ u there, and the error of that."""

    size: float
    integral: float
    error: float

    @property
    def mean(self) -> float:
        """The mean of u, or NaN if none of the material is in sight."""
        return self.integral / self.size if self.size else np.nan


@dataclass(frozen=True)
class Totals:
    """Integrals of u. One is None if it is infinite, as where the given values jump.

    For a body of revolution, all but the area are over the whole turn.

    Attributes:
        integral: ∫ u.
        energy: ∫ a |∇u|² + r u².
        flux: What leaves through each named part of the boundary.
        estimated_error: The worst of their relative errors.
        volume: That of a body of revolution.
        carried: What a flow carries out through each part, ∮ u b·n.
        materials: By the name of each.
    """

    area: float
    integral: float
    energy: float | None
    flux: dict[str, float | None]
    estimated_error: float
    volume: float | None
    carried: dict[str, float]
    materials: dict[str, MaterialTotals]
    least: Extreme
    greatest: Extreme


def _totals(extremes: list[Any], materials: dict[str, list[float]], **rest: Any) -> Totals:
    least, greatest = (Extreme(*own) for own in extremes)
    parts = {name: MaterialTotals(*own) for name, own in materials.items()}
    return Totals(**rest, materials=parts, least=least, greatest=greatest)


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """u at some points, and how far to trust it.

    Attributes:
        u: The value at each of the `points`, with NaN outside the domain.
        estimated_error: Their relative l2 error. It is an estimate, and no bound.
        engine: What gave them: "green" or "elements".
        warnings: The text of each warning that was issued.
        gradient: (u_x, u_y) at each point, if it was asked for; `gradient_error` is its estimate.
        totals: The integrals, if they were asked for.
        error: The true relative l2 error, if an exact solution was given.
        field: u over the whole domain, which is solved for on first use.
    """

    points: Array
    u: Array
    estimated_error: float
    engine: str
    warnings: tuple[str, ...]
    gradient: Array | None
    gradient_error: float | None
    totals: Totals | None
    error: float | None
    field: Field

    def plot(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Draws its field with matplotlib, and gives the axes."""
        return self.field.plot(ax, **style)

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} at {self.u.size} point(s), by {self.engine}, "
            f"with an estimated error of {self.estimated_error:.1e}>"
        )

    def _repr_png_(self) -> bytes:
        return self.field._repr_png_()


def solution_parts(found: dict[str, Any], points: Array, exact: Array | None) -> dict[str, Any]:
    """The attributes of a solution but for its field, from the compiled part's answer."""
    u = found["u"].reshape(points.shape[:-1])
    gradient, gradient_error = found["gradient"] or (None, None)
    error = None
    if exact is not None:
        known = np.isfinite(found["u"]) & np.isfinite(exact)
        size = np.linalg.norm(exact[known])
        error = float(np.linalg.norm(found["u"][known] - exact[known]) / size) if size else None
    return {
        "points": points,
        "u": u,
        "estimated_error": found["estimated_error"],
        "engine": found["engine"],
        "warnings": tuple(text for _, text in found["remarks"]),
        "gradient": None if gradient is None else gradient.reshape(points.shape),
        "gradient_error": gradient_error,
        "totals": found["totals"] and _totals(**found["totals"]),
        "error": error,
    }


def _field_at(evolution: Recipe[_native.Evolution], time: float) -> _native.Field:
    return evolution().field(time)


def field_at(evolution: Recipe[_native.Evolution], domain: Domain, time: float) -> Field:
    return Field(SpareRecipe(_field_at, evolution, time), domain, f"u at t = {time:.4g}")


@dataclass(frozen=True, eq=False, repr=False)
class Evolution(Solution):
    """Heat or a wave. As a `Solution`, it is u at the end.

    Attributes:
        time: The end.
        times: Those of the frames, if any were asked for.
        frames: A solution at each of those times.
    """

    time: float
    times: Array
    frames: tuple[Solution, ...]
    _own: Recipe[_native.Evolution]

    @property
    def history(self) -> Array:
        """u at the points in each frame, with a row for each frame."""
        return np.array([frame.u for frame in self.frames]).reshape(-1, *self.u.shape)

    def at(self, time: float, points: ArrayLike | None = None) -> Array:
        """u at any time up to the end, at its own points or at others."""
        at = self.points if points is None else _arrays.points("points", points)
        return self._own().values(_arrays.flat(at), time).reshape(at.shape[:-1])

    def field_at(self, time: float) -> Field:
        """u over the whole domain at any time up to the end."""
        return field_at(self._own, self.field.domain, time)

    def energy(self, time: float | None = None) -> float | None:
        """That of a wave, at a time or at the end. Heat has none."""
        return self._own().energy(self.time if time is None else time)


@dataclass(frozen=True, eq=False, repr=False)
class Modes:
    """The lowest eigenvalues of -∇·(a∇u) + r u = λ c u, and their modes.

    Attributes:
        eigenvalues: In rising order. A double one comes twice.
        errors: The estimated error of each; `estimated_error` is the worst, relative to its value.
        u: Each mode at the `points`, with a row for each mode. A mode has ∫ c u² = 1.
        fields: Each mode over the whole domain; `field_errors` are their relative l2 errors.
    """

    eigenvalues: Array
    errors: Array
    estimated_error: float
    engine: str
    warnings: tuple[str, ...]
    points: Array
    u: Array
    fields: tuple[Field, ...]
    field_errors: Array

    def plot(self, index: int = 0, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Draws one mode with matplotlib, and gives the axes."""
        return self.fields[index].plot(ax, **style)

    def __repr__(self) -> str:
        return f"<Modes with the eigenvalues {self.eigenvalues}, by {self.engine}>"

    def _repr_png_(self) -> bytes:
        return self.fields[0]._repr_png_()
