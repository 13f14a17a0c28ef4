"""`compare` of the plain file with itself shuffled, and `--replace`."""

from __future__ import annotations

import mmap
import random
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

from benchmarks import naaccr_inputs
from benchmarks.harness import Row, in_turn, python
from benchmarks.naaccr import _LOOPS, _items, _ours

# The seed has no reportingFacility.
_KEY = ("--key", "patientIdNumber,tumorRecordNumber")


def rows(scratch: Path, repeats: int, tumors: int = 50_000) -> Iterator[Row]:
    seed = naaccr_inputs.seed(scratch)
    items = _items(seed.dictionary, seed.options)
    sizes = (("plain", tumors, repeats, "4"), ("ten times", 10 * tumors, 1, "200 MB"))
    replacing = {}
    sent = naaccr_inputs.write_cases(scratch / "sent.xml", seed.text, items, tumors // 10, "dense")
    for name, count, rounds, target in sizes:
        path = naaccr_inputs.write_cases(scratch / "cases.xml", seed.text, items, count, "plain")
        other = shuffled(path, scratch / "shuffled.xml")
        commands = {
            "B": python(_LOOPS, "baseline", path),
            "`compare`": _ours("compare", path, other, *_KEY, *seed.options),
        }
        runs = in_turn(commands, rounds)
        baseline, label = runs.pop("B"), f"{name}, {path.stat().st_size / 1e6:,.0f} MB"
        for work, run in runs.items():
            yield Row(f"{work} ({label})", run, "B", baseline, target)
        database = scratch / f"{count}.sqlite"
        subprocess.run(
            _ours("convert", path, database, *seed.options), check=True, capture_output=True
        )
        replacing[name] = _ours("convert", sent, database, "--replace", *_KEY, *seed.options)
    small, large = in_turn(replacing, repeats).values()
    work = f"`--replace` of {tumors // 10:,} tumors among {10 * tumors:,}"
    yield Row(work, large, f"among {tumors:,}", small, "about 1")


def shuffled(source: Path, target: Path) -> Path:
    """The same patients in another order."""
    with source.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text:
        starts = [found.start() for found in re.finditer(b"<Patient>", text)]
        end = text.rfind(b"</NaaccrData>")
        spans = list(zip(starts, [*starts[1:], end], strict=True))
        random.Random(1).shuffle(spans)
        with target.open("wb") as out:
            out.writelines(text[a:b] for a, b in [(0, starts[0]), *spans, (end, len(text))])
    return target
