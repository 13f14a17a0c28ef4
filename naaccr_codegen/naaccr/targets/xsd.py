"""The declarations of the two schemas.

xmlschema tries an Item's type alternatives one after another. So there is one alternative for
each shape of value, not for each item. The shortest come first, since most items are short codes.
"""

import math
import re
from dataclasses import dataclass

from naaccr_codegen.engine.quoting import xpath
from naaccr_codegen.engine.standard import Output
from naaccr_codegen.naaccr.targets.documentation import describe, explain
from naaccr_codegen.naaccr.targets.package import Package
from naaccr_codegen.runtime.naaccr import header, patterns
from naaccr_codegen.runtime.naaccr.items import PARENTS, RECORD_TYPES, ROOT, Item
from naaccr_codegen.runtime.naaccr.model import Model

_ID = "normalize-space(@naaccrId)"
_NUMBER = "replace(normalize-space(@naaccrNum), '^[+0]+', '')"


@dataclass(frozen=True)
class Shape:
    name: str
    pattern: str
    shortest: int
    longest: int | None


@dataclass(frozen=True)
class Among:
    """An XPath test of whether an expression is one of some words."""

    words: tuple[str, ...]
    expression: str

    def __str__(self) -> str:
        return f"contains({self.listed}, {self.sought})"

    @property
    def listed(self) -> str:
        return xpath(f" {' '.join(self.words)} ")

    @property
    def sought(self) -> str:
        return f"concat(' ', {self.expression}, ' ')"


@dataclass(frozen=True)
class Level:
    """The Items that one parent may hold in one record type."""

    numbers: Among
    alternatives: tuple[tuple[Among, Shape], ...]

    @property
    def numbers_test(self) -> str:
        """On one line, for users' copies of the template."""
        return f"@naaccrNum and not({self.numbers})"


def output(package: Package) -> Output:
    model = package.model
    levels = {
        record_type: {parent: _level(model, parent, record_type) for parent in PARENTS}
        for record_type in RECORD_TYPES
    }
    # Record types with the same items, as A and M have, share one set of declarations.
    below_root = {t: [level[parent] for parent in PARENTS[1:]] for t, level in levels.items()}
    twins = {t: next(u for u in levels if below_root[u] == below_root[t]) for t in levels}
    shapes = (s for of in levels.values() for level in of.values() for _, s in level.alternatives)
    context = {
        "item_types": [(_type_name(i), describe(i), _shape(i)) for i in model.by_field.values()],
        "explanations": {_type_name(i): explain(i) for i in model.by_field.values()},
        "levels": levels,
        "twins": twins,
        "shapes": sorted(set(shapes), key=lambda shape: shape.name),
        "specification_pattern": header.SPECIFICATION,
        "single_uri_specifications": header.SINGLE_URI_SPECIFICATIONS,
    }
    items, data = "schema/items.xsd", "schema/naaccr_data.xsd"
    return Output((items, data), context, schemas={items: "1.0", data: "1.1"})


def _type_name(item: Item) -> str:
    return item.id if re.match(r"[^-.0-9]", item.id) else f"_{item.id}"


def _shape(item: Item) -> Shape:
    shortest, longest = patterns.length_range(item)
    name = f"{item.data_type}.{longest or 'unlimited'}"
    return Shape(name, patterns.pattern_of(item), shortest, longest)


def _level(model: Model, parent: str, record_type: str) -> Level:
    items = [
        i for i in model.items.values() if i.parent == parent and record_type in i.record_types
    ]
    fixed = {"recordType": record_type, "naaccrRecordVersion": model.dictionaries.version}
    groups: dict[Shape, list[str]] = {}
    for item in items:
        value = fixed.get(item.id) if parent == ROOT else None
        shape = Shape(f"{item.id}.{value}", value, 1, None) if value else _shape(item)
        groups.setdefault(shape, []).append(item.id)
    # An order by the number of items would change with one item, and make a large diff.
    ordered = sorted(groups, key=lambda shape: (shape.longest or math.inf, shape.name))
    return Level(
        Among(tuple(f"{item.id}={item.number}" for item in items), f"{_ID}, '=', {_NUMBER}"),
        tuple((Among(tuple(groups[shape]), _ID), shape) for shape in ordered),
    )
