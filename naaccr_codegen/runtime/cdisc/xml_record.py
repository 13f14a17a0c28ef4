"""Makes a row of an ItemGroupData element, whatever it holds."""

import re
from collections.abc import Iterable
from dataclasses import replace

from ..common.findings import Finding, error
from ..common.xmlparse import Element, Node, split_tag
from ..common.xmltext import SPACE, escape
from . import extensions, rules
from .definitions import Dataset
from .header import SEQUENCE_ATTRIBUTE
from .rows import Clean, Row, duplicate_item, unknown_item
from .values import typed

_TYPED_ITEM = re.compile("ItemData[A-Z][A-Za-z0-9]+")


class RecordParser:
    """Turns a record's element into a Row, with findings on its structure alone."""

    def __init__(self, file: str, node: Node, dataset: Dataset, is_known: bool) -> None:
        self.row = Row(dataset, {}, line=node.line)
        self._file, self._node, self._is_known = file, node, is_known
        self._elements: dict[str, Element] = {}
        element = node.element
        self._namespace = split_tag(element.tag)[0]
        attributes = node.attributes(element)
        attributes.pop("ItemGroupOID", None)
        self.sequence = attributes.pop(SEQUENCE_ATTRIBUTE, None)
        if attributes:
            self.row.own_extras().extra_attributes.update(attributes)
            self._report(element, extensions.attribute_findings("ItemGroupData", attributes))
        self._text(element, element.text)
        for child in element:
            self._child(child)
            self._text(child, child.tail)

    def lines(self) -> dict[str, int]:
        known = self.row.dataset._by_oid
        return {
            known[o].name: self._node.line_of(e) for o, e in self._elements.items() if o in known
        }

    def _report(self, element: Element, findings: Iterable[Finding]) -> None:
        for finding in findings:
            line = self._node.line_of(element)
            self.row.findings.append(replace(finding, line=line, file=self._file))

    def _text(self, element: Element, text: str | None) -> None:
        if text and text.strip(SPACE):
            self._keep(element, escape(self._node.text(text).strip(SPACE)))

    def _keep(self, element: Element, xml: str) -> None:
        self.row.own_extras().extensions.append(xml)
        self._report(element, extensions.element_findings("ItemGroupData", xml))

    def _child(self, child: Element) -> None:
        namespace, name = split_tag(child.tag)
        oid = self._node.text(child.get("ItemOID")) if namespace == self._namespace else ""
        if oid and name == "ItemData":
            self._item(child, oid)
        elif oid and _TYPED_ITEM.fullmatch(name) and not len(child) and len(child.attrib) == 1:
            message = f"Dataset-XML has no typed data; write {name} as ItemData with a Value"
            self._report(child, [error("bad-structure", self._name(oid), message)])
            self._add(child, oid, self._node.text(child.text))
        else:
            self._keep(child, self._node.serialize(child))

    def _name(self, oid: str) -> str:
        variable = self.row.dataset._by_oid.get(oid)
        return variable.name if variable else oid

    def _item(self, child: Element, oid: str) -> None:
        value, is_null = child.attrib.pop("Value", None), child.attrib.pop("IsNull", None)
        if is_null is not None and (is_null != "Yes" or value):
            message = f'IsNull of {self._name(oid)} can only be "Yes", and only without a Value'
            self._report(child, [error("bad-attribute", self._name(oid), message)])
        if len(child.attrib) > 1 or len(child) or (child.text or "").strip(SPACE):
            xml = self._node.serialize(child)
            self._report(child, extensions.item_findings(xml))
            if oid in self._elements:
                self.row.own_extras().extensions.append(xml)
            else:
                self.row.own_extras().item_extensions[oid] = xml
        self._add(child, oid, None if value is None else self._node.text(value))

    def _add(self, child: Element, oid: str, value: str | None) -> None:
        row, variable = self.row, self.row.dataset._by_oid.get(oid)
        if self._elements.setdefault(oid, child) is not child:
            self._report(child, [duplicate_item(row.dataset, oid)])
        elif variable is None and self._is_known:
            self._report(child, [unknown_item(row.dataset, oid)])
        if not value:
            self._report(child, [] if value is None else [rules.blank(self._name(oid))])
        else:
            row.add(variable, oid, typed(variable.data_type, value) if variable else value)


def clean_row(row: Row, clean: Clean) -> None:
    """Apply `clean` to every value of a record, also to the unknown and repeated ones."""
    dataset = row.dataset
    row.values = {
        name: typed(dataset.variables[name].data_type, text)
        for name, value in row.values.items()
        if (text := clean(dataset.variables[name], value))
    }
    if extras := row.extras:

        def cleaned(pairs: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
            texts = ((oid, clean(dataset._by_oid.get(oid), value)) for oid, value in pairs)
            return [(oid, text) for oid, text in texts if text]

        extras.extra_items = dict(cleaned(extras.extra_items.items()))
        extras.repeated_items = cleaned(extras.repeated_items)
