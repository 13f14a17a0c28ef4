"""A define.xml, once loaded."""

from collections.abc import Mapping
from dataclasses import dataclass

from naaccr_codegen.engine.inputs import InputFile
from naaccr_codegen.runtime.cdisc.definitions import Study


@dataclass(frozen=True)
class Define:
    """A loaded define.xml. Its variables get their field names only in a package."""

    file: InputFile
    name: str
    study: Study
    #: By the OID of an ItemGroupDef or ItemDef: from each Alias's Context to its Name.
    aliases: Mapping[str, Mapping[str, str]]
    #: The OIDs of the datasets that have HasNoData, and so no file.
    without_data: frozenset[str] = frozenset()
    #: The OIDs of the datasets that have a key beyond their variables, as in a SUPP dataset.
    partial_keys: frozenset[str] = frozenset()
