"""Reads Dataset-XML as a stream of rows."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from ..common.decoding import text_chunks
from ..common.errors import ReadError
from ..common.findings import Finding, error, quoted, warning
from ..common.limits import MAX_RECORD_CHARS, MAX_RECORD_ELEMENTS
from ..common.sources import Member
from ..common.xmlcursor import XmlCursor
from ..common.xmlparse import Node, split_tag
from ..common.xmltext import SPACE, escape
from . import extensions, header
from .checker import Checker
from .definitions import Dataset, Study
from .extensions import CLINICAL, CONTAINERS, DATA, ODM, REFERENCE
from .fastpath import FastPath
from .header import Header, Place
from .rows import Clean, Events, Row, placed, undefined_dataset, unknown_dataset
from .xml_record import RecordParser, clean_row

_SEQUENCE = re.compile(r"[ \t\n]*[+-]?[0-9]{1,18}[ \t\n]*")


class IsDefine(ReadError):
    """The file holds metadata where data was expected."""


def xml_events(
    study: Study, member: Member, show_values: bool, encoding: str | None, clean: Clean | None
) -> Events:
    cursor = XmlCursor(member.name, text_chunks(member, encoding))
    yield from _Document(study, cursor, show_values, clean).events()


def _says_dataset(root: Node) -> bool:
    return header.VERSION_ATTRIBUTE in root.element.attrib


class _Numbers:
    """The sequence numbers so far. While they count up from 1, they take no memory."""

    def __init__(self) -> None:
        self.records = self._run = 0
        self._others: set[int] = set()

    def is_new(self, number: int) -> bool:
        if 1 <= number <= self._run or number in self._others:
            return False
        if number == self._run + 1:
            self._run = number
        else:
            self._others.add(number)
        return True


class _Document:
    def __init__(
        self, study: Study, cursor: XmlCursor, show_values: bool, clean: Clean | None
    ) -> None:
        self._study, self._cursor, self._show_values = study, cursor, show_values
        self._clean = clean
        self._header = Header()
        self._place: Place = "before data"
        self._kept_chars = 0
        #: By ItemGroupOID, for the datasets that were met.
        self._checks: dict[str, tuple[Checker, _Numbers]] = {}
        self._pending: list[Finding] = []

    def events(self) -> Iterator[Header | Row | Finding]:
        """The header comes once all that precedes the first record is in it."""
        rows = self._rows()
        try:
            first = next(rows, None)
            yield self._header
            if first:
                yield from self._flush()
                yield first
            for row in rows:
                if self._pending:
                    yield from self._flush()
                yield row
        except IsDefine:
            raise
        except ReadError:
            yield from self._flush()
            raise
        yield from self._flush()

    def _flush(self) -> list[Finding]:
        found, self._pending = self._pending, []
        return found

    def _report(self, line: int, findings: Iterable[Finding]) -> None:
        self._pending += [replace(f, line=line, file=self._cursor.name) for f in findings]

    def _rows(self) -> Iterator[Row]:
        cursor = self._cursor
        root = self._enter_root()
        while name := self._peek("ODM"):
            if self._own_name(root, name) in CONTAINERS:
                yield from self._container()
            elif self._own_name(root, name) == "Study" and not _says_dataset(root):
                cause = "this is a define.xml or other ODM metadata, not Dataset-XML data"
                raise IsDefine(cursor.name, cursor.line, cause)
            else:
                node = cursor.read()
                self._keep("ODM", node.line, node.serialize(node.element))
        cursor.leave()
        if self._place == "before data":
            message = f"ODM holds neither {CLINICAL} nor {REFERENCE}"
            self._report(root.line, [warning("bad-structure", None, message)])

    def _enter_root(self) -> Node:
        cursor = self._cursor
        while len(cursor.text) < len("<?xml ") and cursor.more():
            pass
        is_declared = re.match(r"<\?xml\s", cursor.text)
        root = cursor.enter()
        self._namespace, name = split_tag(root.element.tag)
        if name != "ODM":
            cause = f"this is not Dataset-XML: the root element is {quoted(name)}, not ODM"
            raise ReadError(cursor.name, root.line, cause)
        if not is_declared:
            message = 'the first line must be like <?xml version="1.0" encoding="UTF-8"?>'
            self._report(1, [warning("missing-declaration", None, message)])
        attributes = root.attributes(root.element)
        found = list(header.fixed_findings(attributes))
        if self._namespace != ODM:
            found.insert(0, error("missing-namespace", None, f'ODM needs xmlns="{ODM}"'))
        for name, value in attributes.items():
            if name in header.ROOT_FIELDS:
                setattr(self._header, header.ROOT_FIELDS[name], value)
            elif name not in header.FIXED_ATTRIBUTES:
                self._header.extra_attributes[name] = value
        found += header.root_findings(self._study, self._header)
        found += extensions.attribute_findings("ODM", self._header.extra_attributes)
        self._report(root.line, found)
        return root

    def _own_name(self, parent: Node, name: str) -> str:
        """The local name of a child, or nothing if its prefix makes it foreign."""
        prefix, _, local = name.rpartition(":")
        namespace = parent.element.nsmap.get(prefix or None, "" if prefix else self._namespace)
        return local if namespace == self._namespace else ""

    def _peek(self, parent: str) -> str | None:
        name = self._cursor.peek()
        for line, text in self._cursor.stray:
            self._keep(parent, line, escape(text))
        self._cursor.stray.clear()
        return name

    def _keep(self, parent: str, line: int, xml: str) -> None:
        self._kept_chars += len(xml)
        kept = self._header.extensions
        if self._kept_chars > MAX_RECORD_CHARS or len(kept) >= MAX_RECORD_ELEMENTS:
            cause = (
                "what the file holds outside its ItemGroupData elements is over the limit of "
                f"{MAX_RECORD_CHARS:,} characters or {MAX_RECORD_ELEMENTS:,} elements"
            )
            raise ReadError(self._cursor.name, line, cause)
        kept.append((self._place, xml))
        self._report(line, extensions.element_findings(parent, xml))

    def _container(self) -> Iterator[Row]:
        cursor = self._cursor
        node = cursor.enter()
        container = split_tag(node.element.tag)[1]
        self._container_attributes(node, container)
        prefix = f"{node.element.prefix}:" if node.element.prefix else ""
        data = next((f"{p}:" for p, uri in node.element.nsmap.items() if p and uri == DATA), None)
        fast: tuple[FastPath, Dataset] | None = None
        while True:
            while fast and (plain := fast[0].take(cursor)):
                row = Row(fast[1], plain.values, None, plain.line)
                yield self._checked(row, plain.sequence, plain.lines)
            if not self._peek(container):
                break
            child = cursor.read()
            if split_tag(child.element.tag) != (self._namespace, "ItemGroupData"):
                self._keep(container, child.line, child.serialize(child.element))
                continue
            row = self._record(child, container)
            if fast is None and data and split_tag(node.element.tag)[0] == self._namespace:
                fast = FastPath(row.dataset, prefix, data), row.dataset
            yield row
        cursor.leave()
        self._place = "after data"

    def _container_attributes(self, node: Node, container: str) -> None:
        is_first = self._place == "before data"
        own = self._header if is_first else Header()
        own.reference_data = container == REFERENCE
        for name, value in node.attributes(node.element).items():
            if name in header.CONTAINER_FIELDS:
                setattr(own, header.CONTAINER_FIELDS[name], value)
            else:
                self._header.data_attributes[name] = own.data_attributes[name] = value
        found = list(header.container_findings(self._study, own, container))
        found += extensions.attribute_findings(container, own.data_attributes)
        if split_tag(node.element.tag)[0] != self._namespace:
            found.append(error("missing-namespace", None, f'{container} needs xmlns="{ODM}"'))
        if not is_first:
            message = f"a file holds one dataset, in one {CLINICAL} or one {REFERENCE}"
            found.append(error("bad-structure", None, message))
        self._report(node.line, found)
        self._place = "before records" if is_first else "after records"

    def _record(self, node: Node, container: str) -> Row:
        self._place = "after records"
        oid = node.text(node.element.get("ItemGroupOID"))
        known = self._study.datasets.get(oid)
        dataset = known or unknown_dataset(oid)
        parser = RecordParser(self._cursor.name, node, dataset, known is not None)
        if oid not in self._checks:
            self._report(node.line, self._dataset_findings(dataset, known is not None, container))
            if len(self._checks) >= MAX_RECORD_ELEMENTS:
                cause = f"the file names more than {MAX_RECORD_ELEMENTS:,} datasets"
                raise ReadError(self._cursor.name, node.line, cause)
            self._checks[oid] = Checker(dataset, self._show_values), _Numbers()
        return self._checked(parser.row, parser.sequence, parser.lines)

    def _dataset_findings(self, dataset: Dataset, is_known: bool, within: str) -> Iterator[Finding]:
        """The findings on a dataset as a whole, reported at its first record."""
        wanted = REFERENCE if dataset.reference_data else CLINICAL
        if not dataset.oid:
            yield error("bad-attribute", None, "ItemGroupData needs an ItemGroupOID attribute")
        elif not is_known:
            yield undefined_dataset(dataset)
        elif within != wanted:
            flag = "Yes" if dataset.reference_data else "No"
            message = f'{dataset.name} has IsReferenceData="{flag}", so it belongs in {wanted}'
            yield error("wrong-container", None, message)
        if self._checks and dataset.oid:
            first = quoted(next(iter(self._checks)))
            message = f"a file holds one dataset, but {quoted(dataset.oid)} follows {first}"
            yield error("mixed-datasets", None, message)

    def _checked(self, row: Row, sequence: str | None, lines: Callable[[], dict[str, int]]) -> Row:
        checker, numbers = self._checks[row.dataset.oid]
        row.file = self._cursor.name
        row.number = numbers.records = numbers.records + 1
        if self._clean:
            clean_row(row, self._clean)
        found = checker.findings(row.values)
        if sequence is None or not _SEQUENCE.fullmatch(sequence):
            message = "ItemGroupData needs a data:ItemGroupDataSeq that is a whole number"
            found.append(error("bad-attribute", None, message))
        elif not numbers.is_new(int(sequence)):
            message = f"an earlier record has the ItemGroupDataSeq {sequence.strip(SPACE)} too"
            found.append(error("duplicate-sequence", None, message))
        if found or row.findings:
            at = lines()
            found = [*row.findings, *(replace(f, line=at.get(f.item or "")) for f in found)]
            row.findings = placed(found, row, self._show_values)
            row.findings.sort(key=lambda finding: finding.line or 0)
        return row
