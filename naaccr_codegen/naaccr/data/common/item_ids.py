"""Finds the items that an option names by id, number or name."""

from collections.abc import Iterable, Mapping, Sequence

from naaccr_codegen.engine.errors import CodegenError
from naaccr_codegen.runtime.common.findings import quoted
from naaccr_codegen.runtime.common.suggest import did_you_mean
from naaccr_codegen.runtime.naaccr.headings import Headings
from naaccr_codegen.runtime.naaccr.model import Model


def item_ids(
    flag: str, names: Iterable[str], model: Model, aliases: Mapping[str, str]
) -> list[str]:
    """Each naaccrId once. An unknown name is an error with a suggestion."""
    if not (names := list(names)):
        return []
    headings = Headings(model, aliases)
    ids = {name: headings.item_id(name) for name in names}
    if faults := [
        f"{flag}: the dictionaries have no item {quoted(name)}{_hint(name, model)}"
        for name, item_id in ids.items()
        if item_id is None
    ]:
        raise CodegenError("\n".join(faults[:10]))
    return list(dict.fromkeys(filter(None, ids.values())))


def excluded_ids(
    names: Sequence[str], model: Model, aliases: Mapping[str, str], others: Iterable[str]
) -> list[str]:
    """The ids of `--exclude`, which may also name `others`, such as an input's unknown columns."""
    own = set(others).difference(model.items).intersection(names)
    return [*item_ids("--exclude", (n for n in names if n not in own), model, aliases), *own]


def stand_in(item_id: str, model: Model, number: int | None = None) -> str | None:
    """The item that a model has in the place of another version's."""
    from naaccr_codegen.runtime.naaccr.site_fit import SEXES

    others = [i.id for i in model.items.values() if i.number == number]
    others += [sex for sex in SEXES if item_id in SEXES and sex in model.items]
    return others[0] if others else None


def _hint(name: str, model: Model) -> str:
    if other := stand_in(name, model):
        return f"; version {model.dictionaries.version} has {other} in its place"
    return did_you_mean(name, model.items)
