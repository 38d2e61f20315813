"""Reads the variables that describe what stands in front of the server. docs/deployment.md explains them."""

import logging
from collections.abc import Mapping
from ipaddress import ip_network

_SWITCH = {
    "1": True,
    "true": True,
    "yes": True,
    "on": True,
    "": False,
    "0": False,
    "false": False,
    "no": False,
    "off": False,
}
_HSTS_SECONDS = 30 * 24 * 3600


def uses_https(environment: Mapping[str, str]) -> bool:
    # A word that was not understood must not quietly mean "off".
    if (switch := _SWITCH.get(environment.get("FAULTSHEET_HTTPS", "").strip().lower())) is None:
        raise SystemExit("FAULTSHEET_HTTPS must be 1 or 0.")
    return switch


def hsts_seconds(environment: Mapping[str, str]) -> int:
    text = environment.get("FAULTSHEET_HSTS_SECONDS", "").strip() or str(_HSTS_SECONDS)
    if not text.isdecimal() or len(text) > 9:
        raise SystemExit("FAULTSHEET_HSTS_SECONDS must be a whole number of seconds, from 0 to 999999999.")
    return int(text) if uses_https(environment) else 0


def trusted_proxies(environment: Mapping[str, str]) -> list[str]:
    """The networks whose X-Forwarded-For and X-Forwarded-Proto headers are believed."""
    text = environment.get("FAULTSHEET_TRUSTED_PROXIES", "").strip()
    if not text and (uvicorns := environment.get("FORWARDED_ALLOW_IPS")):
        return [part.strip() for part in uvicorns.split(",")]
    if text.lower() == "none":
        return []
    networks = []
    for part in filter(None, map(str.strip, (text or "127.0.0.1,::1").split(","))):
        try:
            network = ip_network(part.strip("[]"))
        except ValueError:
            raise SystemExit(
                f"FAULTSHEET_TRUSTED_PROXIES: {part!r} is not an address or a network, such as 192.0.2.0/24."
            ) from None
        if network.prefixlen == 0:
            raise SystemExit(f"FAULTSHEET_TRUSTED_PROXIES: {part} would let anyone choose their own address.")
        networks.append(str(network))
        if network.version == 4:  # A server that listens on "::" sees IPv4 peers in this form.
            networks.append(f"::ffff:{network.network_address}/{96 + network.prefixlen}")
    return networks


class UnknownHost(logging.Filter):
    """A request for another name gets one line in the log, which names the variable that an operator can set."""

    def filter(self, record: logging.LogRecord) -> bool:
        record.msg, record.args = record.getMessage().replace("to ALLOWED_HOSTS", "to FAULTSHEET_ALLOWED_HOSTS"), ()
        record.exc_info = None
        return True
