"""Solves -∇·(a∇u) + r u = f on a 2D domain, by a learned Green's function or by finite elements.

    >>> import gfnet
    >>> model = gfnet.load("square-poisson")
    >>> round(float(model.solve(f=1, at=[[0, 0]]).u[0]), 5)
    0.29469

A `Problem` is an operator on a `Domain`, and training it gives a `Model`. Both solve, find modes,
follow heat and waves, give G as a matrix, and prepare an `Operator` for many loads at once.
"""

import importlib
from types import ModuleType

from . import _native, errors
from ._case import Flux, Value
from .data import Data
from .domain import Circle, Domain, Ellipse
from .equation import Material
from .errors import GFNetError, GFNetWarning
from .field import Field
from .model import BUILT_IN, Model, Problem, load
from .operator import Operator
from .results import Evolution, Extreme, MaterialTotals, Modes, Solution, Totals

__all__ = [
    "BUILT_IN",
    "Circle",
    "Data",
    "Domain",
    "Ellipse",
    "Evolution",
    "Extreme",
    "Field",
    "Flux",
    "GFNetError",
    "GFNetWarning",
    "Material",
    "MaterialTotals",
    "Model",
    "Modes",
    "Operator",
    "Problem",
    "Solution",
    "Totals",
    "Value",
    "errors",
    "load",
    "set_threads",
]
__version__ = _native.VERSION


def set_threads(count: int | None = None) -> None:
    """Sets how many threads share the work. Results do not depend on it.

    The default is RAYON_NUM_THREADS, or else one for each core.
    """
    if count is not None and count < 1:
        raise errors.InputError(f"the count of threads is {count}; give 1 or more")
    _native.set_threads(count or 0)


def __getattr__(name: str) -> ModuleType:
    # PyTorch is slow to import and may be missing, so its layer waits until it is asked for.
    if name == "torch":
        return importlib.import_module(".torch", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
