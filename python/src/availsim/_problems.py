"""The package's error and its warning."""

import inspect
import warnings
from collections.abc import Iterable


class StudyError(ValueError):
    """Bad input. The message has a line for each problem, with its place and a remedy."""

    __module__ = "availsim"


class StudyWarning(UserWarning):
    """Input that may not mean what was intended, or that could not be carried over whole."""

    __module__ = "availsim"


def warn(message: str) -> None:
    """Warn at the line that called into the package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, StudyWarning, stacklevel=level)


def some_of(names: Iterable[object], most: int = 5) -> str:
    distinct = list(dict.fromkeys(map(str, names)))
    return ", ".join(distinct[:most]) + (f" and {len(distinct) - most} more" if len(distinct) > most else "")
