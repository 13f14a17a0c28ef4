"""The items that identify a tumor, for `--append`, `--replace` and `compare`."""

from collections.abc import Mapping, Sequence

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.naaccr.data.common.item_ids import item_ids
from naaccr_codegen.runtime.naaccr.cases import PATIENT_ID
from naaccr_codegen.runtime.naaccr.items import RECORD_VERSION
from naaccr_codegen.runtime.naaccr.model import Model

TUMOR_NUMBER = "tumorRecordNumber"
#: It has the facility, since each hospital numbers its own patients.
DEFAULT_KEY = ("reportingFacility", PATIENT_ID, TUMOR_NUMBER)


def key_ids(named: Sequence[str], model: Model, aliases: Mapping[str, str]) -> list[str]:
    """The ids that `--key` names, or else the default ones."""
    ids = item_ids("--key", named or DEFAULT_KEY, model, aliases)
    for item_id in {"recordType", RECORD_VERSION}.intersection(ids):
        raise CodegenError(f"--key: {item_id} is about a file, and cannot identify a tumor")
    return ids
