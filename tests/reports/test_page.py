"""The report's web page, in a real browser."""

import base64
import io
import re
from xml.sax.saxutils import escape

import pytest
from lxml import html

from naaccr_codegen.engine.reports import page
from tests.data_commands.helpers import patient, save_xml, tumor
from tests.dictionaries.test_diff_pages import (  # noqa: F401
    browser,
    is_in_view,
    resize,
    visible,
    walk,
)
from tests.reports.submission import submission
from tests.support import EXAMPLE_DATA, item, run

ATTACK = "</script><img src=x onerror=document.title=1><!--é"


@pytest.fixture
def visit(browser, tmp_path):  # noqa: F811
    def open_page(*arguments):
        run("validate", *arguments, "--report", tmp_path / "r.html")
        browser.get((tmp_path / "r.html").as_uri())
        return (
            lambda selector: browser.find_element("css selector", selector),
            lambda selector: [" ".join(text.split()) for text in visible(browser, selector)],
        )

    yield open_page
    assert browser.get_log("browser") == []


def test_totals_charts_filters_and_search(visit, tmp_path):
    find, texts = visit(submission(tmp_path))
    assert texts("#totals > *") == [
        *("4 errors", "1 warning", "3 patients with findings", "1 file checked"),
    ]
    assert texts("#by-item .bar")[0] == "primarySite Primary Site 2"
    widths = [find(f"[data-value={i}] i").size["width"] for i in ("primarySite", "sex")]
    assert widths[0] == pytest.approx(2 * widths[1], abs=2)
    assert texts("h3") == [f"patient {n} patientIdNumber 0000001{n}" for n in (1, 2, 3)]

    find("[data-filter=facility][data-value='0000000002']").click()
    assert texts(".finding code") == ["primarySite", "dateOfDiagnosis"]
    assert texts(".part") == ["tumor 2 tumorRecordNumber 07 reportingFacility 0000000002"]
    find("[data-value=warning]").click()
    assert texts(".finding code") == ["dateOfDiagnosis"]
    for query, items in [
        ("PRIMARY 00000012", ["primarySite"]),
        ("patient 1", ["race1", "primarySite"]),
        ("patient 00000013", ["sex"]),
        ("nowhere", []),
    ]:
        find("#clear").click()
        find("#search").send_keys(query)
        assert texts(".finding code") == items
    assert find("#shown").text == "No finding matches"


def test_a_long_list_comes_in_steps_and_says_what_it_leaves_out(visit, tmp_path, monkeypatch):
    monkeypatch.setattr(page, "MAX_LISTED", 300)
    doubtful, wrong = patient(dateOfBirth="20230230"), patient(race1="1")
    find, texts = visit(save_xml(tmp_path / "a.xml", *[doubtful] * 100, *[wrong] * 280))
    assert "leave out the last 0 errors and 80 warnings" in find("#left-out").text
    assert texts("#by-item .bar b") == ["280", "100"]
    assert (len(texts(".finding")), find("#shown").text) == (250, "Showing 250 of 300")
    find("#more").click()
    assert (len(texts(".finding.error")), find("#more").is_displayed()) == (280, False)


def test_text_stays_text_and_the_page_fits_a_phone(browser, visit, tmp_path):  # noqa: F811
    odd = tumor(item(escape(ATTACK), "1"), reportingFacility=escape(ATTACK))
    resize(browser, 380)
    find, texts = visit(save_xml(tmp_path / "&amp;.xml", patient(odd)), tmp_path / "'gone'")
    assert find("html").get_property("scrollWidth") <= 380
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    assert browser.title == "Validation report: 2 files"
    assert ATTACK in texts(".finding code")
    assert "cannot open the file" in find("#unchecked").text
    find("#by-item [data-value^='<']").click()
    assert texts(".finding code") == [ATTACK]
    source = (tmp_path / "r.html").read_bytes()
    assert (source.isascii(), list(html.fromstring(source).iterlinks())) == (True, [])


def test_a_page_without_findings_says_what_was_checked(visit):
    find, texts = visit(EXAMPLE_DATA)
    assert texts("#verdict b") == ["No errors and no warnings in 1 file."]
    assert "example-data.xml" in find("h1").text


def test_totals_and_charts_follow_the_filter(visit, tmp_path):
    find, texts = visit(submission(tmp_path))
    whole = texts("#totals > *"), texts(".bar")
    find("[data-filter=facility][data-value='0000000002']").click()
    assert texts("#totals > *") == [
        *("1 error", "1 warning", "1 patient with findings", "1 file with findings"),
    ]
    assert texts(".bar") == [
        *("primarySite Primary Site 1", "dateOfDiagnosis Date of Diagnosis 1"),
        *("0000000002 2", "too-short 1", "impossible-date 1"),
    ]
    find("#search").send_keys("calendar")
    assert texts("#totals b") == ["0", "1", "1", "1"]
    find("#clear").click()
    assert (texts("#totals > *"), texts(".bar")) == whole


