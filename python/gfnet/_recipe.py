"""Compiled objects that pickle as the calls that make them."""

import pickle
from collections.abc import Callable
from functools import partial
from typing import Generic, NoReturn, TypeVar

from .errors import InputError

T = TypeVar("T")


def _lost() -> NoReturn:
    raise InputError(
        "this was pickled without a function that Python cannot pickle, such as a lambda, so only "
        "its arrays are left; solve again, or define the function in a module"
    )


class Recipe(Generic[T]):
    """Makes its object on first use, and again after it has been unpickled."""

    def __init__(self, make: Callable[..., T], *arguments: object) -> None:
        self._make: Callable[[], T] = partial(make, *arguments)
        self._made: T | None = None

    def __call__(self) -> T:
        if self._made is None:
            self._made = self._make()
        return self._made

    def knowing(self, made: T) -> "Recipe[T]":
        """The same, when its object is at hand already."""
        self._made = made
        return self

    def __getstate__(self) -> dict[str, object]:
        return {"_make": self._make, "_made": None}


class SpareRecipe(Recipe[T]):
    """One for a result that is of use without it, and so pickles even if the recipe cannot."""

    def __getstate__(self) -> dict[str, object]:
        try:
            pickle.dumps(self._make)
        except (pickle.PicklingError, AttributeError, TypeError):
            return {"_make": _lost, "_made": None}
        return super().__getstate__()
