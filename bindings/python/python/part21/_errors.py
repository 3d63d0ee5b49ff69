"""Diagnostics, and the exceptions and warnings that carry them."""

import os
import sys
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from types import FrameType


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """A warning or an error. It prints as `file:line:column: severity[code]: message`."""

    severity: str
    """`warning` if the meaning is clear, and `error` if data is lost or ambiguous."""
    code: str
    """The stable name of its kind, such as `duplicate-id`."""
    message: str
    file: str | None
    line: int | None
    column: int | None
    instance: int | None
    rule: str | None
    """The violated rule, as `entity.label`."""
    omitted: int
    """How many more diagnostics of this kind were counted but not listed."""
    _text: str = field(compare=False)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<Diagnostic {self._text}>"


class Error(Exception):
    """The base of part21's exceptions. A failure of input or output is an `OSError` instead.

    `code`, `file`, `line` and `column` are those of the first error among `diagnostics`. Without
    diagnostics, `code` names the kind of failure, such as `not-found`.
    """

    code: str = "error"

    def __init__(
        self,
        message: str,
        code: str | None = None,
        instance: int | None = None,
        diagnostics: tuple[Diagnostic, ...] = (),
    ) -> None:
        super().__init__(message)
        first = min(diagnostics, key=lambda it: it.severity != "error", default=None)
        self.code = first.code if first else code or self.code
        self.file = first.file if first else None
        self.line = first.line if first else None
        self.column = first.column if first else None
        self.instance = instance
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        # KeyError.__str__ would put quotes around the message.
        return str(self.args[0])


class InvalidFileError(Error):
    """The file has errors, or an instance lacks the parameters that its entity requires."""

    code = "invalid-file"


class InvalidSchemaError(Error):
    """An EXPRESS schema has errors."""

    code = "invalid-schema"


class LimitError(Error):
    """The input exceeds a limit, which the message names."""

    code = "limit"


class InvalidValueError(Error, ValueError):
    """A value from the caller cannot be used or written."""

    code = "invalid-value"


class NotFoundError(Error, KeyError):
    """There is no such instance, attribute, entity, schema, answer or table."""

    code = "not-found"


class StillReferencedError(Error):
    """An instance cannot be removed, because others refer to it."""

    code = "still-referenced"


class InternalError(Error):
    """A bug in part21."""

    code = "internal"


class DiagnosticWarning(UserWarning):
    """A call succeeded with a warning. `diagnostic` has the details, if there are any."""

    diagnostic: Diagnostic | None = None


class IncompleteWarning(DiagnosticWarning):
    """An answer may lack something, because part of the file was not understood."""


def os_error(kind: type[Exception], number: int | None, message: str, path: str | None) -> OSError:
    """The exception that Python's own `open` would raise."""
    if number is None:
        return kind(message) if issubclass(kind, OSError) else OSError(message)
    if sys.platform == "win32":
        return OSError(None, message, path, number)
    return OSError(number, os.strerror(number), path)


def emit(warning: DiagnosticWarning) -> None:
    """Issues a warning, attributed to the line that called into this package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(warning, stacklevel=level)


def warn(found: Iterable[Diagnostic], kind: type[DiagnosticWarning] = DiagnosticWarning) -> None:
    """Issues a warning for each diagnostic."""
    for diagnostic in found:
        warning = kind(str(diagnostic))
        warning.diagnostic = diagnostic
        emit(warning)


def warn_of_subtypes(entity: str) -> None:
    """Warns that instances of an unknown entity are found only by their own type."""
    message = f"`{entity}` is not in the dictionary, so its subtypes are not found"
    emit(IncompleteWarning(f"{message}: pass the file's schema to open() or bind()"))
