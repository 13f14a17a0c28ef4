"""Downloads one file, and explains a failure. The only code that opens a connection."""

import http.client
import os
import ssl
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import IO
from urllib.parse import urlsplit

from naaccr_codegen.engine.errors import CodegenError

#: From a file's name and size to a function that takes the size of each piece received.
Progress = Callable[[str, int | None], AbstractContextManager[Callable[[int], None] | None]]

_MEGABYTE = 1 << 20
_OFFLINE = "Without a network, use --from with files that were downloaded elsewhere"
_NAME_THE_FILE = "Set SSL_CERT_FILE to a PEM file that holds that certificate"
# OpenSSL's X509_V_ERR codes: of an unknown issuer, and of what only strict checking faults.
_UNKNOWN_SIGNER = (2, 7, 18, 19, 20, 21)
_STRICT_FAULTS = range(78, 94)


class NotFound(CodegenError):
    """The server has no such file."""


@dataclass(frozen=True)
class Downloader:
    #: The seconds that each megabyte may take.
    timeout: float
    progress: Progress = lambda name, size: nullcontext()

    def download(self, url: str, into: IO[bytes], limit: int, is_pinned: bool = False) -> None:
        """`is_pinned` says that the caller checks the content against a known hash."""
        try:
            self._copy(url, into, limit, _opener(is_pinned))
        except (OSError, http.client.HTTPException, ValueError) as error:
            kind = NotFound if getattr(error, "code", None) == 404 else CodegenError
            cause, mend = self._explain(url, error)
            raise kind(f"cannot download {url}: {cause}. Nothing was stored. {mend}") from None

    def _copy(
        self, url: str, into: IO[bytes], limit: int, opener: urllib.request.OpenerDirector
    ) -> None:
        start, size = time.monotonic(), 0
        with (
            opener.open(url, timeout=self.timeout) as response,
            self.progress(urlsplit(url).path.rpartition("/")[2], response.length) as advance,
        ):
            while chunk := response.read1(1 << 16):
                if (size := size + len(chunk)) > limit:
                    raise CodegenError(f"{url} is over the limit of {limit:,} bytes")
                if time.monotonic() - start > self.timeout * (1 + size // _MEGABYTE):
                    raise TimeoutError
                into.write(chunk)
                if advance:
                    advance(len(chunk))
            if response.length:
                raise http.client.IncompleteRead(b"")

    def _explain(self, url: str, error: Exception) -> tuple[str, str]:
        """The cause, and what to do about it."""
        reason = getattr(error, "reason", error) if not isinstance(error, ssl.SSLError) else error
        if isinstance(reason, ssl.SSLCertVerificationError):
            cause = f"the server's certificate is not trusted ({reason.verify_message})"
            return cause, _certificate_advice(reason.verify_code)
        proxy, variable = _proxy_for(url), f"{url.partition(':')[0].upper()}_PROXY"
        if isinstance(error, urllib.error.HTTPError):
            error.close()
            cause = f"the server answered {error.code} {error.reason}"
        elif isinstance(reason, http.client.IncompleteRead | ConnectionResetError):
            cause = "the connection was cut before the end of the file"
        elif isinstance(reason, TimeoutError):
            cause = f"timed out after {self.timeout:g} seconds (--timeout allows more)"
        else:
            cause = str(reason)
        if proxy and (getattr(error, "code", None) == 407 or "failed: 407" in cause):
            mend = f"Set {variable} to http://USER:PASSWORD@{proxy}. {_OFFLINE}"
            return f"the proxy {proxy} asks for a user name and password (407)", mend
        if proxy:
            # The error on a malformed setting quotes it, password and all.
            cause = "the proxy's address is malformed" if _is_bad_address(error) else cause
            mend = f"Check {variable}, or list the host in NO_PROXY. {_OFFLINE}"
            return f"{cause}, by way of the proxy {proxy}", mend
        if isinstance(error, urllib.error.HTTPError):
            return cause, _OFFLINE
        return cause, f"If your network has a proxy, set {variable}. {_OFFLINE}"


def _opener(is_pinned: bool) -> urllib.request.OpenerDirector:
    context = ssl.create_default_context()
    if is_pinned:
        # From Python 3.13, this refuses the roots of some proxies for their form. The chain and the
        # host are still verified, as before 3.13, and the hash then vouches for the content.
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    return urllib.request.build_opener(urllib.request.HTTPSHandler(context=context))


def _is_bad_address(error: Exception) -> bool:
    return isinstance(error, ValueError | http.client.InvalidURL)


def _proxy_for(url: str) -> str | None:
    """The host and port of the proxy that is used for a URL, without any password."""
    scheme, _, rest = url.partition("://")
    setting = urllib.request.getproxies().get(scheme.lower())
    if not setting or urllib.request.proxy_bypass(rest.partition("/")[0]):
        return None
    return setting.rpartition("@")[2].rpartition("://")[2].rstrip("/")


def _certificate_advice(code: int) -> str:
    named = os.environ.get("SSL_CERT_FILE")
    if named and not Path(named).is_file():
        return f"SSL_CERT_FILE names {named}, which is no file"
    if code in _STRICT_FAULTS:
        return (
            "From 3.13, Python refuses a certificate of this form, which some proxies have. This "
            "file has no known hash, so that check stays on. Use Python 3.12, or have the "
            f"certificate issued anew. {_OFFLINE}"
        )
    if code not in _UNKNOWN_SIGNER:
        return f"Check the address and this computer's clock. {_OFFLINE}"
    mend = f"Add it to {named}, which SSL_CERT_FILE names" if named else _NAME_THE_FILE
    return (
        "A proxy that inspects traffic signs it with your organization's own certificate. "
        f"{mend}. {_OFFLINE}"
    )
