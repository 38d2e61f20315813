"""Who can reach a server, and what follows from that: the host names it answers to, and the setup code."""

import hmac
import os
import secrets

from config.runtime import network

_CODE_LETTERS = "ABCDEFGHJKMNPQRSTUVWXYZ23456789"  # No 0, O, 1, I or L: the code is read off a screen.


def environment(host: str, bound_address: str, shared_key: str | None = None) -> dict[str, str]:
    """The variables that a server on `host` needs and that the operator has not set.

    Servers with the same `shared_key` make the same setup code, since a proxy may send the form to any of them.
    """
    added = {}
    local = network.is_loopback(bound_address)
    named = _named_hosts()
    if not named:
        hosts = [*network.LOOPBACK_NAMES, network.in_url(host)]
        if not local:
            hosts += [*network.own_names(), *network.own_addresses()]
        added["FAULTSHEET_ALLOWED_HOSTS"] = ",".join(dict.fromkeys(hosts))
    # An outside name on a loopback server means a proxy in front, through which strangers can come first too.
    private = local and all(map(network.is_loopback, named))
    if not private and not os.environ.get("FAULTSHEET_SETUP_CODE"):
        added["FAULTSHEET_SETUP_CODE"] = _setup_code(shared_key or secrets.token_hex(32))
    return added


def addresses(host: str, port: int) -> list[str]:
    """Where to point a browser: first on this machine, then from others."""
    hosts = [network.in_url(host)]
    if host in network.EVERY_ADDRESS:
        hosts = [network.LOOPBACK, *(address for address in network.own_addresses() if not address.startswith("["))]
    return [f"http://{name}:{port}/" for name in hosts]


def _setup_code(key: str) -> str:
    number, base = int.from_bytes(hmac.digest(os.fsencode(key), b"setup code", "sha256")), len(_CODE_LETTERS)
    letters = "".join(_CODE_LETTERS[number // base**place % base] for place in range(12))
    return f"{letters[:4]}-{letters[4:8]}-{letters[8:]}"


def _named_hosts() -> list[str]:
    return [name.strip() for name in os.environ.get("FAULTSHEET_ALLOWED_HOSTS", "").split(",") if name.strip()]
