"""The programs that are timed: `python naaccr_loops.py PROGRAM FILE [FOLDER]`.

FOLDER holds a generated package called `timed`; for `table`, the dictionaries.
"""

from __future__ import annotations

import importlib
import sys
from typing import Any

_NAMESPACE = "{http://naaccr.org/naaccrxml}"
_DATABASE = "timed.sqlite"


def baseline(path: str) -> None:
    """B: the loop that people write by hand. It validates nothing."""
    etree = importlib.import_module("lxml.etree")
    item, tumor = _NAMESPACE + "Item", _NAMESPACE + "Tumor"
    count = 0
    for _, element in etree.iterparse(path, tag=_NAMESPACE + "Patient"):
        patient = {i.get("naaccrId"): i.text for i in element.iterchildren(item)}
        tumors = [
            {i.get("naaccrId"): i.text for i in t.iterchildren(item)}
            for t in element.iterchildren(tumor)
        ]
        count += len(patient) + len(tumors)
        element.clear()
        while element.getprevious() is not None:
            del element.getparent()[0]
    print(count)


def read(path: str, folder: str) -> None:
    with _package(folder).read_xml(path) as cases:
        print(sum(len(patient.findings) + len(patient.tumors) for patient in cases))


def copy(path: str, folder: str) -> None:
    naaccr = _package(folder)
    with naaccr.read_xml(path) as cases:
        print(naaccr.write_xml(f"{folder}/copy.xml", cases.root, cases))


def store(path: str, folder: str) -> None:
    """Fills a new database."""
    naaccr, database = _package(folder), importlib.import_module("timed.database")
    importlib.import_module("pathlib").Path(folder, _DATABASE).unlink(missing_ok=True)
    with naaccr.read_xml(path) as cases, _engine(folder).begin() as connection:
        database.metadata.create_all(connection)
        print(database.write(connection, cases.root, cases))


def fetch(_: str, folder: str) -> None:
    """Reads the database that `store` has filled."""
    _package(folder)
    database = importlib.import_module("timed.database")
    with _engine(folder).connect() as connection, database.read(connection) as cases:
        print(sum(len(patient.findings) + len(patient.tumors) for patient in cases))


def table(path: str, *folders: str) -> None:
    read_table = importlib.import_module("naaccr_codegen").read_table
    print(read_table(path, dictionary_path=folders).num_rows)


def rust(path: str) -> None:
    """xml2arrow: a table of patients' items and one of tumors', a row for each. No checks."""
    tables = []
    for parent, levels in (("Patient", ["patient"]), ("Patient/Tumor", ["patient", "tumor"])):
        place = f"/NaaccrData/{parent}"
        fields = [
            {"name": name, "xml_path": f"{place}/{tail}", "data_type": "Utf8", "nullable": True}
            for name, tail in (("id", "Item/@naaccrId"), ("value", "Item"))
        ]
        tables.append({"name": levels[-1], "xml_path": place, "levels": levels, "fields": fields})
    with open(config := f"{path}.yaml", "w", encoding="utf-8") as stream:  # noqa: PTH123
        importlib.import_module("json").dump({"tables": tables}, stream)
    batches = importlib.import_module("xml2arrow").XmlToArrowParser(config).parse(path)
    print(sum(batch.num_rows for batch in batches.values()))


def _engine(folder: str) -> Any:
    return importlib.import_module("sqlalchemy").create_engine(f"sqlite:///{folder}/{_DATABASE}")


def _package(folder: str) -> Any:
    sys.path.insert(0, folder)
    return importlib.import_module("timed")


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
