"""`show --format html`, in a real browser."""

import csv

import pytest
from lxml import html

from tests.dictionaries.test_diff_pages import (  # noqa: F401
    NAMES,
    browser,
    is_in_view,
    resize,
    visible,
    walk,
)
from tests.support import ROOT, item_def, run, write_dictionary


@pytest.fixture
def visit(browser, tmp_path):  # noqa: F811
    def open_page(*arguments, anchor=""):
        path = tmp_path / "page.html"
        path.write_text(run("show", *arguments, "--format", "html").stdout, encoding="ascii")
        browser.get(path.as_uri() + anchor)
        return browser, lambda selector: browser.find_element("css selector", selector)

    yield open_page
    assert browser.get_log("browser") == []


def test_search_puts_the_best_first(visit):
    page, find = visit("example", "-u", "example-user")
    assert find("#shown").text == "Showing 48 of 48"
    find("#search").send_keys("site")
    assert visible(page, "summary code") == ["primarySite"]
    assert "Sigmoid colon" in find("details").text
    for query, first in (
        ("dx date", "dateOfDiagnosis"),
        ("right", "laterality"),
        ("9502", "exampleRegion"),
    ):
        find("#search").clear()
        find("#search").send_keys(query)
        assert visible(page, "summary code")[0] == first
    find("#search").send_keys("x")
    assert find("#none").is_displayed()


def test_user_and_retired_items_and_links(visit):
    page, find = visit("example-next", "-u", "example-user", anchor="#item-laterality")
    assert "On the midline" in find("#item-laterality").text
    find("#search").send_keys("retired")
    assert visible(page, "summary")[0].endswith("retired 2026")
    find("#search").send_keys("\b" * len("retired"))
    find("#scope").send_keys("R")
    assert visible(page, "mark") == ["retired 2026", "retired 2026", "retired 2010"]
    find("[value=user]").click()
    assert visible(page, "summary code") == [
        "exampleStudyId",
        "exampleConsentDate",
        "exampleRegion",
    ]


def test_text_stays_text(visit, tmp_path):
    (tmp_path / "codes").mkdir()
    rows = [(f"own{n}", 9600 + n, text, 1, "Tumor", text) for n, text in enumerate(NAMES)]
    header = "naaccrId", "naaccrNum", "naaccrName", "length", "parentXmlElement", "Description"
    for name, table in (("u.csv", [header, *rows]), ("codes/own0.csv", enumerate(NAMES))):
        with (tmp_path / name).open("w", encoding="utf-8", newline="") as stream:
            csv.writer(stream).writerows(table)
    page, _ = visit("example", "own", "-u", tmp_path / "u.csv", "--codes", tmp_path / "codes")
    page.execute_script("for (const each of document.querySelectorAll('details')) each.open = true")
    assert page.title.startswith("Data dictionary")
    assert visible(page, "#item-own0 td") == NAMES
    assert sorted(visible(page, "[data-scope=user] section p")) == sorted(NAMES)


@pytest.mark.parametrize(
    ("dictionary", "query", "first"),
    [
        ("hl7v2", "coded element", "CE"),
        (ROOT / "examples/cdisc/define.xml", "vsorres", "VS.VSORRES"),
    ],
)
def test_other_standards_on_a_phone(visit, dictionary, query, first):
    page, find = visit(dictionary)
    resize(page, 380)
    find("#search").send_keys(query)
    find("summary").click()
    assert visible(page, "summary code")[0].startswith(first)
    assert find("html").get_property("scrollWidth") <= 380


def test_the_page_needs_no_other_file():
    page = html.fromstring(run("show", "example", "--format", "html").stdout)
    assert {link[:6] for _, _, link, _ in page.iterlinks()} == {"#item-"}


def wait_for_address(page, end):
    from selenium.webdriver.support.wait import WebDriverWait

    WebDriverWait(page, 30, 0.02).until(lambda _: page.current_url.endswith(end))


def test_a_search_scrolls_to_its_best_match(visit):
    page, find = visit("example")
    resize(page, 900, 300)
    page.execute_script("scrollTo(0, 9999)")
    find("#search").send_keys("a")
    assert (len(visible(page, "summary")) > 20, is_in_view(page, find("summary"))) == (True, True)


@pytest.mark.parametrize("query", ["400", "#400", "0400", "item 400", "primarySite"])
def test_an_exact_number_or_id_comes_first(visit, tmp_path, query):
    rival = item_def("primarySite400", naaccrName="Item 400 0400 PrimarySite")
    page, find = visit("example", "-u", write_dictionary(tmp_path / "u.xml", rival))
    find("#search").send_keys(query)
    assert visible(page, "summary code") == ["primarySite", "primarySite400"]


def test_the_address_follows_the_open_item_and_works_during_a_search(visit):
    page, find = visit("example")
    for item, end in [("sex", "#item-sex"), ("race1", "#item-race1"), ("race1", "#item-sex")]:
        find(f"#item-{item} summary").click()
        wait_for_address(page, end)
    find("#search").send_keys("date")
    wait_for_address(page, ".html")
    page.get(f"{page.current_url}#item-sex")
    page.execute_async_script("setTimeout(arguments[0])")
    assert find("#search").get_property("value") == ""
    assert is_in_view(page, find("#item-sex[open] summary"))


def test_a_labels_lines_stay_apart(visit, tmp_path):
    (tmp_path / "sex.csv").write_text('code,label\n9,"Not stated\nUnknown"\n')
    _, find = visit("example", "--codes", tmp_path)
    find("#search").send_keys("sex unknown")
    assert [text.split() for text in find("#item-sex td").text.splitlines()] == [
        *(["Not", "stated"], ["Unknown"]),
    ]
    assert (
        "  9  Not stated\n     Unknown\n"
        in run("show", "example", "sex", "--codes", tmp_path).stdout
    )


@pytest.mark.parametrize("width", [300, 1000])
def test_the_focus_stays_clear_of_the_bar(visit, width):
    page, _ = visit("example-next")
    resize(page, width, 400)
    walk(page, 25)
    walk(page, 24, backwards=True)
