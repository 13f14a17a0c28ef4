"""The Markdown through a real renderer, and the HTML page in a real browser."""

import os
import shutil
from xml.sax.saxutils import escape

import pytest
from lxml import html
from markdown_it import MarkdownIt

from naaccr_codegen import Change, Comparison
from naaccr_codegen.engine.diff_report import FORMATS
from tests.support import ROOT, item_def, run, write_dictionary

NAMES = [
    "<script>document.title = 'ran'</script>",
    "</td></table><img src=x onerror=\"document.title = 'ran'\">",
    "a | b \\| c; */ &macro &amp; <!-- é",
    "**b** _i_ `c` ~~s~~ [l](x) ![i](x) {{ 1 }} \\",
]


@pytest.fixture
def awkward(tmp_path):
    """Two dictionaries that have each of NAMES as a removed, an added and a changed name."""

    def items(prefix, first, names):
        written = (escape(name, {'"': "&quot;"}) for name in names)
        return [item_def(f"{prefix}{n}", first + n, naaccrName=t) for n, t in enumerate(written)]

    old = [*items("gone", 9600, NAMES), *items("kept", 9700, NAMES)]
    new = [*items("come", 9800, NAMES), *items("kept", 9700, NAMES[::-1])]
    uri = "urn:&lt;b&gt;*x*"
    return [
        write_dictionary(tmp_path / name, *definitions, dictionaryUri=uri)
        for name, definitions in (("_old_&amp;.xml", old), ("new.xml", new))
    ]


def rendered(*dictionaries):
    text = run("diff", *dictionaries, "--format", "markdown").stdout
    return html.fromstring(MarkdownIt().enable(["table", "strikethrough"]).render(text))


def test_names_stay_text_in_markdown(awkward):
    page = rendered(*awkward)
    rows = {row[0].text: [cell.text for cell in row[2:]] for row in page.iterfind(".//tbody/tr")}
    for n, name in enumerate(NAMES):
        assert rows[f"gone{n}"] == [name, "code, data, layout"]
        assert rows[f"come{n}"] == [name, "layout"]
        assert rows[f"kept{n}"] == [NAMES[-1 - n], name, NAMES[-1 - n], None]
    assert page.xpath("//td/* | //li/*") == []
    assert page.findtext(".//li") == f"Old: {awkward[0]} (urn:<b>*x*)"


def test_a_long_markdown_table_is_folded(tmp_path):
    old = write_dictionary(tmp_path / "old.xml")
    new = write_dictionary(tmp_path / "new.xml", *(item_def(f"i{n}", n + 1) for n in range(30)))
    assert len(rendered(old, new).findall(".//details/table/tbody/tr")) == 30


def test_the_page_needs_no_other_file(awkward):
    text = run("diff", *awkward, "--format", "html").stdout
    page = html.fromstring(text)
    assert (list(page.iterlinks()), len(page.findall(".//script"))) == ([], 1)
    assert text.isascii()
    assert {cell.text for cell in page.iterfind(".//td/small")} == set(NAMES)


@pytest.fixture(scope="module")
def browser():
    binary = shutil.which("chromium") or shutil.which("chromium-browser")
    driver = shutil.which("chromedriver")
    if not (binary and driver):
        pytest.skip("needs chromium and chromedriver")
    webdriver = pytest.importorskip("selenium.webdriver")
    options = webdriver.ChromeOptions()
    options.binary_location = binary
    options.add_argument("--headless=new")
    options.add_argument("--disable-background-networking")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND")
    options.add_argument("--disable-dev-shm-usage")
    if os.name == "posix" and os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium has none for root, as in a container.
    # With the driver's path given, selenium downloads nothing.
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as started:
        yield started


@pytest.fixture
def visit(browser, tmp_path):
    def open_page(*dictionaries):
        path = tmp_path / "page.html"
        path.write_text(run("diff", *dictionaries, "--format", "html").stdout, encoding="ascii")
        browser.get(path.as_uri())
        return lambda selector: browser.find_element("css selector", selector)

    yield open_page
    assert browser.get_log("browser") == []


def visible(browser, selector="tbody code"):
    script = "return [...document.querySelectorAll(arguments[0])].filter(e => e.offsetParent)"
    return browser.execute_script(f"{script}.map(e => e.innerText)", selector)


def resize(browser, width, height=800):
    size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)


def is_in_view(browser, element):
    """Whether its top is in the window, and no bar covers it."""
    script = """const e = arguments[0], box = e.getClientRects()[0];
        return e.contains(document.elementFromPoint(box.left + box.width / 2, box.top + 4))"""
    return browser.execute_script(script, element)


def walk(browser, steps, backwards=False):
    """Press Tab, and check each time that the focus shows."""
    from selenium.webdriver import ActionChains, Keys

    script = """const e = arguments[0], ring = getComputedStyle(e.closest('label') ?? e);
        return ring.outlineStyle == 'solid' && parseFloat(ring.outlineWidth) >= 2"""
    for _ in range(steps):
        keys = ActionChains(browser)
        keys = keys.key_down(Keys.SHIFT) if backwards else keys
        keys.send_keys(Keys.TAB).key_up(Keys.SHIFT).perform()
        focused = browser.switch_to.active_element
        seen = is_in_view(browser, focused), browser.execute_script(script, focused)
        assert seen == (True, True), focused.get_attribute("outerHTML")[:200]


