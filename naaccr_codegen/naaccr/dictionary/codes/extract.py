"""Makes each version's codebook from NAACCR's item pages and SEER's code lists."""

import csv
import io
import re
import zipfile
from collections.abc import Mapping
from pathlib import PurePosixPath
from typing import Any

from naaccr_codegen.naaccr.dictionary.codes.histology import HISTOLOGY, joined_terms
from naaccr_codegen.naaccr.dictionary.codes.lists import HISTOLOGY_LIST, is_of_one_state
from naaccr_codegen.naaccr.dictionary.codes.pages import Page, read_page
from naaccr_codegen.runtime.naaccr.codes import BLANK, Range

#: The pattern of the files that are read, by their path in the imsweb/layout repository.
SOURCE = (
    r"docs/(?:naaccr-documentation/naaccr(?P<pages>{pages})/\w+\.html"
    r"|naaccr-lookups/naaccr-lookups-(?P<lists>{lists})\.zip)"
)
_ANY_SOURCE = re.compile(SOURCE.format(pages="[0-9]+", lists="[0-9]+"))

_PARTIAL_HEADING = re.compile(r"in addition|specific codes|published|appendix", re.IGNORECASE)
_GAP = re.compile(r"\.+|nn|YYYYMMDD")
_CODE = re.compile(r"[\w.]+\*?|\([a-z]+\)")
# Such as Z14.0 - Z22.9. Values have no point, so as a range it would take in Z017.
_ICD_10_SPAN = re.compile(r"[A-Z][0-9]{2}\.[0-9]+ *-.*")
# Such as (01-29), which heads the codes that follow.
_GROUP = re.compile(r"\([0-9]+-[0-9]+\)")
# A longer item with fewer codes, and no range, lists only its special values.
_FEWEST_CODES = 6
# These pages look complete, and are not. Each item is named by the start of its id.
_PARTIAL = (
    # The ordinary values are listed elsewhere, or depend on the site.
    *("censusOccCode", "county", "seerSiteSpecificFact", "stateAtDx", "tumorMarker"),
    # Versions come out between the editions of the pages.
    *("naaccrRecordVersion", "pediatricIdVersion", "schemaIdVersion", "torontoVersionNumber"),
    # A code is misprinted or missing.
    *("derivedSeerClinStgGrp", "derivedSeerCmbStgGrp", "derivedSeerPathStgGrp", "figoStage"),
    "measuredBasalDiameter",
    # SEER's lists have further codes, which older cases hold.
    *("computedEthnicity", "ihsLink", "ruralurbanContinuum", "rxHospRadiation"),
    *("rxSummSurgicalMargins", "tnmEditionNumber"),
    # The notes allow further codes for older cases.
    *("rxSummBrm", "rxSummHormone"),
)
# These had codes in use, and in SEER's lists, before their pages did.
_LAGGING = ("ruca", "uric")

_Texts = dict[str, Any]


def extract(files: Mapping[str, bytes], version: str) -> dict[str, list[_Texts]]:
    """A codebook's `items` and `retired`. `files` are all those that match SOURCE."""
    pages: dict[str, dict[str, bytes]] = {}
    archives = {}
    for path, content in sorted(files.items()):
        if (found := _ANY_SOURCE.fullmatch(path)) and found["pages"]:
            pages.setdefault(found["pages"] + "0", {})[PurePosixPath(path).stem] = content
        elif found:
            archives[found["lists"]] = content
    # The lists begin with version 24.
    nearest = min(archives, key=lambda other: abs(int(other) - int(version)), default=None)
    lists = _lists(archives[nearest]) if nearest else {}
    earlier = _ids_by_number({v: named for v, named in pages.items() if v < version})
    items, retired = [], []
    for name, content in pages[version].items():
        page = read_page(content)
        number = page.number("Item #")
        if name.isdigit():  # A retired item's page has its number for a name.
            known = {"id": earlier.get(name), "year_retired": page.year("Retired")}
            retired.append(_filled({"number": number} | known | _texts(page)))
        else:
            codes = _codes(name, page, lists.get(name, {}))
            items.append(_filled({"id": name, "number": number} | _texts(page) | codes))
    return {"items": items, "retired": sorted(retired, key=lambda item: item["number"])}


def _filled(texts: _Texts) -> _Texts:
    return {name: value for name, value in texts.items() if value}


