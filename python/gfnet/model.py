"""Problems, and the models that are trained for them."""

import difflib
import json
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from . import _native
from ._case import Function, Names
from ._progress import Bar, Progress
from ._recipe import Recipe
from ._studies import Studies
from .data import DataLike
from .domain import Domain, DomainLike, Terms
from .equation import Conductivity, Material, terms
from .errors import GFNetError, InputError, warn

BUILT_IN = tuple(_native.built_in_names())
# The tolerance of an answer by elements that names none.
USUAL_TOLERANCE = 1e-4

Subject = tuple[Recipe[_native.Problem], Recipe[_native.Model] | None, float | None]


def _of_parts(name: str, domain: Domain, equation: Terms, names: Names) -> _native.Problem:
    return _native.Problem.of_parts(name, domain._own(), equation, names.on(domain._own()))


def _of_file(contents: bytes, files: dict[str, bytes], names: Names) -> _native.Problem:
    return _native.Problem.of_file(contents, files.__getitem__, names.on)


def _of_model(model: Recipe[_native.Model]) -> _native.Problem:
    return _native.Problem.of_model(model())


def _opened(contents: bytes) -> _native.Model:
    return _native.Model.of_bytes(contents)


def _in_file(path: Path, error: GFNetError) -> GFNetError:
    return type(error)(f"{path}: {error}")


class Problem(Studies):
    """The operator -∇·(a∇u) + b·∇u + r u on a domain. Finite elements solve it, with no training.

    A coefficient is a formula, a number, some `Data` or a grid. Only the paper's problem can be
    trained: a smooth formula a > 0, one r ≥ 0, and no more.

    Args:
        domain: A `Domain`, a shapely polygon, an array of vertices, a file of outlines, or one of
            "square", "disc", "annulus" and "lshape".
        a: The conductivity. It may jump or hold u. An anisotropic one is a 2 by 2 matrix, or
            {"xx": 4, "yy": 1, "xy": 0}.
        r: The reaction, of either sign.
        b: The two parts of a velocity.
        c: The capacity, which multiplies u_t, u_tt or an eigenvalue.
        axisymmetric: Makes x the distance from an axis, along which y runs.
        materials: Parts with coefficients of their own.
        set, data: Parameters and measured data, for its own formulas and those of its studies.
    """

    def __init__(
        self,
        domain: DomainLike,
        a: Conductivity = 1,
        r: Function = 0,
        *,
        b: Sequence[Function] = (0, 0),
        c: Function = 1,
        axisymmetric: bool = False,
        materials: Iterable[Material] = (),
        name: str = "",
        set: Mapping[str, float] | None = None,
        data: Mapping[str, DataLike] | None = None,
    ) -> None:
        names = Names(set, data)
        equation = terms(names, (a, r, b, c), axisymmetric, materials)
        make = partial(_of_parts, name, Domain.of(domain), equation)
        self._begin(Recipe(make, names), names, make)

    def _begin(
        self,
        own: Recipe[_native.Problem],
        names: Names,
        make: Callable[[Names], _native.Problem] | None,
    ) -> "Problem":
        """`make` poses it again for other values of its parameters."""
        self._own, self._names, self._make = own, names, make
        self._trained: Model | None = None
        self.domain = Domain._of_problem(own)
        warn(("", note) for note in own().notes())
        return self

    @classmethod
    def load(
        cls,
        path: str | os.PathLike[str],
        *,
        set: Mapping[str, float] | None = None,
        data: Mapping[str, DataLike] | None = None,
    ) -> "Problem":
        """Reads a problem file, or a file of outlines.

        The file's [case] table gives the defaults for the arguments of each study.
        """
        file, names = Path(path), Names(set, data)
        contents, files = file.read_bytes(), dict[str, bytes]()

        def read(name: str) -> bytes:
            # A file that was written on Windows may have its slashes.
            beside = file.parent / name
            found = beside if beside.exists() else file.parent / name.replace("\\", "/")
            return files.setdefault(name, found.read_bytes())

        try:
            if file.suffix.lower() != ".toml":
                return cls(Domain.load(file), name=file.stem, set=set, data=names.data)
            own = _native.Problem.of_file(contents, read, names.on)
        except GFNetError as error:
            raise _in_file(file, error) from None
        make = partial(_of_file, contents, files)
        return cls.__new__(cls)._begin(Recipe(make, names).knowing(own), names, make)

    @property
    def name(self) -> str:
        return self._own().name()

    @property
    def a(self) -> str:
        """The conductivity outside any materials, as a formula."""
        return self._own().coefficients()[0]

    @property
    def r(self) -> str:
        """The reaction outside any materials, as a formula."""
        return self._own().coefficients()[1]

    @property
    def materials(self) -> list[str]:
        """The names of its materials, in order."""
        return self._own().materials()

    def train(
        self,
        *,
        start: "Model | None" = None,
        progress: Progress = None,
        **settings: object,
    ) -> "Model":
        """Learns its Green's function on the CPU, which takes seconds at the default settings.

        Args:
            start: A gaussian model to fine-tune.
            progress: Whether to show a bar; or a function of the finished blocks and their total.
            settings: Any key of a problem file's [training] table, such as `tolerance=1e-5`,
                `seed=3` or `blocks=[4, 2]`.
        """
        given = {key: np.asarray(own).tolist() for key, own in settings.items() if own is not None}
        texts = [(key, json.dumps(own)) for key, own in given.items()]
        with Bar("training", "block", progress) as bar:
            own, remarks = self._own().train(texts, start._own() if start else None, bar)
        warn(remarks)
        return Model(Recipe(_opened, own.to_bytes()).knowing(own))

    def _subject(self, wants_network: bool, names: Names | None) -> Subject:
        if names and self._make and not (other := Recipe(self._make, names))().equals(self._own()):
            return Problem.__new__(Problem)._begin(other, names, None)._subject(wants_network, None)
        if wants_network and self._own().is_learnable():
            self._trained = self._trained or self.train()
            return self._own, self._trained._own, None
        tolerance = self._own().tolerance()
        return self._own, None, None if tolerance == USUAL_TOLERANCE else tolerance

    def __repr__(self) -> str:
        return f"<Problem {self.name!r} with a = {self.a} and r = {self.r}, on {self.domain!r}>"

    def _repr_svg_(self) -> str:
        return self.domain._repr_svg_()


