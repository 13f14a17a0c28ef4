"""Generate typed Python packages from clinical data dictionaries.

The names in `__all__`, and `naaccr_codegen.spark`, are public. Every other module is private.
"""

from naaccr_codegen.api.comparing import compare
from naaccr_codegen.api.conversion import Conversion, convert, migrate
from naaccr_codegen.api.dictionaries import Dictionary, diff, lint, load
from naaccr_codegen.api.frames import read_batches, read_table
from naaccr_codegen.api.packages import generate
from naaccr_codegen.api.validation import validate
from naaccr_codegen.engine.case_changes import CaseChange, CaseComparison
from naaccr_codegen.engine.comparison import Comparison
from naaccr_codegen.engine.entries import Change, Entry
from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.output import Difference, Result
from naaccr_codegen.engine.version import VERSION
from naaccr_codegen.runtime.common.findings import Finding

__version__ = VERSION
__all__ = [
    "CaseChange",
    "CaseComparison",
    "Change",
    "CodegenError",
    "Comparison",
    "Conversion",
    "Dictionary",
    "Difference",
    "Entry",
    "Finding",
    "Result",
    "__version__",
    "compare",
    "convert",
    "diff",
    "generate",
    "lint",
    "load",
    "migrate",
    "read_batches",
    "read_table",
    "validate",
]
