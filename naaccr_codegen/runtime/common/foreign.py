"""Formats that are not read, known by their first bytes, so that a message can name them."""

import re
from collections.abc import Collection

from .errors import OpenError

_EXPORT = "export it as .csv"
_SAVE = "save it as a plain .xlsx or as .csv"
_UNPACK = "unpack it first"
# re compiles these when they are first needed.
_BY_START = (
    (rb"\0{12}\xc2\xea\x81", "a SAS file (.sas7bdat)", _EXPORT),
    (rb"\*\*COMPRESSED\*\* ", "a SAS CPORT file", _EXPORT),
    (rb"<stata_dta>|[\x6e-\x73][\x01\x02]\x01\0", "a Stata file (.dta)", _EXPORT),
    (rb"\$FL[23]@\(#\)", "an SPSS file (.sav)", _EXPORT),
    (rb"RD[ABX][23]\n|X\n\0\0\0[\x02\x03]", "an R file (.rds, .RData)", _EXPORT),
    (rb"ARROW1\0|FEA1\0", "an Arrow file (.feather)", _EXPORT),
    (rb"\0\x01\0\0Standard (?:Jet|ACE) DB", "an Access database", _EXPORT),
    (rb"\xd0\xcf\x11\xe0", "an old Excel workbook (.xls) or an encrypted one", _SAVE),
    (rb"[^|,;]{,99}<\?mso-application progid=.Excel", "an Excel 2003 XML spreadsheet", _SAVE),
    (rb"%PDF-[12]", "a PDF document", "ask for the data file"),
    (rb"-----BEGIN PGP MESSAGE", "a PGP message", "decrypt it first"),
    (rb"SQLite format 3\0", "a SQLite database", "the commands read one as a plain file"),
    (rb"7z\xbc\xaf\x27\x1c", "a 7z archive", _UNPACK),
    (rb"Rar!\x1a\x07", "a RAR archive", _UNPACK),
    (rb"BZh[1-9]1AY&SY", "a bzip2 file", _UNPACK),
    (rb"\xfd7zXZ\0", "an xz file", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "a Zstandard file", _UNPACK),
    (rb"(?s:.{256})\0ustar", "a tar archive", _UNPACK),
)
# Documents that are zip files.
_BY_MEMBER = (
    ("xl/workbook.bin", "a binary Excel workbook (.xlsb)", _SAVE),
    ("META-INF/manifest.xml", "an OpenDocument file (.ods)", _SAVE),
    ("Index/Document.iwa", "a Numbers spreadsheet", _SAVE),
    ("word/document.xml", "a Word document", "ask for the data file"),
)


def refuse_foreign(name: str, head: bytes) -> None:
    for start, kind, advice in _BY_START:
        if re.match(start, head):
            raise _unread(name, kind, advice)


def refuse_document(name: str, members: Collection[str]) -> None:
    for member, kind, advice in _BY_MEMBER:
        if member in members:
            raise _unread(name, kind, advice)


def _unread(name: str, kind: str, advice: str) -> OpenError:
    return OpenError(name, None, f"this is {kind}, a format that is not read; {advice}")
