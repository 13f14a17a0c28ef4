"""The command line. Each command is the `command` of a module here, loaded when it is used."""

import gc
import importlib
import io
import os
import sys
from pathlib import Path
from typing import Any

import click

from naaccr_codegen.cli.shared import note
from naaccr_codegen.cli.signals import interrupt_on_signals
from naaccr_codegen.cli.streams import is_closed_pipe, silence
from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.version import VERSION
from naaccr_codegen.runtime.common.errors import ReadError, WriteError
from naaccr_codegen.runtime.common.suggest import did_you_mean

COMMANDS = (
    "generate",
    "fetch",
    "lint",
    "diff",
    "show",
    "new-id",
    "convert-dictionary",
    "validate",
    "convert",
    "migrate",
    "compare",
    "sample",
)
_OWN_PROCESS = object()


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module = importlib.import_module(f"{__name__}.{cmd_name.replace('-', '_')}")
        command: click.Command = module.command
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        is_wrong = args[0] not in COMMANDS and not ctx.resilient_parsing
        if is_wrong and (hint := did_you_mean(args[0], COMMANDS)):
            ctx.fail(f"No such command {args[0]!r}{hint}")
        return super().resolve_command(ctx, args)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Whole sentences, where click would cut each to one line."""
        commands = ((name, self.get_command(ctx, name)) for name in COMMANDS)
        with formatter.section("Commands"):
            formatter.write_dl([(name, c.get_short_help_str(200)) for name, c in commands if c])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            try:
                return super().invoke(ctx)
            finally:
                sys.stdout.flush()
        except KeyboardInterrupt:
            cause, status = "interrupted", 130
        except (CodegenError, ReadError, WriteError) as error:
            cause, status = str(error), 2
        except OSError as error:
            if is_closed_pipe(error):
                silence(sys.stdout)  # `| head` has what it wanted.
                ctx.exit(2)
            place = f"{error.filename}: " if error.filename else ""
            cause, status = f"{place}{error.strerror or error}", 2
        note(f"error: {cause}")
        ctx.exit(status)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="naaccr-codegen")
def cli() -> None:
    """Typed Python packages, schemas and data tools from NAACCR, CDISC and HL7 dictionaries.

    Exit status 0: all is well. 1: the check failed, for example the data has errors. 2: the job
    could not be done.
    """
    if click.get_current_context().obj is _OWN_PROCESS:
        # Sweeping the loaded code at exit takes a tenth of a short run. What the command goes on to
        # make is still swept, so its temporary files are closed.
        gc.freeze()


def main() -> None:
    for name in ("stdout", "stderr"):
        # pythonw and some schedulers give a program none.
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A redirected stream on Windows would otherwise get the ANSI code page.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # Its threads would only spin while numpy loads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    interrupt_on_signals()
    # Reading makes no cycles, yet looking for them every 700 objects takes a tenth of its time.
    gc.set_threshold(100_000)
    # On Windows, click would expand even quoted arguments: patterns, variables and a bare ~.
    arguments = list(map(_at_home, sys.argv[1:]))
    cli(arguments, prog_name="naaccr-codegen", obj=_OWN_PROCESS, windows_expand_args=False)


def _at_home(argument: str) -> str:
    """Expand a leading `~\\` or `~/` on Windows, whose shells leave that to programs."""
    is_home = sys.platform == "win32" and argument[:2] in ("~/", "~\\")
    return os.path.expanduser(argument) if is_home else argument  # noqa: PTH111
