"""The studies, which a problem and a model both offer."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _native
from ._arrays import Array
from ._case import Case, Conditions, Engine, Flux, Function, Names, Plain, Steady, Timed, Value
from ._recipe import Recipe, SpareRecipe
from .data import DataLike
from .domain import Domain
from .errors import InputError, warn
from .field import Field
from .operator import Operator
from .results import Evolution, Modes, Solution, field_at, solution_parts

if TYPE_CHECKING:
    from typing_extensions import Unpack

MOST_FRAMES = 10_000


class Options(TypedDict, total=False):
    """The keywords that every study takes.

    tolerance: The relative l2 error to reach. The default is the model's, or the problem's.
    engine: "auto", "green" or "elements". With "green" a problem is trained first.
    uncorrected: The network alone, with no correction.
    set: The values of parameters, as in {"k": 2}. They reach a problem's coefficients too.
    data: Measured data that the formulas can call, as in {"q": "load.csv"}.
    verbose: Lists each mesh that is tried, on standard error.
    """

    tolerance: float | None
    engine: Engine
    uncorrected: bool
    set: Mapping[str, float] | None
    data: Mapping[str, DataLike] | None
    verbose: bool


Sources = Iterable[Sequence[Any]]


def _field(case: Case, steady: Steady) -> _native.Field:
    own = _native.field(replace(case, gradient=False, totals=False), steady)
    warn(own.remarks())
    return own


def _modes(case: Case, count: int) -> dict[str, Any]:
    return _native.modes(case, count)


def _mode(modes: Recipe[dict[str, Any]], index: int) -> _native.Field:
    own: _native.Field = modes()["fields"][index]
    return own


def _evolve(case: Case, timed: Timed, points: Array) -> _native.Evolution:
    return _native.evolve(case, timed, _arrays.flat(points))


def _constant(case: Case, sources: Sources) -> list[tuple[Sequence[float], float]]:
    found = []
    for at, own in case.names.sources(sources):
        if isinstance(own, str):
            own = float(case.definitions.evaluate(own, np.array([at]), None)[0])
        if not isinstance(own, float) or not np.isfinite(own):
            raise InputError("the strength of this source must be a finite number; give one")
        found.append((at, own))
    return found


def _check_exact(exact: str | None, derived: dict[str, object]) -> None:
    given = [name for name, own in derived.items() if own is not None]
    if exact is not None and given:
        raise InputError(f"{given[0]} is derived from the exact solution; give only one of the two")


def _argument(case: Case, name: str, given: Function | None) -> Plain:
    """That which was given; or else that of the problem file, or zero."""
    return case.names.plain(name, (case.defaults[name] or 0) if given is None else given)


def _timed(
    case: Case,
    time: float | None,
    data: tuple[Function | None, Function | None, str | None],
    sources: Sources | None,
    frames: int,
) -> Timed:
    """What heat and waves share. The `data` are the initial u, f and any exact solution."""
    (initial, f, exact), end = data, case.defaults["time"] if time is None else time
    if end is None:
        raise InputError("no end is given; pass `time`, or put one in the file's [case] table")
    points = case.names.sources(case.defaults["sources"] if sources is None else sources)
    start = _argument(case, "initial", initial)
    return Timed(end, _argument(case, "f", f), start, None, None, exact, points, [], frames)


class Studies(ABC):
    """f, g and the like may each be a formula, a number, a function of the arrays x and y, some
    `Data`, or samples on a grid that spans the domain.

    `bc` is a list of conditions, each as text such as "left: u = 100", or a `Value` or a `Flux`.
        `at` has the shape (n, 2) or (..., 2), and is the vertices of an even mesh if it is not given.
    Every study also takes `tolerance`, `engine`, `uncorrected`, `set`, `data` and `verbose`.

    An argument that is left out is that of the problem file's [case] table, or else zero. `bc` adds
    to the conditions of that table.
    """

    domain: Domain
    _names: Names

    @abstractmethod
    def _subject(
        self, wants_network: bool, names: Names | None
    ) -> tuple[Recipe[_native.Problem], Recipe[_native.Model] | None, float | None]:
        """The problem, any model and a default tolerance, under a study's own `names` if it has any."""

    def _case(
        self, g: Function | None, bc: Conditions, options: Options, has_network: bool
    ) -> Case:
        if unknown := options.keys() - Options.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        engine, uncorrected = options.get("engine", "auto"), bool(options.get("uncorrected"))
        wants_network = engine == "green" or engine == "auto" and uncorrected
        numbers, data = options.get("set") or {}, options.get("data") or {}
        names = Names({**self._names.numbers, **numbers}, {**self._names.data, **data})
        changed = Names(names.numbers, names.data) if numbers or data else None
        problem, model, usual = self._subject(has_network and wants_network, changed)
        defaults = problem().defaults()
        listed = [bc] if isinstance(bc, str | Value | Flux) else bc or ()
        conditions = [names.condition(own) for own in (*defaults["bc"], *listed)]
        tolerance = options.get("tolerance")
        return Case(
            problem,
            model,
            names,
            names.plain("g", (defaults["g"] or 0) if g is None else g),
            conditions,
            usual if tolerance is None else tolerance,
            engine,
            uncorrected,
            bool(options.get("verbose")),
        )

    def _points(self, case: Case, at: ArrayLike | None) -> Array:
        at = (case.defaults["at"] or None) if at is None else at
        return self.domain.mesh()[0] if at is None else _arrays.points("at", at)

    def solve(
        self,
        f: Function | None = None,
        g: Function | None = None,
        bc: Conditions = (),
        at: ArrayLike | None = None,
        *,
        sources: Sources | None = None,
        initial: Function | None = None,
        exact: str | None = None,
        gradient: bool = False,
        totals: bool = False,
        **options: "Unpack[Options]",
    ) -> Solution:
        """Solves -∇·(a∇u) + b·∇u + r u = f, with u = g wherever no condition of `bc` holds.

        Args:
            sources: Point sources, each as (x, y, strength).
            initial: For a nonlinear problem: a first guess, which chooses among solutions.
            exact: A formula for u. f and g are derived from it, and the result has its `error`.
            gradient: Also gives ∇u at the points.
            totals: Also gives ∫ u, the energy, the extremes and the flux out of each boundary.
        """
        _check_exact(exact, {"f": f, "g": g})
        case = self._case(g, bc, options, True)
        points, initial = (
            self._points(case, at),
            case.defaults["initial"] if initial is None else initial,
        )
        case.gradient, case.totals = bool(gradient), bool(totals)
        guess = None if initial is None else case.names.plain("initial", initial)
        strengths = _constant(case, case.defaults["sources"] if sources is None else sources)
        steady = Steady(_argument(case, "f", f), guess, exact, strengths)
        found = _native.solve(case, steady, _arrays.flat(points))
        warn(found["remarks"])
        truth = (
            None if exact is None else case.definitions.evaluate(exact, _arrays.flat(points), None)
        )
        field = Field(SpareRecipe(_field, case, steady), case.domain, "u")
        return Solution(**solution_parts(found, points, truth), field=field)

    def modes(
        self,
        count: int = 6,
        bc: Conditions = (),
        at: ArrayLike | None = None,
        **options: "Unpack[Options]",
    ) -> Modes:
        """The lowest `count` eigenvalues of -∇·(a∇u) + r u = λ c u, and their modes."""
        if count < 1:
            raise InputError(f"the count of modes is {count}; give 1 or more")
        case = self._case(0, bc, options, bool(options.get("uncorrected")))
        points, recipe = self._points(case, at), SpareRecipe(_modes, case, count)
        found = recipe()
        fields = tuple(
            Field(Recipe(_mode, recipe, k), case.domain, f"mode {k + 1}, λ = {value:.6g}")
            for k, value in enumerate(found["eigenvalues"])
        )
        return Modes(
            eigenvalues=np.array(found["eigenvalues"]),
            errors=np.array(found["errors"]),
            estimated_error=found["estimated_error"],
            engine=found["engine"],
            warnings=warn(found["remarks"]),
            points=points,
            u=np.array([field(points) for field in fields]),
            fields=fields,
            field_errors=np.array(found["field_errors"]),
        )

    def heat(
        self,
        time: float | None = None,
        initial: Function | None = None,
        f: Function | None = None,
        g: Function | None = None,
        bc: Conditions = (),
        at: ArrayLike | None = None,
        *,
        frames: int = 0,
        sources: Sources | None = None,
        impulses: Sources = (),
        exact: str | None = None,
        gradient: bool = False,
        totals: bool = False,
        **options: "Unpack[Options]",
    ) -> Evolution:
        """Solves c u_t - ∇·(a∇u) + b·∇u + r u = f from t = 0 to `time`. Formulas may hold t.

        Args:
            frames: Also gives u at so many even times from 0 to the end.
            sources: Point sources, each as (x, y, strength), whose strength may be a formula in t.
            impulses: Amounts of heat that points release at the start, each as (x, y, amount).
            exact, gradient, totals: As for `solve`.
        """
        _check_exact(exact, {"initial": initial, "f": f, "g": g})
        case = self._case(g, bc, options, False)
        case.gradient, case.totals = bool(gradient), bool(totals)
        timed = _timed(case, time, (initial, f, exact), sources, frames)
        timed.impulses = _constant(case, impulses)
        return self._evolution(case, timed, self._points(case, at))

    def wave(
        self,
        time: float | None = None,
        initial: Function | None = None,
        velocity: Function | None = None,
        f: Function | None = None,
        g: Function | None = None,
        bc: Conditions = (),
        at: ArrayLike | None = None,
        *,
        d: Function | None = None,
        frames: int = 0,
        sources: Sources | None = None,
        exact: str | None = None,
        gradient: bool = False,
        totals: bool = False,
        **options: "Unpack[Options]",
    ) -> Evolution:
        """Solves c u_tt + d u_t - ∇·(a∇u) + r u = f, from the `initial` u and its `velocity`.

        The damping `d` is by default the problem file's, or 0. The rest is as for `heat`.
        """
        _check_exact(exact, {"initial": initial, "velocity": velocity, "f": f, "g": g})
        case = self._case(g, bc, options, False)
        case.gradient, case.totals = bool(gradient), bool(totals)
        timed = _timed(case, time, (initial, f, exact), sources, frames)
        timed.velocity = _argument(case, "velocity", velocity)
        timed.d = None if d is None else case.names.plain("d", d)
        return self._evolution(case, timed, self._points(case, at))

    def _evolution(self, case: Case, timed: Timed, points: Array) -> Evolution:
        if not 0 <= timed.frames <= MOST_FRAMES:
            raise InputError(f"there are {timed.frames} frames; give from 0 to {MOST_FRAMES}")
        own = SpareRecipe(_evolve, case, timed, points)

        def parts(time: float, found: dict[str, Any]) -> dict[str, Any]:
            flat = _arrays.flat(points)
            truth = (
                None if timed.exact is None else case.definitions.evaluate(timed.exact, flat, time)
            )
            return solution_parts(found, points, truth) | {
                "field": field_at(own, case.domain, time)
            }

        last, frames = own().solution(), own().frames()
        warn(last["remarks"])
        return Evolution(
            **parts(timed.time, last),
            time=timed.time,
            times=np.array([time for time, _ in frames]),
            frames=tuple(Solution(**parts(*frame)) for frame in frames),
            _own=own,
        )

    def operator(
        self,
        grid: tuple[ArrayLike, ArrayLike],
        at: ArrayLike | None = None,
        g: Function | None = None,
        bc: Conditions = (),
        *,
        like: ArrayLike | None = None,
        like_g: ArrayLike | None = None,
        outside: float = np.nan,
        **options: "Unpack[Options]",
    ) -> Operator:
        """Prepares the map from samples on a grid to u, for any number of loads.

        The learned G gives the rows of up to 64 points. Elements serve more, or flux conditions.
        The tolerance is 1e-4 by default, and a batch that misses it draws a warning.

        Args:
            grid: (xs, ys), which must cover the domain.
            at: Where to give u. The default is the grid itself.
            g, bc: Data that every solve shares, and that makes the operator's offset.
            like, like_g: Examples of the fields of f and g, to prepare for. The default is white
                noise for up to 64 points, and for more, noise with 250 samples in the domain.
            outside: What it gives at points outside the domain.
        """
        return Operator(self._case(g, bc, options, True), grid, at, (like, like_g), outside)

    def _green(
        self, case: Case, x: ArrayLike, xi: ArrayLike, is_gradient: bool
    ) -> tuple[Array, Array, Array]:
        points, sources = _arrays.points("x", x), _arrays.points("xi", xi)
        values, _, _, remarks = _native.green(
            case, _arrays.flat(points), _arrays.flat(sources), is_gradient
        )
        warn(remarks)
        return values, points, sources

    def green(
        self, x: ArrayLike, xi: ArrayLike, bc: Conditions = (), **options: "Unpack[Options]"
    ) -> Array:
        """G(x, ξ) as an array of shape (len(x), len(xi)), under the conditions with no data.

        G is zero on the boundary wherever none of them holds.
        It is NaN for an x outside the domain, and infinite where x is ξ. A model gives it by the
        learned G, corrected to the tolerance unless `uncorrected=True`; a problem, by elements.
        """
        values, points, sources = self._green(self._case(0, bc, options, True), x, xi, False)
        columns = values.reshape(sources.size // 2, points.size // 2)
        return columns.T.reshape(*points.shape[:-1], *sources.shape[:-1])

    def green_gradient(
        self,
        x: ArrayLike,
        xi: ArrayLike,
        wrt: Literal["x", "xi"] = "x",
        bc: Conditions = (),
        **options: "Unpack[Options]",
    ) -> Array:
        """The gradient of G(x, ξ) in x or in ξ, as an array of shape (len(x), len(xi), 2).

        That in ξ comes from the symmetry of G, which the network alone has only to its own error.
        """
        if wrt not in ("x", "xi"):
            raise InputError(f"wrt is {wrt!r}; give 'x' or 'xi'")
        case = self._case(0, bc, options, True)
        if wrt == "xi":
            if not case.problem.is_symmetric():
                raise InputError("G is not symmetric in a flow, so only wrt='x' is offered there")
            values, sources, points = self._green(case, xi, x, True)
        else:
            values, points, sources = self._green(case, x, xi, True)
            values = values.reshape(sources.size // 2, points.size // 2, 2).swapaxes(0, 1)
        return values.reshape(*points.shape[:-1], *sources.shape[:-1], 2)
