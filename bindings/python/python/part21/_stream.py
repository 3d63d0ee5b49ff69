"""The instances of a file, one at a time."""

import contextlib
from collections.abc import Iterable, Iterator
from typing import Any, final, overload

from . import _native
from ._errors import Diagnostic, NotFoundError
from ._values import Header


class Layout:
    """What the records of one type share: the type's name, its entities and attribute names."""

    def __init__(self, name: str, entities: Iterable[str], names: tuple[str | None, ...]) -> None:
        self.name = name
        self.entities = frozenset(entities)
        self.names = names
        # A name that two supertypes use is left out, so that it never gives the wrong value.
        self.positions: dict[str, int | None] = {}
        for position, attribute in enumerate(names):
            if attribute is not None:
                self.positions[attribute] = None if attribute in self.positions else position


class Record:
    """A copy of an instance, from a stream. It reads as an `Instance` does, and can be kept and
    pickled. Each of its references is a `Reference`."""

    __slots__ = ("_id", "_layout", "_values")

    def __init__(self, id: int, layout: Layout, values: tuple[Any, ...]) -> None:
        self._id = id
        self._layout = layout
        self._values = values

    def id(self) -> int:
        """Its number in the file."""
        return self._id

    @overload
    def is_a(self, entity: None = None, /) -> str: ...
    @overload
    def is_a(self, entity: str, /) -> bool: ...
    def is_a(self, entity: str | None = None, /) -> str | bool:
        """The name of its type, in upper case; or whether it is of `entity` or a known subtype."""
        return self._layout.name if entity is None else entity.upper() in self._layout.entities

    def attribute_names(self) -> tuple[str | None, ...]:
        """The name of each attribute, in lower case, or `None` where the dictionary lacks it."""
        return self._layout.names

    def __getitem__(self, key: int | str) -> Any:
        if not isinstance(key, str):
            return self._values[key]
        position = self._layout.positions.get(key.lower())
        if position is None:
            names = ", ".join(filter(None, self._layout.names)) or "none without a schema"
            message = f"#{self._id} {self._layout.name} has no single `{key}`; its names: {names}"
            raise NotFoundError(message, instance=self._id)
        return self._values[position]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        try:
            return self[name]
        except NotFoundError as error:
            raise AttributeError(str(error)) from None

    def __len__(self) -> int:
        return len(self._values)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._values)

    def __bool__(self) -> bool:
        return True

    def __repr__(self) -> str:
        return f"<Record #{self._id} {self._layout.name}{self._values!r}>"


@final
class Stream(Iterator[Record]):
    """An iterator over the records of a file, from `part21.stream`, and a context manager.

    It reports the same diagnostics as `open`, except for dangling and duplicate instance numbers.
    """

    header: Header

    def __init__(self, stream: _native.Stream, opened: contextlib.ExitStack) -> None:
        self._stream: _native.Stream | None = stream
        self._opened = opened
        self._diagnostics: tuple[Diagnostic, ...] = ()
        self.header = stream.header()

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """The diagnostics of the part of the file that has been read so far."""
        return self._stream.diagnostics() if self._stream else self._diagnostics

    def close(self) -> None:
        """Ends the stream, and closes the file if the stream opened it."""
        self._diagnostics, self._stream = self.diagnostics, None
        self._opened.close()

    def __next__(self) -> Record:
        found = self._stream.next() if self._stream else None
        if found is None:
            self.close()
            raise StopIteration
        return Record(*found)

    def __enter__(self) -> "Stream":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Stream {self.header.name!r}{'' if self._stream else ', closed'}>"
