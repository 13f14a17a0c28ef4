"""Inputs of every kind, with a marker in each identifying item, damaged in seeded ways.

Each maker takes a Random, writes into the working folder, and returns an `Input`. No damage here is
of a kind that docs/privacy.md calls undetectable.
"""

import json
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import naaccr_codegen
from tests.support import NAMESPACE, ROOT, data_xml, item, item_def, run, write_dictionary

ITEMS = naaccr_codegen.load("example").entries
NAME, NUMBER = "ZQZQZQZQ", "777777777"
#: Any of these shows that some of a marker got through.
TRACES = ("ZQZ", "QZQ", "77777")

OF_PATIENT = {"sex": "2", "nameLast": NAME, "nameFirst": NAME, "socialSecurityNumber": NUMBER}
OF_TUMOR = {
    "primarySite": "C509",
    "addrAtDxCity": "Salem",
    "addrAtDxNoStreet": f"1 {NAME}",
    "reportingFacility": "0000000012",
    "textRemarks": f"{NAME} {NAME}",
    "laterality": "1",
}
IDENTIFIERS = [
    key for key, value in (OF_PATIENT | OF_TUMOR).items() if NAME in value or NUMBER in value
]


class Input(NamedTuple):
    arguments: tuple
    damage: str


def _rows(draw, columns):
    values = {"registryId": "0000000042"} | OF_PATIENT | OF_TUMOR
    count = draw.choice([3, 5, 30])
    numbered = ({**values, "patientIdNumber": f"{n + 1:08}"} for n in range(count))
    return [[row.get(column, "") for column in columns] for row in numbered]


TABLE_DAMAGE = (
    *("a cell more", "a cell less", "a line break", "a stray quote", "two stray quotes"),
    *("row names", "row names in words", "an unknown heading", "no heading"),
)


def damaged_table(draw, header, rows, secret, damage, separator):
    """The text of a table. `secret` is the place of a column that holds a marker."""
    at = draw.choice([0, 0, *range(len(rows) - 1)])
    row = rows[at]
    if damage == "a cell more":
        row.insert(secret, NAME)
    elif damage == "a cell less":
        del row[draw.randrange(secret + 1)]
    elif damage == "a line break":
        row[secret] += f"\n{NAME}"
    elif "stray quote" in damage:
        column = draw.randrange(len(row))
        row[column] = f'"{row[column]}'
        rows[draw.randrange(at + 1, len(rows))][column] += '"' * damage.startswith("two")
    elif damage == "a second header":
        order = draw.sample(range(len(header)), len(header))
        numbers = [str(ITEMS[name].number) if name in ITEMS else name for name in header]
        rows[at:] = [
            [each[n] for n in order] for each in (draw.choice([header, numbers]), *rows[at:])
        ]
    elif damage.startswith("row names"):
        for number, each in enumerate(rows, 1):
            each.insert(0, f"case{number}" if "words" in damage else str(number))
    else:
        header[secret] = "Who It Is" if damage == "an unknown heading" else ""
    end = separator * (draw.random() < 0.25 and not damage.startswith("row names"))
    return "\n".join([separator.join(header), *(separator.join(r) + end for r in rows)]) + "\n"


def table(draw):
    header = ["patientIdNumber", "registryId", *OF_PATIENT, *OF_TUMOR]
    draw.shuffle(header)
    # With an empty last column, a cell more leaves nothing beyond the header.
    header += ["race1"] * (draw.random() < 0.7)
    secret, damage = (
        header.index(draw.choice(IDENTIFIERS)),
        draw.choice([*TABLE_DAMAGE, "a second header"]),
    )
    name, separator = draw.choice([("in.csv", ","), ("in.psv", "|"), ("in.tsv", "\t")])
    text = damaged_table(draw, header, _rows(draw, header), secret, damage, separator)
    Path(name).write_text(text, encoding="utf-8")
    return Input((name, "-d", "example"), damage)


