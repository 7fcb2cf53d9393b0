"""Materials, and the coefficients of an equation."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TypeAlias

import numpy as np

from ._case import Function, Names
from .domain import Curve, Geometry, Outline, Terms, _curve, _rings
from .errors import CoefficientError

Conductivity: TypeAlias = Function | Mapping[str, Function]


@dataclass(frozen=True)
class Material:
    """A part of a domain with coefficients of its own. Those that it is not given are the problem's.

    It is clipped to the domain, and lies over the materials before it.

    Attributes:
        name: What the totals call it.
        outline: Any outline of a `Domain`, or a shapely polygon.
        f: A source, which takes the place of a study's own there.
        holes: Outlines within the first, whose insides it leaves out.
    """

    name: str
    outline: Outline | Geometry
    _: KW_ONLY
    a: Conductivity | None = None
    r: Function | None = None
    c: Function | None = None
    f: Function | None = None
    holes: Sequence[Outline] = ()


def _text(names: Names, name: str, given: Function) -> str:
    if callable(given):
        raise CoefficientError(
            f"{name} needs derivatives, which a function does not give; "
            "write a formula, or sample it on a grid"
        )
    return str(names.plain(name, given))


def _conductivity(names: Names, a: Conductivity) -> str:
    if not isinstance(a, Mapping):
        if (entries := np.array(a, dtype=object)).shape != (2, 2):
            return _text(names, "a", a)
        if entries[0, 1] != entries[1, 0]:
            raise CoefficientError("the matrix a is not symmetric; give it equal corners")
        a = {"xx": entries[0, 0], "yy": entries[1, 1], "xy": entries[0, 1]}
    if not {"xx", "yy"} <= a.keys() <= {"xx", "yy", "xy"}:
        raise CoefficientError(f"a has the keys {list(a)}; give 'xx', 'yy' and perhaps 'xy'")
    return "{" + ", ".join(f"{key} = {_text(names, 'a', own)}" for key, own in a.items()) + "}"


def _material(names: Names, own: Material) -> tuple[str, Curve, list[Curve], list[str | None]]:
    if hasattr(own.outline, "__geo_interface__"):
        outlines: list[Outline] = [*_rings(own.outline.__geo_interface__), *own.holes]
    else:
        outlines = [own.outline, *own.holes]
    outer, *holes = map(_curve, outlines)
    rest = [("r", own.r), ("c", own.c), ("f", own.f)]
    texts = [None if given is None else _text(names, name, given) for name, given in rest]
    return own.name, outer, holes, [None if own.a is None else _conductivity(names, own.a), *texts]


def terms(
    names: Names,
    coefficients: tuple[Conductivity, Function, Sequence[Function], Function],
    axisymmetric: bool,
    materials: Iterable[Material],
) -> Terms:
    """From a, r, b and c. Any data among them joins the `names`."""
    a, r, b, c = coefficients
    if isinstance(b, str) or not hasattr(b, "__len__") or len(b) != 2:
        raise CoefficientError("b is a velocity; give its two parts, as in b=('1 - y^2', 0)")
    return Terms(
        _conductivity(names, a),
        _text(names, "r", r),
        _text(names, "c", c),
        (_text(names, "b", b[0]), _text(names, "b", b[1])),
        bool(axisymmetric),
        [_material(names, material) for material in materials],
    )
