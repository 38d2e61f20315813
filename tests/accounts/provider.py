"""An OpenID provider on loopback. It checks what a real one checks, and can be told to answer wrongly."""

import base64
import hashlib
import json
import secrets
import ssl
import threading
import time
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from ipaddress import ip_address
from urllib.parse import parse_qsl, urlencode, urlsplit

from cryptography import x509
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.serialization import Encoding
from joserfc import jwt
from joserfc.jwk import ECKey

CLIENT, SECRET = "faultsheet", "the-client-secret"


def new_key(name):
    return ECKey.generate_key("P-256", {"kid": name})


def encoded(data):
    return base64.urlsafe_b64encode(data).rstrip(b"=").decode()


class MockProvider(ThreadingHTTPServer):
    tls = None

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.issuer = f"http://127.0.0.1:{self.server_port}"
        self.key, self.codes, self.asked = new_key("first"), {}, []
        #: Who signs in next, and what replaces parts of the ID token, the metadata and the user info.
        self.person = {"sub": "1001", "preferred_username": "analyst", "name": "분석 담당"}
        self.claims, self.metadata, self.userinfo = {}, {}, {}
        self.sign = lambda claims: jwt.encode({"alg": "ES256", "kid": self.key.kid}, claims, self.key)
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def use_tls(self, folder):
        """Gives the file of its self-signed certificate."""
        key, name, now = new_key("tls"), x509.Name.from_rfc4514_string("CN=Mock provider"), datetime.now(UTC)
        draft = x509.CertificateBuilder(name, name, key.public_key, 1, now - timedelta(1), now + timedelta(1))
        draft = draft.add_extension(x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]), False)
        (folder / "cert.pem").write_bytes(draft.sign(key.private_key, SHA256()).public_bytes(Encoding.PEM))
        (folder / "key.pem").write_bytes(key.as_pem(private=True))
        self.tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self.tls.load_cert_chain(folder / "cert.pem", folder / "key.pem")
        self.issuer = self.issuer.replace("http:", "https:")
        return folder / "cert.pem"

    def get_request(self):
        connection, address = super().get_request()
        return self.tls.wrap_socket(connection, server_side=True) if self.tls else connection, address

    def authorize(self, address):
        """Where the provider sends the browser back to."""
        asked = dict(parse_qsl(urlsplit(address).query))
        assert (asked["client_id"], asked["response_type"], asked["code_challenge_method"]) == (CLIENT, "code", "S256")
        assert "openid" in asked["scope"].split()
        self.asked.append(asked)
        self.codes[code := secrets.token_hex()] = asked
        return f"{asked['redirect_uri']}?{urlencode({'code': code, 'state': asked['state']})}"

    def exchange(self, sent, authorization):
        asked = self.codes.pop(sent.get("code"), None)
        if self.metadata.get("token_endpoint_auth_methods_supported") == ["client_secret_post"]:
            known = (sent.get("client_id"), sent.get("client_secret")) == (CLIENT, SECRET)
        else:
            known = authorization == "Basic " + base64.b64encode(f"{CLIENT}:{SECRET}".encode()).decode()
        proof = encoded(hashlib.sha256(sent.get("code_verifier", "").encode()).digest())
        if not (known and asked and (asked["code_challenge"], asked["redirect_uri"]) == (proof, sent["redirect_uri"])):
            return 400, {"error": "invalid_grant"}
        now = int(time.time())
        claims = {"iss": self.issuer, "aud": CLIENT, "iat": now, "exp": now + 300, "nonce": asked["nonce"]}
        claims = {name: value for name, value in (claims | self.person | self.claims).items() if value is not None}
        token = {"access_token": "access", "token_type": "Bearer", "id_token": self.sign(claims)}
        return 200, {name: value for name, value in token.items() if value}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        provider, path = self.server, urlsplit(self.path).path
        if path == "/authorization_endpoint":
            return self.answer(302, {}, provider.authorize(self.path))
        places = ("authorization_endpoint", "token_endpoint", "userinfo_endpoint", "jwks_uri")
        metadata = {"issuer": provider.issuer, "id_token_signing_alg_values_supported": ["ES256", "HS256", "none"]}
        metadata |= {place: f"{provider.issuer}/{place}" for place in places} | provider.metadata
        documents = {
            "/.well-known/openid-configuration": metadata,
            "/jwks_uri": {"keys": [provider.key.as_dict(private=False)]},
            "/userinfo_endpoint": provider.userinfo,
        }
        return self.answer(200 if path in documents else 404, documents.get(path, {}))

    def do_POST(self):
        sent = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        self.answer(*self.server.exchange(sent, self.headers["Authorization"]))

    def answer(self, status, body, location=None):
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        if location:
            self.send_header("Location", location)
        self.send_header("Content-Length", str(len(content := json.dumps(body).encode())))
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *_):
        pass
