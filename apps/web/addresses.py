"""Who a request came from."""

from ipaddress import IPv6Address, ip_address

from django.http import HttpRequest


def client_address(request: HttpRequest) -> str:
    """The visitor's IP address in one spelling, or "" where it is not known.

    The web server has already put the address that a trusted proxy forwarded (FAULTSHEET_TRUSTED_PROXIES) in place of
    the proxy's own. Headers are never read here, because anyone can send them.
    """
    try:
        address = ip_address(str(request.META.get("REMOTE_ADDR", "")).partition("%")[0])
    except ValueError:
        return ""
    mapped = address.ipv4_mapped if isinstance(address, IPv6Address) else None
    return str(mapped or address)
