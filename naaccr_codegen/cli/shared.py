"""Options and printing that several commands have."""

import sys
from pathlib import Path

import click

from naaccr_codegen.cli.options import flag
from naaccr_codegen.cli.terminal import fitted
from naaccr_codegen.engine.options.declaration import declared_in
from naaccr_codegen.engine.options.request import Request

DATA_PATH = click.Path(path_type=Path, readable=False)


def note(message: object) -> None:
    """Warnings and progress go to stderr, so that stdout holds results alone."""
    click.echo(fitted(str(message), sys.stderr), err=True)


_LOOKUP = declared_in(Request)
dictionary_path_option = flag(_LOOKUP["dictionary_path"])
user_dictionary_option = flag(_LOOKUP["user_dictionaries"])
