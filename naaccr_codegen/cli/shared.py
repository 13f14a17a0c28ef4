"""Options and printing that several commands have."""

import sys
from pathlib import Path

import click

from naaccr_codegen.cli.options import flag
from naaccr_codegen.cli.streams import tell
from naaccr_codegen.cli.terminal import fitted
from naaccr_codegen.engine.options.declaration import declared_in
from naaccr_codegen.engine.options.request import Request

DATA_PATH = click.Path(path_type=Path, readable=False)


def note(message: object) -> None:
    """Warnings and progress go to stderr, so that stdout holds results alone."""
    tell(fitted(str(message), sys.stderr), sys.stderr)


def say_done(text: str) -> None:
    """Say on stdout what was written. A closed pipe must not make that look undone."""
    tell(text, sys.stdout)


_LOOKUP = declared_in(Request)
dictionary_path_option = flag(_LOOKUP["dictionary_path"])
user_dictionary_option = flag(_LOOKUP["user_dictionaries"])
