"""The blueprint of a package of HL7 v3 types."""

from naaccr_codegen.engine.package_version import bundled
from naaccr_codegen.engine.standard import Blueprint
from naaccr_codegen.hl7v3.dictionary.model import TypeTable


def blueprint(table: TypeTable) -> Blueprint:
    return Blueprint(
        package="hl7v3_types",
        version="3.0",
        summary="The data types of the early HL7 v3 XML draft, not of the normative standard.",
        inputs=(table.file,),
        subject=table,
        pinned=bundled("hl7v3.toml"),
    )
