"""Which versions of a report become cases."""

import tracemalloc
from itertools import permutations

import pytest
from lxml import etree

from naaccr_codegen.hl7v2.data.cases import spool
from tests.hl7v2.samples import obx, report, saved, segment
from tests.support import run

ADDENDUM = "35265-8^Addendum^LN"
FIRST = report("Melanoma", sent="20240305")
CORRECTION = report("Nevus", "C", sent="20240309")


def converted(folder, *texts, options=()):
    """Each patient's texts without their headings, and the remarks. Each text is a file."""
    files = [saved(folder, text, f"{number}.hl7") for number, text in enumerate(texts)]
    result = run("convert", *files, folder / "o.xml", "--to-dictionary", "example", *options)
    assert result.exit_code < 2, result.stderr
    patients = [
        [_words(tumor.findtext("*[@naaccrId='textDxProcPath']") or "") for tumor in tumors]
        for tumors in (
            p.findall("{*}Tumor") for p in etree.parse(folder / "o.xml").iter("{*}Patient")
        )
    ]
    return sorted(map(sorted, patients)), result.stderr


def _words(text):
    return " ".join(line for line in text.splitlines() if line and not line.endswith(":"))


def orders(first, *others):
    """One message with the orders of several."""
    return first + "".join(other[other.index("OBR|") :] for other in others)


def of_specimen(number):
    return [segment("SPM", {1: 1, 2: f"^{number}", 4: "TISS^^HL70487", 17: "20240301"})]