def test_errors_outrank_any_number_of_warnings(visit, tmp_path):
    cases = [patient(dateOfBirth="20230230")] * 5 + [patient(race1="1")]
    find, texts = visit(save_xml(tmp_path / "a.xml", *cases))
    assert texts("#by-item code") == ["race1", "dateOfBirth"]
    find("#search").send_keys("a.xml")
    assert texts("#by-item code") == ["race1", "dateOfBirth"]


def test_a_bar_brings_the_list_into_view_and_the_focus_shows(browser, visit, tmp_path):  # noqa: F811
    resize(browser, 380, 500)
    find, texts = visit(submission(tmp_path))
    walk(browser, 3)
    browser.switch_to.active_element.send_keys("\n")
    chip = browser.switch_to.active_element
    assert (chip.text, is_in_view(browser, find("h3"))) == ("item primarySite", True)
    walk(browser, 4, backwards=True)
    chip.send_keys("\n")
    assert (len(texts(".finding")), browser.switch_to.active_element.text) == (5, "Clear")
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_an_id_or_copied_words_find_the_patient(browser, visit, tmp_path):  # noqa: F811
    def case(patient_id, facility):
        own = tumor(reportingFacility=facility, primarySite="C5")
        return patient(own, patientIdNumber=patient_id, race1="1")

    cases = case("00000833", "0000000001"), case("00000002", "0000000833"), case("10000400", "7")
    path = save_xml(tmp_path / "my cases.xml", *cases)
    find, texts = visit(path)
    cards, first = texts("article"), texts(".finding")[1]

    def found(query):
        script = "arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('input'))"
        browser.execute_script(script, find("#search"), query)
        return [text.split()[1] for text in texts("h3")], texts(".finding code")

    both = ["race1", "primarySite"]
    for query in ("00000833", "id 00000833", "id 00000833]", "id 833", "833", texts("h3")[0]):
        assert found(query) == (["1"], both), query
    for query in ("0000000833", "facility 833", "patient 2", "reportingFacility 0000000833"):
        assert found(query) == (["2"], both), query
    assert found("00000001") == ([], [])
    assert found("#400") == (["1", "2", "3"], ["primarySite"] * 3)
    assert (found(first), len(cards)) == ((["1"], ["primarySite"]), 3)
    lines = run("validate", path).stdout.splitlines()[:6]
    assert [found(line) for line in lines] == [([n], [item]) for n in "123" for item in both]
    assert found("cases.xml:4") == (["2"], both)
    assert found("primarySite [patient 3,") == (["3"], ["primarySite"])


def test_a_copied_line_whose_message_ends_in_a_level(visit, tmp_path):
    path = save_xml(tmp_path / "a.xml", patient(tumor(sex="1")), patient(tumor(race1="01")))
    find, texts = visit(path)
    find("#search").send_keys(run("validate", path).stdout.splitlines()[1])
    assert texts(".finding code") == ["race1"]


def printed(browser):  # noqa: F811
    pypdf = pytest.importorskip("pypdf")
    content = base64.b64decode(browser.execute_cdp_cmd("Page.printToPDF", {})["data"])
    return [page.extract_text() for page in pypdf.PdfReader(io.BytesIO(content)).pages]


def test_paper_gets_all_that_the_filter_holds_and_nothing_else(browser, visit, tmp_path):  # noqa: F811
    def cases(name, facility, ids):
        own = tumor(reportingFacility=facility, primarySite="C5")
        return save_xml(tmp_path / name, *(patient(own, patientIdNumber=n) for n in ids))

    ours, theirs = range(11_000_000, 11_000_600), range(22_000_000, 22_000_177)
    files = cases("a.xml", "0000000001", ours), cases("theirs.xml", "0000000002", theirs)
    find, texts = visit(*files, tmp_path / "theirs-too.xml")

    def ids(text):
        return [int(each) for each in re.findall(r"\b(?:11|22)000\d{3}\b", text)]

    assert ids("\n".join(printed(browser))) == [*ours, *theirs]
    find("[data-filter=facility][data-value='0000000001']").click()
    text = "\n".join(pages := printed(browser)).replace(str(tmp_path), "")
    assert (ids(text), len(pages) <= 12) == (list(ours), True)
    assert "Only the findings with facility 0000000001" in " ".join(text.split())
    assert "Not every file was checked in full" in " ".join(text.split())
    top = text[: text.index("11000000")]
    assert [word for word in ("0000000002", "theirs") if word in text] == []
    assert ("600" in top, "177" in top, "777" in top) == (True, False, False)
    assert len(texts(".finding")) == 250
