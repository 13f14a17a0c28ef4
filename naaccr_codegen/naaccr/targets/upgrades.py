"""A package's upgrades as a JSON file, which it reads on first use."""

import json
from collections.abc import Iterable
from dataclasses import asdict

from naaccr_codegen.runtime.naaccr.upgrade import Upgrade

FILE = "upgrades.json"


def text_of(upgrades: Iterable[Upgrade]) -> str:
    """The form that `Upgrade.from_json` reads, with a line for each item that changes."""
    return "[" + ", ".join(map(_one, upgrades)) + "]\n"


def _one(upgrade: Upgrade) -> str:
    stored = asdict(upgrade)
    rules = []
    for old_id, rule in stored.pop("rules").items():
        stated = {key: value for key, value in rule.items() if value or key == "new_id"}
        rules.append(f"    {json.dumps(old_id)}: {json.dumps(stated)}")
    head = "".join(f"  {json.dumps(key)}: {json.dumps(value)},\n" for key, value in stored.items())
    return "{\n" + head + '  "rules": {\n' + ",\n".join(rules) + "\n  }\n}"
