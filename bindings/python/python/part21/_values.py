"""The values that Python has no type for, and the header."""

from dataclasses import dataclass
from typing import Any, Final, final


class Enum(str):
    """An enumeration item, such as `.METRE.`. It is the string of its name."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"Enum({str.__repr__(self)})"


@final
class Binary(str):
    """A binary. It is the string of its bits, leftmost first, such as `'101'`."""

    __slots__ = ()

    def __new__(cls, bits: str) -> "Binary":
        if bits.strip("01"):
            raise ValueError(f"{bits!r} has other characters than 0 and 1")
        return super().__new__(cls, bits)

    def __repr__(self) -> str:
        return f"Binary({str.__repr__(self)})"


class _Unknown(str):
    __slots__ = ()

    def __bool__(self) -> bool:
        return False

    def __repr__(self) -> str:
        return "UNKNOWN"

    def __reduce__(self) -> str:
        return "UNKNOWN"


class _Derived:
    __slots__ = ()

    def __bool__(self) -> bool:
        return False

    def __repr__(self) -> str:
        return "DERIVED"

    def __reduce__(self) -> str:
        return "DERIVED"


UNKNOWN: Final = _Unknown("UNKNOWN")
"""The logical `.U.`. It equals the string `'UNKNOWN'`, and is false in a condition."""

DERIVED: Final = _Derived()
"""`*`: a value that a subtype derives. It is false in a condition."""


@dataclass(frozen=True, slots=True)
class Typed:
    """A value with the name of its type, such as `IFCLABEL('door')`."""

    type: str
    value: Any

    def __post_init__(self) -> None:
        if not self.type.isupper():
            object.__setattr__(self, "type", self.type.upper())

    @property
    def wrappedValue(self) -> Any:
        """The value, under the name that IfcOpenShell has for it."""
        return self.value

    def is_a(self, name: str | None = None, /) -> Any:
        """The name of its type, or whether that is `name` in any case."""
        return self.type if name is None else self.type == name.upper()


@dataclass(frozen=True, slots=True)
class Reference:
    """A reference that has only its number: it dangles, is external, or comes from a stream."""

    number: int

    def id(self) -> int:
        """The number, as `Instance.id` gives it."""
        return self.number

    def __index__(self) -> int:
        # Lets a Reference be passed wherever an instance number is expected.
        return self.number


@dataclass(frozen=True, slots=True)
class Verbatim:
    """A value as the file spells it: `@12`, a constant such as `#PI`, or a `<uri>`."""

    text: str


@dataclass(frozen=True, slots=True)
class Header:
    """The fields of FILE_NAME, FILE_DESCRIPTION and FILE_SCHEMA. One that is left out is empty."""

    name: str
    time_stamp: str
    description: tuple[str, ...]
    authors: tuple[str, ...]
    organizations: tuple[str, ...]
    preprocessor_version: str
    originating_system: str
    authorization: str
    schemas: tuple[str, ...]
    implementation_level: str