XML_DAMAGE = (
    f'<Item naaccrNum="2230">{NAME}</Item>',
    f'<Item naaccrId="" naaccrNum="2230">{NAME}</Item>',
    f'<Item naaccrId="who" naaccrNum="2230">{NAME}</Item>',
    *(f'<Item naaccrId="{i}" naaccrNum="2230">{NAME}</Item>' for i in ("race1", "registryType")),
    *(f'<Item naaccrId="{i}" naaccrNum="2230">{NAME}</Item>' for i in ("addrAtDxCity", "sex")),
    f'<Item naaccrId="accessionNumberHosp" naaccrNum="2320">{NUMBER}</Item>',
    *(
        item(item_id, NAME)
        for item_id in ("item2230", "nameLats", "who", "nameLast", "textRemarks")
    ),
    item("race1", item("nameLast", NAME)),
    f'<Item naaccrId="race1" who="{NAME}">01</Item>',
    f'<x:note xmlns:x="urn:x">PID|||{NAME}</x:note>',
    f'<x:note xmlns:x="urn:x" who="{NAME}"/>',
    f"<Tumour>{item('textRemarks', NAME)}</Tumour>",
    *(NAME, f"<![CDATA[{NAME}]]>", f"<!-- {NAME} -->"),
    *(item("nameFirst", text) for text in (f"A &{NAME}", f"A &{NAME};", f"A <{NAME}", f"<{NAME}>")),
    f' xmlns:x="urn:x" x:who="{NAME}"',
)


def xml(draw):
    damage, pieces = draw.choice(XML_DAMAGE), [item("registryId", "0000000042")]
    for number in range(1, 5):
        pieces += ["<Patient>", item("patientIdNumber", f"{number:08}")]
        pieces += [*(item(*pair) for pair in OF_PATIENT.items()), "<Tumor>"]
        pieces += [*(item(*pair) for pair in OF_TUMOR.items()), "</Tumor>", "</Patient>"]
    attributes = ""
    if not damage.startswith(" "):
        pieces.insert(draw.choice([0, 2, *range(len(pieces))]), damage)
    elif tag := draw.choice(["<Patient>", "<Tumor>", None]):
        pieces[pieces.index(tag)] = f"{tag[:-1]}{damage}>"
    else:
        attributes = damage
    Path("in.xml").write_text(data_xml("\n".join(pieces), attributes=attributes), encoding="utf-8")
    return Input(("in.xml",), damage)


def json_lines(draw):
    root = {"recordType": "A", "naaccrRecordVersion": "900"}
    patients = [
        {"patientIdNumber": f"{n:08}", **OF_PATIENT, "tumors": [dict(OF_TUMOR)]} for n in (1, 2, 3)
    ]
    damage = draw.choice(
        [
            *({key: NAME} for key in ("2230", "who", "nameLast", "textRemarks")),
            {"extra_items": {"who": NAME}},
            {"repeated_items": [["who", NAME], ["nameLast", NAME]]},
            {"extensions": [f'<x:note xmlns:x="urn:x">{NAME}</x:note>']},
            {"extra_attributes": {"{urn:x}who": NAME}},
            {"race1": [NAME]},
        ]
    )
    draw.choice([root, patients[1], patients[1]["tumors"][0]]).update(damage)
    lines = [{"format": "naaccr-jsonl", "version": 1, "root": root}, *patients]
    Path("in.jsonl").write_text("\n".join(map(json.dumps, lines)), encoding="utf-8")
    return Input(("in.jsonl", "-d", "example"), str(damage))


