"""The fast path must change nothing but the time."""

import random

import pytest
from lxml import etree

from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.naaccr.dictionary.combine import load_set, package_ids
from naaccr_codegen.naaccr.dictionary.model import keyed_model
from naaccr_codegen.runtime.common.xmlcursor import XmlCursor
from naaccr_codegen.runtime.common.xmltext import FORBIDDEN
from tests.naaccr.both_paths import findings_alone, outcome
from tests.support import EXAMPLE_DATA, data_xml, item

PLAIN = EXAMPLE_DATA.read_text(encoding="utf-8")
PREFIXED = PLAIN.replace("xmlns=", "xmlns:n=")
for _name in ("NaaccrData", "Patient", "Tumor", "Item"):
    PREFIXED = PREFIXED.replace(f"<{_name}", f"<n:{_name}").replace(f"</{_name}", f"</n:{_name}")

EDITS = [
    *("<Patient>", "</Patient>", "<Tumor>", "</Tumor>", "</Item>", "<Tumor/>", "<Patient/>"),
    *("<!-- </Patient> -->", "<![CDATA[</Patient>]]>", "<![CDATA[a]]>", "<?p </Patient>?>"),
    *("<!--", "-->", "<![CDATA[", "]]>", "]", "<", ">", "&", '"', "'", "/", "=", " ", "\t"),
    *("\n", "\r", "\r\n", "&amp;", "&lt;", "&#38;lt;", "&#10;", "&#13;", "&#x41;", "&#7;"),
    *("&#0;", "&#x110000;", "&e;", "\x07", "\x0b", "\x85", "\u00e9", "\u2028", "\ufffe", "\ufdd0"),
    *(' naaccrNum="160"', ' naaccrId="sex"', ' xmlns="urn:x"', '<x:e xmlns:x="urn:x"/>'),
    *(item("sex", "1"), item("laterality", "1"), item("nope", "1"), item("textRemarks", "")),
    '<Item naaccrId="sex"</Item>',
]


@pytest.fixture(scope="module", params=[None, ("sex", "primarySite")], ids=["all", "subset"])
def model(request):
    options = Request("example", package_items=request.param)
    loaded = load_set(options, print)
    return keyed_model(loaded.header, loaded.items, package_ids(loaded, options))


def mutated(rng):
    text = rng.choice([PLAIN, PLAIN, PREFIXED, PLAIN.replace("\n", "\r\n")])
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(text.index("Patient>") - 5, len(text))
        if rng.random() < 0.75:
            edge = rng.choice("<>")
            at = max(text.find(edge, at), 0) + rng.choice([0, edge == ">"]) or at
        text = text[:at] + rng.choice(EDITS) + text[at + rng.choice([0, 0, 0, 0, 0, 1, 9]) :]
    return text


def test_both_paths_agree_at_any_chunk_boundary(model):
    rng, refused = random.Random(5), 0
    for _ in range(600):
        text = mutated(rng)
        expected = outcome(model, text.encode(), fast=False)
        sizes = [rng.randint(1, 300) for _ in range(5)]
        assert outcome(model, text.encode(), fast=True) == expected, text
        assert outcome(model, text.encode(), fast=True, sizes=sizes) == expected, (text, sizes)
        with_values = findings_alone(model, text.encode(), findings_only=False)
        assert findings_alone(model, text.encode(), findings_only=True) == with_values, text
        refused += isinstance(expected[-1], str)
        if not FORBIDDEN.search(text) and "&#7;" not in text and "&#0;" not in text:
            assert isinstance(expected[-1], str) != well_formed(text), text
    assert 100 < refused < 500


def well_formed(text):
    try:
        etree.fromstring(text.encode())
    except etree.XMLSyntaxError:
        return False
    return True


@pytest.mark.parametrize("hidden", ["<!-- </Patient> -->", "<![CDATA[</Patient>]]>"])
def test_an_end_tag_that_is_none(model, hidden):
    first = f"<Patient>{item('nameLast', f'a{hidden}')}{item('sex', '1')}</Patient>"
    content = data_xml(" " * 300 + first + "\n<Patient></Patient>").encode()
    expected = outcome(model, content, fast=False)
    assert [patient[0][0].get(model.items["sex"].field) for patient in expected[:-1]] == ["1", None]
    for size in range(1, 120):
        assert outcome(model, content, fast=True, sizes=[300, size]) == expected


@pytest.mark.parametrize(
    "text",
    [PLAIN, PREFIXED, PLAIN.replace(">01<", "> 1&#7;<").replace('"sex"', "'nope' naaccrNum='1'")],
    ids=["plain", "prefixed", "faulty"],
)
def test_plain_patients_never_reach_lxml(model, monkeypatch, text):
    parsed, read = [], XmlCursor.read
    monkeypatch.setattr(XmlCursor, "read", lambda self: parsed.append(self.peek()) or read(self))
    assert len(outcome(model, text.encode(), fast=True)) == 3
    assert {name.rpartition(":")[2] for name in parsed} == {"Item"}
