"""Where deliveries may go: to what `FAULTSHEET_WEBHOOK_TARGETS` lists, and nowhere else."""

import re
from dataclasses import dataclass
from ipaddress import IPv6Address, ip_address
from urllib.parse import unquote

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

# Narrower than RFC 3986, so that no two readers of an address can disagree about its host.
_ADDRESS = re.compile(
    r"(?P<scheme>https?)://(?P<host>(?:[\w-]{1,63}\.)*[\w-]{1,63}|\[[0-9a-f:.]+\])(?::(?P<port>\d{1,5}))?"
    r"(?P<path>/[\w.~%!$&'()*+,=:@/-]*)?(?P<query>\?[\w.~%!$&'()*+,;=:@/?-]*)?",
    re.ASCII | re.IGNORECASE,
)
# A server may resolve any of these to a path outside the listed one.
_LEAVES_PATH = re.compile(r"/\.\.?(/|$)|[\\%;\x00-\x1f]")


@dataclass(frozen=True)
class Target:
    secure: bool
    host: str
    port: int
    path: str
    query: str

    def covers(self, other: "Target") -> bool:
        same_server = (self.secure, self.host, self.port) == (other.secure, other.host, other.port)
        return same_server and f"{other.path}/".startswith(f"{self.path.rstrip('/')}/")


def parse(url: str) -> Target | None:
    match = _ADDRESS.fullmatch(url)
    if match is None:
        return None
    secure, path = match["scheme"].lower() == "https", match["path"] or "/"
    port = int(match["port"] or (443 if secure else 80))
    if not 0 < port < 65536 or _LEAVES_PATH.search(unquote(path)):
        return None
    return Target(secure, match["host"].strip("[]").lower(), port, path, match["query"] or "")


def allowed(url: str) -> Target | None:
    target = parse(url)
    listed = filter(None, map(parse, settings.WEBHOOK_TARGETS))
    return target if target and any(entry.covers(target) for entry in listed) else None


def check(url: str) -> None:
    if parse(url) is None:
        problem = _("Give an address that starts with http:// or https://, with no password, space, # or .. in it.")
        raise ValidationError({"url": problem})
    if allowed(url) is None:
        raise ValidationError({"url": _("This address is not on the allow-list. An administrator can add it.")})


def check_settings() -> None:
    for entry in settings.WEBHOOK_TARGETS:
        if (target := parse(entry)) is None or target.query:
            raise SystemExit(f"FAULTSHEET_WEBHOOK_TARGETS: {entry!r} is not of the form http[s]://HOST[:PORT][/PATH].")


def may_connect(host: str, address: str) -> bool:
    """Whoever controls a listed name must not be able to point it at this machine or its link."""
    found = ip_address(address)
    if host == address or (host == "localhost" and found.is_loopback):
        return True
    if isinstance(found, IPv6Address):
        found = found.ipv4_mapped or found
    return not (found.is_loopback or found.is_link_local or found.is_unspecified or found.is_multicast)
