"""The settings of signing in and of rate limits, checked at start. docs/sign-in.md lists the variables."""

import os
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit


def _read(name: str, default: str = "") -> str:
    return os.environ.get(f"FAULTSHEET_{name}", "").strip() or default


def _choice(name: str, *choices: str) -> str:
    value = _read(name, choices[0]).lower()
    if value not in choices:
        raise SystemExit(f"FAULTSHEET_{name} must be {' or '.join(choices)}.")
    return value


def provider() -> dict[str, Any] | None:
    """The fields of `apps.accounts.oidc.Provider`, or None where there is no single sign-on."""
    issuer, ca_file = _read("OIDC_ISSUER"), _read("OIDC_CA_FILE")
    if not issuer:
        return None
    try:
        address = urlsplit(issuer)
        local = address.scheme == "http" and address.hostname in ("localhost", "127.0.0.1", "::1")
        valid = local or (address.scheme == "https" and bool(address.hostname))
    except ValueError:
        valid = False
    if not valid:
        raise SystemExit("FAULTSHEET_OIDC_ISSUER must be an https:// address.")
    if not _read("OIDC_CLIENT_ID"):
        raise SystemExit("FAULTSHEET_OIDC_ISSUER needs FAULTSHEET_OIDC_CLIENT_ID.")
    if ca_file and not Path(ca_file).is_file():
        raise SystemExit(f"FAULTSHEET_OIDC_CA_FILE: there is no file {ca_file}.")
    return {
        "issuer": issuer,
        "client_id": _read("OIDC_CLIENT_ID"),
        "client_secret": _read("OIDC_CLIENT_SECRET"),
        "name": _read("OIDC_NAME", "SSO"),
        "ca_file": ca_file,
        "admits_anyone": _choice("OIDC_SIGN_UP", "invited", "anyone") == "anyone",
        "replaces_passwords": _choice("OIDC_PASSWORDS", "everyone", "administrators") == "administrators",
    }


def requests_per_minute() -> int:
    value = _read("REQUESTS_PER_MINUTE", "12000")
    if not (value.isdecimal() and len(value) < 10):
        raise SystemExit("FAULTSHEET_REQUESTS_PER_MINUTE must be a whole number, or 0 for no limit.")
    return int(value)