REPLACED, UNSURE = "replaced 1 report by", "warning unsure-version"
NEVUS, BOTH, APART = [["Nevus"]], [["Melanoma", "Nevus"]], [["Melanoma"], ["Nevus"]]
HISTORIES = {
    "corrected": ([FIRST, CORRECTION], NEVUS, REPLACED),
    "corrected twice": (
        [FIRST, report("Wart", "C", sent="20240307"), CORRECTION],
        NEVUS,
        "2 reports",
    ),
    "preliminary": ([report("Wart", "P"), report("Nevus", sent="20240309")], NEVUS, REPLACED),
    "final again": ([FIRST, report("Nevus", sent="20240309")], NEVUS, REPLACED),
    "by its own time, not the message's": (
        [report("Wart", "C", "20240306", "20240320"), report("Nevus", "C", "20240307", "20240308")],
        NEVUS,
        REPLACED,
    ),
    "a final after a correction": (
        [report("Wart", "C", "20240306"), report("Nevus", "F", "20240307")],
        NEVUS,
        REPLACED,
    ),
    "equal times": ([FIRST, report("Nevus", "C", sent="20240305")], NEVUS, REPLACED),
    "no times": ([report("Melanoma", sent=""), report("Nevus", "C", sent="")], NEVUS, REPLACED),
    "equal own times": (
        [report("Wart", "F", "20240305"), report("Nevus", "F", "20240305", "20240306")],
        NEVUS,
        REPLACED,
    ),
    "nothing tells": ([FIRST, report("Nevus", sent="20240305")], BOTH, UNSURE),
    "a day and an hour in it": ([FIRST, report("Nevus", sent="2024030514")], BOTH, UNSURE),
    "an invalid time": ([FIRST, report("Nevus", sent="20241399")], BOTH, UNSURE),
    "zones": (
        [report("Wart", sent="202403051400+0000"), report("Nevus", sent="202403051000-0500")],
        NEVUS,
        REPLACED,
    ),
    "the header's zone": (
        [
            report("Wart", "F", "202403051400", "20240306+0000"),
            report("Nevus", "F", "202403051000", "20240306-0500"),
        ],
        NEVUS,
        REPLACED,
    ),
    "one zone unknown": (
        [report("Melanoma", sent="202403051400+0000"), report("Nevus", sent="202403051500")],
        BOTH,
        UNSURE,
    ),
    "one zone unknown, days apart": (
        [report("Wart", sent="20240301+0000"), report("Nevus")],
        NEVUS,
        REPLACED,
    ),
    "a copy": ([FIRST, FIRST], [["Melanoma"]], "1 report that came a second time"),
    "a copy after the correction": (
        [FIRST, CORRECTION, report("Melanoma", sent="20240320")],
        NEVUS,
        REPLACED,
    ),
    "maybe an old one, sent late": (
        [CORRECTION, report("Melanoma", sent="20240320")],
        BOTH,
        UNSURE,
    ),
    "a late preliminary": ([FIRST, report("Nevus", "P", "20240309")], BOTH, UNSURE),
    "cancelled": (
        [FIRST, report(None, "X", sent="20240309"), report("Nevus", accession="S2")],
        NEVUS,
        "warning cancelled-report",
    ),
    "cancelled, and issued again": (
        [report(None, "X", sent="20240301"), report("Nevus")],
        NEVUS,
        REPLACED,
    ),
    "cancelled at no sure time": ([report(None, "X"), report("Nevus")], NEVUS, UNSURE),
    "no results": ([report("Nevus"), report(None, "C", sent="20240309")], [["", "Nevus"]], UNSURE),
    "only a comment": (
        [FIRST, report("Nevus", "C", sent="20240309", section="22638-1^Comments^LN")],
        BOTH,
        UNSURE,
    ),
    "a section less": (
        [report("Wart", more=[obx("TX", "Skin", "22634-0^Gross^LN")]), CORRECTION],
        NEVUS,
        "lacks that one's gross",
    ),
    "cut short": ([FIRST, CORRECTION + "DSC|1\r"], BOTH, UNSURE),
    "an addendum": (
        [FIRST, report("BRAF", sent="20240306", kind=ADDENDUM, section=ADDENDUM)],
        [["Melanoma BRAF"]],
        "added 1 addendum",
    ),
    "addenda around a correction": (
        [
            FIRST,
            report("One", "C", sent="20240306", section=ADDENDUM),
            CORRECTION,
            report("Two", "C", sent="20240310", section="ADD^Addendum report^L"),
        ],
        [["Nevus One Two"]],
        "added 2 addenda",
    ),
    "an addendum by its first word": (
        [FIRST, report("ADDENDUM - BRAF", sent="20240306")],
        [["Melanoma ADDENDUM - BRAF"]],
        "added 1",
    ),
    "an addendum in the replaced version": (
        [report("Wart", more=[obx("TX", "BRAF", ADDENDUM)]), CORRECTION],
        [["Nevus BRAF"]],
        "added 1",
    ),
    "an addendum that the correction includes": (
        [
            report("BRAF", section=ADDENDUM),
            report("Nevus", "C", more=[obx("TX", "BRAF", ADDENDUM)]),
        ],
        [["Nevus BRAF"]],
        "added 1",
    ),
    "an addendum alone": ([report("BRAF", section=ADDENDUM)], [["BRAF"]], "kept 1 addendum apart"),
    "another type of report": (
        [FIRST, report("Nevus", sent="20240309", kind="22049-1^Flow^LN")],
        BOTH,
        "2 tumors",
    ),
    "corrected under another type": ([FIRST, CORRECTION.replace("11529-5", "1")], BOTH, UNSURE),
    "another specimen": (
        [
            report("Melanoma", more=of_specimen("A")),
            report("Nevus", sent="20240309", more=of_specimen("B")),
        ],
        BOTH,
        "2 tumors",
    ),
    "another facility": ([FIRST, CORRECTION.replace("|LAB|", "|OTHER|")], APART, "replaced none"),
    "another laboratory of one sender": (
        [report("Melanoma", accession="S1^A"), report("Nevus", "C", accession="S1^B")],
        APART,
        "replaced none",
    ),
    "another patient": ([FIRST, report("Nevus", "C", ids="8^^^H^MR")], APART, "replaced none"),
    "another hospital's number": (
        [FIRST, report("Nevus", "C", ids="7^^^G^MR")],
        APART,
        "replaced none",
    ),
    "an id more": (
        [FIRST, report("Nevus", "C", ids="123456789^^^US^SS~7^^^H^MR")],
        NEVUS,
        REPLACED,
    ),
    "a corrected name": ([FIRST, CORRECTION.replace("Doe", "Roe")], NEVUS, REPLACED),
    **{
        f"no {name}: {value}": (
            [report("Melanoma", **{name: value}), report("Nevus", "C", **{name: value})],
            APART,
            UNSURE,
        )
        for name, value in [
            ("accession", ""),
            ("accession", '""'),
            ("accession", "UNKNOWN"),
            ("facility", ""),
            ("ids", ""),
            ("ids", "999-99-9999^^^US^SS"),
            ("ids", "0000^^^H^MR"),
        ]
    },
    "one of two accessions": (
        [orders(FIRST, report("Wart", accession="S2")), CORRECTION],
        [["Nevus", "Wart"]],
        REPLACED,
    ),
    "one of two parts, by its specimen": (
        [
            orders(
                report("Melanoma", more=of_specimen("A")), report("Wart", more=of_specimen("B"))
            ),
            report("Nevus", "C", more=of_specimen("A")),
        ],
        [["Nevus", "Wart"]],
        REPLACED,
    ),
    "one of two parts, with the other again": (
        [orders(FIRST, report("Wart")), orders(CORRECTION, report("Wart"))],
        [["Nevus", "Wart"]],
        REPLACED,
    ),
    "one of two parts, but which": (
        [orders(FIRST, report("Wart")), CORRECTION],
        [["Melanoma", "Nevus", "Wart"]],
        UNSURE,
    ),
    "a corrected part beside a final one": (
        [orders(report("Melanoma", "F", "20240305"), report("Nevus", "C", "20240309"))],
        BOTH,
        UNSURE,
    ),
    "two versions in one message": (
        [
            orders(
                report("Wart", "F", "20240305", more=of_specimen("A")),
                report("Nevus", "C", "20240309", more=of_specimen("A")),
            )
        ],
        NEVUS,
        REPLACED,
    ),
}


