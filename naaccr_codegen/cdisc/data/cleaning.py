"""`--trim` and `--missing` for Dataset-XML, Dataset-JSON and SAS transport."""

from collections import Counter
from collections.abc import Iterator

from naaccr_codegen.engine.options.data import DataOptions
from naaccr_codegen.engine.tables.trimming import Trimmer, trim_note
from naaccr_codegen.runtime.cdisc.definitions import Variable
from naaccr_codegen.runtime.common.findings import counted

_MOST_NAMED = 10


class Cleaner:
    """Changes the values of one file as the options say, and counts them."""

    def __init__(self, options: DataOptions) -> None:
        self._trimmer = Trimmer() if options.trim else None
        self._missing = frozenset(options.missing) - {""}
        #: By variable, the values that were read as missing, and those that are terms.
        self._unset: Counter[str] = Counter()
        self._terms: Counter[str] = Counter()

    def __call__(self, variable: Variable | None, value: str) -> str:
        if self._trimmer:
            value = self._trimmer(value)
        if value not in self._missing:
            return value
        # Quotes cannot protect a value here, as they do in a table. A code list does.
        is_term = variable is not None and _is_term(variable, value)
        (self._terms if is_term else self._unset)[variable.name if variable else "others"] += 1
        return value if is_term else ""

    def notes(self) -> Iterator[str]:
        if self._trimmer and self._trimmer.count:
            yield trim_note(self._trimmer.count)
        if self._unset:
            yield f"--missing made {_counted(self._unset, 'missing')}"
        if self._terms:
            yield f"--missing kept {_counted(self._terms, 'that a code list has as a term')}"


def _is_term(variable: Variable, value: str) -> bool:
    meanings = (variable, *(level.variable for level in variable.value_levels))
    return any(meaning._term(value) is not None for meaning in meanings)


def _counted(counts: Counter[str], words: str) -> str:
    named = [f"{name} {count:,}" for name, count in counts.most_common(_MOST_NAMED)]
    more = ", ..." if len(counts) > _MOST_NAMED else ""
    return f"{counted(counts.total(), 'value')} {words}: {', '.join(named)}{more}"
