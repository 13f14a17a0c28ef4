"""Reads NAACCR XML as a stream of records."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from typing import cast

from ..common.decoding import text_chunks
from ..common.errors import ReadError
from ..common.findings import Finding, error, quoted
from ..common.limits import MAX_RECORD_CHARS, MAX_RECORD_ELEMENTS
from ..common.sources import Member, Source, name_of, open_members
from ..common.xmlcursor import XmlCursor
from ..common.xmlparse import Element, Node, split_tag
from ..common.xmltext import SPACE, character_findings, escape
from . import header
from .builder import Builder, ReadOptions
from .cases import with_cases
from .extensions import extension_findings, misplaced
from .fastpath import FastPath
from .items import NAMESPACE, PATIENT, ROOT, TUMOR
from .model import Model
from .reader import Events
from .records import Record, Root, add_tumor

# The order in which children must come.
_ITEMS, _EXTENSIONS, _RECORDS = range(3)


def xml_events(model: Model, source: Source, options: ReadOptions) -> Events:
    for cursor in data_files(source, options.encoding):
        if isinstance(cursor, Finding):
            yield cursor
        else:
            events = Document(model, cursor, options).events()
            yield from with_cases(model, events, options, cursor.name)


def data_files(source: Source, encoding: str | None) -> Iterator[XmlCursor | Finding]:
    """A cursor for each data file, and a warning for each zip member that is something else."""
    any_data = False
    with closing(open_members(source)) as members:
        for member in members:
            cursor = XmlCursor(member.name, text_chunks(member, encoding))
            if member.in_archive and not is_data(member, cursor):
                message = "this member of the zip file is not NAACCR XML data, and was not read"
                yield Finding("skipped-member", "warning", None, 1, message, member.name)
            else:
                any_data = True
                yield cursor
    if not any_data:
        raise ReadError(name_of(source), 1, "the zip file holds no NAACCR XML data")


def is_data(member: Member, cursor: XmlCursor) -> bool:
    named_xml = member.name.lower().removesuffix(".gz").endswith(".xml")
    try:
        name = (cursor.peek() or "").rpartition(":")[2]
    except ReadError:
        if named_xml or cursor.fault:
            raise
        return False
    return name == ROOT or (named_xml and name != "NaaccrDictionary")


def enter_root(cursor: XmlCursor) -> Node:
    node = cursor.enter()
    name = split_tag(node.element.tag)[1]
    if name != ROOT:
        cause = f"this is not NAACCR XML data: the root element is {quoted(name)}, not {ROOT}"
        raise ReadError(cursor.name, node.line, cause)
    return node


class Document:
    """One file. Making it reads the header: all that precedes the first patient."""

    def __init__(self, model: Model, cursor: XmlCursor, options: ReadOptions) -> None:
        self.model, self.cursor, self.options = model, cursor, options
        self._builder = Builder(model, cursor.name, options)
        node = enter_root(cursor)
        namespace = split_tag(node.element.tag)[0]
        qualifier = f"{{{namespace}}}" if namespace else ""
        self._item_tag = qualifier + "Item"
        self._record_tags = {ROOT: qualifier + PATIENT, PATIENT: qualifier + TUMOR, TUMOR: None}
        self._namespace = namespace
        self._root_size = self._root_children = 0
        self._root_stage = _ITEMS
        self._root_line = node.line
        self.root = cast("Root", self._builder.new(ROOT, node.line))
        self._read_attributes(node)
        while (name := self._peek()) and not self._is_patient(name):
            self._root_child()
        prefix = f"{node.element.prefix}:" if node.element.prefix else ""
        self.start_tag = node.source
        self.patient_end, self.end_tag = f"</{prefix}{PATIENT}>", f"</{prefix}{ROOT}>"
        self._prefix = prefix
        self.fast_path: FastPath | None = FastPath(self._builder, prefix)

    def _is_patient(self, name: str) -> bool:
        return name.endswith(PATIENT) and self.cursor.look().element.tag == self._record_tags[ROOT]

    @property
    def record_type(self) -> str | None:
        return self._builder.record_type

    def read_findings_only(self) -> None:
        """From the next patient on, a tumor without findings may come without its values."""
        self.options = self._builder.options = replace(self.options, findings_only=True)
        self.fast_path = FastPath(self._builder, self._prefix)

    def part(self, cursor: XmlCursor, record_type: str | None) -> Iterator[Record]:
        """`only_patients` of a cursor `inside` ours. It starts between two, and ends the root."""
        whole, self.cursor = self.cursor, cursor
        self._builder.record_type = record_type
        try:
            yield from self.only_patients()
        finally:
            self.cursor = whole

    def only_patients(self) -> Iterator[Record]:
        """`body`, for a reader that cannot take more of the root: that is a ReadError."""
        children = self._root_children
        for event in self.body():
            if isinstance(event, Finding) or self._root_children != children:
                break
            yield event
        if self._root_children != children:
            cause = f"{ROOT} holds something else among or after its patients"
            raise ReadError(self.cursor.name, self._root_line, cause)

    def events(self) -> Events:
        yield self.root
        yield from self.body()

    def body(self) -> Events:
        """The patients, and findings on whatever else the root holds among them."""
        while True:
            while self.fast_path and (patient := self.fast_path.take(self.cursor)):
                self._root_stage = _RECORDS
                yield patient
            known, record_type = len(self.root.findings), self.record_type
            name = self._peek()
            patient = self._root_child() if name else None
            if self.fast_path and self.record_type != record_type:
                # What it has proved holds for one record type.
                self.fast_path = FastPath(self._builder, self._prefix)
            late = self.root.findings[known:]
            del self.root.findings[known:]
            yield from late
            if patient:
                yield patient
            if not name:
                self.cursor.leave()
                return

    def _read_attributes(self, node: Node) -> None:
        root, model = self.root, self.model
        for name, value in node.attributes(node.element).items():
            if name in header.ATTRIBUTE_FIELDS:
                if (aliases := self.options.uri_aliases) and name.endswith("DictionaryUri"):
                    value = " ".join(dict.fromkeys(aliases.get(u, u) for u in value.split()))
                vars(root)[header.ATTRIBUTE_FIELDS[name]] = value
            else:
                root.extra_attributes[name] = value
        root._notes.prefixes = {uri: p for p, uri in node.element.nsmap.items() if p}
        self._builder.record_type = root.record_type
        found = []
        if self._namespace != NAMESPACE:
            found.append(error("missing-namespace", None, f'{ROOT} needs xmlns="{NAMESPACE}"'))
        for name in ("baseDictionaryUri", "recordType"):
            if node.element.get(name) is None:
                found.append(header.missing_attribute(name))
        if header.too_many_uris(root.user_dictionary_uri, root.specification_version):
            message = "several user dictionaries need specificationVersion 1.2 or later"
            found.append(error("bad-attribute", None, message))
        found += [*header.header_findings(model, root), *header.attribute_findings(root, ROOT)]
        self._builder.report(root, node.line, found)

    def _peek(self) -> str | None:
        name = self.cursor.peek()
        for line, text in self.cursor.stray:
            self._grow_root(len(text), line)
            self._keep_text(self.root, ROOT, text, line)
        self.cursor.stray.clear()
        return name

    def _root_child(self) -> Record | None:
        node = self.cursor.read()
        if node.element.tag == self._record_tags[ROOT]:
            self._root_stage = _RECORDS
            return self._record(node, node.element, PATIENT)
        self._grow_root(len(node.source), node.line)
        self._root_stage = self._child(self.root, ROOT, node, node.element, self._root_stage)
        return None

    def _grow_root(self, size: int, line: int) -> None:
        self._root_size += size
        self._root_children += 1
        self._root_line = line
        if self._root_size > MAX_RECORD_CHARS or self._root_children > MAX_RECORD_ELEMENTS:
            cause = (
                f"what {ROOT} holds outside its Patient elements is over the limit of "
                f"{MAX_RECORD_CHARS:,} characters or {MAX_RECORD_ELEMENTS:,} elements"
            )
            raise ReadError(self.cursor.name, line, cause)

    def _record(self, node: Node, element: Element, parent: str) -> Record:
        line = node.line_of(element)
        record = self._builder.new(parent, line)
        if element.attrib:
            record.extra_attributes.update(node.attributes(element))
            self._builder.report(record, line, header.attribute_findings(record, parent))
        if element.text and element.text.strip(SPACE):
            self._keep_text(record, parent, node.text(element.text), line)
        stage = _ITEMS
        for child in element:
            if child.tag == self._record_tags[parent]:
                stage = _RECORDS
                add_tumor(record, self._record(node, child, TUMOR))
            else:
                stage = self._child(record, parent, node, child, stage)
            if (tail := child.tail) and tail.strip(SPACE):
                self._keep_text(record, parent, node.text(tail), node.line_of(child))
        return record

    def _child(self, record: Record, parent: str, node: Node, child: Element, stage: int) -> int:
        """Keep an Item or an extension. Returns how far the parent has come in its order."""
        item_id = child.get("naaccrId") if child.tag == self._item_tag else None
        if item_id and (item_id := node.text(item_id).strip(SPACE)) and not len(child):
            kind = _ITEMS
            number = child.get("naaccrNum")
            number = number and node.text(number)
            found = self._builder.add(record, parent, item_id, node.text(child.text), number)
            if len(child.attrib) > 1 + (number is not None):
                found += self._item_attribute_findings(child, item_id)
        else:
            item_id = None
            xml = node.serialize(child)
            record.extensions.append(xml)
            namespace, name = split_tag(child.tag)
            foreign = namespace not in ("", NAMESPACE, self._namespace)
            # A misplaced element is one fault, and does not put its neighbours out of order.
            kind = _EXTENSIONS if foreign else stage
            found = [] if foreign else [misplaced(name, parent)]
            found += character_findings(None, "an extension", xml)
        if kind < stage:
            last = {ROOT: ", then Patient elements", PATIENT: ", then Tumor elements", TUMOR: ""}
            message = (
                f"{item_id or 'an extension'} is out of order: "
                f"{parent} holds Item elements, then extensions{last[parent]}"
            )
            found.append(error("bad-structure", item_id, message))
        if found:
            self._builder.report(record, node.line_of(child), found)
        return max(kind, stage)

    def _item_attribute_findings(self, child: Element, item_id: str) -> Iterator[Finding]:
        for name in child.attrib:
            if name not in ("naaccrId", "naaccrNum"):
                message = f"{item_id} has the attribute {split_tag(name)[1]}, which is not kept"
                yield error("bad-attribute", item_id, message)

    def _keep_text(self, record: Record, parent: str, text: str, line: int) -> None:
        record.extensions.append(escape(text.strip(SPACE)))
        self._builder.report(record, line, extension_findings(record.extensions[-1], parent))