def _ids_by_number(pages: Mapping[str, Mapping[str, bytes]]) -> dict[str, str]:
    """The last id that each number had. The number is a page's first cell."""
    return {
        found[1].decode(): name
        for version in sorted(pages)
        for name, content in pages[version].items()
        if not name.isdigit() and (found := re.search(rb"<td[^>]*>([0-9]+)<", content))
    }


def _texts(page: Page) -> _Texts:
    # What the table says beside its codes: the headings of its parts, and loose ranges.
    remarks = [
        ": ".join(filter(None, row)).replace("\n", " ")
        for row in page.rows
        if not _table_for(*row) and re.search(r"\w", row[0] + row[1])
    ]
    if starred := [code[:-1] for code, label in page.rows if label and code.endswith("*")]:
        remarks.append(f"Marked with *: {', '.join(starred)}")
    return {
        **{name: "\n".join(page.sections.get(name, ())) for name in ("description", "rationale")},
        "alternate_names": page.alternate_names,
        "source_of_standard": page.summary.get("Source of Standard"),
        "year_implemented": page.year("Implemented"),
        "code_notes": "\n".join([*dict.fromkeys(remarks), *page.sections.get("code_notes", ())]),
    }


def _table_for(code: str, label: str) -> str | None:
    """Whether a row belongs in `codes` or in `ranges`, or holds no code."""
    if not label or _GAP.fullmatch(code) or _ICD_10_SPAN.fullmatch(code):
        return None
    return "ranges" if Range.parse(code) else "codes" if _CODE.fullmatch(code) else None


def _codes(item_id: str, page: Page, listed: Mapping[str, str]) -> _Texts:
    tables: dict[str, dict[str, str]] = {"codes": {}, "ranges": {}}
    for code, label in page.rows:
        if table := _table_for(code, label):
            key = BLANK if code.lower() == "blank" else code.removesuffix("*")
            tables[table].setdefault(key, label)
    if _is_complete(item_id, page, tables):
        lags = item_id.startswith(_LAGGING) and listed.keys() - tables["codes"].keys()
        return {**tables, "complete": not lags}
    spans = [span for text in tables["ranges"] if (span := Range.parse(text))]
    more = {
        code: label
        for code, label in listed.items()
        if code not in tables["codes"] and _table_for(code, label) == "codes"
        if code.lower() != "blank" and not any(code in span for span in spans)
    }
    # ICD-O has had the same sites since 1990. No other of SEER's lists is known to be whole.
    return {**tables, "listed": more, "complete": item_id == "primarySite" and bool(more)}


def _is_complete(item_id: str, page: Page, tables: Mapping[str, Mapping[str, str]]) -> bool:
    codes = tables["codes"].keys() - {BLANK}
    if item_id.startswith(_PARTIAL) or _PARTIAL_HEADING.search(page.heading):
        return False
    for code, label in page.rows:
        # A row that gives no code may stand for any.
        is_unread = code and label and not _table_for(code, label) and not _GROUP.fullmatch(code)
        # A code that lost its label is in no table, and is valid all the same.
        is_bare = code.isdecimal() and not label and code not in codes
        if is_unread or is_bare or _GAP.fullmatch(code):
            return False
    if tables["ranges"]:
        return True
    if page.number("Length") == 1:
        return len(tables["codes"]) > 1  # A flag has one code, and the blank.
    # Letters alone are the custom codes among those of states and countries.
    return len(codes) >= _FEWEST_CODES and not all(code.isalpha() for code in codes)


def _lists(archive: bytes) -> dict[str, dict[str, str]]:
    lists = {}
    with zipfile.ZipFile(io.BytesIO(archive)) as opened:
        for path in map(PurePosixPath, opened.namelist()):
            # The causes of death are 8 MB, which `--codes` can bring.
            is_wanted = path.stem != "causeOfDeath" and not is_of_one_state(path.stem)
            if path.suffix == ".csv" and is_wanted:
                rows = csv.reader(io.StringIO(opened.read(str(path)).decode("utf-8-sig")))
                pairs = [(r[0].strip(), " ".join(r[1].split())) for r in rows if len(r) == 2]
                lists[path.stem] = dict(pairs)
    return lists | {HISTOLOGY: joined_terms(lists.get(HISTOLOGY_LIST, {}))}
