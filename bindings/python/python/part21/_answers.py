"""The results of `Model.report`, `Model.tree`, `Model.table` and `Model.validate`."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from . import _native
from ._errors import Diagnostic


class Answer(dict[str, Any]):
    """An answer, with the keys of the command's `--json`."""

    @property
    def complete(self) -> bool:
        """Whether everything that affects it was understood. If not, `not_understood` says why."""
        return bool(self.get("complete", True))


class Tree(Answer):
    """The assembly tree. It prints as an outline, as `p21 tree` does."""

    _outline = ""

    def __repr__(self) -> str:
        lines = self._outline.rstrip("\n") or "(no products)"
        return lines if self.complete else f"{lines}\n(incomplete: see the key not_understood)"

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        # Without this, IPython would print it as the dict that it is.
        printer.text(repr(self))


class Table:
    """A table of the import. pandas, Polars, DuckDB and PyArrow take it as Arrow data, without a
    copy. Without them, iterate over it: each row is a dict."""

    name: str
    diagnostics: tuple[Diagnostic, ...]
    """Why it may lack rows or values."""

    def __init__(self, name: str, rows: _native.Table, diagnostics: tuple[Diagnostic, ...]) -> None:
        self.name = name
        self.diagnostics = diagnostics
        self._rows = rows

    @property
    def complete(self) -> bool:
        """Whether everything that affects it was understood. If not, `diagnostics` says why."""
        return not self.diagnostics

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of its columns."""
        return tuple(self._rows.names())

    def __len__(self) -> int:
        return self._rows.count()

    def __iter__(self) -> Iterator[dict[str, Any]]:
        names = self.columns
        for batch in range(self._rows.batch_count()):
            for row in zip(*self._rows.plain(batch), strict=True):
                yield dict(zip(names, row, strict=True))

    def __arrow_c_schema__(self) -> object:
        return self._rows.__arrow_c_schema__()

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._rows.__arrow_c_stream__(requested_schema)

    def __repr__(self) -> str:
        rows = f"{len(self)} rows" + ("" if self.complete else ", incomplete")
        return f"<Table {self.name}, {rows}: {', '.join(self.columns)}>"


@dataclass(frozen=True, slots=True)
class Validation:
    """What `Model.validate` found. It is true if the model is `valid`."""

    valid: bool
    """Whether no diagnostic is an error. `complete` says whether everything was checked."""
    complete: bool
    """Whether the whole file was checked against all of a schema."""
    schema: str | None
    """The schema that was used, or `None` for the built-in dictionary."""
    diagnostics: tuple[Diagnostic, ...]
    rules: dict[str, int]
    """How many evaluations of rules have `passed`, have `failed` and are `undecided`."""
    undecided_rules: dict[str, int]
    unchecked_types: dict[str, int]
    """How many instances of each type were not checked, because no schema declares it."""

    def __bool__(self) -> bool:
        return self.valid

    def __repr__(self) -> str:
        verdict = ("valid" if self.valid else "invalid") + ("" if self.complete else ", incomplete")
        rules = ", ".join(f"{count} {outcome}" for outcome, count in self.rules.items())
        return f"<Validation: {verdict}; {len(self.diagnostics)} diagnostics; rules: {rules}>"
