"""Rebuilds each patient for another version of the dictionary."""

from naaccr_codegen.naaccr.data.common.projection import ALL
from naaccr_codegen.naaccr.data.common.shape import Shape
from naaccr_codegen.naaccr.data.steps.step import Step
from naaccr_codegen.naaccr.upgrade.items import Upgrade
from naaccr_codegen.naaccr.upgrade.records import Migration
from naaccr_codegen.runtime.common.findings import Finding
from naaccr_codegen.runtime.naaccr.model import Model
from naaccr_codegen.runtime.naaccr.reader import Events
from naaccr_codegen.runtime.naaccr.records import Root


class ApplyUpgrade(Step):
    """`root` is the new root, which depends on all the patients, and so on an earlier reading."""

    reads = ALL

    def __init__(self, upgrade: Upgrade, migration: Migration, model: Model, root: Root) -> None:
        self._upgrade, self._migration = upgrade, migration
        self._shape = Shape(model, root)

    def reshape(self, shape: Shape) -> Shape:
        return self._shape

    def apply(self, events: Events) -> Events:
        for event in events:
            if not isinstance(event, Finding):
                yield self._migration.patient(event)
            elif finding := self._upgrade.about_input(event):
                yield finding
