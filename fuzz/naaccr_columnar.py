"""Coverage-guided search for a file on which the columnar reader and lxml differ.

pip install atheris
python -m fuzz.naaccr_columnar -max_total_time=600

Coverage says little about what numpy does, so each input also seeds a file that is nearly sound.
"""

import random
import sys

import atheris

with atheris.instrument_imports(include=["naaccr_codegen.naaccr.data", "naaccr_codegen.runtime"]):
    from naaccr_codegen.naaccr.data.read.xml import scan  # noqa: F401
    from naaccr_codegen.runtime.naaccr.builder import ReadOptions
    from tests.arrow.both_readers import ODD_MARKUP, ODD_VALUES, by_columns, by_lxml, document

WORDS = [word.encode() for word in (*ODD_MARKUP, *ODD_VALUES)] + [b"\xff", b"\xc3", b"\xa9"]


def one_input(data: bytes) -> None:
    draw = random.Random(data)
    content = document(draw, oddities=1, patients=12).encode()
    for part in data.split(b"\0")[:3]:
        text = b"".join(WORDS[b % len(WORDS)] if b > 127 else bytes([b]) for b in part)
        at = draw.randrange(len(content) // 2, len(content))
        # Most often into a value, where there is most to get wrong without breaking the file.
        at = max(content.rfind(b"</Item>", 0, at), 300) if draw.random() < 0.7 else at
        content = content[: at - draw.choice([0, 0, 1])] + text + content[at:]
    options = ReadOptions(show_values=True, aliases={"oldSex": "sex"}, pad=draw.random() < 0.2)
    sizes = [draw.randrange(100, 900) for _ in range(3)]
    if by_columns(content, options, draw.randrange(300, 2_000), sizes) != by_lxml(content, options):
        raise AssertionError(content)


if __name__ == "__main__":
    atheris.Setup(sys.argv, one_input)
    atheris.Fuzz()
