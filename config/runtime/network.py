"""Ports, addresses, and the names by which this machine is known."""

import errno
import ipaddress
import socket
import sys
import threading

import psutil

from config.runtime import StartupError

LOOPBACK = "127.0.0.1"
LOOPBACK_NAMES = ["localhost", LOOPBACK, "[::1]"]
EVERY_ADDRESS = ("0.0.0.0", "::")


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind((LOOPBACK, 0))
        return probe.getsockname()[1]


def listen(host: str, port: int) -> socket.socket:
    """Takes the port before the slow steps of a start, so that a busy one is reported at once."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    # asyncio turns off Nagle's algorithm, which costs 40 ms a response, only where the protocol is named.
    listener = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    try:
        if sys.platform == "win32":
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
        else:
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        if host == "::":
            listener.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 0)
        listener.bind((host, port))
        listener.listen()
    except (OSError, TypeError) as error:  # TypeError: a host name that cannot be encoded
        listener.close()
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise StartupError(f"Port {port} is already in use. Choose another with --port.") from error
        reason = getattr(error, "strerror", error)
        raise StartupError(f"Cannot listen on {in_url(host)}:{port}: {reason}. Check --host and --port.") from error
    return listener


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def own_addresses() -> list[str]:
    """This machine's addresses that a colleague could type, IPv4 first."""
    found = [
        ipaddress.ip_address(entry.address.partition("%")[0])
        for entries in psutil.net_if_addrs().values()
        for entry in entries
        if entry.family in (socket.AF_INET, socket.AF_INET6)
    ]
    usable = [address for address in found if not address.is_loopback]
    return [in_url(str(address)) for address in sorted(usable, key=lambda a: (a.is_link_local, a.version))]


def own_names() -> list[str]:
    name = socket.gethostname()
    short = name.partition(".")[0]
    names = [name, short, f"{short}.local"]
    # On a closed network the name server may never answer.
    lookup = threading.Thread(target=lambda: names.append(socket.getfqdn()), daemon=True)
    lookup.start()
    lookup.join(1)
    return [name.lower() for name in names]
