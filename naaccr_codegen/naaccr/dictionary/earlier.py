"""Loads the dictionaries that an upgrade starts from."""

from dataclasses import replace

from naaccr_codegen.engine.options.request import Request
from naaccr_codegen.naaccr.dictionary.combine import load_base_set
from naaccr_codegen.naaccr.dictionary.model import DictionarySet
from naaccr_codegen.naaccr.dictionary.official.find_codebook import NoCodebook
from naaccr_codegen.runtime.common.errors import Report
from naaccr_codegen.runtime.common.findings import Finding


def load_earlier_set(request: Request, report: Report) -> DictionarySet:
    """`load_base_set`, but a version that is older than any codebook does without one."""
    findings: list[Finding] = []
    try:
        found = load_base_set(request, findings.append)
    except NoCodebook:
        return load_base_set(replace(request, codebook=False), report)
    for finding in findings:
        report(finding)
    return found
