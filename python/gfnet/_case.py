"""A study's arguments, in the form that the compiled part reads."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _native
from ._arrays import Array
from ._recipe import Recipe
from .data import Data, DataLike, definitions, named
from .domain import Domain
from .errors import InputError

Function: TypeAlias = str | float | Callable[[Array, Array], ArrayLike] | Data | ArrayLike
Plain: TypeAlias = str | float | Callable[[Array], Array]
Engine: TypeAlias = Literal["auto", "green", "elements"]


@dataclass(frozen=True)
class Value:
    """u is given on `names`, which is what comes before the colon of a typed condition."""

    names: str
    u: Function


@dataclass(frozen=True)
class Flux:
    """The flux -a ∂u/∂n that leaves through `names` is h u - q, with h ≥ 0."""

    names: str
    h: Function = 0
    q: Function = 0


Conditions: TypeAlias = str | Value | Flux | Iterable[str | Value | Flux]


def _called(name: str, function: Callable[[Array, Array], ArrayLike], points: Array) -> Array:
    # The solver judges values that are not finite itself, and may ask just outside the domain.
    with np.errstate(all="ignore"):
        values = _arrays.real(f"what {name} returns", function(points[:, 0], points[:, 1]))
    if values.shape not in ((), (len(points),)):
        raise InputError(
            f"{name} returns the shape {values.shape} for x and y of shape ({len(points)},); "
            "return a value for each point"
        )
    return _arrays.floats(name, np.broadcast_to(values, len(points)))


def _check_arguments(name: str, function: Callable[..., object]) -> None:
    try:
        inspect.signature(function).bind(0, 0)
    except ValueError:
        pass  # A compiled function may have no signature to read.
    except TypeError:
        raise InputError(
            f"the function {name} must take two arrays, x and y; for one that changes with t or "
            "holds u, give a formula, which may call measured data"
        ) from None


class Names:
    """The parameters and the measured data of some formulas."""

    def __init__(
        self, numbers: Mapping[str, float] | None, data: Mapping[str, DataLike] | None
    ) -> None:
        self.numbers = {name: float(value) for name, value in (numbers or {}).items()}
        self.data = named(data)

    def plain(self, name: str, given: Function) -> Plain:
        """Data and grids get a name of their own, and become the formula that calls it."""
        if isinstance(given, str):
            return given
        if callable(given):
            _check_arguments(name, given)
            return partial(_called, name, given)
        if not isinstance(given, Data):
            array = _arrays.real(name, given)
            if array.ndim == 0:
                return float(array)
            given = Data.grid(array)
        word = f"given_{name}"
        while word in self.data:
            word += "_"
        self.data[word] = given
        return word

    def condition(
        self, given: str | Value | Flux
    ) -> str | tuple[str, Plain] | tuple[str, Plain, Plain]:
        if isinstance(given, Value):
            return given.names, self.plain("u", given.u)
        if isinstance(given, Flux):
            return given.names, self.plain("h", given.h), self.plain("q", given.q)
        if not isinstance(given, str):
            raise InputError(f"{given!r} is no condition; give text such as 'left: u = 100'")
        return given

    def sources(self, given: Iterable[Sequence[Function]]) -> list[tuple[Sequence[float], Plain]]:
        """From (x, y, strength) for each."""
        found: list[tuple[Sequence[float], Plain]] = []
        for own in given:
            if not hasattr(own, "__len__") or len(own) != 3:
                raise InputError("a source is (x, y, strength); give a list of those")
            at = _arrays.points("a source", np.array([own[0], own[1]]))[0]
            found.append((at.tolist(), self.plain("strength", own[2])))
        return found

    def on(self, domain: _native.Domain) -> _native.Definitions:
        return definitions(domain, self.numbers, self.data, None)


def _defined(names: Names, problem: Recipe[_native.Problem]) -> _native.Definitions:
    return definitions(problem().domain(), names.numbers, names.data, problem().definitions())


@dataclass
class Case:
    """What every study has. It pickles, since it holds compiled objects only by their recipes."""

    of_problem: Recipe[_native.Problem]
    of_model: Recipe[_native.Model] | None
    names: Names
    g: Plain
    bc: list[str | tuple[str, Plain] | tuple[str, Plain, Plain]]
    tolerance: float | None
    engine: Engine
    uncorrected: bool
    verbose: bool
    gradient: bool = False
    totals: bool = False
    of_names: Recipe[_native.Definitions] = field(init=False)

    def __post_init__(self) -> None:
        if self.engine not in ("auto", "green", "elements"):
            raise InputError(f"{self.engine!r} is no engine; choose 'auto', 'green' or 'elements'")
        self.of_names = Recipe(_defined, self.names, self.of_problem)

    @property
    def problem(self) -> _native.Problem:
        return self.of_problem()

    @property
    def defaults(self) -> dict[str, Any]:
        """The [case] table of the problem's file."""
        return self.problem.defaults()

    @property
    def domain(self) -> Domain:
        return Domain._of_problem(self.of_problem)

    @property
    def model(self) -> _native.Model | None:
        return self.of_model() if self.of_model else None

    @property
    def definitions(self) -> _native.Definitions:
        return self.of_names()


@dataclass
class Steady:
    f: Plain
    initial: Plain | None
    exact: str | None
    sources: list[tuple[Sequence[float], float]]


@dataclass
class Timed:
    time: float
    f: Plain
    initial: Plain
    velocity: Plain | None
    d: Plain | None
    exact: str | None
    sources: list[tuple[Sequence[float], Plain]]
    impulses: list[tuple[Sequence[float], float]]
    frames: int
