"""Makes text easy to read on a terminal."""

import re
import shutil
import textwrap
from typing import TextIO

# A quoted value, a command and a finding's case each stay on one line.
_PHRASE = re.compile(r"(?<!\S)(?:'[^']{1,64}'|`[^`]{1,64}`|\[[^]]{1,64}\])(?!\w)")
_INDENT = "    "


def fitted(text: str, stream: TextIO) -> str:
    """The text wrapped between words to the terminal's width; for a pipe or a file, as it is."""
    # A progress bar puts a proxy in the stream's place.
    if not getattr(stream, "rich_proxied_file", stream).isatty():
        return text
    width = shutil.get_terminal_size().columns or 80
    return "\n".join(_wrapped(line, width) for line in text.split("\n"))


def _wrapped(line: str, width: int) -> str:
    if len(line) <= width:
        return line
    joined = _PHRASE.sub(lambda found: found[0].replace(" ", "\0"), line)
    lines = textwrap.fill(
        joined, width, subsequent_indent=_INDENT, break_long_words=False, break_on_hyphens=False
    )
    return lines.replace("\0", " ")