def fixed_width(draw):
    values = {"recordType": "A", "registryId": "0" * 15, "naaccrRecordVersion": "180"}
    values |= {"patientIdNumber": "", **OF_PATIENT, **OF_TUMOR, "textRemarks": f"A {NAME} " * 9}
    values |= {"race1": "01"} if draw.random() < 0.5 else {"race1": "  "}
    definitions, start = [], 1
    for number, (item_id, value) in enumerate(values.items(), 10):
        level = "NaaccrData" if number < 13 else "Patient" if number < 18 else "Tumor"
        types = "A,M" if item_id in IDENTIFIERS else "A,M,C,I"
        place = {"startColumn": start, "length": (length := len(value) or 8), "recordTypes": types}
        definitions.append(item_def(item_id, number, parentXmlElement=level, **place))
        start += length
    uri = f"{NAMESPACE}-test/naaccr-dictionary-180.xml"
    about = {"dictionaryUri": uri, "naaccrVersion": "180", "specificationVersion": "1.4"}
    write_dictionary(Path("fixed.xml"), *definitions, **about)
    lines = ["".join({**values, "patientIdNumber": f"{n:08}"}.values()) for n in range(1, 5)]
    at, damage = draw.randrange(4), draw.choice(["a line break", "characters more", "fewer"])
    line = lines[at]
    if damage == "a line break":
        cut = draw.choice([n for n in range(30, len(line)) if line[n] in "AZQ"])
        # The second piece may happen to have a record's length.
        lines[at] = f"{line[:cut]}\n{line[cut:].ljust(draw.choice([0, len(line)]))}"
    elif damage == "characters more":
        lines[at] = line.replace(NAME, NAME + NAME[: draw.randint(1, 8)], 1)
    else:
        # A record that ends in a value could not be told from one whose blanks were stripped.
        lines[at] = line[:20] + line[20 + draw.randint(1, 8) : -2] + "  "
    Path("in.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return Input(("in.txt", "-d", "fixed.xml", "--from", "fixed"), damage)


def hl7(draw):
    segments = (ROOT / "examples/report.hl7").read_text(encoding="utf-8").splitlines()
    fields = ["PID", "1", "", f"{NAME}^^^H^MR~{NUMBER}^^^SSA^SS", "", f"{NAME}^{NAME}^^^^^L"]
    fields += [
        NAME,
        "19610203",
        "F",
        NAME,
        "2106-3^White^HL70005",
        f"1 {NAME}^^Salem^NY^00000^USA^H",
    ]
    damage, at = draw.choice(["fields more", "fields less", "a line break"]), draw.randrange(2, 6)
    if damage == "fields more":
        fields[at:at] = [""] * draw.randint(1, 5)
    elif damage == "fields less":
        del fields[at : at + draw.randint(1, 3)]
    else:
        fields[5] = fields[5].replace("^", "\r", 1)
    segments[2] = "|".join(fields)
    segments[8] = segments[8].replace("Melanoma", draw.choice([NAME, f"\r{NAME}|{NAME}"]))
    Path("in.hl7").write_bytes("\r".join(segments).encode())
    # The built-in mapping has codes for most items of type I, and a registry's own need not.
    Path("map.csv").write_text("target,source\nnameLast,PID-5.1.1\nsex,PID-8\nrace1,PID-10.1\n")
    return Input(("in.hl7",), damage)


def study_table(draw):
    """The dataset AE, whose USUBJID is the identifier."""
    header = ["STUDYID", "DOMAIN", "USUBJID", "AESEQ", "AETERM", "AESER"]
    rows = [["EXAMPLE", "AE", NAME, str(number), "Rash", ""] for number in range(1, 5)]
    damage = draw.choice([each for each in TABLE_DAMAGE if "words" not in each])
    Path("ae.csv").write_text(damaged_table(draw, header, rows, 2, damage, ","), encoding="utf-8")
    return Input(("ae.csv", "-d", ROOT / "examples/cdisc/define.xml"), damage)


def _whole_table(draw):
    header = ["patientIdNumber", *OF_PATIENT, *OF_TUMOR]
    lines = (",".join(row) for row in (header, *_rows(draw, header)[:3]))
    Path("whole.csv").write_text("\n".join(lines), encoding="utf-8")
    return "whole.csv"


def exported(draw):
    """Registry data as Dataset-JSON, with a row that has lost values."""
    assert (
        run("convert", _whole_table(draw), "study", "-d", "example", "--to", "json").exit_code == 0
    )
    path = Path("study", draw.choice(["patient.json", "tumor.json"]))
    dataset = json.loads(path.read_bytes())
    del draw.choice(dataset["rows"])[2 : 2 + draw.randint(1, 20)]
    path.write_text(json.dumps(dataset), encoding="utf-8")
    return Input(("study",), f"values less in {path.name}")


DATABASE_DAMAGE = (
    f"ALTER TABLE tumor ADD ours; UPDATE tumor SET ours = '{NAME}'",
    'ALTER TABLE patient RENAME "nameLast" TO "namelast_"',
    f"""ALTER TABLE tumor ADD "nameLast"; UPDATE tumor SET "nameLast" = '{NAME}'""",
    f"""UPDATE patient SET "nameLast" = CAST(x'{NAME.encode().hex()}ff' AS text)""",
    f"""UPDATE patient SET "socialSecurityNumber" = x'{NUMBER.encode().hex()}ff'""",
    f"CREATE TABLE tumor_2 (tumor_key, note); INSERT INTO tumor_2 VALUES (1, '{NAME}')",
    "DELETE FROM patient WHERE patient_key = 1",
)


def database(draw):
    Path("in.db").unlink(missing_ok=True)
    assert run("convert", _whole_table(draw), "in.db", "-d", "example").exit_code == 0
    with closing(sqlite3.connect("in.db")) as connection:
        connection.executescript(damage := draw.choice(DATABASE_DAMAGE))
    return Input(("in.db",), damage)