class Model(Studies):
    """A learned Green's function, from `gfnet.load` or `Problem.train`.

    It keeps what a solve prepares, so a further one at the same points is far quicker.

    Attributes:
        problem: What it was trained for.
        method: "gated", or "gaussian" for a network that gives G itself.
        tolerance: The error that its answers aim at by default.
        estimated_error: What validation found in its answers, and `network_error` in the network's
            own.
    """

    def __init__(self, own: Recipe[_native.Model]) -> None:
        """Use `gfnet.load` or `Problem.train` instead."""
        self._own, facts = own, own().facts()
        self.problem = Problem.__new__(Problem)._begin(
            Recipe(_of_model, own), Names(None, None), None
        )
        self.domain, self._names = self.problem.domain, self.problem._names
        self.method: str = facts["method"]
        self.blocks: int = facts["blocks"]
        self.tolerance: float = facts["tolerance"]
        self.estimated_error: float = facts["estimated_error"]
        self.network_error: float = facts["network_error"]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the .gfnet file that the command line and the page open, in one step."""
        self._own().save(path)

    def export(self, path: str | os.PathLike[str]) -> None:
        """Writes its networks as a .safetensors file, for PyTorch."""
        self._own().export(path)

    def _subject(self, wants_network: bool, names: Names | None) -> Subject:
        return self.problem._own, self._own, None

    def __repr__(self) -> str:
        return (
            f"<Model of {self.problem.name!r}, with {self.blocks} {self.method} block(s) and an "
            f"estimated error of {self.estimated_error:.1e}>"
        )

    def _repr_svg_(self) -> str:
        return self.domain._repr_svg_()


def load(name: str | os.PathLike[str]) -> Model:
    """Opens a .gfnet file, or one of the models that are named in `gfnet.BUILT_IN`."""
    path = Path(name)
    if isinstance(name, str) and (contents := _native.built_in(name)):
        return Model(Recipe(_opened, contents))
    if path.suffix.lower() == ".toml":
        raise InputError(f"{path} is a problem file; open it with gfnet.Problem.load")
    if not path.suffix and not path.exists():
        guess = "".join(
            f" Did you mean {own}?" for own in difflib.get_close_matches(path.name, BUILT_IN, 1)
        )
        raise FileNotFoundError(
            f"{path} is no file and no built-in model.{guess} Built in: {', '.join(BUILT_IN)}"
        )
    try:
        return Model(Recipe(_opened, path.read_bytes()))
    except GFNetError as error:
        raise _in_file(path, error) from None
