"""The example dictionary under official version numbers, with some items changed."""

import re

from tests.support import EXAMPLE_URI, NAMESPACE, ROOT


def write_version(folder, version, *added, **forms):
    """`forms` has a length and a data type by id, and `added` has further ItemDefs."""
    text = (ROOT / "dictionaries/example.xml").read_text("utf-8")
    text = text.replace(EXAMPLE_URI, f"{NAMESPACE}/naaccr-dictionary-{version}.xml")
    text = text.replace('"900"', f'"{version}"')
    for item_id, (length, kind) in forms.items():
        pattern = rf'(naaccrId="{item_id}" [^>]*?)length="[0-9]+"( dataType="\w+")?'
        text, count = re.subn(pattern, rf'\1length="{length}" dataType="{kind}"', text)
        assert count == 1
    folder.mkdir(exist_ok=True)
    path = folder / f"naaccr-dictionary-{version}.xml"
    path.write_text(text.replace("</ItemDefs>", "".join(added) + "</ItemDefs>"), "utf-8")
    return path


def write_case(path, version, **values):
    """A table with one tumor."""
    cells = {"recordType": "I", "naaccrRecordVersion": version, "patientIdNumber": "00000001"}
    cells |= values
    path.write_text(f"{','.join(cells)}\n{','.join(cells.values())}\n", "utf-8")
    return path
