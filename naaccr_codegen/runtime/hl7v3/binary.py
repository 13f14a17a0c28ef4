"""The bytes that a BIN or an FTX holds."""

import base64
import gzip
import io
import re
import zlib
from typing import ClassVar, TypeVar

from ..common.limits import MAX_RECORD_CHARS
from .contents import code_of, contents, default_of, from_text, plain
from .model import ANY

_IGNORED = re.compile(r"[^A-Za-z0-9+/=]")
# Python knows the draft's other character sets by their own names.
_CODECS = {"ISO-10646-UCS-2": "utf-16", "ISO-10646-UCS-4": "utf-32"}
_BYTE_ORDER_MARKS = (b"\xff\xfe", b"\xfe\xff", b"\0\0\xfe\xff")
_B = TypeVar("_B", bound="Binary")


class Binary(ANY):
    _needs: ClassVar[dict[str, str]] = {"BIN": "ENC DATA"}

    @classmethod
    def from_bytes(cls: type[_B], data: bytes) -> _B:
        """The bytes as base64."""
        value = cls()
        for name, text in (("ENC", "BASE64"), ("DATA", base64.b64encode(data).decode("ascii"))):
            component = cls._type.by_xml[name]
            setattr(value, component.field, plain(from_text(component, text)))
        return value

    def to_bytes(self) -> bytes | None:
        """Decoded and unpacked; None for a null. Raises ValueError if the data is damaged."""
        text, encoding = self._code("DATA"), self._code("ENC")
        if text is None or self.null_flavor is not None:
            return None
        if self._is_base64():
            digits = self._digits()
            if "=" in digits or len(digits) % 4 == 1:
                raise ValueError("the base64 is cut off, or goes on after its padding")
            data = base64.b64decode(digits + "=" * (-len(digits) % 4))
        elif encoding == "TEXT":
            try:
                data = text.encode(self._codec())
            except (UnicodeError, LookupError):
                raise ValueError("the charset is unknown, or lacks a character") from None
        else:
            raise ValueError("the encoding is unknown")
        return self._unpacked(data)

    def to_text(self) -> str | None:
        """Like `to_bytes`, as characters. The charset is UTF-8 unless the value names one."""
        if self._code("ENC") == "TEXT" and self._code("COMP") is None:
            return code_of(self)
        if (data := self.to_bytes()) is None:
            return None
        codec = self._codec()
        if codec.lower() in _CODECS.values() and not data.startswith(_BYTE_ORDER_MARKS):
            codec += "-be"  # Python would take the order of the machine.
        try:
            return data.decode(codec)
        except (UnicodeError, LookupError):
            raise ValueError("the charset is unknown, or the data is not text in it") from None

    def _code(self, name: str) -> str | None:
        component, found = self._type.by_xml.get(name), contents(self)
        if component in found:
            return code_of(found[component][0])
        return default_of(component, self._type, found) if component else None

    def _codec(self) -> str:
        charset = self._code("CHARSET") or "utf-8"
        return _CODECS.get(charset.upper(), charset)

    def _is_base64(self) -> bool:
        return self._code("ENC") == "BASE64"

    def _digits(self) -> str:
        """The draft has a reader skip all that is not base64, and do without the padding."""
        return _IGNORED.sub("", self._code("DATA") or "").rstrip("=")

    def _unpacked(self, data: bytes) -> bytes:
        compression = self._code("COMP")
        if compression is None:
            return data
        if compression != "GZIP":
            raise ValueError("the compression is unknown")
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_RECORD_CHARS + 1)
        except (OSError, EOFError, zlib.error):
            raise ValueError("the compressed data is corrupt") from None
        if len(data) > MAX_RECORD_CHARS:
            raise ValueError(f"the data unpacks to over the limit of {MAX_RECORD_CHARS:,} bytes")
        return data
