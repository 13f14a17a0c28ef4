"""The names of a package's datasets, and of the fields of its Python classes."""

import builtins
import hashlib
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from naaccr_codegen.cdisc.dictionary.model import Define
from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.naming import WINDOWS_DEVICE, field_name, field_names
from naaccr_codegen.runtime.cdisc.definitions import Dataset, by_name
from naaccr_codegen.runtime.cdisc.records import Record
from naaccr_codegen.runtime.cdisc.rows import EXTRAS

#: The names that a package exports beside its classes.
EXPORTS = (
    *("CODE_LISTS", "DATASETS", "METADATA_VERSION_OID", "STUDY_OID"),
    *("CodeList", "Dataset", "Date", "DateTime", "Finding", "Float", "Header", "Integer"),
    *("ReadError", "Reader", "Record", "Time", "Variable", "WriteError"),
    *("read_dataset", "validate", "validate_file", "write_dataset"),
)
# Linters refuse l, I and O, which look like digits.
_OUR_FIELDS = frozenset({"l", *dir(Record), *EXTRAS})
_OUR_CLASSES = frozenset({"I", "O", "DEFINITIONS", "Mapping", *EXPORTS, *dir(builtins)})


def named_datasets(define: Define) -> dict[str, Dataset]:
    """The datasets, by the name that their class, schema types and layout files share."""
    datasets = define.study.datasets.values()
    plain = {dataset.oid: _class_name(dataset.name) for dataset in datasets}
    counts = Counter(name.lower() for name in plain.values())
    named = {}
    for dataset in datasets:
        name = plain[dataset.oid]
        if counts[name.lower()] > 1:
            name += "_" + hashlib.sha256(ascii(dataset.oid).encode()).hexdigest()[:8]
        named[name] = dataset
    return named


def _class_name(name: str) -> str:
    name = re.sub(r"[^A-Za-z0-9]", "_", name)[:64]
    name = name[0].upper() + name[1:] if name[0].isalpha() else f"Dataset_{name}"
    # A class also names its layout files.
    return f"{name}_" if name in _OUR_CLASSES or WINDOWS_DEVICE.fullmatch(name) else name


def field_of(variable: str, rename: Mapping[str, str]) -> str:
    # A name in capitals is one word: TRT01P is trt01p.
    spelled = variable.lower() if variable.isupper() else variable
    return rename.get(variable) or field_name(spelled, _OUR_FIELDS)


def with_fields(dataset: Dataset, rename: Mapping[str, str]) -> Dataset:
    """The dataset with a field for each variable. Two that would share one are an error."""
    chosen = {name: field_of(name, rename) for name in dataset.variables}
    try:
        fields = field_names(dataset.variables, _OUR_FIELDS, chosen)
    except CodegenError as error:
        raise CodegenError(f"{dataset.name}: {error}") from None
    variables = (replace(v, field=fields[name]) for name, v in dataset.variables.items())
    return replace(dataset, variables=by_name(*variables))
