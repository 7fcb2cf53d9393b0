"""The exceptions and warnings, by kind. The text of each names the cause and the mend."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType


class GFNetError(Exception):
    """The base of all the exceptions here."""


class InputError(GFNetError, ValueError):
    """An argument, a setting or a file cannot be read, or is out of range."""


class FormulaError(InputError):
    """A formula cannot be read, or has a letter with no value."""


class DomainError(InputError):
    """The outlines do not bound one region, or it is too thin or intricate."""


class CoefficientError(InputError):
    """A coefficient is out of range or not finite, or is one for which no G can be learned."""


class DataError(InputError):
    """f, g or some measured data has no value where one is needed."""


class PointError(InputError):
    """A source lies outside the domain."""


class ConditionError(InputError):
    """A boundary condition names no boundary, or leaves the problem with no solution."""


class ModelFileError(InputError):
    """The file is no model, or a damaged one."""


class NewerFormatError(ModelFileError):
    """A later release wrote the model."""


class FileError(GFNetError, OSError):
    """A file cannot be written."""


class TrainingError(GFNetError, RuntimeError):
    """Training gave no usable model."""


class NoSolutionError(GFNetError, RuntimeError):
    """No solution was found for a nonlinear problem, or it blows up."""


class GFNetWarning(UserWarning):
    """The base of all the warnings here, and itself a note on what was mended in an outline."""


class ToleranceMissedWarning(GFNetWarning):
    """The estimated error of an answer is over its tolerance."""


class ModelMissedToleranceWarning(ToleranceMissedWarning):
    """The model missed the tolerance that it was trained to."""


class RoughDataWarning(GFNetWarning):
    """f or g jumps, is singular or varies too fast for the quadrature."""


class InaccurateFieldWarning(GFNetWarning):
    """A field may be further than 1e-3 from u."""


class TrainingDivergedWarning(GFNetWarning):
    """An optimiser diverged, and went back to its best weights."""


class HoldsNowhereWarning(GFNetWarning):
    """A test in a formula, or a boundary condition, holds nowhere."""


class UnboundedWarning(GFNetWarning):
    """A total or a gradient is infinite."""


class DataIgnoredWarning(GFNetWarning):
    """Some of what was given has no bearing on the result."""


class OtherEngineWarning(GFNetWarning):
    """Elements gave a part of the result, although the learned G was asked for."""


class ResonanceWarning(GFNetWarning):
    """A negative r is near a resonance, so u is large and sensitive to the data."""


def of_kind(kind: str, message: str) -> GFNetError:
    """The exception for one of the Rust library's kinds of error."""
    made: GFNetError = globals().get("FileError" if kind == "Io" else f"{kind}Error", GFNetError)(
        message
    )
    return made


def warn(remarks: Iterable[tuple[str, str]]) -> tuple[str, ...]:
    """Issues a warning for each kind and text, at the user's own line, and gives the texts."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    texts = []
    for kind, text in remarks:
        warnings.warn(text, globals().get(f"{kind}Warning", GFNetWarning), stacklevel=level)
        texts.append(text)
    return tuple(texts)
