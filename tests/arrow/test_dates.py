"""Dates are judged by one rule. The fast paths pass the same dates, and none that it faults."""

import numpy as np

from naaccr_codegen.naaccr.data.read.xml.screen import _are_dates
from naaccr_codegen.runtime.naaccr import rules
from tests.arrow.both_readers import MODEL


def test_both_fast_paths_pass_every_valid_date_but_29_february():
    item = MODEL.items["dateOfDiagnosis"]
    ends = ["", "1", "011", *(f"{m:02}" for m in range(100))]
    ends += [f"{m:02}{d:02}" for m in (*range(15), 99) for d in (*range(34), 99)]
    years = ["0000", "1799", "1800", "1900", "2000", "2023", "2024", "2099", "2100", "9999"]
    dates = [year + end for year in years for end in ends] + [f"{c:02}50" for c in range(100)]
    valid = {date for date in dates if not rules.value_findings(item, date)}
    sure = {date for date in valid if date[4:] != "0229"}
    words = np.frombuffer("".join(date.ljust(8, "1") for date in dates).encode(), "<u8")
    passes = _are_dates(words, np.array([len(date) for date in dates])).tolist()
    assert {date for date, passed in zip(dates, passes, strict=True) if passed} == sure
    assert set(filter(rules.quick_test(item), dates)) == sure
    assert valid - sure == {"20000229", "20240229"}
