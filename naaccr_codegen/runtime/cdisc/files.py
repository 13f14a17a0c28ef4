"""Hands a dataset's file, or each one in a zip, to the reader of its form."""

import re
from collections.abc import Callable, Iterator
from contextlib import closing

from ..common.errors import OpenError, ReadError
from ..common.findings import Finding
from ..common.sources import Member, Source, name_of, open_members
from .definitions import Study
from .forms import form_of, inflated
from .json_reader import json_events
from .rows import Clean, Events, Row
from .xml_reader import xml_events


def file_events(
    study: Study | None,
    source: Source,
    show_values: bool = False,
    encoding: str | None = None,
    form: str | None = None,
    read_xpt: Callable[[Member], Events] | None = None,
    clean: Clean | None = None,
) -> Events:
    """The events of a file, or of each dataset in a zip. Only Dataset-XML needs the study."""
    any_data = False
    with closing(open_members(source)) as members:
        for member in map(inflated, members):
            own = form_of(member) if member.in_archive else form or form_of(member) or "xml"
            if member.in_archive and re.search(r"(?i)(^|[/\\])define[^/\\]*\.xml$", member.name):
                continue
            if own == "json":
                yield from json_events(study, member, show_values, encoding, clean)
            elif own == "xpt" and read_xpt:
                yield from read_xpt(member)
            elif own == "xml" and study:
                yield from xml_events(study, member, show_values, encoding, clean)
            elif own == "xml":
                cause = "found no define.xml beside it; name one with -d"
                raise OpenError(member.name, None, cause)
            elif member.in_archive:
                message = (
                    "this member of the zip file is not Dataset-XML or -JSON, and was not read"
                )
                yield Finding("skipped-member", "warning", None, 1, message, member.name)
                continue
            else:
                cause = "a package does not read SAS transport; `naaccr-codegen convert` does"
                raise OpenError(member.name, None, cause)
            any_data = True
    if not any_data:
        raise ReadError(name_of(source), 1, "the zip file holds no Dataset-XML or Dataset-JSON")


def findings_in(events: Events) -> Iterator[Finding]:
    with closing(events):
        for event in events:
            if isinstance(event, Row):
                yield from event.findings
            elif isinstance(event, Finding):
                yield event
