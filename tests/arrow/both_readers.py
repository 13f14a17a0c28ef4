"""Made-up files, and what the columnar reader and lxml read from them. The fuzzer uses this too."""

import io
from unittest.mock import patch

from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.naaccr.data.common.projection import Projection
from naaccr_codegen.naaccr.data.common.thin import Stored
from naaccr_codegen.naaccr.data.read.xml import blocks, columnar
from naaccr_codegen.naaccr.data.read.xml.parallel import XmlBody
from naaccr_codegen.naaccr.dictionary.combine import load_set
from naaccr_codegen.runtime.common.errors import ReadError
from naaccr_codegen.runtime.common.findings import Finding
from naaccr_codegen.runtime.common.sources import open_members
from naaccr_codegen.runtime.naaccr import dicts
from naaccr_codegen.runtime.naaccr.cases import with_cases
from naaccr_codegen.runtime.naaccr.records import Root, line_of, tumors_of
from naaccr_codegen.runtime.naaccr.xml_reader import Document, data_files
from tests.naaccr.both_paths import Trickle
from tests.support import data_xml, item

MODEL = load_set(Request("example", codebook=True), print).model()

_OF_PATIENT = {
    "sex": ["1", "2"],
    "nameLast": ["Lee", "O&apos;Neil", "Åström", "NA"],
    "dateOfBirth": ["1950", "195002", "19500131", "20000229"],
    "birthplaceState": ["AR"],
    "dateOfLastCancerStatus": ["20240901"],
}
_OF_TUMOR = {
    "tumorRecordNumber": ["01", "02"],
    "primarySite": ["C509", "C619"],
    "laterality": ["1", "2", "7"],
    "dateOfDiagnosis": ["2017", "202011", "20241231"],
    "gradeClinical": ["1", "A", "9"],
    "schemaIdVersionCurrent": ["3", "3.1"],
    "reportingFacility": ["0000000007", "7", "A&amp;B"],
    "pathDateSpecCollect1": ["2024-03", "2024-03-15T09:30:00-05:00"],
    "textRemarks": ["a &lt; b &amp;&amp; c > d", 'say "x">\ny', "x&#13;&#10;y", "&amp;lt;"],
}
ODD_VALUES = [
    *("", " ", " 1", "1 ", "1\n", "1\r", "\n1", "\t1", "a\rb", "a\r\r\nb", "é", "é" * 30, "c509"),
    *("&", "&am", "p;", "&amp", "&nope;", "&#49;", "&#x31;", "&#0;", "&#10;", "&#10;a", "a&#13;"),
    *(
        "&#39;&quot;&gt;",
        "]]>",
        "]] >",
        "<",
        "<b/>",
        "<!-- -->1",
        "<?p?>",
        "\x00",
        "a\x1fb",
        "\x7f",
    ),
    *("\ufffe", "\ufffd", "\ufdd0", "\U0001f600", "\x85", "\xa0", "<![CDATA[1]]>", "<![CDATA[<&"),
    *("<![CDATA[</Item>]]>", "<![CDATA[</Item></Patient><Patient><Item naaccrId='sex'>]]>"),
    *("20230229", "20240431", "20241301", "202400", "20240100", "17991231", "21000101", "20241"),
    *("2024010112", "2024-02-30", "2024-01-01T24:00:00Z", "1.", ".5", "1.2.3", "x" * 1001),
]
ODD_MARKUP = [
    *(item("nope", 1), item("oldSex", 1), item("sex", 1), item("primarySite", "C000"), "stray"),
    *(item("registryId", "0000000001"), item("recordType", "I"), item("ki67", "1"), "\ufeff"),
    *('<Item naaccrId="ki67"/>', "<Item naaccrId = 'ki67' >1</Item >", "<Item>1</Item>"),
    *('<Item naaccrNum="3863"\nnaaccrId="ki67">1</Item>', '<Item naaccrId="ki67" a=">">1</Item>'),
    *(
        '<Item naaccrId="ki67" naaccrNum="1">1</Item>',
        '<Item naaccrId="ki67" naaccrId="a">1</Item>',
    ),
    *("<Tumor/>", "<Tumor></Tumor>", "<Patient/>", "<Patient></Patient>", "<!-- </Patient> -->"),
    *(f"<Patient><Tumor>{item('ki67', 1)}</Tumor></Patient>", '<x:a xmlns:x="u:x">1</x:a>'),
    *("<Tumor>", "</Tumor>", "<Patient>", "</Patient>", "</Item>", "<!--", "-->", '<a">em>'),
    *("</NaaccrData>", "</Patient><Patient>", "</Tumor><Tumor>", "</Tumor></Patient><Patient>"),
]


def document(draw, oddities=3, patients=24, record_type="A"):
    """XML with up to so many oddities, which may leave it malformed."""

    def items(choices):
        chosen = draw.sample(sorted(choices), draw.randrange(1, len(choices) + 1))
        return [item(item_id, draw.choice(choices[item_id])) for item_id in chosen]

    pieces = []
    for number in range(patients):
        own_id = item("patientIdNumber", f"{number - draw.choice([0, 0, 0, 1]) + 1:08}")
        pieces += ["<Patient>", *[own_id] * (draw.random() < 0.95)]
        pieces += items(_OF_PATIENT) if draw.random() < 0.5 else [item("sex", 1)]
        for _ in range(draw.choice([0, 1, 1, 1, 2, 3])):
            pieces += ["<Tumor>", *items(_OF_TUMOR), "</Tumor>"]
        pieces.append("</Patient>")
    for _ in range(draw.randint(0, oddities)):
        at = draw.randrange(len(pieces))
        if (tag := pieces[at].partition(">")[0]).startswith("<Item") and draw.random() < 0.6:
            pieces[at] = f"{tag}>{draw.choice(ODD_VALUES)}</Item>"
        else:
            pieces[at : at + (draw.random() < 0.2)] = [draw.choice(ODD_MARKUP)]
    pieces[:0] = [item("registryId", "0000000042")] * (draw.random() < 0.5)
    text = data_xml(draw.choice(["", "\n", "\n  ", " "]).join(pieces), record_type)
    return text.replace("\n", draw.choice(["\n", "\r\n", "\r"]))


def _values(record):
    notes = record._notes
    stored = notes.store.values_of(notes.index) if isinstance(notes, Stored) else {}
    parts = record.repeated_items, record.extensions, record.extra_attributes
    findings = [(finding, finding._details) for finding in record.findings]
    return stored | dicts.flat(record), record.extra_items, parts, line_of(record), findings


def _outcome(make_events, options):
    seen = []
    try:
        for event in with_cases(MODEL, make_events(), options, "<stream>"):
            if isinstance(event, Finding):
                seen.append(event)
            else:
                tumors = () if isinstance(event, Root) else tumors_of(event)
                seen.append([_values(record) for record in (event, *tumors)])
    except ReadError as error:
        seen.append(str(error))
    return seen


def by_lxml(content, options):
    def events():
        document = Document(MODEL, next(data_files(io.BytesIO(content), None)), options)
        document.fast_path = None
        return document.events()

    return _outcome(events, options)


def by_columns(content, options, block_bytes, sizes):
    """Every value, finding and line, and then the error if there is one."""

    def events():
        member = next(open_members(Trickle(content, sizes)))
        projection = Projection(frozenset(["dateOfBirth"]), frozenset(MODEL.items))
        yield from XmlBody(MODEL, member, options, 1).events(projection)

    with patch.object(blocks, "BLOCK_BYTES", block_bytes), patch.object(columnar, "_PAUSE", 0):
        return _outcome(events, options)
