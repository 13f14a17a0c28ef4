"""Coverage-guided search for a file on which the fast path and lxml differ.

pip install atheris
python -m fuzz.naaccr_xml -max_total_time=600
"""

import sys

import atheris

with atheris.instrument_imports(include=["naaccr_codegen.runtime"]):
    from naaccr_codegen.engine.options.request import Request
    from naaccr_codegen.engine.resources import DICTIONARIES
    from naaccr_codegen.naaccr.dictionary.combine import load_set
    from tests.naaccr.both_paths import outcome

MODEL = load_set(Request("example"), print).model()
HEADER = (DICTIONARIES / "example-data.xml").read_bytes().partition(b"<Patient>")[0]
# High bytes stand for whole tags, or the fuzzer would spend its time learning to spell them.
WORDS = (
    *(b"<Patient>", b"</Patient>", b"<Tumor>", b"</Tumor>", b"</Item>", b"<Item", b"\r\n"),
    *(b'<Item naaccrId="%s">' % name for name in (b"sex", b"nameLast", b"ki67", b"dateOfBirth")),
    *(
        b' naaccrId="sex"',
        b" naaccrNum='220'",
        b"<![CDATA[",
        b"]]>",
        b"<!--",
        b"-->",
        b"<?p ",
        b"?>",
    ),
    *(b"&amp;", b"&lt;", b"&#", b"&#x", b"&#38;", b' xmlns="urn:x"', b"<Tumor/>", b"20230230"),
    *(c.encode() for c in "\u00e9\ufdd0\uffff\u2028"),
    *(b"\xff", b"a text that is long enough to be looked at byte by byte"),
)


def one_input(data: bytes) -> None:
    sizes = [len(HEADER), *(byte % 40 + 1 for byte in data[:2])]
    body = b"".join(WORDS[b % len(WORDS)] if b > 127 else bytes([b]) for b in data[2:])
    for around in (b"%s", b'<Tumor><Item naaccrId="textRemarks">%s</Item></Tumor>'):
        content = HEADER + b"<Patient>" + around % body + b"</Patient></NaaccrData>"
        expected = outcome(MODEL, content, fast=False)
        if outcome(MODEL, content, fast=True, sizes=sizes) != expected:
            raise AssertionError(content[len(HEADER) :])


if __name__ == "__main__":
    atheris.Setup(sys.argv, one_input)
    atheris.Fuzz()
