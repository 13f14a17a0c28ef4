"""The schema of the types' XML encoding."""

from naaccr_codegen.engine.standard import Output
from naaccr_codegen.hl7v2.dictionary.loader import TypeTable
from naaccr_codegen.runtime.hl7v2.model import PRIMITIVES
from naaccr_codegen.runtime.hl7v2.xml_encoding import EXTRAS_NAMESPACE, NAMESPACE

_XSD = "schema/datatypes.xsd"


def output(table: TypeTable) -> Output:
    context = {
        "composites": table.composites,
        "segments": table.segments,
        "types": table.type_ids,
        "patterns": {n: k._pattern and k._pattern.pattern for n, k in PRIMITIVES.items()},
        "namespace": NAMESPACE,
        "extras_namespace": EXTRAS_NAMESPACE,
    }
    return Output([_XSD], context, schemas={_XSD: "1.0"})
