"""Printing that cannot change a job's outcome, and telling a closed pipe from a failure."""

import errno
import os
import sys
from contextlib import suppress
from typing import TextIO


def tell(text: str, stream: TextIO) -> None:
    """Print a line about the work. If nobody listens any more, the work still counts."""
    try:
        stream.write(f"{text}\n")
        stream.flush()
    except OSError:
        silence(stream)


def silence(stream: TextIO) -> None:
    """Drop all further output. Python would otherwise complain when it flushes at exit."""
    with suppress(OSError):
        os.dup2(nowhere := os.open(os.devnull, os.O_WRONLY), stream.fileno())
        os.close(nowhere)


def is_closed_pipe(error: OSError) -> bool:
    """Whether the reader of our results has gone, as `head` does. Windows calls that EINVAL."""
    is_invalid = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or is_invalid
