"""The datasets that hold registry data, and the Aliases that make their define stand alone."""

import base64
from collections.abc import Iterable, Mapping

from naaccr_codegen.cdisc.dictionary.model import Define
from naaccr_codegen.runtime.cdisc.definitions import Dataset, Variable, by_name
from naaccr_codegen.runtime.cdisc.writer import FORMATS
from naaccr_codegen.runtime.naaccr.items import DATA_TYPES, PARENTS, TUMOR, Item

PATIENTS, TUMORS, EXTRAS = "IG.PATIENT", "IG.TUMOR", "IG.EXTRA"
STRUCTURES = {
    PATIENTS: "One record per patient",
    TUMORS: "One record per tumor per patient",
    EXTRAS: "One record per piece of content that has no variable",
}
PATSEQ, TUMSEQ = KEYS = "PATSEQ", "TUMSEQ"
KIND, NAME, VALUE = "KIND", "NAME", "VALUE"
ITEM, EXTENSION, ATTRIBUTE = "item", "extension", "attribute"


def file_names(form: str) -> dict[str, str]:
    return {PATIENTS: f"patient.{form}", TUMORS: f"tumor.{form}", EXTRAS: f"extra.{form}"}


def linked_files(define: Define) -> list[str]:
    """The files that an export wrote with this define."""
    names = (name for form in FORMATS for name in file_names(form).values())
    return [name for name in names if f'href="{name}"'.encode() in define.file.content]


def datasets(items: Iterable[Item]) -> dict[str, Dataset]:
    """The export's datasets. Every item is text, so that zeros and partial dates survive."""
    patient, tumor = (
        Variable(f"KEY.{name}", name, label, "integer", length=12, mandatory=True, key_sequence=at)
        for at, name, label in (
            (1, PATSEQ, "Position of the Patient in the File"),
            (2, TUMSEQ, "Position of the Tumor in the Patient"),
        )
    )
    of_patient, of_tumor = [patient], [patient, tumor]
    for item in items:
        variable = Variable(f"IT.{item.id}", item.id, item.name, "text", length=item.length)
        if item.id not in KEYS:
            (of_tumor if item.parent == TUMOR else of_patient).append(variable)
    of_extra = [
        *(Variable(key.oid, key.name, key.label, "integer", length=12) for key in (patient, tumor)),
        Variable("EXTRA.KIND", KIND, "Item, Extension or Attribute", "text", mandatory=True),
        Variable("EXTRA.NAME", NAME, "Id of the Item or Name of the Attribute", "text"),
        Variable("EXTRA.VALUE", VALUE, "Value or XML Text", "text"),
    ]
    return {
        PATIENTS: Dataset(PATIENTS, "PATIENT", "Patients", by_name(*of_patient)),
        TUMORS: Dataset(TUMORS, "TUMOR", "Tumors", by_name(*of_tumor)),
        EXTRAS: Dataset(EXTRAS, "EXTRA", "Content Without a Variable", by_name(*of_extra)),
    }


def sas_name(number: int) -> str:
    """An item's SASFieldName, made from its number, which is unique and outlives its id."""
    if number < 10**7:
        return f"N{number}"
    # Seven digits of base 32 hold every number that a dictionary may have.
    return "X" + base64.b32encode(number.to_bytes(5, "big")).decode()[1:]


def item_aliases(item: Item, has_column: bool) -> dict[str, object]:
    return {
        "naaccrNum": item.number,
        "parentXmlElement": item.parent,
        "dataType": item.data_type,
        "recordTypes": ",".join(item.record_types),
        "padding": None if item.padding == "none" else item.padding,
        "trim": None if item.trim == "all" else item.trim,
        "startColumn": item.start_column if has_column else None,
        "allowUnlimitedText": "true" if item.allow_unlimited_text else None,
        # The variable's Length grows to the longest text.
        "length": item.length if item.allow_unlimited_text else None,
    }


def item_of(variable: Variable, aliases: Mapping[str, str]) -> Item | None:
    """The reverse of `item_aliases`; None for a variable that is no NAACCR item."""
    parent, data_type = aliases.get("parentXmlElement", ""), aliases.get("dataType", "")
    number, length = _number(aliases, "naaccrNum"), _number(aliases, "length") or variable.length
    if not (number is not None and length and parent in PARENTS and data_type in DATA_TYPES):
        return None
    return Item(
        variable.name,
        number,
        variable.label,
        length,
        data_type,
        parent,
        tuple(aliases.get("recordTypes", "").split(",")),
        padding=aliases.get("padding", "none"),
        trim=aliases.get("trim", "all"),
        start_column=_number(aliases, "startColumn") or None,
        allow_unlimited_text=aliases.get("allowUnlimitedText") == "true",
    )


def _number(aliases: Mapping[str, str], name: str) -> int | None:
    text = aliases.get(name, "")
    return int(text) if text.isascii() and text.isdigit() and len(text) < 10 else None


def is_registry_define(define: Define) -> bool:
    has_datasets = define.study.datasets.keys() >= {PATIENTS, TUMORS}
    return has_datasets and "baseDictionaryUri" in define.aliases.get(PATIENTS, {})
