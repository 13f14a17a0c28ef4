"""What `fetch` says of proxies and certificates. Every address is a loopback one of the test's."""

import http.server
import io
import shutil
import socket
import ssl
import subprocess
import threading
from contextlib import contextmanager, nullcontext

import pytest

from naaccr_codegen.naaccr.dictionary.official.download import Downloader
from tests.support import run


class Handler(http.server.BaseHTTPRequestHandler):
    def do_CONNECT(self):
        self.send_error(407)

    def do_GET(self):
        if self.path.startswith("http:"):  # Asked as a proxy.
            return self.send_error(407)
        page = b"<!DOCTYPE html>Sign in" * 10_000
        self.send_response(200)
        self.send_header("Content-Length", str(len(page)))
        self.end_headers()
        return self.wfile.write(page)

    def log_message(self, *arguments):
        pass


@contextmanager
def serving(context=None):
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if context:
            server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"127.0.0.1:{server.server_port}"
        server.shutdown()


def failure(origin, tmp_path):
    result = run("fetch", "26", "--from", origin, "--into", tmp_path / "to")
    assert (result.exit_code, (tmp_path / "to").exists()) == (2, False)
    return result.stderr


@pytest.fixture
def proxy(monkeypatch):
    def use(scheme, setting):
        monkeypatch.setenv("no_proxy", "")
        monkeypatch.setenv(f"{scheme}_proxy", setting)

    return use


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_a_proxy_that_wants_a_password(scheme, proxy, tmp_path):
    with serving() as address:
        proxy(scheme, f"http://me:s3cret@{address}")
        message = failure(f"{scheme}://{address}", tmp_path)
    assert f"the proxy {address} asks for a user name and password" in message
    assert (f"{scheme.upper()}_PROXY" in message, "s3cret" in message) == (True, False)


@pytest.mark.parametrize("form", ["http://me:s3cret@{}", "http:/me:s3cret@{}"])
def test_a_proxy_that_cannot_be_used(form, proxy, tmp_path):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{deaf.getsockname()[1]}"
        proxy("https", form.format(address))
        message = failure(f"https://{address}", tmp_path)
    assert f"by way of the proxy {address}. Nothing was stored. Check HTTPS_PROXY" in message
    assert "s3cret" not in message


def openssl(words, *more):
    if not shutil.which("openssl"):
        pytest.skip("needs openssl")
    subprocess.run(["openssl", *words.split(), *more], check=True, capture_output=True)


def test_a_proxy_s_root_that_python_3_13_refuses_serves_for_a_pinned_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    request = "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256"
    # It lacks keyUsage, as the roots of some proxies do.
    openssl(f"{request} -subj /CN=root -keyout root.key -out root.pem")
    signed = "-CA root.pem -CAkey root.key -addext subjectAltName=IP:127.0.0.1"
    openssl(
        f"{request} -subj /CN=host -keyout key.pem -out host.pem {signed}",
        "-addext",
        "basicConstraints=CA:FALSE",
    )
    context, create = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), ssl.create_default_context
    context.load_cert_chain("host.pem", "key.pem")

    def strict():
        (made := create()).verify_flags |= ssl.VERIFY_X509_STRICT
        return made

    monkeypatch.setattr(ssl, "create_default_context", strict)
    monkeypatch.setenv("SSL_CERT_FILE", "root.pem")
    with serving(context) as address:
        # What fails is the content.
        assert "is a web page, not the dictionary" in failure(f"https://{address}", tmp_path)
        said = run("fetch", "27", "--from", f"https://{address}", "--into", "to").stderr
        assert ("has no known hash" in said, "SSL_CERT_FILE" in said) == (True, False)
        monkeypatch.delenv("SSL_CERT_FILE")
        assert "is not trusted" in failure(f"https://{address}", tmp_path)


def test_a_time_out_names_its_option(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        origin = f"http://127.0.0.1:{silent.getsockname()[1]}"
        result = run("fetch", "26", "--from", origin, "--into", tmp_path, "--timeout", 0.05)
    assert "timed out after 0.05 seconds (--timeout allows more)" in result.stderr


def test_a_certificate_that_is_not_trusted(tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=test"
    files = "-keyout", key, "-out", certificate, "-addext", "subjectAltName=IP:127.0.0.1"
    openssl(request, *files)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    monkeypatch.delenv("SSL_CERT_FILE", raising=False)
    with serving(context) as address:
        message = failure(f"https://{address}", tmp_path)
        assert ("is not trusted" in message, "Set SSL_CERT_FILE" in message) == (True, True)
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "misspelt.pem"))
        assert "misspelt.pem, which is no file" in failure(f"https://{address}", tmp_path)
        other = tmp_path / "other.pem"
        openssl(f"{request}2 -keyout", tmp_path / "other.key", "-out", other)
        monkeypatch.setenv("SSL_CERT_FILE", str(other))
        assert f"Add it to {other}, which SSL_CERT_FILE" in failure(f"https://{address}", tmp_path)
        # The advice works: what fails now is the content.
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        assert "is a web page, not the dictionary" in failure(f"https://{address}", tmp_path)


def test_progress_follows_the_pieces():
    started, pieces = [], []

    def progress(name, size):
        started.append((name, size))
        return nullcontext(pieces.append)

    with serving() as address:
        Downloader(30, progress).download(f"http://{address}/a.zip", io.BytesIO(), 10**6)
    assert (started, sum(pieces), len(pieces) > 1) == ([("a.zip", 220_000)], 220_000, True)
