"""Makes a command's flags, and the sections of its `--help`, from the declared options."""

import re
from collections.abc import Callable
from typing import Any, TypeVar

import click

from naaccr_codegen.engine.options.declaration import HEADINGS, Option, declared_in

_F = TypeVar("_F", bound=Callable[..., Any])
_FLAGS_WIDTH = 22


class Flag(click.Option):
    """An option that `--help` lists under a heading."""

    def __init__(self, *arguments: Any, heading: str, **attributes: Any) -> None:
        super().__init__(*arguments, **attributes)
        self.heading = heading


class GroupedCommand(click.Command):
    """A command whose `--help` lists its options under their headings."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {name: [] for name in (*HEADINGS, "Other")}
        for option in self.get_params(ctx):
            if isinstance(option, click.Option) and (record := option.get_help_record(ctx)):
                heading = option.heading if isinstance(option, Flag) else "Other"
                sections[heading].append((record[0].ljust(_FLAGS_WIDTH), record[1]))
        for heading, records in sections.items():
            if records:
                with formatter.section(heading):
                    formatter.write_dl(records, col_max=_FLAGS_WIDTH)


def flags_of(holder: type, place: str, **lists: str) -> Callable[[_F], _F]:
    """Give a command the flags of one place. `lists` fill in the `$name`s of their help."""

    def decorate(command: _F) -> _F:
        for option in reversed(list(declared_in(holder, place).values())):
            if option.all_flags:
                command = flag(option, **lists)(command)
        return command

    return decorate


def flag(option: Option, **lists: str) -> Callable[[_F], _F]:
    """The decorator that adds one option. The command gets its value checked."""
    kind = option.kind

    def parsed(ctx: click.Context, param: click.Parameter, typed: Any) -> Any:
        if typed is None or typed == ():
            return kind.unset
        try:
            return kind.check(kind.parse(typed))
        except ValueError as error:
            raise click.BadParameter(str(error)) from None

    attributes: dict[str, Any] = {"multiple": kind.repeats}
    if kind.unset is False:
        attributes = {"is_flag": True}
    elif kind.choices:
        attributes["type"] = click.Choice(kind.choices, case_sensitive=False)
    elif kind.parse is int:
        attributes |= {"type": int, "default": kind.unset}
    elif kind.names == "paths":
        attributes["type"] = click.Path(readable=False)  # For the shell's completion.
    return click.option(
        *option.all_flags,
        option.name,
        cls=Flag,
        heading=option.heading,
        metavar=option.metavar,
        help=re.sub(r"\$(\w+)", lambda name: lists[name[1]], option.help),
        callback=parsed,
        **attributes,
    )
