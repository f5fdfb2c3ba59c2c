"""Exceptions and warnings."""

import sys
import warnings
from collections.abc import Sequence
from types import FrameType


class Error(Exception):
    """What went wrong and, where a line is to blame, which. `str` gives the whole report.

    Attributes:
        message: The cause alone.
        kind: "source", "media", "usage", "runtime", "out_of_steps", "limit", "deadline", "fallback",
            "system" or "internal".
        file, line, column: The place to blame, counted from 1, or None.
        notes: Further facts, such as the variables involved and the call stack.
        output: What `run` had printed by then.
    """

    __module__ = "tetra_vm"

    def __init__(
        self,
        message: str,
        kind: str = "usage",
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        notes: Sequence[str] = (),
        report: str = "",
    ) -> None:
        super().__init__(message)
        self.message, self.kind, self.notes = message, kind, tuple(notes)
        self.file, self.line, self.column = file, line, column
        self.output = ""
        self._report = report.partition(": ")[2].rstrip() or message

    def __str__(self) -> str:
        return self._report


class UsageError(Error, ValueError):
    """An argument has a wrong value, such as a size of zero or the name of no uniform."""

    __module__ = "tetra_vm"


class DeadlineError(Error, TimeoutError):
    """A frame took longer than its `timeout`."""

    __module__ = "tetra_vm"


class ShaderWarning(UserWarning):
    """A stand-in, an input that nothing supplies, a fallback to the interpreter, or a likely slip.

    Attributes:
        cause: An `Error` with the details.
    """

    __module__ = "tetra_vm"

    def __init__(self, cause: Error) -> None:
        super().__init__(cause)
        self.cause = cause


def make_error(
    message: str,
    kind: str,
    file: str | None = None,
    line: int | None = None,
    column: int | None = None,
    notes: Sequence[str] = (),
    report: str = "",
) -> Error:
    """How the native half makes an exception."""
    chosen = {"usage": UsageError, "deadline": DeadlineError}.get(kind, Error)
    return chosen(message, kind, file, line, column, notes, report)


def warn(cause: Error) -> None:
    """Blames the nearest line that is not this package's."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(ShaderWarning(cause), stacklevel=level)