def test_search_and_filters(browser, visit):
    from selenium.webdriver.support.wait import WebDriverWait

    find = visit("example", "example-next")
    assert find("#summary").text.startswith("16 changes to 15 items.")
    assert len(visible(browser)) == 16
    find("[value=length]").click()
    assert len(visible(browser)) == 4
    find("[value=data]").click()
    assert visible(browser) == ["tumorRecordNumber", "ajccTnmClinT"]
    find("#search").send_keys("CLINICAL 1001\n")
    assert (visible(browser), find("#shown").text) == (["ajccTnmClinT"], "Showing 1 of 16")
    find("#search").send_keys("x")
    assert (visible(browser), find("#none").is_displayed()) == ([], True)
    find("button").click()
    WebDriverWait(browser, 30, 0.02).until(lambda _: len(visible(browser)) == 16)
    find("[value=nothing]").click()
    assert visible(browser) == ["causeOfDeath", "reportingFacility"]


@pytest.mark.parametrize("width", [380, 920, 1400])
def test_the_page_fits_the_screen(browser, visit, width):
    resize(browser, width)
    find = visit("example", "example-next")
    assert find("html").get_property("scrollWidth") <= width
    ids = browser.find_elements("css selector", "tbody code")
    assert len({element.get_property("offsetHeight") for element in ids}) == 1


def test_names_stay_text_in_the_browser(browser, visit, awkward):
    find = visit(*awkward)
    assert browser.title.startswith("Changes from ")
    assert visible(browser, "td small") == [*NAMES, *NAMES, *NAMES[::-1]]
    assert visible(browser, "del") == NAMES
    find("#search").send_keys("<script>")
    assert visible(browser) == ["gone0", "come0", "kept0", "kept3"]


def test_a_page_without_changes(visit):
    assert visit("example", "example")("#summary").text == "No changes."


def test_codes_in_markdown_and_on_the_page(browser, visit):
    arguments = "example", "example-next", "--codebook"
    rows = [[cell.text for cell in row] for row in rendered(*arguments).iterfind(".//tbody/tr")]
    assert ["laterality", "410", "Laterality", "5", "On the midline", "code"] in rows
    assert ["vitalStatus", "1760", "Vital Status", "0", "Dead", "Deceased", None] in rows
    visit(*arguments)("[value=code-removed]").click()
    assert visible(browser, "td.text")[2:] == ["6 Spread from elsewhere", "not set"]


def test_a_relabelled_code_is_not_called_safe(browser, visit):
    arguments = "example", "example-next", "--codebook"
    find = visit(*arguments)
    assert "safe" not in find("body").text
    find("[value=nothing]").click()
    assert "vitalStatus" not in visible(browser)
    find("[value=nothing]").click()
    find("[value=meaning]").click()
    assert (visible(browser), visible(browser, "td.breaks")) == (["vitalStatus"], ["check meaning"])
    for form in ("text", "markdown", "html"):
        text = " ".join(run("diff", *arguments, "--format", form).stdout.split())
        assert "1 code got another label. No program fails on that, but the meaning" in text


@pytest.mark.parametrize("form", ["html", "markdown"])
def test_a_document_says_when_codes_were_not_compared(form):
    def says(*arguments):
        return "labels were not compared" in run("diff", *arguments, "--format", form).stdout

    define = ROOT / "examples/cdisc/define.xml"
    assert (says("example", "example-next"), says("example", "example")) == (True, True)
    assert (says("example", "example-next", "--codebook"), says(define, define)) == (False, False)


def test_retired_finds_the_removed_items(browser, visit):
    find = visit("example", "example-next")
    removed = visible(browser, "[data-kind=removed] code")
    find("#search").send_keys("Retired")
    assert (visible(browser), len(removed)) == (removed, 2)


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("removed (retired) sex", ["sex"]),
        ("relabelled", ["vitalStatus"]),
        ("#22", []),
        ("#220", ["sex"]),
    ],
)
def test_the_page_s_own_words_find_their_rows(browser, visit, query, found):
    visit("example", "example-next", "--codebook")("#search").send_keys(query)
    assert visible(browser) == found


def test_the_focus_shows(browser, visit):
    resize(browser, 380, 500)
    visit("example", "example-next")
    steps = len(browser.find_elements("css selector", "input, button"))
    walk(browser, steps)
    walk(browser, steps - 1, backwards=True)


@pytest.mark.parametrize(
    ("form", "joint"), [("text", " / "), ("markdown", " / "), ("html", " <br>")]
)
def test_a_labels_lines_stay_apart(form, joint):
    change = Change("sex", 220, "code-label", "None", "Unknown\nUnstated", (), code="9", label="")
    assert f"Unknown{joint}Unstated" in FORMATS[form](Comparison("a", "b", (change,), ("a", "b")))
