"""Writes NAACCR XML, a patient at a time."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass

from ..common.atomic import Target, open_output
from ..common.errors import Report
from ..common.findings import error
from ..common.limits import MEMO_ENTRIES, MEMO_VALUES_OF_AN_ITEM
from ..common.xmlparse import split_tag
from ..common.xmltext import escape, escape_attribute
from . import header, rules
from .extensions import extension_xml
from .guard import Guard
from .items import NAMESPACE, PATIENT, ROOT, TUMOR, Item
from .model import Model
from .records import Record, Root, fields_of, has_extras, tumors_of
from .validation import extra_findings, validate

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
_INDENTS = {ROOT: "  ", PATIENT: "    ", TUMOR: "      "}
_MAX_MEMO_CHARS = 120
_XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace"


def write_xml(
    model: Model,
    target: Target,
    root: Root,
    patients: Iterable[Record],
    check: bool = True,
    report: Report | None = None,
    item_numbers: bool = False,
) -> int:
    writer = XmlWriter(Guard(model, root, check, report), item_numbers)
    start = writer.start()
    count = 0
    with open_output(target, ".xml") as stream:
        stream.write(start.encode())
        for patient in patients:
            stream.write(writer.patient(patient).encode())
            count += 1
        stream.write(writer.end(root).encode())
    return count


@dataclass(slots=True)
class _Head:
    item: Item
    tag: str
    is_plain: Callable[[str], object]
    room: int = MEMO_VALUES_OF_AN_ITEM


class _Lines(dict[tuple[str, object], str]):
    """From a field and its value to the finished line. Most codes repeat, and are checked once."""

    def __init__(self, guard: Guard, parent: str, numbered: Mapping[str, Item]) -> None:
        self._guard, self._parent, self._numbered = guard, parent, numbered
        self._heads: dict[str, _Head] = {}

    def __missing__(self, key: tuple[str, object]) -> str:
        field, value = key
        if value is None:
            return ""
        head = self._heads.get(field) or self._head(field)
        if isinstance(value, str) and head.is_plain(value):
            line = head.tag + value + "</Item>\n"
        else:
            guard, text = self._guard, _text(self._guard, head.item.id, value)
            if guard.check and (found := guard.model.value_findings(head.item, text)):
                guard.refuse(found)
            line = f"{head.tag}{escape(text)}</Item>\n"
        if head.room and len(line) < _MAX_MEMO_CHARS:
            head.room -= 1
            if len(self) > MEMO_ENTRIES:
                self.clear()
                self._heads.clear()
            self[key] = line
        return line

    def _head(self, field: str) -> _Head:
        guard = self._guard
        item = guard.model.by_field[field]
        if guard.check:
            guard.refuse(rules.place_findings(item, self._parent, guard.root.record_type))
        guard.writing(item.id)
        tag = _start_tag(self._parent, item.id, self._numbered)
        head = self._heads[field] = _Head(item, tag, rules.quick_test(item, plain=True))
        return head


def _start_tag(parent: str, item_id: str, numbered: Mapping[str, Item]) -> str:
    number = f' naaccrNum="{numbered[item_id].number}"' if item_id in numbered else ""
    return f'{_INDENTS[parent]}<Item naaccrId="{escape_attribute(item_id)}"{number}>'


def _text(guard: Guard, item_id: str, value: object) -> str:
    if not isinstance(value, str):
        raise guard.impossible(rules.text_findings(item_id, value)[0])
    return value


class XmlWriter:
    """Turns records into text: `start`, each `patient`, `end`."""

    def __init__(self, guard: Guard, item_numbers: bool = False) -> None:
        self._guard, self._numbered = guard, guard.model.items if item_numbers else {}
        self._lines = {p: _Lines(guard, p, self._numbered).__getitem__ for p in _INDENTS}

    def start(self) -> str:
        guard, root = self._guard, self._guard.root
        if guard.check:
            guard.refuse(validate(guard.model, root))
        known = guard.model.dictionaries
        uris = " ".join(
            dict.fromkeys([*(root.user_dictionary_uri or "").split(), *known.user_uris])
        )
        specification = root.specification_version or known.specification
        if header.too_many_uris(uris, specification):
            specification = "1.2"
        attributes = {
            "baseDictionaryUri": root.base_dictionary_uri or known.base_uri,
            "userDictionaryUri": uris or None,
            "recordType": root.record_type,
            "timeGenerated": root.time_generated,
            "specificationVersion": specification,
            "xmlns": NAMESPACE,
        }
        written = [self._attribute(n, v) for n, v in attributes.items() if v is not None]
        written += self._extra_attributes(root, taken=attributes)
        items = "".join(self._root_lines(fields_of(root).items()))
        start_tag = "<NaaccrData" + "\n           ".join(written)
        return f"{_DECLARATION}{start_tag}>\n{items}{self._extras(root, ROOT)}"

    def patient(self, patient: Record) -> str:
        self._guard.next_patient(patient)
        parts = ["  ", self._opening(patient, PATIENT)]
        for tumor in tumors_of(patient):
            parts += ("    ", self._opening(tumor, TUMOR), "    </Tumor>\n")
        parts.append("  </Patient>\n")
        return "".join(parts)

    def end(self, root: Root) -> str:
        """`root` is the caller's object, to which a reader adds what it finds out of order."""
        guard, early, text = self._guard, self._guard.root, ""
        if not guard.check:
            late = guard.model.root(
                extra_items={
                    k: v for k, v in root.extra_items.items() if k not in early.extra_items
                },
                repeated_items=root.repeated_items[len(early.repeated_items) :],
                extensions=root.extensions[len(early.extensions) :],
            )
            fields = [pair for pair in fields_of(root).items() if pair[0] not in vars(early)]
            text = "".join(self._root_lines(fields)) + self._extras(late, ROOT)
            guard.root = root
        guard.finish()
        return text + "</NaaccrData>\n"

    def _root_lines(self, fields: Iterable[tuple[str, object]]) -> Iterator[str]:
        return map(self._lines[ROOT], (f for f in fields if f[0] in self._guard.model.by_field))

    def _opening(self, record: Record, parent: str) -> str:
        """The start tag, items and extensions."""
        guard = self._guard
        guard.model.parent_of(record, parent)
        guard.at(record)
        try:
            items = "".join(map(self._lines[parent], fields_of(record).items()))
        except TypeError:
            # A list or a dict is no key of the memo. Name its item.
            for field, value in fields_of(record).items():
                _text(guard, guard.model.by_field[field].id, value)
            raise
        if not has_extras(record):
            return f"<{parent}>\n{items}"
        if guard.check:
            guard.refuse(extra_findings(guard.model, record, parent, guard.root.record_type))
        attributes = "".join(self._extra_attributes(record))
        return f"<{parent}{attributes}>\n{items}{self._extras(record, parent)}"

    def _extras(self, record: Record, parent: str) -> str:
        guard, lines = self._guard, []
        for item_id, value in (*record.extra_items.items(), *record.repeated_items):
            guard.writing(item_id)
            text = escape(_text(guard, item_id, value))
            lines.append(f"{_start_tag(parent, item_id, self._numbered)}{text}</Item>\n")
        for extension in record.extensions:
            if (xml := extension_xml(extension)) is None:
                message = f"an extension of {parent} is not well-formed XML text"
                raise guard.impossible(error("bad-structure", None, message))
            guard.writing_extension(extension, parent)
            lines.append(f"{_INDENTS[parent]}{xml}\n")
        return "".join(lines)

    def _attribute(self, name: str, value: object) -> str:
        return f' {name}="{escape_attribute(_text(self._guard, name, value))}"'

    def _extra_attributes(self, record: Record, taken: Iterable[str] = ()) -> Iterator[str]:
        preferred = record._notes.prefixes
        prefixes = {"": "", _XML_NAMESPACE: "xml:"}
        for name, value in record.extra_attributes.items():
            if not header.is_attribute_name(name) or name in taken:
                message = f"{name!r} cannot be an extra attribute"
                raise self._guard.impossible(error("bad-attribute", None, message))
            namespace, local = split_tag(name)
            if namespace not in prefixes:
                prefix = preferred.get(namespace) or f"ns{len(prefixes) - 1}"
                while f"{prefix}:" in prefixes.values():
                    prefix += "_"
                prefixes[namespace] = f"{prefix}:"
                yield self._attribute(f"xmlns:{prefix}", namespace)
            yield self._attribute(prefixes[namespace] + local, value)
