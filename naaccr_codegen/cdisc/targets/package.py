"""The blueprint of a CDISC package."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from naaccr_codegen.cdisc.dictionary.model import Define
from naaccr_codegen.cdisc.targets.names import named_datasets
from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.engine.options.package import PackageOptions
from naaccr_codegen.engine.standard import Blueprint
from naaccr_codegen.runtime.cdisc.definitions import Dataset


@dataclass(frozen=True)
class Package:
    """The argument of every target."""

    datasets: Mapping[str, Dataset]
    #: From a variable to the name that the user wants for it.
    rename: Mapping[str, str]


def blueprint(define: Define, options: PackageOptions) -> Blueprint:
    datasets = named_datasets(define)
    for name, _ in options.rename:
        if not any(name in dataset.variables for dataset in datasets.values()):
            raise CodegenError(f"rename: {define.file.name} has no variable {name!r}")
    study = "_".join(re.findall("[a-z0-9]+", define.name.lower()))[:40].rstrip("_") or "study"
    return Blueprint(
        package=f"cdisc_{study}",
        # A define has no version number of its own, only an OID.
        version="1.0",
        summary=f"Reads, validates and writes the datasets of the study {define.name}.",
        inputs=(define.file,),
        subject=Package(datasets, dict(options.rename)),
        context={"study": define.study, "study_key": study},
        settings={"rename": sorted(options.rename)},
    )
