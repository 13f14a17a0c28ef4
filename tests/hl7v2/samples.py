from lxml import etree

from tests.support import ROOT, run

TABLE = ROOT / "dictionaries" / "hl7v2.csv"
REPORT = ROOT / "examples" / "report.hl7"
MSH = "MSH|^~\\&||LAB|||20240315||ORU^R01^ORU_R01|1|P|2.5.1"
PID = "PID|1||7^^^H||Doe"
OBR = "OBR|1||S1|1^^LN|||20240312" + "|" * 18 + "F"
OBX = "OBX|1|TX|1^^LN||a||||||F"


def message(*lines, end="\r", header=MSH):
    """Valid without `lines`, which start on line 4. It gets a result if they have none."""
    result = [] if any(line.startswith("OBX") for line in lines) else [OBX]
    return "".join(line + end for line in (header, PID, OBR, *lines, *result))


def obx(kind, value, name="1^^LN"):
    return f"OBX|1|{kind}|{name}||{value}||||||F"


def segment(name, fields):
    return "|".join([name, *(str(fields.get(at, "")) for at in range(1, max(fields) + 1))])


def report(text, status="F", reported="", sent="20240305", *, more=(), patient=(), **ids):
    """A message with one pathology report. `ids` are facility, ids, accession, kind and section."""
    facility, kind = ids.get("facility", "LAB"), ids.get("kind", "11529-5^Surgical^LN")
    order = {1: 1, 3: ids.get("accession", "S1"), 4: kind, 7: "20240301", 22: reported, 25: status}
    lines = [
        f"MSH|^~\\&||{facility}|||{sent}||ORU^R01^ORU_R01|1|P|2.5.1",
        segment("PID", {1: 1, 3: ids.get("ids", "7^^^H^MR"), 5: "Doe", **dict(patient)}),
        segment("OBR", order),
        *([obx("TX", text, ids.get("section", "22637-3^Final diagnosis^LN"))] if text else []),
        *more,
    ]
    return "".join(f"{line}\r" for line in lines)


def saved(folder, text, name="a.hl7"):
    (path := folder / name).write_bytes(text.encode())
    return path


def cases(source, folder, *options, version="example"):
    """Each tumor's items with those of its patient; and the output must be valid."""
    target = folder / "o.xml"
    result = run("convert", source, target, "--to-dictionary", version, *options)
    assert result.exit_code < 2, result.stderr
    path = options[options.index("--dictionary-path") :][:2] if version.isdigit() else ()
    users = [word for p in folder.glob("o-naaccr-dictionary.xml") for word in ("-u", p)]
    checked = run("validate", target, "-d", version, *users, *path, "--format", "json")
    assert (checked.exit_code, checked.stdout) == (0, "")
    tumors = etree.parse(target).iter("{*}Tumor")
    pairs = ((*t.getparent().findall("{*}Item"), *t) for t in tumors)
    return [{i.get("naaccrId"): i.text for i in items} for items in pairs], result


def places(findings):
    return [f"{finding.code} {finding.item}" for finding in findings]


def edited(folder, *pairs):
    """A copy of the bundled table, with each old text replaced by the new."""
    text = TABLE.read_text(encoding="utf-8")
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert text.count(old) == 1, old
        text = text.replace(old, new)
    path = folder / "ours.csv"
    path.write_text(text, encoding="utf-8")
    return path
