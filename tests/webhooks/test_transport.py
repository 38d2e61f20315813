import shutil
import socket
import ssl
import subprocess
import threading
from contextlib import suppress

import pytest

from apps.webhooks import signing, targets, transport


def post(url):
    return transport.post(url, {}, b"{}")


def test_the_signature_is_that_of_the_standard_webhooks_test_vector():
    key, body = "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw", b'{"test": 2432232314}'
    headers = signing.signed_headers([key], "msg_p5jXN8AQM9LWM0D4loKWxJek", 1614265330, body)
    assert headers["webhook-signature"] == "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE="


def test_only_what_lies_under_an_entry_is_reached(target, mocks):
    other, here = mocks(), target.url
    paths = ["", "/", "/hooks2", "/HOOKS", "/hooks/../x", "/hooks/%2e%2E/x", "/hooks/%252e%252e/x", "/hooks/..;/x"]
    paths += ["/hooks/..%5cx", "/hooks/a b", "/hooks#x", "/hooks\n", "/hooks/\x00", "/hooks/한", "/?/hooks"]
    refused = [here + path for path in paths] + [f"{other.url}/hooks", f"{here}@{other.url[7:]}/hooks"]
    refused += [f"{here}/hooks".replace("http://", start) for start in ("https://", "ftp://", "//", "http://me:pw@")]
    assert {post(url).problem for url in refused} == {"not_allowed"}
    assert target.requests == other.requests == []
    reached = ["/hooks", "/hooks/", "/hooks/a.b/%ED%95%9C?x=1&y=../z"]
    assert [post(here + path).status for path in reached] == [200] * 3
    assert [each.path for each in target.requests] == reached


def test_a_malformed_entry_stops_the_start(target, settings):
    targets.check_settings()
    settings.WEBHOOK_TARGETS = [target.url.removeprefix("http://")]
    with pytest.raises(SystemExit, match="is not of the form"):
        targets.check_settings()


@pytest.mark.parametrize("status", [302, 307])
def test_neither_a_redirect_nor_a_proxy_is_followed(target, mocks, settings, monkeypatch, status):
    other = mocks()
    settings.WEBHOOK_TARGETS += [other.url]
    for name in ("http_proxy", "HTTP_PROXY", "all_proxy"):
        monkeypatch.setenv(name, other.url)
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    target.answers = [(status, {"Location": other.url}, b"")]
    outcome = post(f"{target.url}/hooks")
    assert (outcome.problem, outcome.status, len(target.requests), other.requests) == ("redirect", status, 1, [])


def test_a_listed_name_cannot_be_pointed_at_this_machine(target, settings, monkeypatch):
    found = socket.getaddrinfo(*target.server_address, type=socket.SOCK_STREAM)
    monkeypatch.setattr(socket, "getaddrinfo", lambda *args, **kwargs: found)  # every name leads to the mock
    named, local = (target.url.replace("127.0.0.1", name) for name in ("mock.localhost", "localhost"))
    settings.WEBHOOK_TARGETS = [named, local]
    assert (post(named).problem, target.requests) == ("local_address", [])
    assert post(local).status == 200


def endless(start, piece, pause):
    def answer(request):
        with suppress(OSError):
            request.wfile.write(start)
            for _ in range(3000):
                request.wfile.write(piece)
                threading.Event().wait(pause)

    return answer


def test_a_target_cannot_hold_or_flood_the_worker(target, monkeypatch):
    url = f"{target.url}/hooks"
    target.answers = [endless(b"HTTP/1.0 500 No\r\n\r\n", b"\x00\xffx" * 9999, 0), endless(b"rubbish\r\n", b"", 0)]
    flood, rubbish = post(url), post(url)
    assert (flood.problem, rubbish.problem) == ("refused", "unreachable")
    assert 900 < len(flood.answer) <= 1000 and "\x00" not in flood.answer
    monkeypatch.setattr(transport, "TIMEOUT_SECONDS", 0.2)
    target.answers = [endless(b"HTTP/1.", b"1", 0.02), endless(b"HTTP/1.0 200 OK\r\n\r\n", b"x", 0.02)]
    slow_status, slow_body = post(url), post(url)
    assert (slow_status.problem, slow_body.problem, len(slow_body.answer) < 100) == ("timeout", "", True)


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")
def test_a_certificate_must_be_trusted(mocks, settings, tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    words = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=mock"
    words += " -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(["openssl", *words.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    mock = mocks(tls)
    settings.WEBHOOK_TARGETS = [mock.url]
    assert (post(mock.url).problem, mock.requests) == ("certificate", [])
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    monkeypatch.setattr(transport, "_tls", transport._tls.__wrapped__)
    assert post(mock.url).status == 200
