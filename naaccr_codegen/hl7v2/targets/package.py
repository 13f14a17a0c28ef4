"""The blueprint of a package of HL7 v2 types."""

from naaccr_codegen.engine.package_version import bundled
from naaccr_codegen.engine.standard import Blueprint
from naaccr_codegen.hl7v2.dictionary.loader import TypeTable


def blueprint(table: TypeTable) -> Blueprint:
    return Blueprint(
        package="naaccr_epath",
        version="2.5.1",
        summary="HL7 v2.5.1 data types and ORU^R01 messages, under NAACCR's e-path usage rules.",
        inputs=(table.file,),
        subject=table,
        pinned=bundled("hl7v2.csv"),
    )