@pytest.mark.parametrize("name", HISTORIES)
def test_the_same_reports_stand_in_any_order(tmp_path, name):
    messages, expected, words = HISTORIES[name]
    for order in list(permutations(messages))[:: 5 if len(messages) > 3 else 1]:
        patients, remarks = converted(tmp_path, "".join(order))
        assert (patients, words in remarks) == (expected, True), remarks
        if words == REPLACED:
            assert UNSURE not in remarks


def test_versions_in_several_files(tmp_path):
    patients, remarks = converted(tmp_path, CORRECTION, report("Wart", ids="8^^^H^MR"), FIRST)
    assert (patients, REPLACED in remarks) == ([["Nevus"], ["Wart"]], True)


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.replace("\r", " \r\n"),
        lambda text: f"\v{text}\x1c\r",
        lambda text: text.replace("|", "!").replace("^", "$"),
        lambda text: f"\ufeffBHS|^~\\&\r{text}BTS|1\r",
    ],
    ids=["padded", "framed", "other delimiters", "a batch"],
)
def test_a_version_is_known_however_it_is_saved(tmp_path, resave):
    assert converted(tmp_path, resave(CORRECTION), FIRST, resave(FIRST))[0] == NEVUS


def test_a_table_keeps_every_message(tmp_path):
    result = run("convert", saved(tmp_path, FIRST * 2 + CORRECTION), tmp_path / "o.csv")
    assert "wrote 3 reports" in result.stderr


def test_reports_that_disagree_about_the_patient_share_none(tmp_path):
    both = orders(FIRST, report("Wart", accession="S2"))
    patients, _ = converted(tmp_path, both, CORRECTION.replace("Doe", "Roe"))
    assert patients == [["Nevus"], ["Wart"]]


def test_where_and_the_user_items_see_only_what_stands(tmp_path):
    texts = report("word " * 2000), CORRECTION.replace("Doe", "Roe"), report("Wart", accession="S2")
    patients, _ = converted(tmp_path, *texts, options=["--where", "nameLast=Doe"])
    assert (patients, list(tmp_path.glob("o-*"))) == ([["Wart"]], [])


def test_type_i_is_linked_by_the_ids_that_it_hides(tmp_path):
    known = {"accession": "ACC991", "ids": "MRN992^^^H^MR"}
    late = report("Late", section=ADDENDUM, **known).replace("Doe", "Roe")
    texts = report("Melanoma", **known), report("Nevus", "C", **known), late
    patients, remarks = converted(tmp_path, *texts, options=["--record-type", "I"])
    assert (patients, "the addendum's nameLast is not" in remarks) == ([[""]], True)
    shown = remarks + (tmp_path / "o.xml").read_text()
    assert [word for word in ("ACC991", "MRN992", "Doe", "Roe", "Nevus") if word in shown] == []


def test_an_addendum_gives_a_code_or_puts_it_in_doubt(tmp_path):
    def coded(code):
        return [obx("CWE", f"{code}^^ICDO3^^^^3", "31205-8^Histology^LN")]

    late = report("More", section=ADDENDUM, more=coded("8720/3"))
    converted(tmp_path, FIRST, late)
    assert ">8720<" in (tmp_path / "o.xml").read_text()
    _, remarks = converted(tmp_path, report("Melanoma", more=coded("8720/2")), late)
    assert "IcdO3" not in (tmp_path / "o.xml").read_text()
    assert "warning addendum-differs" in remarks


def test_beyond_the_most_versions_each_report_is_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(spool, "MAX_VERSIONS", 2)
    texts = [report(f"V{day}", sent=f"2024030{day}") for day in (1, 1, 2, 3, 4)]
    patients, remarks = converted(tmp_path, "".join(texts))
    assert (patients, remarks.count("over 2 reports")) == ([["V2"], ["V3"], ["V4"]], 1)


def test_memory_does_not_grow_with_the_reports(tmp_path):
    def peak(count):
        texts = (report("word " * 700, ids=f"{n}^^^H^MR") + FIRST for n in range(10, 10 + count))
        source = saved(tmp_path, "".join(texts))
        tracemalloc.start()
        try:
            result = run("convert", source, tmp_path / "o.xml", "--to-dictionary", "example")
            assert f"wrote {count + 1} patients" in result.stderr
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    small = peak(40)
    # One run may meet the growth of a table that the whole process shares, such as that of names.
    assert min(peak(240), peak(240)) < small + 400_000
