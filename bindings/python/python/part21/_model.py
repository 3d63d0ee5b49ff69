"""A loaded file."""

import dataclasses
import json
import operator
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol, SupportsIndex, TypeAlias, TypeVar

from . import _native
from ._answers import Answer, Table, Tree, Validation
from ._errors import Diagnostic, IncompleteWarning, NotFoundError, emit, warn, warn_of_subtypes
from ._native import Instance
from ._objects import Item, Items, Objects, listed
from ._schema import Path, Schema, schemas_of
from ._values import Header

if TYPE_CHECKING:
    from numpy.typing import NDArray

Progress: TypeAlias = Callable[[int, int | None], object]
"""`progress(done, total)`, called on the caller's thread. `total` is `None` if it is unknown."""

AnyAnswer = TypeVar("AnyAnswer", bound=Answer)


class Writable(Protocol):
    """A file object in binary mode."""

    def write(self, data: bytes, /) -> int | None: ...


class Model(Objects):
    """A loaded file, from `part21.open` or `part21.new`.

    Iterating gives its instances in file order, and `model[12]` is the instance `#12`. Where a
    call takes an *item*, that is an instance, its number, or the id or name of a product.
    """

    def __init__(self, document: _native.Document, path: str | None = None) -> None:
        if not isinstance(document, _native.Document):
            raise TypeError("a Model comes from part21.open() or part21.new()")
        self._document = document
        self._path = path

    def __len__(self) -> int:
        return self._document.count()

    def __iter__(self) -> Iterator[Instance]:
        return self._document.instances()

    def __getitem__(self, id: SupportsIndex) -> Instance:
        return self._document.get(id)

    def __contains__(self, instance: object) -> bool:
        return self._document.contains(instance)

    def __repr__(self) -> str:
        facts = [self.schema, f"{len(self):,} instances"]
        if self.diagnostics:
            facts.append(f"{len(self.diagnostics)} diagnostics")
        name = self._path or self.header.name
        # The schema is text from the file, so its control characters are escaped too.
        return f"<Model {name!r}: {repr(', '.join(filter(None, facts)))[1:-1]}>"

    def __copy__(self) -> "Model":
        return Model(self._document.copy(), self._path)

    def __deepcopy__(self, memo: object) -> "Model":
        return self.__copy__()

    def __reduce__(self) -> str:
        raise TypeError("a Model cannot be pickled: pass its path, or the result of to_bytes()")

    @property
    def header(self) -> Header:
        """The header. `set_header` changes it."""
        return self._document.header()

    @property
    def schema(self) -> str | None:
        """The first entry of FILE_SCHEMA, such as `IFC4`."""
        return next(iter(self.header.schemas), None)

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """The diagnostics from reading the file. They include errors only with `recover=True`."""
        return self._document.diagnostics()

    def by_id(self, id: SupportsIndex) -> Instance:
        """The instance of that number, as `model[id]` gives it."""
        return self._document.get(id)

    def by_type(self, name: str, include_subtypes: bool = True) -> tuple[Instance, ...]:
        """The instances of an entity, in file order. The name may be in any case.

        If the dictionary lacks the entity, its subtypes cannot be found, and this warns.

        >>> [point.coordinates for point in bracket.by_type("cartesian_point")][:2]
        [(0.0, 0.0, 0.0), (40.0, 0.0, 0.0)]
        """
        found = self._document.by_type(name, include_subtypes)
        if include_subtypes or not found:
            self._check_entity(name, bool(found), include_subtypes)
        return found

    def _check_entity(self, name: str, has_instances: bool, needs_subtypes: bool) -> None:
        if self._document.knows(name):
            return
        schema = self._document.bound_schema()
        if schema is not None and not has_instances:
            raise NotFoundError(f"the schema {schema} has no entity `{name}`")
        if needs_subtypes:
            warn_of_subtypes(name)

    def get_inverse(self, instance: Instance) -> set[Instance]:
        """The referrers of an instance, as IfcOpenShell gives them."""
        return set(instance.referrers())

    def traverse(self, instance: Instance, max_levels: int | None = None) -> tuple[Instance, ...]:
        """`Instance.traverse`, as IfcOpenShell spells it."""
        return instance.traverse(None if max_levels == -1 else max_levels)

    def array(self, entity: str, attribute: str | int) -> "NDArray[Any]":
        """One attribute of all instances of an entity, as a NumPy array in the order of `by_type`.

        Numbers give `float64`, and so do lists of numbers, one row each. `$` becomes NaN, as does
        the missing coordinate of a 2D point among 3D ones. Integers without such gaps give `int64`.
        Anything else gives an array of objects.

        >>> bracket.array("cartesian_point", "coordinates").shape
        (4, 3)
        """
        import numpy

        matrix = self._document.numbers(entity, attribute)
        if matrix is None:
            instances = self.by_type(entity)
            return numpy.fromiter((it[attribute] for it in instances), object, len(instances))
        data, shape, are_integers = matrix
        self._check_entity(entity, shape[0] > 0, True)
        numbers = numpy.frombuffer(data, numpy.float64).reshape(shape)
        return numbers.astype(numpy.int64) if are_integers else numbers

    def bind(self, schema: Schema | Path) -> None:
        """Binds an EXPRESS schema, which gives names to attributes and rules to `validate`."""
        self._document.bind(schemas_of(schema))

    def validate(
        self, *, rules: bool = True, strict: bool = False, progress: Progress | None = None
    ) -> Validation:
        """Checks the model against the bound schema, or else against the built-in entities.

        `rules=False` leaves out WHERE rules and global rules. `strict` treats harmless deviations,
        such as `1` for a REAL, as errors.

        >>> verdict = bracket.validate()
        >>> verdict.valid, verdict.complete  # Without a schema, not everything can be checked.
        (True, False)
        """
        valid, text, diagnostics = self._document.validate(rules, strict, progress)
        report = json.loads(text)
        keys = ("complete", "schema", "rules", "undecided_rules", "unchecked_types")
        return Validation(valid, diagnostics=diagnostics, **{key: report[key] for key in keys})

    def report(
        self, name: str, item: Item | None = None, *, follow: bool | Iterable[Path] = False
    ) -> Answer:
        """The answer of a `p21` subcommand, with the keys of its `--json`. Warns if incomplete.

        >>> [part["quantity"] for part in trailer.report("bom")["parts"] if part["id"] == "NU-31"]
        [20]

        Args:
            name: `info`, `tree`, `bom`, `levels`, `occurrences`, `props`, `groups`, `ids`,
                `cardinalities`, `placements`, `materials`, `styles` or `pmi`.
            item: The root of an answer about assemblies, or the item of `props`, `groups`, `ids`.
            follow: Opens the files of parts below the model's folder, and below any folders given.
        """
        text = self._document.report(name, self._item_text(item), _folders(follow))
        return _warn_if_incomplete(Answer(json.loads(text)))

    def tree(self, root: Item | None = None, *, follow: bool | Iterable[Path] = False) -> Tree:
        """`report("tree")`, in a form that prints as an outline."""
        text, outline = self._document.tree(self._item_text(root), _folders(follow))
        tree = Tree(json.loads(text))
        tree._outline = outline
        return _warn_if_incomplete(tree)

    def _item_text(self, item: Item | None) -> str | None:
        if item is None or isinstance(item, str):
            return item
        return f"#{self._document.number_of(item)}"

    def table(self, name: str) -> Table:
        """A table of `p21 import`, such as `products` or `instances`. Warns if it is incomplete.

        >>> [row["name"] for row in bracket.table("products")]
        ['Bracket']
        """
        path = (self._path or "").encode(errors="replace").decode()
        rows, gaps = self._document.table(name, path)
        warn(gaps[:1], IncompleteWarning)
        return Table(name, rows, gaps)

    def add(self, entity: str, /, *values: Any, **attributes: Any) -> Instance:
        """Adds an instance, from attributes by position and by name. Those left out are `$`.

        >>> print(bracket.add("cartesian_point", "tip", coordinates=(0, 1.5, 2)))
        #27=CARTESIAN_POINT('tip',(0.,1.5,2.));
        """
        return self._document.add(entity, [*enumerate(values), *attributes.items()])

    def add_complex(self, parts: Mapping[str, Sequence[Any]]) -> Instance:
        """Adds a complex instance, from the entity and the values of each part."""
        return self._document.add_complex(list(parts.items()))

    def remove(self, items: Items) -> None:
        """Removes one instance or several. Raises `StillReferencedError` if others refer to one."""
        self._document.remove(listed(items))

    def redirect(self, old: Item, new: Item) -> None:
        """Changes every reference to `old` into one to `new`. `old` may be a dangling number."""
        self._document.redirect(old, new)

    def set_header(self, **fields: str | Sequence[str]) -> None:
        """Changes fields of the `Header`, such as `authors=["Design office"]`."""
        changes: dict[str, Any] = fields
        self._document.set_header(dataclasses.replace(self.header, **changes))

    def extract(self, items: Items) -> "Model":
        """A new model of these instances and all that they need. Of a product, that includes its
        shape, components, properties and colours. Instances keep their numbers.

        >>> [product.name for product in trailer.extract("WH-30").by_type("product")]
        ['wheel']
        """
        return Model(self._document.extract(listed(items)))

    def merge(self, *others: "Model") -> list[dict[int, int]]:
        """Appends the instances of other models. For each, returns a dict of old to new numbers."""
        merged = self._document.merge([other._document for other in others])
        return [dict(numbers) for numbers in merged]

    def dedupe(self) -> dict[int, int]:
        """Merges equal points, directions, placements, units, colours and styles. Returns a dict
        from each removed number to the number that replaces it."""
        return dict(self._document.dedupe())

    def renumber(self) -> dict[int, int]:
        """Numbers the instances from 1, and returns a dict of old to new numbers where they differ.
        `Instance`s obtained earlier then raise `NotFoundError`: look them up again."""
        return dict(self._document.renumber())

    def diff(self, after: "Model", *, header: bool = False) -> dict[str, list[dict[str, Any]]]:
        """What is `added`, `removed` and `changed` in `after`, as `p21 diff --json` gives it.
        Instance numbers and layout do not count."""
        return dict(json.loads(self._document.diff(after._document, header)))

    def to_bytes(self, *, normalize: bool = False, progress: Progress | None = None) -> bytes:
        """The text that `save` writes."""
        return self._document.to_bytes(normalize, progress)

    def save(
        self, target: Path | Writable, *, normalize: bool = False, progress: Progress | None = None
    ) -> None:
        """Writes the model. Everything that was not edited is written byte for byte as it was read.
        With `normalize`, it writes conforming text instead, with one record a line.

        A path is replaced whole or not at all, and is compressed if its name ends in `.gz`, `.zip`,
        `.stpZ` or `.ifczip`. `progress` gets the number of bytes written.

        >>> bracket[3].name = "Left bracket"
        >>> bracket.save("left.stp")
        >>> part21.open("left.stp")[3].name
        'Left bracket'
        """
        if isinstance(target, str | os.PathLike):
            self._document.save(target, normalize, progress)
            return
        text, done, piece = self.to_bytes(normalize=normalize, progress=progress), 0, 1 << 20
        while done < len(text):
            # An unbuffered file may write only a part, and a custom file object may return None.
            written = target.write(text[done : done + piece])
            done += piece if written is None else operator.index(written)


def _folders(follow: bool | Iterable[Path]) -> list[Path] | None:
    if isinstance(follow, bool):
        return [] if follow else None
    return [follow] if isinstance(follow, str | os.PathLike) else list(follow)


def _warn_if_incomplete(answer: AnyAnswer) -> AnyAnswer:
    for cause in answer.get("not_understood", ())[:1]:
        emit(IncompleteWarning(f"the answer is incomplete: {cause['message']!r}"))
    return answer
